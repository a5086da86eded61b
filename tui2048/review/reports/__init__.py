"""A review as text, data or a web page."""
