"""Refuted triples, carried everywhere by the automorphisms of the source and of the target.

Suppose that no map takes the vertices (u, v, w) to (x, y, z). Then none takes (gu, gv, gw) to
(hx, hy, hz), for any automorphisms g of the source and h of the target. We call this a lemma.

Between two very symmetric graphs, symmetry leaves one image to try for each of the first two
vertices, and the third runs through many. Each of those that fails then rules out a kind of triple
all over the source, so the later ones fail much sooner. The search keeps the lemmas of one triple
of vertices only.

The invariant: a triple of images is barred only if some product of the generators takes a refuted
one to it. So an orbit that is cut short is still sound.

Indices are kept unsigned in the inner loops, since Numba tests every signed one for being negative.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ooa_symbolic.search.edge_kernels import fill
from ooa_symbolic.search.layout import Integers, word_count
from ooa_symbolic.support.jit import borrowing, helper

LARGEST_FOR_LEMMAS = 256
"""Lemmas are learnt between hypergraphs of up to this many vertices, so that a vertex is a byte."""

# The six ways to call the places of a triple first, second and third. Each odd one is the one
# before it with the first two exchanged, so the two can share a table.
_ARRANGEMENTS = np.array([[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]])
_TABLES = len(_ARRANGEMENTS) // 2
# An entry keeps the number of its arrangement in this many low bits.
_ARRANGEMENT_BITS = 3

Bytes = NDArray[np.uint8]
Places = NDArray[np.uint32]


class TripleOrbit(NamedTuple):
    """The generators of a group, and room to list the orbit of a triple.

    The room is for as many triples as the group has elements, or fewer if the group is huge. The
    products of generators that once fill it are therefore all the elements that are wanted, and
    they are applied to each later triple without a search.
    """

    moved: Bytes  # By vertex and generator, the image.
    # Three rows, with a column for each triple. Each generator can add one triple before the length
    # is tested, so there is a spare column for each.
    triples: Bytes
    # By column, the earlier column and the generator from which its triple came.
    parent: Places
    generator: Bytes
    known_length: Integers  # One number: 0 until a list has filled the room, and then its length.


class Lemmas(NamedTuple):
    """An orbit of triples of vertices, and the triples of images that they cannot have.

    Each triple of vertices is listed in its six arrangements. Those that begin with u and v are the
    entries from ``pair_start[u * n + v]`` to the next start, where the source has n vertices.
    """

    vertices: Integers  # The triple whose orbit this is.
    pair_start: Places
    # By entry, the third vertex, and in the low bits the arrangement.
    entries: NDArray[np.uint16]
    # When the first two vertices of an even arrangement a go to x and y, the third loses the bitset
    # ``barred[a // 2, x, y]``. For an odd one, x and y are exchanged.
    barred: Integers
    of_images: TripleOrbit


def _room_for_orbit(generators: Integers, most: int) -> TripleOrbit:
    columns = most + len(generators)
    return TripleOrbit(
        moved=np.ascontiguousarray(generators.T, np.uint8),
        triples=np.empty((3, columns), np.uint8),
        parent=np.empty(columns, np.uint32),
        generator=np.empty(columns, np.uint8),
        known_length=np.zeros(1, np.int64),
    )


NO_LEMMAS = Lemmas(
    vertices=np.full(3, -1),
    pair_start=np.zeros(0, np.uint32),
    entries=np.zeros(0, np.uint16),
    barred=np.zeros((0, 0, 0, 0), np.int64),
    of_images=_room_for_orbit(np.zeros((0, 0), np.int64), most=0),
)


def start_lemmas(
    vertices: Integers,
    of_source: Integers,
    of_target: Integers,
    *,
    most_triples: int,
    most_images: int,
) -> Lemmas | None:
    """Return lemmas, as yet without images, on three vertices. Each group is given by generators.

    None is returned if the orbit of the vertices has more than ``most_triples`` triples. A
    lemma will bar at most about ``most_images`` triples of images.
    """
    count = of_source.shape[1]
    images = of_target.shape[1]
    orbit = _room_for_orbit(of_source, most_triples + 1)
    met = np.zeros((count, count, word_count(count)), np.int64)
    pair_start = np.zeros(count**2 + 2, np.uint32)
    entries = np.empty(len(_ARRANGEMENTS) * len(orbit.parent), np.uint16)
    list_entries = _list_entries.for_work(len(entries))
    length = list_entries(orbit, vertices, met, _ARRANGEMENTS, pair_start, entries)
    if length > most_triples:
        return None
    return Lemmas(
        vertices=vertices.copy(),
        pair_start=pair_start,
        entries=entries[: len(_ARRANGEMENTS) * length],
        barred=np.zeros((_TABLES, images, images, word_count(images)), np.int64),
        of_images=_room_for_orbit(of_target, most_images),
    )


# Listing an orbit.


@helper
def _enter(table: Integers, x: Any, y: Any, z: Any) -> Any:
    """Enter a triple of bytes in a table of bitsets. Return whether it is new there."""
    w = np.uint8(z >> 6)
    bit = np.int64(1) << np.int64(z & 63)
    word = table[x, y, w]
    table[x, y, w] = word | bit
    return word & bit == 0


@helper
def _search_orbit(orbit: TripleOrbit, met: Integers) -> int:
    """List the orbit of the first column, breadth first. Return its length."""
    firsts = orbit.triples[0]
    seconds = orbit.triples[1]
    thirds = orbit.triples[2]
    generator_count = orbit.moved.shape[1]
    most = len(firsts) - generator_count
    length = np.uint64(1)
    for done in range(most):
        of_first = orbit.moved[firsts[done]]
        of_second = orbit.moved[seconds[done]]
        of_third = orbit.moved[thirds[done]]
        for g in range(generator_count):
            x = of_first[g]
            y = of_second[g]
            z = of_third[g]
            # The triple is written in any case, as a processor could not predict whether it is new.
            firsts[length] = x
            seconds[length] = y
            thirds[length] = z
            orbit.parent[length] = done
            orbit.generator[length] = g
            length += np.uint64(_enter(met, x, y, z))
        if np.int64(length) >= most:
            # The room is full, so later triples can be retraced along these products.
            orbit.known_length[0] = length
            break
        if np.int64(length) == done + 1:
            break  # Every triple of the list has been moved by every generator.
    return int(np.int64(length))


@helper
def _retrace_orbit(orbit: TripleOrbit, met: Integers) -> int:
    """List the orbit of the first column by the known products, which is twice as quick."""
    triples = orbit.triples
    for column in range(np.uint64(1), np.uint64(orbit.known_length[0])):
        parent = orbit.parent[column]
        g = orbit.generator[column]
        x = orbit.moved[triples[0, parent], g]
        y = orbit.moved[triples[1, parent], g]
        z = orbit.moved[triples[2, parent], g]
        triples[0, column] = x
        triples[1, column] = y
        triples[2, column] = z
        _enter(met, x, y, z)
    return int(orbit.known_length[0])


@helper
def _list_orbit(orbit: TripleOrbit, start: Integers, met: Integers) -> int:
    """List the orbit of ``start[:3]``, enter it in a table, and return the columns used."""
    for place in range(3):
        orbit.triples[place, 0] = start[place]
    _enter(met, orbit.triples[0, 0], orbit.triples[1, 0], orbit.triples[2, 0])
    return _retrace_orbit(orbit, met) if orbit.known_length[0] else _search_orbit(orbit, met)


# The triples of vertices.


@borrowing
def _list_entries(
    orbit: TripleOrbit,
    vertices: Integers,
    met: Integers,
    arrangements: Integers,
    pair_start: Places,
    entries: NDArray[np.uint16],
) -> int:
    """Fill in the entries for the orbit of three vertices, by a counting sort on the pairs.

    Return the length of the orbit. ``pair_start`` is 0 at first, with two more places than pairs.
    """
    length = _list_orbit(orbit, vertices, met)
    count = np.uint64(len(met))

    # Step 1: count the entries of each pair, two places after it, and add the counts up.
    counts = pair_start[2:]
    for places in arrangements:
        firsts = orbit.triples[places[0]]
        seconds = orbit.triples[places[1]]
        for i in range(length):
            counts[firsts[i] * count + seconds[i]] += 1
    total = 0
    for place in range(len(counts)):
        total += counts[place]
        counts[place] = total

    # Step 2: the place after a pair now has its start. Adding the entries moves that to its end,
    # which is the start of the next pair.
    ends = pair_start[1:]
    for arrangement, places in enumerate(arrangements):
        firsts = orbit.triples[places[0]]
        seconds = orbit.triples[places[1]]
        thirds = orbit.triples[places[2]]
        for i in range(length):
            pair = firsts[i] * count + seconds[i]
            entries[ends[pair]] = np.int64(thirds[i]) << _ARRANGEMENT_BITS | arrangement
            ends[pair] += 1
    return length


@helper
def read_entry(entry: int, x: int, y: int) -> tuple[int, int, int, int]:
    """Return an entry's third vertex, and where `Lemmas.barred` has what x and y bar to it."""
    arrangement = entry & (1 << _ARRANGEMENT_BITS) - 1
    is_exchanged = arrangement & 1
    first = y if is_exchanged else x
    second = x if is_exchanged else y
    return entry >> _ARRANGEMENT_BITS, arrangement >> 1, first, second


# The triples of images.


@helper
def add_lemma(lemmas: Lemmas, images: Integers) -> int:
    """Bar the first three of ``images``, with their orbit. Return how many were listed."""
    # The first arrangement leaves a triple as it is, so its table shows which have been met.
    length = _list_orbit(lemmas.of_images, images, lemmas.barred[0])
    triples = lemmas.of_images.triples
    for i in range(length):
        # These are the other two even arrangements.
        _enter(lemmas.barred[1], triples[0, i], triples[2, i], triples[1, i])
        _enter(lemmas.barred[2], triples[1, i], triples[2, i], triples[0, i])
    return length


@helper
def barred_by_pair(lemmas: Lemmas, vertices: Integers, images: Integers, barred: Integers) -> None:
    """Set each ``barred[w]`` to what w loses when ``vertices[:2]`` go to ``images[:2]``."""
    for u in range(len(barred)):
        fill(barred[u], 0)
    pair = vertices[0] * len(barred) + vertices[1]
    for entry in lemmas.entries[lemmas.pair_start[pair] : lemmas.pair_start[pair + 1]]:
        third, table, first, second = read_entry(int(np.int64(entry)), images[0], images[1])
        for w in range(barred.shape[1]):
            barred[third, w] |= lemmas.barred[table, first, second, w]
