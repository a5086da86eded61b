"""Whether the coach is right, on simulated 3x3 players.

`facts`: how often the move that has a fact is truly the worse. `habits`: how often a planted habit
is named first in 30 games, and how often a player with none is given one. `explained FILE...`:
how many of the twenty costliest moves of each game name a fact. `cost`: what finding habits adds
to judging 100 games.
"""

import argparse
import random
import time
from collections import Counter
from itertools import permutations

from harness import habitual_players as planted
from harness import players
from harness.habitual_players import decisions_in, lapses_into, leans_to
from harness.players import Player, play_games
from tui2048.api.verdicts import verdict_of
from tui2048.cli.advisors import ready_advisor
from tui2048.formats.files import read_game
from tui2048.game.game import Game
from tui2048.review.facts.shape import Played, Shape
from tui2048.review.facts.vocabulary import KINDS, facts_against
from tui2048.review.review import review_game
from tui2048.review.verdict.habits import find_habits
from tui2048.review.verdict.slips import slips_of
from tui2048.review.verdict.verdict import decisions_of
from tui2048.review.why.explain import explain
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.rules.board import Board

BOARD = Board(3, 3)
_GAMES = 30
_TIE = 2e-4  # Of the position's value.

PLANTED = {
    planted.grabs_merges: "early_merge",
    planted.puts_off_merges: "avoids_early_merge",
    planted.clings_to_corner: "avoids_corner_left",
    planted.leaves_corner: "corner_left",
    planted.freezes_large_tiles: "avoids_large_tile_shifted",
    planted.chases_pairs: "avoids_pair_missed",
    planted.buries_small_tiles: "trapped_tile",
}
"""The habit that each rule should be named as."""
STYLES = {
    "tuned on": lambda rule: lapses_into(rule, 0.25, 0.1, players.softmax(0.003)),
    "held out": lambda rule: leans_to(rule, 0.015, players.lapsing(0.005, 0.005)),
}
SLIPPING = {
    "tuned on": {"3% random": players.blind(0.03), "softmax 1%": players.softmax(0.01)},
    "held out": {
        "15% random": players.blind(0.15),
        "within 1%": players.within(0.01),
        "tiring 1%": players.tiring(0.01),
        "softmax 0.3%, 1% random": players.lapsing(0.003, 0.01),
    },
}


def facts() -> None:
    advisor, pairs, worse = open_advisor(BOARD), Counter[str](), Counter[str]()
    cornered = leans_to(planted.clings_to_corner, 0.02, players.softmax(0.005))
    for player in (players.softmax(0.01), cornered):
        for game in play_games(advisor, player, 30, seed=7):
            for position, advice, _ in decisions_in(advisor, game)[::3]:
                values, before = advice.values, Shape(position)
                after = {move: Played(before, move) for move in values}
                for one, other in permutations(values, 2):
                    if abs(values[one] - values[other]) > _TIE * advice.value:
                        names = [fact.name for fact in facts_against(after[one], after[other])]
                        pairs.update(names)
                        worse.update(names if values[one] < values[other] else ())
    for name in (kind.name for kind in KINDS):
        print(f"{name:20}{worse[name] / pairs[name]:5.0%} of {pairs[name]:,} pairs of moves")


def first_habits(player: Player, trials: int, seed: int) -> Counter[str | None]:
    advisor, named = open_advisor(BOARD), Counter[str | None]()
    games = play_games(advisor, player, _GAMES * trials, seed)
    for trial in range(trials):
        slips = [slips_of(decisions_in(advisor, game)) for game in games[trial::trials]]
        found = find_habits(slips, None)
        named[found[0].name if found else None] += 1
    return named


def habits(group: str, trials: int, seed: int) -> None:
    for rule, name in PLANTED.items():
        named = first_habits(STYLES[group](rule), trials, seed)
        print(f"{rule.__name__:26}named first {named.pop(name, 0)} of {trials}; else {dict(named)}")
    for label, player in SLIPPING[group].items():
        named = first_habits(player, 2 * trials, seed)
        print(f"{label:26}given none {named.pop(None, 0)} of {2 * trials}; else {dict(named)}")


def explained(files: list[str]) -> None:
    for file in files:
        record = read_game(file)
        advisor = ready_advisor(record.start.board)
        moves = review_game(record, advisor).worst_moves(20)
        found = [explain(advisor, at.position, only=at.played).against(at.played) for at in moves]
        print(f"{file}: {sum(bool(each and each.facts) for each in found)} of {len(moves)}")


def cost() -> None:
    """The games have one move in 20 at random. Start-up and reading files are left out."""
    advisor, rng = open_advisor(BOARD), random.Random(0)
    games = [Game(BOARD, seed) for seed in range(100)]
    for game in games:
        while best := advisor.advise(game.position).best:
            game.play(rng.choice(game.legal_moves) if rng.random() < 0.05 else best)
    began = time.process_time()
    reviews = [review_game(game.record, advisor) for game in games]
    found = verdict_of(reviews).habits
    judged = time.process_time()
    assert find_habits([slips_of(decisions_of(each.moments)) for each in reviews], None) == found
    habits_alone = time.process_time() - judged
    without = judged - began - habits_alone
    print(f"{habits_alone:.2f} s on top of {without:.2f} s, or {habits_alone / without:.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["facts", "habits", "explained", "cost"])
    parser.add_argument("files", nargs="*")
    parser.add_argument("--players", choices=STYLES, default="held out")
    parser.add_argument("--trials", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    ready_advisor(BOARD)
    if options.part == "facts":
        facts()
    elif options.part == "habits":
        habits(options.players, options.trials, options.seed)
    elif options.part == "cost":
        cost()
    else:
        explained(options.files)


if __name__ == "__main__":
    main()
