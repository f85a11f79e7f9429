"""The kernel that finds canonical labels and automorphisms, by individualisation and refinement.

The vertices of a graph are kept in an *ordered partition*: a row of cells, which at first are the
colour classes. *Colour refinement* splits cells until any two vertices of one cell have equally
many neighbours in every cell. A node of the search tree is such a partition. Its children each
*individualise* one vertex of its target cell, which gives the vertex a cell of its own, and refine
again. At a leaf every cell is one vertex, so a leaf is a labelling of the graph.

Invariant: no choice depends on the numbers of the vertices, other than the order in which children
are tried. So isomorphic graphs have isomorphic trees. The canonical leaf is the greatest one, first
by its *trace*, a hash of each split on the way to it, and then by the relabelled graph. Two leaves
with the same relabelled graph differ by an automorphism. A collision of hashes only costs time.

A subtree is skipped if its trace neither equals that of the first leaf nor can beat the best, or if
a known automorphism takes it to one that has been searched. The order of the group is the product,
over the path to the first leaf, of the size of each vertex's orbit under the stabiliser of those
before it (B. D. McKay and A. Piperno, "Practical graph isomorphism, II", 2014; T. Junttila and
P. Kaski, "Engineering an efficient canonical labeling tool for large and sparse graphs", 2007).
"""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ooa_symbolic.support.jit import borrowing, helper

Integers = NDArray[np.int64]

# Why `search` returned.
FINISHED, AUTOMORPHISM, OUT_OF_WORK = range(3)
# The level to pass to the first call of `search`.
BEFORE_ROOT = -1

_NO_VERTEX = -1
# Automorphisms are remembered as bits of masks. A large graph has masks of several words.
_BITS_PER_WORD = 63
_VERTICES_PER_WORD = 256
_MOST_WORDS = 32
_HASH_MULTIPLIER = np.int64(0x5851F42D4C957F2D)
_VERTEX_BITS = 32


class Adjacency(NamedTuple):
    """A graph. The neighbours of v are ``neighbours[starts[v]:starts[v + 1]]``."""

    starts: Integers
    neighbours: NDArray[np.uint32]  # Numba tests every signed index for being negative.


class OrderedPartition(NamedTuple):
    """The partition at the present node. A cell is named by the position at which it starts."""

    vertices: Integers  # by position
    positions: Integers  # by vertex
    cell_of: Integers  # by vertex
    sizes: Integers  # by cell
    created: Integers  # the cells in the order in which they were split off, for backtracking
    trace: Integers  # in the same order, a hash of the refinement until then
    # The rest is scratch space for one refinement.
    queue: Integers  # a ring of the cells that have yet to be used as splitters
    is_queued: Integers  # by cell
    counts: Integers  # by vertex, its neighbours in the splitter
    touched: Integers  # by cell, how many of its vertices have such a neighbour
    touched_cells: Integers
    buffer: Integers


class SearchPath(NamedTuple):
    """The nodes from the root to the present one, by level."""

    cell_counts: Integers
    targets: Integers  # the cell whose vertices are the node's children
    chosen: Integers  # the child that is being searched
    tried: Integers  # how many of its children have been begun
    is_first: Integers  # whether the node is on the path to the first leaf
    equals_first: Integers  # whether its trace is that of the first leaf, so far
    versus_best: Integers  # the sign of its trace less that of the best leaf, so far


class Leaf(NamedTuple):
    """A copy of the partition and the path at a leaf."""

    vertices: Integers
    positions: Integers
    trace: Integers
    chosen: Integers


class KnownSymmetry(NamedTuple):
    """What is known of the automorphisms."""

    latest: Integers  # by vertex, its image under the automorphism just found
    parents: Integers  # a union-find forest of the orbits, each with its least vertex as root
    orbit_sizes: Integers  # by root
    indices: Integers  # by level of the first path, the size of the orbit of the chosen vertex
    usable: Integers  # scratch space for a mask of the automorphisms that fix the present path


class SearchState(NamedTuple):
    """All that `search` needs in order to go on where it stopped, apart from the level."""

    partition: OrderedPartition
    path: SearchPath
    first: Leaf
    best: Leaf
    symmetry: KnownSymmetry
    # These are by vertex and word. Each bit of a mask is about one of the latest automorphisms.
    fixed_by: Integers  # those that fix the vertex
    lowered_by: Integers  # those whose cycle through it has a lesser vertex


def initial_state(colours: Integers) -> SearchState:
    """Return the state before the root. Until then, ``counts`` holds the colours."""
    size = len(colours)
    parts = (OrderedPartition, SearchPath, Leaf, Leaf, KnownSymmetry)
    rows = iter(np.zeros((sum(len(part._fields) for part in parts), size + 1), np.int64))
    records = [part._make(itertools.islice(rows, len(part._fields))) for part in parts]
    word_count = min(1 + size // _VERTICES_PER_WORD, _MOST_WORDS)
    state = SearchState._make([*records, *np.zeros((2, size, word_count), np.int64)])
    state.partition.vertices[:size] = colours.argsort(kind="stable")
    state.partition.counts[:size] = colours
    return state


@helper
def _sort(values: Integers, count: int) -> None:
    """Sort the first ``count`` values by Shell's method, which needs no memory."""
    gap = count
    while gap > 1:
        gap = gap * 5 // 11 if gap > 12 else 1
        for i in range(gap, count):
            value = values[i]
            j = i
            while j >= gap and values[j - gap] > value:
                values[j] = values[j - gap]
                j -= gap
            values[j] = value


@helper
def _move(partition: OrderedPartition, vertex: int, position: int) -> None:
    """Exchange a vertex with the one at this position."""
    other = partition.vertices[position]
    partition.vertices[partition.positions[vertex]] = other
    partition.positions[other] = partition.positions[vertex]
    partition.vertices[position] = vertex
    partition.positions[vertex] = position


@helper
def _start(state: SearchState, size: int) -> int:
    """Make a cell of each colour class, queue them all, and return how many there are."""
    partition = state.partition
    cell_count = 0
    cell = 0
    colour = partition.counts[partition.vertices[0]]
    for position in range(size):
        vertex = partition.vertices[position]
        if position == 0 or partition.counts[vertex] != colour:
            cell = position
            colour = partition.counts[vertex]
            partition.queue[cell_count] = cell
            partition.is_queued[cell] = 1
            cell_count += 1
        partition.counts[vertex] = 0
        partition.positions[vertex] = position
        partition.cell_of[vertex] = cell
        partition.sizes[cell] += 1
        state.symmetry.parents[vertex] = vertex
        state.symmetry.orbit_sizes[vertex] = 1
    return cell_count


@helper
def _split_off(partition: OrderedPartition, cell: int, start: int, cell_count: int) -> None:
    """Make a new cell of the end of ``cell``, from the position ``start`` on."""
    stop = cell + partition.sizes[cell]
    partition.sizes[cell] = start - cell
    partition.sizes[start] = stop - start
    for position in range(start, stop):
        partition.cell_of[partition.vertices[position]] = start
    partition.created[cell_count] = start


@helper
def _undo_splits(partition: OrderedPartition, cell_count: int, wanted: int) -> None:
    """Merge the latest cells into those that they came from, until ``wanted`` cells are left."""
    for number in range(cell_count - 1, wanted - 1, -1):
        cell = partition.created[number]
        parent = partition.cell_of[partition.vertices[cell - 1]]
        for position in range(cell, cell + partition.sizes[cell]):
            partition.cell_of[partition.vertices[position]] = parent
        partition.sizes[parent] += partition.sizes[cell]


@helper
def _count_neighbours(
    graph: Adjacency, partition: OrderedPartition, splitter: int
) -> tuple[int, int]:
    """Count each vertex's neighbours in the splitter. Return the cells touched, and the work.

    A vertex that has any moves to the end of its cell, so the others need never be looked at.
    """
    splitter_size = partition.sizes[splitter]
    # The splitter may touch itself, which would reorder it while it is read.
    for i in range(splitter_size):
        partition.buffer[i] = partition.vertices[splitter + i]
    touched_count = 0
    work = 0
    for i in range(splitter_size):
        member = partition.buffer[i]
        neighbours = graph.neighbours[graph.starts[member] : graph.starts[member + 1]]
        work += 1 + len(neighbours)
        for vertex in neighbours:
            cell = partition.cell_of[vertex]
            if partition.sizes[cell] == 1:
                continue
            partition.counts[vertex] += 1
            if partition.counts[vertex] == 1:
                if partition.touched[cell] == 0:
                    partition.touched_cells[touched_count] = cell
                    touched_count += 1
                partition.touched[cell] += 1
                _move(partition, vertex, cell + partition.sizes[cell] - partition.touched[cell])
    _sort(partition.touched_cells, touched_count)
    return touched_count, work


@helper
def _sort_by_count(partition: OrderedPartition, start: int, stop: int) -> None:
    """Put the vertices at these positions in the order of their counts."""
    is_sorted = True
    for position in range(start + 1, stop):
        count = partition.counts[partition.vertices[position]]
        is_sorted &= partition.counts[partition.vertices[position - 1]] <= count
    if is_sorted:
        return
    for position in range(start, stop):
        vertex = partition.vertices[position]
        partition.buffer[position - start] = (partition.counts[vertex] << _VERTEX_BITS) + vertex
    _sort(partition.buffer, stop - start)
    for position in range(start, stop):
        vertex = partition.buffer[position - start] & ((1 << _VERTEX_BITS) - 1)
        partition.vertices[position] = vertex
        partition.positions[vertex] = position


@helper
def _extend_trace(state: SearchState, level: int, place: int, digest: int) -> None:
    """Add an entry to the trace of the node at this level, and compare it with the two leaves."""
    path = state.path
    state.partition.trace[place] = digest
    if not path.is_first[level]:
        if digest != state.first.trace[place]:
            path.equals_first[level] = 0
        if path.versus_best[level] == 0 and digest != state.best.trace[place]:
            path.versus_best[level] = 1 if digest > state.best.trace[place] else -1


@helper
def _is_wanted(path: SearchPath, level: int, is_canonical: bool) -> bool:
    """Return whether a leaf below this node may be like the first, or as good as the best."""
    return bool(path.equals_first[level] == 1 or (is_canonical and path.versus_best[level] >= 0))


@helper
def _refine(
    graph: Adjacency, state: SearchState, level: int, queued: int, is_canonical: bool
) -> tuple[bool, int]:
    """Refine the node at this level. Return whether it is worth searching, and the work done."""
    partition = state.partition
    path = state.path
    size = len(graph.starts) - 1
    ring = len(partition.queue)
    cell_count = path.cell_counts[level]
    digest = partition.trace[cell_count - 1]
    is_wanted = _is_wanted(path, level, is_canonical)
    head = 0
    work = 0
    while queued > 0:
        splitter = partition.queue[head]
        head = head + 1 if head + 1 < ring else 0
        queued -= 1
        partition.is_queued[splitter] = 0
        if not is_wanted or cell_count == size:
            continue
        touched_count, steps = _count_neighbours(graph, partition, splitter)
        work += steps
        for i in range(touched_count):
            cell = partition.touched_cells[i]
            stop = cell + partition.sizes[cell]
            start = stop - partition.touched[cell]
            partition.touched[cell] = 0
            if is_wanted:
                _sort_by_count(partition, start, stop)

            # Split the cell wherever the count changes, from its end backwards.
            earlier_count = cell_count
            for position in range(stop - 1, start - 1, -1):
                count = partition.counts[partition.vertices[position]]
                partition.counts[partition.vertices[position]] = 0
                if not is_wanted:
                    continue
                if position > start and partition.counts[partition.vertices[position - 1]] == count:
                    continue
                digest = (digest + (count << _VERTEX_BITS) + position) * _HASH_MULTIPLIER
                digest ^= digest >> 29
                if position == cell:
                    continue
                _split_off(partition, cell, position, cell_count)
                _extend_trace(state, level, cell_count, digest)
                is_wanted = _is_wanted(path, level, is_canonical)
                cell_count += 1

            # Hopcroft's rule: of the parts of a cell that has been used, the largest is not needed.
            spared = cell
            if not partition.is_queued[cell]:
                for number in range(earlier_count, cell_count):
                    if partition.sizes[partition.created[number]] > partition.sizes[spared]:
                        spared = partition.created[number]
            for number in range(earlier_count, cell_count):
                part = cell if partition.created[number] == spared else partition.created[number]
                partition.is_queued[part] = 1
                # A single vertex is the cheapest splitter, so it goes to the front.
                if partition.sizes[part] == 1:
                    head = head - 1 if head > 0 else ring - 1
                    partition.queue[head] = part
                else:
                    tail = head + queued
                    partition.queue[tail if tail < ring else tail - ring] = part
                queued += 1
    path.cell_counts[level] = cell_count
    return is_wanted, work


@helper
def _target_cell(partition: OrderedPartition, size: int, preferred: int) -> int:
    """Return the first largest cell, among the first ``preferred`` positions if any can be split.

    Branching on a large cell splits the rest sooner: in a projective plane, a small cell can be
    the points of one line, which tell little about the other points.
    """
    target = 0
    cell = 0
    while cell < size and (cell < preferred or partition.sizes[target] == 1):
        if partition.sizes[cell] > partition.sizes[target]:
            target = cell
        cell += partition.sizes[cell]
    return target


@helper
def _orbit_root(symmetry: KnownSymmetry, vertex: int) -> int:
    """Return the least vertex that is known to be in this one's orbit."""
    while symmetry.parents[vertex] != vertex:
        symmetry.parents[vertex] = symmetry.parents[symmetry.parents[vertex]]
        vertex = symmetry.parents[vertex]
    return vertex


@helper
def _next_child(state: SearchState, level: int, size: int, is_canonical: bool) -> int:
    """Return the next vertex of the target cell that is worth trying, or _NO_VERTEX."""
    path = state.path
    symmetry = state.symmetry
    cell = path.targets[level]
    word_count = 0
    if not path.is_first[level] and path.tried[level] > 0:
        # No child so far was like the first path's. If this node were like that path's, only the
        # vertices outside one orbit could have failed.
        if path.tried[level] > state.partition.sizes[cell] - symmetry.indices[level]:
            path.equals_first[level] = 0
        if not _is_wanted(path, level, is_canonical):
            return _NO_VERTEX
        word_count = state.fixed_by.shape[1]
        for word in range(word_count):
            symmetry.usable[word] = -1
        for above in range(level):
            for word in range(word_count):
                symmetry.usable[word] &= state.fixed_by[path.chosen[above], word]

    # Pass over a vertex that an automorphism which fixes the path takes to a lesser one.
    for vertex in range(path.chosen[level] + 1, size):
        if state.partition.cell_of[vertex] == cell:
            # On the first path, all that has been found so far fixes the path.
            is_lowered = path.is_first[level] == 1 and symmetry.parents[vertex] != vertex
            for word in range(word_count):
                is_lowered |= state.lowered_by[vertex, word] & symmetry.usable[word] != 0
            if not is_lowered:
                return vertex
    return _NO_VERTEX


@helper
def _compare_leaves(graph: Adjacency, partition: OrderedPartition, leaf: Leaf) -> int:
    """Return the sign of the present relabelled graph less that of ``leaf``: 0 if they are equal.

    They are compared at the first position whose neighbours differ, by the least such neighbour.
    """
    size = len(graph.starts) - 1
    marks = partition.counts
    for position in range(size):
        our_vertex = partition.vertices[position]
        their_vertex = leaf.vertices[position]
        ours = graph.neighbours[graph.starts[our_vertex] : graph.starts[our_vertex + 1]]
        theirs = graph.neighbours[graph.starts[their_vertex] : graph.starts[their_vertex + 1]]
        for vertex in ours:
            marks[partition.positions[vertex]] = 1
        least_of_theirs = size
        for vertex in theirs:
            neighbour = leaf.positions[vertex]
            if marks[neighbour] == 0:
                least_of_theirs = min(least_of_theirs, neighbour)
            marks[neighbour] = 0
        if least_of_theirs == size and len(ours) == len(theirs):
            continue
        least_of_ours = size
        for vertex in ours:
            neighbour = partition.positions[vertex]
            if marks[neighbour] == 1:
                least_of_ours = min(least_of_ours, neighbour)
            marks[neighbour] = 0
        return 1 if least_of_ours < least_of_theirs else -1
    return 0


@helper
def _store_leaf(state: SearchState, leaf: Leaf, level: int) -> None:
    """Copy the present leaf into ``leaf``. From now on it is the best."""
    for i in range(len(leaf.vertices)):
        leaf.vertices[i] = state.partition.vertices[i]
        leaf.positions[i] = state.partition.positions[i]
        leaf.trace[i] = state.partition.trace[i]
        leaf.chosen[i] = state.path.chosen[i]
    for above in range(level + 1):
        state.path.versus_best[above] = 0


@helper
def _record_automorphism(state: SearchState, leaf: Leaf, size: int, number: int) -> int:
    """Record the map from ``leaf`` to the present leaf. Return the level where their paths part."""
    symmetry = state.symmetry
    word = number // _BITS_PER_WORD % state.fixed_by.shape[1]
    bit = 1 << (number % _BITS_PER_WORD)
    for vertex in range(size):
        symmetry.latest[vertex] = state.partition.vertices[leaf.positions[vertex]]
        state.fixed_by[vertex, word] &= ~bit
        state.lowered_by[vertex, word] &= ~bit
    for vertex in range(size):
        image = symmetry.latest[vertex]
        if image == vertex:
            state.fixed_by[vertex, word] |= bit
        elif state.lowered_by[vertex, word] & bit == 0:
            # This is the least vertex of a cycle. Mark the others, and join their orbits to its.
            while image != vertex:
                state.lowered_by[image, word] |= bit
                one = _orbit_root(symmetry, vertex)
                other = _orbit_root(symmetry, image)
                if one != other:
                    symmetry.parents[max(one, other)] = min(one, other)
                    symmetry.orbit_sizes[min(one, other)] += symmetry.orbit_sizes[max(one, other)]
                image = symmetry.latest[image]
    level = 0
    while state.path.chosen[level] == leaf.chosen[level]:
        level += 1
    return level


@helper
def _visit_leaf(
    graph: Adjacency, state: SearchState, level: int, found: int, is_canonical: bool
) -> tuple[bool, int]:
    """Return whether the present leaf gives an automorphism, and the level to go back to."""
    path = state.path
    leaf = state.first
    sign = -1
    if path.is_first[level]:
        _store_leaf(state, state.first, level)
        sign = 1
    elif path.equals_first[level] and _compare_leaves(graph, state.partition, state.first) == 0:
        sign = 0
    elif is_canonical:
        leaf = state.best
        sign = path.versus_best[level]
        if sign == 0:
            sign = _compare_leaves(graph, state.partition, state.best)
    if sign == 0:
        return True, _record_automorphism(state, leaf, len(graph.starts) - 1, found)
    if sign == 1:
        _store_leaf(state, state.best, level)
    return False, level - 1


@borrowing
def search(
    graph: Adjacency,
    state: SearchState,
    preferred: int,
    is_canonical: bool,
    level: int,
    found: int,
    most_work: int,
) -> tuple[int, int, int]:
    """Go on with the search from ``level``, having ``found`` so many automorphisms.

    Return why it stopped, the level to go on from, and the work done. Without ``is_canonical``
    only the group is sought, and the best leaf is the first.
    """
    partition = state.partition
    path = state.path
    size = len(graph.starts) - 1
    work = 0
    while work < most_work:
        # Step 1: make the next node, before it is refined.
        if level == BEFORE_ROOT:
            queued = _start(state, size)
            path.cell_counts[0] = queued
            path.is_first[0] = 1
            path.equals_first[0] = 1
        else:
            vertex = _next_child(state, level, size, is_canonical)
            if vertex == _NO_VERTEX:
                if path.is_first[level]:
                    root = _orbit_root(state.symmetry, state.first.chosen[level])
                    state.symmetry.indices[level] = state.symmetry.orbit_sizes[root]
                if level == 0:
                    return FINISHED, level, work
                _undo_splits(partition, path.cell_counts[level], path.cell_counts[level - 1])
                level -= 1
                continue
            cell_count = path.cell_counts[level]
            cell = path.targets[level]
            last = cell + partition.sizes[cell] - 1
            _move(partition, vertex, last)
            _split_off(partition, cell, last, cell_count)
            partition.queue[0] = last
            queued = 1
            path.is_first[level + 1] = path.is_first[level] and path.tried[level] == 0
            path.chosen[level] = vertex
            path.tried[level] += 1
            path.cell_counts[level + 1] = cell_count + 1
            path.equals_first[level + 1] = path.equals_first[level]
            path.versus_best[level + 1] = path.versus_best[level]
            _extend_trace(state, level + 1, cell_count, partition.trace[cell_count - 1])
        level += 1

        # Step 2: refine it, and go down into it unless it is a leaf or of no use.
        is_wanted, steps = _refine(graph, state, level, queued, is_canonical)
        work += 8 + steps
        if is_wanted and path.cell_counts[level] < size:
            path.targets[level] = _target_cell(partition, size, preferred)
            path.chosen[level] = _NO_VERTEX
            path.tried[level] = 0
            work += size // 4
            continue

        # Step 3: compare a leaf with the first and the best, and backtrack.
        is_automorphism = False
        back = level - 1
        if is_wanted:
            is_automorphism, back = _visit_leaf(graph, state, level, found, is_canonical)
            work += size + len(graph.neighbours)
        if level == 0:
            return FINISHED, level, work
        _undo_splits(partition, path.cell_counts[level], path.cell_counts[back])
        level = back
        if is_automorphism:
            return AUTOMORPHISM, level, work
    return OUT_OF_WORK, level, work
