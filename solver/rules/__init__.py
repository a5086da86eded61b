"""Boards, positions and moves, plain and packed."""
