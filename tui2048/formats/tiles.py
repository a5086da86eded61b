"""Tiles and goals as people write them."""

import re

from tui2048.db.support.errors import InputError
from tui2048.solver.rules.goals import goal_tiles

# Players write 65536 as 64k, and as 65k too.
_IN_THOUSANDS = {
    f"{(1 << power) // unit}k": 1 << power for power in range(10, 18) for unit in (1000, 1024)
}


def in_full(text: str) -> str:
    """The text with each tile like `2k` written out."""
    return re.sub(
        r"\b[0-9]{1,3}[kK]\b", lambda word: str(_IN_THOUSANDS.get(word[0].lower(), word[0])), text
    )


def parse_tile(text: str) -> int:
    """Reads `1024` or `1k`. Whether the number suits its purpose is checked later."""
    if not (match := re.fullmatch(r"\s*\+?([0-9]{1,9})\s*", in_full(text))):
        raise InputError(f"{text!r} is not a tile: give one as in 512 or 1k")
    return int(match[1])


def parse_goal(text: str) -> int:
    """Reads `512`, `1k+512+256` or `1792`. Whether a board allows it is checked later."""
    try:
        tiles = sorted(map(parse_tile, text.strip().removeprefix("+").split("+")), reverse=True)
    except InputError:
        raise InputError(
            f"{text!r} is not a goal: give a tile, as in 512 or 1k, or several, as in 1024+512"
        ) from None
    if len(tiles) > 1 and goal_tiles(sum(tiles)) != tiles:
        raise InputError(f"the tiles of a goal are different powers of two, not {text.strip()}")
    return sum(tiles)
