"""States the public interface as short facts, so that a later release can be held to them.

A release keeps its promise if every recorded fact is still among its own. It may add others.
"""

import argparse
import contextlib
import enum
import inspect
import io
import json
from pathlib import Path

import tui2048
from tui2048.cli.main import build_parser, main

GAME = str(Path(__file__).parents[1] / "fixtures" / "replays" / "3x2.txt")
POSITION = "2,4,8/0,2,2"

# They run in this order, in an empty home. GAME stands for a replay's path.
COMMAND_LINES = (
    "build-db --board 3x2 --dry-run --json",
    f"eval {POSITION} --exact --dry-run --json",
    f"eval {POSITION} --exact --json",
    "build-db --board 3x2 --threads 1 --json",
    "build-db --board 3x2 --goal 32 --budget 20KB --exact --threads 1 --json",
    "build-db --from 16,8/4,2 --max-age 40 --threads 1 --json",
    f"eval {POSITION} --json",
    f"eval {POSITION} --why --next-tile --json",
    "eval 2,4,8,16/0,2,2,64/0,0,128,256 --json",
    "simulate --board 3x2 --games 3 --seed 1 --threads 1 --json",
    "analyze GAME --json",
    "analyze GAME GAME --json",
    "analyze GAME --verdict --json",
    "analyze GAME --csv",
    "analyze GAME GAME --csv",
    "analyze GAME --verdict --csv",
    "db list --json",
    "db verify --json",
    "db stats 3x2 --json",
    "db stats 3x2 --csv",
    "db count --board 2x2 --threads 1 --json",
    "db remove 3x2 --json",
)
CONSTRUCTED_BY_USERS = ("Board", "Game", "Position")


def flag_facts(parser=None):
    """Every command, with each of its flags and arguments: how many values, which, the default."""
    parser = parser or build_parser()
    required = [action for action in parser._actions if action.required]
    yield f"{parser.prog} requires {len(required)} arguments"
    places = iter(range(len(parser._actions)))
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from flag_facts(command)
            continue
        for name in action.option_strings or [f"argument {next(places)}"]:
            subject = f"{parser.prog} {name}"
            yield f"{subject} takes {1 if action.nargs is None else action.nargs}"
            yield from (f"{subject} may be {choice}" for choice in action.choices or ())
            if action.nargs != 0 and action.default:
                yield f"{subject} defaults to {action.default}"


def output_facts():
    """The type of every JSON field and the name of every CSV column. It needs an empty home."""
    for line in COMMAND_LINES:
        out, _ = _run(line)
        if "--csv" in line:
            columns = out.splitlines()[0].split(",")
            yield from (f"{line}: column {name}" for name in columns)
        else:
            yield from _field_facts(f"{line}: ", json.loads(out))
    _, progress = _run("build-db --board 2x2 --threads 1 --progress json")
    for report in progress.splitlines():
        yield from (f"--progress json: .{name}" for name in json.loads(report))


def _run(line):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([GAME if word == "GAME" else word for word in line.split()])
    assert status == 0, f"{line}: {err.getvalue()}"
    return out.getvalue(), err.getvalue()


def _field_facts(path, value):
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _field_facts(f"{path}.{'TILE' if name.isdigit() else name}", inner)
    elif isinstance(value, list):
        yield f"{path} is a list"
        for inner in value:
            yield from _field_facts(f"{path}[]", inner)
    elif value is None:
        yield f"{path} is there"
    else:
        yield f"{path} is there"
        yield f"{path} is {({bool: 'a boolean', str: 'text'}).get(type(value), 'a number')}"


def python_facts(is_promised=lambda _member: True):
    """Every public name, the members of its instances, and the parameters of whatever is called."""
    for name in tui2048.__all__:
        public = getattr(tui2048, name)
        yield f"{name} is public"
        if inspect.isfunction(public) or name in CONSTRUCTED_BY_USERS:
            yield from _parameter_facts(name, public)
        elif issubclass(public, enum.Enum):
            yield from (f"{name}.{item.name} is {item.value!r}" for item in public)
        elif issubclass(public, Exception):
            yield from (f"{name} is a {base.__name__}" for base in public.__mro__[1:-2])
        elif issubclass(public, tuple):
            yield f"{name} unpacks as {', '.join(public._fields)}"
    for name, instance in _instances().items():
        yield f"{name} is returned: {isinstance(instance, getattr(tui2048, name))}"
        for member in dir(instance):
            if not member.startswith("_") and is_promised(member):
                yield f"{name} has {member}"
                if inspect.ismethod(found := getattr(instance, member)) or inspect.isfunction(
                    found
                ):
                    yield from _parameter_facts(f"{name}.{member}", found)


def _parameter_facts(name, function):
    parameters = inspect.signature(function).parameters.values()
    required = [each.name for each in parameters if each.default is each.empty]
    yield f"{name}() requires {', '.join(required) or 'nothing'}"
    for place, parameter in enumerate(parameters):
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}() takes {parameter.name}{default}"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name}() takes {parameter.name} in place {place}"


def _instances():
    """One of each public class, got as a user would get it."""
    table, record = tui2048.open_table("3x2"), tui2048.read_game(GAME)
    game, review = tui2048.Game(table.board, seed=1), table.review(record)
    verdict, explanation = tui2048.verdict_of([review] * 5), table.explain(POSITION)["left"]
    return {
        "Advice": table.probe(POSITION),
        "BatchValues": table.probe_many([POSITION]),
        "Board": table.board,
        "Game": game,
        "Level": verdict.level,
        "MoveExplanation": explanation,
        "PolicyGrade": tui2048.grade_policy(lambda at: table.probe(at).best, table, games=2),
        "Position": game.position,
        "Record": record,
        "Review": review,
        "ReviewedMove": review.moves[0],
        "Slides": tui2048.slide_many([[[1, 1, 2], [0, 0, 0]]]),
        "SpawnValue": explanation.spawns[0],
        "Step": game.play(game.legal_moves[0]),
        "Tablebase": table,
        "Verdict": verdict,
    }
