"""From a terminal's bytes to a screen's actions, on any keyboard (see docs/keys.md)."""
