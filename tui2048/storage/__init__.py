"""Internal. The user's files: saved games, scores, settings, drill progress and cached reviews."""
