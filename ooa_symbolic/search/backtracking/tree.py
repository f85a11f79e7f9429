"""The Python side of one tree search: its state, its slices, and the refutation that it leaves.

The kernel in tree_kernels.py does the search. It comes back here when a slice of work is used up,
and when a node has cost so much that its symmetries are worth finding. That second moment is
measured in nodes and not in time, so a search that is run again takes exactly the same steps.
"""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ooa_symbolic.parallel.budget import SLICE, Budget, seeded
from ooa_symbolic.search.backtracking import lemma_kernels
from ooa_symbolic.search.backtracking.automorphisms import (
    GroupFinder,
    PermutationGroup,
    UsedSymmetries,
    group_work,
    orbit_of_choices,
    orbit_of_vertex,
    target_group_work,
    useful_conjugates,
)
from ooa_symbolic.search.backtracking.orbit_kernels import Scratch, find_orbit
from ooa_symbolic.search.backtracking.preparation import PreparedPart
from ooa_symbolic.search.backtracking.proofs import STEPS_A_PIECE, tree_proof
from ooa_symbolic.search.backtracking.symmetry import with_automorphisms
from ooa_symbolic.search.backtracking.tree_kernels import (
    DIGIT_BITS,
    FEW_IMAGES,
    FORCED,
    KIND_SHIFT,
    LEARNING,
    NEVER,
    NOW,
    SUPPOSING,
    USE_SYMMETRIES,
    VERTEX_BITS,
    WITHDRAWING,
    Order,
    Tree,
    advance,
)
from ooa_symbolic.search.layout import (
    COMPLETE,
    COUNT,
    EXHAUSTED,
    FIND,
    PAUSED,
    SOLVED,
    WANTS_SYMMETRY,
    Booleans,
    Integers,
    Lookup,
    packed,
    record,
    set_sizes,
    unpacked,
)
from ooa_symbolic.search.problem import Part
from ooa_symbolic.search.targets import span_space
from ooa_symbolic.search.verdicts import Refutation, Solution
from ooa_symbolic.support.display import counted
from ooa_symbolic.support.errors import require_within

MAX_TALLY_DIGITS = 1 << 26
"""The most words of partial counts: about the source's vertices squared, times log2(N) / 31."""

KEPT_STEPS = 1 << 24
"""A longer refutation is not kept in memory. Its certificate is written as it is searched again."""

# The C library of Linux keeps freed memory only up to twice the largest block that it has seen. A
# block of 3 MB lets a series of searches reuse their pages, which saves an eighth of a short one.
_LEAST_ROOM_FOR_STEPS = 3 << 18
# The set-up counts as this much work for each vertex of each edge.
_SET_UP_WORK_AN_INCIDENCE = 10

# A node asks for its symmetries once it has cost this many times as much as finding a group does.
_PATIENCE = 2
# Regular hypergraphs are likely to be symmetric. Between them the first lemma is due this many times
# sooner, and sooner still if the source is dense, since it then shortens many branches to come.
_HASTE_IF_REGULAR = 4
_HASTE_IF_DENSE = 16
# Before it hands branches over, a search finds at most this many stabilisers.
_LONGEST_CHAIN = 16
# For lemmas, the orbit of the source's triple must have a triple for every two vertices, to be of
# use, and not so many as to be slow.
_MOST_TRIPLES_A_VERTEX = 256
_MOST_TRIPLES_OF_IMAGES = 1 << 18


@dataclass(frozen=True)
class Branch:
    """A node of the tree, to be searched elsewhere. Its maps count ``weight`` times.

    The vertices of ``path`` have these ``images``. If some images of one more vertex have been
    dealt with, ``begun`` is that vertex.
    """

    path: Integers
    images: Integers
    domains: Integers
    weight: int
    begun: int | None


def _new_tree(part: Part, order: Order, goal: int, domains: Integers) -> Tree:
    """Return the state of a search at its root."""
    count = len(part)
    images = part.target.vertex_count
    digits = count * images.bit_length() // DIGIT_BITS + 1 if goal == COUNT else 1
    require_within(
        "the number of machine words needed to hold the partial counts of maps",
        count * digits,
        MAX_TALLY_DIGITS,
    )

    # A key holds a tier, a cost and a vertex. Take the largest unit of cost with which it fits.
    ranks = np.array(sorted(set(order.rank.tolist())), np.int64)
    tier_size = (NEVER >> VERTEX_BITS) // (len(ranks) + 1)
    unit = tier_size // (FORCED * (images + 1)) - 1

    now = record(*NOW)
    now["cutoff"] = NEVER
    now["patience"] = NEVER
    now["root_patience"] = NEVER
    now["lemma_patience"] = NEVER
    now["step_limit"] = STEPS_A_PIECE
    # One phase can record two steps for each hopeless image, or one for each vertex and image.
    spare_steps = 2 * FEW_IMAGES + count + images + 2
    largest_scope = max((relation.arity for relation, _ in part.constraints), default=0)
    return Tree(
        goal=goal,
        now=now,
        domains=domains.copy(),
        sizes=set_sizes(domains),
        image=np.full(count, -1),
        busy=np.zeros(count, np.int64),
        tier=ranks.searchsorted(order.rank) * tier_size,
        cost=unit // order.weight + 1,
        unit=unit,
        implied=np.zeros(domains.shape, np.int64),
        path=np.zeros(count, np.int64),
        taken=np.zeros(count, np.int64),
        tried=np.zeros(count, np.int64),
        marks=np.zeros(count, np.int64),
        entered=np.zeros(count + 1, np.int64),
        has_map=np.zeros(count + 1, np.int64),
        tallies=np.zeros((count + 1, digits), np.int64),
        # Each entry removes an image. Pages that are never reached cost no memory.
        trail=np.empty((count * images + 1, 3), np.int64),
        steps=np.empty(max(STEPS_A_PIECE + spare_steps, _LEAST_ROOM_FOR_STEPS), np.int32),
        scratch=Scratch(
            barred=np.empty(domains.shape[1], np.int64),
            images=np.empty(count, np.int64),
            span=span_space(part.target, max(part.largest_edge, largest_scope)),
            orbit=np.empty(max(images, len(part.target.vertex_of)), np.int64),
            rigid_depth=np.zeros(1, np.int64),
        ),
    )


def _node_work(prepared: PreparedPart) -> int:
    """Return about how much work one node takes."""
    part = prepared.part
    count = max(len(part), 1)
    incidences = len(part.source.members) + sum(scopes.size for _, scopes in part.constraints)
    touched = incidences // count + (count if part.injective else 0)
    return int(10 + count // 8 + touched * prepared.domains.shape[1])


class TreeSearch:
    """One depth-first search, from the pins or from a branch.

    With ``seeks_symmetry`` false, it uses only the symmetries that ``prepared`` has.

    Attributes
    ----------
    steps
        The refutation so far, or None once it has more than ``most_steps`` steps.
    used
        The symmetries that the search has found and relied on.
    work
        The work so far.
    may_learn_lemmas
        To be set false if its steps will be interleaved with those of other searches, because the
        checker keeps the lemmas of one triple only.
    """

    def __init__(
        self,
        prepared: PreparedPart,
        order: Order,
        budget: Budget,
        *,
        goal: int = FIND,
        seed: int = 0,
        branch: Branch | None = None,
        seeks_symmetry: bool = True,
    ) -> None:
        self.prepared = prepared
        self.budget = budget
        self._part = prepared.part
        self._order = order
        self._symmetries = prepared.symmetries
        self._extras = prepared.new_extras() if prepared.needs_extras else None
        domains = prepared.domains if branch is None else branch.domains
        self.tree = _new_tree(self._part, order, goal, domains)
        self.now = self.tree.now
        self.now["random_state"] = seeded(seed)

        self.steps: list[Lookup] | None = [] if goal == FIND else None
        self.most_steps = KEPT_STEPS
        self.used = UsedSymmetries()
        self.work = 0
        self._step_count = 0
        self._rerun = Rerun(order._replace(weight=order.weight.copy()), seed, seeks_symmetry)

        self._group_work = group_work(self._part) if seeks_symmetry else None
        if self._group_work is not None:
            self._set_patience(self._group_work)
        self.may_learn_lemmas = True

        self._unplaced_pins = sorted(self._part.pins, reverse=True) if branch is None else []
        if branch is not None:
            self._start_at(branch)

    def _set_patience(self, work_of_a_group: int) -> None:
        """Tell the kernel after how many nodes it is to ask for symmetries."""
        part = self._part
        node_work = _node_work(self.prepared)
        self._least_patience = _PATIENCE * work_of_a_group // node_work
        self.now["node_work"] = node_work
        self.now["patience"] = self._least_patience
        if self.prepared.is_between_regular_hypergraphs:
            is_dense = 4 * len(part.source.neighbours) >= len(part) ** 2
            haste = _HASTE_IF_DENSE if is_dense else _HASTE_IF_REGULAR
            self.now["root_patience"] = _PATIENCE * target_group_work(part) // node_work
            self.now["lemma_patience"] = self._least_patience // haste

    def _start_at(self, branch: Branch) -> None:
        depth = len(branch.path)
        self.tree.path[:depth] = branch.path
        self.tree.taken[:depth] = branch.images
        self.tree.image[branch.path] = branch.images
        np.add.at(self.tree.busy, self._symmetries.block[branch.path], 1)
        self.now["depth"] = depth
        self.now["floor"] = depth
        if branch.begun is not None:
            self.tree.path[depth] = branch.begun
            self.now["phase"] = SUPPOSING

    # Running the kernel.

    @property
    def nodes(self) -> int:
        return int(self.now["nodes"])

    def run(self, quota: int = SLICE) -> int:
        """Search for one slice, and return why it ended."""
        if not self._place_pins():
            self._collect_steps()
            return EXHAUSTED
        outcome = PAUSED
        end = self.work + quota
        while outcome == PAUSED and self.work < end and self.budget.nodes_left > 0:
            nodes_before = self.nodes
            outcome = self._advance(end - self.work)
            self.budget.nodes += self.nodes - nodes_before
            if outcome == WANTS_SYMMETRY:
                self._use_symmetry()
                outcome = PAUSED
            self._collect_steps()
        return outcome

    def _advance(self, quota: int, most_nodes: int | None = None) -> int:
        part = self._part
        tables = (part.source, part.target, self._symmetries, self._order, self.tree, self._extras)
        # Slices grow with the work done, of which the set-up is a part.
        done = self.work + _SET_UP_WORK_AN_INCIDENCE * len(part.source.members)
        outcome, work = self.budget.run(advance, tables, done, quota, most_nodes)
        self.work += work
        return outcome

    def _place_pins(self) -> bool:
        """Suppose the pins, for good. Return False if they contradict each other.

        The checker supposes the pins by itself, so they leave no steps and count as no nodes.
        """
        now = self.now
        while self._unplaced_pins:
            v = self._unplaced_pins.pop()
            depth = now["depth"]
            self.tree.path[depth] = v
            now["phase"] = SUPPOSING
            now["cutoff"] = depth + 1
            now["floor"] = depth + 1 if self.tree.sizes[v] else depth
            outcome = PAUSED
            while outcome == PAUSED:
                outcome = self._advance(SLICE, most_nodes=NEVER)
            now["step_count"] = 0
            now["nodes"] = 0
            if outcome == EXHAUSTED:
                self._record(now["dead"] * (self._part.target.vertex_count + 1))
                return False
            now["cutoff"] = NEVER
        return True

    def _record(self, step: int) -> None:
        self.tree.steps[self.now["step_count"]] = step
        self.now["step_count"] += 1

    def _collect_steps(self) -> None:
        recorded = int(self.now["step_count"])
        self.now["step_count"] = 0
        self._step_count += recorded
        if self._step_count > self.most_steps:
            self.steps = None
        if self.steps is not None:
            self.steps.append(self.tree.steps[:recorded].copy())

    # Symmetries that are found on the way.

    @functools.cached_property
    def _groups(self) -> GroupFinder:
        return GroupFinder(self._part, self.budget)

    def _use_symmetry(self) -> None:
        """Make the most of the branch that has just ended, before the kernel withdraws it."""
        now = self.now
        depth = int(now["depth"]) - 1
        has_failed = not self.tree.has_map[depth + 1]
        self.work += (self._group_work or 0) // 4
        # Each of the early asks is made only once.
        now["root_patience"] = NEVER
        if depth == 2:
            now["lemma_patience"] = NEVER
        if depth < 2:
            # The target's group alone often ends such a node, and the source's is then not needed.
            self._stabiliser(0)
            if self._is_last_branch(depth, self._orbit_of_image(depth)):
                return
        if depth == 2 and has_failed and self._start_lemmas():
            now["phase"] = LEARNING
            return
        if depth > 2 and self._lemmas_suffice():
            self.tree.entered[3 : depth + 1] = NEVER
            return

        known = len(self.used.automorphisms)
        is_useful = False
        if self._has_symmetry_down_to(depth):
            is_useful = self._use_node_group(depth, has_failed)
            self._come_back_soon(depth)

        # Ask less often while that brings nothing, but always at a node that is much of the tree.
        if is_useful or len(self.used.automorphisms) > known:
            now["patience"] = max(self._least_patience, now["patience"] // 2)
        else:
            longer = min(2 * now["patience"], self.nodes // 4)
            now["patience"] = max(self._least_patience, longer)

    def _come_back_soon(self, depth: int) -> None:
        """Have a node ask again after less work than it had to pay, as its groups are now known."""
        self.tree.entered[depth] = self.nodes - 7 * self.now["patience"] // 8

    def _has_symmetry_down_to(self, depth: int) -> bool:
        """Return whether the node at this depth may have symmetries, judging by some above it.

        Below a node with hardly any symmetry, the kernel is told not to ask again.
        """
        level = 0
        while level < depth:
            order = self._group_at(level).order
            if order is not None and order <= 2:
                self.tree.entered[level + order - 1 : depth + 1] = NEVER
                return False
            level = max(2, 2 * level)
        return True

    def _group_at(self, depth: int) -> PermutationGroup:
        """Return the group of a node on the path, of which only the order is meant to be used."""
        stabiliser = self._stabiliser(depth)
        source_group = self._groups.source_group
        if not len(source_group.generators):
            return stabiliser
        if depth == 0:
            return source_group._replace(order=None)
        return self._groups.node_group(self.tree.path[:depth], self.tree.taken[:depth])

    def _stabiliser(self, depth: int) -> PermutationGroup:
        """Return the target's automorphisms that fix the first images, and give the kernel them."""
        group = self._groups.stabiliser(self.tree.taken[:depth])
        known = len(self.used.automorphisms)
        if not self.used.add_automorphisms(group.generators):
            return PermutationGroup(group.generators[:0], None)
        if len(self.used.automorphisms) > known:
            if depth == 0:
                first_image = int(self.tree.taken[0])
                self.used.add_automorphisms(useful_conjugates(group.generators, first_image))
            rows = np.array(list(self.used.automorphisms.values()))
            self._symmetries = with_automorphisms(self._symmetries, rows)
            self.tree.scratch.rigid_depth[0] = 0
        return group

    def _use_node_group(self, depth: int, has_failed: bool) -> bool:
        """Rule out the orbit of a failed choice. Return whether that adds to the kernel's rules."""
        tree = self.tree
        self._stabiliser(depth)
        if not has_failed:
            return False
        v = int(tree.path[depth])
        images = self._orbit_of_image(depth)
        if self._is_last_branch(depth, images):
            return False
        if not len(self._groups.source_group.generators):
            return False
        symmetries = self._groups.node_group(tree.path[:depth], tree.taken[:depth]).generators
        orbit = orbit_of_choices(symmetries, len(self._part), v, images)

        # The kernel excludes these images from v and from its twins by itself.
        twin = self._symmetries.next_twin[v]
        while twin != v and self._part.depth is None:
            orbit[twin] &= ~images
            twin = self._symmetries.next_twin[twin]
        orbit[v] &= ~images
        if not orbit.any() or not self.used.add_symmetries(symmetries):
            return False
        tree.implied[:] = packed(orbit)
        self.now["has_implied"] = 1
        self._record(USE_SYMMETRIES << KIND_SHIFT)
        return True

    def _is_last_branch(self, depth: int, orbit: Booleans) -> bool:
        """Return whether an orbit has all the images that are left to the vertex at a depth."""
        domain = self.tree.domains[self.tree.path[depth]]
        return not (unpacked(domain, len(orbit)) & ~orbit).any()

    def _orbit_of_image(self, depth: int) -> Booleans:
        """Return the images that the kernel's symmetries make equal to that taken at a depth."""
        tree = self.tree
        target = self._part.target
        taken = tree.taken[:depth]
        x = tree.taken[depth]
        orbit: Booleans = np.arange(target.vertex_count) == x
        if target.kind == COMPLETE and self._symmetries.unused_are_alike and x not in taken:
            orbit[:] = True
            orbit[taken] = False
        automorphisms = self._symmetries.automorphisms
        fixing = automorphisms[(automorphisms[:, taken] == taken).all(axis=1)]
        if len(fixing):
            orbit[orbit_of_vertex(fixing, int(x))] = True
        return orbit

    @functools.cached_property
    def _lemma_groups(self) -> tuple[PermutationGroup, PermutationGroup] | None:
        """The groups of the source and of the target, if lemmas could make use of them."""
        if not self.prepared.suits_lemmas:
            return None
        of_target = self._stabiliser(0)
        if not len(of_target.generators) or not len(self._groups.source_group.generators):
            return None
        return self._groups.source_group, of_target

    def _lemmas_suffice(self) -> bool:
        """Return whether both groups are so small that little of them fixes two vertices."""
        if not self.may_learn_lemmas or self._lemma_groups is None:
            return False
        return all(
            order is not None and order <= 2 * generators.shape[1] ** 2
            for generators, order in self._lemma_groups
        )

    def _start_lemmas(self) -> bool:
        """Have the kernel learn lemmas on the first three vertices. Return whether it will."""
        if not self.may_learn_lemmas or self._lemma_groups is None:
            return False
        count = len(self._part)
        images = self._part.target.vertex_count
        of_source, of_target = self._lemma_groups
        # No orbit is larger than its group, and room that is not needed is slow to allocate.
        most_triples = min(of_source.order or NEVER, _MOST_TRIPLES_A_VERTEX * count)
        most_images = min(of_target.order or NEVER, _MOST_TRIPLES_OF_IMAGES)
        lemmas = lemma_kernels.start_lemmas(
            self.tree.path[:3],
            of_source.generators,
            of_target.generators,
            most_triples=most_triples,
            most_images=most_images,
        )

        # The proof lists an automorphism of the source beside the identity of the target.
        symmetries = np.empty((len(of_source.generators), count + images), np.int64)
        symmetries[:, :count] = of_source.generators
        symmetries[:, count:] = np.arange(images)
        # Each triple has six entries.
        is_worthwhile = lemmas is not None and 2 * len(lemmas.entries) >= 6 * count
        if lemmas is None or not is_worthwhile or not self.used.add_symmetries(symmetries):
            self.may_learn_lemmas = False
            return False
        self._extras = (self._extras or self.prepared.new_extras())._replace(lemmas=lemmas)
        return True

    # What the search has found.

    def verdict(self, outcome: int) -> Solution | Refutation:
        """Return the map or the refutation, once `run` has ended with SOLVED or EXHAUSTED."""
        if outcome == SOLVED:
            return Solution("backtrack", self.tree.image.copy())
        if self.steps is None:
            proof = functools.partial(self._rerun.proof, self.prepared, self.used)
        else:
            proof = functools.partial(tree_proof, self.prepared, self.used, self.steps)
        return tree_refutation(self.nodes, proof)

    @property
    def count(self) -> int:
        """The number of maps, once a counting search is exhausted."""
        digits = self.tree.tallies[self.now["floor"]].tolist()
        return sum(digit << DIGIT_BITS * i for i, digit in enumerate(digits))

    def fraction_done(self) -> float:
        """Return an estimate of how much of the tree has been searched, for choosing a method.

        It takes the branches of each node to be equally large, and the unused colours as one.
        """
        tree = self.tree
        merges_unused = self._part.target.kind == COMPLETE and self._symmetries.unused_are_alike
        floor = int(self.now["floor"])
        depth = int(self.now["depth"])
        sizes = tree.sizes[tree.path[:depth]].tolist()
        used = set(tree.taken[:floor].tolist())
        fraction = 0.0
        share_of_node = 1.0
        for level in range(floor, depth):
            left = sizes[level]
            if merges_unused:
                left -= max(self._part.target.vertex_count - len(used) - 1, 0)
            branches = int(tree.tried[level]) + max(left, 1)
            fraction += share_of_node * int(tree.tried[level]) / branches
            share_of_node /= branches
            used.add(int(tree.taken[level]))
            if share_of_node < 1e-30:
                break
        return fraction

    # Handing branches to other searches.

    @property
    def height(self) -> int:
        """The number of suppositions of its own that the search has in force."""
        return int(self.now["depth"] - self.now["floor"])

    def stop_descending(self) -> None:
        """From now on, `run` ends with AT_CUTOFF at each new node."""
        self.now["cutoff"] = self.now["floor"] + 1
        # Without the stabilisers on the path, branches that are alike would all be handed over.
        if self._group_work is not None:
            for depth in range(int(self.now["floor"]), int(self.now["depth"]))[:_LONGEST_CHAIN]:
                if not len(self._stabiliser(depth).generators):
                    break
        # The weight of a branch is worked out from the symmetries, so they must not change again.
        self.now["patience"] = NEVER
        self.now["root_patience"] = NEVER
        self.now["lemma_patience"] = NEVER

    def hand_over(self) -> Branch:
        """Leave the rest of this node to another search, and back up as if it had no maps."""
        tree = self.tree
        depth = int(self.now["depth"])
        weight = 1
        if tree.goal == COUNT:
            # Its maps are added later, so symmetry must not treat it as refuted.
            tree.has_map[depth] = 1
            weight = self._weight(depth)
        branch = Branch(
            path=tree.path[:depth].copy(),
            images=tree.taken[:depth].copy(),
            domains=tree.domains.copy(),
            weight=weight,
            begun=int(tree.path[depth]) if self.now["phase"] == SUPPOSING else None,
        )
        if self.height:
            # With a quota of 1, the kernel goes through just this phase.
            self.now["phase"] = WITHDRAWING
            self._advance(quota=1)
        return branch

    def _weight(self, depth: int) -> int:
        """Return how many nodes the current one stands for: the product of the orbits above it."""
        tree = self.tree
        target = self._part.target
        image = tree.image.copy()
        weight = 1
        for level in reversed(range(self.now["floor"], depth)):
            v = int(tree.path[level])
            image[v] = -1
            find_orbit.for_work(target.vertex_count)(
                target,
                self._symmetries,
                tree.scratch,
                image,
                tree.taken[:level],
                v,
                int(tree.taken[level]),
            )
            weight *= int(set_sizes(tree.scratch.barred & tree.domains[v]))
        return weight


def tree_refutation(nodes: int, proof: Callable[[], dict[str, Any]]) -> Refutation:
    """Return the verdict for an exhausted tree."""
    return Refutation("backtrack", f"a search tree of {counted(nodes, 'node')}", proof)


@dataclass(frozen=True)
class Rerun:
    """What is needed to run a search again, step for step."""

    order: Order
    seed: int
    seeks_symmetry: bool

    def proof(self, prepared: PreparedPart, used: UsedSymmetries | None) -> dict[str, Any]:
        """Return the proof of a search whose steps were not kept.

        A proof lists its symmetries before its steps, so if they are unknown it takes two runs.
        """
        if used is None:
            used = UsedSymmetries()
            for _ in self._steps(prepared, used):
                pass
        return tree_proof(prepared, used, self._steps(prepared, UsedSymmetries()))

    def _steps(self, prepared: PreparedPart, used: UsedSymmetries) -> Iterator[Lookup]:
        order = self.order._replace(weight=self.order.weight.copy())
        search = TreeSearch(
            prepared, order, Budget(), seed=self.seed, seeks_symmetry=self.seeks_symmetry
        )
        search.used = used
        search.most_steps = NEVER
        outcome = PAUSED
        while outcome == PAUSED:
            latest: list[Lookup] = []
            search.steps = latest
            outcome = search.run()
            yield from latest
        if outcome != EXHAUSTED:
            raise RuntimeError("a second search contradicts the first; please report it")
