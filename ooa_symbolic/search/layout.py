"""The arrays through which the kernels of every method see a source and a target.

Vertices are numbered from 0. A set of target vertices is a bitset: a row of 64-bit words, in which
vertex x is bit ``x % 64`` of word ``x // 64``. Several lists are kept end to end in one array
``items``, beside an array ``items_start``: list i is ``items[items_start[i]:items_start[i + 1]]``.
"""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]
Lookup = NDArray[np.int32]

# The kinds of target.
COMPLETE = 0  # The edges are all the sets of one size, as in K(n, t).
LINEAR = 1  # The edges are the independent sets of one size, as in LI and PI.
LISTED = 2  # The edges are listed.

# The rule of a constraint is the size of the target edge that it must map onto, or else DISTINCT,
# which asks only that its images differ.
DISTINCT = 0

# The goals of a tree search.
FIND = 0
COUNT = 1
ENUMERATE = 2

# The reasons for which the kernel of a search returns.
PAUSED = 0  # Its slice of work is used up.
SOLVED = 1  # It has found a map.
EXHAUSTED = 2  # It has been through the whole tree.
AT_CUTOFF = 3  # It has reached a node that is to be searched elsewhere.
WANTS_SYMMETRY = 4  # A node has cost so much that its symmetries are worth finding.

# NumPy sorts 16-bit numbers by radix, in linear time.
_RADIX_SORT_BOUND = 1 << 16
# Larger bitsets are not unpacked to a byte for each bit.
_MOST_WORDS_AS_FLAGS = 1 << 14


class Target(NamedTuple):
    """A target hypergraph. The fields that belong to the other kinds of target are empty."""

    kind: int
    vertex_count: int

    # For a LINEAR target. A vector is the integer that has its coordinates as base-q digits.
    q: int
    dimension: int
    projective: bool
    sums: Lookup  # The sums of groups of digits. It is empty in characteristic 2, which uses XOR.
    multiples: Lookup  # By vertex, the nonzero multiples of its vector, the vector itself first.
    vertex_of: Lookup  # By vector, its vertex.
    support: Integers  # By vertex, a bit for each nonzero coordinate.

    # For a LISTED target. In the first two bitsets, the bits stand for edges.
    through: Integers  # By vertex, the edges that contain it.
    of_size: Integers  # By the size of a source edge, the edges that it can map onto.
    edge_members: Integers  # By edge, its vertices, padded with -1 to the largest size.
    strangers: Integers  # By vertex, its non-neighbours. It is empty if the target is very large.


class Source(NamedTuple):
    """The edges of a source as constraints. For an injective map, the last has every vertex."""

    rule: Integers  # By constraint.
    members_start: Integers
    members: Integers  # By constraint, its vertices.
    incident_start: Integers
    incident: Integers  # By vertex, the constraints on it, smallest first.
    larger_start: Integers  # By vertex, where in ``incident`` those of over two vertices begin.
    neighbours_start: Integers
    neighbours: NDArray[np.uint32]  # By vertex, the other vertex of each constraint on a pair.
    pair_rule: int  # The rule of the constraints on pairs.


def record(*names: str) -> Any:
    """Return a record of named integers, all 0, that a kernel can change in place."""
    return np.zeros(1, _record_type(names))[0]


@functools.cache
def _record_type(names: tuple[str, ...]) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in names], align=True)


def starts(lengths: Integers) -> Integers:
    """Return where lists of these lengths begin when laid end to end, and where the last ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    offsets[1:] = lengths
    return offsets.cumsum()


def word_count(bits: int) -> int:
    """Return how many words hold this many bits."""
    return (bits + 63) // 64


def packed(flags: Booleans) -> Integers:
    """Return rows of booleans as bitsets."""
    bits = flags.shape[-1]
    octets = np.zeros((*flags.shape[:-1], 8 * word_count(bits)), np.uint8)
    octets[..., : (bits + 7) // 8] = np.packbits(flags, axis=-1, bitorder="little")
    return octets.view("<i8").astype(np.int64, copy=False)


def unpacked(words: Integers, bits: int) -> Booleans:
    """Return bitsets as rows of this many booleans."""
    octets = words.astype("<i8", copy=False).view(np.uint8)
    return np.unpackbits(octets, axis=-1, count=bits, bitorder="little").view(np.bool_)


def set_sizes(words: Integers) -> Integers:
    """Return how many members each bitset has."""
    sizes: Integers = np.bitwise_count(words.view(np.uint64)).sum(axis=-1, dtype=np.int64)
    return sizes


def add_members(bitsets: Integers, rows: Integers, members: Integers) -> None:
    """Add each of ``members`` to the bitset that the same entry of ``rows`` names."""
    additions = max(rows.size, members.size)
    if bitsets.size <= min(2 * additions, _MOST_WORDS_AS_FLAGS):
        # Where many words gain a member, it is several times quicker to set flags and pack them.
        width = 64 * bitsets.shape[1]
        flags = np.zeros((len(bitsets), width), np.bool_)
        flags.ravel()[rows * width + members] = True
        bitsets |= packed(flags)
    else:
        np.bitwise_or.at(bitsets, (rows, members >> 6), np.int64(1) << (members & 63))


def in_lexicographic_order(rows: Integers) -> Integers:
    """Return the rows sorted, by their first entries before their later ones."""
    base = int(rows.max(initial=0)) + 2
    if base ** rows.shape[1] >= 1 << 62:
        return rows[np.lexsort(rows.T[::-1])]
    # Sorting one number for each row is much quicker. The entries are at least -1.
    numbers = (rows + 1) @ base ** np.arange(rows.shape[1])[::-1]
    bound = base ** rows.shape[1]
    order = grouping_order(numbers, bound) if bound <= _RADIX_SORT_BOUND else numbers.argsort()
    return rows.take(order, axis=0)


def grouping_order(vertices: Integers, count: int) -> Integers:
    """Return the stable order that sorts some vertices, of which there are ``count`` in all."""
    keys = vertices.astype(np.uint16, copy=False) if count <= _RADIX_SORT_BOUND else vertices
    return keys.argsort(kind="stable")


def distinct_rows(rows: Integers) -> Integers:
    """Return each different row once, in lexicographic order."""
    rows = in_lexicographic_order(rows)
    is_new = np.ones(len(rows), np.bool_)
    is_new[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    return rows[is_new]
