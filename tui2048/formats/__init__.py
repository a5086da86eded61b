"""Internal. Positions and games as people, tui2048 and other 2048 tools write them."""
