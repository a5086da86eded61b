"""Internal. The Textual app: a module or package a screen, and the widgets that they share."""

import os

# Read when Textual is first imported. At its 60, a key waits up to 17 ms for the next frame.
os.environ.setdefault("TEXTUAL_FPS", "120")
