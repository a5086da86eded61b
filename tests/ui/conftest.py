import pytest
import textual.constants


@pytest.fixture(autouse=True)
def full_colour(monkeypatch):
    """The same terminal wherever the tests run."""
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setattr(textual.constants, "COLOR_SYSTEM", "truecolor")
