"""What a search does with a second core while it waits for its first kernel to be compiled.

This file chooses between the two mechanisms of support/background.py. A search that is likely to
need a second large kernel has that compiled alongside. Most others spend the wait on a *standby*: a
method that needs no compiled kernel, and refutes many small questions before one is ready.

The invariant: a map that the standby finds is not used, since a seed must give the same map with an
empty kernel cache as with a full one. The method of a refutation can depend on the cache.
"""

import contextlib
from collections.abc import Callable

from ooa_symbolic.hypergraphs.families import K
from ooa_symbolic.hypergraphs.hypergraph import Hypergraph
from ooa_symbolic.parallel.budget import Budget
from ooa_symbolic.search.backtracking.tree_kernels import advance
from ooa_symbolic.search.local.tabu_kernels import run_moves
from ooa_symbolic.search.portfolio import attempt
from ooa_symbolic.search.problem import Problem
from ooa_symbolic.search.targets import is_complete
from ooa_symbolic.search.verdicts import Attempt, Refutation, Settings
from ooa_symbolic.support.background import check_standby, compiling_alongside, while_compiling
from ooa_symbolic.support.errors import OOAError

# With this many vertices, a search that needs the compiler is likely to reach local search too.
_VERTICES_FOR_LOCAL_SEARCH = 100


class RefutedWhileCompiling(Exception):
    """Ends a search whose standby has refuted the question. ``value`` is the refutation."""

    def __init__(self, value: Refutation) -> None:
        self.value = value


def _small_local_search() -> None:
    """Run the kernel of the local search."""
    for _ in attempt(Problem(K(3, 2), K(4, 2)).whole, "local", Budget(), seed=0):
        pass


def _small_search_with_extras() -> None:
    """Run the variant of the tree's kernel that a search turns to once it learns lemmas."""
    # An arc is the smallest question that needs `Extras`.
    arc = Hypergraph([], ordered_edges=[(0, 1)])
    for _ in attempt(Problem(arc, arc).whole, "backtrack", Budget(), seed=0):
        pass


def work_while_compiling(
    problem: Problem, budget: Budget, settings: Settings, standby: Callable[[Budget], Attempt]
) -> contextlib.AbstractContextManager[None]:
    """Offer work for the wait. Given a budget, ``standby`` starts a method without kernels."""
    if problem.net is None and settings.method == "auto":
        # A standby is of use only for nets and small colourings. The rest need a second kernel.
        if problem.injective or problem.source.vertex_count >= _VERTICES_FOR_LOCAL_SEARCH:
            return compiling_alongside(_small_local_search, run_moves)
        if not is_complete(problem.target):
            return compiling_alongside(_small_search_with_extras, advance)
    # A standby would disregard a chosen method, an executor, a checkpoint or a limit on nodes.
    if settings != Settings("auto", settings.seed) or budget.limits_nodes:
        return contextlib.nullcontext()

    def try_to_refute() -> None:
        own_budget = Budget()
        # A standby that meets one of its limits just gives up.
        with contextlib.suppress(OOAError):
            with contextlib.closing(standby(own_budget)) as turns:
                try:
                    while True:
                        check_standby()
                        next(turns)
                except StopIteration as finished:
                    verdict = finished.value
            if isinstance(verdict, Refutation):
                budget.nodes += own_budget.nodes
                budget.notes += own_budget.notes
                raise RefutedWhileCompiling(verdict)

    return while_compiling(try_to_refute)
