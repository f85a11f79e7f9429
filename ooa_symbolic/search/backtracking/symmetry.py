"""The symmetries that a tree search can use from the start, as they cost little to find.

In the source these are interchangeable blocks, such as those of an H, and twins, which are blocks
of one vertex. In the target they are the symmetries that K, PI and LI have by their definitions.
"""

import math
from collections import defaultdict

import numpy as np

from ooa_symbolic.search.adjacency import pair_count
from ooa_symbolic.search.backtracking.orbit_kernels import TreeSymmetries
from ooa_symbolic.search.layout import LINEAR, Integers, packed, starts
from ooa_symbolic.search.problem import Part
from ooa_symbolic.support.bits import scrambled

Blocks = list[list[int]]
"""Disjoint lists of vertices, of which any two can be swapped place by place."""

# Twins are found in the interpreter, so only in sources with at most this many incidences and
# pairs together.
_TWIN_SEARCH_SIZE = 500_000
_FEW_PAIRS = 40
# A vertex is compared with at most this many classes of twins that have its neighbours.
_MOST_COMPARISONS = 16


def interchangeable_blocks(part: Part) -> list[Blocks]:
    """Return classes of interchangeable blocks, of two or more blocks each."""
    if len(part.allowed) == len(part) or not part.constraints_are_non_edges:
        return []
    if part.depth is None:
        classes = [[[v] for v in twins] for twins in _twins(part)]
    else:
        blocks_of_h: dict[int, list[int]] = defaultdict(list)
        for v, number in enumerate(part.vertices.tolist()):
            blocks_of_h[number // part.depth].append(v)
        classes = [list(blocks_of_h.values())]

    # Blocks that the edges cannot tell apart may still differ in their labels or allowed images.
    alike: dict[tuple[int, bytes], Blocks] = defaultdict(list)
    for number, blocks in enumerate(classes):
        for block in blocks:
            if part.allowed.keys().isdisjoint(block):
                images = b"" if part.permitted is None else part.unpinned_domains[block].tobytes()
                alike[number, images].append(block)
    return [blocks for blocks in alike.values() if len(blocks) > 1]


def _twins(part: Part) -> list[list[int]]:
    """Return classes of vertices in which swapping any two keeps the edges."""
    if all(len(rows) == math.comb(len(part), rows.shape[1]) for rows in part.edges):
        return [list(range(len(part)))]
    if pair_count(part.edges) + sum(rows.size for rows in part.edges) > _TWIN_SEARCH_SIZE:
        return []
    if len(part.pairs) > _FEW_PAIRS and not _may_have_twins(part):
        return []

    # Twins have the same neighbours, with or without themselves. In a graph that is enough.
    first, neighbours = (array.tolist() for array in part.neighbour_lists)
    by_neighbours: dict[frozenset[int], list[int]] = defaultdict(list)
    for v in range(len(part)):
        beside = neighbours[first[v] : first[v + 1]]
        by_neighbours[frozenset(beside)].append(v)
        by_neighbours[frozenset([v, *beside])].append(v)
    groups = [group for group in by_neighbours.values() if len(group) > 1]
    if not groups or [rows.shape[1] for rows in part.edges] == [2]:
        return groups

    # The link of a vertex is what is left of its edges without it.
    links: list[set[frozenset[int]]] = [set() for _ in range(len(part))]
    for rows in part.edges:
        for edge in map(frozenset, rows.tolist()):
            for v in edge:
                links[v].add(edge - {v})
    classes = [twins for group in groups for twins in _split_by_links(group, links)]
    return [twins for twins in classes if len(twins) > 1]


def _may_have_twins(part: Part) -> bool:
    """Return whether two vertices have the same hash of their neighbours, with or without them."""
    own = scrambled.interpreted(np.arange(1, len(part) + 1, dtype=np.uint64))
    first, neighbours = part.neighbour_lists
    # The sum over each list is a difference of running sums, which wrap round harmlessly.
    running_sums = np.zeros(len(neighbours) + 1, np.uint64)
    own.take(neighbours).cumsum(out=running_sums[1:])
    of_neighbours = running_sums[first[1:]] - running_sums[first[:-1]]
    hashes = {*of_neighbours.tolist(), *(of_neighbours + own).tolist()}
    return len(hashes) < 2 * len(part)


def _split_by_links(group: list[int], links: list[set[frozenset[int]]]) -> list[list[int]]:
    """Return classes of vertices whose links differ only in the edges that they share."""
    classes: list[list[int]] = []
    for v in group:
        for twins in classes[:_MOST_COMPARISONS]:
            u = twins[0]
            if all(u in rest or v in rest for rest in links[u] ^ links[v]):
                twins.append(v)
                break
        else:
            classes.append([v])
    return classes


def _companions(part: Part, shiftable: Integers) -> tuple[Integers, Integers]:
    """Return, as lists end to end, the others that lie in every edge through a shiftable vertex."""
    count = len(part)
    if not shiftable.any():
        return np.zeros(count + 1, np.int64), np.zeros(0, np.int64)
    degrees = np.zeros(count, np.int64)
    for rows in part.edges:
        degrees += np.bincount(rows.ravel(), minlength=count)
    pairs, shared = part.adjacency
    owners = pairs.ravel()
    others = pairs[:, ::-1].ravel()
    is_companion = (shared.repeat(2) == degrees[owners]) & (shiftable[owners] != 0)
    owners = owners[is_companion]
    companions = others[is_companion][owners.argsort(kind="stable")]
    return starts(np.bincount(owners, minlength=count)), companions


def encode_symmetries(part: Part, classes: list[Blocks]) -> TreeSymmetries:
    """Return the kernel's tables. Restrictions switch off each symmetry that would break them."""
    count = len(part)
    is_linear = part.target.kind == LINEAR
    # Moving one image by itself can make two images equal, or leave a vertex of the target unused.
    images_move_singly = not (part.injective or part.surjective or part.labels_images)
    shiftable = np.full(count, is_linear and images_move_singly, np.int64)
    shiftable[list(part.allowed)] = False
    companions_start, companions = _companions(part, shiftable)

    block = np.arange(count)
    next_twin = np.arange(count)
    for blocks in classes:
        grid = np.array(blocks)
        block[grid] = grid[:, :1]
        next_twin[grid] = np.array(blocks[1:] + blocks[:1])

    # In LI, rescaling coordinates also scales the images, which must then be scaled back singly.
    rescalable = is_linear and (part.target.projective or images_move_singly)
    return TreeSymmetries(
        unused_are_alike=part.interchangeable_images,
        rescalable=rescalable and part.interchangeable_images,
        shiftable=shiftable,
        companions_start=companions_start,
        companions=companions,
        block=block,
        next_twin=next_twin,
        automorphisms=np.zeros((0, part.target.vertex_count), np.int64),
        fixers=np.zeros((part.target.vertex_count, 0), np.int64),
    )


def with_automorphisms(symmetries: TreeSymmetries, automorphisms: Integers) -> TreeSymmetries:
    """Return the same tables with these automorphisms of the target, which are rows of images."""
    fixes = automorphisms == np.arange(automorphisms.shape[1])
    return symmetries._replace(automorphisms=automorphisms, fixers=packed(fixes.T))
