"""Internal. Codecs and table files. Nothing here knows the rules of the game."""
