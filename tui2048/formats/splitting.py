"""Cuts a text that holds several replays into one text for each."""

import itertools
import re

from tui2048.formats.decoding import with_plain_newlines
from tui2048.formats.saved_game import is_saved_game
from tui2048.formats.verse import OLD_HEADER

# No replay has one of these inside it. So one may start in mid-line, as it does when files that
# lack a last line break are joined.
_HEADER = re.compile(
    r"REPLAY_v[0-9]"
    r"|(?:(?<!\S)[0-9]{1,2})?[0-9]x[0-9]{1,3}-\s?[^\s_]{0,20}_"
    r"|replay[_:]?[2-4]x[2-4]|^replay_"
    r"|tui2048 game [0-9]",
    re.MULTILINE,
)
_QUOTES = "`\"'"
_LABEL = re.compile(rf"(?:.{{0,80}}[-.:)>*•])?[\s{_QUOTES}]*")
"""It ends in punctuation, unlike the last line of a wrapped replay."""
_FENCE = re.compile(r"(?:```[a-z]*)?")
_NOTE = re.compile(rf"{_FENCE.pattern}|#.*|.*:|[-=*_]{{3,}}|[A-Za-z]{{2,}} [ -~]*")
"""A blank line, a code fence, a comment, a heading or a rule."""


def has_replay(text: str) -> bool:
    return _HEADER.search(text) is not None


def split_replays(text: str) -> list[str]:
    """Each replay without the labels and quotes around it. A text with none comes back whole.

    Other text stays, as a piece or in one, so that a damaged replay is never passed over unsaid.
    """
    text = with_plain_newlines(text).replace("\ufeff", "")
    headers = [header.start() for header in _HEADER.finditer(text)]
    if not headers:
        return [text]
    labels = [_label_start(text, *pair) for pair in itertools.pairwise([-1, *headers])]
    before = _without_last(_NOTE, text[: labels[0]])
    pieces = [before] if before else []
    fence = "```" if "```" in text[: headers[0]] else ""
    for label, start, end in zip(labels, headers, [*labels[1:], len(text)], strict=True):
        quote = text[label + len(text[label:start].rstrip(_QUOTES)) : start]
        pieces.append(_trimmed(text[start:end], quote or (fence if end == len(text) else "")))
    return pieces


def _label_start(text: str, last_header: int, header: int) -> int:
    """Where a label such as "2. " starts on a header's line, or else the header itself."""
    line = text.rfind("\n", max(last_header, 0), header) + 1
    is_first_on_line = line > last_header
    return line if is_first_on_line and _LABEL.fullmatch(text, line, header) else header


def _trimmed(replay: str, quote: str) -> str:
    if not (OLD_HEADER.match(replay) or is_saved_game(replay)):
        return _without_last(_NOTE, replay).rstrip(f" \t\r\n,;{_QUOTES}")
    # These two are written with spaces and punctuation, so a note cannot be told from their moves.
    if quote and replay.rstrip().endswith(quote):
        replay = replay.rstrip().removesuffix(quote)
    return _without_last(_FENCE, replay)


def _without_last(unwanted: re.Pattern[str], text: str) -> str:
    """The text without the lines at its end that match, unless they hold a header."""
    end = len(text)
    while end:
        start = text.rfind("\n", 0, end - 1) + 1
        line = text[start:end].strip()
        if not unwanted.fullmatch(line) or _HEADER.match(line):
            break
        end = start
    return text[:end]
