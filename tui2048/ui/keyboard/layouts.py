"""Where the letters are on other keyboards."""

from collections.abc import Iterable

# Every string lists the same physical keys, row by row.
_QWERTY = "qwertyuiop" "asdfghjkl;" "zxcvbnm,./"  # fmt: skip

_LATIN = {
    "qwerty": _QWERTY,
    # Only the letters around WASD trade places: the others are where their labels say.
    "azerty": "azertyuiop" "qsdfghjkl;" "wxcvbnm,./",
    "dvorak": "',.pyfgcrl" "aoeuidhtns" ";qjkxbmwvz",
    "colemak": "qwfpgjluy;" "arstdhneio" "zxcvbkm,./",
}  # fmt: skip

# The other alphabets also use the digits' row, and the keys to the right of the letters.
_ROWS = ("`1234567890-=", "qwertyuiop[]", "asdfghjkl;'", "zxcvbnm,./")

# A space is a key that needs no translation.
_ALPHABETS = {
    "Russian": ("ё", "йцукенгшщзхъ", "фывапролджэ", "ячсмитьбю"),
    "Ukrainian": ("'", "йцукенгшщзхї", "фівапролджє", "ячсмитьбю"),
    "Belarusian": ("ё", "йцукенгшўзх'", "фывапролджэ", "ячсмітьбю"),
    "Greek": ("", ";ςερτυθιοπ", "ασδφγηξκλ", "ζχψωβνμ"),
    "Hebrew": ("", "/'קראטוןםפ][", "שדגכעיחלךף", "זסבהנמצתץ"),
    "Arabic": ("ذ١٢٣٤٥٦٧٨٩٠", "ضصثقفغعهخحجد", "شسيبلاتنمكط", "ئءؤرﻻىةوزظ"),
    "Persian": (" ۱۲۳۴۵۶۷۸۹۰", "ضصثقفغعهخحجچ", "شسیبلاتنمکگ", "ظطزرذدپو"),
    "Thai": (" ๅ/-ภถุึคตจขช", "ๆไำพะัีรนยบล", "ฟหกดเ้่าสวง", "ผปแอิืทมใฝ"),
}

# What alphabets without capitals type with Shift: on the keys that screens bind, and wherever
# another keyboard has the same character. Arabic's U differs between Linux and Windows.
_SHIFTED = {
    "Hebrew": ("BKNU", "BKNU"),
    "Arabic": ("ﻵ،آ`‘؟\u064e", "BKNUU?Q"),
    "Persian": ("\u200c»\u0654\u064e؟ؤئيآةكء", "BKNU?ASDHJZM"),
    "Thai": ("\u0e3aษ\u0e4c\u0e4aฦ๙", "BKNU?+"),
}

TELLTALES = {"Ukrainian": "є", "Belarusian": "э", "Arabic": "ك", "Persian": "گ"}
"""A letter that no screen binds, and that tells a keyboard from the one that it resembles."""


def _places(name: str) -> dict[str, str]:
    places = {
        character: key
        for row, keys in zip(_ALPHABETS[name], _ROWS, strict=True)
        for character, key in zip(row, keys, strict=False)
        if character != " "
    }
    # Of ς and σ, the later one gets the capital, as it does with Caps Lock.
    capitals = {small.upper(): key.upper() for small, key in places.items() if small.islower()}
    return places | capitals | dict(zip(*_SHIFTED.get(name, ("", "")), strict=True))


KEYBOARDS = {name: _places(name) for name in _ALPHABETS}
"""For each character of a keyboard, what its key types on QWERTY."""


def keyboards_with(character: str, names: Iterable[str]) -> list[str]:
    """Those of the keyboards that type a character, and without Shift if any does."""
    found = [name for name in names if character in KEYBOARDS[name]]
    return [name for name in found if character in "".join(_ALPHABETS[name])] or found


def on_layout(character: str, layout: str) -> str:
    """What `layout` types with the key that types `character` on QWERTY."""
    place = _QWERTY.find(character.lower())
    if place < 0:
        return character
    moved = _LATIN[layout][place]
    if not character.isupper():
        return moved
    return moved.upper() if moved.isalpha() else character
