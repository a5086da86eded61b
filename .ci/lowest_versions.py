"""Prints what pyproject.toml needs to build and run, with each lower bound made an exact pin."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))
to_run = project["project"]["dependencies"] + project["project"]["optional-dependencies"]["gym"]
for requirement in project["build-system"]["requires"] + to_run:
    versions, semicolon, marker = requirement.partition(";")
    if ">=" not in versions and not marker:
        raise SystemExit(f"{requirement} has no lower bound")
    print(versions.replace(">=", "==") + semicolon + marker)
