"""Trains an estimator on true values. `train.py` is the command."""
