"""The screens. None knows the app or another screen."""
