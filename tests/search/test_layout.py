"""The helpers for bitsets and rows, on both sides of the sizes at which they change method."""

import numpy as np
import pytest

from ooa_symbolic.search.layout import add_members, in_lexicographic_order, unpacked, word_count


@pytest.mark.parametrize("count", [1, 70, 1500])
@pytest.mark.parametrize("added", [0, 5, 20_000])
def test_members_are_added_to_those_that_are_there(count, added):
    rng = np.random.default_rng(count + added)
    bitsets = np.zeros((count, word_count(count)), np.int64)
    expected = np.zeros((count, count), np.bool_)
    for _ in range(2):
        rows = rng.integers(count, size=(added, 2))
        members = rng.integers(count, size=(added, 1))
        add_members(bitsets, rows, members)
        expected[rows, members] = True
    assert np.array_equal(unpacked(bitsets, count), expected)


@pytest.mark.parametrize("width", [1, 2, 5])
@pytest.mark.parametrize("largest", [3, 254, 255, 65_534, 65_535, 1 << 40])
def test_rows_are_sorted_as_lists_are(width, largest):
    rng = np.random.default_rng(width)
    rows = rng.choice([-1, 0, 1, largest - 1, largest], size=(200, width))
    assert in_lexicographic_order(rows).tolist() == sorted(rows.tolist())
