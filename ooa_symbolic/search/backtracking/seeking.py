"""When a tree search looks for symmetries, and what it does with those that it finds.

Finding a group takes as long as thousands of nodes. So the kernel *asks* for symmetry only at a
node that has many nodes below it, and that number is the *patience*. It is not a time, so a
search that is run again takes exactly the same steps. An ask is answered in one of three ways: with
automorphisms of the target, with the orbit of the failed choice, or by starting to learn lemmas.

The invariant: every symmetry that the kernel is given is in ``used``, so that the proof lists it.
"""

import functools

import numpy as np

from ooa_symbolic.parallel.budget import Budget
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
from ooa_symbolic.search.backtracking.lemma_kernels import Lemmas, start_lemmas
from ooa_symbolic.search.backtracking.preparation import PreparedPart
from ooa_symbolic.search.backtracking.symmetry import with_automorphisms
from ooa_symbolic.search.backtracking.tree_kernels import (
    KIND_SHIFT,
    LEARNING,
    NEVER,
    USE_SYMMETRIES,
    Tree,
    record_step,
)
from ooa_symbolic.search.layout import COMPLETE, Booleans, packed, unpacked

# A node asks once it has cost this many times as much as finding a group does.
_PATIENCE = 2
# Regular hypergraphs are likely to be symmetric. Between them, the patience before the first lemma
# is divided by the first number, or by the second if a quarter of the source's pairs are edges.
_HASTE_IF_REGULAR = 4
_HASTE_IF_DENSE = 16
# Before it hands branches over, a search finds at most this many stabilisers.
_LONGEST_CHAIN = 16
# In a source of n vertices, lemmas need an orbit of at least n/2 triples to be of use. With more
# than this many times n, they would be slow to apply.
_MOST_TRIPLES_A_VERTEX = 256
# A lemma's orbit of images is cut short at this length.
_MOST_TRIPLES_OF_IMAGES = 1 << 18


def _node_work(prepared: PreparedPart) -> int:
    """Return about how much work one node takes."""
    part = prepared.part
    count = max(len(part), 1)
    incidences = len(part.source.members) + sum(scopes.size for _, scopes in part.constraints)
    touched = incidences // count + (count if part.injective else 0)
    # These are a fixed cost, the choice of a vertex, and the forward checking.
    return int(10 + count // 8 + touched * prepared.domains.shape[1])


class SymmetrySeeker:
    """Answers the asks of one tree. The kernel makes none before `start`.

    Attributes
    ----------
    symmetries, lemmas
        The tables that the kernel is to use. There are no lemmas at first.
    used
        The symmetries that the search has found and relied on.
    may_learn_lemmas
        To be set false if the tree's steps will be interleaved with those of other searches,
        because the checker keeps the lemmas of one triple only.
    """

    def __init__(self, prepared: PreparedPart, tree: Tree, budget: Budget) -> None:
        self.symmetries = prepared.symmetries
        self.lemmas: Lemmas | None = None
        self.used = UsedSymmetries()
        self.may_learn_lemmas = True
        self._prepared = prepared
        self._part = prepared.part
        self._tree = tree
        self._now = tree.now
        self._budget = budget
        self._group_work: int | None = None
        self._least_patience = NEVER
        self._never_ask()

    @functools.cached_property
    def _groups(self) -> GroupFinder:
        return GroupFinder(self._part, self._budget)

    def _never_ask(self) -> None:
        for field in "patience", "root_patience", "lemma_patience":
            self._now[field] = NEVER

    def start(self) -> None:
        """Tell the kernel when to ask, unless the groups of this part are not worth finding."""
        part = self._part
        now = self._now
        self._group_work = group_work(part)
        if self._group_work is None:
            return
        node_work = _node_work(self._prepared)
        self._least_patience = _PATIENCE * self._group_work // node_work
        now["node_work"] = node_work
        now["patience"] = self._least_patience
        if self._prepared.is_between_regular_hypergraphs:
            is_dense = 4 * len(part.source.neighbours) >= len(part) ** 2
            haste = _HASTE_IF_DENSE if is_dense else _HASTE_IF_REGULAR
            now["root_patience"] = _PATIENCE * target_group_work(part) // node_work
            now["lemma_patience"] = self._least_patience // haste

    def stop(self) -> None:
        """Find the stabilisers on the present path, and have the kernel ask for nothing more."""
        if self._group_work is not None:
            for depth in range(int(self._now["floor"]), int(self._now["depth"]))[:_LONGEST_CHAIN]:
                if not len(self._stabiliser(depth).generators):
                    break
        self._never_ask()

    @property
    def work_of_an_answer(self) -> int:
        """About how much work `answer` takes, given that its groups are often remembered."""
        return (self._group_work or 0) // 4

    def answer(self) -> None:
        """Make the most of the branch that has just ended, before the kernel withdraws it."""
        now = self._now
        depth = int(now["depth"]) - 1
        has_failed = not self._tree.has_map[depth + 1]
        # The two shorter patiences of regular hypergraphs each serve only until they are used.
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
            # A node that seems to be entered in the far future never asks.
            self._tree.entered[3 : depth + 1] = NEVER
            return

        known = len(self.used.automorphisms)
        is_useful = False
        if self._has_symmetry_down_to(depth):
            is_useful = self._use_node_group(depth, has_failed)
            self._come_back_soon(depth)

        # Ask less often while that brings nothing, but wait for at most a quarter of all the nodes.
        if is_useful or len(self.used.automorphisms) > known:
            now["patience"] = max(self._least_patience, now["patience"] // 2)
        else:
            longer = min(2 * now["patience"], now["nodes"] // 4)
            now["patience"] = max(self._least_patience, longer)

    # The groups of nodes.

    def _come_back_soon(self, depth: int) -> None:
        """Backdate a node whose groups are known, so that it asks after an eighth of the wait."""
        self._tree.entered[depth] = self._now["nodes"] - 7 * self._now["patience"] // 8

    def _has_symmetry_down_to(self, depth: int) -> bool:
        """Return whether the node at this depth may have symmetries, judging by some above it.

        Those at depths 0, 2, 4, 8, ... are tested. The kernel is told not to ask again from one
        whose group is trivial, or below one whose group has order 2.
        """
        level = 0
        while level < depth:
            order = self._group_at(level).order
            if order is not None and order <= 2:
                self._tree.entered[level + order - 1 : depth + 1] = NEVER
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
            # The root has the product of two groups, which is never to count as small.
            return source_group._replace(order=None)
        return self._groups.node_group(self._tree.path[:depth], self._tree.taken[:depth])

    def _stabiliser(self, depth: int) -> PermutationGroup:
        """Return the target's automorphisms that fix the first images, and give the kernel them."""
        group = self._groups.stabiliser(self._tree.taken[:depth])
        known = len(self.used.automorphisms)
        if not self.used.add_automorphisms(group.generators):
            return PermutationGroup(group.generators[:0], None)
        if len(self.used.automorphisms) > known:
            if depth == 0:
                first_image = int(self._tree.taken[0])
                self.used.add_automorphisms(useful_conjugates(group.generators, first_image))
            rows = np.array(list(self.used.automorphisms.values()))
            self.symmetries = with_automorphisms(self.symmetries, rows)
            self._tree.scratch.rigid_depth[0] = 0
        return group

    def _use_node_group(self, depth: int, has_failed: bool) -> bool:
        """Rule out the orbit of a failed choice. Return whether that adds to the kernel's rules."""
        tree = self._tree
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

        # The kernel excludes these images from v and from its twins by itself. In an H, which has a
        # depth, twins lie in blocks, and the kernel does so only for blocks without images.
        twin = self.symmetries.next_twin[v]
        while twin != v and self._part.depth is None:
            orbit[twin] &= ~images
            twin = self.symmetries.next_twin[twin]
        orbit[v] &= ~images
        if not orbit.any() or not self.used.add_symmetries(symmetries):
            return False
        tree.implied[:] = packed(orbit)
        self._now["has_implied"] = 1
        record_step.function(tree, USE_SYMMETRIES << KIND_SHIFT)
        return True

    def _is_last_branch(self, depth: int, orbit: Booleans) -> bool:
        """Return whether an orbit has all the images that are left to the vertex at a depth."""
        domain = self._tree.domains[self._tree.path[depth]]
        return not (unpacked(domain, len(orbit)) & ~orbit).any()

    def _orbit_of_image(self, depth: int) -> Booleans:
        """Return the images that the kernel's symmetries make equal to that taken at a depth."""
        tree = self._tree
        target = self._part.target
        taken = tree.taken[:depth]
        x = tree.taken[depth]
        orbit: Booleans = np.arange(target.vertex_count) == x
        if target.kind == COMPLETE and self.symmetries.unused_are_alike and x not in taken:
            orbit[:] = True
            orbit[taken] = False
        automorphisms = self.symmetries.automorphisms
        fixing = automorphisms[(automorphisms[:, taken] == taken).all(axis=1)]
        if len(fixing):
            orbit[orbit_of_vertex(fixing, int(x))] = True
        return orbit

    # Lemmas.

    @functools.cached_property
    def _lemma_groups(self) -> tuple[PermutationGroup, PermutationGroup] | None:
        """The groups of the source and of the target, if lemmas could make use of them."""
        if not self._prepared.suits_lemmas:
            return None
        of_target = self._stabiliser(0)
        if not len(of_target.generators) or not len(self._groups.source_group.generators):
            return None
        return self._groups.source_group, of_target

    def _lemmas_suffice(self) -> bool:
        """Return whether both groups are so small that nodes past depth 2 have little symmetry."""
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
        # No orbit is larger than its group, and room that is not needed is slow to allocate. An
        # unknown order sets no limit.
        most_triples = min(of_source.order or NEVER, _MOST_TRIPLES_A_VERTEX * count)
        most_images = min(of_target.order or NEVER, _MOST_TRIPLES_OF_IMAGES)
        lemmas = start_lemmas(
            self._tree.path[:3],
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
        self.lemmas = lemmas
        return True
