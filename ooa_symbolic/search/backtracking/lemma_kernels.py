"""Refuted triples, carried everywhere by the automorphisms of the source and of the target.

Suppose that no map takes the vertices (u, v, w) to (x, y, z). Then none takes (gu, gv, gw) to
(hx, hy, hz), for any automorphisms g of the source and h of the target. We call this a lemma.

Between two very symmetric graphs, the first two choices of a search are forced, and the third runs
through many images. Each of those that fails then rules out a kind of triple all over the source,
so the later ones fail much sooner. The search keeps the lemmas of one triple of vertices only.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ooa_symbolic.search.edge_kernels import fill
from ooa_symbolic.search.layout import Integers, word_count
from ooa_symbolic.support.jit import borrowing, helper

# The six ways to call the places of a triple first, second and third. Each odd one is the one
# before it with the first two exchanged, so the two can share a table.
_ARRANGEMENTS = np.array([[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]])
_TABLES = len(_ARRANGEMENTS) // 2
_ARRANGEMENT_BITS = 3

LARGEST_FOR_LEMMAS = 256
"""Lemmas are learnt between hypergraphs of up to this many vertices, so that a vertex is a byte."""

Bytes = NDArray[np.uint8]


class Lemmas(NamedTuple):
    """An orbit of triples of vertices, and the triples of images that they cannot have.

    Each triple of vertices is listed in its six arrangements. Those that begin with u and v are the
    entries from ``pair_start[u * n + v]`` to the next start, where the source has n vertices.
    """

    vertices: Integers  # The triple whose orbit this is.
    pair_start: NDArray[np.uint32]
    # By entry, the third vertex, and in the low bits the arrangement.
    entries: NDArray[np.uint16]
    # By half of an even arrangement and by the first two images, a bitset of the images that are
    # barred to the third vertex.
    barred: Integers
    moved: Bytes  # By image and by generator of the target's group, where that takes it.
    orbit: Bytes  # Room for the firsts, the seconds and the thirds of an orbit of images.


NO_LEMMAS = Lemmas(
    vertices=np.full(3, -1),
    pair_start=np.zeros(0, np.uint32),
    entries=np.zeros(0, np.uint16),
    barred=np.zeros((0, 0, 0, 0), np.int64),
    moved=np.zeros((0, 0), np.uint8),
    orbit=np.zeros((0, 0), np.uint8),
)


def start_lemmas(
    vertices: Integers, of_source: Integers, of_target: Integers, most_triples: int, most_images: int
) -> Lemmas | None:
    """Return lemmas, as yet without images, for a triple of vertices and the generators of two groups.

    None is returned if the orbit of the vertices has more than ``most_triples``. A lemma will bar
    only about ``most_images`` triples of a larger orbit of images.
    """
    count = of_source.shape[1]
    images = of_target.shape[1]
    met = np.zeros((count, count, word_count(count)), np.int64)
    orbit = np.empty((3, most_triples + len(of_source) + 1), np.uint8)
    orbit[:, 0] = vertices
    pair_start = np.zeros(count**2 + 2, np.uint32)
    entries = np.empty(len(_ARRANGEMENTS) * orbit.shape[1], np.uint16)
    list_entries = _list_entries.for_work(entries.size)
    length = list_entries(met, _by_vertex(of_source), orbit, _ARRANGEMENTS, pair_start, entries)
    if length > most_triples:
        return None
    return Lemmas(
        vertices=vertices.copy(),
        pair_start=pair_start,
        entries=entries[: len(_ARRANGEMENTS) * length],
        barred=np.zeros((_TABLES, images, images, word_count(images)), np.int64),
        moved=_by_vertex(of_target),
        orbit=np.empty((3, most_images + len(of_target)), np.uint8),
    )


def _by_vertex(generators: Integers) -> Bytes:
    return np.ascontiguousarray(generators.T, np.uint8)


@helper
def read_entry(entry: int, x: int, y: int) -> tuple[int, int, int, int]:
    """Return an entry's third vertex, and where `Lemmas.barred` has what x and y bar to it."""
    arrangement = entry & (1 << _ARRANGEMENT_BITS) - 1
    is_exchanged = arrangement & 1
    first = y if is_exchanged else x
    second = x if is_exchanged else y
    return entry >> _ARRANGEMENT_BITS, arrangement >> 1, first, second


@helper
def _enter(table: Integers, x: Any, y: Any, z: Any) -> Any:
    """Enter a triple of bytes in one table. Return whether it is new there."""
    w = np.uint8(z >> 6)
    bit = np.int64(1) << np.int64(z & 63)
    word = table[x, y, w]
    table[x, y, w] = word | bit
    return word & bit == 0


@helper
def _list_orbit(met: Integers, moved: Bytes, orbit: Bytes) -> int:
    """List the orbit of the triple in column 0, and enter it in a table. Return its length.

    The search passes over what the table has already, and stops when the list is nearly full.
    """
    firsts = orbit[0]
    seconds = orbit[1]
    thirds = orbit[2]
    _enter(met, firsts[0], seconds[0], thirds[0])
    generator_count = moved.shape[1]
    # The length is unsigned, since Numba tests every signed index for being negative.
    length = np.uint64(1)
    for done in range(len(firsts)):
        if done == np.int64(length) or np.int64(length) >= len(firsts) - generator_count:
            break
        of_first = moved[firsts[done]]
        of_second = moved[seconds[done]]
        of_third = moved[thirds[done]]
        for g in range(generator_count):
            x = of_first[g]
            y = of_second[g]
            z = of_third[g]
            # The triple is written in any case, as a processor could not predict whether it is new.
            firsts[length] = x
            seconds[length] = y
            thirds[length] = z
            length += np.uint64(_enter(met, x, y, z))
    return int(np.int64(length))


@borrowing
def _list_entries(
    met: Integers,
    moved: Bytes,
    orbit: Bytes,
    arrangements: Integers,
    pair_start: NDArray[np.uint32],
    entries: NDArray[np.uint16],
) -> int:
    """Fill in the entries for the orbit of a triple of vertices, by a counting sort on the pairs.

    Return the length of the orbit. ``pair_start`` has a place to spare, and is 0 at first.
    """
    length = _list_orbit(met, moved, orbit)
    count = np.uint64(len(moved))

    # Step 1: count the entries of each pair, two places after it, and add the counts up.
    counts = pair_start[2:]
    for places in arrangements:
        firsts = orbit[places[0]]
        seconds = orbit[places[1]]
        for i in range(length):
            counts[firsts[i] * count + seconds[i]] += 1
    total = 0
    for pair in range(len(counts)):
        total += counts[pair]
        counts[pair] = total

    # Step 2: the place after a pair now has its start. Adding the entries moves that to its end.
    ends = pair_start[1:]
    for arrangement in range(len(arrangements)):
        firsts = orbit[arrangements[arrangement, 0]]
        seconds = orbit[arrangements[arrangement, 1]]
        thirds = orbit[arrangements[arrangement, 2]]
        for i in range(length):
            own_pair = firsts[i] * count + seconds[i]
            entries[ends[own_pair]] = np.int64(thirds[i]) << _ARRANGEMENT_BITS | arrangement
            ends[own_pair] += 1
    return length


@helper
def add_lemma(lemmas: Lemmas, images: Integers) -> int:
    """Bar the first three of ``images``, with their orbit. Return the work."""
    orbit = lemmas.orbit
    for place in range(3):
        orbit[place, 0] = images[place]
    # The first arrangement leaves a triple as it is, so its table shows which have been met.
    length = _list_orbit(lemmas.barred[0], lemmas.moved, orbit)
    for i in range(length):
        # These are the other two even arrangements.
        _enter(lemmas.barred[1], orbit[0, i], orbit[2, i], orbit[1, i])
        _enter(lemmas.barred[2], orbit[1, i], orbit[2, i], orbit[0, i])
    return int(length * (lemmas.moved.shape[1] + 2))


@helper
def barred_by_pair(lemmas: Lemmas, vertices: Integers, images: Integers, barred: Integers) -> None:
    """Set the bitsets ``barred``, by vertex, to what the images of the first two rule out."""
    for u in range(len(barred)):
        fill(barred[u], 0)
    pair = vertices[0] * len(barred) + vertices[1]
    for entry in lemmas.entries[lemmas.pair_start[pair] : lemmas.pair_start[pair + 1]]:
        third, table, first, second = read_entry(int(np.int64(entry)), images[0], images[1])
        for w in range(barred.shape[1]):
            barred[third, w] |= lemmas.barred[table, first, second, w]
