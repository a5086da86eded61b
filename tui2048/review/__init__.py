"""Internal. Games judged, reported and practised, in plain Python."""
