"""Which tree searches are run on a part, and how they share the work.

A complete search runs in each of the promising orders. Beside them run short searches in random
order, which escape a bad early choice. An injective map is first sought without filters, for about
as long as those would take to work out.

References
----------
- M. Luby, A. Sinclair and D. Zuckerman, "Optimal speedup of Las Vegas algorithms", Inform.
  Process. Lett. 47 (1993): the lengths of the restarts.
- B. Archibald, F. Dunlop, R. Hoffmann, C. McCreesh, P. Prosser and J. Trimble, "Sequential and
  parallel solution-biased search for subgraph algorithms", CPAIOR 2019: restarts with a random
  order of images that favours high degrees.
"""

import contextlib
import itertools
from collections.abc import Iterator

import numpy as np

from ooa_symbolic.parallel.budget import SLICE, Budget
from ooa_symbolic.search.backtracking.filters import filter_work
from ooa_symbolic.search.backtracking.orders import orders
from ooa_symbolic.search.backtracking.preparation import PreparedPart
from ooa_symbolic.search.backtracking.tree import TreeSearch
from ooa_symbolic.search.backtracking.tree_kernels import Order
from ooa_symbolic.search.layout import COMPLETE, LISTED, PAUSED
from ooa_symbolic.search.problem import Part
from ooa_symbolic.search.verdicts import Attempt, Entry, Verdict, in_turns

_FIRST_SLICE = 1 << 17
# Between regular graphs a tree is often done within this, and no restart is due before then.
_FIRST_SLICE_IF_REGULAR = 1 << 20
# An injective map gets this much work by forward checking alone, which needs less set-up.
_WORK_BEFORE_STRENGTHENING = 1 << 15
# From this many vertices, a graph no longer counts as small.
_LARGE_GRAPH = 500
# A tree that looks like taking more work than this, some hours, gets only a fraction of its turns.
_HOPELESS_WORK = 1 << 42
_HOPELESS_FACTOR = 6


def is_small_graph(part: Part) -> bool:
    """Return whether the nodes of a tree cost so little that one plain tree does best."""
    is_graph = part.largest_edge == 2 or part.target.kind == COMPLETE
    return is_graph and len(part) < _LARGE_GRAPH


def prepare_for_long_search(part: Part, budget: Budget) -> PreparedPart:
    """Return the part with every rule that applies to it, as a count or a split search wants."""
    prepared = PreparedPart(part)
    prepared.strengthen()
    if filter_work(part) is None:
        return prepared
    filtering = prepared.filtered()
    while True:
        budget.check()
        try:
            next(filtering)
        except StopIteration as finished:
            filtered: PreparedPart = finished.value
            return filtered


def backtrack(part: Part, budget: Budget, seed: int) -> Attempt:
    """Decide a part by tree search."""
    prepared = PreparedPart(part)
    budget.check_time()  # With millions of edges, each stage of the set-up takes a while.
    if not part.injective:
        prepared.strengthen()
    elif part.target.kind == LISTED or not part.interchangeable_images:
        verdict = yield from _first_try(prepared, budget, seed, _WORK_BEFORE_STRENGTHENING)
        if verdict is not None:
            return verdict
        prepared.strengthen()
        work_of_filters = filter_work(part)
        if work_of_filters is not None:
            verdict = yield from _first_try(prepared, budget, seed, work_of_filters // 4)
            if verdict is not None:
                return verdict
            prepared = yield from prepared.filtered()

    choices = orders(prepared)
    budget.check_time()
    searches = []
    for order in choices:
        # A seed must be able to change the map that an easy search finds.
        search = TreeSearch(prepared, order._replace(shuffle=seed != 0), budget, seed=seed)
        searches.append(search)
    share = _share_of_complete_search(prepared)
    entries = [Entry(0, share, _in_slices(search)) for search in searches]
    entries.append(Entry(_FIRST_SLICE, 1, _restarts(prepared, choices, budget, seed)))

    with contextlib.closing(in_turns(entries)) as turns:
        while True:
            try:
                work = next(turns)
            except StopIteration as finished:
                last_verdict: Verdict | None = finished.value
                return last_verdict
            # By reporting more work than was done, a hopeless tree leaves its turns to others.
            yield _HOPELESS_FACTOR * work if _is_hopeless(searches[0]) else work


def _is_hopeless(search: TreeSearch) -> bool:
    """Return whether a colouring's tree is far too large ever to be finished."""
    if search.prepared.part.target.kind != COMPLETE or search.work < SLICE:
        return False
    return search.fraction_done() * _HOPELESS_WORK < search.work


def _share_of_complete_search(prepared: PreparedPart) -> int:
    """Return how many turns a complete search gets for each turn of the restarts."""
    part = prepared.part
    if len(prepared.clique) == len(part):
        return 7  # The colour bound does best with its own order of images.
    if not is_small_graph(part) or prepared.tests_injectivity:
        return 2
    return 15 if part.target.kind == LISTED else 7


def _first_try(prepared: PreparedPart, budget: Budget, seed: int, most_work: int) -> Attempt:
    order = orders(prepared)[0]._replace(shuffle=seed != 0)
    search = TreeSearch(prepared, order, budget, seed=seed, seeks_symmetry=False)
    return _in_slices(search, most_work)


def _in_slices(search: TreeSearch, most_work: int | None = None) -> Attempt:
    """Run a search in slices that double in length, and give up after ``most_work``."""
    prepared = search.prepared
    is_regular = prepared.is_between_regular_hypergraphs and is_small_graph(prepared.part)
    first_slice = _FIRST_SLICE_IF_REGULAR if is_regular else _FIRST_SLICE
    while most_work is None or search.work < most_work:
        before = search.work
        quota = min(max(first_slice, before), most_work or SLICE, SLICE)
        outcome = search.run(quota)
        if outcome != PAUSED:
            return search.verdict(outcome)
        yield search.work - before
    return None


def _luby_sequence() -> Iterator[int]:
    """Yield 1, 1, 2, 1, 1, 2, 4, ...: lengths within a logarithm of the best for any problem."""
    for index in itertools.count(1):
        for power in range((index & -index).bit_length()):
            yield 1 << power


def _restarts(prepared: PreparedPart, choices: list[Order], budget: Budget, seed: int) -> Attempt:
    """Run short searches in random order. The weights that they learn are kept between them."""
    part = prepared.part
    # The time to find a subgraph has a long tail, so there the searches are shorter.
    shortest = _FIRST_SLICE if prepared.tests_injectivity else 4 * _FIRST_SLICE
    unit = shortest + 8 * len(part.source.members) + len(part) ** 2
    shuffled = [order._replace(weight=order.weight.copy(), shuffle=True) for order in choices]
    rng = np.random.default_rng(seed)
    for length in _luby_sequence():
        for order in shuffled:
            new_seed = int(rng.integers(1 << 62))
            search = TreeSearch(prepared, order, budget, seed=new_seed, seeks_symmetry=False)
            verdict = yield from _in_slices(search, length * unit)
            if verdict is not None:
                return verdict
    return None
