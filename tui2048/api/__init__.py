"""Internal. What stands behind the names that `tui2048` exports."""
