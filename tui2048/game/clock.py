"""A game's clock, which adds up the thinking times of the moves that stand."""

import bisect

from tui2048.game.game import Game


def elapsed_ms(game: Game, moves: int | None = None) -> int:
    """The time up to the last move, or up to that many. The first move starts the clock."""
    return sum(filter(None, game.times_ms[1:moves]))


def is_timed(game: Game, moves: int | None = None) -> bool:
    """Whether each of those moves has a time. One that was played for the player has none."""
    return None not in game.times_ms[1:moves]


def moves_to_tiles(game: Game, smallest: int) -> dict[int, int]:
    """For each tile from `smallest` up that the game has made, how many moves that took."""
    tile, largest, moves = max(smallest, 2 * max(game.start.tiles)), max(game.position.tiles), {}
    while tile <= largest:
        moves[tile] = 1 + bisect.bisect_left(game.steps, tile, key=lambda at: max(at.after.tiles))
        tile *= 2
    return moves
