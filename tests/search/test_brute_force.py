"""Every method, and every symmetry, against a search that knows none."""

import json
import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from hypothesis import given, settings

from ooa_symbolic.certificates import check_certificate
from ooa_symbolic.hypergraphs.families import H, K
from ooa_symbolic.hypergraphs.geometry import LI, PI
from ooa_symbolic.hypergraphs.hypergraph import Hypergraph
from ooa_symbolic.search import (
    count_homomorphisms,
    find_homomorphism,
    finding,
    iter_homomorphisms,
)
from ooa_symbolic.search.backtracking import seeking, splitting
from ooa_symbolic.search.counting import choosing as counting
from ooa_symbolic.support.jit import Kernel
from tests.search.questions import Question, questions, random_question

many = settings(max_examples=max(150, settings().max_examples))


@pytest.fixture(autouse=True)
def compiled(monkeypatch):
    """These questions are so small that the interpreter would get them all."""
    monkeypatch.setattr(Kernel, "for_work", lambda kernel, steps: kernel.compiled)


def assert_decided(result, maps):
    assert result.status == ("found" if maps else "none")
    if maps:
        assert tuple(result.homomorphism.mapping.values()) in maps
    check = check_certificate(json.loads(json.dumps(result.certificate())))
    assert (check.holds, check.status) == (True, result.status), check


@pytest.mark.parametrize("method", ["auto", "backtrack", "sat"])
@many
@given(question=questions)
def test_complete_methods(method, question):
    assert_decided(question.ask(find_homomorphism, method=method), question.maps())


def test_the_interpreter_gives_what_the_compiled_kernels_give(monkeypatch):
    dice = random.Random(3)
    asked = [random_question(dice, 2000) for _ in range(60)]
    # These reach the top bit of a word.
    wide = Hypergraph.from_graph(nx.cycle_graph(66))
    for source, target in [
        (K(3, 2), wide),
        (K(2, 2), wide),
        (K(3, 3), PI(2, 8)),
        (K(3, 2), K(66, 2)),
    ]:
        asked += [Question(source, target, {"pins": {1: target.vertices[x]}}) for x in (62, 63)]

    def answers():
        for question in asked:
            yield question.ask(count_homomorphisms).count
            for method in ("backtrack", "sat", "local")[:: 1 + (question.target.vertex_count > 60)]:
                result = question.ask(find_homomorphism, method=method, seed=1, max_nodes=150)
                yield result.to_dict()
                yield result.has_certificate and check_certificate(result.certificate())

    expected = list(answers())
    monkeypatch.setattr(Kernel, "for_work", lambda kernel, steps: kernel.interpreted)
    assert list(answers()) == expected


@many
@given(questions)
def test_local_search_finds_what_exists_and_refutes_only_with_proof(question):
    maps = question.maps()
    result = question.ask(find_homomorphism, method="local", max_nodes=10**6 if maps else 200)
    if maps or result.status != "unknown":
        assert_decided(result, maps)


@many
@given(questions)
def test_counts_by_tree_and_by_elimination(question):
    expected = len(question.maps())
    for head_start in (1 << 60, 0):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(counting, "_HEAD_START", head_start)
            patch.setattr(counting, "_expected_tree_cost", lambda part, network: 1e17)
            result = question.ask(count_homomorphisms)
        assert (result.count, result.status) == (expected, "found" if expected else "none")


@given(questions.filter(lambda question: len(question.maps()) < 2000))
def test_enumeration_lists_each_map_once(question):
    for seed in (0, 1):
        listed = [tuple(f.mapping.values()) for f in question.ask(iter_homomorphisms, seed=seed)]
        assert sorted(listed) == sorted(question.maps())


def split_finely(patch):
    patch.setattr(finding, "_WORK_BEFORE_SPLITTING", -1)
    patch.setattr(splitting, "_TASK_WORK", 3000)
    patch.setattr(splitting, "_FAN", 2)
    patch.setattr(splitting, "_TURN_SECONDS", float("inf"))
    patch.setattr(counting, "_HEAD_START", 0)
    patch.setattr(counting, "_is_worth_planning", lambda part: False)


@given(questions)
def test_split_searches(question):
    maps = question.maps()
    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(2) as executor:
        split_finely(patch)
        result = question.ask(count_homomorphisms, executor=executor)
    assert result.count == len(maps)
    assert_decided(result.search, maps)


def test_a_refutation_in_many_pieces_replays(monkeypatch):
    split_finely(monkeypatch)
    with ThreadPoolExecutor(2) as executor:
        result = find_homomorphism(K(9, 3), PI(2, 7), method="backtrack", executor=executor)
        count = count_homomorphisms(H(3, 6, 3), PI(2, 5), executor=executor).count
    assert_decided(result, [])
    # Each conic, its points in order, a point on each tangent, and a point off it.
    assert count == (5**5 - 5**2) * 720 * 5**6 * 25**6


def test_dask_workers_receive_the_tasks(monkeypatch):
    distributed = pytest.importorskip("distributed")
    split_finely(monkeypatch)
    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(processes=False, n_workers=1, **loopback) as client:
        executor = client.get_executor(pure=False)
        result = find_homomorphism(K(7, 3), PI(2, 5), method="backtrack", executor=executor)
    assert_decided(result, [])


SYMMETRIC_TARGETS = [
    Hypergraph.from_graph(graph)
    for graph in (nx.petersen_graph(), nx.cycle_graph(7), nx.wheel_graph(6), nx.octahedral_graph())
] + [Hypergraph(PI(2, 2).edges()), H(3, 3, 2)]


@pytest.mark.parametrize("target", SYMMETRIC_TARGETS, ids=lambda target: str(target.edge_count))
def test_automorphisms_of_listed_targets(target, monkeypatch):
    monkeypatch.setattr(seeking, "_PATIENCE", 0)
    monkeypatch.setattr(counting, "_HEAD_START", 0)
    monkeypatch.setattr(counting, "_is_worth_planning", lambda part: False)
    dice, (size,), used = random.Random(1), target.edge_sizes, 0
    for _ in range(12):
        edges = [edge for edge in K(6, size).edges() if dice.random() < 0.7]
        pins = {
            v: dice.choice(target.vertices) for v in dice.sample(range(1, 7), dice.randrange(2))
        }
        question = Question(Hypergraph(edges, range(1, 7)), target, {"pins": pins})
        maps, result = question.maps(), question.ask(find_homomorphism, method="backtrack")
        assert_decided(result, maps)
        assert question.ask(count_homomorphisms).count == len(maps)
        used += bool(result.certificate()["proof"].get("automorphisms"))
    assert used


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (H(3, 3, 2), PI(2, 3)),
        (H(3, 3, 2), PI(2, 4)),
        (H(3, 5, 2), PI(2, 3)),
        (H(3, 3, 3), PI(2, 2)),
        (H(2, 3, 2), LI(2, 4)),
        (H(3, 2, 2), LI(3, 3)),
        (H(3, 3, 2), PI(3, 2, 3)),
        (K(6, 3), PI(2, 4)),
        (K(3, 2), PI(1, 27)),
        (K(3, 2), PI(2, 9, 2)),
    ],
    ids=str,
)
@pytest.mark.parametrize("injective", [False, True])
def test_projective_symmetry_against_the_same_target_listed(source, target, injective):
    pins = {source.vertices[-1]: target.vertices[-2]}
    listed = Hypergraph(target.edges(), target.vertices)
    # Allowing each vertex every image switches off all symmetry.
    everything = dict.fromkeys(source.vertices, listed.vertices)
    options = {"pins": pins, "injective": injective}
    plain = count_homomorphisms(source, listed, allowed=everything, **options)
    assert count_homomorphisms(source, target, **options).count == plain.count
