"""The home of training."""
