"""Sizes in bytes, as people read and write them."""

import re
from decimal import Decimal

from tui2048.db.support.errors import InputError


def format_size(size: float) -> str:
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if size >= scale:
            return f"{size / scale:.1f} {unit}"
    return f"{size:.0f} B"


def parse_size(text: str) -> int:
    size = re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]+)?) *(?:([kmgt])(i?))?b?", text.strip().lower())
    if not size:
        raise InputError(f"{text!r} is not a size; write it like 500MB, 5GB or 2GiB")
    power = " kmgt".index(size[2] or " ")
    return int(Decimal(size[1]) * (1024 if size[3] else 1000) ** power)
