"""Facts on the board: the one vocabulary of explanations, habits and puzzles. See docs/why.md."""
