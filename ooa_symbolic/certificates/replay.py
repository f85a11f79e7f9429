"""Checking a refutation tree: verify the symmetries and filters that it names, then replay it.

A tree proves that one *part* of the source has no map. Its steps *suppose* an image for a vertex,
and *withdraw* the supposition once it has led to a contradiction. A vertex's *domain* holds the
images that are left to it, and the *trail* records each change, so that a withdrawal can undo it.
A *lemma* says that three vertices cannot have three given images, nor can any symmetric triple.

Nearly all steps are taken by the kernel in replay_kernels.py. The two that carry a failure along
the symmetries of the source are rare, and are taken here.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from ooa_symbolic.certificates import replay_kernels
from ooa_symbolic.certificates.claim import Claim
from ooa_symbolic.certificates.entries import (
    Booleans,
    Integers,
    Rejected,
    entry,
    need,
    optional_list,
    streamed_numbers,
)
from ooa_symbolic.certificates.filters import apply_filters
from ooa_symbolic.certificates.joining import (
    COMPLETE,
    LINEAR,
    Lists,
    as_bitsets,
    as_flags,
    encode_relations,
    grouped,
    incidences,
)
from ooa_symbolic.certificates.part import Part
from ooa_symbolic.certificates.replay_kernels import (
    CLOSE,
    COLOURED_IMAGE,
    HALL_IMAGE,
    HALL_VERTEX,
    LEARN_LEMMA,
    NEVER,
    NOW,
    USE_SYMMETRIES,
    FurtherRules,
    Lemmas,
    Rules,
    State,
    replay,
)
from ooa_symbolic.certificates.shapes import Linear
from ooa_symbolic.certificates.symmetries import (
    close_under,
    mark_orbits,
    verified_automorphisms,
    verified_blocks,
    verified_symmetries,
)
from ooa_symbolic.support.display import counted
from ooa_symbolic.support.errors import quoted, require_within
from ooa_symbolic.support.progress import Progress

MAX_SYMMETRY_ENTRIES = 1 << 27
"""The largest product of the symmetries that a tree lists and the vertices of the source."""

MAX_LEMMA_VERTICES = 256
"""The most vertices of a part, or of a target, whose refutation has lemmas."""

MAX_LEMMA_TRIPLES = 1 << 20
"""The most triples in the orbit of the three vertices of a lemma."""

# The work between two looks at Ctrl-C.
_WORK_A_CALL = 1 << 23
# In a stream, the bits from here up give the kind of a step.
_KIND_SHIFT = 28
# For each kind, what stands in place of the image in the kernel's row. Kind 0 has a real image.
_MARK_OF_KIND = np.array([0, HALL_VERTEX, HALL_IMAGE, USE_SYMMETRIES, LEARN_LEMMA, COLOURED_IMAGE])
_ORDERS_OF_THREE = list(itertools.permutations(range(3)))


def check_tree(claim: Claim, proof: Any, progress: Progress | None) -> str:
    """Return what was checked, if the steps end in a contradiction. Otherwise raise `Rejected`."""
    tree = Replay(claim, proof)
    stride = 1 + _WORK_A_CALL // tree.step_work
    for piece in _steps(claim, proof, tree.part):
        for first in range(0, len(piece), stride):
            tree.take(piece[first : first + stride])
            if progress is not None:
                progress(tree.steps_taken, None, counted(tree.steps_taken, "step"))
    need(tree.is_refuted, "the steps end before every case of the search tree is refuted")
    return f"a search tree of {counted(tree.steps_taken, 'step')}"


def _steps(claim: Claim, proof: Any, part: Part) -> Iterator[Integers]:
    """Yield the steps, as the rows that the kernel reads."""
    if "stream" in proof:
        need("steps" not in proof, 'a search tree must have "steps" or a "stream", not both')
        for codes in streamed_numbers(proof):
            yield _decoded(codes, part)
        return
    images = claim.target.order
    inside = set(part.vertices)
    rows = []
    for number, step in enumerate(entry(proof, "steps", list), 1):
        is_list = type(step) is list and all(type(item) in (int, str) for item in step)
        match step if is_list else None:
            case [int(v), int(x)] if v in inside and 0 <= x < images:
                rows.append((v, x))
            case [int(v)] if v in inside:
                rows.append((v, CLOSE))
            case ["vertex", int(v)] if v in inside:
                rows.append((v, HALL_VERTEX))
            case ["image", int(x)] if 0 <= x < images:
                rows.append((x, HALL_IMAGE))
            case ["colour", int(x)] if 0 <= x < images:
                rows.append((x, COLOURED_IMAGE))
            case ["symmetries"]:
                rows.append((0, USE_SYMMETRIES))
            case ["lemma"]:
                rows.append((0, LEARN_LEMMA))
            case _:
                raise Rejected(
                    f"step {number} is malformed: {quoted(step)} is of no known kind, or its "
                    "vertex or image is out of range"
                )
    yield np.array(rows, np.int64).reshape(-1, 2)


def _decoded(codes: Integers, part: Part) -> Integers:
    """Return the steps that the numbers of a stream stand for."""
    flaw = "a step is malformed in the proof's stream: its kind, vertex or image is out of range"
    kinds = codes >> _KIND_SHIFT
    payloads = codes & ((1 << _KIND_SHIFT) - 1)
    # With N images, the payload v * (N + 1) + x + 1 stands for the step (v, x). CLOSE is x = -1.
    v, x = np.divmod(payloads, part.target.order + 1)
    x -= 1

    # Only the first two kinds name a vertex. The others name an image, or nothing.
    vertices = v[kinds <= 1]
    need((vertices < len(part.inside)).all() and part.inside[vertices].all(), flaw)
    if kinds.any():
        need(kinds.max() < len(_MARK_OF_KIND), flaw)
        marks = _MARK_OF_KIND[kinds]
        names_an_image = (marks == HALL_IMAGE) | (marks == COLOURED_IMAGE)
        need((x[marks == HALL_VERTEX] == CLOSE).all(), flaw)
        need((payloads[names_an_image] < part.target.order).all(), flaw)
        need(not payloads[(marks == USE_SYMMETRIES) | (marks == LEARN_LEMMA)].any(), flaw)
        v = np.where(names_an_image, payloads, v)
        x = np.where(kinds > 0, marks, x)
    return np.stack([v, x], axis=1)


def _rules(claim: Claim, part: Part, proof: Any) -> Rules:
    """Return the edges of the part, with the symmetries that hold for it."""
    order = claim.source.order
    target = part.target

    # Into a complete target, an edge asks only that every two of its images differ.
    is_colouring = target.kind == COMPLETE
    pairs = np.zeros((0, 2), np.int64)
    larger_edges = []
    degrees = np.zeros(order, np.int64)
    for rows in part.edges:
        degrees += np.bincount(rows.ravel(), minlength=order)
        if rows.shape[1] == 2:
            pairs = rows
        elif rows.shape[1] > 2 and not is_colouring:
            larger_edges.append(rows)
    if is_colouring:
        pairs = part.pairs
    members, through = incidences(larger_edges, order)

    # Moving one image by itself can make two images equal, or leave a vertex of the target unused.
    images_move_singly = not (claim.injective or claim.surjective or part.labels_images)
    shiftable = np.full(order, images_move_singly)
    shiftable[list(claim.allowed)] = False
    # A companion of a vertex is another that lies in every edge through it.
    owners = part.pairs.ravel()
    others = part.pairs[:, ::-1].ravel()
    is_companion = np.repeat(part.shared, 2) == degrees[owners]

    # In LI or PI, the support of an image has a bit for each of its nonzero coordinates.
    support = np.zeros(0, np.int64)
    rescalable = False
    shape = claim.target
    if isinstance(shape, Linear) and target.kind == LINEAR:
        q = shape.space.q
        support = np.zeros(shape.order, np.int64)
        for i in range(shape.space.dimension):
            support[shape.codes // q**i % q != 0] |= 1 << i
        rescalable = part.unrestricted and (shape.projective or images_move_singly)

    automorphisms = verified_automorphisms(claim, part, entry(proof, "automorphisms", list))
    block, next_twin = verified_blocks(claim, part, entry(proof, "blocks", list))
    return Rules(
        injective=claim.injective,
        surjective=part.surjective,
        pair_size=target.size if is_colouring else 2,
        neighbours=grouped(pairs.ravel(), pairs[:, ::-1].ravel(), order),
        members=members,
        through=through,
        unrestricted=part.unrestricted,
        automorphisms=automorphisms,
        block=block,
        next_twin=next_twin,
        support=support,
        rescalable=rescalable,
        shiftable=shiftable,
        companions=grouped(owners[is_companion], others[is_companion], order),
    )


def _first_state(part: Part, rules: Rules) -> State:
    """Return the state before any supposition."""
    order, images = part.possible.shape
    words = part.target.answers.shape[1]
    dimension = int(rules.support.max(initial=0)).bit_length()
    now = np.zeros(1, np.dtype([(name, np.int64) for name in NOW], align=True))[0]
    now["emptied"] = NEVER
    now["withdrawn"] = -1
    return State(
        now=now,
        domains=as_bitsets(part.possible),
        image=np.full(order, -1),
        path=np.zeros(order, np.int64),
        marks=np.zeros(order, np.int64),
        # An entry removes an image. Pages that are never reached cost no memory.
        trail=np.empty((order * images + 1, 3), np.int64),
        busy=np.zeros(order, np.int64),
        uses=np.zeros(images, np.int64),
        ranked=np.arange(len(rules.automorphisms)),
        fixing=np.full(order + 1, len(rules.automorphisms)),
        linked=np.zeros((order + 1, dimension), np.int64),
        named_vertices=np.zeros(order, np.bool_),
        named_images=np.zeros(words, np.int64),
        coloured=np.zeros(words, np.int64),
        beside_colour=np.zeros(words, np.int64),
        kept=np.empty(words, np.int64),
        listed=np.empty(max(order, images), np.int64),
    )


class Replay:
    """The rules of a tree, and its state, which starts with the pins supposed."""

    def __init__(self, claim: Claim, proof: Any) -> None:
        self.part = Part(claim, proof)
        order, images = self.part.possible.shape
        self.rules = _rules(claim, self.part, proof)
        given = optional_list(proof, "symmetries")
        require_within(
            "the number of the proof's symmetries times the source's vertices",
            len(given) * order,
            MAX_SYMMETRY_ENTRIES,
        )
        self._symmetries = verified_symmetries(claim, self.part, given)

        filters = apply_filters(claim, self.part, optional_list(proof, "filters"))
        relations = encode_relations(self.part.demands, order, images)
        nothing = np.zeros(0, np.int64)
        no_lemmas = Lemmas(
            part_size=0,
            number=nothing,
            thirds=Lists(nothing, nothing),
            orders=nothing,
            images_left=np.zeros((0, 0, 0, 0), np.int64),
        )
        self._further = FurtherRules(relations, filters, no_lemmas)
        self._has_further_rules = bool(self.part.demands or proof.get("filters"))
        self._lemma_vertices: list[int] = []
        self._lemma_images = np.zeros((0, 0, 0), np.bool_)

        self.state = _first_state(self.part, self.rules)

        # Estimate the work of one step. It decides when to compile, and how often to report.
        words = self.state.domains.shape[1]
        touched = len(self.rules.neighbours.items) + len(filters.tables) * words
        touched += len(self.rules.members.items) * (self.part.target.size + words)
        touched += len(relations.scopes.items) * (4 + words)
        self.step_work = 20 + touched // max(2 * len(self.part.vertices), 1)

        # The pins are supposed like any step, but do not count among the steps of the proof.
        self.is_refuted = False
        self.steps_taken = 0
        pins = [(v, claim.pins[v]) for v in self.part.vertices if v in claim.pins]
        self.take(pins)
        self.state.now["pinned"] = len(pins)
        self.steps_taken = 0

    def take(self, steps: Integers | list[tuple[int, int]]) -> None:
        """Take some steps, and raise `Rejected` at the first that is wrong."""
        rows = np.asarray(steps, np.int64).reshape(-1, 2)
        kernel = replay.for_work(len(rows) * self.step_work)
        while len(rows):
            need(
                not self.is_refuted,
                "the steps go on after every case of the search tree has been refuted",
            )
            further = self._further if self._has_further_rules else None
            outcome, taken = kernel(self.part.target, self.rules, further, self.state, rows)
            self.steps_taken += taken
            v, x = rows[taken - 1].tolist()
            rows = rows[taken:]
            match outcome:
                case replay_kernels.REFUTED:
                    self.is_refuted = True
                case replay_kernels.SECOND_IMAGE:
                    raise Rejected(
                        f"step {self.steps_taken} supposes a second image for a vertex that has "
                        "one already"
                    )
                case replay_kernels.NOT_EMPTY:
                    raise Rejected(
                        f"step {self.steps_taken} closes a case as impossible, but vertex {v} "
                        "still has an image"
                    )
                case replay_kernels.ENOUGH_IMAGES:
                    raise Rejected(
                        f"step {self.steps_taken} closes a case by counting, but the vertices and "
                        "images that it names show no shortage"
                    )
                case replay_kernels.FOR_THE_CALLER:
                    follows_failure = self.state.now["withdrawn"] >= 0
                    need(
                        follows_failure,
                        f"step {self.steps_taken} uses symmetries, so it must come straight after "
                        "a case is closed",
                    )
                    if x == USE_SYMMETRIES:
                        self._use_symmetries()
                    else:
                        self._learn_lemma()

    def _use_symmetries(self) -> None:
        """Remove the orbit of the last removal under the symmetries of the current node."""
        state = self.state
        depth = state.now["depth"]
        supposed = state.path[:depth]
        of_source, of_target = self._symmetries
        # If u is supposed to go to x, then gu must be supposed to go to hx.
        images_of_moved = state.image[of_source[:, supposed]]
        usable = (images_of_moved == of_target[:, state.image[supposed]]).all(axis=1)

        failed = np.flatnonzero(~as_flags(state.kept, self.part.target.order))
        start = np.stack([np.full(len(failed), state.path[depth]), failed], axis=1)
        orbit = np.zeros(self.part.possible.shape, np.bool_)
        close_under(orbit, start, [of_source[usable], of_target[usable]])
        self._remove(orbit)

    def _learn_lemma(self) -> None:
        """Bar the orbit of the two suppositions and the withdrawn one, wherever it turns up."""
        state = self.state
        images = self.part.target.order
        need(
            state.now["depth"] == 2,
            f"the lemma of step {self.steps_taken} is not on a triple: exactly two vertices must "
            "have an image there",
        )
        largest = max(len(self.part.vertices), images)
        require_within(
            "for a search tree with lemmas, the number of vertices of the part or the target",
            largest,
            MAX_LEMMA_VERTICES,
        )
        if state.path[:3].tolist() != self._lemma_vertices:
            self._start_lemmas(state.path[:3].tolist())

        # Close the failed triple of images under the symmetries of the target.
        x, y = state.image[state.path[:2]].tolist()
        automorphisms = np.concatenate([self.rules.automorphisms, self._symmetries.of_target])
        triple = np.array([[x, y, state.now["withdrawn"]]])
        lemmas = self._further.lemmas
        for places in mark_orbits(self._lemma_images, triple, [automorphisms] * 3):
            for table, order in zip(lemmas.images_left, _ORDERS_OF_THREE, strict=True):
                first, second, third = (places[place] for place in order)
                np.bitwise_and.at(table, (first, second, third >> 6), ~(1 << (third & 63)))

        # The kernel applies a lemma at a new supposition, so apply it here to the two in force.
        barred = np.zeros(self.part.possible.shape, np.bool_)
        pair = lemmas.number[state.path[0]] * lemmas.part_size + lemmas.number[state.path[1]]
        for i in range(lemmas.thirds.start[pair], lemmas.thirds.start[pair + 1]):
            left = lemmas.images_left[lemmas.orders[i], x, y]
            barred[lemmas.thirds.items[i]] |= ~as_flags(left, images)
        self._remove(barred)

    def _start_lemmas(self, vertices: list[int]) -> None:
        """Forget the lemmas so far, and set up those for the orbit of another triple."""
        order, images = self.part.possible.shape
        # The orbit is found with the part's vertices numbered from 0.
        in_source = np.array(self.part.vertices)
        count = len(in_source)
        in_part = np.zeros(order, np.int64)
        in_part[in_source] = np.arange(count)
        permutations = in_part[self._symmetries.of_source[:, in_source]]
        orbit = np.zeros((count,) * 3, np.bool_)
        close_under(orbit, in_part[[vertices]], [permutations] * 3)
        require_within(
            "the number of triples of vertices to which a lemma applies",
            int(orbit.sum()),
            MAX_LEMMA_TRIPLES,
        )

        entries = np.argwhere(orbit)[:, _ORDERS_OF_THREE].reshape(-1, 3)
        pairs = entries[:, 0] * count + entries[:, 1]
        orders = np.arange(len(entries)) % len(_ORDERS_OF_THREE)
        lemmas = Lemmas(
            part_size=count,
            number=in_part,
            thirds=grouped(pairs, in_source[entries[:, 2]], count**2),
            orders=grouped(pairs, orders, count**2).items,
            images_left=np.full((6, images, images, self.state.domains.shape[1]), -1),
        )
        self._further = self._further._replace(lemmas=lemmas)
        self._has_further_rules = True
        self._lemma_vertices = vertices
        self._lemma_images = np.zeros((images,) * 3, np.bool_)

    def _remove(self, impossible: Booleans) -> None:
        """Take these images, by vertex, out of the domains, with an entry on the trail for each."""
        state = self.state
        removed = state.domains & as_bitsets(impossible)
        vertices, words = np.nonzero(removed)
        top = state.now["trail"]
        entries = np.stack([vertices, words, state.domains[vertices, words]], axis=1)
        state.trail[top : top + len(entries)] = entries
        state.now["trail"] = top + len(entries)
        state.domains[:] ^= removed
        if not state.domains[vertices].any(axis=1).all():
            state.now["emptied"] = min(state.now["emptied"], state.now["depth"])
