"""Slow work that screens ask for: advisors and builds."""
