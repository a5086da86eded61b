"""Whether a verdict's level finds the mean score of simulated players. See docs/verdict.md.

For each player it prints the true mean score, and the level of all the games together over that.
Then, for verdicts on one game and on ten: how many told a level, its median over the truth, and
how many ranges held the truth. The next table sorts all players' games by luck and by length.
The last says how often each figure puts the better player's game first.
"""

import argparse
from collections import defaultdict
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import numpy as np

from harness import players
from harness.players import PlayedGame, Player, play_games
from tui2048 import open_table
from tui2048.db.support.bits import Floats
from tui2048.review.verdict.level import Evidence, Level, Sample, estimate_level, estimate_skill
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.rules.board import Board

TUNED_ON = {
    "random": players.blind(1),
    "corner": players.corner,
    "tidy": players.tidy,
    **{f"{share:.1%} random": players.blind(share) for share in (0.1, 0.03, 0.01, 0.003)},
    **{f"within {slack:.1%}": players.within(slack) for slack in (0.1, 0.03, 0.01, 0.001)},
}
"""The constants in level.py were chosen on these kinds, on 3x3 and with other seeds.

The allowance for estimated regret was chosen after a run of softmax players on 4x3.
"""
HELD_OUT = {
    "greedy": players.greedy,
    "snake": players.snake,
    **{f"softmax {heat:.1%}": players.softmax(heat) for heat in (0.1, 0.03, 0.01, 0.003)},
    "softmax 1.0%, 2% random": players.lapsing(0.01, 0.02),
    "softmax 0.3%, 0.5% random": players.lapsing(0.003, 0.005),
    **{f"tiring {heat:.1%}": players.tiring(heat) for heat in (0.1, 0.01)},
}


class Trial(NamedTuple):
    truth: float
    level: Level | None
    score: float
    """The mean score of the games, which a level must predict better than."""


@dataclass
class Career:
    """One player's games."""

    board: Board
    best_mean: float
    games: list[PlayedGame]

    def __post_init__(self) -> None:
        self.scores = np.array([game.points.sum() for game in self.games])
        self.regrets = np.array([game.regrets.sum() for game in self.games])
        self.lengths = np.array([len(game.ages) for game in self.games])
        self.evidence = [self._evidence(game, len(game.ages)) for game in self.games]
        # By exact values, the best mean less the regret is an unbiased estimate too.
        steadiest = self.scores
        if self.board.is_small and self.regrets.std() < self.scores.std():
            steadiest = self.best_mean - self.regrets
        self.truth, self.error = steadiest.mean(), steadiest.std(ddof=1) / np.sqrt(len(steadiest))

    def trials(self, size: int) -> list[Trial]:
        """Estimates the player's level again and again, each time from this many games."""
        parts = (slice(last - size, last) for last in range(size, len(self.games) + 1, size))
        return [
            self._trial(Evidence.total(self.evidence[part]), self.scores[part].mean())
            for part in parts
        ]

    def cut_trials(self, share: float) -> list[Trial]:
        """Estimates a level from each game, cut at this share of the player's mean length."""
        moves = int(share * self.lengths.mean())
        return [
            self._trial(self._evidence(game, moves), game.points[:moves].sum())
            for game in self.games
        ]

    def figures(self) -> dict[str, Floats]:
        """What each game could be ranked by. One with no skill comes last, as in the list."""
        skills = (estimate_skill(self.board, None, evidence) for evidence in self.evidence)
        return {
            "skill": np.array([-1 if skill is None else skill for skill in skills]),
            "accuracy": np.array([_accuracy(game) for game in self.games]),
            "score": self.scores,
        }

    def _trial(self, evidence: Evidence, score: float) -> Trial:
        return Trial(self.truth, estimate_level(self.board, evidence), score)

    def _evidence(self, game: PlayedGame, moves: int) -> Evidence:
        columns = (column[:moves].tolist() for column in (game.ages, game.values, game.regrets))
        samples = [Sample(*move) for move in zip(*columns, strict=True)]
        return Evidence.of(self.board, samples)


def _accuracy(game: PlayedGame) -> float:
    expected = game.points.cumsum() - game.points + game.values
    return float(np.prod(1 - game.regrets / np.maximum(expected, 1e-9)))


def compare_rankings(careers: list[Career]) -> None:
    """Of pairs of games, by players of whom one earns half as much again, the share in order."""
    figures = [career.figures() for career in careers]
    told = np.mean([each["skill"] >= 0 for each in figures])
    print(f"\n{told:.0%} of games have a skill\n{'':12} all pairs  the better player's is longer")
    for name in figures[0]:
        right, longer = [], []
        for (good, ours), (bad, theirs) in permutations(zip(careers, figures, strict=True), 2):
            if good.truth > 1.5 * bad.truth:
                right.append(ours[name][:, None] > theirs[name])
                longer.append(good.lengths[:, None] > bad.lengths)
        if right:
            print(f"{name:12} {np.mean(right):9.1%} {np.mean(right, where=longer):10.1%}")


def describe(trials: list[Trial]) -> str:
    told = [(truth, level) for truth, level, _ in trials if level]
    if not told:
        return f"{0:5.0%} {'':10}"
    ratio = np.median([level.mean_score.number / truth for truth, level in told])
    held = np.mean([level.low.number <= truth <= level.high.number for truth, level in told])
    return f"{len(told) / len(trials):5.0%} {ratio:5.2f} {held:4.0%}"


def compare_with_scores(trials: list[Trial]) -> str:
    """Where a level was told: the median score over the truth, and the median error of each."""
    told = [(level.mean_score.number, score, truth) for truth, level, score in trials if level]
    if not told:
        return ""
    levels, scores, truths = np.array(told).T
    level_error, score_error = (np.median(abs(each / truths - 1)) for each in (levels, scores))
    return f"{np.median(scores / truths):12.2f} {level_error:12.0%} {score_error:12.0%}"


def check(board: Board, chosen: dict[str, Player], count: int, seed: int) -> None:
    advisor, groups, careers = open_advisor(board), defaultdict(list), []
    print(f"{'':26}{'true mean':>16}    all   one: told ratio held   ten: told ratio held")
    for name, player in chosen.items():
        career = Career(
            board, advisor.value_of_new_game().number, play_games(advisor, player, count, seed)
        )
        careers.append(career)
        ones, tens, (whole,) = career.trials(1), career.trials(10), career.trials(count)
        ratio = whole.level.mean_score.number / career.truth if whole.level else np.nan
        print(
            f"{name:26}{career.truth:8,.0f} ± {career.error:5,.0f}  {ratio:5.2f}"
            f"       {describe(ones)}       {describe(tens)}",
            flush=True,
        )
        groups["one game"] += ones
        groups["ten games"] += tens
        groups["kinds tuned on" if name in TUNED_ON else "kinds held out"] += ones
        for least, most, measure in (
            ("unluckiest", "luckiest", career.scores + career.regrets),  # Luck, plus a constant.
            ("shortest", "longest", career.lengths),
        ):
            fifths = np.array_split(np.argsort(measure), 5)
            groups[f"{least} fifth"] += [ones[game] for game in fifths[0]]
            groups[f"{most} fifth"] += [ones[game] for game in fifths[-1]]
        for share in (0.1, 0.25, 0.5):
            groups[f"cut at {share:.0%} of a game"] += career.cut_trials(share)
    print(f"\n{'':26} told ratio held  score ratio  level error  score error")
    for name, group in groups.items():
        print(f"{name:26}{describe(group)} {compare_with_scores(group)}")
    compare_rankings(careers)


def main() -> None:
    known = TUNED_ON | HELD_OUT
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--board", type=Board.parse, default="3x3")
    parser.add_argument("--games", type=int, default=500, help="for each player")
    parser.add_argument("--player", action="append", choices=known, metavar="NAME")
    parser.add_argument("--seed", type=int, default=4)
    options = parser.parse_args()
    if options.games < 10:
        parser.error("--games is at least 10")
    open_table(options.board).close()  # Builds a small board's table.
    chosen = {name: known[name] for name in options.player or known}
    check(options.board, chosen, options.games, options.seed)


if __name__ == "__main__":
    main()
