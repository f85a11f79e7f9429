"""Backtracking with forward checking, which records its own refutation.

Each source vertex has a domain: a bitset of the images that it could still take. The search goes
round these phases, and can pause between any two.

1. CHOOSING: pick the unassigned vertex with the fewest images for its weight. For an injective or
   surjective map, first test Hall's condition.
2. SUPPOSING: give it an image, and apply the constraints on pairs.
3. PROPAGATING: apply the larger edges, and then in RELATING the constraints over relations. To
   apply a constraint is to remove from the other vertices' domains what no longer fits in it.
4. CLOSING: a domain is empty, so record that the last supposition has failed. The two vertices of
   the dead end gain weight, and are chosen sooner from then on.
5. LEARNING: if that failure was costly and at the third supposition, it may become a lemma.
6. WITHDRAWING: undo the removals from the trail, and exclude the image together with all that
   symmetry makes equal to it. Then go on with the next image of the same vertex.

The invariant: an image leaves a domain only when no map at all extends the current suppositions
with it (or, for the vertex being branched on, when its maps have been dealt with). Nothing is
assumed "without loss of generality", so any mixture of symmetries stays sound.

What only some questions need is in `Extras`. For the others that argument is None, and Numba then
compiles none of the code that uses it. The inner loops convert their indices to unsigned numbers,
since Numba tests every signed one for being negative.

References
----------
- R. M. Haralick and G. L. Elliott, "Increasing tree search efficiency for constraint satisfaction
  problems", Artificial Intelligence 14 (1980).
- F. Boussemart, F. Hemery, C. Lecoutre and L. Sais, "Boosting systematic search by weighting
  constraints", ECAI 2004.
"""

from typing import Any, NamedTuple

import numpy as np

from ooa_symbolic.search.backtracking.clique_kernels import SourceClique, colour_images
from ooa_symbolic.search.backtracking.lemma_kernels import (
    Lemmas,
    add_lemma,
    barred_by_pair,
    read_entry,
)
from ooa_symbolic.search.backtracking.matching_kernels import (
    IMAGES,
    NOTHING,
    VERTICES,
    Matching,
    find_violator,
)
from ooa_symbolic.search.backtracking.orbit_kernels import (
    Scratch,
    TreeSymmetries,
    is_one_orbit,
    mark_orbit,
    used_coordinates,
)
from ooa_symbolic.search.backtracking.relation_kernels import RelationTables, bar_place
from ooa_symbolic.search.edge_kernels import bar, drop, fill, has, put, without_lowest
from ooa_symbolic.search.layout import (
    AT_CUTOFF,
    COUNT,
    EXHAUSTED,
    LINEAR,
    PAUSED,
    SOLVED,
    WANTS_SYMMETRY,
    Integers,
    Lookup,
    Source,
    Target,
)
from ooa_symbolic.support.bits import bit_count, lowest_bit
from ooa_symbolic.support.jit import borrowing, helper

CHOOSING, SUPPOSING, PROPAGATING, RELATING, CLOSING, LEARNING, WITHDRAWING = range(7)

# A recorded step is one number. Its top bits have its kind. With N the number of target vertices,
# the other bits are v(N + 1) + x + 1 to suppose that v goes to x, and v(N + 1) to close a node.
KIND_SHIFT = 28
SUPPOSE_OR_CLOSE = 0
HALL_VERTEX = 1  # v(N + 1): v is among some vertices that have too few images between them.
HALL_IMAGE = 2  # x: it is among some unused images that too few vertices can take.
USE_SYMMETRIES = 3  # The last failure is carried along the symmetries of its node.
LEARN_LEMMA = 4  # The last failure, of three suppositions, is carried along all symmetries.
COLOURED_IMAGE = 5  # x: it comes next in a colouring of the images that are left to a clique.

# Counts outgrow 64 bits, so they are kept as digits of this many bits.
DIGIT_BITS = 31

# A vertex with a single image counts as having 1/64 of one, so that forced moves come first.
FORCED = 64
# The low bits of a vertex's key hold the vertex itself.
VERTEX_BITS = 17
NEVER = 1 << 62
# More images than this are not looked over first: one may well succeed, or symmetry remove many.
FEW_IMAGES = 16


class Order(NamedTuple):
    """Branch on the lowest rank, and within it on the fewest images for the weight."""

    rank: Integers  # By vertex.
    after: Integers  # By vertex, one that must have its image first, or -1. Empty if none waits.
    weight: Integers  # By vertex.
    preference: Integers  # By image; the highest is tried first. Empty to try the least image.
    learn: bool  # Whether dead ends add weight.
    shuffle: bool  # Whether chance takes part in the order of the images.


class PairTables(NamedTuple):
    """Constraints on pairs of vertices, other than plain edges.

    The entries of vertex v run from ``start[v]`` to ``start[v + 1]``. When v goes to x, the vertex
    ``other[entry]`` loses the bitset of images ``barred[table[entry], x]``.
    """

    start: Integers
    other: Lookup
    table: Lookup
    barred: Integers


class Neighbours(NamedTuple):
    """For an injective map, the vertices that share an edge of any kind. It may be left empty."""

    start: Integers
    of_vertex: Integers  # Those of v are the entries from ``start[v]`` to ``start[v + 1]``.
    of_image: Integers  # By image, a bitset.
    most: int  # The most that a source vertex has.


class Extras(NamedTuple):
    """The constraints beyond plain edges, and the stronger ways to prune."""

    pairs: PairTables
    neighbours: Neighbours
    relations: RelationTables
    matching: Matching
    clique: SourceClique
    lemmas: Lemmas


# The fields of ``tree.now``.
NOW = (
    "phase",
    "depth",  # The number of vertices that have an image.
    "floor",  # The search may not back up past this depth,
    "cutoff",  # nor descend past this one.
    "cursor",  # The next constraint to apply, as a place in the list of those on a vertex.
    "dead",  # The vertex whose domain is empty.
    "trail_length",
    "step_count",  # The length of ``tree.steps`` that is in use.
    "step_limit",  # The search pauses when that passes this.
    "nodes",
    "patience",  # A node with this many nodes below it asks for its symmetries.
    "root_patience",  # One at depth 1 also asks if it and its siblings would have this many,
    "lemma_patience",  # and one at depth 2, where lemmas are learnt, if it has this many.
    "node_work",  # About how much work one node takes.
    "hint",  # The image that the matching or the colouring suggests for the next step, or -1.
    "has_implied",  # Whether ``tree.implied`` is to be applied.
    "random_state",
)


class Tree(NamedTuple):
    """The whole state of a tree search, so that it can pause at any point."""

    goal: int  # FIND, COUNT or ENUMERATE.
    now: Any  # A record of the single numbers that NOW lists.

    # By vertex.
    domains: Integers
    sizes: Integers  # Of the domains.
    image: Integers  # -1 while it is unassigned.
    busy: Integers  # For the first vertex of a block, how many of the block are assigned.
    tier: Integers  # Its rank, scaled to outweigh any cost.
    cost: Integers  # Of each of its images: ``unit`` over its weight.
    unit: int
    implied: Integers  # Images that symmetry rules out once the last supposition is withdrawn.

    # By depth.
    path: Integers  # The vertex that is branched on.
    taken: Integers  # Its image.
    tried: Integers  # How many of its images have been searched.
    marks: Integers  # The length of the trail before that was supposed.
    entered: Integers  # The count of nodes on arriving here, or NEVER if no symmetry is left.
    has_map: Integers  # Whether a map has been found below.
    tallies: Integers  # The digits of the number of maps below.

    trail: Integers  # The removals to undo, as rows of a vertex, a word, and bits of that word.
    steps: Lookup  # The refutation since it was last collected.
    scratch: Scratch


@helper
def _remove_bits(tree: Tree, v: int, w: int, bits: int) -> None:
    """Take some images that it has out of word w of the domain of v."""
    tree.domains[v, w] ^= bits
    tree.sizes[v] -= bit_count(bits)
    top = tree.now["trail_length"]
    tree.trail[top, 0] = v
    tree.trail[top, 1] = w
    tree.trail[top, 2] = bits
    tree.now["trail_length"] = top + 1


@helper
def _remove(tree: Tree, v: int, images: Integers) -> int:
    """Take a bitset of images out of the domain of v, and return how many it lost."""
    size_before = tree.sizes[v]
    for w in range(len(images)):
        bits = tree.domains[v, w] & images[w]
        if bits:
            _remove_bits(tree, v, w, bits)
    return int(size_before - tree.sizes[v])


@helper
def _empties(tree: Tree, v: int, images: Integers) -> bool:
    """Remove images from v, and return whether that leaves none. If so, the node is to close."""
    if _remove(tree, v, images) and tree.sizes[v] == 0:
        tree.now["dead"] = v
        tree.now["phase"] = CLOSING
        return True
    return False


@helper
def _remove_if_unassigned(tree: Tree, u: Any, w: int, barred: int, top: Any) -> Any:
    """Take barred images out of word w of the domain of u, and return the new top of the trail.

    This is `_remove` without its branches, which a processor could not predict. The vertex and the
    top must be unsigned.
    """
    # The shift gives a word of ones if u is unassigned, and otherwise of zeros.
    bits = tree.domains[u, w] & barred & tree.image[u] >> 63
    tree.domains[u, w] ^= bits
    tree.sizes[u] -= bit_count(bits)
    tree.trail[top, 0] = u
    tree.trail[top, 1] = w
    tree.trail[top, 2] = bits
    return top + np.uint64(bits != 0)


@helper
def _undo_removals(tree: Tree, mark: int) -> None:
    """Give the domains back what they have lost since the trail had this length."""
    for top in range(np.uint64(mark), np.uint64(tree.now["trail_length"])):
        u = np.uint64(tree.trail[top, 0])
        w = np.uint64(tree.trail[top, 1])
        bits = tree.trail[top, 2]
        tree.domains[u, w] |= bits
        tree.sizes[u] += bit_count(bits)
    tree.now["trail_length"] = mark


@helper
def record_step(tree: Tree, step: int) -> None:
    tree.steps[tree.now["step_count"]] = step
    tree.now["step_count"] += 1


@helper
def _blame(order: Order, tree: Tree, v: int, times: int) -> None:
    """Add weight to a vertex whose image has emptied a domain, or whose domain that was."""
    if order.learn:
        order.weight[v] += times
        tree.cost[v] = tree.unit // order.weight[v] + 1


# Choosing a vertex, and an image for it.


@helper
def _random_below(tree: Tree, bound: int) -> int:
    """Return a random number below ``bound``, from a linear congruential generator."""
    state = np.uint64(tree.now["random_state"]) * np.uint64(6364136223846793005)
    state += np.uint64(1442695040888963407)
    tree.now["random_state"] = np.int64(state & np.uint64((1 << 63) - 1))
    return int((tree.now["random_state"] >> 32) * bound >> 31)


@helper
def _next_vertex(order: Order, tree: Tree) -> int:
    """Return a vertex with an empty domain, or else the one with the least key.

    The loop has no branches that depend on the vertex, so that it vectorises.
    """
    least = NEVER
    for v in range(len(tree.image)):
        size = tree.sizes[v]
        ready = tree.image[v] < 0
        if len(order.after):
            ready &= (size == 0) | (order.after[v] < 0) | (tree.image[order.after[v]] >= 0)
        key = tree.tier[v] + (FORCED * (size - 1) + 1) * tree.cost[v]
        key = (key if size else 0) << VERTEX_BITS | v
        least = min(least, key if ready else NEVER)
    return least & (1 << VERTEX_BITS) - 1


@helper
def _preferred_image(order: Order, tree: Tree, domain: Integers) -> int:
    """Return the image of highest preference.

    Shuffling adds geometric noise, which makes each step down in preference about half as likely.
    """
    best = -1
    best_score = -NEVER
    for w in range(len(domain)):
        word = domain[w]
        while word:
            x = 64 * w + lowest_bit(word)
            word = without_lowest(word)
            score = order.preference[x] << 8
            if order.shuffle:
                # The low bits give the geometric part, and the top eight break ties.
                noise = _random_below(tree, 1 << 30)
                score += (lowest_bit(noise | 1 << 22) << 8) + (noise >> 22)
            if score > best_score:
                best = x
                best_score = score
    return best


@helper
def _next_image(target: Target, order: Order, tree: Tree, depth: int, v: int) -> int:
    """Return the image of v to try next."""
    domain = tree.domains[v]
    if target.kind == LINEAR:
        # A new unit vector keeps the most symmetry for the vertices to come.
        used = used_coordinates(target, tree.taken[:depth])
        unit = 1
        for i in range(target.dimension):
            if not used >> i & 1 and has(domain, target.vertex_of[unit]):
                return int(target.vertex_of[unit])
            unit *= target.q
    if len(order.preference):
        return _preferred_image(order, tree, domain)

    # Skip a random number of images, first by whole words and then by bits.
    skipped = _random_below(tree, tree.sizes[v]) if order.shuffle else 0
    w = 0
    while bit_count(domain[w]) <= skipped:
        skipped -= bit_count(domain[w])
        w += 1
    word = domain[w]
    for _ in range(skipped):
        word = without_lowest(word)
    return int(64 * w + lowest_bit(word))


@helper
def _drop_hopeless(source: Source, target: Target, order: Order, tree: Tree, v: int) -> int:
    """Remove the images of v that leave a neighbour none, recorded as if they had been supposed.

    Into a sparse graph most nodes are of this kind, and here they cost nothing to undo.
    """
    neighbours = source.neighbours[source.neighbours_start[v] : source.neighbours_start[v + 1]]
    hopeless = tree.scratch.barred
    words = len(hopeless)
    last = np.uint64(words - 1)
    width = target.vertex_count + 1
    work = 0
    for w in range(words):
        untried = tree.domains[v, w]
        hopeless[w] = 0
        while untried:
            x = np.uint64(64 * w + lowest_bit(untried))
            # With both ends taken apart, a target of up to 128 vertices needs no inner loop.
            first_word = ~target.strangers[x, 0]
            last_word = ~target.strangers[x, last]
            dead = -1
            for u in neighbours:
                left = tree.domains[u, 0] & first_word | tree.domains[u, last] & last_word
                for i in range(1, words - 1):
                    left |= tree.domains[u, i] & ~target.strangers[x, i]
                dead = int(u) if left == 0 else dead
            rest = without_lowest(untried)
            if dead >= 0:
                hopeless[w] |= untried ^ rest
                record_step(tree, v * width + int(np.int64(x)) + 1)
                record_step(tree, dead * width)
                _blame(order, tree, dead, 1)
            untried = rest
            work += 2 + len(neighbours) * words // 3
    removed = _remove(tree, v, hopeless)
    tree.now["nodes"] += removed
    _blame(order, tree, v, removed)
    return work


@helper
def _test_hall(target: Target, order: Order, tree: Tree, matching: Matching) -> int:
    """Close the node if Hall's condition fails, and record the set that shows it."""
    size, work = find_violator(matching, tree.domains, tree.image)
    for member in matching.listed[:size]:
        if matching.must_cover == VERTICES:
            record_step(tree, HALL_VERTEX << KIND_SHIFT | member * (target.vertex_count + 1))
        else:
            record_step(tree, HALL_IMAGE << KIND_SHIFT | member)
    if size:
        tree.now["phase"] = CLOSING
        if matching.must_cover == VERTICES:
            _blame(order, tree, matching.listed[0], 1)
        if tree.now["depth"]:
            _blame(order, tree, tree.path[tree.now["depth"] - 1], 1)
    return work + size


@helper
def _test_colour_bound(target: Target, tree: Tree, clique: SourceClique, v: int) -> int:
    """Close the node if the clique's images take too few colours, and record that colouring."""
    too_few, length = colour_images(clique, tree.domains, tree.image)
    if too_few:
        for u in clique.vertices:
            if tree.image[u] < 0:
                record_step(tree, HALL_VERTEX << KIND_SHIFT | u * (target.vertex_count + 1))
        tree.now["phase"] = CLOSING
    for x in clique.coloured[:length]:
        if too_few:
            record_step(tree, COLOURED_IMAGE << KIND_SHIFT | x)
        elif has(tree.domains[v], x):
            tree.now["hint"] = x
    return (length + len(clique.vertices)) * (2 + len(clique.joinable))


# Applying the constraints on a vertex v that has just been given an image. Each function returns
# its work, and sets the phase to CLOSING if a domain becomes empty.


@helper
def _apply_pair_edges(source: Source, target: Target, tree: Tree, v: int) -> int:
    """Apply the edges on v and one other vertex, which all bar the same images."""
    first = source.neighbours_start[v]
    end = source.neighbours_start[v + 1]
    if first == end:
        return 0
    images = tree.image[v : v + 1]
    scratch = tree.scratch
    work = abs(bar(target, source.pair_rule, images, len(images), scratch.barred, scratch.span))
    top = np.uint64(tree.now["trail_length"])
    dead = -1
    for w in range(len(scratch.barred)):
        barred = scratch.barred[w]
        for i in range(np.uint64(first), np.uint64(end if barred else first)):
            u = source.neighbours[i]
            top = _remove_if_unassigned(tree, u, w, barred, top)
            dead = int(u) if tree.sizes[u] == 0 else dead
    tree.now["trail_length"] = top
    if dead >= 0:
        tree.now["dead"] = dead
        tree.now["phase"] = CLOSING
    return int(work + (end - first) * len(scratch.barred))


@helper
def _apply_larger_edges(source: Source, target: Target, tree: Tree, v: int, quota: int) -> int:
    """Apply the other edges through v, and injectivity, from the cursor on."""
    now = tree.now
    scratch = tree.scratch
    work = 0
    last_rule = -1
    last_count = -1
    for cursor in range(now["cursor"], source.incident_start[v + 1]):
        if work > quota:
            now["cursor"] = cursor
            return work
        edge = source.incident[cursor]
        first = source.members_start[edge]
        end = source.members_start[edge + 1]
        work += int(end - first)
        count = end - first
        for i in range(first, end):
            count -= tree.image[source.members[i]] < 0
        if count == end - first:
            continue

        # Successive edges often have the same images so far, and then bar the same vertices.
        same_as_last = count == last_count and source.rule[edge] == last_rule
        last_rule = source.rule[edge]
        last_count = count
        slot = 0
        for i in range(first, end):
            x = tree.image[source.members[i]]
            if x >= 0:
                same_as_last &= scratch.images[slot] == x
                scratch.images[slot] = x
                slot += 1
        if not same_as_last:
            work += abs(bar(target, last_rule, scratch.images, count, scratch.barred, scratch.span))

        for i in range(first, end):
            u = source.members[i]
            if tree.image[u] < 0:
                work += len(scratch.barred)
                if _empties(tree, u, scratch.barred):
                    return work
    now["phase"] = CHOOSING
    return work


@helper
def _apply_pair_tables(pairs: PairTables, tree: Tree, v: int) -> int:
    """Apply the arcs, labelled edges, non-edges and filters between v and one other vertex."""
    x = tree.image[v]
    work = 0
    for entry in range(pairs.start[v], pairs.start[v + 1]):
        u = int(np.int64(pairs.other[entry]))
        work += 1
        if tree.image[u] < 0:
            work += pairs.barred.shape[2]
            if _empties(tree, u, pairs.barred[pairs.table[entry], x]):
                break
    return work


@helper
def _count_free_neighbours(neighbours: Neighbours, tree: Tree, v: int) -> int:
    """Take an image from the vertices that have more unassigned neighbours than it has unused ones.

    Only the neighbours of v's image have just lost an unused neighbour.
    """
    unused = tree.scratch.barred
    words = len(unused)
    fill(unused, -1)
    for x in tree.taken[: tree.now["depth"]]:
        drop(unused, x)
    work = tree.now["depth"]
    for w in range(words):
        beside = neighbours.of_image[tree.image[v], w] & unused[w]
        while beside:
            x = 64 * w + lowest_bit(beside)
            bit = beside ^ without_lowest(beside)
            beside ^= bit
            free = 0
            for i in range(words):
                free += bit_count(neighbours.of_image[x, i] & unused[i])
            work += words
            if free >= neighbours.most:
                continue
            work += len(tree.image)
            for u in range(len(tree.image)):
                if tree.image[u] >= 0 or not tree.domains[u, w] & bit:
                    continue
                needed = 0
                for i in range(neighbours.start[u], neighbours.start[u + 1]):
                    needed += tree.image[neighbours.of_vertex[i]] < 0
                    work += 1
                if needed > free:
                    _remove_bits(tree, u, w, bit)
                    if tree.sizes[u] == 0:
                        tree.now["dead"] = u
                        tree.now["phase"] = CLOSING
                        return int(work)
    return int(work)


@helper
def _apply_lemmas(lemmas: Lemmas, tree: Tree, v: int) -> int:
    """Apply the lemmas on v, one other assigned vertex, and a third."""
    x = tree.image[v]
    top = np.uint64(tree.now["trail_length"])
    dead = -1
    work = 0
    for level in range(tree.now["depth"] - 1):
        pair = v * len(tree.image) + tree.path[level]
        entries = lemmas.entries[lemmas.pair_start[pair] : lemmas.pair_start[pair + 1]]
        for entry in entries:
            u, table, first, second = read_entry(int(np.int64(entry)), x, tree.taken[level])
            barred = lemmas.barred[np.uint64(table), np.uint64(first), np.uint64(second)]
            for w in range(len(barred)):
                top = _remove_if_unassigned(tree, np.uint64(u), w, barred[w], top)
            dead = u if tree.sizes[u] == 0 else dead
        work += 2 * len(entries)
        if dead >= 0:
            tree.now["dead"] = dead
            tree.now["phase"] = CLOSING
            break
    tree.now["trail_length"] = top
    return work


@helper
def _apply_relations(target: Target, tables: RelationTables, tree: Tree, v: int, quota: int) -> int:
    """Apply the constraints over relations whose scopes have v, from the cursor on."""
    scratch = tree.scratch
    work = 0
    for cursor in range(tree.now["cursor"], tables.incident_start[v + 1]):
        if work > quota:
            tree.now["cursor"] = cursor
            return work
        constraint = tables.incident[cursor]
        relation = tables.relation[constraint]
        scope = tables.scope[tables.scope_start[constraint] : tables.scope_start[constraint + 1]]
        work += len(scope)
        unassigned = 0
        for u in scope:
            unassigned += tree.image[u] < 0
        if tables.negated[relation] and unassigned > 1:
            continue
        for place in range(len(scope)):
            if tree.image[scope[place]] < 0:
                work += bar_place(
                    target,
                    tables,
                    relation,
                    scope,
                    tree.image,
                    place,
                    scratch.barred,
                    scratch.images,
                    scratch.span,
                )
                if _empties(tree, scope[place], scratch.barred):
                    return work
    tree.now["phase"] = CHOOSING
    return work


# Going back up.


@helper
def _wants_symmetry(symmetries: TreeSymmetries, tree: Tree) -> bool:
    """Return whether the node whose branch has just ended is costly, and has branches to come."""
    now = tree.now
    depth = now["depth"] - 1
    cost = now["nodes"] - tree.entered[depth]
    is_costly = cost >= now["patience"]
    if depth == 1 and cost > 0:
        is_costly |= cost * tree.sizes[tree.path[0]] >= now["root_patience"]
    elif depth == 2:
        is_costly |= cost >= now["lemma_patience"]
    if not is_costly:
        return False
    domain = tree.domains[tree.path[depth]]
    return not is_one_orbit(symmetries, tree.scratch, tree.taken[:depth], tree.taken[depth], domain)


@helper
def _fits_lemmas(lemmas: Lemmas, tree: Tree) -> bool:
    """Return whether the branch that has just ended had no map, and is on the lemmas' triple."""
    if tree.now["depth"] != 3 or tree.has_map[3]:
        return False
    fits = True
    for level in range(3):
        fits &= tree.path[level] == lemmas.vertices[level]
    return fits


@helper
def _learn_lemma(lemmas: Lemmas, tree: Tree) -> int:
    """Rule out the orbit of the three suppositions, which have just failed. Return the work."""
    now = tree.now
    triples = add_lemma(lemmas, tree.taken)
    barred_by_pair(lemmas, tree.path, tree.taken, tree.implied)
    now["has_implied"] = 1
    record_step(tree, LEARN_LEMMA << KIND_SHIFT)
    # The next lemma is due once the nodes have taken a unit of work for each of these triples.
    nodes_to_wait = min(triples // now["node_work"], now["patience"])
    tree.entered[2] = now["nodes"] - now["patience"] + nodes_to_wait
    return 3 * triples


@helper
def _withdraw(target: Target, symmetries: TreeSymmetries, tree: Tree) -> int:
    """Withdraw the last supposition, whose branch has been searched. Return the work."""
    now = tree.now
    orbit = tree.scratch.barred
    depth = now["depth"] - 1
    v = tree.path[depth]
    x = tree.taken[depth]
    now["depth"] = depth
    tree.image[v] = -1
    tree.tried[depth] += 1
    tree.busy[symmetries.block[v]] -= 1
    if depth < tree.scratch.rigid_depth[0]:
        tree.scratch.rigid_depth[0] = 0
    _undo_removals(tree, tree.marks[depth])

    # Exclude x with its orbit, unless it had maps and each map is to be listed.
    has_map = tree.has_map[depth + 1]
    if has_map and tree.goal != COUNT:
        fill(orbit, 0)
        put(orbit, x)
        work = 0
    else:
        work = mark_orbit(target, symmetries, tree.scratch, tree.image, tree.taken[:depth], v, x)
    excluded = _remove(tree, v, orbit)

    if has_map:
        # Each excluded image has as many maps as x has.
        tree.has_map[depth] = 1
        carry = 0
        for i in range(tree.tallies.shape[1]):
            carry += tree.tallies[depth, i] + excluded * tree.tallies[depth + 1, i]
            tree.tallies[depth, i] = carry & ((1 << DIGIT_BITS) - 1)
            carry >>= DIGIT_BITS
        return int(work + len(orbit) + tree.tallies.shape[1])

    # What is impossible for v is impossible for its twins, if neither block has an image yet.
    if tree.busy[symmetries.block[v]] == 0:
        twin = symmetries.next_twin[v]
        while twin != v:
            if tree.busy[symmetries.block[twin]] == 0:
                _remove(tree, twin, orbit)
            twin = symmetries.next_twin[twin]
            work += len(orbit)
    if now["has_implied"]:
        now["has_implied"] = 0
        for u in range(len(tree.image)):
            if tree.image[u] < 0:
                _remove(tree, u, tree.implied[u])
    return work


@borrowing
def advance(
    source: Source,
    target: Target,
    symmetries: TreeSymmetries,
    order: Order,
    tree: Tree,
    extras: Extras | None,
    quota: int,
    most_nodes: int,
) -> tuple[int, int]:
    """Search for about ``quota`` units of work. Return why it stopped, and the work done."""
    now = tree.now
    count = len(tree.image)
    words = len(tree.scratch.barred)
    last_node = now["nodes"] + most_nodes
    must_cover = NOTHING
    if extras is not None:
        must_cover = extras.matching.must_cover
    work = 0
    while work < quota and now["step_count"] < now["step_limit"]:
        depth = now["depth"]
        phase = now["phase"]
        work += 3

        if phase == CHOOSING:
            if depth >= now["cutoff"]:
                return AT_CUTOFF, work
            v = 0
            if depth < count:
                work += count // (1 if len(order.after) else 8)
                v = _next_vertex(order, tree)
            # For an injective map, Hall's condition can wait until the forced moves are made.
            is_a_choice = depth < count and tree.sizes[v] > 1
            if extras is not None:  # noqa: SIM102 (Numba drops the branch only if it stands alone.)
                if must_cover == IMAGES or (must_cover == VERTICES and is_a_choice):
                    work += _test_hall(target, order, tree, extras.matching)
                    if now["phase"] == CLOSING:
                        continue
            if depth == count:
                tree.has_map[depth] = 1
                tree.tallies[depth, 0] = 1
                now["phase"] = CLOSING
                if tree.goal != COUNT:
                    return SOLVED, work
                continue
            tree.path[depth] = v
            tree.tried[depth] = 0
            now["phase"] = SUPPOSING
            if tree.goal == COUNT and depth == count - 1 and must_cover != IMAGES:
                # Each image that is left to the last vertex gives a map.
                tree.has_map[depth] = tree.sizes[v] > 0
                tree.tallies[depth, 0] = tree.sizes[v]
                now["phase"] = CLOSING
            elif len(target.strangers) and tree.sizes[v] <= FEW_IMAGES:
                work += _drop_hopeless(source, target, order, tree, v)

        elif phase == SUPPOSING:
            v = tree.path[depth]
            if tree.sizes[v] == 0:
                now["dead"] = v
                now["phase"] = CLOSING
                continue
            if now["nodes"] >= last_node:
                break
            now["hint"] = -1
            if extras is not None:
                # The matching shows a way to reach every image, so follow it.
                mate = extras.matching.mate[v]
                if must_cover == IMAGES and mate >= 0 and has(tree.domains[v], mate):
                    now["hint"] = mate
                # A pin is supposed with the cutoff just below it, and must not be passed over.
                if extras.clique.is_member[v] and depth + 1 < now["cutoff"]:
                    work += _test_colour_bound(target, tree, extras.clique, v)
                    if now["phase"] == CLOSING:
                        continue
            x = now["hint"]
            if x < 0 or (order.shuffle and must_cover != IMAGES):
                x = _next_image(target, order, tree, depth, v)
            record_step(tree, v * (target.vertex_count + 1) + x + 1)
            tree.image[v] = x
            tree.taken[depth] = x
            tree.busy[symmetries.block[v]] += 1
            tree.marks[depth] = now["trail_length"]
            tree.entered[depth + 1] = max(tree.entered[depth], now["nodes"])
            tree.has_map[depth + 1] = 0
            fill(tree.tallies[depth + 1], 0)
            work += words + tree.tallies.shape[1]
            now["nodes"] += 1
            now["depth"] = depth + 1
            now["cursor"] = source.larger_start[v]
            now["phase"] = PROPAGATING
            work += _apply_pair_edges(source, target, tree, v)
            if extras is not None:
                if now["phase"] != CLOSING:
                    work += _apply_pair_tables(extras.pairs, tree, v)
                if now["phase"] != CLOSING and extras.neighbours.most:
                    work += _count_free_neighbours(extras.neighbours, tree, v)
                if now["phase"] != CLOSING and len(extras.lemmas.entries):
                    work += _apply_lemmas(extras.lemmas, tree, v)
            if now["phase"] == CLOSING:
                _blame(order, tree, v, 1)
                _blame(order, tree, now["dead"], 1)

        elif phase == CLOSING:
            record_step(tree, now["dead"] * (target.vertex_count + 1))
            if depth == now["floor"]:
                return EXHAUSTED, work
            now["phase"] = WITHDRAWING
            if _wants_symmetry(symmetries, tree):
                if extras is not None:  # noqa: SIM102
                    if _fits_lemmas(extras.lemmas, tree):
                        now["phase"] = LEARNING
                        continue
                return WANTS_SYMMETRY, work

        elif phase == LEARNING:
            if extras is not None:
                work += _learn_lemma(extras.lemmas, tree)
            now["phase"] = WITHDRAWING

        elif phase == WITHDRAWING:
            work += _withdraw(target, symmetries, tree)
            now["phase"] = SUPPOSING

        else:
            v = tree.path[depth - 1]
            quota_left = max(quota - work, 0)
            if phase == PROPAGATING:
                work += _apply_larger_edges(source, target, tree, v, quota_left)
            if extras is not None:
                if phase == RELATING:
                    work += _apply_relations(target, extras.relations, tree, v, quota_left)
                elif now["phase"] == CHOOSING and len(extras.relations.incident):
                    now["cursor"] = extras.relations.incident_start[v]
                    now["phase"] = RELATING
            if now["phase"] == CLOSING:
                _blame(order, tree, v, 1)
                _blame(order, tree, now["dead"], 1)
    return PAUSED, work
