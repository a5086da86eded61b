"""What screens are built on: base classes, a generic menu, and shared layout."""
