"""Internal. Positions and games as people and other 2048 tools write them."""
