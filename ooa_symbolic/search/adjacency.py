"""The 2-section of a source, in which two vertices are adjacent if an edge holds both.

This file finds its pairs, its components and its cliques.
"""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ooa_symbolic.hypergraphs.canonical import join_components
from ooa_symbolic.search.layout import Integers, grouping_order, starts

# On more pairs than this, networkx can take seconds to reach its first maximal clique.
_MOST_PAIRS_FOR_NETWORKX = 60_000


def shared_edges(edges: list[Integers], vertex_count: int) -> tuple[Integers, Integers]:
    """Return the adjacent pairs in lexicographic order, and how many edges hold each.

    Each table of ``edges`` has distinct increasing rows, in lexicographic order.
    """
    if len(edges) == 1 and edges[0].shape[1] == 2:
        return edges[0], np.ones(len(edges[0]), np.int64)
    # The pair (u, v) is coded as u * vertex_count + v.
    codes = [np.zeros(0, np.int64)]
    for rows in edges:
        for i in range(rows.shape[1] - 1):
            codes.append((rows[:, i, None] * vertex_count + rows[:, i + 1 :]).ravel())
    all_codes = np.concatenate(codes)
    if vertex_count**2 <= 4 * len(all_codes):
        tally = np.bincount(all_codes)
        pairs = np.flatnonzero(tally)
        counts = tally[pairs]
    else:
        pairs, counts = np.unique(all_codes, return_counts=True)
    return np.stack(np.divmod(pairs, max(vertex_count, 1)), axis=1), counts


def pair_count(edges: list[Integers]) -> int:
    """Return how many pairs the edges hold, counted with repeats."""
    return sum(rows.size * (rows.shape[1] - 1) // 2 for rows in edges)


def neighbour_lists(pairs: Integers, vertex_count: int) -> tuple[Integers, Integers]:
    """Return where the neighbours of each vertex start, and all the neighbours end to end."""
    ends = pairs.ravel()
    other_ends = pairs.take([1, 0], axis=1).ravel()
    first = starts(np.bincount(ends, minlength=vertex_count))
    return first, other_ends[grouping_order(ends, vertex_count)]


def non_neighbour_sets(pairs: Integers, vertex_count: int) -> list[int]:
    """Return, for each vertex, an integer with a bit for each vertex that is not its neighbour."""
    is_apart = np.ones((vertex_count, vertex_count), np.bool_)
    is_apart[pairs, pairs[:, ::-1]] = False
    rows = np.packbits(is_apart, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def graph_of(pairs: Integers, vertex_count: int = 0) -> Any:
    """Return a networkx graph with these edges, and at least this many vertices."""
    graph = nx.empty_graph(vertex_count)
    graph.add_edges_from(zip(*pairs.T.tolist(), strict=True))
    return graph


def components(pairs: Integers, vertex_count: int) -> list[list[int]]:
    """Return the connected components, smallest first.

    They are found on the arrays, by hooking and pointer jumping, because networkx would take longer
    to build its graph than most searches take in all.
    """
    root = join_components(np.arange(vertex_count), pairs[:, 0], pairs[:, 1])
    if vertex_count and not root.any():
        return [list(range(vertex_count))]
    members: dict[int, list[int]] = {}
    for v, first in enumerate(root.tolist()):
        members.setdefault(first, []).append(v)
    return sorted(members.values(), key=len)


def greedy_clique(first: Integers, neighbours: NDArray[Any]) -> list[int]:
    """Return a maximal clique of the graph that has these `neighbour_lists`."""
    # Always take the vertex of highest degree that is adjacent to all those taken.
    clique = []
    candidates = np.argsort(first[:-1] - first[1:], kind="stable")
    while len(candidates):
        v = int(candidates[0])
        clique.append(v)
        is_neighbour = np.zeros(len(first) - 1, np.bool_)
        is_neighbour[neighbours[first[v] : first[v + 1]]] = True
        candidates = candidates[is_neighbour[candidates]]
    return clique


def cliques(pairs: Integers) -> Iterator[list[int]]:
    """Yield a greedy maximal clique, and then all maximal cliques if the graph is small enough."""
    if not len(pairs):
        return
    vertex_count = int(pairs.max()) + 1
    first, neighbours = neighbour_lists(pairs, vertex_count)
    yield greedy_clique(first, neighbours)
    if len(pairs) <= _MOST_PAIRS_FOR_NETWORKX:
        yield from nx.find_cliques(graph_of(pairs))
