"""Internal. The Textual app: app.py wires the screens to the services and to each other."""

import os

# Read when Textual is first imported. At the default of 60, a key waits up to 17 ms for a frame.
os.environ.setdefault("TEXTUAL_FPS", "120")
