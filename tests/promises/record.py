"""Records the promises of the release that is imported: `python -m tests.promises.record`.

It writes into tests/fixtures/release-VERSION, whose `tables` that release must have built. Run it
once for a release, and never to mend a failing test.
"""

import json
import os
import random
import re
import shutil
import tempfile
from pathlib import Path

import tui2048
from tests.promises.answers import answer, new_game_and_contents
from tests.promises.facts import flag_facts, output_facts, python_facts

ROOT = Path(__file__).parents[2]
RELEASE = ROOT / "tests" / "fixtures" / f"release-{tui2048.__version__}"


def documented_words():
    """A member that the manual does not name is internal."""
    pages = [(ROOT / "docs" / page).read_text("utf-8") for page in ("api.md", "agents.md")]
    quoted = re.findall(r"`([^`\n]+)`", "\n".join(pages))
    return set(re.findall(r"\w+", " ".join(quoted))) - {"count", "max_age"}  # Named as arguments.


def answers_along_games(table):
    """In every third position of six games, with enough random moves to leave a corridor."""
    asked = []
    for seed in range(6):
        game, rng = tui2048.Game(table.board, seed=seed), random.Random(seed)
        origin = str(game.position)
        while not game.is_over:
            found = answer(table, game.position, origin)
            if len(game.steps) % 3 == 0:
                asked.append({"position": str(game.position), "origin": origin, "answer": found})
            is_random = not found or rng.random() < 0.1
            game.play(rng.choice(game.legal_moves) if is_random else found["best"])
    return asked


def record_tables(home):
    shutil.copytree(RELEASE / "tables", home / "tables")
    for folder in sorted((RELEASE / "tables").iterdir()):
        with tui2048.open_table(name=folder.name) as table:
            value, contents = new_game_and_contents(table)
            # On 4x3 the estimator has a part in the answers, and a later one may be better.
            asked = answers_along_games(table) if table.board.cells < 12 else []
        lines = [{"value": value, "contents": contents}, *asked]
        write_lines(RELEASE / f"{folder.name}.jsonl", map(json.dumps, lines))


def write_lines(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TUI2048_HOME"] = str(Path(folder, "interface"))
        write_lines(RELEASE / "flags.txt", sorted(set(flag_facts())))
        write_lines(RELEASE / "output.txt", sorted(set(output_facts())))
        python = python_facts(documented_words().__contains__)
        write_lines(RELEASE / "python.txt", sorted(set(python)))
        os.environ["TUI2048_HOME"] = folder
        record_tables(Path(folder))


if __name__ == "__main__":
    main()
