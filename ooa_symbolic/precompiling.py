"""Fill the kernel cache ahead of time, for ``ooa compile``.

Numba compiles a kernel for the types of the arguments that it is called with, so the way to compile
it is to call it. Each *sample* here is a few small questions that between them reach the kernels of
one subject. The samples run in a pool of processes, with every kernel forced to its compiled form.

A new kernel needs a sample that reaches it. tests/cli/test_compile.py fails until it has one.
"""

import contextlib
import importlib
import io
import multiprocessing
import signal
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import ooa_symbolic as ooa
from ooa_symbolic.parallel.budget import Budget
from ooa_symbolic.parallel.sweeps import sweep
from ooa_symbolic.profiles import Line, Profile
from ooa_symbolic.search import count_homomorphisms
from ooa_symbolic.search.backtracking.lemma_kernels import start_lemmas
from ooa_symbolic.search.backtracking.orders import orders
from ooa_symbolic.search.backtracking.preparation import PreparedPart
from ooa_symbolic.search.backtracking.tree import TreeSearch
from ooa_symbolic.search.layout import COUNT
from ooa_symbolic.search.problem import Problem
from ooa_symbolic.support.cores import usable_cores
from ooa_symbolic.support.display import Displayed, Summary, abridged, counted
from ooa_symbolic.support.errors import WriteError, require_int
from ooa_symbolic.support.jit import Kernel, forced_form
from ooa_symbolic.support.kernel_cache import cache_folders, writable_folder
from ooa_symbolic.support.progress import Progress

_PACKAGE = Path(__file__).parent


def _search_and_check(source: Any, target: Any, method: str, **options: Any) -> None:
    result = ooa.find_homomorphism(source, target, method=method, **options)
    ooa.check_certificate(result.certificate())


def _tree_search() -> None:
    _search_and_check(nx.mycielski_graph(5), nx.complete_graph(4), "backtrack")
    _search_and_check(ooa.H(3, 5, 3), ooa.PI(2, 3), "backtrack")
    _search_and_check(ooa.H(3, 4, 3), ooa.PI(2, 3), "backtrack")


def _tree_search_with_directions() -> None:
    """Directions, labels and surjective maps share a second variant of the tree's kernels."""
    _search_and_check(nx.cycle_graph(7, nx.DiGraph), nx.cycle_graph(3, nx.DiGraph), "backtrack")
    # Only a long search learns lemmas, so their kernel is called here directly.
    rotation = np.array([[1, 2, 0]])
    start_lemmas(np.arange(3), rotation, rotation, most_triples=3, most_images=3)


def _net_search() -> None:
    ooa.find_homomorphism(ooa.H(5, 13, 5), ooa.PI(6, 3, 5), method="nets")


def _classification() -> None:
    _search_and_check(ooa.H(5, 11, 5), ooa.PI(7, 2, 5), "classify")


def _local_search_and_sat() -> None:
    ooa.find_homomorphism(nx.petersen_graph(), nx.complete_graph(3), method="local")
    ooa.find_homomorphism(ooa.H(3, 4, 3), ooa.PI(2, 3), method="local")
    _search_and_check(nx.mycielski_graph(4), nx.cycle_graph(5), "sat")


def _counting_maps() -> None:
    count_homomorphisms(nx.petersen_graph(), nx.cycle_graph(5))
    # A count that is split over an executor hands branches over, with their weights.
    prepared = PreparedPart(Problem(nx.cycle_graph(30), nx.complete_graph(4)).whole)
    search = TreeSearch(prepared, orders(prepared)[0], Budget(), goal=COUNT)
    search.run(1000)
    search.hand_over()


def _optimisation() -> None:
    ooa.optimize_coverage(q=3, t=6, steps=2, starts=2, workers=1)
    ooa.optimize_coverage(q=3, t=3, steps=20, prove=True)
    ooa.optimize_coverage(q=2, t=4, steps=1, prove=True)


def _design() -> None:
    ooa.design_net(Profile(2, 4, 3, [Line("net", (0, 1, 2, 3), weight=1)]), starts=1)
    ooa.design_net(Profile(3, 2, 13, [Line("net", (0, 1))]), starts=1)


def _equivalence() -> None:
    ooa.array_classes(t=2, m=8, v=2, rows=16).count()


def _arrays() -> None:
    ooa.LFSR("x^5+x^2+1", 2).terms(100)
    ooa.rootless_ooa(q=2, t=4)
    array = ooa.runs_ooa(q=3, t=4)
    ooa.verify(array)
    ooa.verify(ooa.Array(np.asarray(array), depth=4), 4)
    ooa.count_covered(ooa.runs_ooa(q=2, t=8))
    ooa.count_covered(ooa.runs_ooa(q=16, t=4))  # Past 64 columns a set takes several words.
    ooa.count_covered(ooa.runs_ooa(q=23, t=4, blocks=2))


def _covering_arrays() -> None:
    ooa.covering_array(t=2, m=12, v=3)
    ooa.covering_array(t=3, levels=[5, 4, 3, 3, 2, 2, 2])


# The slowest to compile come first, so that the processes end together.
SAMPLES: list[Callable[[], None]] = [
    _tree_search,
    _tree_search_with_directions,
    _classification,
    _optimisation,
    _net_search,
    _local_search_and_sat,
    _equivalence,
    _arrays,
    _design,
    _covering_arrays,
    _counting_maps,
]


def all_kernels() -> list[Kernel[..., Any]]:
    """Return every kernel of the package, helpers included."""
    found: dict[Kernel[..., Any], None] = {}
    for path in sorted(_PACKAGE.rglob("*.py")):
        if "support.jit import" in path.read_text(encoding="utf-8"):
            parts = path.relative_to(_PACKAGE.parent).with_suffix("").parts
            module = importlib.import_module(".".join(parts))
            found |= {value: None for value in vars(module).values() if isinstance(value, Kernel)}
    return list(found)


def outermost_kernels() -> list[Kernel[..., Any]]:
    """Return the kernels that only Python calls."""
    kernels = all_kernels()
    callees = {callee for kernel in kernels for callee in kernel.with_callees()[1:]}
    return [kernel for kernel in kernels if not kernel.is_helper and kernel not in callees]


@dataclass(frozen=True, repr=False)
class CacheReport(Displayed):
    """Which kernels the cache holds, by name, and where it is."""

    cached: list[str]
    missing: list[str]
    folder: Path

    def to_dict(self) -> dict[str, Any]:
        return {"cached": self.cached, "missing": self.missing, "folder": str(self.folder)}

    def summary(self) -> Summary:
        kernels = counted(len(self.cached) + len(self.missing), "kernel")
        facts = [("folder", str(self.folder))]
        if self.missing:
            facts.append(("missing", abridged(self.missing, 3)))
        return Summary(f"The cache holds {len(self.cached)} of the {kernels}", facts)


def cache_report() -> CacheReport:
    """Return what the cache holds now."""
    cached = []
    missing = []
    for kernel in outermost_kernels():
        name = f"{kernel.function.__module__}.{kernel.function.__name__}".partition(".")[2]
        if kernel.cache_entries.exist():
            cached.append(name)
        else:
            missing.append(name)
    folders = cache_folders(Path(__file__))
    folder = writable_folder(folders) or folders[0]
    # Entries that lie beside their sources are spread over the whole package.
    return CacheReport(cached, missing, _PACKAGE if folder.parent == _PACKAGE else folder)


def fill_cache(processes: int | None = None, progress: Progress | None = None) -> CacheReport:
    """Compile every kernel that the cache lacks, in one process for each core by default."""
    processes = usable_cores() if processes is None else require_int("processes", processes, 1)
    folders = cache_folders(Path(__file__))
    if writable_folder(folders) is None:
        raise WriteError(
            f"cannot write the kernel cache in {folders[-1]}; "
            "set NUMBA_CACHE_DIR to a folder that can be written"
        )
    with ProcessPoolExecutor(
        min(processes, len(SAMPLES)),
        multiprocessing.get_context("spawn"),
        # Ctrl-C then ends each process at once, and without a traceback.
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_DFL),
    ) as pool:
        list(sweep(run_sample, SAMPLES, executor=pool, progress=progress))
    return cache_report()


def run_sample(sample: Callable[[], None]) -> None:
    """Run a sample on compiled kernels, without the message that says that they are compiled."""
    with forced_form("compiled"), contextlib.redirect_stderr(io.StringIO()):
        sample()
