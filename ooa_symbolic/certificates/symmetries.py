"""Verifying the symmetries that a tree names, and finding their orbits.

A permutation of the source or of the target is accepted only if it keeps, by itself, all that the
part demands apart from the pins. It then turns every map into another map.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ooa_symbolic.certificates.claim import Claim
from ooa_symbolic.certificates.demands import SETS
from ooa_symbolic.certificates.entries import Booleans, Integers, distinct, need
from ooa_symbolic.certificates.joining import COMPLETE, incidences
from ooa_symbolic.certificates.part import Part
from ooa_symbolic.certificates.shapes import sorted_rows

_ENTRIES_AT_ONCE = 1 << 20


class Symmetries(NamedTuple):
    """Symmetry i is a permutation of the source and one of the target: row i of each array."""

    of_source: Integers
    of_target: Integers


def _keeps(permutation: Integers, rows: Integers, as_sets: bool) -> bool:
    """Return whether a permutation takes some rows, which are in order, to the same rows."""
    moved = permutation[rows]
    if as_sets:
        moved.sort(axis=1)
    return np.array_equal(sorted_rows(moved), rows)


def _source_tables(part: Part) -> list[tuple[Integers, bool]]:
    """Return the edges and the scopes, each table with whether its rows are sets."""
    tables = [(rows, True) for rows in part.edges]
    return tables + [(demand.scopes, demand.symmetric) for demand in part.demands]


def _keeps_target(claim: Claim, part: Part, permutation: Integers) -> bool:
    possible = part.unpinned[part.vertices]
    if not np.array_equal(possible[:, permutation], possible):
        return False
    if claim.target.is_plain:
        tables = () if part.target.kind == COMPLETE else claim.target.edges.values()
        return all(_keeps(permutation, rows, as_sets=True) for rows in tables)
    image_of = permutation.tolist()
    for demand in part.demands:
        for row in demand.rows:
            moved = [image_of[x] for x in row]
            if tuple(sorted(moved) if demand.form == SETS else moved) not in demand.rows:
                return False
    return True


def _target_permutation(claim: Claim, part: Part, images: Any, what: str) -> Integers:
    permutation = np.array(distinct(images, claim.target.order, what), np.int64)
    need(len(permutation) == claim.target.order, f"{what} leaves out a vertex of the target")
    need(
        _keeps_target(claim, part, permutation),
        f"{what} is not a symmetry of the question: it changes the target's edges, labels or "
        "allowed images",
    )
    return permutation


def verified_automorphisms(claim: Claim, part: Part, given: list[Any]) -> Integers:
    """Return the automorphisms of the target that a proof lists, as rows of images."""
    flaw = "an automorphism is not a symmetry of the question, which has allowed images"
    need(not given or not part.has_allowed, flaw)
    rows = [_target_permutation(claim, part, images, "an automorphism") for images in given]
    return np.array(rows, np.int64).reshape(len(given), claim.target.order)


def verified_symmetries(claim: Claim, part: Part, given: list[Any]) -> Symmetries:
    """Return the pairs that a proof lists: images of the part's vertices, and of the target's."""
    order = claim.source.order
    of_source = []
    of_target = []
    for pair in given:
        need(type(pair) is list and len(pair) == 2, "a symmetry must be a pair of permutations")
        moved = distinct(pair[0], order, "a symmetry")
        need(
            sorted(moved) == sorted(part.vertices),
            'a symmetry does not permute the vertices of "part"',
        )
        permutation = np.arange(order)
        permutation[part.vertices] = moved
        keeps_images = np.array_equal(part.unpinned[moved], part.unpinned[part.vertices])
        keeps_edges = all(_keeps(permutation, *table) for table in _source_tables(part))
        need(
            keeps_images and keeps_edges,
            "a symmetry does not keep the source's edges, labels or allowed images",
        )
        of_source.append(permutation)
        of_target.append(_target_permutation(claim, part, pair[1], "a symmetry's second half"))
    return Symmetries(
        np.array(of_source, np.int64).reshape(len(given), order),
        np.array(of_target, np.int64).reshape(len(given), claim.target.order),
    )


def verified_blocks(claim: Claim, part: Part, classes: list[Any]) -> tuple[Integers, Integers]:
    """Return, by vertex, the first vertex of its block, and its twin in the next block.

    In a class, every permutation of the blocks must be a symmetry.
    """
    order = claim.source.order
    for blocks in classes:
        are_lists = type(blocks) is list and all(type(block) is list and block for block in blocks)
        need(
            are_lists,
            'each class in "blocks" must be a list of blocks, and blocks must be lists of vertices',
        )
    members = [v for blocks in classes for block in blocks for v in block]
    need(
        part.inside[distinct(members, order, "the blocks")].all(),
        'a block has a vertex outside "part"',
    )

    block = np.arange(order)
    next_twin = np.arange(order)
    permutation = np.arange(order)
    tables = _source_tables(part) if classes else []
    rows_through = [incidences([rows], order)[1] for rows, _ in tables]
    for blocks in filter(None, classes):
        need(
            len(set(map(len, blocks))) == 1,
            "blocks that the proof calls interchangeable differ in length",
        )
        grid = np.array(blocks, np.int64)
        flaw = (
            "two blocks are not interchangeable: swapping them changes the source's edges, "
            "labels or allowed images"
        )
        need((part.unpinned[grid] == part.unpinned[grid[0]]).all(), flaw)

        # Only the rows that meet the class can move.
        met = []
        for (rows, as_sets), (start, items) in zip(tables, rows_through, strict=True):
            numbers = np.concatenate([items[start[v] : start[v + 1]] for v in grid.flat])
            met.append((rows[np.unique(numbers)], as_sets))
        # A swap and a rotation generate all the permutations.
        for turned in grid[:2], grid:
            permutation[turned] = np.roll(turned, -1, axis=0)
            need(all(_keeps(permutation, rows, as_sets) for rows, as_sets in met), flaw)
        block[grid] = grid[:, :1]
        next_twin[grid] = permutation[grid]
        permutation[grid] = grid
    return block, next_twin


def close_under(reached: Booleans, start: Integers, permutations: list[Integers]) -> None:
    """Mark in ``reached`` the orbits of some tuples, which are the rows of ``start``.

    ``permutations`` has an array for each place of a tuple. Row i of each of them is how the i-th
    generator moves that place.
    """
    for _ in mark_orbits(reached, start, permutations):
        pass


def mark_orbits(
    reached: Booleans, start: Integers, permutations: list[Integers]
) -> Iterator[tuple[Integers, ...]]:
    """Do the work of `close_under`, and yield the tuples as they are marked, an array a place."""
    flags = reached.reshape(-1)
    frontier = np.ravel_multi_index(tuple(start.T), reached.shape)
    flags[frontier] = True
    stride = max(_ENTRIES_AT_ONCE // max(len(permutations[0]), 1), 1)
    while len(frontier):
        found = []
        for first in range(0, len(frontier), stride):
            places = np.unravel_index(frontier[first : first + stride], reached.shape)
            yield places
            moved = tuple(rows[:, place] for rows, place in zip(permutations, places, strict=True))
            codes = np.ravel_multi_index(moved, reached.shape)
            found.append(np.unique(codes[~flags[codes]]))
            flags[found[-1]] = True
        frontier = np.concatenate(found)
