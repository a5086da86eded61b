"""The screen that asks for the best move, in puzzles and in the drill."""
