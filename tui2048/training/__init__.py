"""Puzzles, play-outs and a player's progress. No screens and no files."""
