"""Decodes users' files, whatever their encoding."""

import codecs
import re
import zlib

from tui2048.db.support.errors import InputError

# UTF-32's little-endian byte-order mark starts with UTF-16's, so it is tried first.
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_GZIP = b"\x1f\x8b"
_BINARY_KINDS = {
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF8": "a GIF image",
    b"%PDF-": "a PDF document",
    b"PK\x03\x04": "a zip archive or an office document",
    _GZIP: "a gzip archive",
    b"\x93NUMPY": "a NumPy file",
}
_CONTROL_BYTE = re.compile(r"[\x00-\x08\x0e-\x1a]")
_FENCE = re.compile(r"\s*(`{1,3})(?:[a-z]*\r?\n)?")


def without_gzip(data: bytes, most_bytes: int) -> bytes:
    """What a gzip archive holds, of which no more than so much is unpacked; or else the data."""
    if not data.startswith(_GZIP):
        return data
    unpacker = zlib.decompressobj(16 + zlib.MAX_WBITS)
    try:
        content = unpacker.decompress(data, most_bytes + 1)
    except zlib.error as error:
        cause = str(error).rpartition(": ")[2]
        raise InputError(f"the gzip archive is damaged: {cause}") from None
    if len(content) > most_bytes:
        raise InputError(
            f"the gzip archive unpacks to over {most_bytes // 1_000_000} MB, "
            "far larger than any game; if it holds many games, split it"
        )
    if not unpacker.eof:
        raise InputError("the gzip archive is cut off or damaged")
    # An editor may have added a line break, or a transfer padding.
    if unpacker.unused_data.strip(b"\0\r\n"):
        raise InputError("more follows the end of the gzip archive; unpack it first")
    return content


def decode_text(data: bytes) -> str:
    """Decode Unicode, or else Latin-1, and make every line end with a plain newline.

    Never fails: what is damaged becomes U+FFFD, which each reader reports in its own terms.
    """
    return with_plain_newlines(data.decode(_encoding(data), errors="replace"))


def with_plain_newlines(text: str) -> str:
    """A terminal ends each pasted line with a carriage return alone."""
    return text.replace("\r\n", "\n").replace("\r", "\n")


def without_code_fence(text: str) -> str:
    """Strip the backticks that chats and forums put around code."""
    fence = _FENCE.match(text)
    return text[fence.end() :].rstrip().removesuffix(fence[1]) if fence else text


def has_control_bytes(text: str) -> bool:
    return _CONTROL_BYTE.search(text) is not None


def known_binary_kind(data: bytes) -> str | None:
    """What a file that is often given by mistake is, such as "a PNG image"."""
    return next((kind for magic, kind in _BINARY_KINDS.items() if data.startswith(magic)), None)


def is_binary(data: bytes) -> bool:
    start = decode_text(data[:1000])
    # Any bytes decode as UTF-16, mostly to Chinese.
    is_false_utf16 = 0 in data[:2] and not start[:4].lstrip("\ufeff").isascii()
    return is_false_utf16 or has_control_bytes(start)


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
