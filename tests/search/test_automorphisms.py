"""The automorphisms that a tree search is given."""

import itertools

import networkx as nx
import numpy as np
import pytest
from sympy.combinatorics import Permutation, PermutationGroup

from ooa_symbolic.parallel.budget import Budget
from ooa_symbolic.search.backtracking.automorphisms import (
    GroupFinder,
    orbit_of_vertex,
    useful_conjugates,
)
from ooa_symbolic.search.backtracking.lemma_kernels import add_lemma, barred_by_pair, start_lemmas
from ooa_symbolic.search.layout import unpacked
from ooa_symbolic.search.problem import Problem
from ooa_symbolic.support.jit import borrowing, forced_form


def paley(p):
    return nx.Graph(nx.paley_graph(p))


def group_of(rows):
    return PermutationGroup([Permutation(row) for row in rows.tolist()])


@pytest.mark.parametrize(
    ("target", "order"),
    [
        (nx.petersen_graph(), 120),
        (paley(13), 78),
        (nx.frucht_graph(), 1),
        (nx.Graph([(0, 0), (0, 1), (1, 2), (2, 3), (3, 0)]), 2),
    ],
)
def test_no_symmetry_of_these_targets_is_lost(target, order):
    problem = Problem(nx.path_graph(2), target)
    rows = GroupFinder(problem.whole, Budget()).stabiliser(np.zeros(0, int)).generators.tolist()
    edges = {frozenset(map(problem.target.index, edge)) for edge in target.edges}
    assert all({frozenset(row[v] for v in edge) for edge in edges} == edges for row in rows)
    assert PermutationGroup(list(map(Permutation, rows))).order() == order


def test_the_orbit_of_a_vertex_is_that_of_sympy():
    rows = [[1, 2, 0, 3, 4, 5, 7, 6], [0, 1, 4, 3, 2, 5, 6, 7]]
    group = PermutationGroup(list(map(Permutation, rows)))
    for x in range(8):
        assert sorted(orbit_of_vertex(np.array(rows), x)) == sorted(group.orbit(x))


@pytest.mark.parametrize("target", [paley(13), paley(29), nx.petersen_graph(), nx.cycle_graph(9)])
def test_the_conjugates_generate_the_stabiliser_of_any_first_image(target):
    finder = GroupFinder(Problem(nx.path_graph(2), target).whole, Budget())
    generators = finder.stabiliser(np.zeros(0, int)).generators
    group = group_of(generators)
    for x in range(len(target)):
        conjugates = useful_conjugates(generators, x)
        assert all(Permutation(row) in group for row in conjugates.tolist())
        fixing = conjugates[conjugates[:, x] == x]
        assert group_of(fixing).order() == group.stabilizer(x).order()


def test_no_conjugate_is_made_for_an_image_in_another_orbit():
    # The reflection fixes vertex 0 of a pentagon, and no vertex of the 4-cycle beside it.
    generators = np.array([[0, 4, 3, 2, 1, 6, 5, 8, 7], [1, 2, 3, 4, 0, 7, 8, 5, 6]])
    assert useful_conjugates(generators, 2).tolist() == [[4, 3, 2, 1, 0, 6, 5, 8, 7]]
    assert useful_conjugates(generators, 5).shape == (0, 9)


# The maps x -> ax + b modulo 67, with a among the cube roots of 1.
COUNT = 67
AFFINE = np.array([np.arange(COUNT) + 1, np.arange(COUNT) * 29]) % COUNT
ORDER = 3 * COUNT
TRIPLE = np.array([0, 5, 66])


def affine_orbit(triple):
    return {tuple((a * x + b) % COUNT for x in triple) for a in (1, 29, 37) for b in range(COUNT)}


def barred_triples(lemmas, table=0):
    return set(map(tuple, np.argwhere(unpacked(lemmas.barred[table], COUNT)).tolist()))


@borrowing
def learn(lemmas, images):
    return add_lemma(lemmas, images)


@borrowing
def look_up(lemmas, vertices, images, barred):
    barred_by_pair(lemmas, vertices, images, barred)


@pytest.mark.parametrize("form", ["interpreted", "compiled"])
def test_a_lemma_bars_the_whole_orbit_in_every_arrangement(form):
    arranged = {
        ordered for member in affine_orbit(TRIPLE) for ordered in itertools.permutations(member)
    }
    barred = np.full((COUNT, 2), -1)
    with forced_form(form):
        lemmas = start_lemmas(TRIPLE, AFFINE, AFFINE, most_triples=ORDER, most_images=ORDER)
        assert learn(lemmas, TRIPLE) == ORDER
        # The vertices and the images have the same orbit, so each triple is barred to itself.
        for u, v in itertools.permutations(range(COUNT), 2):
            look_up(lemmas, np.array([u, v]), np.array([u, v]), barred)
            expected = [[w, w] for w in range(COUNT) if (u, v, w) in arranged]
            assert np.argwhere(unpacked(barred, COUNT)).tolist() == expected
    assert unpacked(lemmas.barred, COUNT).sum() == 3 * ORDER


@pytest.mark.parametrize("form", ["interpreted", "compiled"])
@pytest.mark.parametrize("triples", [*itertools.permutations([(0, 5, 66), (3, 3, 3), (7, 1, 7)])])
def test_later_lemmas_bar_whole_orbits_whether_or_not_an_earlier_orbit_was_short(form, triples):
    expected = set()
    with forced_form(form):
        lemmas = start_lemmas(TRIPLE, AFFINE, AFFINE, most_triples=ORDER, most_images=ORDER)
        for triple in triples:
            learn(lemmas, np.array(triple))
            expected |= affine_orbit(triple)
            assert barred_triples(lemmas) == expected
            assert barred_triples(lemmas, 1) == {(x, z, y) for x, y, z in expected}
            assert barred_triples(lemmas, 2) == {(y, z, x) for x, y, z in expected}


def test_an_orbit_without_room_is_refused_for_vertices_and_cut_short_for_images():
    assert start_lemmas(TRIPLE, AFFINE, AFFINE, most_triples=ORDER - 1, most_images=9) is None
    lemmas = start_lemmas(TRIPLE, AFFINE, AFFINE, most_triples=ORDER, most_images=50)
    learn.interpreted(lemmas, TRIPLE)
    learn.interpreted(lemmas, np.array([7, 1, 7]))
    assert 100 <= len(barred_triples(lemmas)) <= 104
    assert barred_triples(lemmas) < affine_orbit(TRIPLE) | affine_orbit((7, 1, 7))
