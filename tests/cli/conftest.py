import json
from typing import NamedTuple

import pytest

from tui2048.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    """Run a command in this process."""

    def command(line, *more):
        try:
            status = main([*line.split(), *more])
        except SystemExit as ending:
            status = ending.code
        return Outcome(status, *capsys.readouterr())

    return command
