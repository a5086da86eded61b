"""Uses the installed wheel as a user would, from a folder whose own modules clash with ours."""

import json
import subprocess
import sys
from pathlib import Path

import tui2048

CHECKOUT = Path(__file__).parent.parent
sys.path.append(str(CHECKOUT / "harness"))


def run(*arguments: str) -> str:
    command = [str(Path(sys.executable).with_name("tui2048")), *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    from terminal import Terminal

    assert "site-packages" in tui2048.__file__, tui2048.__file__
    for name in ("db", "solver", "assets"):
        Path(f"{name}.py").write_text("raise SystemExit('the wrong module was imported')\n")

    with Terminal(["play", "--board", "3x2", "--hint"]) as terminal:
        assert terminal.find(r"3x2 +exact.*\d\.\d +best", 300), "the first run showed no hint"
    assert json.loads(run("build-db", "--board", "3x2", "--json"))["states"] == 21_752

    game = CHECKOUT / "tests" / "fixtures" / "replays" / "3x2.txt"
    assert json.loads(run("analyze", str(game), "--json"))["source"] == "exact"
    run("analyze", str(game), "--html", "report.html")
    assert "<script" in Path("report.html").read_text(encoding="utf-8")

    assert json.loads(run("eval", "2,2,0,0/0,0,0,0/0,0,0,0", "--json"))["source"] == "estimate"
    corridor = json.loads(run("build-db", "--board", "4x3", "--budget", "1MB", "--json"))
    assert corridor["source"] == "bound"
    ways = [["build-db", "--board", "4x3", "--exact", *more] for more in ([], ["--from-last-age"])]
    seconds = [json.loads(run(*way, "--dry-run", "--json"))["expected_seconds"] for way in ways]
    assert seconds[0] < seconds[1], "the wheel lacks the restart point"
    print("the installed wheel plays, builds and analyses")


if __name__ == "__main__":
    main()
