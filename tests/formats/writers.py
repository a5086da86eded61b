"""Writers of the formats that the product only reads, from docs/replay-formats.md."""

import base64
import struct
import zlib

CLOCKWISE = ["up", "right", "down", "left"]


def starting_tiles(record):
    return [(cell, tile) for cell, tile in enumerate(record.start.tiles) if tile]


def old_verse(record, header="replay_"):
    start = record.start
    letters = []
    for move, (cell, tile) in [*(("up", tile) for tile in starting_tiles(record)), *record.turns]:
        row, column = divmod(cell, start.width)
        event = row + 4 * column + 16 * (tile == 4) + 32 * CLOCKWISE.index(move)
        letters.append(chr(event + 32) if event < 95 else bytes([event + 33]).decode("cp850"))
    return f"{header}{start.height}x{start.width}{''.join(letters)}"


def rpl1_move(turn):
    move, (cell, tile) = turn
    return bytes([CLOCKWISE.index(move) + 4 * cell + 64 * (tile == 4), 0x90, 0x03])


def rpl1_sealed(body):
    return body + zlib.crc32(body).to_bytes(4, "little")


def rpl1_bytes(record, entries=None):
    start, tiles = record.start, starting_tiles(record)
    header = b"RPL1" + bytes([16 * start.height + start.width, 0, len(tiles)])
    header += bytes(cell + 16 * (tile == 4) for cell, tile in tiles)
    if entries is None:
        entries = b"".join(map(rpl1_move, record.turns)) + b"\x84"
    return rpl1_sealed(header + entries)


def rpl1_text(record):
    return "REPLAY_v1RPL_B64_" + base64.b64encode(rpl1_bytes(record)).decode()


def tablebase_rpl(record):
    start = record.start
    top = 1 if start.height == 2 else 0
    cells = [
        4 * (top + row) + column for row in range(start.height) for column in range(start.width)
    ]
    data = b""
    for step in record.steps():
        digits = ["f"] * 16
        for cell, tile in zip(cells, step.before.tiles, strict=True):
            digits[cell] = f"{max(tile.bit_length() - 1, 0):x}"
        move, (cell, tile) = step.turn
        event = 32 * ["left", "right", "up", "down"].index(move) + 2 * cells[cell] + (tile == 4)
        data += struct.pack("<QB4I", int("".join(digits), 16), event, 1, 2, 3, 4)
    return data + struct.pack("<QB4I", 0, 88, 666666666, 233333333, 314159265, 987654321)
