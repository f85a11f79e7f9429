"""Short reasons why there is no map: sizes, Rao's bound, cliques, and independent sets."""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ooa_symbolic.certificates.existence_bounds import MAX_CHECKED_STRENGTH
from ooa_symbolic.search.adjacency import cliques, non_neighbour_sets
from ooa_symbolic.search.layout import COMPLETE, LINEAR, Integers, Target
from ooa_symbolic.search.net_question import NetQuestion
from ooa_symbolic.search.net_search.goal import Goal
from ooa_symbolic.search.problem import Part, Problem
from ooa_symbolic.search.verdicts import Attempt, Refutation
from ooa_symbolic.support.display import counted
from ooa_symbolic.support.errors import size_text

_CLIQUES_A_SLICE = 100
_CLIQUE_SLICES = 300
_FEW_PAIRS = 200
# What one step of the interpreter costs, in units of kernel work.
_INTERPRETED_STEP = 300

# The independence number is bounded only in a part, and below a size, that are this small. The
# checker repeats that search, so it stays far within the limits of the checker.
_MOST_VERTICES_FOR_INDEPENDENCE = 512
_LARGEST_INDEPENDENT_SET = 12
_INDEPENDENCE_STEPS = 1 << 17
_INDEPENDENCE_STEPS_A_SLICE = 1 << 11


def _bound(reason: str, **proof: Any) -> Refutation:
    return Refutation("bound", reason, functools.partial(dict, **proof))


def plain_obstruction(problem: Problem) -> Refutation | None:
    """Return a refutation that needs only sizes, if there is one."""
    source = problem.source
    target = problem.target
    # An ordered edge can repeat a vertex, so its size says less. The search deals with those.
    for size in () if problem.is_directed else source.edge_sizes:
        can_fold = problem.folds and problem.fold_sizes[0] < size
        if size not in target.edge_sizes and not can_fold:
            reason = f"the source has an edge of size {size}, and the target has none"
            return _bound(reason, kind="edge size", size=size)
    if problem.injective and source.vertex_count > target.vertex_count:
        return _bound("the source has more vertices than the target", kind="vertex count")
    if problem.surjective and source.vertex_count < target.vertex_count:
        return _bound("the source has fewer vertices than the target", kind="vertex count")
    return None


def empty_edge_obstruction(problem: Problem) -> Refutation | None:
    """Return a refutation if an edge without vertices, which no map can move, is unmatched."""
    if not problem.translation.misses_empty_edge:
        return None
    return _bound("an edge without vertices has no counterpart", kind="empty edge")


def rao_obstruction(net: NetQuestion) -> Refutation | None:
    """Return a refutation if more combinations of columns need distinct sums than can have them.

    Two combinations have distinct sums if their difference lies within an edge. That holds for all
    those of weight k/2 or less, and at odd k also for those of one more that use the first block.
    """
    k = net.strength
    if k > MAX_CHECKED_STRENGTH:
        return None
    depths = [min(net.depth, k)] * net.blocks
    light_sums = Goal(net.field, net.dimension, k, net.blocks, depths[0]).light_sums
    sums = light_sums(depths, (k + 1) // 2)
    if k % 2:
        heaviest_without_first = light_sums(depths[1:], k // 2 + 1) - light_sums(depths[1:], k // 2)
        sums -= heaviest_without_first
    vectors = net.field.order**net.dimension
    if sums <= vectors:
        return None
    reason = (
        f"Rao's bound: {size_text(sums)} combinations of columns need distinct sums, "
        f"and there are {size_text(vectors)} vectors"
    )
    return _bound(reason, kind="rao")


def large_clique(part: Part) -> list[int]:
    """Return the largest of the first few cliques of the 2-section."""
    found = map(sorted, itertools.islice(cliques(part.pairs), 1000))
    return max(found, key=len, default=[])


def clique_refutation(base: list[int], clique: list[int], *, room: int) -> Refutation:
    """Return the refutation by vertices of which every two lie in an edge with the whole base."""
    over = f" over a base of {len(base)}" if base else ""
    reason = f"a clique of {len(clique)} vertices{over}, where the target has room for {room}"
    return _bound(reason, kind="clique", base=base, clique=clique)


def hunt_cliques(part: Part) -> Attempt:
    """Look, for a while, for more mutually adjacent vertices than the target has room for."""
    slices = _clique_slices(part)
    try:
        for _ in range(_CLIQUE_SLICES):
            yield next(slices)
    except StopIteration as finished:
        verdict: Refutation | None = finished.value
        return verdict
    return None


def _clique_slices(part: Part) -> Attempt:
    for base, pairs in _links(part):
        room = _room(part.target, len(base))
        # Each vertex of a large enough clique has at least that many neighbours.
        degrees = np.bincount(pairs.ravel(), minlength=len(part))
        has_enough = degrees >= room
        pairs = pairs.compress(has_enough[pairs[:, 0]] & has_enough[pairs[:, 1]], axis=0)
        for number, clique in enumerate(cliques(pairs), 1):
            if len(clique) > room:
                base_vertices = part.vertices[list(base)].tolist()
                clique_vertices = part.vertices[sorted(clique)].tolist()
                return clique_refutation(base_vertices, clique_vertices, room=room)
            if number == 1 and len(pairs) > _FEW_PAIRS:
                # This is paid in advance, since a tree may end before networkx has built its graph.
                yield _INTERPRETED_STEP * len(pairs)
            if number % _CLIQUES_A_SLICE == 0:
                yield _INTERPRETED_STEP * 10 * _CLIQUES_A_SLICE
        steps = 500 + min(len(pairs), _FEW_PAIRS)
        yield _INTERPRETED_STEP * steps + 10 * len(part.source.members)
    return None


def _room(target: Target, base_size: int) -> int:
    """Return how many images can lie, two at a time, in an edge with some fixed others."""
    if target.kind == LINEAR:
        # They are distinct points of the projective space modulo the span of the base.
        return sum(target.q**i for i in range(target.dimension - base_size))
    return target.vertex_count - base_size


def _links(part: Part) -> Iterator[tuple[tuple[int, ...], Integers]]:
    """Yield the bases that could carry an obstruction, with the pairs that share an edge with each.

    A base is empty, or for a target PI or LI, an edge less two of its vertices.
    """
    if part.fold:
        return
    if len(part) > _room(part.target, 0):
        yield (), part.pairs
    size = part.largest_edge - 2
    if part.target.kind != LINEAR or size < 1 or len(part) - size <= _room(part.target, size):
        return
    (edges,) = part.edges
    seen = set()
    for edge in edges:
        for base in itertools.combinations(edge.tolist(), size):
            if base not in seen:
                seen.add(base)
                in_base = np.isin(edges, base)
                holds_base = in_base.sum(axis=1) == size
                yield base, edges[holds_base][~in_base[holds_base]].reshape(-1, 2)


def bound_by_independence(part: Part) -> Attempt:
    """Try, for a while, to show that no independent set is as large as some colour class must be.

    Of n vertices in k colours, at least n/k have the same colour. This decides dense graphs with
    small cliques, such as Paley graphs, on which a tree is slow.
    """
    count = len(part)
    colours = part.target.vertex_count
    if part.target.kind != COMPLETE or not 0 < colours < count <= _MOST_VERTICES_FOR_INDEPENDENCE:
        return None
    size = math.ceil(count / colours)
    if size > _LARGEST_INDEPENDENT_SET:
        return None

    # Search depth first. Entry i has the untried vertices that could join the first i members.
    non_neighbours = non_neighbour_sets(part.pairs, count)
    stack = [(1 << count) - 1]
    for step in range(1, _INDEPENDENCE_STEPS):
        candidates = stack.pop()
        lacking = size - len(stack)
        if lacking == 0:
            return None
        if candidates.bit_count() >= lacking:
            v = candidates.bit_length() - 1
            candidates ^= 1 << v
            stack.append(candidates)
            stack.append(candidates & non_neighbours[v])
        elif not stack:
            images = counted(colours, "image")
            reason = f"{size} of {count} vertices must share one of {images}, and no {size} can"
            return _bound(reason, kind="independence", part=part.vertices.tolist())
        if step % _INDEPENDENCE_STEPS_A_SLICE == 0:
            yield _INTERPRETED_STEP * _INDEPENDENCE_STEPS_A_SLICE // 2
    return None
