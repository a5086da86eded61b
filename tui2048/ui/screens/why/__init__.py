"""The why screen."""
