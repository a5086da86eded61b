"""Which tables exist, and how to read values and moves from one."""
