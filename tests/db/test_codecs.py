import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tui2048.db.codecs.elias_fano import decode_keys, encode_keys, find_key
from tui2048.db.codecs.gaps import decode_gaps, encode_gaps, find_in_gaps
from tui2048.db.codecs.packed import pack_numbers, packed_number
from tui2048.db.codecs.ribbon import build_ribbon, ribbon_bit, workspace_size
from tui2048.db.support.jit import kernel
from tui2048.db.tables.sections import checksum

START = 3
NOISE = -0x1234_5678_9ABC_DEF1


@kernel
def run_keys(keys, words, decoded, questions, places):
    end = encode_keys(keys, words, START)
    count = decode_keys(words, START, decoded)
    for index in range(len(questions)):
        places[index] = find_key(words, START, questions[index])
    return end, count


@kernel
def run_numbers(numbers, words, unpacked):
    end = pack_numbers(numbers, words, START)
    for index in range(len(numbers)):
        unpacked[index] = packed_number(words, START, index)
    return end


@kernel
def run_ribbon(entries, workspace, words, bits):
    end = build_ribbon(entries, workspace, words, START)
    for index in range(len(entries)):
        bits[index] = ribbon_bit(words, START, entries[index] >> 1)
    return end


def dirty_words(items):
    return np.full(items + 100, NOISE)


def assert_wrote_only_its_own(words, end):
    assert (words[:START] == NOISE).all()
    assert (words[end:] == NOISE).all()


@st.composite
def key_sets(draw):
    """Clusters of any density, anywhere among the 32-bit keys."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    clusters = draw(st.lists(st.tuples(st.integers(0, 32), st.integers(1, 700)), max_size=4))
    keys = set()
    for span_bits, count in clusters:
        first = rng.integers(0, 2**32 - 2**span_bits + 1)
        keys.update((first + rng.integers(0, 2**span_bits, count)).tolist())
    return sorted(keys)


@given(key_sets())
@example([])
@example([0])
@example([2**32 - 1])
@example([0, 2**32 - 1])
@example(list(range(128)))
@example(list(range(5, 8196)))
def test_elias_fano_holds_exactly_its_keys(members):
    keys = np.array(members, np.int64)
    questions = np.concatenate([keys, keys + 1, keys - 1, [0, 2**31, 2**32 - 1]]).clip(0, 2**32 - 1)
    words, decoded, places = dirty_words(len(keys)), np.empty_like(keys), np.empty_like(questions)
    end, count = run_keys(keys, words, decoded, questions, places)
    place_of = {key: place for place, key in enumerate(members)}
    assert (count, decoded.tolist()) == (len(members), members)
    assert places.tolist() == [place_of.get(key, -1) for key in questions.tolist()]
    assert_wrote_only_its_own(words, end)


@pytest.mark.parametrize(("one_in", "bits"), [(1, 2.6), (8, 5.7), (1024, 12.7)])
def test_elias_fano_is_near_two_bits_more_than_the_gaps(one_in, bits):
    keys = np.sort(np.random.default_rng(1).choice(4096 * one_in, 4096, replace=False))
    end, _ = run_keys(keys, dirty_words(4096), np.empty_like(keys), keys[:0], keys[:0])
    assert 64 * (end - START) / 4096 < bits


@given(st.integers(0, 55).flatmap(lambda bits: st.lists(st.integers(0, 2**bits - 1), max_size=200)))
@example([])
@example([7] * 70)
@example([0, 2**55 - 1])
def test_packed_numbers_come_back(members):
    numbers = np.array(members, np.int64)
    words, unpacked = dirty_words(len(numbers)), np.empty_like(numbers)
    end = run_numbers(numbers, words, unpacked)
    width = (max(members) - min(members)).bit_length() if members else 0
    assert unpacked.tolist() == members
    assert end - START == 2 + len(members) * width // 64
    assert_wrote_only_its_own(words, end)


@given(key_sets(), st.integers(0, 2**32))
@example([], 0)
@example([5], 0)
@example(list(range(16_000)), 1)
def test_ribbon_returns_each_keys_bit(members, seed):
    expected = np.random.default_rng(seed).integers(0, 2, len(members))
    entries = np.array(members, np.int64) << 1 | expected
    workspace = np.full(workspace_size(len(entries)), NOISE)
    words, bits = dirty_words(len(entries)), np.empty_like(entries)
    end = run_ribbon(entries, workspace, words, bits)
    assert bits.tolist() == expected.tolist()
    assert 64 * (end - START) <= 1.2 * len(members) + 256
    assert_wrote_only_its_own(words, end)


@given(st.lists(st.integers(-(2**63), 2**63 - 1), min_size=1, max_size=30), st.data())
def test_the_checksum_catches_any_flipped_bit(members, data):
    words = np.array(members, np.int64)
    before = checksum(words, 0, len(words))
    bit = data.draw(st.integers(0, 64 * len(words) - 1))
    words.view(np.uint8)[bit // 8] ^= 1 << bit % 8
    assert checksum(words, 0, len(words)) != before


@kernel
def _through_gaps(keys, words, decoded, asked, places):
    end = encode_gaps(keys, words, 1)
    for index, key in enumerate(asked):
        places[index] = find_in_gaps(words, 1, key)
    return end, decode_gaps(words, 1, decoded)


@pytest.mark.parametrize(
    ("count", "span"), [(1, 5), (2, 2**32), (256, 256), (257, 10**4), (3000, 2**32)]
)
def test_keys_come_back_from_their_gaps(count, span):
    rng = np.random.default_rng(count)
    keys = np.unique([0, span - 1, *rng.integers(span, size=4 * count)])
    keys = np.sort(rng.permutation(keys)[:count]) if count != 2 else keys[[0, -1]]
    asked = np.concatenate([keys, keys - 1, keys + 1]).clip(0)
    words, decoded, places = np.full(2 * count + 6, -1), np.empty_like(keys), np.empty_like(asked)
    assert _through_gaps(keys, words, decoded, asked, places)[1] == len(keys)
    assert decoded.tolist() == keys.tolist()
    wanted = {key: place for place, key in enumerate(keys.tolist())}
    assert places.tolist() == [wanted.get(key, -1) for key in asked.tolist()]
