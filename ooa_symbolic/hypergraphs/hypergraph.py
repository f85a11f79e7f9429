"""Hypergraphs, and the networkx graphs that carry them.

A vertex is stored as its position in ``vertices``. An unordered edge is stored as the increasing
tuple of its positions, and an ordered edge as its positions in its own order. networkx is imported
when a graph is first asked for, because counting the tuples of an array needs none.
"""

from __future__ import annotations

import bisect
import contextlib
import functools
import itertools
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ooa_symbolic.hypergraphs.attributes import (
    Attributes,
    is_among,
    label_of,
    merged_edge_attributes,
    merged_vertex_attributes,
    same_attributes,
)
from ooa_symbolic.hypergraphs.foreign import (
    HypergraphContents,
    is_networkx_graph,
    read_contents,
)
from ooa_symbolic.support.display import Displayed, Summary, abridged, counted
from ooa_symbolic.support.errors import (
    InputError,
    quoted,
    require_instance,
    require_int,
    require_items,
    require_within,
)

Vertex: TypeAlias = Any
"""Anything hashable."""
Edge: TypeAlias = tuple[Vertex, ...]
Positions: TypeAlias = NDArray[np.int64]
"""Places in ``vertices``, counted from 0."""

_EdgeKey: TypeAlias = tuple[bool, tuple[int, ...]]
"""Whether an edge is ordered, and the positions of its vertices."""

MAX_GRAPH_SIZE = 5_000_000
"""The most nodes and edges, taken together, of a networkx graph made from a hypergraph."""
MAX_INCIDENCE_CELLS = 100_000_000
"""The most entries, vertices times edges, of an incidence matrix."""
EDGES_PER_CHUNK = 1 << 15

# What the functions of networkx first ask of a graph. A hypergraph must not use these names, so
# that asking for one can raise an error that names the conversion.
_NETWORKX_ATTRIBUTES = frozenset(
    {"adj", "_adj", "is_directed", "is_multigraph", "number_of_nodes", "number_of_edges"}
)


class EdgeTable(NamedTuple):
    """The edges of one kind, label and size. Each of ``rows`` has the positions of an edge."""

    ordered: bool
    label: Hashable
    rows: Positions


def vertex_text(vertex: Vertex) -> str:
    """Return a vertex as text, as in JSON output: ``(1,2)`` for a tuple, otherwise ``str``."""
    return f"({','.join(map(vertex_text, vertex))})" if isinstance(vertex, tuple) else str(vertex)


def edge_text(vertices: Iterable[Vertex], ordered: bool = False) -> str:
    """Return an edge as short text: in braces, or in parentheses if it is ordered."""
    members = abridged(map(vertex_text, vertices), 16)
    return f"({members})" if ordered else f"{{{members}}}"


def _sorted_if_possible(vertices: Iterable[Any]) -> list[Vertex]:
    distinct = list(dict.fromkeys(vertices))
    try:
        return sorted(distinct)
    except TypeError:
        return distinct


class Hypergraph(Displayed):
    """A finite set of vertices, with edges that are sets of them or ordered tuples of them.

    Two hypergraphs are equal when they have the same vertices and the same edges of each kind. The
    name, the order of the vertices and the attributes do not matter; see `has_same_attributes`.

    Parameters
    ----------
    edges
        The unordered edges: collections of hashable vertices, of any sizes. An edge given twice
        counts once. This may also be a dict from names to edges, another `Hypergraph`, a networkx
        graph, or a hypergraph of xgi or HyperNetX. Their attributes are kept, and the arcs of a
        directed graph become ordered edges.
    vertices
        Fixes the order of the vertices, and names those in no edge. The rest follow, sorted
        if they can be.
    name
        What messages call it.
    ordered_edges
        Tuples of any sizes, in which a vertex may repeat.
    vertex_attributes
        A dict of attributes for each vertex that has any, as in ``{1: {"colour": "red"}}``.
    edge_attributes
        A dict of attributes for each edge that has any. An edge that is there several times, as
        in a multigraph, has a list of such dicts. A key that is a frozenset names an unordered
        edge. A tuple names the ordered edge if there is one, and otherwise the unordered edge.

    See Also
    --------
    from_relations : A relational structure as a hypergraph.
    Homomorphism : Maps between hypergraphs.

    Examples
    --------
    >>> from ooa_symbolic import Hypergraph
    >>> g = Hypergraph([{1, 2}], vertices=[1, 2, 3])
    >>> g.vertex_count, g.is_edge([2, 1]), g.two_section().edges
    (3, True, EdgeView([(1, 2)]))
    >>> Hypergraph.from_incidence_graph(g.graph) == g
    True
    >>> arc = Hypergraph(ordered_edges=[(1, 2)])
    >>> arc.is_edge((1, 2)), arc.is_edge((2, 1))
    (True, False)
    """

    # The families store no edges, and so rely on these defaults.
    _ordered_edges: Mapping[tuple[int, ...], None] = MappingProxyType({})
    _vertex_attributes: Mapping[Vertex, Attributes] = MappingProxyType({})
    _edge_attributes: Mapping[_EdgeKey, Sequence[Attributes]] = MappingProxyType({})
    _inherited_names: frozenset[str] = frozenset()

    def __init__(
        self,
        edges: Any = (),
        vertices: Iterable[Vertex] = (),
        *,
        name: str = "hypergraph",
        ordered_edges: Iterable[Iterable[Vertex]] = (),
        vertex_attributes: Mapping[Vertex, Attributes] | None = None,
        edge_attributes: Mapping[Any, Attributes | Sequence[Attributes]] | None = None,
    ) -> None:
        given = edges._contents() if isinstance(edges, Hypergraph) else read_contents(edges)
        self.name = given.name if name == "hypergraph" else name
        if isinstance(ordered_edges, str | Mapping) or is_networkx_graph(ordered_edges):
            raise InputError(
                f"ordered_edges must be a list of tuples, not {quoted(ordered_edges)}; pass a "
                "directed graph as the first argument, and a dict to Hypergraph.from_relations"
            )
        try:
            sets = [tuple(edge) for edge in given.edges]
            tuples = list(map(_as_ordered_edge, (*given.ordered_edges, *ordered_edges)))
            named = dict.fromkeys((*require_items("the vertices", vertices), *given.vertices))
            members = itertools.chain.from_iterable(sets + tuples)
            rest = _sorted_if_possible(vertex for vertex in members if vertex not in named)
        except TypeError as error:
            raise InputError(f"edges must be collections of hashable vertices: {error}") from None

        self._positions = {vertex: i for i, vertex in enumerate([*named, *rest])}
        position = self._positions.__getitem__
        self._edges = dict.fromkeys(tuple(sorted(set(map(position, edge)))) for edge in sets)
        self._ordered_edges = dict.fromkeys(tuple(map(position, edge)) for edge in tuples)
        self._vertex_attributes = merged_vertex_attributes(
            [given.vertex_attributes, vertex_attributes], vertices=self
        )
        self._edge_attributes = merged_edge_attributes(
            [given.edge_attributes, edge_attributes], key_of=self._edge_key
        )

    def _contents(self) -> HypergraphContents:
        """Return the arguments that would make this hypergraph again."""
        self._require_graph_size(self.incidence_count)
        contents = HypergraphContents(
            edges=self.unordered_edges(),
            vertices=self.vertices,
            name=self.name,
            ordered_edges=self.ordered_edges(),
            vertex_attributes=dict(self._vertex_attributes),
        )
        for (ordered, positions), copies in self._edge_attributes.items():
            members = self._vertices_at(positions)
            contents.edge_attributes[members if ordered else frozenset(members)] = list(copies)
        return contents

    # Other ways to make a hypergraph.

    @staticmethod
    def from_graph(graph: Any) -> Hypergraph:
        """Return a networkx graph as a hypergraph, with its attributes.

        An undirected loop is an edge of one vertex. An arc is an ordered edge, so a directed loop
        is the ordered edge (v, v).

        Parameters
        ----------
        graph
            A networkx graph, directed or not, with multiple edges or not.
        """
        if not is_networkx_graph(graph):
            raise InputError(f"the graph must be a networkx graph, not {quoted(graph)}")
        if graph.is_directed() or graph.is_multigraph():
            return Hypergraph(graph)
        return _UndirectedGraph(graph)

    @staticmethod
    def from_relations(
        relations: Mapping[Hashable, Iterable[Iterable[Vertex]]],
        vertices: Iterable[Vertex] = (),
        *,
        name: str = "structure",
    ) -> Hypergraph:
        """Return a relational structure: ordered edges with the attribute ``relation``.

        The homomorphisms of relational structures are the maps with ``match="relation"``.

        Parameters
        ----------
        relations
            The tuples of each relation, by its name. A tuple may be in several relations.
        vertices, name
            As for `Hypergraph`.

        Examples
        --------
        >>> from ooa_symbolic import Hypergraph
        >>> bits = Hypergraph.from_relations({"<=": [(0, 0), (0, 1), (1, 1)], "!=": [(0, 1)]})
        >>> sorted(bits.edge_labels((0, 1), "relation"))
        ['!=', '<=']
        """
        require_instance("the relations", relations, Mapping, "a dict from names to tuples")
        attributes: dict[Edge, list[Attributes]] = {}
        try:
            for relation, tuples in relations.items():
                for members in map(_as_ordered_edge, tuples):
                    attributes.setdefault(members, []).append({"relation": relation})
        except TypeError as error:
            raise InputError(f"a relation must list tuples of hashable vertices: {error}") from None
        structure = Hypergraph(
            (), vertices, name=name, ordered_edges=list(attributes), edge_attributes=attributes
        )
        structure._inherited_names = frozenset({"relation"})
        return structure

    @staticmethod
    def from_incidence_matrix(matrix: Any, vertices: Iterable[Vertex] | None = None) -> Hypergraph:
        """Return the hypergraph that has this `incidence_matrix`.

        Parameters
        ----------
        matrix
            Zeros and ones, with a row for each vertex and a column for each edge.
        vertices
            The vertex of each row. The default is 0, 1, 2, and so on.
        """
        try:
            cells = np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix)
        except ValueError:
            raise InputError("the rows of an incidence matrix must have one length") from None
        if cells.ndim != 2 or not np.isin(cells, (0, 1)).all():
            raise InputError("an incidence matrix has two dimensions, and only entries 0 and 1")
        names = list(range(len(cells)) if vertices is None else require_items("vertices", vertices))
        if len(names) != len(cells) or len(set(names)) != len(names):
            raise InputError(
                f"vertices must list {len(cells)} distinct vertices, one for each row of the matrix"
            )
        edges = [[names[row] for row in np.flatnonzero(column)] for column in cells.T]
        return Hypergraph(edges, names)

    @staticmethod
    def from_incidence_graph(graph: Any, *, vertex_side: int | None = None) -> Hypergraph:
        """Return the hypergraph that has this incidence graph.

        Parameters
        ----------
        graph
            A networkx graph whose nodes have the attribute ``bipartite``, which is 0 or 1.
        vertex_side
            The value of ``bipartite`` on the vertices: 0 in `graph` and in xgi, but 1 in
            HyperNetX. The wrong side gives the dual, and only our own graphs show which side is
            right. For any other graph, leaving this out takes side 0 with a warning.
        """
        if not is_networkx_graph(graph):
            raise InputError(f"the graph must be a networkx graph, not {quoted(graph)}")
        sides = dict(graph.nodes(data="bipartite"))
        if not set(sides.values()) <= {0, 1} or any(sides[u] == sides[v] for u, v in graph.edges()):
            raise InputError(
                "an incidence graph needs the node attribute bipartite, 0 on vertices and 1 on "
                "edges, and every link must join the two sides"
            )
        is_ours = all("vertex" in data or "members" in data for _, data in graph.nodes(data=True))
        if vertex_side is None and not is_ours:
            warnings.warn(
                "taking the nodes with bipartite=0 as the vertices, which gives the dual if the "
                "graph is from HyperNetX; pass vertex_side=1 for HyperNetX, or vertex_side=0",
                stacklevel=2,
            )
        side = 0 if vertex_side is None else require_int("vertex_side", vertex_side, 0, 1)
        return _from_sides(graph, side)

    # Vertices and edges.

    @functools.cached_property
    def vertices(self) -> Sequence[Vertex]:
        """The vertices, in order."""
        return tuple(self._positions)

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return len(self._positions)

    @property
    def edge_count(self) -> int:
        """The number of edges, ordered or not."""
        return len(self._edges) + len(self._ordered_edges)

    @property
    def ordered_edge_count(self) -> int:
        """The number of ordered edges."""
        return len(self._ordered_edges)

    @property
    def has_ordered_edges(self) -> bool:
        """Whether any edge is ordered."""
        return bool(self._ordered_edges)

    @property
    def edge_sizes(self) -> tuple[int, ...]:
        """The sizes of edge that occur, in increasing order. An ordered edge counts its repeats."""
        return tuple(sorted(self._size_counts))

    @property
    def incidence_count(self) -> int:
        """The sum of the sizes of the edges."""
        return sum(size * count for size, count in self._size_counts.items())

    @functools.cached_property
    def _size_counts(self) -> Counter[int]:
        return Counter(map(len, itertools.chain(self._edges, self._ordered_edges)))

    def _position(self, vertex: Hashable) -> int | None:
        return self._positions.get(vertex)

    def _vertices_at(self, positions: Iterable[int]) -> Edge:
        return tuple(map(self.vertices.__getitem__, positions))

    def __contains__(self, vertex: object) -> bool:
        try:
            return self._position(vertex) is not None
        except TypeError:
            return False

    def index(self, vertex: Vertex) -> int:
        """Return the position of a vertex in ``vertices``, counted from 0.

        Parameters
        ----------
        vertex
            Anything other than a vertex raises `InputError`.
        """
        position = self._position(vertex) if vertex in self else None
        if position is None:
            raise InputError(f"{quoted(vertex)} is not a vertex of {self.name}")
        return position

    def require_undirected(self, user: str) -> None:
        """Raise `InputError` if any edge is ordered.

        Parameters
        ----------
        user
            What has no meaning for ordered edges, as the message should name it.
        """
        if self.has_ordered_edges:
            raise InputError(
                f"{self.name} has ordered edges, and {user} takes no directions; to drop them, "
                "pass hypergraph.undirected(), or graph.to_undirected() for a networkx graph"
            )

    def edge_chunks(self) -> Iterator[Positions]:
        """Yield the edges as rows of vertex positions, a few thousand of one size at a time.

        The rows are sets, so ordered edges are refused. `edge_tables` lists both kinds.
        """
        self.require_undirected("a list of edges as sets")
        return _chunks(self._edges)

    def _unordered_chunks(self) -> Iterator[Positions]:
        return _chunks(self._edges) if self.has_ordered_edges else self.edge_chunks()

    def edges(self) -> Iterator[Edge]:
        """Yield every edge as a tuple of vertices: the unordered edges, then the ordered ones."""
        yield from self.unordered_edges()
        yield from self.ordered_edges()

    def unordered_edges(self) -> Iterator[Edge]:
        """Yield the unordered edges, each with its vertices in the order of ``vertices``."""
        # A family computes a vertex from its position, which is worth remembering.
        vertex = functools.lru_cache(1 << 16)(self.vertices.__getitem__)
        for chunk in self._unordered_chunks():
            for row in chunk.tolist():
                yield tuple(map(vertex, row))

    def ordered_edges(self) -> Iterator[Edge]:
        """Yield the ordered edges, in the order in which they were given."""
        return map(self._vertices_at, self._ordered_edges)

    def _edges_with_kinds(self) -> Iterator[tuple[Edge, bool]]:
        """Yield each of `edges`, and whether it is ordered."""
        yield from ((edge, False) for edge in self.unordered_edges())
        yield from ((edge, True) for edge in self.ordered_edges())

    def why_not_edge(self, vertices: Iterable[Vertex]) -> str | None:
        """Return why these vertices are not an edge, or None if they are.

        Parameters
        ----------
        vertices
            In any order for an unordered edge, and in its own order for an ordered one.
        """
        members = tuple(require_items("the vertices", vertices))
        for vertex in members:
            if vertex not in self:
                return f"{quoted(vertex)} is not a vertex of {self.name}"
        if self.has_ordered_edges:
            if self.has_edge(members, ordered=True) or self.has_edge(members, ordered=False):
                return None
            return f"it is not among the edges of {self.name}"
        if len(set(members)) < len(members):
            return f"{vertex_text(max(members, key=members.count))} is repeated"
        return self._why_not_distinct_edge(members)

    def _why_not_distinct_edge(self, members: Edge) -> str | None:
        listed = tuple(sorted(map(self.index, members))) in self._edges
        return None if listed else f"it is not among the edges of {self.name}"

    def is_edge(self, vertices: Iterable[Vertex]) -> bool:
        """Return whether these vertices are an ordered edge, or are distinct and an unordered one.

        Parameters
        ----------
        vertices
            In any order for an unordered edge, and in its own order for an ordered one.
        """
        return self.why_not_edge(vertices) is None

    def has_edge(self, vertices: Sequence[Vertex], *, ordered: bool) -> bool:
        """Return whether these vertices are an edge of one given kind.

        Parameters
        ----------
        vertices
            Vertices of this hypergraph.
        ordered
            Look among the ordered edges, or among the unordered ones.
        """
        if ordered:
            return tuple(map(self.index, vertices)) in self._ordered_edges
        members = tuple(vertices)
        return len(set(members)) == len(members) and self._why_not_distinct_edge(members) is None

    # Attributes and labels, whose rules are in attributes.py.

    def _derived_attributes(self, vertex: Vertex) -> dict[str, Any]:
        """Return the attributes that a family computes from a vertex. Equality ignores them."""
        return {}

    @functools.cached_property
    def attribute_names(self) -> frozenset[str]:
        """The names of the attributes that any vertex or edge has. A part keeps the whole's."""
        names = set(self._inherited_names)
        if self.vertex_count:
            names.update(self._derived_attributes(self.vertices[0]))
        for attributes in self._vertex_attributes.values():
            names.update(attributes)
        for copies in self._edge_attributes.values():
            names.update(*copies)
        return frozenset(names)

    @property
    def has_edge_attributes(self) -> bool:
        """Whether any edge has an attribute."""
        return bool(self._edge_attributes)

    def vertex_attributes(self, vertex: Vertex) -> dict[str, Any]:
        """Return a new dict of the attributes of a vertex.

        The vertices of `H` have ``block`` and ``depth``, and those of `LI` and `PI` have
        ``coordinates``.

        Parameters
        ----------
        vertex
            A vertex.
        """
        self.index(vertex)
        return {**self._derived_attributes(vertex), **self._vertex_attributes.get(vertex, {})}

    def _edge_key(self, edge: Iterable[Vertex], ordered: bool | None = None) -> _EdgeKey:
        """Return the key of an edge. If its kind is not given, an ordered edge is preferred."""
        members = tuple(require_items("an edge", edge))
        if all(vertex in self for vertex in members):
            positions = tuple(map(self.index, members))
            may_be_ordered = ordered is not False and not isinstance(edge, set | frozenset)
            if may_be_ordered and positions in self._ordered_edges:
                return True, positions
            if not ordered and self.has_edge(tuple(dict.fromkeys(members)), ordered=False):
                return False, tuple(sorted(set(positions)))
        raise InputError(f"{quoted(edge)} is not an edge of {self.name}")

    def edge_attributes(
        self, edge: Iterable[Vertex], *, ordered: bool | None = None
    ) -> list[dict[str, Any]]:
        """Return the attributes of an edge: a dict for each different copy of it, at least one.

        Parameters
        ----------
        edge
            The vertices of an edge.
        ordered
            Which kind of edge is meant, where there are both. By default a set means the
            unordered edge, and a tuple the ordered one.
        """
        copies = self._edge_attributes.get(self._edge_key(edge, ordered), [{}])
        return [dict(attributes) for attributes in copies]

    def vertex_label(self, vertex: Vertex, match: str | None) -> Hashable:
        """Return the value of one attribute of a vertex, or None if it has no such attribute.

        Parameters
        ----------
        vertex
            A vertex.
        match
            The name of the attribute. With None, every label is None.
        """
        return None if match is None else label_of(self.vertex_attributes(vertex), match)

    def vertex_labels(self, match: str | None) -> list[Hashable]:
        """Return the `vertex_label` of each vertex, in the order of ``vertices``.

        Parameters
        ----------
        match
            The name of the attribute.
        """
        what = f"the number of vertices of {self} whose labels are to be listed"
        require_within(what, self.vertex_count, MAX_GRAPH_SIZE)
        return [self.vertex_label(vertex, match) for vertex in self.vertices]

    def edge_labels(
        self, edge: Iterable[Vertex], match: str | None, *, ordered: bool | None = None
    ) -> tuple[Hashable, ...]:
        """Return the different values that one attribute has on the copies of an edge.

        A copy without the attribute has the label None, so there is always at least one label.

        Parameters
        ----------
        edge, ordered
            As for `edge_attributes`.
        match
            The name of the attribute. With None, the only label is None.
        """
        return self._labels_at(self._edge_key(edge, ordered), match)

    def _labels_at(self, key: _EdgeKey, match: str | None) -> tuple[Hashable, ...]:
        if match is None or key not in self._edge_attributes:
            return (None,)
        return tuple(dict.fromkeys(label_of(copy, match) for copy in self._edge_attributes[key]))

    def edge_tables(self, match: str | None = None) -> list[EdgeTable]:
        """Return all the edges by vertex positions, in a table for each kind, label and size.

        Each table has ``ordered``, ``label`` and ``rows``. The row of an unordered edge is
        increasing. An edge with several labels is in the table of each. This lists a family.

        Parameters
        ----------
        match
            The attribute whose values are the labels. With None, every label is None.

        Examples
        --------
        >>> from ooa_symbolic import Hypergraph
        >>> path = Hypergraph.from_relations({"arc": ["ab", "bc"], "first": ["a"]})
        >>> [(table.label, table.rows.tolist()) for table in path.edge_tables("relation")]
        [('arc', [[0, 1], [1, 2]]), ('first', [[0]])]
        """
        tables = []
        unordered_keys: Iterable[_EdgeKey] = ()
        if match is None or not self._edge_attributes:
            for _, chunks in itertools.groupby(self._unordered_chunks(), lambda c: c.shape[1]):
                tables.append(EdgeTable(False, None, np.concatenate(list(chunks))))
        else:
            unordered_keys = ((False, positions) for positions in self._edges)
        ordered_keys = ((True, positions) for positions in self._ordered_edges)

        groups: dict[tuple[bool, Hashable, int], list[tuple[int, ...]]] = {}
        for ordered, positions in itertools.chain(unordered_keys, ordered_keys):
            for label in self._labels_at((ordered, positions), match):
                groups.setdefault((ordered, label, len(positions)), []).append(positions)
        for (ordered, label, size), rows in groups.items():
            table = np.array(rows, np.int64).reshape(len(rows), size)
            tables.append(EdgeTable(ordered, label, table))
        return tables

    # Degrees, matrices and graphs.

    def degrees(self) -> dict[Vertex, int]:
        """Return, for each vertex, the number of edges that contain it.

        Examples
        --------
        >>> from ooa_symbolic import Hypergraph
        >>> Hypergraph({"e0": [1, 2, 3], "e1": [3, 4]}).degrees()
        {1: 1, 2: 1, 3: 2, 4: 1}
        """
        self._require_listable("counting degrees")
        counts = np.zeros(self.vertex_count, np.int64)
        for chunk in self._unordered_chunks():
            counts += np.bincount(chunk.ravel(), minlength=self.vertex_count)
        for positions in self._ordered_edges:
            counts[list(set(positions))] += 1
        return dict(zip(self.vertices, counts.tolist(), strict=True))

    def degree(self, vertex: Vertex) -> int:
        """Return the number of edges that contain a vertex.

        Parameters
        ----------
        vertex
            A vertex.
        """
        return self._degree_list[self.index(vertex)]

    @functools.cached_property
    def _degree_list(self) -> list[int]:
        return list(self.degrees().values())

    def incidence_matrix(self) -> NDArray[np.int64]:
        """Return the 0/1 matrix with a row for each of ``vertices`` and a column for each edge.

        The columns are in the order of `edges`.

        Examples
        --------
        >>> from ooa_symbolic import K
        >>> K(3, 2).incidence_matrix().tolist()
        [[1, 1, 0], [1, 0, 1], [0, 1, 1]]
        """
        self.require_undirected("an incidence matrix")
        cells = self.vertex_count * self.edge_count
        require_within(f"the size of the incidence matrix of {self}", cells, MAX_INCIDENCE_CELLS)
        matrix = np.zeros((self.vertex_count, self.edge_count), np.int64)
        first = 0
        for chunk in self.edge_chunks():
            columns = np.arange(first, first + len(chunk))
            matrix[chunk, columns[:, None]] = 1
            first += len(chunk)
        return matrix

    def dual(self) -> Hypergraph:
        """Return the hypergraph whose vertices are these edges, with an edge for each vertex.

        The edge of a vertex holds the edges that contain it. An edge counts once, so vertices
        that lie in just the same edges give one edge between them. Attributes are not kept.

        Examples
        --------
        >>> from ooa_symbolic import K
        >>> next(K(3, 2).dual().edges())
        ((1, 2), (1, 3))
        """
        self.require_undirected("the dual")
        self._require_graph_size(self.incidence_count)
        edges = list(self.edges())
        containing: dict[Vertex, list[Edge]] = {vertex: [] for vertex in self.vertices}
        for edge in edges:
            for vertex in edge:
                containing[vertex].append(edge)
        return Hypergraph(list(containing.values()), edges, name=f"dual of {self}")

    def _require_listable(self, work: str) -> None:
        size = self.vertex_count + self.incidence_count
        require_within(f"the work of {work} in {self}", size, MAX_INCIDENCE_CELLS)

    def _require_graph_size(self, links: int) -> None:
        require_within(
            f"the size of a networkx graph of {self}",
            self.vertex_count + links,
            MAX_GRAPH_SIZE,
            advice="take a part with induced(vertices)",
        )

    @functools.cached_property
    def graph(self) -> Any:
        """The incidence graph: a frozen networkx graph that links each edge to its vertices.

        The node ``("vertex", v)`` has ``bipartite`` 0, ``vertex``, and the `vertex_attributes`.
        The node ``("edge", i)`` stands for the i-th of `edges`, and has ``bipartite`` 1 and
        ``members``. The node of an ordered edge also has ``ordered``, and each of its links has
        the ``places``, from 0, at which the vertex stands. Any attributes that were given to a
        vertex or an edge are under ``attributes``. For a hypergraph too large to list, take the
        graph of an `induced` part.
        """
        import networkx as nx

        return nx.freeze(self.incidence_graph())

    def incidence_graph(self) -> Any:
        """Return a new copy of `graph`, which may be changed."""
        import networkx as nx

        self._require_graph_size(self.edge_count + self.incidence_count)
        graph = nx.Graph(name=self.name)
        for vertex in self.vertices:
            data = self._derived_attributes(vertex)
            if vertex in self._vertex_attributes:
                given = self._vertex_attributes[vertex]
                data = {**data, **given, "attributes": dict(given)}
            graph.add_nodes_from([(("vertex", vertex), {**data, "bipartite": 0, "vertex": vertex})])

        edges = list(enumerate(self.edges()))
        graph.add_nodes_from((("edge", i), {"bipartite": 1, "members": edge}) for i, edge in edges)
        graph.add_edges_from((("edge", i), ("vertex", v)) for i, edge in edges for v in edge)

        first_ordered = self.edge_count - self.ordered_edge_count
        for i, edge in edges[first_ordered:]:
            graph.nodes["edge", i]["ordered"] = True
            for place, vertex in enumerate(edge):
                link = graph.edges[("edge", i), ("vertex", vertex)]
                link["places"] = (*link.get("places", ()), place)
        if self._edge_attributes:
            for i, edge in edges:
                copies = self.edge_attributes(edge, ordered=i >= first_ordered)
                if any(copies):
                    graph.nodes["edge", i]["attributes"] = copies
        return graph

    def to_networkx(self) -> Any:
        """Return a new networkx graph with these vertices, edges and attributes.

        It is directed if the edges are ordered, and a multigraph if an edge has several copies.

        Raises
        ------
        InputError
            If this is not a graph. Any hypergraph has `graph` and `two_section`.
        """
        import networkx as nx

        sizes = {2} if self.has_ordered_edges else {1, 2}
        is_mixed = 0 < self.ordered_edge_count < self.edge_count
        if is_mixed or not sizes.issuperset(self.edge_sizes):
            raise InputError(
                f"{self} is not a graph or a directed graph; for networkx, take its incidence "
                "graph .graph, or its .two_section()"
            )
        self._require_graph_size(self.edge_count)
        if any(len(copies) > 1 for copies in self._edge_attributes.values()):
            graph = nx.MultiDiGraph() if self.has_ordered_edges else nx.MultiGraph()
        else:
            graph = nx.DiGraph() if self.has_ordered_edges else nx.Graph()
        graph.name = self.name
        graph.add_nodes_from((vertex, self.vertex_attributes(vertex)) for vertex in self.vertices)
        for edge in self.edges():
            graph.add_edges_from((edge[0], edge[-1], data) for data in self.edge_attributes(edge))
        return graph

    def two_section(self) -> Any:
        """Return a new undirected networkx graph that joins two vertices when an edge has both."""
        import networkx as nx

        graph = nx.Graph(name=f"2-section of {self.name}")
        pairs = self._adjacent_pairs()
        graph.add_nodes_from(self.vertices)
        graph.add_edges_from(pairs)
        return graph

    def _adjacent_pairs(self) -> Iterable[tuple[Vertex, Vertex]]:
        if self.vertex_count**2 > MAX_GRAPH_SIZE:
            sizes = self._size_counts.items()
            self._require_graph_size(sum(count * size * (size - 1) // 2 for size, count in sizes))
        distinct = map(dict.fromkeys, self.edges())
        return (pair for members in distinct for pair in itertools.combinations(members, 2))

    def components(self) -> list[set[Vertex]]:
        """Return the vertex sets of the connected components, whatever the directions."""
        import networkx as nx

        return list(nx.connected_components(self.two_section()))

    # Hypergraphs made from this one.

    def undirected(self) -> Hypergraph:
        """Return this hypergraph with each ordered edge replaced by the set of its vertices."""
        if not self.has_ordered_edges:
            return self
        attributes: dict[frozenset[Vertex], list[dict[str, Any]]] = {}
        if self._edge_attributes:
            for edge, ordered in self._edges_with_kinds():
                copies = self.edge_attributes(edge, ordered=ordered)
                attributes.setdefault(frozenset(edge), []).extend(copies)
        return _Part(self, self.edges(), self.vertices, self.name, edge_attributes=attributes)

    def without_attributes(self) -> Hypergraph:
        """Return these vertices and edges, without the attributes that they were given."""
        if not self._vertex_attributes and not self._edge_attributes:
            return self
        return Hypergraph(
            self.unordered_edges(),
            self.vertices,
            name=self.name,
            ordered_edges=self.ordered_edges(),
        )

    def _in_own_order(self, vertices: Iterable[Vertex]) -> list[Vertex]:
        positions = set(map(self.index, require_items("the vertices", vertices)))
        return [self.vertices[position] for position in sorted(positions)]

    def part(
        self,
        vertices: Iterable[Vertex],
        edges: Iterable[Edge] = (),
        ordered_edges: Iterable[Edge] = (),
    ) -> Hypergraph:
        """Return some of the vertices and some of the edges, with their attributes.

        Parameters
        ----------
        vertices
            The vertices to keep, besides those of the edges.
        edges, ordered_edges
            The unordered and the ordered edges to keep.
        """
        sets = list(map(tuple, edges))
        tuples = list(map(tuple, ordered_edges))
        for ordered, chosen in (False, sets), (True, tuples):
            for edge in chosen:
                self._edge_key(edge, ordered)
        kept = self._in_own_order(itertools.chain(vertices, *sets, *tuples))
        return self._part(kept, sets, tuples)

    def _part(self, vertices: list[Vertex], sets: list[Edge], tuples: list[Edge]) -> Hypergraph:
        attributes: dict[Any, list[dict[str, Any]]] = {}
        if self._edge_attributes:
            for edge in sets:
                attributes[frozenset(edge)] = self.edge_attributes(edge, ordered=False)
            for edge in tuples:
                attributes[edge] = self.edge_attributes(edge, ordered=True)
        name = f"part of {self}"
        return _Part(self, sets, vertices, name, ordered_edges=tuples, edge_attributes=attributes)

    def induced(self, vertices: Iterable[Vertex]) -> Hypergraph:
        """Return these vertices with the edges that lie among them, and their attributes.

        A family is not listed for this.

        Parameters
        ----------
        vertices
            In any order, and repeats count once.

        Examples
        --------
        >>> from ooa_symbolic import PI
        >>> part = PI(2, 1009).induced([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 5, 0)])
        >>> part.edge_count, part.graph.nodes["vertex", (1, 5, 0)]["coordinates"]
        (3, (1, 5, 0))
        """
        chosen = self._in_own_order(vertices)
        what = f"the work of listing the edges of {self} on {len(chosen):,} vertices"
        require_within(what, self.induced_work(len(chosen)), MAX_GRAPH_SIZE)
        tuples = list(filter(set(chosen).issuperset, self.ordered_edges()))
        return self._part(chosen, list(self._edges_among(chosen)), tuples)

    def induced_work(self, count: int) -> int:
        """Return at most how many incidences `induced` looks at.

        Parameters
        ----------
        count
            The number of vertices in the part.
        """
        return self.incidence_count

    def _edges_among(self, chosen: Sequence[Vertex]) -> Iterable[Edge]:
        """Return the unordered edges that have all their vertices in ``chosen``."""
        return filter(set(chosen).issuperset, self.unordered_edges())

    def link(self, *vertices: Vertex) -> Hypergraph:
        """Return all the other vertices, with the sets that complete these to an edge.

        Parameters
        ----------
        *vertices
            One vertex or more.

        Examples
        --------
        >>> from ooa_symbolic import K
        >>> list(K(4, 3).link(1).edges()), list(K(4, 3).link(1, 2).edges())
        ([(2, 3), (2, 4), (3, 4)], [(3,), (4,)])
        """
        if not vertices:
            raise InputError("a link needs at least one vertex")
        self.require_undirected("a link")
        centre = self._in_own_order(vertices)
        graph = self.graph
        first, *rest = (graph["vertex", vertex] for vertex in centre)
        around = [graph.nodes[node] for node in first if all(node in other for other in rest)]
        edges = {
            frozenset(data["members"]).difference(centre): data.get("attributes", [])
            for data in around
        }
        others = [vertex for vertex in self.vertices if vertex not in centre]
        name = f"link of {edge_text(centre)} in {self}"
        return _Part(self, list(edges), others, name, edge_attributes=edges)

    # Comparing and showing.

    def _counts(self) -> tuple[int, int, int]:
        return self.vertex_count, self.edge_count, self.ordered_edge_count

    def has_same_attributes(self, other: Hypergraph) -> bool:
        """Return whether both are equal, and their vertices and edges have equal attributes too.

        ``==`` compares only the vertices and the edges, as attributes matter only to ``match``.

        Parameters
        ----------
        other
            A `Hypergraph`.
        """
        require_instance("the other hypergraph", other, Hypergraph, "a Hypergraph")
        return self == other and self._attributes_are_in(other) and other._attributes_are_in(self)

    def _attributes_are_in(self, other: Hypergraph) -> bool:
        """Return whether a hypergraph with the same edges has each attribute that this one has."""
        for vertex, attributes in self._vertex_attributes.items():
            if not same_attributes(attributes, other._vertex_attributes.get(vertex, {})):
                return False
        for (ordered, positions), copies in self._edge_attributes.items():
            theirs = other.edge_attributes(self._vertices_at(positions), ordered=ordered)
            if not all(is_among(attributes, theirs) for attributes in copies):
                return False
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Hypergraph):
            return NotImplemented
        return self is other or (
            self._counts() == other._counts()
            and all(vertex in other for vertex in self.vertices)
            and all(other.has_edge(edge, ordered=kind) for edge, kind in self._edges_with_kinds())
        )

    def __hash__(self) -> int:
        return hash(self._counts())

    if not TYPE_CHECKING:  # A type checker would take every attribute to exist.

        def __getattr__(self, name: str) -> Any:
            if name in _NETWORKX_ATTRIBUTES:
                raise InputError(
                    f"{self.name} is a Hypergraph, not a networkx graph; convert a graph with "
                    ".to_networkx(), and any hypergraph with .graph or .two_section()"
                )
            return object.__getattribute__(self, name)

    def __str__(self) -> str:
        return self.name

    def summary(self) -> Summary:
        """Return the sizes, the first vertices and edges, and the names of the attributes."""
        vertices = counted(self.vertex_count, "vertex", "vertices")
        all_ordered = self.has_ordered_edges and self.ordered_edge_count == self.edge_count
        edges = counted(self.edge_count, "ordered edge" if all_ordered else "edge")
        title = f"{self.name}: {vertices}, {edges}"
        if self.edge_count:
            title += f" of size {abridged(self.edge_sizes)}"
        if self.has_ordered_edges and not all_ordered:
            title += f"; {self.ordered_edge_count:,} ordered"

        facts = []
        if 0 < self.vertex_count <= 2000 and max(self.edge_sizes, default=0) <= 8:
            facts.append(("vertices", abridged(map(vertex_text, self.vertices), 8)))
            texts = itertools.starmap(edge_text, self._edges_with_kinds())
            facts.append(("edges", abridged(texts, 3) or "none"))
        if self._vertex_attributes or self._edge_attributes:
            facts.append(("attributes", abridged(sorted(map(str, self.attribute_names)), 8)))
        return Summary(title, facts)


class _UndirectedGraph(Hypergraph):
    """A networkx graph without directions or multiple edges, which is the usual input of a search.

    Its edges are read straight into arrays, as a search wants them. That is several times quicker
    than the general constructor, and gives an equal hypergraph.
    """

    def __init__(self, graph: Any) -> None:
        self.name = str(graph.name or "graph")
        self._positions = dict(zip(graph, itertools.count()))
        self._vertex_attributes = {v: dict(data) for v, data in graph.nodes(data=True) if data}
        position = self._positions.__getitem__

        # The adjacency lists have each edge in both directions, of which the rising one is kept.
        adjacency = dict(graph.adjacency())
        degrees = list(map(len, adjacency.values()))
        positions = self._positions_in([adjacency, *adjacency.values()])
        tails = positions[: len(adjacency)].repeat(degrees)
        heads = positions[len(adjacency) :]
        (rising,) = (tails <= heads).nonzero()
        self._tails = tails[rising].astype(np.int64, copy=False)
        self._heads = heads[rising].astype(np.int64, copy=False)

        edge_attributes: dict[_EdgeKey, list[Attributes]] = {}
        for vertex, neighbours in adjacency.items():
            if any(neighbours.values()):
                i = position(vertex)
                for j, data in zip(map(position, neighbours), neighbours.values(), strict=True):
                    if i <= j and data:
                        edge_attributes[False, (i, j) if i < j else (i,)] = [dict(data)]
        self._edge_attributes = edge_attributes

    def _positions_in(self, lists: list[Iterable[Vertex]]) -> NDArray[np.integer]:
        """Return the positions of the vertices in some lists, end to end."""
        if set(map(type, self._positions)) == {int}:
            # If they all lie from 0 to 255, it is several times quicker to read them as bytes.
            with contextlib.suppress(TypeError, ValueError):
                table = bytes.maketrans(bytes(self.vertices), bytes(range(self.vertex_count)))
                positions = bytearray(itertools.chain.from_iterable(lists)).translate(table)
                return np.frombuffer(positions, np.uint8)
        vertices = itertools.chain.from_iterable(lists)
        return np.fromiter(map(self._positions.__getitem__, vertices), np.int64)

    @functools.cached_property
    def _edges(self) -> dict[tuple[int, ...], None]:  # type: ignore[override]
        ends = zip(self._tails.tolist(), self._heads.tolist(), strict=True)
        return {(i, j) if i < j else (i,): None for i, j in ends}

    @property
    def edge_count(self) -> int:
        return len(self._tails)

    @functools.cached_property
    def _size_counts(self) -> Counter[int]:
        loops = int(np.count_nonzero(self._tails == self._heads))
        counts = {1: loops, 2: self.edge_count - loops}
        return Counter({size: count for size, count in counts.items() if count})

    def edge_chunks(self) -> Iterator[Positions]:
        pairs = np.column_stack([self._tails, self._heads])
        loops = pairs[:0, :1]
        if 1 in self._size_counts:
            is_loop = self._tails == self._heads
            loops = self._tails[is_loop, None]
            pairs = pairs[~is_loop]
        for rows in loops, pairs:
            for first in range(0, len(rows), EDGES_PER_CHUNK):
                yield rows[first : first + EDGES_PER_CHUNK]


class _Part(Hypergraph):
    """A hypergraph on some vertices of another, which keep their attributes."""

    def __init__(
        self,
        whole: Hypergraph,
        edges: Iterable[Iterable[Vertex]],
        vertices: Sequence[Vertex],
        name: str,
        *,
        ordered_edges: Iterable[Edge] = (),
        edge_attributes: Mapping[Any, Sequence[Attributes]],
    ) -> None:
        given = whole._vertex_attributes
        super().__init__(
            edges,
            vertices,
            name=name,
            ordered_edges=ordered_edges,
            vertex_attributes={vertex: given[vertex] for vertex in vertices if vertex in given},
            edge_attributes=edge_attributes,
        )
        self._inherited_names = whole.attribute_names
        self._derived = {vertex: whole._derived_attributes(vertex) for vertex in vertices}

    def _derived_attributes(self, vertex: Vertex) -> dict[str, Any]:
        return self._derived[vertex]


def _as_ordered_edge(members: Iterable[Vertex]) -> Edge:
    if isinstance(members, set | frozenset):
        raise InputError(f"an ordered edge must be a tuple or a list, not {quoted(members)}")
    return tuple(members)


def _chunks(edges: Iterable[tuple[int, ...]]) -> Iterator[Positions]:
    """Yield tuples of positions as the rows of arrays, from the shortest to the longest."""
    by_size = sorted(edges, key=len)
    first = 0
    while first < len(by_size):
        size = len(by_size[first])
        end = min(bisect.bisect_right(by_size, size, key=len), first + EDGES_PER_CHUNK)
        members = itertools.chain.from_iterable(by_size[first:end])
        yield np.fromiter(members, np.int64, (end - first) * size).reshape(end - first, size)
        first = end


def _from_sides(graph: Any, vertex_side: int) -> Hypergraph:
    """Return the hypergraph of a bipartite graph, with the orders and attributes of our own."""
    import networkx as nx

    vertex_of = {}
    vertex_attributes = {}
    for node, data in graph.nodes(data=True):
        if data["bipartite"] == vertex_side:
            vertex_of[node] = data.get("vertex", node)
            if "vertex" in data:
                vertex_attributes[vertex_of[node]] = data.get("attributes", {})

    sets = []
    tuples = []
    edge_attributes: dict[Any, list[Attributes]] = {}
    for node, data in graph.nodes(data=True):
        if node in vertex_of:
            continue
        edge: Edge | frozenset[Vertex]
        if "members" in data and data.get("ordered"):
            places = {
                place: vertex_of[end]
                for end, link in graph[node].items()
                for place in link["places"]
            }
            edge = tuple(places[place] for place in sorted(places))
            tuples.append(edge)
        else:
            edge = frozenset(vertex_of[end] for end in nx.all_neighbors(graph, node))
            sets.append(edge)
        if "members" in data and "attributes" in data:
            edge_attributes.setdefault(edge, []).extend(data["attributes"])
    return Hypergraph(
        sets,
        vertex_of.values(),
        name=str(graph.name or "hypergraph"),
        ordered_edges=tuples,
        vertex_attributes=vertex_attributes,
        edge_attributes=edge_attributes,
    )
