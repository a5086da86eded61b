"""Runs this checkout on Windows's Python, under Wine, and on 64-bit ARM, under qemu.

    python -m scripts.other_systems FOLDER set-up windows|arm
    python -m scripts.other_systems FOLDER compare windows|arm
    python -m scripts.other_systems FOLDER run windows|arm -m pytest -m "not slow"

It needs Linux on x86-64, Python 3.11, micromamba, and these Debian packages: wine and wine64;
qemu-user, libc6-arm64-cross and libstdc++6-arm64-cross. What it installs and compiles stays in
FOLDER.
"""

import argparse
import hashlib
import json
import os
import shlex
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from tui2048.db.tables.layout import KEYS, MOVES, VALUES

ROOT = Path(__file__).resolve().parent.parent
PYTHON = "3.11"  # The only one that has worked under Wine 8.
POSITIONS = (
    "2,0,0,0/0,0,0,0/0,0,2,0",
    "4,8,2,0/16,2,0,0/32,4,0,2",
    "2,4,16,64/0,8,32,128/0,2,4,256",
    "512,256,64,8/4,16,32,2/0,2,0,4",
    "4,8,64,128/2,16,256,512/0,32,1024,2048",
    "4096,1024,128,4/2,64,16,8/0,4,2,0",
)


class System:
    """This machine, which needs no setting up."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.prefix = folder / "python"

    def python(self) -> list[str]:
        return [sys.executable]

    def environment(self) -> dict[str, str]:
        return {"NUMBA_CACHE_DIR": str(self.folder / "kernels")}

    def run(self, *arguments: str, text: str = "", **variables: str) -> str:
        """Python's output, given its arguments and its input."""
        process = subprocess.run(
            [*self.python(), *arguments],
            input=text,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            cwd=ROOT,
            env=os.environ | self.environment() | variables,
        )
        if process.returncode:
            sys.exit(f"{shlex.join(process.args)} failed:\n{process.stdout}{process.stderr}")
        return process.stdout

    def install(self, platform: str, wheels: list[str], packages: Path, *more: str) -> None:
        """Python for conda's `platform`, and in `packages` all that the tests need."""
        create = ["micromamba", "create", "--yes", "--quiet", "--prefix", str(self.prefix)]
        wanted = ["--platform", platform, "--channel", "conda-forge", f"python={PYTHON}"]
        subprocess.run([*create, *wanted], check=True)
        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
        needed = [*project["dependencies"], *project["optional-dependencies"]["test"], *more]
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--upgrade"]
        install += ["--only-binary=:all:", f"--python-version={PYTHON}", f"--target={packages}"]
        subprocess.run([*install, *(f"--platform={tag}" for tag in wheels), *needed], check=True)


class Windows(System):
    def set_up(self) -> None:
        # pip reads markers as on this machine, so it misses what pytest needs only on Windows.
        self.install("win-64", ["win_amd64"], self.prefix / "Lib" / "site-packages", "colorama")
        environment = os.environ | self.environment()
        subprocess.run(["wine", "winecfg", "-v", "win10"], env=environment, check=True)

    def python(self) -> list[str]:
        return ["wine", str(self.prefix / "python.exe")]

    def environment(self) -> dict[str, str]:
        return super().environment() | {
            "WINEPREFIX": str(self.folder / "wine"),
            "WINEDEBUG": "-all",
            # Microsoft's own C library, and no offer to download .NET or a browser.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",
            "WINEPATH": f"Z:{self.prefix / 'Library' / 'bin'}".replace("/", "\\"),
        }


class Arm(System):
    def set_up(self) -> None:
        wheels = [f"manylinux{version}_aarch64" for version in ("2014", "_2_27", "_2_28")]
        library = self.prefix / "lib" / f"python{PYTHON}"
        self.install("linux-aarch64", wheels, library / "site-packages")
        # Python takes this script for itself, so that its child processes are emulated too.
        # qemu's default processor signs pointers, which is slow to emulate.
        launcher = Path(*self.python())
        emulator = 'qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu -0 "$0"'
        real = shlex.quote(str(launcher.with_name(f"python{PYTHON}")))
        launcher.write_text(f'#!/bin/sh\nexec {emulator} {real} "$@"\n', encoding="utf-8")
        launcher.chmod(0o755)

    def python(self) -> list[str]:
        return [str(self.prefix / "bin" / "emulated-python")]


OTHERS = {"windows": Windows, "arm": Arm}


def results(system: System) -> dict[str, object]:
    """The digest of a new 4x2 table, and the answers about some 4x3 positions."""
    with tempfile.TemporaryDirectory() as home:
        system.run("-m", "tui2048", "build-db", "--board", "4x2", TUI2048_HOME=home)
        files = [Path(home, "tables", "4x2", name).read_bytes() for name in (KEYS, VALUES, MOVES)]
        asked = "".join(f"{position}\n" for position in POSITIONS)
        lines = system.run("-m", "tui2048", "eval", "-", text=asked, TUI2048_HOME=home)
    answers = dict(zip(POSITIONS, map(json.loads, lines.splitlines()), strict=True))
    return {"the 4x2 table": hashlib.sha256(b"".join(files)).hexdigest()[:16], **answers}


def compare(native: System, other: System) -> int:
    expected, found = results(native), results(other)
    for key in expected:
        if found[key] == expected[key]:
            print(f"same       {key}")
        else:
            print(f"DIFFERENT  {key}: {found[key]}\n    natively: {expected[key]}")
    return int(found != expected)


def run_python(system: System, arguments: list[str]) -> int:
    # Under Wine, Python does not start if one of its streams is a file.
    with subprocess.Popen(
        [*system.python(), *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        bufsize=0,
        cwd=ROOT,
        env=os.environ | system.environment(),
    ) as process:
        try:
            while output := process.stdout.read(4096):
                sys.stdout.buffer.write(output)
                sys.stdout.flush()
        except BaseException:
            process.kill()  # Emulated, it may be slow to heed Ctrl-C.
            raise
    return process.returncode


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=lambda name: Path(name).resolve())
    parser.add_argument("job", choices=["set-up", "compare", "run"])
    parser.add_argument("system", choices=OTHERS)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="Python's, for `run`")
    options = parser.parse_args()
    system = OTHERS[options.system](options.folder / options.system)
    if options.job == "set-up":
        system.set_up()
        return 0
    if not system.prefix.is_dir():
        parser.error(f"{system.prefix} is missing: run `set-up {options.system}` first")
    if options.job == "compare":
        return compare(System(options.folder / "native"), system)
    return run_python(system, options.arguments)


if __name__ == "__main__":
    sys.exit(main())
