"""Meet the hard lines of a profile, or show that they cannot be met, and which of them clash.

Three means are here, from the cheapest: Faure's matrices, a clique in a link (links.py), and the
exact search for a homomorphism. The last two work on *parts* of the profile, which keep some of its
hard lines up to some level. If a part cannot be met, then neither can the whole.
"""

import bisect
import contextlib
import importlib
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from ooa_symbolic.algebra.tables import Codes
from ooa_symbolic.constructions.nets.sequences import faure_net
from ooa_symbolic.nets.profiles import Line, Profile, line_shape, ties_its_dimensions
from ooa_symbolic.parallel.budget import Budget
from ooa_symbolic.profiles.costs import has_time, profile_costs
from ooa_symbolic.profiles.hypergraph import profile_edges, source_hypergraph, vertex_label
from ooa_symbolic.profiles.links import LinkClique, impossible_clique
from ooa_symbolic.support.errors import ExecutorLost, LimitError
from ooa_symbolic.support.progress import Progress

if TYPE_CHECKING:
    from ooa_symbolic.search.results import HomomorphismSearch

# If the design has no limit of time, each exact search has this many nodes.
_NODES = 300_000
# Each search that tries to do without some lines of a clash has this many seconds.
_SHRINKING_SECONDS = 1
# DSATUR uses fewer colours than other greedy orders, but is slow on more vertices than this.
_MOST_FOR_DSATUR = 100
# The next best order, smallest last, is slow on more edges than this.
_MOST_FOR_SMALLEST_LAST = 50_000


@dataclass(frozen=True)
class Clash:
    """The lines of ``part``, a profile with the least m that was refuted, cannot all be met."""

    part: Profile
    refutation: "HomomorphismSearch"


def tied_dimensions(profile: Profile, lines: Sequence[Line]) -> list[list[int]]:
    """Return, for each dimension, the others that share a way of one of these lines with it."""
    is_tied = np.zeros((profile.dimensions, profile.dimensions), np.bool_)
    for line in lines:
        if ties_its_dimensions(line, profile.m):
            is_tied[np.ix_(line.dimensions, line.dimensions)] = True
    np.fill_diagonal(is_tied, False)
    return [np.flatnonzero(row).tolist() for row in is_tied]


def faure_matrices(profile: Profile, lines: Sequence[Line]) -> Codes | None:
    """Return matrices that meet these lines, if a greedy colouring has few enough colours.

    Faure's q matrices together meet every way. So it is enough to give tied dimensions different
    ones of them.
    """
    tying = [line for line in lines if len(line.dimensions) > profile.base + 1]
    if any(ties_its_dimensions(line, profile.m) for line in tying):
        # That line alone needs too many colours.
        return None
    colours = _greedy_colours(tied_dimensions(profile, lines))
    needed = max(colours.values()) + 1
    m = profile.m
    levels = _levels_of(lines, m)
    if needed <= profile.base:
        matrices = faure_net(profile.field, m, needed + 1).leading_rows(m)[1:]
    elif needed == profile.base + 1 and len(levels) == 1:
        # For one number of points, the coordinate n / q^j is one more colour.
        matrices = faure_net(profile.field, levels[0], needed).leading_rows(m)
        matrices = np.pad(matrices, ((0, 0), (0, 0), (0, m - levels[0])))
    else:
        return None
    return matrices[[colours[i] for i in range(profile.dimensions)]]


def _greedy_colours(neighbours: list[list[int]]) -> dict[int, int]:
    graph = nx.empty_graph(len(neighbours))
    graph.add_edges_from((i, k) for i, others in enumerate(neighbours) for k in others if i < k)
    if len(graph) <= _MOST_FOR_DSATUR:
        strategy = "DSATUR"
    elif graph.number_of_edges() <= _MOST_FOR_SMALLEST_LAST:
        strategy = "smallest_last"
    else:
        strategy = "largest_first"
    return dict(nx.greedy_color(graph, strategy))


def _levels_of(lines: Sequence[Line], m: int) -> list[int]:
    ranges = {line_shape(line, m).levels for line in lines}
    return sorted(set().union(*ranges))


def _part(profile: Profile, lines: Sequence[Line], m: int) -> Profile:
    """Return the profile of the hard ones among some lines, up to level m."""
    hard = [line for line in lines if line.hard and line_shape(line, m).levels]
    return Profile(profile.field, profile.dimensions, m, hard)


def _clique(part: Profile, budget: Budget) -> LinkClique | None:
    """Return a clique that refutes a part, if one is found and there is time for its proof."""
    costs = profile_costs(part)
    if not has_time(budget, costs.listing + costs.links + costs.hypergraph):
        return None
    return impossible_clique(part, profile_edges(part), budget)


def _refutation_by_clique(part: Profile, clique: LinkClique) -> "HomomorphismSearch":
    from ooa_symbolic.hypergraphs.geometry import PI
    from ooa_symbolic.search.finding import refuted_by_clique

    source = source_hypergraph(part, profile_edges(part))
    return refuted_by_clique(
        source,
        PI(part.m - 1, part.field),
        base=[source.index(vertex_label(part, vertex)) for vertex in clique.base],
        clique=[source.index(vertex_label(part, vertex)) for vertex in clique.vertices],
        room=part.base + 1,
    )


class HardLines:
    """Questions about the hard lines of a profile, within the budget of its design.

    ``lines`` are those lines. ``notes`` says why `search` has ended undecided, if it has.
    """

    def __init__(
        self,
        profile: Profile,
        budget: Budget,
        seed: int,
        executor: Executor | None,
        progress: Progress | None,
    ) -> None:
        self.profile = profile
        self.lines = [line for line in profile.lines if line.hard]
        self.budget = budget
        self.seed = seed
        self.executor = executor
        self.progress = progress
        self.notes: list[str] = []

    def _up_to(self, j: int) -> Profile:
        return _part(self.profile, self.profile.lines, j)

    def _load_the_exact_search(self) -> None:
        """Import it, which most designs never need. Like compiling, that is not on the clock."""
        with self.budget.paused():
            importlib.import_module("ooa_symbolic.search.finding")

    def clash_by_clique(self) -> Clash | None:
        """Return a clash that a clique shows, if one does. This needs no search."""
        allowed = self.budget.portion(1 / 2)
        levels = _levels_of(self.lines, self.profile.m)
        found: dict[int, tuple[Profile, LinkClique]] = {}

        def has_clique(j: int) -> bool:
            if not has_time(allowed):
                return False
            part = self._up_to(j)
            clique = _clique(part, allowed)
            if clique is not None:
                found[j] = part, clique
            return clique is not None

        # The clash of the lowest level is the easiest to read, and has the smallest certificate.
        # A clique stays at all higher levels, so that level is found by doubling and bisection.
        first = 0
        last = 0
        while not has_clique(levels[last]):
            if last == len(levels) - 1:
                return None
            first = last + 1
            last = min(2 * first, len(levels) - 1)
        lowest = bisect.bisect_left(levels, True, first, last, key=has_clique)
        part, clique = found[levels[lowest]]
        self._load_the_exact_search()
        return self._shrunk(Clash(part, _refutation_by_clique(part, clique)), by_search=False)

    def search(self) -> Clash | Codes | None:
        """Return a clash, or matrices that meet the hard lines, or None if neither was found."""
        self._load_the_exact_search()
        allowed = self.budget.portion(2 / 3)
        matrices = None
        for j in _levels_of(self.lines, self.profile.m):
            part = self._up_to(j)
            if not has_time(allowed, profile_costs(part).hypergraph):
                self.notes.append(f"the exact search stopped at m={j}: too little time was left")
                return None
            try:
                answer = self._find_map(part, allowed)
            except LimitError as error:
                self.notes.append(f"at m={part.m} the exact search is out of reach: {error}")
                return None
            if answer.status == "none":
                return self._shrunk(Clash(part, answer), by_search=True)
            if answer.homomorphism is None:
                self.notes.append(f"the exact search stopped at m={part.m}: {answer.reason}")
                return None
            matrices = np.zeros((part.dimensions, self.profile.m, self.profile.m), np.int16)
            for vertex, point in answer.homomorphism.mapping.items():
                # The other vertices are the unit vectors.
                if isinstance(vertex, tuple):
                    dimension, row = vertex
                    matrices[dimension, row - 1, : part.m] = point
        return matrices

    def _find_map(self, part: Profile, allowed: Budget) -> "HomomorphismSearch":
        """Search for matrices that meet a part, as a homomorphism with the unit vectors pinned."""
        from ooa_symbolic.hypergraphs.geometry import PI
        from ooa_symbolic.search.finding import find_homomorphism

        source = source_hypergraph(part, profile_edges(part))
        unit_vectors = enumerate(np.eye(part.m, dtype=int).tolist(), 1)
        pins = {f"e{k}": tuple(vector) for k, vector in unit_vectors if f"e{k}" in source}
        is_timed = self.budget.timeout is not None
        return find_homomorphism(
            source,
            PI(part.m - 1, part.field),
            pins=pins,
            timeout=allowed.seconds_left if is_timed else None,
            max_nodes=None if is_timed else _NODES,
            seed=self.seed,
            # A tree that is split over an executor does not give the same map for a seed.
            executor=self.executor if is_timed else None,
            progress=self.progress,
        )

    def _shrunk(self, clash: Clash, *, by_search: bool) -> Clash:
        """Return a clash with fewer lines, as in delta debugging.

        It drops runs of lines, of half the length in each pass, as long as the rest is refuted.
        """
        run = len(clash.part.lines)
        with contextlib.suppress(KeyboardInterrupt, ExecutorLost):
            while run > 1:
                run = (run + 1) // 2
                place = 0
                while place < len(clash.part.lines):
                    if not has_time(self.budget, profile_costs(clash.part).hypergraph):
                        return clash
                    lines = clash.part.lines
                    rest = _part(self.profile, lines[:place] + lines[place + run :], clash.part.m)
                    clique = _clique(rest, self.budget)
                    answer = None if clique is None else _refutation_by_clique(rest, clique)
                    if answer is None and by_search and rest.lines:
                        seconds = min(self.budget.seconds_left, _SHRINKING_SECONDS)
                        answer = self._find_map(rest, Budget(seconds))
                    if answer is not None and answer.status == "none" and answer.has_certificate:
                        clash = Clash(rest, answer)
                    else:
                        place += run
        return clash
