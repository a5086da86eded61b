"""The first promise: whatever a release offered is still there. Additions pass."""

import pytest

from tests.conftest import ROOT
from tests.promises.facts import flag_facts, output_facts, python_facts


@pytest.mark.parametrize(
    ("file", "facts"),
    [("flags.txt", flag_facts), ("output.txt", output_facts), ("python.txt", python_facts)],
    ids=["flags", "JSON and CSV", "Python"],
)
def test_every_recorded_fact_still_holds(file, facts):
    records = (ROOT / "tests" / "fixtures").glob(f"release-*/{file}")
    promised = {line for path in records for line in path.read_text("utf-8").splitlines()}
    assert promised
    assert sorted(promised - set(facts())) == []
