"""The rules for subgraphs and for symmetric graphs, on questions large enough to need them."""

import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

from ooa_symbolic import Hypergraph, K, find_homomorphism
from ooa_symbolic.search.backtracking import seeking, splitting, tree
from tests.search.structures import StructureQuestion
from tests.search.test_brute_force import split_finely
from tests.search.test_structures import certified, count_by_tree, use_every_rule_at_once


def paley(p):
    return nx.Graph(nx.paley_graph(p))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("induced", [False, True])
def test_subgraphs_agree_with_networkx(directed, induced, monkeypatch):
    use_every_rule_at_once(monkeypatch)
    rng = random.Random(2 * directed + induced)
    matcher = nx.isomorphism.DiGraphMatcher if directed else nx.isomorphism.GraphMatcher
    statuses = set()
    for _ in range(12):
        density = rng.choice([0.25, 0.4, 0.6])
        source = nx.gnp_random_graph(rng.randint(4, 6), density, rng, directed)
        target = nx.gnp_random_graph(8, density, rng, directed)
        pairs = matcher(target, source)
        maps = (
            pairs.subgraph_isomorphisms_iter() if induced else pairs.subgraph_monomorphisms_iter()
        )
        count = sum(1 for _ in maps)
        question = StructureQuestion(source, target, {"injective": True, "induced": induced})
        status = certified(question.ask(find_homomorphism, method="backtrack"))
        assert (status == "found", count_by_tree(question)) == (count > 0, count)
        statuses.add(status)
    assert statuses == {"found", "none"}


@pytest.mark.parametrize(
    ("source", "target", "status"),
    [
        (nx.balanced_tree(3, 4), nx.random_regular_graph(4, 130, seed=1), "none"),
        (nx.cycle_graph(15), nx.grid_2d_graph(12, 12), "none"),
        (nx.cycle_graph(64), nx.grid_2d_graph(8, 8), "found"),
        (nx.cycle_graph(10), nx.petersen_graph(), "none"),
        (nx.complete_graph(5), paley(101), "found"),
        (nx.complete_graph(6), paley(101), "none"),
    ],
    ids=["tree", "odd cycle", "tour", "Petersen", "K5", "K6"],
)
def test_known_subgraphs(source, target, status):
    result = find_homomorphism(source, target, injective=True, method="backtrack", max_nodes=10**5)
    assert certified(result) == status


def test_the_largest_clique_of_a_dense_graph():
    target = nx.gnp_random_graph(45, 0.85, seed=1)
    _, size = nx.max_weight_clique(target, weight=None)
    for order, status in (size, "found"), (size + 1, "none"):
        result = find_homomorphism(K(order, 2), target, method="backtrack", max_nodes=20_000)
        assert certified(result) == status


def test_lemmas_shorten_the_tree_between_paley_graphs():
    result = find_homomorphism(paley(29), paley(61), method="backtrack", max_nodes=40_000)
    assert certified(result) == "none"


@pytest.mark.parametrize(("source", "target"), [(97, 113), (137, 113)])
def test_a_large_paley_graph_needs_few_nodes(source, target):
    """The first needs to begin at a crowded triangle, and the second needs a large lemma."""
    result = find_homomorphism(paley(source), paley(target), method="backtrack", max_nodes=8000)
    assert certified(result) == "none"


@pytest.mark.parametrize("target", [K(3, 2), paley(13), nx.petersen_graph(), nx.cycle_graph(7)])
def test_symmetric_sources_against_a_search_that_knows_no_symmetry(target, monkeypatch):
    use_every_rule_at_once(monkeypatch)
    rng = random.Random(1)
    target = Hypergraph(target)
    for _ in range(6):
        source = nx.circulant_graph(rng.randint(7, 9), [1, rng.randint(2, 4)])
        pins = {0: rng.choice(target.vertices)} if rng.random() < 0.4 else {}
        question = StructureQuestion(source, target, {"pins": pins})
        with monkeypatch.context() as patch:
            patch.setattr(seeking, "group_work", lambda part: None)
            count = count_by_tree(question)
        assert count_by_tree(question) == count
        assert (certified(question.ask(find_homomorphism, method="backtrack")) == "found") == (
            count > 0
        )


@pytest.mark.parametrize("kept_steps", [50, 1 << 24])
@pytest.mark.parametrize("threads", [None, 2])
def test_found_symmetries_reach_the_certificate_of_a_split_or_repeated_search(
    kept_steps, threads, monkeypatch
):
    use_every_rule_at_once(monkeypatch)
    split_finely(monkeypatch)
    monkeypatch.setattr(splitting, "_TASK_WORK", 300_000)
    for module in tree, splitting:
        monkeypatch.setattr(module, "KEPT_STEPS", kept_steps)
    with ThreadPoolExecutor(2) as executor:
        result = find_homomorphism(
            paley(13), paley(17), method="backtrack", executor=threads and executor
        )
    assert certified(result) == "none"
    assert result.certificate()["proof"]["automorphisms"]
