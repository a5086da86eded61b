"""The screen that plays one phase through."""
