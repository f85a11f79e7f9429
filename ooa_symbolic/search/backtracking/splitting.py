"""One tree search, spread over an executor.

A task searches a branch for a bounded time, and hands back the branches that it has not reached.
So no work is repeated, and the refutations of the tasks fit together into one: the steps of a task
have a gap for each branch that it handed back, and the task of that branch fills the gap.
"""

import contextlib
import functools
import itertools
import time
from collections import Counter
from collections.abc import Generator
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import NamedTuple

from ooa_symbolic.parallel.budget import SLICE, Budget
from ooa_symbolic.parallel.stopping import stop_requested
from ooa_symbolic.parallel.sweeps import sweep
from ooa_symbolic.search.backtracking.automorphisms import UsedSymmetries
from ooa_symbolic.search.backtracking.orders import orders
from ooa_symbolic.search.backtracking.preparation import PreparedPart
from ooa_symbolic.search.backtracking.proofs import tree_proof
from ooa_symbolic.search.backtracking.strategy import prepare_for_long_search
from ooa_symbolic.search.backtracking.tree import (
    KEPT_STEPS,
    Branch,
    Rerun,
    TreeSearch,
    tree_refutation,
)
from ooa_symbolic.search.layout import AT_CUTOFF, COUNT, FIND, PAUSED, SOLVED, Integers, Lookup
from ooa_symbolic.search.problem import Part
from ooa_symbolic.search.verdicts import Attempt, Solution, Verdict
from ooa_symbolic.support.display import counted
from ooa_symbolic.support.errors import ExecutorLost
from ooa_symbolic.support.progress import Progress

# The work of one task: about a second, so that an abandoned one soon ends by itself.
_TASK_WORK = 32 * SLICE
# Near its root, a task hands back this many children of a node singly, and the rest as one.
_FAN = 24
# A round takes the newest branches first, and so few that those handed back fit in memory.
_TASKS_A_ROUND = 512
_BYTES_A_ROUND = 1 << 28
# Handing back takes a few nodes too, so a round is only as wide as the node budget can bear.
_FEWEST_NODES_A_TASK = 2000
# The caller alternates between waiting for tasks and the other methods, this long at a time.
_TURN_SECONDS = 0.15


@dataclass(frozen=True)
class _BranchTask:
    """A branch to search, or None for the root, with the most work and nodes to spend on it."""

    prepared: PreparedPart
    branch: Branch | None
    goal: int
    seed: int
    work: int
    nodes: int


@dataclass
class _BranchReport:
    """``pieces`` are the steps before, between and after the ``branches``, if they were kept."""

    nodes: int = 0
    count: int = 0
    images: Integers | None = None
    branches: list[Branch] = field(default_factory=list)
    pieces: list[list[Lookup]] | None = None
    used: UsedSymmetries = field(default_factory=UsedSymmetries)


class _WaitingBranch(NamedTuple):
    """A branch with the number of its task. Its maps count ``weight`` times in the total."""

    number: int
    branch: Branch | None
    weight: int


def _explore(task: _BranchTask) -> _BranchReport:
    """Search a branch until the task's share is spent, and then hand back what is left of it."""
    order = orders(task.prepared)[0]._replace(shuffle=task.seed != 0)
    budget = Budget(max_nodes=task.nodes)
    search = TreeSearch(
        task.prepared, order, budget, goal=task.goal, seed=task.seed, branch=task.branch
    )
    search.seeker.may_learn_lemmas = False
    report = _BranchReport()
    gaps: list[int] = []
    handed_at_height = Counter[int]()
    is_descending = True

    def hand_over() -> None:
        report.branches.append(search.hand_over())
        gaps.append(len(search.steps or ()))

    while True:
        outcome = search.run(min(task.work, SLICE))
        if outcome not in (PAUSED, AT_CUTOFF):
            break
        if stop_requested():
            return report
        if outcome == AT_CUTOFF:
            # Hand over this child, and then, unless its parent is near the root, its siblings too.
            hand_over()
            height = search.height
            handed_at_height[height] += 1
            if height > 1 or handed_at_height[height] >= _FAN:
                hand_over()
                if height == 0:
                    break
        elif is_descending and (search.work >= task.work or search.nodes >= task.nodes):
            # This happens once. It may find symmetries, which would change the weights of the
            # branches that a count has already handed over.
            is_descending = False
            search.stop_descending()
            search.budget = Budget()

    report.nodes = search.nodes
    if outcome == SOLVED:
        report.images = search.tree.image
    elif task.goal == COUNT:
        report.count = search.count
    elif search.steps is not None:
        bounds = itertools.pairwise([0, *gaps, len(search.steps)])
        report.pieces = [search.steps[start:end] for start, end in bounds]
        report.used = search.seeker.used
    return report


class _Overtaken(Exception):
    """Another method has decided while the tasks were under way."""

    def __init__(self, verdict: Verdict | None) -> None:
        self.verdict = verdict


class SplitSearch:
    """Finds or counts the maps of a part. Which map is found can depend on timing."""

    def __init__(self, part: Part, executor: Executor, budget: Budget, seed: int = 0) -> None:
        self._prepared = prepare_for_long_search(part, budget)
        self._executor: Executor | None = executor
        self._budget = budget
        self._seed = seed
        self._others: Attempt | None = None
        self._next_turn = time.monotonic() + _TURN_SECONDS
        self._nodes = 0
        self._count = 0
        self._step_count = 0
        self._used = UsedSymmetries()
        # By task number: the pieces of its refutation, and the tasks that fill the gaps. It becomes
        # None when the steps are too many to keep.
        self._pieces: dict[int, tuple[list[list[Lookup]], range]] | None = {}

    def find(self, others: Attempt) -> Verdict | None:
        """Return a map or a refutation.

        The ``others`` go on meanwhile, since they settle in seconds much that one tree never would.
        """
        self._others = others
        try:
            solution = self._run(FIND)
        except _Overtaken as overtaken:
            return overtaken.verdict
        if solution is not None:
            return solution
        if self._pieces is None:
            rerun = Rerun(orders(self._prepared)[0], seed=0, seeks_symmetry=True)
            proof = functools.partial(rerun.proof, self._prepared, None)
        else:
            steps = _joined_steps(self._pieces)
            proof = functools.partial(tree_proof, self._prepared, self._used, steps)
        return tree_refutation(self._nodes, proof)

    def count(self) -> int:
        """Return the number of maps."""
        self._run(COUNT)
        return self._count

    def _give_others_a_turn(self) -> None:
        if self._others is None or time.monotonic() < self._next_turn:
            return
        end = time.monotonic() + _TURN_SECONDS
        try:
            while time.monotonic() < end and self._budget.nodes_left > 0:
                next(self._others)
        except StopIteration as stop:
            raise _Overtaken(stop.value) from None
        self._next_turn = time.monotonic() + _TURN_SECONDS

    def _run(self, goal: int) -> Solution | None:
        """Run rounds of tasks until a map is found or no branch is left."""
        budget = self._budget
        domains = self._prepared.domains
        bytes_handed_back = 1 + domains.nbytes * 2 * (_FAN + len(domains))
        widest_round = min(_TASKS_A_ROUND, 4 + _BYTES_A_ROUND // bytes_handed_back)
        waiting = [_WaitingBranch(number=0, branch=None, weight=1)]
        issued = 1
        finished = 0
        # The first tasks are short, so that there soon are branches for every worker.
        work = _TASK_WORK // 32

        def watch(*_: object) -> None:
            budget.check_time()
            self._give_others_a_turn()
            if budget.progress is not None:
                budget.progress(finished, issued, counted(budget.nodes, "node"))

        while waiting:
            budget.check()
            width = min(widest_round, 1 + budget.nodes_left // _FEWEST_NODES_A_TASK)
            batch = waiting[-width:]
            del waiting[-width:]
            nodes = budget.nodes_left // len(batch)
            tasks = [
                _BranchTask(self._prepared, item.branch, goal, self._seed, work, nodes)
                for item in batch
            ]
            with contextlib.closing(self._reports(tasks, watch)) as reports:
                for position, report in reports:
                    budget.nodes += report.nodes
                    if report.images is not None:
                        return Solution("backtrack", report.images)
                    parent = batch[position]
                    children = range(issued, issued + len(report.branches))
                    self._absorb(parent, report, children)
                    for child, branch in zip(children, report.branches, strict=True):
                        waiting.append(_WaitingBranch(child, branch, parent.weight * branch.weight))
                    issued = children.stop
                    finished += 1
            work = min(4 * work, _TASK_WORK)
        return None

    def _reports(
        self, tasks: list[_BranchTask], watch: Progress
    ) -> Generator[tuple[int, _BranchReport], None, None]:
        """Yield each task's position and report. If the executor goes away, threads do the rest."""
        left = dict(enumerate(tasks))
        while left:
            positions = list(left)
            reports = sweep(_explore, list(left.values()), executor=self._executor, progress=watch)
            try:
                with contextlib.closing(reports):
                    for i, report in reports:
                        del left[positions[i]]
                        yield positions[i], report
            except ExecutorLost as loss:
                if self._executor is None:
                    raise
                self._executor = None
                note = f"{loss}; this machine did the rest"
                if note not in self._budget.notes:
                    self._budget.notes.append(note)

    def _absorb(self, searched: _WaitingBranch, report: _BranchReport, children: range) -> None:
        """Add a task's report to the totals and to the refutation."""
        self._nodes += report.nodes
        self._count += searched.weight * report.count
        self._step_count += sum(len(steps) for piece in report.pieces or () for steps in piece)
        self._used.update(report.used)
        if report.pieces is None or self._step_count > KEPT_STEPS or self._used.is_overfull():
            self._pieces = None
            self._used = UsedSymmetries()
        elif self._pieces is not None:
            self._pieces[searched.number] = report.pieces, children


def _joined_steps(pieces_by_task: dict[int, tuple[list[list[Lookup]], range]]) -> list[Lookup]:
    """Return the steps of task 0, with each gap filled by the steps of its task."""
    steps: list[Lookup] = []
    # A stack of what is still to be written: the numbers of tasks, and pieces.
    unwritten: list[int | list[Lookup]] = [0]
    while unwritten:
        item = unwritten.pop()
        if isinstance(item, list):
            steps += item
            continue
        pieces, children = pieces_by_task[item]
        for piece, child in zip(reversed(pieces[1:]), reversed(children), strict=True):
            unwritten += [piece, child]
        unwritten.append(pieces[0])
    return steps
