"""Internal. The Textual app: a module or package a screen, and the widgets that they share."""
