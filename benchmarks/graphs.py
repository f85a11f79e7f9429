"""Homomorphisms of plain graphs beside GAP's Digraphs, and ``ooa check`` beside ``ooa hom``."""

import functools
import itertools
import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import galois
import networkx as nx
from passagemath_gap import libgap

from benchmarks.measure import agree, best_time, duration, fresh_process, print_table
from ooa_symbolic import Hypergraph, find_homomorphism
from ooa_symbolic.support.jit import forced_form

SEEDS = range(5)
# A run of Digraphs that takes more seconds than this is not repeated.
LONG_RUN = 0.5

Case = tuple[str, Any, Any]


def queens(n: int) -> Any:
    squares = itertools.combinations(itertools.product(range(n), repeat=2), 2)
    graph = nx.Graph(
        (a, b) for a, b in squares if a[0] == b[0] or abs(a[1] - b[1]) in (0, abs(a[0] - b[0]))
    )
    return nx.convert_node_labels_to_integers(graph)


def paley(q: int) -> Any:
    """Return the graph in which the elements of GF(q) are adjacent if they differ by a square."""
    if galois.is_prime(q):
        return nx.Graph(nx.paley_graph(q))
    elements = galois.GF(q).elements
    neighbours = elements[:, None] + elements[1:] ** 2
    return nx.Graph(dict(enumerate(neighbours.tolist())))


def colouring(name: str, graph: Any, colours: int) -> Case:
    return f"{name} to K{colours}", graph, nx.complete_graph(colours)


def colourings(long: bool) -> list[Case]:
    boards = [(6, 6), (7, 7), (8, 8), (8, 9)]
    # The order, the density, the seed of the graph, and the number of colours.
    draws = [(150, 0.1, 1, 5), (120, 0.075, 1, 4), (70, 0.5, 1, 10), (300, 0.016, 1, 3)]
    if long:
        boards.append((9, 10))
        draws += [(150, 0.1, 2, 5), (130, 0.1, 1, 5), (200, 0.045, 2, 4)]
    found = [colouring(f"queens({n})", queens(n), colours) for n, colours in boards]
    for n, p, seed, colours in draws:
        graph = nx.gnp_random_graph(n, p, seed=seed)
        found.append(colouring(f"G({n}, {p}), seed {seed},", graph, colours))
    return [*found, colouring("Mycielski(6)", nx.mycielski_graph(6), 5)]


def symmetric_cases() -> list[Case]:
    orders = [(17, 37), (29, 61), (37, 73), (29, 73), (53, 101), (29, 89), (41, 101), (157, 149)]
    # Among the Paley graphs on up to 200 vertices, these pairs have some of our smallest leads.
    orders += [(29, 53), (73, 89), (89, 101), (109, 97), (157, 113), (173, 113)]
    orders += [(29, 49), (37, 49), (181, 125)]
    kneser = nx.kneser_graph
    return [
        *((f"Paley({a}) to Paley({b})", paley(a), paley(b)) for a, b in orders),
        *((f"Kneser(11,3) to Paley({b})", kneser(11, 3), paley(b)) for b in (25, 113, 197)),
        ("Kneser(11,3) to Kneser(9,4)", kneser(11, 3), kneser(9, 4)),
        ("Kneser(10,3) to Kneser(12,3)", kneser(10, 3), kneser(12, 3)),
        ("Mycielski(6) to Kneser(7,2)", nx.mycielski_graph(6), kneser(7, 2)),
        ("Kneser(9,3) to Kneser(6,2)", kneser(9, 3), kneser(6, 2)),
        ("Kneser(7,2) to Kneser(10,3)", kneser(7, 2), kneser(10, 3)),
        colouring("Kneser(9,3)", kneser(9, 3), 4),
        colouring("Paley(41)", paley(41), 8),
    ]


def digraph(graph: Any) -> Any:
    number = {v: i for i, v in enumerate(graph, 1)}
    return libgap.Digraph([[number[u] for u in graph[v]] for v in graph])


def peer_time(source: Any, target: Any) -> tuple[float, str]:
    """Return the time and the answer of Digraphs. Its graphs are new, as they keep their groups."""
    ends = digraph(source), digraph(target)
    seconds, found = best_time(lambda: libgap.DigraphHomomorphism(*ends), repeats=1)
    return seconds, "none" if str(found) == "fail" else "found"


def own_time(search: Callable[[Any, Any], object], source: Any, target: Any) -> float:
    """Return the time of our search. Its graphs are new too, so that no run helps another."""
    ends = Hypergraph.from_graph(source), Hypergraph.from_graph(target)
    return best_time(lambda: search(*ends), repeats=1)[0]


def row(name: str, source: Any, target: Any) -> list[str]:
    """Return the mean times over five seeds, each the better of two runs.

    Each program is given graphs of its own kind. Ours is timed from the networkx graphs as well.
    Digraphs takes no seed, but runs between our searches so that both meet the same noise.
    """
    their_times: list[float] = []
    our_times = []
    times_with_reading = []
    methods = set()
    for seed in SEEDS:
        if not their_times or their_times[0] < LONG_RUN:
            seconds, status = peer_time(source, target)
            if seconds < LONG_RUN:
                seconds = min(seconds, peer_time(source, target)[0])
            their_times.append(seconds)
        search = functools.partial(find_homomorphism, seed=seed)
        seconds, result = best_time(functools.partial(search, source, target), repeats=2)
        times_with_reading.append(seconds)
        our_times.append(min(own_time(search, source, target) for _ in range(2)))
        agree(result.status, status)
        methods.add(str(result.method))
    theirs, ours, with_reading = map(statistics.mean, (their_times, our_times, times_with_reading))
    times = map(duration, (theirs, ours, with_reading))
    ratios = f"{theirs / ours:,.2f}x", f"{theirs / with_reading:,.2f}x"
    return [name, status, ", ".join(sorted(methods)), *times, *ratios]


def search_and_check(folder: Path) -> None:
    """Time whole commands, each in a new process. The first of two runs fills the cache."""
    nx.write_graph6(queens(8), folder / "queens8.g6")
    nx.write_graph6(nx.gnp_random_graph(70, 0.5, seed=1), folder / "random70.g6")
    proof = folder / "proof.json"
    rows = []
    for source, target, method in [
        ("H(4,12,4)", "PI(6,2,4)", "auto"),
        ("H(4,12,4)", "PI(6,2,4)", "backtrack"),
        ("H(6,7,6)", "PI(7,2,6)", "backtrack"),
        ("H(10,16,10)", "PI(17,2,10)", "auto"),
        (str(folder / "queens8.g6"), "K(8,2)", "auto"),
        (str(folder / "random70.g6"), "K(9,2)", "sat"),
    ]:
        asked = "hom", source, target, "--method", method, "--certificate", str(proof)
        searching = min(fresh_process(["-m", "ooa_symbolic", *asked])[0] for _ in range(2))
        checks = [fresh_process(["-m", "ooa_symbolic", "check", str(proof)]) for _ in range(2)]
        checking, _, printed = min(checks)
        agree(printed.splitlines()[0], "The certificate holds")
        what = printed.splitlines()[2].split(maxsplit=1)[1]
        figures = duration(searching), duration(checking), f"{proof.stat().st_size:,}"
        rows.append([f"{Path(source).name} to {target}", method, what, *figures])
    header = ["case", "method", "proof", "ooa hom", "ooa check", "bytes"]
    print_table("Writing a certificate, and checking it", header, rows)


def main() -> None:
    libgap.LoadPackage("digraphs")
    libgap.DigraphHomomorphism(digraph(paley(5)), digraph(paley(13)))
    # Load the kernels, so that no case pays for them.
    with forced_form("compiled"):
        for method in ("backtrack", "local", "sat"):
            find_homomorphism(queens(8), nx.complete_graph(8), method=method, max_nodes=20_000)
            find_homomorphism(paley(29), paley(61), method=method, max_nodes=20_000)
    header = [
        "case",
        "answer",
        "method",
        "Digraphs",
        "ours",
        "ours with reading",
        "ratio",
        "ratio with reading",
    ]
    rows = itertools.starmap(row, colourings("--long" in sys.argv))
    print_table("Colourings, beside GAP's Digraphs", header, rows)
    rows = itertools.starmap(row, symmetric_cases())
    print_table("Paley and Kneser graphs, beside GAP's Digraphs", header, rows)
    with tempfile.TemporaryDirectory() as folder:
        search_and_check(Path(folder))


if __name__ == "__main__":
    main()
