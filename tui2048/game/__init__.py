"""Internal. The game and its records, in plain Python."""
