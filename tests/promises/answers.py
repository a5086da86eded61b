"""What a stored table answers, in a form that JSON can hold."""

import hashlib

import tui2048


def new_game_and_contents(table):
    """The value of a new game, and a digest of every afterstate with its value."""
    try:
        digest = hashlib.sha256()
        for age in table.ages:
            for array in table.afterstates(age):
                digest.update(array.astype("<f8").tobytes())
    except tui2048.NoAdviceError:  # A moves-only table has no values.
        return table.new_game_value(), None
    return table.new_game_value(), digest.hexdigest()


def answer(table, position, origin):
    advice = table.get(position, origin)
    return advice and {
        "best": advice.best,
        "values": dict(advice.values),
        "sources": dict(advice.sources),
    }
