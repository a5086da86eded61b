"""How well a player plays: accuracy, a level, and where the points go."""
