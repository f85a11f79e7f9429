"""Forged uses of the rules of version 3 are rejected, and vast claims are refused at once."""

import base64
import itertools
import json
import random
import tracemalloc
import zlib

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ooa_symbolic import PI, H, Hypergraph, K, check_certificate, find_homomorphism
from ooa_symbolic.certificates.claim import Claim
from ooa_symbolic.certificates.entries import Rejected
from ooa_symbolic.certificates.replay import Replay
from ooa_symbolic.certificates.replay_kernels import (
    CLOSE,
    COLOURED_IMAGE,
    HALL_IMAGE,
    HALL_VERTEX,
    LEARN_LEMMA,
    NEVER,
    USE_SYMMETRIES,
)
from ooa_symbolic.search.backtracking import seeking
from ooa_symbolic.search.certifying import CertifiedQuestion, certificate, map_proof
from ooa_symbolic.search.problem import Problem
from ooa_symbolic.support.errors import LimitError
from tests.search.structures import StructureQuestion, structure_questions

many = settings(max_examples=max(60, settings().max_examples))

FILTERS = [["degrees"], ["unused neighbours"], ["distance", 2], ["distance", 3]]
FILTERS += [["common neighbours", k] for k in (1, 2, 3, 4)]


def claimed(source, target, proof, **options):
    """Return a certificate for any question, with any proof."""
    question = CertifiedQuestion.of(Problem(source, target, **options))
    record = certificate(question, lambda: {"kind": "map" if proof["kind"] == "map" else ""})
    return json.loads(json.dumps(record | {"proof": proof}))


def check_steps(source, target, steps, options=(), **keys):
    part = list(range(Hypergraph(source).vertex_count))
    proof = {"kind": "tree", "part": part, "blocks": [], "automorphisms": [], "steps": steps}
    return check_certificate(claimed(source, target, proof | keys, **dict(options)))


# Soundness, against brute force.


@many
@given(structure_questions, st.randoms(use_true_random=True))
def test_a_map_passes_just_when_it_is_one(question, rng):
    source = question.source
    target = question.target
    assume(target.vertex_count)
    maps = [list(map(target.index, images)) for images in question.maps()]
    candidates = [rng.choices(range(target.vertex_count), k=source.vertex_count) for _ in range(3)]
    # The near misses are the maps for a question that asks one thing less.
    for option in "induced", "surjective", "match", "fold":
        loose = question.options | {option: None if option == "match" else option == "fold"}
        loose["injective"] |= question.options["induced"]
        near = StructureQuestion(source, target, loose).maps()
        candidates += [list(map(target.index, rng.choice(near)))] if near else []
    for images in candidates:
        record = claimed(source, target, map_proof(source, target, images), **question.options)
        assert check_certificate(record).holds == (images in maps)


@many
@given(structure_questions)
def test_no_short_refutation_passes_for_a_question_that_has_a_map(question):
    assume(question.maps())
    vertices = range(question.source.vertex_count)
    proofs = [{"kind": "vertex count"}, {"kind": "empty edge"}, {"kind": "rao"}]
    proofs += [{"kind": "edge size", "size": size} for size in range(4)]
    proofs += [{"kind": "independence", "part": list(vertices[first:])} for first in vertices]
    for size in range(2, len(vertices) + 1):
        proofs.append({"kind": "clique", "base": [], "clique": list(vertices[:size])})
    if question.source.vertex_count * question.target.vertex_count <= 16:
        proofs.append({"kind": "clauses", "part": list(vertices), "clique": [], "lemmas": ["0"]})
    record = claimed(question.source, question.target, {"kind": "rao"}, **question.options)
    assert not any(check_certificate(record | {"proof": proof}) for proof in proofs)


def accepted(claim, proof, key, candidates):
    """Return those of some entries for a key of a proof that the checker lets in."""
    kept = []
    for candidate in candidates:
        try:
            Replay(claim, proof | {key: [candidate]})
        except Rejected:
            continue
        kept.append(candidate)
    return kept


def some_permutations(rng, count):
    rotations = [[(v + step) % count for v in range(count)] for step in (1, 2)]
    return [*rotations, list(range(count))[::-1], rng.sample(range(count), count)]


def hostile_replay(question, rng):
    """Return a replay with every filter and every symmetry that the checker will accept."""
    claim = Claim(claimed(question.source, question.target, {"kind": "rao"}, **question.options))
    vertices = list(range(claim.source.order))
    images = list(range(claim.target.order))
    bare = {"part": vertices, "blocks": [], "automorphisms": []}
    of_target = some_permutations(rng, len(images))
    pairs = [[g, images] for g in some_permutations(rng, len(vertices))]
    pairs += [[g, rng.choice(of_target)] for g in some_permutations(rng, len(vertices))]
    twins = [[[v] for v in rng.sample(vertices, min(2, len(vertices)))]]
    has_filters = accepted(claim, bare, "filters", FILTERS[:1])
    proof = {
        "automorphisms": accepted(claim, bare, "automorphisms", of_target),
        "symmetries": accepted(claim, bare, "symmetries", pairs),
        "blocks": accepted(claim, bare, "blocks", twins),
        "filters": FILTERS if has_filters else [],
    }
    return Replay(claim, bare | proof)


def assert_no_rule_discards_a_map(question, rng):
    """Walk down to a random map. Refute true dead ends on the way, and try to close live nodes."""
    maps = [tuple(map(question.target.index, images)) for images in question.maps()]
    replay = hostile_replay(question, rng)
    state = replay.state
    vertices = range(question.source.vertex_count)
    images = range(question.target.vertex_count)
    while free := [v for v in vertices if state.image[v] < 0]:
        v = rng.choice(free)
        for x in set(images) - {f[v] for f in maps}:
            replay.take([(v, x)])
            state.now["emptied"] = state.now["depth"]
            replay.take([(v, CLOSE), (0, USE_SYMMETRIES)])
            if state.now["depth"] == 2:
                replay.take([(0, LEARN_LEMMA)])
        needed = {(u, f[u]) for u in free for f in maps}
        assert all(state.domains[u, 0] >> x & 1 for u, x in needed)

        for _ in range(3):
            named = [(u, HALL_VERTEX) for u in vertices if rng.random() < 0.6]
            named += [(x, HALL_IMAGE) for x in images if rng.random() < 0.6]
            named += [(x, COLOURED_IMAGE) for x in images if rng.random() < 0.9]
            with pytest.raises(Rejected, match=r"shortage|still has an image"):
                replay.take([*named, (v, CLOSE)])
            # A rejection ends a real check, so it does not tidy up.
            state.named_vertices[:] = state.named_images[:] = state.coloured[:] = 0
            state.now["named"] = state.now["colours"] = 0

        replay.take([(v, rng.choice(maps)[v])])
        maps = [f for f in maps if f[v] == state.image[v]]
    assert state.now["emptied"] > len(vertices)


@many
@given(structure_questions, st.randoms(use_true_random=True))
def test_no_rule_discards_a_map_of_a_structure(question, rng):
    assume(question.source.vertex_count and question.maps())
    assert_no_rule_discards_a_map(question, rng)


@pytest.mark.parametrize("injective", [False, True])
def test_no_rule_discards_a_map_between_circulants(injective):
    rng = random.Random(injective)
    tried = 0
    while tried < 10:
        source = nx.circulant_graph(rng.randint(4, 6), rng.choice([[1], [1], [1, 2], [1, 3]]))
        target = nx.circulant_graph(rng.randint(5, 7), rng.choice([[1], [1, 2], [1, 3]]))
        target.remove_edges_from(rng.sample(sorted(target.edges), rng.choice([0, 0, 2])))
        options = {"injective": injective}
        question = StructureQuestion(Hypergraph(source), Hypergraph(target), options)
        if question.maps():
            assert_no_rule_discards_a_map(question, rng)
            tried += 1


# Each rule where it holds, and where it just fails to.

INJECTIVE = {"injective": True}
STAR = nx.star_graph(3)
THREE = nx.empty_graph(3)
PATH_AND_POINT = nx.disjoint_union(nx.path_graph(3), nx.empty_graph(1))
TWO_IMAGES_EACH = {"allowed": {v: [0, 1] for v in range(3)}}
ALL_THREE = [["vertex", 0], ["vertex", 1], ["vertex", 2]]


def test_halls_condition_for_vertices():
    assert check_steps(THREE, THREE, [*ALL_THREE, [0]], INJECTIVE | TWO_IMAGES_EACH)
    assert not check_steps(THREE, THREE, [*ALL_THREE, [0]], TWO_IMAGES_EACH)
    assert not check_steps(THREE, THREE, [*ALL_THREE, [0]], INJECTIVE)
    named_twice = [["vertex", 0], ["vertex", 1], ["vertex", 1], [0]]
    assert not check_steps(THREE, THREE, named_twice, INJECTIVE | TWO_IMAGES_EACH)


def test_halls_condition_for_images():
    steps = [["image", 1], ["image", 2], [0]]
    one_taker = {"surjective": True, "allowed": {0: [0], 1: [0]}}
    assert check_steps(THREE, THREE, steps, one_taker)
    assert not check_steps(THREE, THREE, steps, one_taker | {"surjective": False})
    assert not check_steps(THREE, THREE, steps, {"surjective": True, "allowed": {0: [0]}})
    # An image that a pin has taken needs no other vertex, and a part owes no image at all.
    assert not check_steps(THREE, THREE, steps, {"surjective": True, "pins": {0: 0, 1: 1}})
    assert not check_steps(THREE, THREE, steps, one_taker, part=[0, 1])


@pytest.mark.parametrize(
    ("source", "target", "options"),
    [
        (K(3, 3), K(4, 2), {}),
        (K(2, 2), K(4, 3), {}),
        (K(3, 3), Hypergraph([[0, 1], [1, 2, 3]]), {"allowed": {1: [0]}}),
    ],
)
def test_an_image_needs_an_edge_of_the_right_size(source, target, options):
    assert check_steps(source, target, [[0]], options)


def test_a_non_edge_narrows_the_domain_of_its_last_vertex():
    pair = nx.empty_graph(2)
    induced = {"induced": True, "pins": {0: 0}}
    assert check_steps(pair, STAR, [[1]], induced)
    assert not check_steps(pair, STAR, [[1]], induced | {"pins": {0: 1}})
    by_clauses = {"kind": "clauses", "clique": [], "lemmas": ["0"]}
    assert check_steps(pair, STAR, [], induced, **by_clauses)
    assert not check_steps(pair, STAR, [], INJECTIVE | {"pins": {0: 0}}, **by_clauses)


def test_a_lemma_acts_at_later_suppositions():
    paley = [nx.Graph(nx.paley_graph(p)) for p in (13, 17)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(seeking, "_PATIENCE", 0)
        record = find_homomorphism(*paley, method="backtrack").certificate()
    assert check_certificate(record)
    steps = record["proof"]["steps"]
    record["proof"]["steps"] = [step for step in steps if step != ["lemma"]]
    assert "still has an image" in check_certificate(record).reason

    # Pretend that a colouring of one triangle has failed. The other must then lose it too.
    triangles = nx.disjoint_union(nx.complete_graph(3), nx.complete_graph(3))
    swap = [[3, 4, 5, 0, 1, 2], [0, 1, 2]]
    proof = {"kind": "tree", "part": [*range(6)], "blocks": [], "automorphisms": []}
    claim = Claim(claimed(triangles, K(3, 2), proof))
    replay = Replay(claim, proof | {"symmetries": [swap]})
    replay.take([(0, 0), (1, 1), (2, 2)])
    replay.state.now["emptied"] = 3
    replay.take([(2, CLOSE), (0, LEARN_LEMMA)])
    replay.state.now["emptied"] = NEVER
    replay.take([(3, 0), (4, 1)])
    assert replay.state.domains[5, 0] == 0


@pytest.mark.parametrize("blocks", [[[0, 1]], [[[0], []]], ["x"], [[[0], [1, 2]]]])
def test_malformed_blocks(blocks):
    flaw = check_steps(THREE, THREE, [], blocks=blocks).reason
    assert "must be lists" in flaw or "differ in length" in flaw


def test_the_colour_bound():
    triangle = nx.complete_graph(3)
    square = nx.cycle_graph(4)
    colouring = [["colour", x] for x in (0, 2, 1, 3)]
    assert check_steps(triangle, square, [*ALL_THREE, *colouring, [0]])
    assert not check_steps(triangle, square, [*ALL_THREE, *colouring[:3], [0]])
    assert not check_steps(triangle, square, [*ALL_THREE, *sorted(colouring), [0]])
    assert not check_steps(nx.path_graph(3), square, [*ALL_THREE, *colouring, [0]])
    square.add_edge(3, 3)
    assert not check_steps(triangle, square, [*ALL_THREE, *colouring, [0]], {"fold": True})


@pytest.mark.parametrize(
    ("name", "source", "without", "with_a_map"),
    [
        (["degrees"], STAR, nx.cycle_graph(5), nx.wheel_graph(4)),
        # The centre of a star has a high degree, but its neighbours have not.
        (["degrees"], nx.cycle_graph(3), nx.star_graph(4), nx.wheel_graph(5)),
        (["common neighbours", 2], nx.cycle_graph(4), nx.petersen_graph(), nx.cubical_graph()),
        (["distance", 3], nx.path_graph(4), nx.Graph(["ab", "bc", "ca", "de"]), nx.path_graph(4)),
    ],
)
def test_a_filter_empties_a_domain(name, source, without, with_a_map):
    assert check_steps(source, without, [[0]], INJECTIVE, filters=[name])
    assert not check_steps(source, without, [[0]], INJECTIVE)
    assert not check_steps(source, with_a_map, [[0]], INJECTIVE, filters=[name])
    assert "only for injective" in check_steps(source, without, [[0]], filters=[name]).reason


@pytest.mark.parametrize(
    ("name", "source", "target", "impossible_pins", "possible_pins"),
    [
        (
            ["common neighbours", 2],
            nx.cycle_graph(4),
            nx.ladder_graph(3),
            {0: 0, 2: 2},
            {0: 0, 2: 4},
        ),
        (["distance", 3], nx.path_graph(4), nx.cycle_graph(12), {0: 0, 3: 2}, {0: 0, 3: 3}),
        (["unused neighbours"], PATH_AND_POINT, nx.cycle_graph(5), {1: 1, 3: 0}, {1: 1, 3: 3}),
    ],
)
def test_a_filter_acts_at_a_supposition(name, source, target, impossible_pins, possible_pins):
    def is_refuted(pins, filters):
        options = INJECTIVE | {"pins": pins}
        if source is PATH_AND_POINT:
            # The middle of the path must still be open when the point takes its image.
            options |= {"pins": {3: pins[3]}, "allowed": {1: [pins[1]]}}
        return check_steps(source, target, [[1]], options, filters=filters).holds

    assert is_refuted(impossible_pins, [name])
    assert not is_refuted(impossible_pins, [])
    assert not is_refuted(possible_pins, [name])


@pytest.mark.parametrize(
    "name", [["distance", 1], ["distance", 65], ["common neighbours", 5], ["distance", True], "x"]
)
def test_unknown_filters(name):
    assert "unknown" in check_steps(STAR, STAR, [[0]], INJECTIVE, filters=[name]).reason


def test_symmetries_of_the_source():
    # Once neither end of the path can take vertex 0, neither can take any vertex of the triangle.
    source = nx.complete_graph(3)
    target = nx.path_graph(3)
    rotation = [[1, 2, 0], [0, 1, 2]]
    refuted_at = {x: [[0, x], [1, 1], [2], [1]] for x in (0, 2)}
    steps = [*refuted_at[0], ["symmetries"], *refuted_at[2], ["symmetries"], [0, 1], [1], [0]]
    assert check_steps(source, target, steps, symmetries=[rotation])
    assert not check_steps(source, target, steps)
    for forged, flaw in [
        ({"symmetries": [[[1, 2, 0], [1, 0, 2]]]}, "not a symmetry"),
        ({"symmetries": [[[1, 2], [0, 1, 2]]]}, "does not permute the vertices"),
        ({"symmetries": [[[1, 2, 0], [0, 1]]]}, "leaves out a vertex"),
        ({"symmetries": [[[1, 2, 0]]]}, "must be a pair"),
    ]:
        assert flaw in check_steps(source, target, steps, **forged).reason
    for other, options in (nx.path_graph(3), {}), (source, {"allowed": {1: [0, 1]}}):
        check = check_steps(other, target, steps, options, symmetries=[rotation])
        assert "does not keep the source" in check.reason


@pytest.mark.parametrize(("kind", "label"), [(nx.DiGraph, None), (nx.Graph, "red")])
@pytest.mark.parametrize(
    "keys",
    [
        {"automorphisms": [[1, 0]], "steps": [[0, 0], [0], [0]]},
        {"symmetries": [[[0], [1, 0]]], "steps": [[0, 0], [0], ["symmetries"], [0]]},
    ],
)
def test_a_loop_outside_the_part_closes_no_node(keys, kind, label):
    """Swapping the images keeps all that the part asks, but not the loop that vertex 1 needs."""
    source = nx.empty_graph(2, kind)
    source.add_edge(1, 1, colour=label)
    target = nx.empty_graph(2, kind)
    target.add_edge(0, 0, colour=label)
    options = {"injective": True, "match": "colour" if label else None}
    exchange = {"kind": "map", "map": {"0": "1", "1": "0"}}
    assert check_certificate(claimed(source, target, exchange, **options))
    proof = {"kind": "tree", "part": [0], "blocks": [], "automorphisms": []} | keys
    check = check_certificate(claimed(source, target, proof, **options))
    assert not check
    assert check.reason == "step 2 closes a case as impossible, but vertex 0 still has an image"


def test_a_symmetry_must_keep_directions_and_labels():
    arc = nx.DiGraph([(0, 1)])
    swap = [1, 0]
    assert "keep the source" in check_steps(arc, arc, [], symmetries=[[swap, [0, 1]]]).reason
    assert "not a symmetry" in check_steps(arc, arc, [], automorphisms=[swap]).reason
    assert "not interchangeable" in check_steps(arc, arc, [], blocks=[[[0], [1]]]).reason
    coloured = Hypergraph([[0, 1]], vertex_attributes={0: {"kind": "red"}})
    for keys in {"automorphisms": [swap]}, {"blocks": [[[0], [1]]]}:
        flaw = check_steps(coloured, coloured, [], {"match": "kind"}, **keys).reason
        assert "not a symmetry" in flaw or "not interchangeable" in flaw


@pytest.mark.parametrize(
    ("steps", "flaw"),
    [
        ([["symmetries"]], "straight after a case is closed"),
        ([[0, 0], [1, 0], [0], [1, 1], ["lemma"]], "straight after a case is closed"),
        ([[0, 0], [1, 0], [0], ["lemma"]], "not on a triple"),
        ([["vertex", 3]], "malformed"),
        ([["image", 3]], "malformed"),
        ([["colour", -1]], "malformed"),
        ([["colour", 3]], "malformed"),
        ([["lemma", 0]], "malformed"),
    ],
)
def test_steps_out_of_place(steps, flaw):
    assert flaw in check_steps(nx.complete_graph(3), nx.path_graph(3), steps).reason


@pytest.mark.parametrize(
    ("kind", "rest"), [(1, 1), (1, 12), (2, 3), (3, 1), (4, 1), (5, 3), (6, 0)]
)
def test_malformed_numbers_in_a_stream(kind, rest):
    piece = zlib.compress(np.array([kind << 28 | rest], "<u4").tobytes())
    proof = {"kind": "tree", "part": [0, 1, 2], "blocks": [], "automorphisms": []}
    record = claimed(nx.complete_graph(3), nx.path_graph(3), proof)
    record["proof"]["stream"] = [base64.b64encode(piece).decode()]
    assert "malformed" in check_certificate(record).reason


@pytest.mark.parametrize(
    ("change", "flaw"),
    [
        ({"version": 2}, "need version 3"),
        ({"match": None}, 'no "match"'),
        ({"pins": [[0]]}, "must be a list of pairs"),
        ({"induced": True}, '"injective" must be true'),
        (
            {"source": {"vertices": ["a"], "edges": [], "vertex_labels": []}},
            "must have 1 label, each a text or null",
        ),
        (
            {"source": {"vertices": ["a"], "edges": [[0]], "edge_labels": [1]}},
            "must have 1 label, each a text or null",
        ),
        ({"source": {"vertices": ["a"], "edges": [], "ordered_edges": [[1]]}}, "ordered edge"),
    ],
)
def test_a_claim_cannot_hide_its_terms(change, flaw):
    structure = Hypergraph.from_relations({"arc": [(0, 1)]})
    record = find_homomorphism(structure, structure, match="relation").certificate()
    assert flaw in check_certificate(record | change).reason


def test_labels_on_a_family_show_in_the_claim():
    record = find_homomorphism(H(2, 2, 2), H(2, 3, 2), match="depth").certificate()
    assert "H(2,2,2) with the listed labels" in check_certificate(record).claim


# A few bytes must not make the checker build something vast.


def family(name, *parameters):
    return {"family": name, "parameters": list(parameters), "modulus": [0, 1]}


def edgeless(count):
    return {"vertices": list(map(str, range(count))), "edges": []}


EMPTY_CLAUSE = [base64.b64encode(zlib.compress(bytes(4))).decode()]


@pytest.mark.parametrize(
    ("source", "target", "options", "kind"),
    [
        (family("K", 16, 2), family("K", 2097152, 2), {}, "clauses"),
        (edgeless(16), family("K", 2097152, 2), {}, "clauses"),
        (edgeless(1000), family("K", 1000, 2), {"injective": True}, "clauses"),
        (edgeless(2), family("K", 100000, 2), {"surjective": True}, "clauses"),
        (family("K", 6, 6), family("PI", 5, 2, 6), {}, "clauses"),
        (family("K", 3, 3), family("PI", 9, 2, 3), {}, "clauses"),
        (edgeless(6), family("PI", 5, 2, 6), {"injective": True, "induced": True}, "clauses"),
        (edgeless(60), family("K", 60, 8), {"injective": True, "induced": True}, "tree"),
        (family("K", 24, 12), family("K", 24, 12), {}, "tree"),
        (family("K", 1000, 999), family("K", 1000, 999), {}, "tree"),
        (
            {"vertices": list("abcdefghijklm"), "edges": [list(range(13))]},
            {
                "vertices": list("abcdefghijklm"),
                "edges": [list(range(13))],
                "ordered_edges": [[0] * 13],
            },
            {},
            "tree",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_vast_work_is_refused_before_it_is_built(source, target, options, kind):
    record = find_homomorphism(K(3, 2), K(3, 2)).certificate()
    order = len(source["vertices"]) if "vertices" in source else source["parameters"][0]
    proof = {"kind": kind, "part": list(range(order)), "stream": EMPTY_CLAUSE}
    proof |= {"clique": [], "blocks": [], "automorphisms": []}
    record |= {"status": "none", "source": source, "target": target, "proof": proof, **options}
    tracemalloc.start()
    try:
        with pytest.raises(LimitError, match="over the limit"):
            check_certificate(record)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 200 << 20


def test_a_map_whose_blocks_span_a_vast_space_is_refused():
    source = H(30, 8, 30)
    target = PI(29, 2)
    units = [target.index(tuple(int(i == j) for i in range(30))) for j in range(30)]
    images = list(itertools.islice(itertools.cycle(units), source.vertex_count))
    with pytest.raises(LimitError, match="over the limit"):
        check_certificate(claimed(source, target, map_proof(source, target, images)))
