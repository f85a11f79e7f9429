"""The short cuts for simple graphs give what the general code does."""

import itertools
import pickle
import random

import networkx as nx
import numpy as np
import pytest

from ooa_symbolic import Hypergraph
from ooa_symbolic.hypergraphs.canonical import ColouredGraph


@pytest.mark.parametrize("seed", range(20))
def test_a_graph_is_read_as_the_constructor_reads_it(seed):
    rng = random.Random(seed)
    graph = nx.empty_graph(rng.sample("abcdefgh", seed % 8))
    for _ in range(2 * len(graph)):
        graph.add_edge(*rng.choices(list(graph), k=2), **rng.choice([{}, {"weight": seed}]))
    for given in graph, graph.subgraph("abcde"):
        general = Hypergraph(given)
        quick = Hypergraph.from_graph(given)
        for read in quick, pickle.loads(pickle.dumps(quick)):
            assert list(read.edges()) == list(general.edges())
            assert read.edge_sizes == general.edge_sizes
            assert read.incidence_count == general.incidence_count
            assert read.has_same_attributes(general)
            assert general == read


@pytest.mark.parametrize(
    "vertices",
    [[255, 0, 7, 3], [256, 0, 7, 3], [-1, 0, 7, 3], [True, 0, 7, 3], [10**30, 0, 1], range(300)],
)
@pytest.mark.parametrize("alias", [int, float, np.int64])
def test_numbers_are_read_rightly_whether_or_not_they_fit_a_byte(vertices, alias):
    graph = nx.path_graph(vertices)
    # networkx keeps this equal number, of another type, among the neighbours of the last vertex.
    graph.add_edge(alias(0), vertices[-1])
    read = Hypergraph.from_graph(graph)
    assert set(map(frozenset, read.edges())) == set(map(frozenset, graph.edges))


@pytest.mark.parametrize("links", [[(0, 1)], [(0, 1), (1, 2), (2, 3), (3, 4), (0, 2)]])
def test_a_map_of_sparse_or_dense_graphs_must_keep_the_links(links):
    moved = [((u + 1) % 5, (v + 1) % 5) for u, v in links]
    source = ColouredGraph([0] * 5, links)
    target = ColouredGraph([0] * 5, moved)
    for images in itertools.permutations(range(5)):
        mapped = {frozenset((images[u], images[v])) for u, v in links}
        keeps_links = mapped == set(map(frozenset, moved))
        assert source.maps_onto(target, np.array(images)) == keeps_links
    assert not source.maps_onto(target, np.array([1, 2, 3, 4, 4]))
    assert not source.maps_onto(ColouredGraph([0, 0, 0, 0, 1], moved), np.array([1, 2, 3, 4, 0]))
