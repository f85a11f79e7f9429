"""`design_net`: generating matrices to order.

It first settles the hard lines, by the cheapest means that does (hard_lines.py). From those
matrices, the weighted search of optimization/beam.py gains as much weight as it can. Last, the rows
that no way uses are filled in, and the matrices are scored again by ranks.

The clock covers all of that. Faure's matrices are checked before anything else is done, so that
there is a result however soon the time runs out. The later steps begin only if there is time for
them (costs.py), and the search leaves time for the scoring and the bound.
"""

import dataclasses
import functools
from collections.abc import Callable
from concurrent.futures import Executor
from fractions import Fraction

import numpy as np

from ooa_symbolic.algebra.tables import Codes
from ooa_symbolic.formats.profiles import as_profile
from ooa_symbolic.formats.text import Source
from ooa_symbolic.nets.digital import DigitalNet
from ooa_symbolic.nets.profiles import Profile, Score, as_score, score_text
from ooa_symbolic.optimization.annealing import Digits, WeightedEdges
from ooa_symbolic.optimization.beam import (
    ScoredVectors,
    WeightedProblem,
    feasibility_search,
    weighted_search,
)
from ooa_symbolic.optimization.multistart import StartOptions, checked_limits
from ooa_symbolic.parallel.budget import Budget, OutOfBudget
from ooa_symbolic.profiles.costs import SLACK_SECONDS, has_time, profile_costs
from ooa_symbolic.profiles.hard_lines import Clash, HardLines, faure_matrices, tied_dimensions
from ooa_symbolic.profiles.hypergraph import line_depth, profile_edges
from ooa_symbolic.profiles.links import upper_bound
from ooa_symbolic.profiles.ranks import pivot_columns
from ooa_symbolic.profiles.results import DesignedNet, Effort, NetDesign
from ooa_symbolic.profiles.scoring import NetScore, score_net
from ooa_symbolic.support.errors import ExecutorLost
from ooa_symbolic.support.progress import Progress

# With more edges than this the bound is seldom met, so the search does not wait for it.
_EDGES_TO_BOUND_FIRST = 5000
# This many edges are renumbered between two looks at the clock.
_EDGES_AT_ONCE = 4096
# The bound is worked out only if it takes at most this fraction of the time.
_BOUND_FRACTION = 1 / 3
# To score matrices takes at most this fraction of the time, if the search has built them in it.
_SCORING_FRACTION = 1 / 3

_FAILED_CHECK = "the design failed its own check; please report this bug"
_NO_TIME_TO_SEARCH = "the profile is too large to search in this time; allow more seconds"
_NO_TIME_LEFT = "no time was left for the weighted search; allow more seconds"
_REPEATED_MATRICES = (
    "these are Faure's matrices, which gain all the weight, but dimensions that share no line "
    "may be equal; allow more seconds to search for others"
)
_NOTHING_BETTER = (
    "in the time allowed, the search did not beat its first matrices, which take no notice of the "
    "weak lines"
)


def design_net(
    profile: Profile | Source,
    *,
    seconds: float | None = None,
    starts: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> NetDesign:
    """Return a digital net that meets a profile's hard lines, and scores well on the others.

    The matrices are checked and scored again by ranks. The search ends when its budget is spent or
    it meets an upper bound. Ctrl-C, or the loss of the executor, ends it too and keeps the best.

    Parameters
    ----------
    profile : Profile, path or file
        What is asked; a file is read by `read_profile`.
    seconds : float, optional
        Return after about this long, not counting compilation. The default is 10, unless
        ``starts`` is given.
    starts : int, optional
        The number of independent starts. The first is quick, and each pair after it works about
        twice as long as the pair before, up to the sixteenth.
    seed : int
        Without ``seconds``, it fixes the result on every executor.
    executor : concurrent.futures.Executor, optional
        Where the starts run; see `open_executor`.
    workers : int, optional
        How many starts run at once: one for each core by default.
    progress : callable, optional
        Called with the seconds or starts done, their total, and the best score so far.

    Returns
    -------
    NetDesign
        With ``status`` "found" it is a `DigitalNet`. With "none" it has the lines that clash, and
        a certificate. With "unknown" the budget ran out before the hard lines were settled.

    See Also
    --------
    score_net : Score any matrices against a profile.
    read_profile

    References
    ----------
    - L. Paulin, N. Bonneel, D. Coeurjolly, J.-C. Iehl, A. Keller and V. Ostromoukhov,
      "MatBuilder: mastering sampling uniformity over projections", ACM Transactions on Graphics
      (2022), doi:10.1145/3528223.3530063: profiles, and building the matrices a column at a time.
    - H. Faure, "Discrépance de suites associées à un système de numération (en dimension s)",
      Acta Arithmetica 41, 1982: the first matrices, where q of them suffice for the hard lines.
    - P. Turán, "On an extremal problem in graph theory", Matematikai és Fizikai Lapok 48, 1941:
      the bound.

    Examples
    --------
    >>> from ooa_symbolic import t_value
    >>> from ooa_symbolic.profiles import Line, Profile, design_net
    >>> pairs = [Line("net", [i, i + 1]) for i in range(3)]
    >>> net = design_net(Profile(3, 4, 3, [*pairs, Line("net", range(4), weight=1)]))
    >>> net.score, net.total, net.meets_bound, t_value(net.project([2, 3])).t
    (32, 34, True, 0)
    >>> design_net(Profile(2, 3, 8, [Line("net", range(3))])).status
    'none'
    """
    budget, options = checked_limits(seconds, starts, seed, workers)
    profile = as_profile(profile)
    return _Designer(profile, budget, options, executor, progress).design()


class _Designer:
    """One run of `design_net`.

    ``scores`` is the check of the best matrices so far that meet the hard lines, or None if there
    are none yet. ``bound`` returns an upper bound on their score.
    """

    def __init__(
        self,
        profile: Profile,
        budget: Budget,
        options: StartOptions,
        executor: Executor | None,
        progress: Progress | None,
    ) -> None:
        self.profile = profile
        self.budget = budget
        self.options = options
        self.executor = executor
        self.progress = progress
        self.costs = profile_costs(profile)
        self.hard_lines = HardLines(profile, budget, options.seed, executor, progress)
        self.neighbours = tied_dimensions(profile, self.hard_lines.lines)
        self.effort = Effort(options.seed)
        self.scores: NetScore | None = None
        self._matrices = np.zeros(0, np.int16)  # those of ``scores``, without the unused rows
        self.bound: Callable[[], Score] = functools.partial(as_score, Fraction(profile.total))
        self.seconds_for_bound = 0.0  # what the search must leave for it
        self.seconds_of_check = 0.0  # what the last call of `_keep` took

    def design(self) -> NetDesign:
        """Run the steps, and return what stands when they have ended or been ended."""
        clash = None
        try:
            clash = self._run_steps()
            self._fall_back_on_faure()
        except KeyboardInterrupt:
            self.effort = dataclasses.replace(self.effort, interrupted=True)
        if self.scores is None:
            return NetDesign(self.profile, self.effort, clash)
        return DesignedNet(self.scores, self.effort, self.bound)

    def _run_steps(self) -> Clash | None:
        """Find matrices and keep them, or else return a clash if one is found."""
        # Try the means that need no search.
        faure = faure_matrices(self.profile, self.hard_lines.lines)
        has_copies = False
        if faure is None:
            clash = self.hard_lines.clash_by_clique()
            if clash is not None:
                return clash
        else:
            # Equal matrices make a poor net, and only a weight is going to part them.
            has_weights = any(line.weight for line in self.profile.lines)
            has_copies = not has_weights and _has_equal_matrices(faure)
            if self._keep(faure).score == self.profile.total and not has_copies:
                return None
        try:
            problem = self._weighted_problem()
        except OutOfBudget:
            self._note(_NO_TIME_TO_SEARCH)
            # The exact search goes up level by level, so it may still find a clash at a low one.
            return self._search_exactly() if faure is None else None

        # Search for matrices that meet the hard lines.
        if faure is None:
            clash = self._search_hard_lines(problem)
            if clash is not None:
                return clash
        elif has_copies:
            found = feasibility_search(problem, self.budget, self.options, self.executor).best
            if found is not None:
                self._keep(_as_matrices(self.profile, found.vectors))

        # With no matrices so far, this is also one more try for the hard lines.
        if not self.effort.interrupted:
            self._gain_weight(problem)
        return None

    def _fall_back_on_faure(self) -> None:
        """If a timed search has left some weight, take Faure's matrices if they gain it all.

        They are not tried first, since they repeat a few matrices over all the dimensions.
        """
        profile = self.profile
        if self.scores is None or self.scores.score == profile.total or self.budget.timeout is None:
            return
        if any((line.weight or 0) < 0 for line in profile.lines):
            return
        faure = faure_matrices(profile, [line for line in profile.lines if line.weight != 0])
        if faure is not None:
            self._keep(faure)
            about_the_time = (_NO_TIME_TO_SEARCH, _NO_TIME_LEFT, _NOTHING_BETTER)
            notes = [note for note in self.effort.notes if note not in about_the_time]
            self.effort = dataclasses.replace(self.effort, notes=(*notes, _REPEATED_MATRICES))

    def _note(self, *notes: str) -> None:
        self.effort = dataclasses.replace(self.effort, notes=(*self.effort.notes, *notes))

    def _keep(self, matrices: Codes, claimed: int | None = None) -> NetScore:
        """Complete and score matrices that should meet the hard lines, and make them the best."""
        began = self.budget.seconds_used
        profile = self.profile
        net = DigitalNet(profile.field, _with_unused_rows(profile, matrices, self.options.seed))
        scores = score_net(net, profile)
        is_as_claimed = claimed is None or scores.score == _score(profile, claimed)
        if not (scores.holds and is_as_claimed):
            raise RuntimeError(_FAILED_CHECK)
        self.scores = scores
        self._matrices = matrices
        self.seconds_of_check = self.budget.seconds_used - began
        return scores

    def _weighted_problem(self) -> WeightedProblem:
        """Return the profile as the weighted search takes it. Each dimension is a block.

        It raises `OutOfBudget` if there is no time for that.
        """
        profile = self.profile
        s = profile.dimensions
        m = profile.m
        if not has_time(self.budget, self.costs.listing):
            raise OutOfBudget("too little time is left to list the ways")
        edges = profile_edges(profile, self.budget)
        goal = self._goal(edges)

        # The search repairs a form at its last vertex. So it numbers all first rows before all
        # second rows, and so on, to let deep rows repair shallow ones.
        renumbered = np.arange(s * m, dtype=np.uint32).reshape(m, s).T.ravel()
        members = np.empty(edges.members.shape, np.uint32)
        for first in range(0, len(members), _EDGES_AT_ONCE):
            part = slice(first, first + _EDGES_AT_ONCE)
            members[part] = renumbered.take(edges.members[part])
            if not has_time(self.budget):
                raise OutOfBudget("the time ran out")
        return WeightedProblem(
            profile.field,
            dimension=m,
            edges=edges._replace(members=members),
            blocks=np.arange(s * m) % s,
            neighbours=self.neighbours,
            goal=goal,
            seed=self.options.seed,
        )

    def _goal(self, edges: WeightedEdges) -> int:
        """Return the weight at which the search can stop, and decide how to bound the score."""
        goal = int(edges.weights.clip(0).sum())
        if goal > 0 and has_time(self.budget.portion(_BOUND_FRACTION), self.costs.links):
            if len(edges.weights) > _EDGES_TO_BOUND_FIRST:
                self.bound = functools.partial(_bound, self.profile, edges)
                self.seconds_for_bound = max(0, self.costs.links - SLACK_SECONDS)
                return goal
            goal = upper_bound(self.profile, edges)
        self.bound = functools.partial(_score, self.profile, goal)
        return goal

    def _search_hard_lines(self, problem: WeightedProblem) -> Clash | None:
        """Try a few starts, and then the exact search. Keep their matrices, or return a clash."""
        outcome = feasibility_search(problem, self.budget, self.options, self.executor)
        self.effort = Effort(self.options.seed, outcome.starts, outcome.interrupted)
        if outcome.best is not None:
            self._keep(_as_matrices(self.profile, outcome.best.vectors))
        elif not outcome.interrupted:
            return self._search_exactly()
        return None

    def _search_exactly(self) -> Clash | None:
        """Run the exact search on the hard lines. Keep its matrices, or return its clash."""
        try:
            answer = self.hard_lines.search()
        except ExecutorLost as error:
            self._note(str(error))
            return None
        self._note(*self.hard_lines.notes)
        if isinstance(answer, Clash):
            return answer
        if answer is not None:
            self._keep(answer)
        return None

    def _gain_weight(self, problem: WeightedProblem) -> None:
        """Run the weighted search for the rest of the budget, and keep what it finds."""
        profile = self.profile
        if self.scores is not None:
            units = int(self.scores.score * profile.denominator)
            if units >= problem.goal:
                return
            problem = problem.starting_from(ScoredVectors(_as_vectors(self._matrices), units))
        if not has_time(self.budget):
            self._note(_NO_TIME_LEFT)
            return

        # The first matrices may have been far quicker to score, since many of them are equal.
        seconds_for_ranks = min(self.costs.scoring, _SCORING_FRACTION * self.budget.seconds_left)
        outcome = weighted_search(
            problem,
            self.budget,
            self.options,
            self.executor,
            reserve=self.seconds_of_check + seconds_for_ranks + self.seconds_for_bound,
            progress=self.progress,
            score_text=lambda units: score_text(_score(profile, units)),
        )
        best = outcome.best
        notes = outcome.notes if best is not None else (*self.effort.notes, *outcome.notes)
        self.effort = Effort(self.options.seed, outcome.starts, outcome.interrupted, notes)
        if best is None:
            return
        if best.score > problem.goal:
            raise RuntimeError(_FAILED_CHECK)
        if best is not problem.given:
            self._keep(_as_matrices(profile, best.vectors), claimed=best.score)
        elif self.budget.timeout is not None and not (notes or outcome.interrupted):
            self._note(_NOTHING_BETTER)


def _score(profile: Profile, units: int) -> Score:
    """Return the score that a whole weight of the search stands for."""
    return as_score(Fraction(units, profile.denominator))


def _bound(profile: Profile, edges: WeightedEdges) -> Score:
    return _score(profile, upper_bound(profile, edges))


def _has_equal_matrices(matrices: Codes) -> bool:
    return len({matrix.tobytes() for matrix in matrices}) < len(matrices)


def _as_vectors(matrices: Codes) -> Digits:
    """Return the rows of the matrices in the order of the search."""
    return matrices.swapaxes(0, 1).reshape(-1, matrices.shape[2]).astype(np.uint16, order="C")


def _as_matrices(profile: Profile, vectors: Digits) -> Codes:
    return vectors.reshape(profile.m, -1, profile.m).swapaxes(0, 1).astype(np.int16)


def _used_depths(profile: Profile) -> list[int]:
    """Return how many rows of each matrix are in some way that is hard or has a weight."""
    depths = [0] * profile.dimensions
    for line in profile.lines:
        if line.weight != 0:
            depth = line_depth(line, profile.m)
            for i in line.dimensions:
                depths[i] = max(depths[i], depth)
    return depths


def _with_unused_rows(profile: Profile, matrices: Codes, seed: int) -> Codes:
    """Return the matrices with new rows where no way uses one, so that each dimension is even."""
    m = profile.m
    filled = matrices.copy()
    rng = np.random.default_rng(seed)
    pivots_of: dict[bytes, list[int]] = {}  # since many matrices may be equal
    for matrix, depth in zip(filled, _used_depths(profile), strict=True):
        if depth < m:
            # Take rows of a random unit triangular matrix, whose pivots the used rows lack.
            used = matrix[:depth].tobytes()
            if used not in pivots_of:
                pivots_of[used] = pivot_columns(profile.field, matrix[:depth])
            triangle = np.eye(m, dtype=int) + np.triu(rng.integers(profile.base, size=(m, m)), 1)
            matrix[depth:] = np.delete(triangle, pivots_of[used], axis=0)[: m - depth]
    return filled
