"""Decodes users' files, whatever their encoding."""

import codecs

# UTF-32's little-endian byte-order mark starts with UTF-16's, so it is tried first.
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode_text(data: bytes) -> str:
    """Decode Unicode, or else Latin-1, and make every line end with a plain newline.

    Never fails: what is damaged becomes U+FFFD, which each reader reports in its own terms.
    """
    text = data.decode(_encoding(data), errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for bom, encoding in _BOMS:
        if data.startswith(bom):
            return encoding
    # Every format starts with ASCII, so one zero byte means UTF-16 without a byte-order mark.
    if data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        is_cut_off_utf8 = error.end == len(data) and not data[: error.start].isascii()
        return "utf-8" if is_cut_off_utf8 else "latin-1"
    return "utf-8"
