"""The ways to narrow the list of games."""

from collections.abc import Callable, Iterable
from pathlib import Path

from tui2048.game.aid import Aid
from tui2048.solver.rules.goals import goal_name
from tui2048.storage.reviews import PastGame

YOURS = "yours"
"""The usual filter: every game but autoplay's."""
BY_AUTOPLAY = "by autoplay"


def games_by_filter(
    games: Iterable[PastGame], own_goal: Callable[[Path], int | None]
) -> dict[str, list[PastGame]]:
    """YOURS, and each other filter that gives a different list with something in it."""
    passed: dict[str, list[PastGame]] = {YOURS: []}
    for game in games:
        for name in _filters_passed(game, own_goal(game.path)):
            passed.setdefault(name, []).append(game)
    yours = passed.pop(YOURS)
    by_autoplay = passed.pop(BY_AUTOPLAY, [])
    narrower = {name: some for name, some in sorted(passed.items()) if 0 < len(some) < len(yours)}
    return {YOURS: yours, **narrower} | ({BY_AUTOPLAY: by_autoplay} if by_autoplay else {})


def _filters_passed(game: PastGame, goal: int | None) -> list[str]:
    if game.is_by_autoplay:
        return [BY_AUTOPLAY]
    names = [YOURS, str(game.board)]
    if goal:
        names.append(f"goal {goal_name(goal)}")
    if not game.is_finished:
        names.append("unfinished")
    return names + [str(aid) for aid in game.aids & {Aid.ALONG, Aid.IMPORTED, Aid.PLAYOUT}]
