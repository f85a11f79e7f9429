"""The orders in which tree searches take the source's vertices, and try their images."""

import numpy as np

from ooa_symbolic.search.backtracking.preparation import PreparedPart
from ooa_symbolic.search.backtracking.tree_kernels import Order
from ooa_symbolic.search.layout import LISTED, Integers, set_sizes
from ooa_symbolic.search.problem import Part

# With smaller degrees the triangles differ too little to be worth comparing.
_LEAST_DEGREE_FOR_A_TRIANGLE = 40


def orders(prepared: PreparedPart) -> list[Order]:
    """Return orders worth trying side by side, the best for exhaustive work first."""
    part = prepared.part
    start = prepared.symmetries.companions_start
    levels = start[1:] - start[:-1]
    if not levels.any():
        weight = _degrees(part) + 1
        if prepared.is_between_regular_hypergraphs:
            # All the weights are equal, so this decides where the search begins.
            weight[_crowded_triangle(part)] += 1
        by_weight = Order(
            rank=levels,
            after=levels[:0],
            weight=weight,
            preference=_preference(part),
            learn=True,
            shuffle=False,
        )
        return [by_weight]

    # In an H, the level of a vertex is its depth in its block. The first order takes the first
    # column of every block before any second column. The other finishes one block at a time.
    by_levels = Order(
        rank=levels,
        after=_awaited_companions(prepared, levels),
        weight=np.ones(len(part), np.int64),
        preference=levels[:0],
        learn=False,
        shuffle=False,
    )
    return [by_levels, by_levels._replace(rank=-levels)]


def _degrees(part: Part) -> Integers:
    """Return the number of constraints on each vertex. Non-edges restrict too little to count."""
    start = part.source.incident_start
    degrees = start[1:] - start[:-1]
    for relation, scopes in part.constraints:
        if not relation.negated:
            degrees += np.bincount(scopes.ravel(), minlength=len(part))
    return degrees


def _crowded_triangle(part: Part) -> list[int]:
    """Return a triangle on the first edge of a dense regular graph, or else no vertices.

    A search that begins among many large cliques fails soonest. Exact counts of them would be slow.
    So the third vertex is the one whose edges lie in most triangles, counted in squares, among the
    common neighbours of the first two.
    """
    source = part.source
    count = len(part)
    is_graph = len(source.neighbours) == len(source.members)
    if not is_graph or len(source.neighbours) < _LEAST_DEGREE_FOR_A_TRIANGLE * max(count, 1):
        return []
    neighbours = source.neighbours.reshape(count, -1)
    second = int(neighbours[0, 0])
    common = sorted(set(neighbours[0].tolist()).intersection(neighbours[second].tolist()))
    if not common:
        return []
    rows = np.zeros((len(common), count), np.float32)
    rows[np.arange(len(common))[:, None], neighbours.take(common, axis=0)] = 1
    adjacency = rows.take(common, axis=1)
    triangles = adjacency @ adjacency * adjacency
    scores = (triangles * triangles).sum(axis=1, dtype=np.float64)
    return [0, second, common[scores.argmax()]]


def _preference(part: Part) -> Integers:
    """Return the degrees of the images if the map is injective, since a large one leaves room."""
    if not part.injective or part.target.kind != LISTED:
        return np.zeros(0, np.int64)
    degrees = set_sizes(part.target.through)
    for relation, _ in part.constraints:
        if not relation.negated:
            degrees += np.bincount(relation.rows[relation.rows >= 0], minlength=len(degrees))
    return degrees


def _awaited_companions(prepared: PreparedPart, levels: Integers) -> Integers:
    """Return, for each vertex, the last of its companions that come before it, or -1.

    The companions of a vertex lie in every edge through it, and its level is their number. Its
    image matters only modulo theirs, which saves work once they are known.
    """
    start = prepared.symmetries.companions_start.tolist()
    companions = prepared.symmetries.companions.tolist()
    keys = [(level, v) for v, level in enumerate(levels.tolist())]
    awaited = np.full(len(levels), -1)
    for v in np.flatnonzero(levels).tolist():
        earlier = [keys[u] for u in companions[start[v] : start[v + 1]] if keys[u] < keys[v]]
        if earlier:
            _, awaited[v] = max(earlier)
    return awaited
