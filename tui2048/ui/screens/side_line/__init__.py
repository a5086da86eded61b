"""The side line screen."""
