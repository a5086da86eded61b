"""The play screen, with its assistant and autoplay."""
