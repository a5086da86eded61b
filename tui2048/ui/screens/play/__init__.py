"""The play screen, its assistant and autoplay, and the screens that start a game."""
