"""Users' text, made safe to print and measured in terminal cells."""

import unicodedata


def printable(text: str) -> str:
    """Escape control characters, so that a file's name or content cannot drive the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def display_width(text: str) -> int:
    return sum(map(_cell_width, text))


def _cell_width(char: str) -> int:
    if unicodedata.combining(char):
        return 0
    return 2 if unicodedata.east_asian_width(char) in ("W", "F") else 1
