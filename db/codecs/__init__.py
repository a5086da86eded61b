"""Compact encodings with random access: sorted keys, small integers, and maps without keys."""
