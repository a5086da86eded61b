"""Widgets that any screen can use. Each draws what it is given, and imports no service."""
