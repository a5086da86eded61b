"""An explanation as the public API and JSON give it: floats, each with its source beside it."""

from dataclasses import asdict, dataclass
from typing import Any

from tui2048.review.facts.vocabulary import Fact
from tui2048.review.why.explanation import Comparison, Explanation, NewTile
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.tables.source import Source


@dataclass(frozen=True, slots=True)
class SpawnValue:
    """A new tile, and the position that it makes."""

    cell: int
    """An index into `Position.tiles`."""
    tile: int
    chance: float
    value: float
    source: Source
    position: Position
    reply: Move | None
    """The hint there, or None if the game is over."""


@dataclass(frozen=True, slots=True)
class MoveExplanation:
    """`points` plus the mean of the spawns' values is the move's value."""

    points: int
    """0 for a goal."""
    afterstate: Position
    spawns: tuple[SpawnValue, ...]
    risk: tuple[float, ...]
    """At index `i`: the chance that the game is over once `i` more moves follow the hints."""
    risk_sources: tuple[Source, ...]
    next_tile: int | None
    next_tile_chance: float | None
    next_tile_source: Source | None
    cause: str | None
    """The cause of the gap to the best move. For that move itself, this and the rest are empty."""
    sentences: tuple[str, ...]
    line: tuple[SpawnValue, ...]
    """The line that hurts most, if one stands out."""
    facts: tuple[Fact, ...] = ()
    """The facts on the board that the sentences name."""


def flattened(explanation: Explanation) -> dict[Move, MoveExplanation]:
    return {move: _move(explanation, move) for move in explanation.moves}


def why_fields(explanation: Explanation) -> dict[Move, dict[str, Any]]:
    """The explanation for JSON, where a position is its text."""
    return {
        move: asdict(flat)
        | {
            "afterstate": str(flat.afterstate),
            "spawns": list(map(_spawn_fields, flat.spawns)),
            "line": list(map(_spawn_fields, flat.line)),
        }
        for move, flat in flattened(explanation).items()
    }


def _move(explanation: Explanation, move: Move) -> MoveExplanation:
    outlook, comparison = explanation.moves[move], explanation.comparisons.get(move)
    chance, line = outlook.tile_chance, comparison.line if comparison else None
    return MoveExplanation(
        points=outlook.points,
        afterstate=outlook.afterstate,
        spawns=tuple(map(_spawn, outlook.spawns)),
        risk=tuple(risk.number for risk in outlook.risk),
        risk_sources=tuple(risk.source for risk in outlook.risk),
        next_tile=explanation.next_tile,
        next_tile_chance=chance.number if chance else None,
        next_tile_source=chance.source if chance else None,
        cause=str(comparison.cause) if comparison else None,
        sentences=_sentences(comparison) if comparison else (),
        line=tuple(map(_spawn, line.steps)) if line else (),
        facts=comparison.facts if comparison else (),
    )


def _sentences(comparison: Comparison) -> tuple[str, ...]:
    """The facts share the first item, so that the odds keep the places that programs know."""
    said = comparison.sentences
    return (" ".join(said[:2]), *said[2:]) if comparison.facts else said


def _spawn(tile: NewTile) -> SpawnValue:
    value = tile.value
    return SpawnValue(
        *tile.spawn, tile.chance, value.number, value.source, tile.position, tile.reply
    )


def _spawn_fields(spawn: SpawnValue) -> dict[str, Any]:
    return asdict(spawn) | {"position": str(spawn.position)}
