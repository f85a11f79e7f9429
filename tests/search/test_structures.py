"""Directions, labels, induced and surjective maps, against brute force and known answers."""

import itertools
import json
import random

import networkx as nx
import pytest
from hypothesis import given, settings

from ooa_symbolic import PI, H, Hypergraph, K, check_certificate, find_homomorphism
from ooa_symbolic.parallel.budget import Budget
from ooa_symbolic.search import explain_refutation, find_core, iter_homomorphisms
from ooa_symbolic.search.backtracking import preparation, seeking, strategy, tree
from ooa_symbolic.search.backtracking.filters import filter_work
from ooa_symbolic.search.backtracking.orders import orders
from ooa_symbolic.search.layout import COUNT, EXHAUSTED
from ooa_symbolic.search.problem import Problem
from ooa_symbolic.support.errors import InputError, LimitError
from tests.search.structures import (
    StructureQuestion,
    random_structure_question,
    structure_questions,
)

many = settings(max_examples=max(60, settings().max_examples))

CYCLIC = nx.DiGraph([(0, 1), (1, 2), (2, 0)], name="cyclic")
TRANSITIVE = nx.DiGraph([(0, 1), (1, 2), (0, 2)], name="transitive")


def use_every_rule_at_once(patch):
    """Small questions would otherwise end before the stronger rules have their turn."""
    patch.setattr(seeking, "_PATIENCE", 0)
    patch.setattr(preparation, "_LARGE_CLIQUE", 2)
    patch.setattr(strategy, "_WORK_BEFORE_STRENGTHENING", 0)
    patch.setattr(strategy, "filter_work", lambda part: filter_work(part) and 0)


def certified(result):
    """Return the status, once the certificate has been through JSON and the checker."""
    check = check_certificate(json.loads(json.dumps(result.certificate())))
    assert (check.holds, check.status) == (True, result.status), check
    return result.status


def count_by_tree(question):
    part = Problem(question.source, question.target, **question.options).whole
    prepared = strategy.prepare_for_long_search(part, Budget())
    search = tree.TreeSearch(prepared, orders(prepared)[0], Budget(), goal=COUNT)
    while search.run() != EXHAUSTED:
        pass
    return search.count


@pytest.mark.parametrize("every_rule", [False, True])
@many
@given(question=structure_questions)
def test_finding_and_counting_by_the_tree(every_rule, question):
    maps = question.maps()
    with pytest.MonkeyPatch.context() as patch:
        if every_rule:
            use_every_rule_at_once(patch)
        result = question.ask(find_homomorphism, method="backtrack" if every_rule else "auto")
        assert certified(result) == ("found" if maps else "none")
        if maps:
            assert tuple(result.homomorphism.mapping.values()) in maps
            assert count_by_tree(question) == len(maps)


@given(structure_questions.filter(lambda question: len(question.maps()) < 200))
def test_listing_gives_each_map_once(question):
    listed = [tuple(f.mapping.values()) for f in question.ask(iter_homomorphisms)]
    assert sorted(listed) == sorted(question.maps())


def has_map(question, part, **changed):
    options = question.options | changed
    for key in {"pins", "allowed"} & options.keys():
        options[key] = {v: x for v, x in options[key].items() if v in part}
    return bool(StructureQuestion(part, question.target, options).maps())


def test_an_explanation_is_refuted_and_minimal():
    rng = random.Random(4)
    kinds = []
    while len(kinds) < 60:
        question = random_structure_question(rng)
        result = question.ask(find_homomorphism)
        if result.status != "none":
            continue
        why = explain_refutation(result, timeout=None)
        part = why.part
        surjective = why.refutation.surjective
        kinds.append(why.minimal)
        assert certified(why.refutation) == "none"
        assert not has_map(question, part, surjective=surjective)
        if surjective:
            assert part.vertex_count == question.source.vertex_count
        if result.induced:
            assert part.edge_count == question.source.induced(part.vertices).edge_count

        for v in part.vertices if why.minimal in ("vertices", "edges") else ():
            rest = part.induced(u for u in part.vertices if u != v)
            assert has_map(question, rest, surjective=False)
        sets = set(part.unordered_edges())
        tuples = set(part.ordered_edges())
        smaller = [(sets - {edge}, tuples) for edge in sets]
        smaller += [(sets, tuples - {edge}) for edge in tuples]
        for edges in smaller if why.minimal in ("edges", "edges only") else ():
            assert has_map(question, part.part(part.vertices, *edges), surjective=surjective)
    assert {"edges", "vertices", "edges only"} <= set(kinds)


@given(structure_questions.filter(lambda question: question.target.vertex_count <= 4))
def test_a_core_is_the_smallest_image_of_a_map_into_itself(question):
    whole = question.target
    match = "kind" if "kind" in whole.attribute_names else None
    options = {"fold": question.options["fold"], "match": match}
    self_maps = StructureQuestion(whole, whole, options).maps()
    core = find_core(whole, **options)
    assert core.hypergraph.vertex_count == min(len(set(images)) for images in self_maps)
    assert tuple(core.retraction.mapping.values()) in self_maps
    assert all(certified(search) == "none" for search in core.refutations)


def test_a_directed_cycle_is_its_own_core_though_its_graph_is_not():
    assert find_core(nx.cycle_graph(6, nx.DiGraph)).hypergraph.vertex_count == 6
    assert "(directed)" in repr(find_core(CYCLIC))
    with pytest.raises(InputError, match="attribute 'colour'"):
        find_core(CYCLIC, match="colour")


@pytest.mark.parametrize(("length", "status"), [(12, "found"), (13, "none")])
def test_directed_cycles_map_to_the_divisors_of_their_length(length, status):
    cycles = nx.cycle_graph(length, nx.DiGraph), nx.cycle_graph(4, nx.DiGraph)
    assert certified(find_homomorphism(*cycles)) == status


def test_a_directed_obstruction_is_named():
    with_a_tail = nx.DiGraph([*CYCLIC.edges, (2, 3)])
    tournament = nx.DiGraph(itertools.combinations(range(5), 2))
    why = explain_refutation(find_homomorphism(with_a_tail, tournament))
    assert why.name == "the directed cycle of length 3"
    assert why.to_dict()["ordered_edges"] == [["0", "1"], ["1", "2"], ["2", "0"]]


@pytest.mark.parametrize(("q", "status"), [(2, "found"), (3, "none"), (4, "found"), (5, "none")])
def test_the_fano_matroid_is_representable_only_in_characteristic_two(q, status):
    bases = Hypergraph(PI(2, 2).edges())
    assert certified(find_homomorphism(bases, PI(2, q), induced=True)) == status


def test_sudoku_as_a_relational_structure():
    cells = list(itertools.product(range(4), repeat=2))
    groups = [
        tuple(cell for cell in cells if place(*cell) == i)
        for place in (lambda r, c: r, lambda r, c: c, lambda r, c: r // 2 * 2 + c // 2)
        for i in range(4)
    ]
    board = Hypergraph.from_relations({"all differ": groups})
    digits = Hypergraph.from_relations({"all differ": itertools.permutations(range(4))})
    question = StructureQuestion(board, digits, {"match": "relation"})
    assert count_by_tree(question) == 288


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "(directed): none"),
        ({"induced": True}, "(injective; induced; directed): none"),
        ({"surjective": True, "fold": True}, "(surjective; directed; with folding): none"),
    ],
)
def test_the_headline_and_the_claim_name_the_kind_of_map(options, words):
    result = find_homomorphism(CYCLIC, TRANSITIVE, **options)
    assert result.summary().title == f"cyclic -> transitive {words}"
    claim = check_certificate(result.certificate()).claim
    assert all(word in claim for word in ("directed", *options.keys() - {"fold"}))


def test_labels_that_print_alike_stay_apart():
    source = Hypergraph([], [0], vertex_attributes={0: {"kind": 1}})
    target = Hypergraph([], [0], vertex_attributes={0: {"kind": "1"}})
    result = find_homomorphism(source, target, match="kind")
    assert certified(result) == "none"
    assert "matching kind" in result.question


def test_an_induced_map_with_too_many_non_edges_is_refused_at_once():
    with pytest.raises(LimitError, match="could be edges"):
        find_homomorphism(Hypergraph([range(8)], range(60)), K(60, 8), induced=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"induced": 1}, "induced must be"),
        ({"surjective": "yes"}, "surjective must be"),
        ({"match": "colour"}, "attribute 'colour'"),
        ({"method": "nets", "surjective": True}, "no induced or surjective"),
        ({"checkpoint": "unused.jsonl", "allowed": {(1, 1): [(0, 0, 1)]}}, "keeps a checkpoint"),
    ],
)
def test_no_option_is_ignored(options, message):
    with pytest.raises(InputError, match=message):
        find_homomorphism(H(3, 5, 3), PI(2, 3), **options)


def test_options_that_come_to_nothing_are_noted(tmp_path):
    seeded = find_homomorphism(H(3, 5, 3), PI(2, 3), method="classify", seed=1)
    assert "the seed has no effect" in seeded.notes[0]
    by_sizes = find_homomorphism(K(4, 3), K(4, 2), checkpoint=tmp_path / "unused.jsonl")
    assert "the checkpoint was not needed" in by_sizes.notes[-1]
