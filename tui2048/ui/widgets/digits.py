"""A tile's number, as large as fits."""

import functools
from collections.abc import Iterator

_DIGITS = "0123456789"
_NARROW = (
    "┏┓ ╺┓ ┏┓ ┏┓ ╻╻ ┏╸ ┏┓ ┏┓ ┏┓ ┏┓",
    "┃┃ .┃ ┏┛ .┫ ┗┫ ┗┓ ┣┓ .┃ ┣┫ ┗┫",
    "┗┛ .╹ ┗╸ ┗┛ .╹ ┗┛ ┗┛ .╹ ┗┛ ┗┛",
)
_WIDE = (
    "┏━┓ ╺┓. ╺━┓ ╺━┓ ╻.╻ ┏━╸ ┏━╸ ╺━┓ ┏━┓ ┏━┓",
    "┃.┃ .┃. ┏━┛ .━┫ ┗━┫ ┗━┓ ┣━┓ ..┃ ┣━┫ ┗━┫",
    "┗━┛ ╺┻╸ ┗━╸ ╺━┛ ..╹ ╺━┛ ┗━┛ ..╹ ┗━┛ ╺━┛",
)
_PIXELS = (
    "### ##. ### ### #.# ### ### ### ### ###",
    "#.# .#. ..# ..# #.# #.. #.. ..# #.# #.#",
    "#.# .#. ### .## ### ### ### ..# ### ###",
    "#.# .#. #.. ..# ..# ..# #.# ..# #.# ..#",
    "### ### ### ### ..# ### ### ..# ### ###",
)
_HALVES = {"  ": " ", "# ": "▀", " #": "▄", "##": "█"}


@functools.cache
def lettering(number: int, width: int, height: int) -> tuple[str, ...]:
    """An odd number of equal lines within `width` and `height`; plain text if nothing else fits."""
    for lines in _largest_first(str(number), width):
        if len(lines) <= height and len(lines[0]) <= width:
            return lines
    return (str(number),)


def _largest_first(digits: str, width: int) -> Iterator[tuple[str, ...]]:
    # Solid digits only where four of them fit, so that one board never mixes two typefaces.
    if width >= 15:
        pixels = _spell(_PIXELS, digits, " ")
        yield tuple(row.replace("#", "██").replace(" ", "  ") for row in pixels)
        rows = (" " * len(pixels[0]), *pixels)
        yield tuple(
            "".join(_HALVES[above + below] for above, below in zip(*rows[y : y + 2], strict=True))
            for y in (0, 2, 4)
        )
    if width >= 8:
        yield _spell(_WIDE, digits)
        yield _spell(_NARROW, digits)


def _spell(font: tuple[str, ...], digits: str, between: str = "") -> tuple[str, ...]:
    return tuple(
        between.join(row.split()[_DIGITS.index(digit)] for digit in digits).replace(".", " ")
        for row in font
    )
