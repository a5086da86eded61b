"""Internal. What knows values: the passes that build tables, and the advisor."""
