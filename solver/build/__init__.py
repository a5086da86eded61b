"""Builds a table, and forecasts what that costs."""
