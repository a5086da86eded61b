"""The kinds of help that a player can have in a game."""

from enum import StrEnum


class Aid(StrEnum):
    """A game with any aid has its score counted apart from unaided ones."""

    HINTS = "hints"
    UNDO = "undo"
    AUTOPLAY = "autoplay"
    PLAYOUT = "playout"
    """One phase, played as training. It sets no best score."""
    EDITED = "edited"
    """The first position was set up by hand."""
    ALONG = "play-along"
    """It is played elsewhere, and the player enters each new tile."""
    IMPORTED = "imported"
    """It was played elsewhere, with unknown aids, and kept from a file."""
