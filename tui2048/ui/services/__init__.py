"""Shared state and slow work: settings, advisors, builds, saved games. Nothing here draws."""
