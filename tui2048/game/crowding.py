"""Tells a position that is locked up from one that is only full for the moment."""

import heapq

from tui2048.game.rules import Spawn, place, slide
from tui2048.solver.rules.board import Move, Position

_ROOMY_CELLS = 5
_SEARCHED_POSITIONS = 300


def can_open_up(position: Position) -> bool:
    """Whether a short search, which chooses the spawns too, finds a way to a roomy position."""
    seen = {position}
    # Among equally empty positions the youngest comes first, or the search digs into one dead end.
    emptiest_first = [(0, 0, position.tiles)]
    for _ in range(_SEARCHED_POSITIONS):
        if not emptiest_first:
            break
        current = Position(heapq.heappop(emptiest_first)[-1], position.width)
        for slid in filter(None, (slide(current, move) for move in Move)):
            empty = [cell for cell, tile in enumerate(slid.afterstate.tiles) if not tile]
            if len(empty) >= _ROOMY_CELLS:
                return True
            spawned = {place(slid.afterstate, Spawn(at, tile)) for at in empty for tile in (2, 4)}
            for following in spawned - seen:
                heapq.heappush(emptiest_first, (-len(empty), sum(following.tiles), following.tiles))
            seen |= spawned
    return False
