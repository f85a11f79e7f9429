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

from ooa_symbolic.search.layout import Integers, grouping_order, starts, word_count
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

    pair_start: Integers
    # By entry, the third vertex, and in the low bits the arrangement.
    entries: NDArray[np.uint16]
    # By half of an even arrangement and by the first two images, a bitset of the images that are
    # barred to the third vertex.
    barred: Integers


NO_LEMMAS = Lemmas(
    pair_start=np.zeros(0, np.int64),
    entries=np.zeros(0, np.uint16),
    barred=np.zeros((0, 0, 0, 0), np.int64),
)


def _triple_tables(tables: int, count: int) -> Integers:
    return np.zeros((tables, count, count, word_count(count)), np.int64)


def _enter_orbit(tables: Integers, generators: Integers, triple: Integers, most: int) -> Bytes:
    """Enter the orbit of a triple in the tables. Return its firsts, its seconds and its thirds.

    A few more than ``most`` triples are entered if the orbit is larger than that.
    """
    orbit = np.empty((3, most + len(generators)), np.uint8)
    orbit[:, 0] = triple
    images = np.ascontiguousarray(generators.T, np.uint8)
    length = _add_orbit.for_work(most * len(generators))(tables, images, *orbit)
    return orbit[:, :length]


def start_lemmas(generators: Integers, triple: Integers, images: int, most: int) -> Lemmas | None:
    """Return lemmas, as yet without images, for the orbit of a triple of vertices.

    None is returned if the orbit has more than ``most`` triples.
    """
    count = generators.shape[1]
    orbit = _enter_orbit(_triple_tables(1, count), generators, triple, most)
    if orbit.shape[1] > most:
        return None
    # There is a row for each arrangement, and a column for each triple.
    firsts, seconds, thirds = orbit.astype(np.uint16).take(_ARRANGEMENTS.T, axis=0)
    pairs = (firsts * count + seconds).ravel()
    arrangements = np.arange(len(_ARRANGEMENTS), dtype=np.uint16)[:, None]
    entries = thirds << _ARRANGEMENT_BITS | arrangements
    return Lemmas(
        pair_start=starts(np.bincount(pairs, minlength=count**2)),
        entries=entries.take(grouping_order(pairs, count**2)),
        barred=_triple_tables(_TABLES, images),
    )


def add_lemma(lemmas: Lemmas, generators: Integers, images: Integers, most: int) -> None:
    """Bar a triple of images with its orbit, or with about ``most`` triples of that."""
    _enter_orbit(lemmas.barred, generators, images, most)


def barred_by_pair(lemmas: Lemmas, vertices: Integers, images: Integers, barred: Integers) -> None:
    """Add to the bitsets ``barred``, by vertex, what the images of two vertices rule out."""
    u, v = vertices.tolist()
    x, y = images.tolist()
    pair = u * len(barred) + v
    for entry in lemmas.entries[lemmas.pair_start[pair] : lemmas.pair_start[pair + 1]].tolist():
        third, table, first, second = read_entry.function(entry, x, y)
        barred[third] |= lemmas.barred[table, first, second]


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


@borrowing
def _add_orbit(tables: Integers, images: Bytes, firsts: Bytes, seconds: Bytes, thirds: Bytes) -> int:
    """List the orbit of the triple at place 0, and enter it in the tables. Return its length.

    ``images`` is by vertex and generator. The search stops early when the lists are nearly full.
    """
    # The first arrangement leaves a triple as it is, so its table shows which have been met.
    met = tables[0]
    _enter(met, firsts[0], seconds[0], thirds[0])
    generator_count = images.shape[1]
    length = np.uint64(1)
    for done in range(len(firsts)):
        if done == length or length + generator_count > len(firsts):
            break
        of_first = images[firsts[done]]
        of_second = images[seconds[done]]
        of_third = images[thirds[done]]
        for g in range(generator_count):
            x = of_first[g]
            y = of_second[g]
            z = of_third[g]
            # The triple is written in any case, as a processor could not predict whether it is new.
            firsts[length] = x
            seconds[length] = y
            thirds[length] = z
            length += np.uint64(_enter(met, x, y, z))

    # These are the other even arrangements.
    if len(tables) == _TABLES:
        for i in range(length):
            _enter(tables[1], firsts[i], thirds[i], seconds[i])
            _enter(tables[2], seconds[i], thirds[i], firsts[i])
    return int(np.int64(length))
