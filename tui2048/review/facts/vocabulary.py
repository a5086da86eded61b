"""Each fact's name and words, and which facts tell two moves apart."""

from collections.abc import Callable
from dataclasses import dataclass

from tui2048.review.facts import signs
from tui2048.review.facts.shape import Played
from tui2048.text.phrases import format_count
from tui2048.text.places import a_tile, cell_name

_SURE_END = "leaves nothing to merge, whatever tile"


@dataclass(frozen=True, slots=True)
class Kind:
    read: Callable[[Played], signs.Sign]
    theme: str
    """What a puzzle is about, if its natural move has this fact."""
    clause: str
    """What a move with this fact does, or fails to mend. Its fields describe the first cell."""
    habit: str
    """What a player does who keeps choosing the move with this fact."""
    overdone: str | None = None
    """What a player does who keeps avoiding it, even where it is right."""

    @property
    def name(self) -> str:
        """A stable id: scripts rely on it."""
        return self.read.__name__


KINDS = (
    Kind(
        signs.dead_end,
        "Stay alive",
        "{stakes} lands {cell}",
        "You stake the game on one new tile without need",
        "You play safe when the risk is worth taking",
    ),
    Kind(
        signs.corner_left,
        "Hold the corner",
        "{takes} the {tile} out of the corner",
        "You let your largest tile out of its corner",
        "You cling to the corner when you should let go",
    ),
    Kind(
        signs.trapped_tile,
        "Trap no small tile",
        "leaves {a_tile} {cell} trapped among larger tiles",
        "You leave small tiles trapped among larger ones",
    ),
    Kind(
        signs.out_of_order,
        "Keep each line in order",
        "leaves the {tile} {cell} out of order in its line",
        "You put a large tile between smaller ones",
        "You keep lines in order when one should be broken",
    ),
    Kind(
        signs.forced_move,
        "Keep a choice",
        "leaves no choice of merge if a 2 lands {cell}",
        "You fill the board until your next move is forced",
    ),
    Kind(
        signs.pair_split,
        "Keep a pair together",
        "splits the {tile}s that were ready to merge",
        "You pass up a merge and split the pair",
        "You hold on to a pair when it is better to split it",
    ),
    Kind(
        signs.chain_broken,
        "Keep the chain",
        "leaves the {tile} {cell} cut off from the larger tiles",
        "You leave the chain of your large tiles broken",
    ),
    Kind(
        signs.hole,
        "Leave no hole",
        "leaves a hole {cell} that traps any new tile",
        "You leave holes in which a new tile is trapped",
    ),
    Kind(
        signs.twins_apart,
        "Bring equal tiles together",
        "leaves the {tile}s apart",
        "You leave equal tiles apart that you could line up",
    ),
    Kind(
        signs.early_merge,
        "Wait with the merge",
        "merges the {half}s before a second {tile} is ready",
        "You take a merge now when waiting is better",
        "You put off a merge when it is better to take it",
    ),
    Kind(
        signs.opening,
        "Shut out the new tile",
        "lets a new tile land {cell} beside the {beside}",
        "You leave gaps beside your large tiles",
        "You shut large tiles in when you should open up",
    ),
    Kind(
        signs.pair_missed,
        "Set up the next merge",
        "has no pair as large as the {rival_pair}s that {rival} leaves ready",
        "You miss the move that sets up a larger merge",
        "You set up the largest merge at too high a price",
    ),
    Kind(
        signs.large_tile_shifted,
        "Keep large tiles still",
        "shifts the {tile}",
        "You shift large tiles that should stay put",
        "You keep large tiles still when they should shift",
    ),
    Kind(
        signs.room_lost,
        "Make room",
        "leaves only {room}",
        "You let the board fill up",
        "You play for room at too high a price",
    ),
)
"""The most telling first. Cached reviews rely on the order: see `storage.reviews._EDITION`."""


@dataclass(frozen=True, slots=True)
class Fact:
    """Something on the board that one move does, and a better move does less or not at all."""

    name: str
    """A stable id."""
    cells: tuple[int, ...]
    """Where it shows in the afterstate, as indices into `Position.tiles`. The first is named."""
    clause: str
    """What the move does, to follow its name in a sentence."""


def theme_of(fact: Fact) -> str:
    return next(kind.theme for kind in KINDS if kind.name == fact.name)


def sizes_of(board: Played) -> list[float]:
    """How much the board shows of each of KINDS."""
    return [kind.read(board).size for kind in KINDS]


def facts_against(worse: Played, better: Played) -> list[Fact]:
    """What one move does that the other does not, or does less; the most telling first."""
    readings = ((kind, kind.read(worse), kind.read(better)) for kind in KINDS)
    return [
        _fact(kind, worse, better, _new_cells(worse, sign, better, lesser))
        for kind, sign, lesser in readings
        if sign.size > lesser.size and sign.cells
    ]


def _new_cells(worse: Played, sign: signs.Sign, better: Played, lesser: signs.Sign) -> list[int]:
    """The sign's cells, the largest tile first, without those that the other board marks too.

    A tile that has moved is still the same tile, so they are matched by size where not by place.
    """
    cells = sorted(dict.fromkeys(sign.cells), key=lambda cell: _prominence(worse, cell))[::-1]
    shared = {_prominence(better, cell) for cell in lesser.cells}
    unlike = [cell for cell in cells if _prominence(worse, cell) not in shared]
    return unlike or [cell for cell in cells if cell not in lesser.cells] or cells


def _prominence(board: Played, cell: int) -> int:
    """A cell's tile or, if it is empty, the largest beside it."""
    return board.tiles[cell] or max(board.around[cell])


def _fact(kind: Kind, board: Played, better: Played, cells: list[int]) -> Fact:
    tile, free, merges = board.tiles[cells[0]], len(board.empty), len(board.pairs)
    clause = kind.clause.format(
        tile=tile,
        a_tile=a_tile(tile),
        half=tile // 2,
        beside=max(board.around[cells[0]]),
        cell=cell_name(board.position, cells[0]),
        takes="takes" if board.before.is_cornered and board.before.largest == tile else "leaves",
        stakes=_SURE_END if signs.is_doomed(board) else "stakes the game on the tile that",
        rival=better.move,
        rival_pair=max(better.pairs, default=0),
        room=f"{format_count(free, 'free cell')} with {format_count(merges, 'merge')} ready",
    )
    return Fact(kind.name, tuple(cells), clause)
