"""Where the letters are on other keyboards."""

# Every string lists the same physical keys, row by row.
_QWERTY = "qwertyuiop" "asdfghjkl;" "zxcvbnm,./"  # fmt: skip

_LATIN = {
    "qwerty": _QWERTY,
    # Only the letters around WASD trade places: the others are where their labels say.
    "azerty": "azertyuiop" "qsdfghjkl;" "wxcvbnm,./",
    "dvorak": "',.pyfgcrl" "aoeuidhtns" ";qjkxbmwvz",
    "colemak": "qwfpgjluy;" "arstdhneio" "zxcvbkm,./",
}  # fmt: skip

# A space is a key that needs no translation. A letter in two alphabets counts for the first.
_ALPHABETS = {
    "Russian": "йцукенгшщз" "фывапролдж" "ячсмитьбю ",
    "Ukrainian": "йцукенгшщз" "фівапролдж" "ячсмитьбю ",
    "Belarusian": "йцукенгшўз" "фывапролдж" "ячсмітьбю ",
    "Greek": ";ςερτυθιοπ" "ασδφγηξκλ " "ζχψωβνμ   ",
    "Hebrew": "/'קראטוןםפ" "שדגכעיחלךף" "זסבהנמצתץ ",
    "Arabic": "ضصثقفغعهخح" "شسيبلاتنمك" "ئءؤرﻻىةوزظ",
    "Persian": "ضصثقفغعهخح" "شسیبلاتنمک" "ظطزرذدپو  ",
    "Thai": "ๆไำพะัีรนย" "ฟหกดเ้่าสว" "ผปแอิืทมใฝ",
}  # fmt: skip
_FROM_ALPHABETS = [dict(zip(keys, _QWERTY, strict=True)) for keys in _ALPHABETS.values()]


def on_layout(character: str, layout: str) -> str:
    """What `layout` types with the key that types `character` on QWERTY."""
    place = _QWERTY.find(character.lower())
    if place < 0:
        return character
    moved = _LATIN[layout][place]
    if not character.isupper():
        return moved
    return moved.upper() if moved.isalpha() else character


def alphabet_of(character: str) -> dict[str, str] | None:
    """For a letter of a non-Latin keyboard: what each of that keyboard's keys is on QWERTY."""
    if character.isascii():
        return None
    return next((keys for keys in _FROM_ALPHABETS if character in keys), None)
