"""Internal. The screens that look back: the replay, the browser of saved games, the drill."""
