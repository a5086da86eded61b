"""Writers of the formats that the product only reads, from docs/replay-formats.md."""

import base64
import json
import random
import struct
import zlib

from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn, legal_moves, place, slide
from tui2048.solver.rules.board import Position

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


def xoshiro128(words):
    def rotated(word, places):
        return (word << places & 0xFFFFFFFF) | word >> 32 - places

    state = list(words)
    while True:
        yield rotated(state[1] * 5 & 0xFFFFFFFF, 7) * 9 & 0xFFFFFFFF
        shifted = state[1] << 9 & 0xFFFFFFFF
        for target, source in [(2, 0), (3, 1), (1, 2), (0, 3)]:
            state[target] ^= state[source]
        state[2] ^= shifted
        state[3] = rotated(state[3], 11)


def dealt_game(board, seed, most_moves=10_000):
    """A game of random moves and times, with the tiles that an .hpr file's seed deals."""
    draws, generator = xoshiro128(struct.unpack(">4I", bytes.fromhex(seed))), random.Random(seed)

    def deal(position):
        empty = [cell for cell, tile in enumerate(position.tiles) if not tile]
        return Spawn(empty[next(draws) % len(empty)], 4 if next(draws) < 0.1 * 2**32 else 2)

    start = Position.empty(board)
    for _ in range(2):
        start = place(start, deal(start))
    position, turns = start, []
    while len(turns) < most_moves and (moves := legal_moves(position)):
        move = moves[int(generator.random() * len(moves))]
        after = slide(position, move).afterstate
        turns.append(Turn(move, deal(after)))
        position = place(after, turns[-1].spawn)
    times_ms = tuple(int(2 ** (30 * generator.random())) for _ in turns)
    return Record(start, tuple(turns), times_ms=times_ms)


def hpr(record, seed, version, /, **fields):
    start = record.start
    header = {"version": version, "rules_version": 1, "variant": f"{start.height}x{start.width}"}
    header = json.dumps(header | {"seed": seed} | fields).encode()
    moves = [
        rpl1_move(turn)[:1] + struct.pack("<I", 0xFFFFFFFF if time_ms is None else time_ms)
        for turn, time_ms in zip(record.turns, record.times_ms, strict=True)
    ]
    rows = moves if version == 1 else map(bytes, zip(*moves, strict=True))
    return b"HPR%d" % version + struct.pack("<I", len(header)) + header + b"".join(rows)


def state_log(*records, of_afterstates=False, drops_last_line=False):
    lines = []
    for number, record in enumerate(records, 1):
        steps = list(record.steps())
        for step in steps[:-1] if drops_last_line else steps:
            shown = slide(step.before, step.turn.move).afterstate if of_afterstates else step.before
            lines.append("".join(f"{max(tile.bit_length() - 1, 0)} " for tile in shown.tiles))
        lines.append(
            f"gameover_turn: {len(steps)}; game: {number}; "
            f"progress: {steps[-1].after.age // 2}; score: {sum(step.points for step in steps)}"
        )
    return "".join(f"{line}\n" for line in lines)
