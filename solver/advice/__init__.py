"""Answers about positions, each with its source."""
