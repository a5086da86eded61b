from tests.games import played_game
from tests.review.advisors import BOARD, exact, labelled
from tui2048.formats.positions import parse_position
from tui2048.review.cards import Card, Round, cards_from, merged
from tui2048.review.review import review_game
from tui2048.solver.advice.value import Value
from tui2048.solver.tables.source import Source

DAY, NOW = 86_400, 1_000_000


def card(tile, cost=1.0, **progress):
    return Card(parse_position(f"{tile},2,0/0,0,0/0,0,0"), None, Value.exact(cost), **progress)


def test_a_game_gives_its_costliest_positions():
    review = review_game(played_game(BOARD, 2, exact(), 0.15), exact())
    cards = cards_from(review)
    assert cards[0].position == review.worst_moves(1)[0].position
    costs = [card.cost.number for card in cards]
    assert costs == sorted(costs, reverse=True)


def test_an_estimated_loss_makes_a_card_only_if_it_is_large():
    game = played_game(BOARD, 2, exact(), 0.5)
    sure, estimated = (
        cards_from(review_game(game, one)) for one in (exact(), labelled(Source.BOUND))
    )
    assert 0 < len(estimated) < len(sure)
    for card in estimated:
        assert card.cost.source is Source.ESTIMATE
        assert card.cost.number > 0.08 * exact().state_value(card.position)


def test_symmetric_positions_count_as_one_and_share_their_progress():
    symmetries = ["8,2,0/0,0,0/0,0,0", "0,0,8/0,0,2/0,0,0", "0,0,0/0,0,0/8,2,0"]
    first, costliest, practised = (parse_position(text) for text in symmetries)
    fresh = [Card(first, None, Value.exact(1)), Card(costliest, None, Value.exact(5))]
    assert merged(fresh, [Card(practised, None, Value.exact(2), misses=3)]) == [
        Card(costliest, None, Value.exact(5), misses=3)
    ]


def test_a_missed_card_returns_in_the_round_and_sooner_after_it():
    sitting = Round([card(2**power, cost=power) for power in range(2, 8)], NOW)
    asked, answered = [], {}
    while sitting.card:
        tile = sitting.card.position.tiles[0]
        answered[tile] = sitting.answer(bool(asked), NOW)
        asked.append(tile)
    assert asked == [128, 64, 32, 16, 128, 8, 4]
    assert (sitting.done, sitting.missed) == (6, 1)
    assert NOW < answered[128].due < answered[64].due


def test_a_known_card_stays_away_longer_each_time_until_it_is_missed():
    known, days = card(4), []
    for _ in range(5):
        now = known.due
        known = known.answered(True, now)
        days.append((known.due - now) / DAY)
    assert days == [4, 10, 30, 90, 90]
    assert known.answered(True, known.due - 1).due == known.due
    assert known.answered(False, NOW).answered(True, NOW).due == NOW + DAY


def test_a_round_takes_what_is_due_with_misses_first():
    missed, costly, later = card(4, misses=1, due=NOW), card(8, cost=99), card(16, due=NOW + 1)
    sitting = Round([later, costly, missed], NOW)
    assert (sitting.size, sitting.card) == (2, missed)
    assert Round([later], NOW).card == later
