"""Internal. The rules, a game in progress and its record, in plain Python."""
