"""The Python side of one tree search: its state, its slices, and the refutation that it leaves.

The kernel in tree_kernels.py does the search. It comes back here when a slice of work is used up,
and when a node has cost so much that its symmetries are worth finding, which seeking.py then does.
"""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ooa_symbolic.parallel.budget import SLICE, Budget, seeded
from ooa_symbolic.search.backtracking.automorphisms import UsedSymmetries
from ooa_symbolic.search.backtracking.orbit_kernels import Scratch, find_orbit
from ooa_symbolic.search.backtracking.preparation import PreparedPart
from ooa_symbolic.search.backtracking.proofs import STEPS_A_PIECE, tree_proof
from ooa_symbolic.search.backtracking.seeking import SymmetrySeeker
from ooa_symbolic.search.backtracking.tree_kernels import (
    DIGIT_BITS,
    FEW_IMAGES,
    FORCED,
    NEVER,
    NOW,
    SUPPOSING,
    VERTEX_BITS,
    WITHDRAWING,
    Order,
    Tree,
    advance,
    record_step,
)
from ooa_symbolic.search.layout import (
    COMPLETE,
    COUNT,
    EXHAUSTED,
    FIND,
    PAUSED,
    SOLVED,
    WANTS_SYMMETRY,
    Integers,
    Lookup,
    record,
    set_sizes,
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


class TreeSearch:
    """One depth-first search, from the pins or from a branch.

    With ``seeks_symmetry`` false, it uses only the symmetries that ``prepared`` has.

    Attributes
    ----------
    steps
        The refutation so far, or None once it has more than ``most_steps`` steps.
    seeker
        What finds further symmetries, and keeps them for the proof.
    work
        The work so far.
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
        self._extras = prepared.new_extras() if prepared.needs_extras else None
        domains = prepared.domains if branch is None else branch.domains
        self.tree = _new_tree(self._part, order, goal, domains)
        self.now = self.tree.now
        self.now["random_state"] = seeded(seed)

        self.steps: list[Lookup] | None = [] if goal == FIND else None
        self.most_steps = KEPT_STEPS
        self.work = 0
        self._step_count = 0
        self._rerun = Rerun(order._replace(weight=order.weight.copy()), seed, seeks_symmetry)

        self.seeker = SymmetrySeeker(prepared, self.tree, budget)
        if seeks_symmetry:
            self.seeker.start()

        self._unplaced_pins = sorted(self._part.pins, reverse=True) if branch is None else []
        if branch is not None:
            self._start_at(branch)

    def _start_at(self, branch: Branch) -> None:
        depth = len(branch.path)
        self.tree.path[:depth] = branch.path
        self.tree.taken[:depth] = branch.images
        self.tree.image[branch.path] = branch.images
        np.add.at(self.tree.busy, self.seeker.symmetries.block[branch.path], 1)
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

    def _use_symmetry(self) -> None:
        """Answer the kernel's ask. Lemmas need the variant of the kernel that has extras."""
        seeker = self.seeker
        seeker.answer()
        self.work += seeker.work_of_an_answer
        if seeker.lemmas is not None:
            extras = self._extras or self.prepared.new_extras()
            self._extras = extras._replace(lemmas=seeker.lemmas)

    def _advance(self, quota: int, most_nodes: int | None = None) -> int:
        part = self._part
        symmetries = self.seeker.symmetries
        tables = (part.source, part.target, symmetries, self._order, self.tree, self._extras)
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
                closing_step = now["dead"] * (self._part.target.vertex_count + 1)
                record_step.function(self.tree, closing_step)
                return False
            now["cutoff"] = NEVER
        return True

    def _collect_steps(self) -> None:
        recorded = int(self.now["step_count"])
        self.now["step_count"] = 0
        self._step_count += recorded
        if self._step_count > self.most_steps:
            self.steps = None
        if self.steps is not None:
            self.steps.append(self.tree.steps[:recorded].copy())

    # What the search has found.

    def verdict(self, outcome: int) -> Solution | Refutation:
        """Return the map or the refutation, once `run` has ended with SOLVED or EXHAUSTED."""
        if outcome == SOLVED:
            return Solution("backtrack", self.tree.image.copy())
        if self.steps is None:
            proof = functools.partial(self._rerun.proof, self.prepared, self.seeker.used)
        else:
            proof = functools.partial(tree_proof, self.prepared, self.seeker.used, self.steps)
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
        merges_unused = (
            self._part.target.kind == COMPLETE and self.seeker.symmetries.unused_are_alike
        )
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
        # Without the stabilisers on the path, branches that are alike would all be handed over. The
        # weight of a branch is worked out from the symmetries, so they must not change after that.
        self.seeker.stop()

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
                self.seeker.symmetries,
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
        search.seeker.used = used
        search.most_steps = NEVER
        outcome = PAUSED
        while outcome == PAUSED:
            latest: list[Lookup] = []
            search.steps = latest
            outcome = search.run()
            yield from latest
        if outcome != EXHAUSTED:
            raise RuntimeError("a second search contradicts the first; please report it")
