"""A reader written from docs/table-format.md alone, with none of the project's code."""

import functools
import hashlib
import itertools
import json

WORD = 2**64 - 1


def checksum(words):
    state = len(words) + 1
    for word in words:
        state = (state ^ word) * 0x2545F4914F6CDD1D & WORD
        state ^= state >> 32
    return state


def to_words(data):
    return [int.from_bytes(data[at : at + 8], "little") for at in range(0, len(data), 8)]


def field(words, position, width):
    return sum(word << 64 * at for at, word in enumerate(words)) >> position & (1 << width) - 1


def number(row):
    return sum(max(tile.bit_length() - 1, 0) << 4 * cell for cell, tile in enumerate(row))


class Reader:
    """For positions with two rows."""

    def __init__(self, folder):
        self.folder = folder
        manifest = json.loads((folder / "manifest.json").read_text())
        self.about, self.is_optimal = manifest["about"], manifest["version"] == 2
        self.width = int(self.about["spec"]["board"][0])
        tiles = [0, *(2**exponent for exponent in range(1, 2 * self.width + 2))]
        rows = itertools.product(tiles, repeat=self.width)
        order = sorted(
            rows, key=lambda row: (sum(row), number(row) < number(row[::-1]), number(row))
        )
        self.place = {row: place for place, row in enumerate(order)}
        self.positions = functools.cache(self.positions)

    def positions(self, age):
        return [
            (top, bottom)
            for top in self.place
            if number(top) >= number(top[::-1]) and 2 * sum(top) >= age
            for bottom in self.place
            if sum(top) + sum(bottom) == age
        ]

    def standing(self, rows):
        def reflections(rows):
            return [tuple(row[::x] for row in rows[::y]) for x in (1, -1) for y in (1, -1)]

        if self.width == 2:
            turned = reflections(rows) + reflections(tuple(zip(*rows, strict=True)))
            rows = max(turned, key=lambda rows: number(rows[0]) | number(rows[1]) << 16)
        return max(reflections(rows), key=lambda rows: [(sum(r), -self.place[r]) for r in rows])

    def rank(self, rows):
        age = sum(map(sum, rows))
        return age, self.positions(age).index(self.standing(rows))

    def shards(self, name, age):
        data = (self.folder / name).read_bytes()
        assert data[:16] == b"tui2048\n\1\0\0\0\0\0\0\0"
        row = data[-64 * ((self.about["last_age"] - age) // 2 + 1) :][:64]
        start, directory, count, expected = to_words(row[:32])
        section = data[8 * start : 8 * (directory + 3 * count)]
        assert hashlib.sha256(section).digest() == row[32:]
        words = to_words(section)
        entries = words[directory - start :]
        assert checksum(entries) == expected
        found, begin = [], 0
        for first_key, end, expected in zip(*[iter(entries)] * 3, strict=True):
            assert checksum(words[begin:end]) == expected
            found.append((first_key, words[begin:end]))
            begin = end
        return found

    def value(self, afterstate):
        age, rank = self.rank(afterstate)
        pairs = zip(self.shards("keys.bin", age), self.shards("values.bin", age), strict=True)
        keys, values = [(keys, values) for (first, keys), (_, values) in pairs if first <= rank][-1]
        ranks = decode_gaps(keys) if self.is_optimal else decode_keys(keys)
        index, width = ranks.index(rank), values[0] & 255
        stored = (values[0] >> 8) + field(values[1:], index * width, width)
        tiles = [tile for row in afterstate for tile in row if tile and self.is_optimal]
        tile_score = sum((tile.bit_length() - 2) * tile for tile in tiles)
        return stored / 2 ** self.about["spec"]["precision"] - tile_score

    def choice(self, state, legal):
        age, rank = self.rank(state)
        shard = [words for first, words in self.shards("moves.bin", age) if first <= rank][-1]
        high = ribbon_bit(shard, 2 * rank + 1) if legal > 2 else 0
        return 2 * high + (ribbon_bit(shard, 2 * rank) if legal > 2 * high + 1 else 0)


def decode_keys(words):
    keys = []
    for run in range(-(-words[0] // 128)):
        header, size = words[1 + run], min(128, words[0] - 128 * run)
        first, position, width = header >> 30, header >> 6 & 0xFFFFFF, header & 63
        start, end = position + size * width, words[2 + run] >> 6 & 0xFFFFFF
        ones = [bit for bit in range(end - start) if field(words, start + bit, 1)]
        for index, bit in enumerate(ones):
            keys.append(
                first + ((bit - index) << width | field(words, position + index * width, width))
            )
    return keys


def decode_gaps(words):
    keys = []
    for run in range(-(-words[0] // 256)):
        header = words[1 + run]
        position, order = header >> 6 & 0xFFFFFF, header & 63
        keys.append(header >> 30)
        for _ in range(min(256, words[0] - 256 * run) - 1):
            zeros = next(count for count in itertools.count() if field(words, position + count, 1))
            position, width = position + zeros + 1, zeros + order
            keys.append(keys[-1] + 1 + (1 << width) + field(words, position, width) - (1 << order))
            position += width
    return keys


def ribbon_bit(words, key):
    length, seed = words[0] >> 16, words[0] & 0xFFFF
    mixed = (key + (seed << 40) + 1) * 0x2545F4914F6CDD1D & WORD
    mixed = (mixed ^ mixed >> 32) * 0x5851F42D4C957F2D & WORD
    row = (mixed ^ mixed >> 29) * 0x14057B7EF767814F & WORD | 1
    slot = (mixed >> 32) * (64 * length - 63) >> 32
    return (row & field(words[1:], slot, 64)).bit_count() & 1
