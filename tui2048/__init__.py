"""A terminal 2048 for 3x3 and 4x3 boards that knows the best move."""

__version__ = "0.1.0"
