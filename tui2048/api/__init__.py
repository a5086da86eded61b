"""Internal. The implementation of the names that `tui2048` exports."""
