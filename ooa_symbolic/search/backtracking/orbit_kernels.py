"""The images that stand or fall with a given one, while the assigned vertices keep theirs.

`mark_orbit` applies those symmetries of the target that fix every image taken so far: swaps of
unused colours, linear maps of unused coordinates, scalings and column operations, or the known
automorphisms of a listed target. It changes no domain.

The invariant: each marked image of v extends to exactly as many maps as x does, so that one branch
can be refuted, or counted, for all of them. docs/internals/certificates.md proves each rule.

A set of target vertices is a bitset. A vector is the integer with its coordinates as base-q digits,
and its support is a word with a bit for each nonzero coordinate.
"""

from typing import NamedTuple

from ooa_symbolic.algebra.packing import add_by_table
from ooa_symbolic.search.edge_kernels import drop, fill, has, put, without_lowest
from ooa_symbolic.search.layout import COMPLETE, LINEAR, Integers, Target
from ooa_symbolic.support.bits import lowest_bit
from ooa_symbolic.support.jit import borrowing, helper


class TreeSymmetries(NamedTuple):
    """The symmetries that a tree search may use. Each keeps all that the question asks."""

    # Whether unused colours are all alike, and so are the vectors that leave the used coordinates.
    unused_are_alike: bool
    # Whether groups of coordinates that no image links can be scaled separately.
    rescalable: bool
    # By vertex, whether its image may be scaled, and shifted by the images of its companions.
    shiftable: Integers
    # By vertex, its companions: the other vertices that lie in every edge through it.
    companions_start: Integers
    companions: Integers
    # By vertex, the first vertex of its block, and its twin in the next interchangeable block. The
    # twins form a circle, which for a vertex without twins has length 1.
    block: Integers
    next_twin: Integers
    # Some automorphisms of a listed target, as rows of images.
    automorphisms: Integers
    # By target vertex, a bitset of the automorphisms that fix it.
    fixers: Integers


class Scratch(NamedTuple):
    """Working space of a tree search."""

    barred: Integers  # A bitset of target vertices, in which the kernels leave their results.
    images: Integers  # The images in one edge.
    span: Integers  # The vectors of a subspace.
    orbit: Integers  # The members of an orbit.
    # One number. Unless it is 0, no known automorphism fixes that many of the first images.
    rigid_depth: Integers


@helper
def used_coordinates(target: Target, taken: Integers) -> int:
    """Return the union of the supports of some images in PI or LI."""
    used = 0
    for x in taken:
        used |= target.support[x]
    return used


@helper
def _linked_coordinates(target: Target, taken: Integers, coordinates: int) -> int:
    """Grow a set of coordinates until every image lies inside it or outside it, and return it."""
    before = 0
    while before != coordinates:
        before = coordinates
        for x in taken:
            if target.support[x] & coordinates:
                coordinates |= target.support[x]
    return coordinates


@helper
def _list_rescalings(
    target: Target, taken: Integers, x: int, separately: bool, rescalings: Integers
) -> int:
    """List the vector of x, with each unlinked piece scaled in every way. Return the length."""
    rescalings[0] = 0
    length = 1
    rest = target.support[x]
    while rest:
        group = _linked_coordinates(target, taken, rest & -rest) if separately else rest
        rest &= ~group

        # Cut out the piece of the vector that lies in this group of coordinates.
        piece = 0
        place = 1
        for i in range(target.dimension):
            if group >> i & 1:
                piece += target.multiples[x, 0] // place % target.q * place
            place *= target.q

        # Scaling all the pieces together leaves a projective point as it is, so the last may stay.
        scalars = 1 if target.projective and rest == 0 else target.q - 1
        for c in range(scalars - 1, -1, -1):
            multiple = target.multiples[target.vertex_of[piece], c]
            for j in range(length):
                # The pieces have no coordinate in common, so they add as integers.
                rescalings[c * length + j] = rescalings[j] + multiple
        length *= scalars
    return length


@helper
def _list_shifts(
    target: Target, symmetries: TreeSymmetries, image: Integers, v: int, span: Integers
) -> int:
    """List the span of the images of v's companions, which are independent. Return the length."""
    span[0] = 0
    length = 1
    for i in range(symmetries.companions_start[v], symmetries.companions_start[v + 1]):
        x = image[symmetries.companions[i]]
        if x >= 0:
            for c in range(target.q - 1):
                multiple = int(target.multiples[x, c])
                for j in range(length):
                    span[(c + 1) * length + j] = add_by_table(target.sums, multiple, span[j])
            length *= target.q
    return length


@helper
def _mark_listed_orbit(
    symmetries: TreeSymmetries, scratch: Scratch, taken: Integers, x: int
) -> int:
    """Mark the orbit of x under the known automorphisms that fix every image. Return the work."""
    put(scratch.barred, x)
    if 0 < scratch.rigid_depth[0] <= len(taken):
        return 0
    scratch.orbit[0] = x
    length = 1
    done = 0
    work = 0
    deepest = 0
    while done < length:
        for w in range(symmetries.fixers.shape[1]):
            # Narrow these 64 automorphisms down to those that fix every image.
            usable = -1
            level = 0
            while usable and level < len(taken):
                usable &= symmetries.fixers[taken[level], w]
                level += 1
            deepest = max(deepest, level)
            while usable:
                row = 64 * w + lowest_bit(usable)
                if row >= len(symmetries.automorphisms):
                    break
                usable = without_lowest(usable)
                y = symmetries.automorphisms[row, scratch.orbit[done]]
                work += 1
                if not has(scratch.barred, y):
                    put(scratch.barred, y)
                    scratch.orbit[length] = y
                    length += 1
        done += 1
    if work == 0:
        scratch.rigid_depth[0] = deepest
    return work


@helper
def is_one_orbit(
    symmetries: TreeSymmetries, scratch: Scratch, taken: Integers, x: int, domain: Integers
) -> bool:
    """Return whether the known automorphisms that fix every image take x to all of a domain."""
    fill(scratch.barred, 0)
    _mark_listed_orbit(symmetries, scratch, taken, x)
    outside = 0
    for w in range(len(domain)):
        outside |= domain[w] & ~scratch.barred[w]
    return outside == 0


@helper
def mark_orbit(
    target: Target,
    symmetries: TreeSymmetries,
    scratch: Scratch,
    image: Integers,
    taken: Integers,
    v: int,
    x: int,
) -> int:
    """Set ``scratch.barred`` to images of v that extend to as many maps as x. Return the work.

    ``image`` has the image of each vertex, or -1, and ``taken`` lists those images by depth.
    """
    barred = scratch.barred

    # If x is an unused colour, its orbit is all the unused colours.
    if target.kind == COMPLETE and symmetries.unused_are_alike:
        fill(barred, -1)
        for y in taken:
            drop(barred, y)
        if has(barred, x):
            return len(taken)
    fill(barred, 0)

    # If x leaves the used coordinates, its orbit is all the vectors that do.
    if target.kind == LINEAR and symmetries.unused_are_alike:
        used = used_coordinates(target, taken)
        if target.support[x] & ~used:
            for y in range(target.vertex_count):
                if target.support[y] & ~used:
                    put(barred, y)
            return target.vertex_count

    if target.kind != LINEAR or not (symmetries.rescalable or symmetries.shiftable[v]):
        return _mark_listed_orbit(symmetries, scratch, taken, x)

    # Otherwise the orbit of a vector is its rescalings, each plus every shift.
    separately = symmetries.rescalable and target.q > 2
    rescalings = _list_rescalings(target, taken, x, separately, scratch.orbit)
    shifts = _list_shifts(target, symmetries, image, v, scratch.span)
    work = len(taken)
    for i in range(rescalings):
        if not has(barred, target.vertex_of[scratch.orbit[i]]):
            work += shifts
            for j in range(shifts):
                vector = add_by_table(target.sums, scratch.orbit[i], scratch.span[j])
                put(barred, target.vertex_of[vector])
    return work


@borrowing
def find_orbit(
    target: Target,
    symmetries: TreeSymmetries,
    scratch: Scratch,
    image: Integers,
    taken: Integers,
    v: int,
    x: int,
) -> int:
    """`mark_orbit` for callers in Python. It is apart so that most searches never compile it."""
    return mark_orbit(target, symmetries, scratch, image, taken, v, x)
