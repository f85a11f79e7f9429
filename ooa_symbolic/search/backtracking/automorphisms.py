"""The automorphisms of a question, found when a tree search has run long enough to pay for them.

At a node of the tree, some source vertices have images. Two groups matter there.

- The *stabiliser* is the group of the target's automorphisms that fix each of those images. Its
  generators go to the kernel, which from then on uses them wherever they fit, at almost no cost.
- The *symmetries of the node* are the pairs (g, h) of an automorphism of the source and one of the
  target that permute the suppositions: if v is supposed to go to x, then gv is to hx. When "u goes
  to y" fails at the node, so does "gu goes to hy".

Both are automorphism groups of coloured graphs, which hypergraphs/canonical.py finds. Any subgroup
is sound, so a computation that takes too long is simply cut short.
"""

import copy
import functools
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ooa_symbolic.hypergraphs.canonical import ColouredGraph, labelling_slices
from ooa_symbolic.parallel.budget import Budget
from ooa_symbolic.search.constraints import TARGET_EDGES, TUPLES
from ooa_symbolic.search.layout import (
    COMPLETE,
    LINEAR,
    LISTED,
    Booleans,
    Integers,
    packed,
    unpacked,
)
from ooa_symbolic.search.problem import Part
from ooa_symbolic.search.targets import listed_edges

# Automorphisms are not sought in a question with more vertices and incidences than this.
_LARGEST_QUESTION = 1 << 21
# A proof lists at most this many automorphisms of the target, and this many images in all.
_MOST_AUTOMORPHISMS = 512
_MOST_IMAGES_LISTED = 1 << 20
_MOST_CONJUGATES = 128
# To reach a vertex can take a product of as many generators as there are vertices.
_MOST_VERTICES_FOR_PRODUCTS = 256
# What one group costs, in units of kernel work: for the call, and for each vertex or incidence.
_CALL_WORK = 50_000
_INCIDENCE_WORK = 30
# The search for one group is cut short after this many times that estimate.
_OVERRUN = 50
# The colours of the nodes that stand for edges start here, above those of all vertices.
_EDGE_COLOURS = 1 << 40


@dataclass
class UsedSymmetries:
    """The symmetries on which a proof relies, each kept once under its bytes.

    An automorphism is a row of the images of the target's vertices. A symmetry is one row too: the
    images of the source's vertices, and then those of the target's.
    """

    automorphisms: dict[bytes, Integers] = field(default_factory=dict)
    symmetries: dict[bytes, Integers] = field(default_factory=dict)

    def update(self, other: "UsedSymmetries") -> None:
        self.automorphisms.update(other.automorphisms)
        self.symmetries.update(other.symmetries)

    def is_overfull(self) -> bool:
        """Return whether joining the proofs of many searches has made the lists far too long."""
        rows = [*self.automorphisms.values(), *self.symmetries.values()]
        return sum(map(len, rows)) > 8 * _MOST_IMAGES_LISTED

    def add_automorphisms(self, rows: Integers) -> bool:
        """Keep these automorphisms, and return whether there was room for them."""
        most = min(_MOST_AUTOMORPHISMS, _MOST_IMAGES_LISTED // max(rows.shape[1], 1))
        return _add_rows(self.automorphisms, rows, most)

    def add_symmetries(self, rows: Integers) -> bool:
        """Keep these symmetries, and return whether there was room for them."""
        return _add_rows(self.symmetries, rows, _MOST_IMAGES_LISTED // rows.shape[1])


def _add_rows(kept: dict[bytes, Integers], rows: Integers, most: int) -> bool:
    new = {row.tobytes(): row for row in rows}
    if len(kept) + len(new.keys() - kept.keys()) > most:
        return False
    kept.update(new)
    return True


class PermutationGroup(NamedTuple):
    """Generators, as rows of images, and the order of their group, or None if it is unknown."""

    generators: Integers
    order: int | None


def _target_size(part: Part) -> int:
    """Return the number of the target's vertices and listed incidences."""
    return part.target.vertex_count + part.target.edge_members.size


def group_work(part: Part) -> int | None:
    """Return about how much work one group takes to find, or None if none should be sought."""
    if part.target.kind == LINEAR:
        return None
    size = len(part) + _target_size(part)
    size += sum(rows.size for rows in part.edges)
    if not part.constraints_are_non_edges:
        size += sum(scopes.size + relation.rows.size for relation, scopes in part.constraints)
    return _CALL_WORK + _INCIDENCE_WORK * size if size <= _LARGEST_QUESTION else None


def target_group_work(part: Part) -> int:
    """Return the same estimate for the group of the target's edges alone."""
    return _CALL_WORK + _INCIDENCE_WORK * _target_size(part)


class GroupFinder:
    """Finds the groups of a part for which `group_work` is not None, and remembers them."""

    def __init__(self, part: Part, budget: Budget) -> None:
        self._part = part
        self._budget = budget
        self._most_work = _OVERRUN * (group_work(part) or 0)
        self._stabilisers: dict[frozenset[int], PermutationGroup] = {}
        self._node_groups: dict[bytes, PermutationGroup] = {}
        # Some images that only the identity fixes.
        self._base: frozenset[int] | None = None
        if part.target.kind != LISTED or part.allowed:
            self._base = frozenset()

    @functools.cached_property
    def source_group(self) -> PermutationGroup:
        """The automorphisms of the source that keep all that is asked, apart from the pins."""
        colours, links = self._source_encoding
        count = len(self._part)
        generators, order = self._group(ColouredGraph(colours, links, preferred=count))
        return PermutationGroup(np.ascontiguousarray(generators[:, :count]), order)

    def stabiliser(self, images: Integers) -> PermutationGroup:
        """Return the automorphisms of a listed target that fix each of these images."""
        fixed = frozenset(images.tolist())
        count = self._part.target.vertex_count
        if self._base is not None and self._base <= fixed:
            return PermutationGroup(np.zeros((0, count), np.int64), 1)
        if fixed not in self._stabilisers:
            graph = self._target_graph
            if fixed:
                graph = copy.copy(graph)
                graph.colours = graph.colours.copy()
                graph.colours[images] = count + images
            generators, order = self._group(graph)
            if not len(generators):
                self._base = fixed
            rows = np.ascontiguousarray(generators[:, :count])
            self._stabilisers[fixed] = PermutationGroup(rows, order)
        return self._stabilisers[fixed]

    def node_group(self, vertices: Integers, images: Integers) -> PermutationGroup:
        """Return the symmetries of a node, each as the source's images and then the target's."""
        key = vertices.tobytes() + images.tobytes()
        if key not in self._node_groups:
            self._node_groups[key] = self._find_node_group(vertices, images)
        return self._node_groups[key]

    def _find_node_group(self, vertices: Integers, images: Integers) -> PermutationGroup:
        """Return the group of the source and the target, with a link for each supposition."""
        part = self._part
        count = len(part)
        image_count = part.target.vertex_count
        source_colours, source_links = self._source_encoding
        target_colours, target_links = self._target_encoding
        if part.target.kind == COMPLETE:
            # The kernel already treats the unused colours alike, so here they stay where they are.
            used_colours = target_colours[images]
            target_colours = image_count + np.arange(image_count)
            target_colours[images] = used_colours
        offset = len(source_colours)
        suppositions = np.stack([vertices, offset + images], axis=1)
        graph = ColouredGraph(
            np.concatenate([2 * source_colours, 2 * target_colours + 1]),
            np.concatenate([source_links, offset + target_links, suppositions]),
            preferred=count + image_count,
        )
        generators, order = self._group(graph)
        of_target = generators[:, offset : offset + image_count] - offset
        return PermutationGroup(np.concatenate([generators[:, :count], of_target], axis=1), order)

    def _group(self, graph: ColouredGraph) -> PermutationGroup:
        found: list[Integers] = []
        slices = labelling_slices(graph, canonical=False, found=found)
        work = 0
        while work <= self._most_work:
            try:
                work += next(slices)
            except StopIteration as finished:
                return PermutationGroup(finished.value.generators, finished.value.order)
            self._budget.check_time()
        return PermutationGroup(np.array(found, np.int64).reshape(len(found), graph.size), None)

    @functools.cached_property
    def _source_encoding(self) -> tuple[Integers, Integers]:
        part = self._part
        tables = [(rows, False) for rows in part.edges]
        if not part.constraints_are_non_edges:
            tables += [(scopes, not relation.symmetric) for relation, scopes in part.constraints]
        return _encode(_row_numbers(part.unpinned_domains), tables)

    @functools.cached_property
    def _target_encoding(self) -> tuple[Integers, Integers]:
        part = self._part
        tables = [(rows, False) for rows in listed_edges(part.target)]
        for relation, _ in part.constraints:
            if relation.form != TARGET_EDGES:
                tables.append((relation.rows, relation.form == TUPLES))
        if part.allowed:
            return _encode(np.arange(part.target.vertex_count), tables)
        domains = part.unpinned_domains
        if (domains == domains[0]).all():
            # Equal domains tell images apart no better than one does, and are slow to transpose.
            domains = domains[:1]
        possible = unpacked(domains, part.target.vertex_count)
        return _encode(_row_numbers(packed(possible.T)), tables)

    @functools.cached_property
    def _target_graph(self) -> ColouredGraph:
        colours, links = self._target_encoding
        return ColouredGraph(colours, links, preferred=self._part.target.vertex_count)


def _row_numbers(rows: Integers) -> Integers:
    """Return a number for each row, so that equal rows, and only those, have equal numbers."""
    if (rows == rows[:1]).all():
        return np.zeros(len(rows), np.int64)
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in rows], np.int64)


def _encode(
    vertex_colours: Integers, tables: list[tuple[Integers, bool]]
) -> tuple[Integers, Integers]:
    """Return the colours and the links of a graph whose automorphisms keep each table.

    A table is some rows of vertices, padded with -1, and whether their order matters. The vertices
    are the first nodes of the graph.
    """
    colours = [vertex_colours]
    links = [np.zeros((0, 2), np.int64)]
    node_count = len(vertex_colours)

    def new_nodes(count: int) -> Integers:
        nonlocal node_count
        colours.append(np.full(count, _EDGE_COLOURS + len(colours)))
        node_count += count
        return np.arange(node_count - count, node_count)

    has_direct_links = False
    for rows, is_ordered in tables:
        # One table of pairs can be the graph's own links. Every other row gets a node.
        if not (is_ordered or has_direct_links) and rows.shape[1] == 2 and (rows >= 0).all():
            links.append(rows)
            has_direct_links = True
            continue
        row_nodes = new_nodes(len(rows))
        for members in rows.T:
            anchors = row_nodes
            if is_ordered:
                # A node in between, coloured by the place, shows where the vertex stands.
                anchors = new_nodes(len(rows))
                links.append(np.stack([row_nodes, anchors], axis=1))
            links.append(np.stack([anchors, members], axis=1)[members >= 0])
    return np.concatenate(colours), np.concatenate(links)


def useful_conjugates(generators: Integers, x: int) -> Integers:
    """Return conjugates that are likely to fix the images of a search, of which x is the first.

    The kernel uses only the automorphisms that fix every image. These spare it the search for
    many a stabiliser.
    """
    count = generators.shape[1]
    fixes = generators == np.arange(count)
    fixed_counts = fixes.sum(axis=1)
    if 4 * fixed_counts.max() >= count:
        return _conjugacy_class(generators, generators[fixed_counts.argmax()])
    if count > _MOST_VERTICES_FOR_PRODUCTS:
        return generators[:0]

    # The labelling gives generators for the stabiliser of the first vertex that it branches on.
    base = int(fixes.sum(axis=0).argmax())
    carrier = _element_taking(generators, base, x)
    if carrier is None:
        return generators[:0]
    fixing_base = generators[fixes[:, base]]
    inverse = carrier.argsort()
    conjugates: Integers = carrier[fixing_base[:, inverse]]
    return conjugates


def _element_taking(generators: Integers, start: int, x: int) -> Integers | None:
    """Return a product of the generators that takes ``start`` to x, or None if there is none."""
    images_of = generators.T.tolist()
    # By vertex, the vertex and the generator from which it was first reached.
    reached_by = {start: (start, -1)}
    queue = [start]
    for member in queue:
        if x in reached_by:
            break
        for number, image in enumerate(images_of[member]):
            if image not in reached_by:
                reached_by[image] = member, number
                queue.append(image)
    if x not in reached_by:
        return None
    product = np.arange(generators.shape[1])
    while x != start:
        x, number = reached_by[x]
        product = product[generators[number]]
    return product


def _conjugacy_class(generators: Integers, first: Integers) -> Integers:
    """Return conjugates of one element, up to a limit.

    In a Kneser graph, those of the generator that fixes most are the transpositions, and they
    generate the stabiliser at most nodes.
    """
    inverses = np.argsort(generators, axis=1)
    numbers = np.arange(len(generators))[:, None]
    queue = [first]
    seen = {first.tobytes()}
    for permutation in queue:
        for conjugate in generators[numbers, permutation[inverses]]:
            if conjugate.tobytes() not in seen and len(queue) < _MOST_CONJUGATES:
                seen.add(conjugate.tobytes())
                queue.append(conjugate)
    return np.array(queue)


def orbit_of_vertex(generators: Integers, x: int) -> list[int]:
    """Return the orbit of a vertex. NumPy would be slower, as a long cycle takes as many rounds."""
    orbit = [x]
    seen = {x}
    for member in orbit:
        for image in generators[:, member].tolist():
            if image not in seen:
                seen.add(image)
                orbit.append(image)
    return orbit


def orbit_of_choices(symmetries: Integers, count: int, v: int, images: Booleans) -> Booleans:
    """Return, by vertex and image, the orbit of the choices that give v one of these images."""
    image_count = len(images)
    in_orbit = np.zeros((count, image_count), np.bool_)
    in_orbit[v] = images
    # A choice is coded as vertex * image_count + image.
    reached = in_orbit.ravel()
    frontier = np.flatnonzero(reached)
    while len(frontier):
        vertices, their_images = np.divmod(frontier, image_count)
        moved = symmetries[:, vertices] * image_count + symmetries[:, count + their_images]
        frontier = np.unique(moved[~reached[moved]])
        reached[frontier] = True
    return in_orbit
