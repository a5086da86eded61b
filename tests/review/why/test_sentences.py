"""Reads each sentence back, and checks every claim in it by plain recursion."""

import random
import re
from collections import Counter

import pytest
from pytest import approx

from tests.games import played_game
from tests.plain_solver import plain_solver
from tests.review.advisors import BOARD, exact, labelled
from tests.review.why.plain import Plain, following, parse
from tests.review.why.visible import check_effect, check_fact, longest_game
from tui2048.game.rules import Spawn, place
from tui2048.review.why.explain import explain
from tui2048.review.why.explanation import Cause
from tui2048.review.why.words import format_chance, format_two_chances, regret_with_unit
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.solver.tables.source import Source
from tui2048.text.places import cell_name

CHANCE = r"([<>]?[\d.]+)%"
AMOUNT = r"([\d.,]+) (?:percentage )?points?"
CELLS = {
    f"at the {row} {column}": (down, across)
    for down, row in enumerate(("top", "bottom"))
    for across, column in enumerate(("left", "middle", "right"))
}


def check_chance(said, truth):
    if said[0] in "<>":
        assert 0 < (truth if said[0] == "<" else 1 - truth) < 1e-4
    elif said in ("0", "100"):
        assert truth == approx(int(said) / 100, abs=1e-12)
    else:
        assert float(said) / 100 == approx(truth, rel=0.051)


class Reader:
    def __init__(self, plain, position, best, other):
        self.plain, self.position, self.best, self.other = plain, position, best, other
        self.baseline, self.close = plain.value(position), 1e-6 if plain.goal else 0.01
        self.values = plain.solver.move_values(position)
        self.gap = self.baseline - self.values[other]

    def amount(self, said):
        return float(said.replace(",", "")) / (100 if self.plain.goal else 1)

    def check_loss(self, said, truth):
        """It is right to its last digit, and has the decimals that a regret has everywhere."""
        decimals = len(said.partition(".")[2])
        assert decimals >= (3 if self.plain.goal else 1)
        rounding = self.amount("0.5") / 10**decimals
        assert self.amount(said) == approx(truth, abs=rounding + self.close)

    def risk(self, move, moves):
        return self.plain.risk(self.plain.play(self.position, move)[0], moves)

    def losses(self, move, tiles):
        outcomes = self.plain.outcomes(self.position, move, tiles)
        return [(chance, self.baseline - worth) for chance, worth in outcomes]

    def check_chance_of_losing(self, said, move, tiles, amount):
        """A loss within the table's precision of the amount may fall on either side."""
        losses = self.losses(move, tiles)
        least, most = (
            sum(chance for chance, loss in losses if loss >= self.amount(amount) + margin)
            for margin in (self.close, -self.close)
        )
        check_chance(said, min(max(float(said.strip("<>")) / 100, least), most))

    def check(self, comparison):
        sentences, name = list(comparison.sentences), self.other.capitalize()
        if facts := comparison.facts:
            assert sentences.pop(0) == f"{name} {', and '.join(fact.clause for fact in facts)}."
            sentences[0] = re.sub("^It ", f"{name} ", sentences[0])
        for fact in facts:
            check_fact(fact, self.position, self.best, self.other)
        is_doomed = self.risk(self.other, 10) >= 0.9 + 1e-9
        if is_doomed and not comparison.other.afterstate.has_made(self.plain.goal):
            chances = re.findall(r"(?:ends [^.]*? is|\() ?>?([\d.]+)%", " ".join(sentences))
            is_sure = re.search(r"sure to end|(any new tile|anywhere) ends", " ".join(sentences))
            assert is_sure or max(map(float, chances)) >= 90
        if len(sentences) > 1 and re.search("sure to end|that the game ends", sentences[-1]):
            self.check_end(sentences.pop())
        getattr(self, f"check_{comparison.cause}")(" ".join(sentences))

    def check_tie(self, text):
        assert self.gap <= self.close
        if text != f"{self.other.capitalize()} is as good as {self.best}.":
            assert text == f"{self.plain.goal} is already made, and no move can lose it."
            assert max(self.position.tiles) >= self.plain.goal

    def check_goal(self, text):
        said = f"{self.best.capitalize()} makes {self.plain.goal} at once. After {self.other}, "
        found = re.fullmatch(f"{said}the chance of making it is {CHANCE}.", text)
        assert max(self.plain.play(self.position, self.best)[0].tiles) >= self.plain.goal
        check_chance(found[1], self.values[self.other])

    def check_none(self, text):
        behind = f"is {AMOUNT} behind {self.best}, with no quick punishment"
        found = re.fullmatch(f"{self.other.capitalize()} (?:{behind}|loses {AMOUNT}).", text)
        self.check_loss(found[1] or found[2], self.gap)
        # No new tile that ends the game at once was overlooked.
        ending, also_ending = (
            sum(
                chance * (self.baseline - points - self.plain.value(after))
                for afterstate, points in [self.plain.play(self.position, move)]
                for after, chance in following(afterstate)
                if after.is_dead
            )
            for move in (self.other, self.best)
        )
        is_riskier = self.risk(self.other, 0) > self.risk(self.best, 0)
        assert not is_riskier or ending - also_ending < self.gap / 2 + self.close

    def check_end(self, text):
        within = r"(?:at once|within (\d+) moves?)"
        safer = f"after {self.best}, (?:it cannot|(?:the chance is )?{CHANCE})."
        if found := re.fullmatch(f"After either move, the game is sure to end {within}.", text):
            said = "100", "100"
        elif found := re.fullmatch(
            f"After {self.other}, the game is sure to end {within}; {safer}", text
        ):
            said = "100", found[2] or "0"
        else:
            ends = f"the chance that the game ends {within} is {CHANCE}"
            found = re.fullmatch(f"After {self.other}, {ends}; {safer}", text)
            said = found[2], found[3] or "0"
        risks = [self.risk(move, int(found[1] or 0)) for move in (self.other, self.best)]
        for chance, risk in zip(said, risks, strict=True):
            check_chance(chance, risk)
        return risks

    def check_risk(self, text):
        riskier, safer = self.check_end(text)
        assert riskier > safer

    def check_setbacks(self, text):
        found = re.fullmatch(
            rf"After {self.other}, the chance that the next (?:tile costs|(\d) tiles cost) "
            f"{AMOUNT} or more is {CHANCE}; after {self.best}, {CHANCE}.",
            text,
        )
        for said, move in ((found[3], self.other), (found[4], self.best)):
            self.check_chance_of_losing(said, move, int(found[1] or 1), found[2])

    def named(self, afterstate, name):
        cells = [3 * row + column for words, (row, column) in CELLS.items() if words in name]
        cells = cells or [cell for cell, tile in enumerate(afterstate.tiles) if not tile]
        assert not any(afterstate.tiles[cell] for cell in cells)
        tiles = (2, 4) if name.startswith("any") else (int(name[2]),)
        return [Spawn(cell, tile) for cell in cells for tile in tiles]

    def check_line(self, text):
        tiles = r"any new tile|a [24] anywhere|(?:a [24]|any tile)(?:(?: or)? at the \w+ \w+)+"
        found = re.fullmatch(
            rf"After {self.other}, (?:({tiles}), then (\w+), then )?({tiles}) "
            rf"(?:\({CHANCE}(?: in all)?\) )?(.*)\. After {self.best}, (.*)\.",
            text,
        )
        prefix, reply, name, chance, effect, contrast = found.groups()
        (afterstate, points), reach = self.plain.play(self.position, self.other), 1.0
        if prefix:
            (spawn,) = self.named(afterstate, prefix)
            position = place(afterstate, spawn)
            assert reply == self.plain.hint(position)
            reach = dict(following(afterstate))[position]
            afterstate, more = self.plain.play(position, Move(reply))
            points += more
        spawns = self.named(afterstate, name)
        ends = {place(afterstate, spawn): spawn for spawn in spawns}
        chances = [reach * dict(following(afterstate))[end] for end in ends]
        losses = [self.baseline - points - self.plain.value(end) for end in ends]
        check_chance(chance or "100", sum(chances))
        assert sum(map(float.__mul__, chances, losses)) >= self.gap / 2 - self.close

        if found := re.fullmatch(r"ends the game(?: within (\d) moves?)?", effect):
            moves = int(found[1] or 0)
            assert max(longest_game(end, moves + 1) for end in ends) == moves
            said = f"nothing ends it so soon|the chance of so early an end is {CHANCE}"
            risk = self.risk(self.best, moves + bool(prefix))
            check_chance(re.fullmatch(said, contrast)[1] or "0", risk)
            return
        found = re.fullmatch(f"(?:(.*), and )?costs (at least )?{AMOUNT}", effect)
        if found[2]:
            assert (
                0.9 * min(losses) - self.close <= self.amount(found[3]) <= min(losses) + self.close
            )
        else:
            (loss,) = losses
            self.check_loss(found[3], loss)
        for end, spawn in ends.items() if found[1] else ():
            check_effect(found[1], afterstate, spawn, self.plain.hint(end))
        self.check_contrast(contrast, 2 if prefix else 1)

    def check_contrast(self, text, tiles):
        if found := re.fullmatch(f"the chance of losing even {AMOUNT} so soon is {CHANCE}", text):
            self.check_chance_of_losing(found[2], self.best, tiles, found[1])
            return
        subject = "no new tile costs" if tiles == 1 else "no two new tiles cost"
        most = re.fullmatch(f"{subject} (?:anything|more than {AMOUNT})", text)[1] or "0"
        worst = max(loss for _, loss in self.losses(self.best, tiles))
        assert worst <= self.amount(most) + self.close


@pytest.mark.parametrize("goal", [None, 64])
def test_every_sentence_is_true(tables, goal):
    tables(BOARD, goal=goal)
    advisor = open_advisor(BOARD, goal)
    plain, causes = Plain(advisor), Counter()
    games = [played_game(BOARD, seed, plain_solver(BOARD), sloppiness=0.05) for seed in range(12)]
    met = list(dict.fromkeys(step.before for game in games for step in game.steps()))
    for position in random.Random(1).sample(met, 120):
        explanation = explain(advisor, position)
        for move, comparison in explanation.comparisons.items():
            reader = Reader(plain, position, explanation.advice.best, move)
            reader.check(comparison)
            causes[comparison.cause] += 1
    assert set(causes) == set(Cause) - (set() if goal else {Cause.GOAL})


def test_a_tile_that_ends_the_game_is_named():
    assert explain(exact(), parse("64,8,2/8,0,2")).against(Move.LEFT).sentences == (
        "Left stakes the game on the tile that lands at the bottom right, "
        "and splits the 2s that were ready to merge.",
        "After left, a 4 at the bottom right (10%) ends the game.",
        "After down, nothing ends it so soon.",
    )


def test_a_move_that_scores_and_then_surely_ends_the_game_says_so():
    comparison = explain(exact(), parse("2,2,8/32,16,8")).against(Move.LEFT)
    said = " ".join(comparison.sentences)
    assert re.search("After (left|either move), [^.]*(sure to end|ends the)", said)
    assert comparison.other.points == 4


def test_certain_death_is_said_even_where_the_best_move_is_nearly_as_deadly():
    position = parse("4,2,4,2/16,32,16,2/256,128,64,32")
    comparison = explain(open_advisor(position.board), position).against(Move.UP)
    assert comparison.facts
    assert comparison.sentences[-1] == (
        "After up, the game is sure to end within 2 moves; after down, the chance is 99%."
    )


def test_no_inexact_cost_goes_unmarked():
    advisor, amounts = labelled(Source.ESTIMATE), []
    for step in list(played_game(BOARD, 2, exact(), sloppiness=0.15).steps())[-12:]:
        for comparison in explain(advisor, step.before).comparisons.values():
            amounts += re.findall(r"(\S+) point", " ".join(comparison.sentences))
    assert amounts and all(amount.startswith("≈") for amount in amounts)


@pytest.mark.parametrize(
    ("chance", "said"),
    [(0, "0%"), (1e-9, "<0.01%"), (0.05, "5%"), (0.1234, "12%"), (0.996, "99.6%"), (1, "100%")],
)
def test_a_chance_is_never_rounded_to_a_certainty(chance, said):
    assert format_chance(Value.exact(chance)) == said


@pytest.mark.parametrize("board", [Board(3, 3), Board(4, 3), Board(4, 2), Board(2, 2)])
def test_every_cell_has_a_name_of_its_own(board):
    for position in (Position.empty(board), Position.empty(board).transposed()):
        names = [cell_name(position, cell) for cell in range(board.cells)]
        assert len(set(names)) == board.cells
        assert (names[0], names[-1]) == ("at the top left", "at the bottom right")


@pytest.mark.parametrize(
    ("chances", "texts"),
    [
        ((0.2, 0.1), ("20%", "10%")),
        ((0.1234, 0.1211), ("12.3%", "12.1%")),
        ((7.12e-5, 1.2e-8), ("0.0071%", "0.0000012%")),
    ],
)
def test_two_chances_that_differ_look_different(chances, texts):
    assert format_two_chances(*map(Value.exact, chances)) == texts


@pytest.mark.parametrize(
    ("regret", "goal", "said"),
    [
        (3.14, None, "3.1 points"),
        (1234.56, None, "1,234.6 points"),
        (0.314, None, "0.31 points"),
        (0.00314, None, "0.0031 points"),
        (0.0314, 64, "3.140 percentage points"),
    ],
)
def test_a_regret_has_its_usual_digits_unless_they_would_all_be_zero(regret, goal, said):
    assert regret_with_unit(Value.exact(regret), goal) == said
