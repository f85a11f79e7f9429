"""Canonical labels and automorphism groups of coloured graphs.

This is the one engine behind every question of isomorphism or equivalence in the package. A caller
encodes its object as a `ColouredGraph` and calls `label_graph`. The search itself is the kernel in
refinement.py. This file prepares its input, runs it in slices, and checks what it finds.
"""

import functools
import itertools
import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ooa_symbolic.hypergraphs import refinement
from ooa_symbolic.hypergraphs.refinement import Adjacency, Integers
from ooa_symbolic.support.errors import require_within

MAX_REFINEMENT_STEPS = 10**10
"""The most links visited in labelling a graph, if the caller has no budget: a minute or so."""

# The slices grow, so that a small graph is done before anything is compiled.
_FIRST_SLICE = 1 << 12
_LONGEST_SLICE = 1 << 22

# A graph counts as dense if its adjacency matrix has at most this many cells for each link.
_MOST_CELLS_A_LINK = 16

# The numbers of points for which the cycles of a triple system are worth counting.
_TRIPLE_SYSTEM_POINTS = range(16, 600)


class ColouredGraph:
    """A simple undirected graph on the vertices 0, 1, ..., with an integer colour for each.

    Parameters
    ----------
    colours
        By vertex. An isomorphism keeps them, and canonical labels increase with them.
    links
        Pairs of vertices, as an array with two columns. A pair given twice counts once.
    preferred
        The search branches on this many vertices, those of the least colours, before any others.
        In an incidence graph they should be the points. It changes the labels, but not the group.
    """

    def __init__(self, colours: Any, links: Any, preferred: int | None = None) -> None:
        self.colours: Integers = np.asarray(colours, np.int64)
        self.size = len(self.colours)
        self.preferred = self.size if preferred is None else preferred
        pairs = np.asarray(links, np.int64).reshape(-1, 2)
        # Each link is kept in both directions, as the number tail * size + head.
        ones, others = pairs.T
        self._matrix: NDArray[np.bool_] | None = None
        if self.size**2 <= _MOST_CELLS_A_LINK * len(pairs):
            # In a dense graph, going through the adjacency matrix is much quicker than sorting.
            cells = np.zeros((self.size, self.size), np.bool_)
            cells.ravel()[ones * self.size + others] = True
            self._matrix = cells | cells.T
            (arcs,) = self._matrix.ravel().nonzero()
        else:
            arcs = np.concatenate([ones * self.size + others, others * self.size + ones])
            arcs.sort()
            is_repeat = arcs[1:] == arcs[:-1]
            if is_repeat.any():
                arcs = np.delete(arcs, np.flatnonzero(is_repeat))
        self.arcs: Integers = arcs
        self.tails = arcs // max(self.size, 1)
        self.heads = arcs - self.tails * self.size

    def relabelled_arcs(self, labels: Integers) -> Integers:
        """Return what ``arcs`` would be if each vertex v were called ``labels[v]``."""
        arcs: Integers = labels[self.tails] * self.size + labels[self.heads]
        arcs.sort()
        return arcs

    def maps_onto(self, other: "ColouredGraph", images: Integers) -> bool:
        """Return whether a map to a graph of this size is a bijection of the colours and links."""
        if np.count_nonzero(np.bincount(images)[: self.size]) < self.size:
            return False
        if not _are_equal(other.colours[images], self.colours):
            return False
        if self._matrix is None or other._matrix is None:
            return _are_equal(self.relabelled_arcs(images), other.arcs)
        return _are_equal(other._matrix.take(images, 0).take(images, 1), self._matrix)


def _are_equal(one: NDArray[Any], other: NDArray[Any]) -> bool:
    """Return whether two arrays of one type are equal. For small ones NumPy is much slower."""
    return one.tobytes() == other.tobytes()


@dataclass(frozen=True, eq=False)
class GraphLabelling:
    """What `label_graph` finds.

    Attributes
    ----------
    graph
        The graph that was labelled.
    labels
        By vertex, its canonical label. Isomorphic graphs become equal when they are relabelled.
        If only the group was asked for, this is some labelling that is not canonical.
    generators
        Checked automorphisms that generate the group, as rows of images.
    order
        The exact number of automorphisms.
    orbits
        By vertex, the least vertex of its orbit.
    """

    graph: ColouredGraph
    labels: Integers
    generators: Integers
    order: int
    orbits: Integers

    @functools.cached_property
    def key(self) -> bytes:
        """The relabelled graph. Two graphs are isomorphic exactly when their keys are equal."""
        graph = self.graph
        parts = [np.array([graph.size]), np.sort(graph.colours), graph.relabelled_arcs(self.labels)]
        return np.concatenate(parts).astype("<i8").tobytes()

    def map_onto(self, other: "GraphLabelling") -> Integers | None:
        """Return the image of each vertex under a checked isomorphism, or None if there is none."""
        if self.key != other.key:
            return None
        images: Integers = np.argsort(other.labels)[self.labels]
        _require_isomorphism(self.graph, other.graph, images)
        return images


def label_graph(
    graph: ColouredGraph, *, canonical: bool = True, check: Callable[[], None] | None = None
) -> GraphLabelling:
    """Return the canonical labels of a graph, and its group of automorphisms.

    Parameters
    ----------
    graph
        The coloured graph.
    canonical
        False asks only for the group, which can be much quicker.
    check
        Called every few hundredths of a second. It ends the search by raising an exception, as the
        ``check`` of a budget does. Without it, the search ends at `MAX_REFINEMENT_STEPS`.
    """
    slices = labelling_slices(graph, canonical=canonical)
    work = 0
    while True:
        try:
            work += next(slices)
        except StopIteration as finished:
            labelling: GraphLabelling = finished.value
            return labelling
        if check is None:
            require_within(
                "the number of steps taken in the search for isomorphisms or automorphisms",
                work,
                MAX_REFINEMENT_STEPS,
            )
        else:
            check()


def labelling_slices(
    graph: ColouredGraph, *, canonical: bool = True, found: list[Integers] | None = None
) -> Generator[int, None, GraphLabelling]:
    """Do the work of `label_graph` in short slices, and yield the steps that each one took.

    Each automorphism is appended to ``found`` once it is checked, so a caller that stops early
    still has generators of a subgroup.
    """
    size = graph.size
    if size == 0:
        nothing = np.zeros(0, np.int64)
        return GraphLabelling(graph, nothing, np.zeros((0, 0), np.int64), 1, nothing)
    starts = graph.tails.searchsorted(np.arange(size + 1))
    adjacency = Adjacency(starts, graph.heads.astype(np.uint32))
    state = refinement.initial_state(_starting_colours(graph))
    generators: list[Integers] = []
    level = refinement.BEFORE_ROOT
    # A slice cannot end within a node, and one node may visit every link.
    quota = max(_FIRST_SLICE, 4 * len(graph.arcs))
    unreported = 0
    while True:
        search = refinement.search.for_work(quota)
        outcome, level, work = search(
            adjacency, state, graph.preferred, canonical, level, len(generators), quota
        )
        if outcome == refinement.FINISHED:
            break
        if outcome == refinement.AUTOMORPHISM:
            images = state.symmetry.latest[:size].copy()
            _require_isomorphism(graph, graph, images)
            generators.append(images)
            if found is not None:
                found.append(images)
        unreported += int(work)
        if unreported >= quota:
            yield unreported
            unreported = 0
            quota = min(4 * quota, _LONGEST_SLICE)

    indices = state.symmetry.indices
    return GraphLabelling(
        graph,
        labels=state.best.positions[:size].copy(),
        generators=np.array(generators, np.int64).reshape(-1, size),
        order=math.prod(indices[indices > 1].tolist()),
        orbits=_roots(state.symmetry.parents[:size]),
    )


def label_by_components(
    graph: ColouredGraph, *, canonical: bool = True, check: Callable[[], None] | None = None
) -> GraphLabelling:
    """Return what `label_graph` does, by labelling each connected component alone.

    One search of many components that refinement cannot tell apart takes exponential time. The
    labels are canonical too, but they are not those of `label_graph`.
    """
    roots = join_components(np.arange(graph.size), graph.tails, graph.heads)
    if not roots.any():
        return label_graph(graph, canonical=canonical, check=check)
    is_preferred = np.zeros(graph.size, np.bool_)
    is_preferred[graph.colours.argsort(kind="stable")[: graph.preferred]] = True

    # Step 1: label the components, and gather those that are isomorphic.
    vertices_by_root = roots.argsort(kind="stable")
    components = np.split(vertices_by_root, np.flatnonzero(np.diff(roots[vertices_by_root])) + 1)
    arcs_by_root = roots[graph.tails].argsort(kind="stable")
    firsts = [component[0] for component in components[1:]]
    arc_lists = np.split(arcs_by_root, roots[graph.tails[arcs_by_root]].searchsorted(firsts))
    copies: dict[bytes, list[Integers]] = {}
    models: dict[bytes, GraphLabelling] = {}
    for vertices, arcs in zip(components, arc_lists, strict=True):
        links = vertices.searchsorted(np.column_stack([graph.tails[arcs], graph.heads[arcs]]))
        part = ColouredGraph(graph.colours[vertices], links, int(is_preferred[vertices].sum()))
        labelling = label_graph(part, check=check)
        models.setdefault(labelling.key, labelling)
        copies.setdefault(labelling.key, []).append(vertices[labelling.labels.argsort()])

    # Step 2: the copies of one component have the wreath product of its group with a symmetric one.
    order = 1
    orbits = np.arange(graph.size)
    moves: list[tuple[Integers, Integers]] = []
    for key, model in models.items():
        table = np.array(copies[key])  # By copy and canonical label.
        first = table[0, model.labels]
        order *= model.order ** len(table) * math.factorial(len(table))
        orbits[table[:, model.labels]] = first[model.orbits]
        moves += [(first, first[images]) for images in model.generators]
        if len(table) > 1:
            moves.append((table[:2], table[1::-1]))
        if len(table) > 2:
            moves.append((table, np.roll(table, 1, axis=0)))
    generators = np.tile(np.arange(graph.size), (len(moves), 1))
    for images, (moved, moved_to) in zip(generators, moves, strict=True):
        images[moved] = moved_to
        _require_isomorphism(graph, graph, images)
    least = np.arange(graph.size)
    np.minimum.at(least, orbits, np.arange(graph.size))

    # Step 3: order the vertices by colour, then by component, then by their labels there.
    in_order = np.concatenate([copy for key in sorted(copies) for copy in copies[key]])
    in_order = in_order[graph.colours[in_order].argsort(kind="stable")]
    return GraphLabelling(graph, in_order.argsort(), generators, order, least[orbits])


def join_components(roots: Integers, tails: Integers, heads: Integers) -> Integers:
    """Return the least vertex of each vertex's component, once each tail is linked to its head.

    ``roots`` gives the same before the links are added, so a graph starts from 0, 1, 2, ....
    """
    while True:
        ones = roots[tails]
        others = roots[heads]
        if (ones == others).all():
            return roots
        # Hook each root under the least root that it is linked to, and follow the new pointers.
        roots = roots.copy()
        np.minimum.at(roots, np.maximum(ones, others), np.minimum(ones, others))
        roots = _roots(roots)


def _require_isomorphism(source: ColouredGraph, target: ColouredGraph, images: Integers) -> None:
    if not source.maps_onto(target, images):
        raise RuntimeError(
            "the search for canonical labels gave a map that is not an isomorphism; please "
            "report it"
        )


def _starting_colours(graph: ColouredGraph) -> Integers:
    """Return the colours, split further if the graph is the incidence graph of a triple system.

    Refinement learns nothing about a Steiner triple system or a Latin square until three points
    have been individualised, so the tree of one without symmetry would have a cubic size.
    """
    points = graph.preferred
    if points not in _TRIPLE_SYSTEM_POINTS or 12 * (graph.size - points) < points**2:
        return graph.colours
    ranked = graph.colours.argsort(kind="stable")
    if graph.colours[ranked[points - 1]] == graph.colours[ranked[points]]:
        return graph.colours

    # The triples are the other vertices that have three neighbours among the points.
    rank = ranked.argsort()
    is_incidence = (rank[graph.tails] >= points) & (rank[graph.heads] < points)
    degrees = np.bincount(graph.tails[is_incidence], minlength=graph.size)
    triples = rank[graph.heads[is_incidence & (degrees[graph.tails] == 3)]].reshape(-1, 3)

    # third[a, x] completes the triple on a and x. The number `points` stands for "none".
    third = np.full((points + 1, points + 1), points)
    for a, x, y in itertools.permutations(triples.T):
        third[a, x] = y
    if np.count_nonzero(third < points) != 6 * len(triples):
        return graph.colours  # Some pair lies in two triples.

    # For points a and b, count the short cycles of the map x -> third[b, third[a, x]].
    invariant = np.zeros(graph.size, np.int64)
    everything = np.arange(points + 1)
    for a in range(points):
        step = third[:, third[a]]
        power = step
        cycles = np.zeros(points + 1, np.int64)
        for _ in range(2):
            power = np.take_along_axis(step, power, axis=1)
            cycles = cycles * 1009 + np.count_nonzero(power == everything, axis=1)
        invariant[ranked[a]] = (cycles * cycles).sum()
    pairs = np.column_stack([graph.colours, invariant])
    return np.unique(pairs, axis=0, return_inverse=True)[1].ravel()


def _roots(parents: Integers) -> Integers:
    """Return the root of each vertex of a forest."""
    while True:
        grandparents = parents[parents]
        if (grandparents == parents).all():
            return grandparents
        parents = grandparents
