"""Internal. What knows bytes: codecs and table files, with no game rules."""
