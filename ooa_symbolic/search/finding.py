"""Is there a homomorphism? This file checks the arguments, runs the methods, and makes the result.

A question is first held against the bounds that need only its sizes. Then two families of methods
take turns: those that list the edges and work on each component, which portfolio.py chooses, and
those for nets, which need only the parameters. A map is checked again before it is returned.
"""

import contextlib
import dataclasses
import functools
from concurrent.futures import Executor
from typing import Any

import numpy as np

from ooa_symbolic.hypergraphs.hypergraph import Hypergraph
from ooa_symbolic.parallel.budget import SLICE, Budget, OutOfBudget
from ooa_symbolic.search.backtracking.splitting import SplitSearch
from ooa_symbolic.search.certifying import CertifiedQuestion, certificate, map_proof
from ooa_symbolic.search.cold_start import RefutedWhileCompiling, work_while_compiling
from ooa_symbolic.search.net_methods import NET_METHODS, net_entries
from ooa_symbolic.search.obstructions import (
    clique_refutation,
    empty_edge_obstruction,
    plain_obstruction,
    rao_obstruction,
)
from ooa_symbolic.search.portfolio import METHODS, attempt
from ooa_symbolic.search.problem import Allowed, Part, Pins, Problem
from ooa_symbolic.search.results import HomomorphismSearch
from ooa_symbolic.search.verdicts import (
    Attempt,
    Entry,
    Refutation,
    Settings,
    Solution,
    Verdict,
    in_turns,
)
from ooa_symbolic.support.errors import (
    InputError,
    LimitError,
    OOAError,
    quoted,
    require_choice,
    require_int,
)
from ooa_symbolic.support.files import FilePath, as_path
from ooa_symbolic.support.progress import Progress

# A part is sent to an executor only once this much work has not decided it.
_WORK_BEFORE_SPLITTING = 16 * SLICE
# Past a few edges, the methods that list none go first, for about as long as listing would take.
_FEW_EDGES = 5000
_WORK_TO_LIST_AN_EDGE = 200
_METHODS_WITHOUT_CHANCE = ("sat", "classify")


def find_homomorphism(
    source: Any,
    target: Any,
    *,
    injective: bool = False,
    pins: Pins | None = None,
    allowed: Allowed | None = None,
    method: str = "auto",
    timeout: float | None = None,
    max_nodes: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
    checkpoint: FilePath | None = None,
    fold: bool = False,
    match: str | None = None,
    induced: bool = False,
    surjective: bool = False,
) -> HomomorphismSearch:
    """Return a map that takes every edge onto an edge of the same size, or a proof that none does.

    Parameters
    ----------
    source, target : Hypergraph or networkx graph
        An undirected loop is an edge of one vertex. The arcs of a directed graph are ordered edges,
        which must keep their order. An unordered edge stands for all its orders.
    injective : bool
        Whether the images must all differ.
    pins : dict, optional
        The image that each of some source vertices must have.
    allowed : dict, optional
        The images from which each of some source vertices must choose.
    method : {"auto", "backtrack", "sat", "local", "nets", "classify"}
        Under "auto", all that apply take turns. The last two list no edges, and need an H or K
        as the source and a PI or LI as the target. "local" and "nets" cannot refute, so give
        them a budget.
    timeout : float, optional
        After this many seconds, the answer is "unknown". Compiling is not counted.
    max_nodes : int, optional
        Likewise, after this many nodes of all methods together.
    seed : int
        The same seed gives the same map, unless a tree is split over an executor.
    executor : concurrent.futures.Executor, optional
        Spread a long search over it; see `open_executor`.
    progress : callable, optional
        Called many times a second with the work done, its total or None, and a remark.
    checkpoint : path, optional
        A file from which an interrupted search for an H or K into a PI or LI resumes.
    fold : bool
        Let an edge shrink: its image, as a set, need only be an edge. This is the usual
        homomorphism of graphs, in which an edge can go onto a loop.
    match : str, optional
        The name of an attribute that the map must keep, on vertices and on edges. What lacks the
        attribute can go only to what lacks it too.
    induced : bool
        Whether the map must be injective, with no edge among its images but the images of edges.
    surjective : bool
        Whether every vertex of the target must be an image.

    Returns
    -------
    HomomorphismSearch
        With ``status`` "found", "none" or "unknown", and a certificate for the first two.

    Raises
    ------
    InputError
        If a restriction names no vertex, or the method does not suit the question or the options.
    LimitError
        If the question is too large for every method that was allowed.

    See Also
    --------
    count_homomorphisms, iter_homomorphisms : All the maps.
    explain_refutation : A small part of the source that has no map.
    ooa_symbolic.hypergraphs.Homomorphism : The exact definition of each kind of map.
    ooa_symbolic.certificates.check_certificate : Check the evidence again.

    References
    ----------
    - A. G. Castoldi, L. Moura, D. Panario and B. Stevens, "Ordered orthogonal array construction
      using LFSR sequences", IEEE Trans. Inform. Theory 63 (2017), Definition 23.
    - R. M. Haralick and G. L. Elliott, "Increasing tree search efficiency for constraint
      satisfaction problems", Artificial Intelligence 14 (1980): forward checking.
    - F. Boussemart, F. Hemery, C. Lecoutre and L. Sais, "Boosting systematic search by weighting
      constraints", ECAI 2004: the order of vertices.
    - M. Luby, A. Sinclair and D. Zuckerman, "Optimal speedup of Las Vegas algorithms", Inform.
      Process. Lett. 47 (1993): restarts.
    - P. Morris, "The breakout method for escaping from local minima", AAAI 1993: local search.
    - A. Biere, T. Faller, K. Fazekas, M. Fleury, N. Froleyks and F. Pollitt, "CaDiCaL 2.0", CAV
      2024: clause learning.

    Examples
    --------
    >>> from ooa_symbolic import PI, H, find_homomorphism
    >>> find_homomorphism(H(3, 4, 3), PI(2, 3)).homomorphism.check().holds
    True
    >>> find_homomorphism(H(3, 5, 3), PI(2, 3)).status
    'none'

    A directed triangle has no map into a transitive one:

    >>> import networkx as nx
    >>> cyclic = nx.DiGraph([(0, 1), (1, 2), (2, 0)])
    >>> find_homomorphism(cyclic, nx.DiGraph([(0, 1), (1, 2), (0, 2)])).status
    'none'
    """
    budget = Budget(timeout, max_nodes, progress)
    require_choice("method", method, [*METHODS, *NET_METHODS])
    require_executor(executor)
    if executor is not None and method in ("sat", "local"):
        raise InputError(
            "only a tree search can be split over an executor (threads or a cluster), not method "
            f"{method}; use the method backtrack or auto"
        )
    settings = Settings(
        method=method,
        seed=require_int("seed", seed, 0),
        executor=executor,
        checkpoint=None if checkpoint is None else as_path(checkpoint),
    )
    if settings.seed and method in _METHODS_WITHOUT_CHANCE:
        budget.notes.append(f"method {method} makes no random choices, so the seed has no effect")
    problem = Problem(
        source,
        target,
        injective=injective,
        pins=pins,
        allowed=allowed,
        fold=fold,
        match=match,
        induced=induced,
        surjective=surjective,
    )
    return search(problem, budget, settings)


def search(problem: Problem, budget: Budget, settings: Settings) -> HomomorphismSearch:
    """Return the answer of `find_homomorphism`, once its arguments have been checked."""
    try:
        verdict = _decide(problem, budget, settings)
    except OutOfBudget as stop:
        return HomomorphismSearch(
            status="unknown",
            source=problem.source,
            target=problem.target,
            reason=str(stop),
            nodes=budget.nodes,
            method=None,
            homomorphism=None,
            _certify=None,
            details=budget.details,
            **terms(problem, budget),
        )
    if verdict.method == "bound" and settings.checkpoint is not None:
        budget.notes.append("a bound gave the answer, so the checkpoint was not needed")
    return _answer(problem, verdict, budget)


def terms(problem: Problem, budget: Budget) -> dict[str, Any]:
    """Return what every result says about its question and its run."""
    of_question = problem.terms()
    return of_question | {"notes": (*of_question["notes"], *budget.notes)}


def refuted_by_clique(
    source: Hypergraph, target: Hypergraph, base: list[int], clique: list[int], room: int
) -> HomomorphismSearch:
    """Return the result for a clique that the caller has found, by vertex numbers, at any size."""
    return _answer(Problem(source, target), clique_refutation(base, clique, room=room), Budget())


def require_executor(executor: object) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {quoted(executor)}")


def _decide(problem: Problem, budget: Budget, settings: Settings) -> Verdict:
    """Return the first verdict of any method, or raise `OutOfBudget`."""
    by_sizes = plain_obstruction(problem)
    if by_sizes is not None:
        return by_sizes

    late_entries = []
    if problem.net is not None and settings.method == "auto":
        by_rao = rao_obstruction(problem.net)
        if by_rao is not None and problem.source.edge_count > _FEW_EDGES:
            return by_rao
        if by_rao is not None:
            # Among few edges, a clique or a short tree is soon found, and says more.
            late_entries.append(Entry(SLICE // 4, 1, _at_once(by_rao)))

    entries = _entries(problem, budget, settings) + late_entries
    standby = functools.partial(_without_kernels, problem, settings)
    with (
        contextlib.closing(in_turns(entries)) as turns,
        work_while_compiling(problem, budget, settings, standby),
    ):
        try:
            while True:
                budget.check()
                next(turns)
        except (StopIteration, RefutedWhileCompiling) as finished:
            verdict: Verdict | None = finished.value
    if verdict is None:
        raise OutOfBudget("the methods have nothing left to try, which rules nothing out")
    return verdict


def _without_kernels(problem: Problem, settings: Settings, budget: Budget) -> Attempt:
    """Return a method that is quick without compiling: clause learning, or classifying nets."""
    if problem.net is None:
        return _by_parts(problem, budget, Settings("sat"))
    return in_turns(net_entries("classify", problem.net, settings, budget))


def _entries(problem: Problem, budget: Budget, settings: Settings) -> list[Entry]:
    """Return the methods that can take the question. If none can, the first refusal is raised."""
    method = settings.method
    net = problem.net
    if net is None and method in NET_METHODS:
        raise InputError(
            f"method {method} needs a source H or K, and a target PI or LI whose edges have the "
            "same size; it takes no labels, and no induced or surjective maps"
        )
    if settings.checkpoint is not None and (net is None or method not in ("auto", *NET_METHODS)):
        raise InputError(
            "only the search for an H or K into a PI or LI keeps a checkpoint, and only by the "
            "methods auto, nets and classify"
        )

    entries: list[Entry] = []
    refusals: list[OOAError] = []
    for name in NET_METHODS:
        if net is not None and method in ("auto", name):
            try:
                entries += net_entries(name, net, settings, budget)
            except OOAError as refusal:
                refusals.append(refusal)
    if method == "auto" and settings.checkpoint is not None and not entries:
        raise InputError(f"no method that keeps a checkpoint can take this question: {refusals[0]}")

    if method in METHODS:
        try:
            problem.require_listable()
        except LimitError as refusal:
            refusals.append(refusal)
        else:
            # The methods for nets keep the executor busy by themselves.
            own_settings = dataclasses.replace(settings, executor=None) if entries else settings
            edges = problem.source.edge_count
            delay = _WORK_TO_LIST_AN_EDGE * edges if edges > _FEW_EDGES else 0
            entries.insert(0, Entry(delay, 4, _by_parts(problem, budget, own_settings)))
    if refusals and not entries:
        raise refusals[0]
    return entries


def _at_once(verdict: Verdict) -> Attempt:
    yield from ()
    return verdict


def _by_parts(problem: Problem, budget: Budget, settings: Settings) -> Attempt:
    """Give the parts turns, so that a hard one cannot hide an easy refutation of another."""
    by_empty_edge = empty_edge_obstruction(problem)
    if by_empty_edge is not None:
        return by_empty_edge
    budget.check_time()  # That has listed the edges, which can take a second.

    images = np.zeros(problem.source.vertex_count, np.int64)
    methods = set()
    unsettled = [(part, _on_part(part, budget, settings)) for part in problem.parts]
    with contextlib.ExitStack() as stack:
        for _, running in unsettled:
            stack.callback(running.close)
        while unsettled:
            this_round = unsettled
            unsettled = []
            for part, running in this_round:
                try:
                    work = next(running)
                except StopIteration as finished:
                    verdict: Verdict | None = finished.value
                else:
                    unsettled.append((part, running))
                    yield work
                    continue
                if not isinstance(verdict, Solution):
                    return verdict
                images[part.vertices] = verdict.images
                if len(part) > 1:
                    methods.add(verdict.method)
                budget.check_time()
    return Solution(" and ".join(sorted(methods)) or "backtrack", images)


def _on_part(part: Part, budget: Budget, settings: Settings) -> Attempt:
    """Work on a part here, and move its tree to the executor if that takes long."""
    with contextlib.closing(attempt(part, settings.method, budget, settings.seed)) as running:
        work = 0
        while settings.executor is None or work <= _WORK_BEFORE_SPLITTING:
            try:
                done = next(running)
            except StopIteration as finished:
                verdict: Verdict | None = finished.value
                return verdict
            work += done
            yield done
        return SplitSearch(part, settings.executor, budget, settings.seed).find(running)


def _answer(problem: Problem, verdict: Verdict, budget: Budget) -> HomomorphismSearch:
    """Return the result for a verdict. A map is checked first, by code that no method uses."""
    if isinstance(verdict, Refutation):
        found = None
        reason = verdict.reason
        proof = verdict.proof
    else:
        images = verdict.images.tolist()
        found = problem.homomorphism(verdict.images)
        if not (found.check("fast").holds and problem.permits(images)):
            raise RuntimeError(
                f"the {verdict.method} search gave a wrong map {found}; please report it"
            )
        reason = "a map, checked on every edge"
        proof = functools.partial(map_proof, problem.source, problem.target, images)
    certify = None
    if proof is not None:
        certify = functools.partial(certificate, CertifiedQuestion.of(problem), proof)
    return HomomorphismSearch(
        status="none" if found is None else "found",
        source=problem.source,
        target=problem.target,
        reason=reason,
        nodes=budget.nodes,
        method=verdict.method,
        homomorphism=found,
        _certify=certify,
        details=verdict.details,
        **terms(problem, budget),
    )
