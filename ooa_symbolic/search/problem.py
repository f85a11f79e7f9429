"""A question as the user put it, checked, numbered, and cut into independent parts.

`Problem` holds the whole question. Its `Problem.parts` are what the methods work on. A `Part` says
nothing of labels or directions: it has the images that each vertex may take, edges that must map
onto edges, and further constraints, which constraints.py derives.
"""

import functools
import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ooa_symbolic.hypergraphs.conversion import as_hypergraph, require_match
from ooa_symbolic.hypergraphs.families import H, K
from ooa_symbolic.hypergraphs.geometry import Independence
from ooa_symbolic.hypergraphs.homomorphism import Homomorphism
from ooa_symbolic.hypergraphs.hypergraph import Hypergraph
from ooa_symbolic.search.adjacency import components, neighbour_lists, pair_count, shared_edges
from ooa_symbolic.search.constraints import Constraint, Translation, translate
from ooa_symbolic.search.layout import (
    COMPLETE,
    DISTINCT,
    Booleans,
    Integers,
    Source,
    Target,
    distinct_rows,
    grouping_order,
    packed,
    starts,
)
from ooa_symbolic.search.net_question import NetQuestion
from ooa_symbolic.search.targets import in_some_edge, require_encodable, require_listable
from ooa_symbolic.support.display import abridged
from ooa_symbolic.support.errors import InputError, OOAError, quoted, require_within

MAX_SOURCE_VERTICES = 100_000
"""The most vertices of a source."""

MAX_SOURCE_PAIRS = 1 << 25
"""The most pairs of vertices that the edges of a source hold, counted with repeats."""

MAX_CHOICES = 1 << 25
"""The largest product of the vertex counts of the source and the target."""

Pins = Mapping[Any, Hashable]
Allowed = Mapping[Any, Iterable[Hashable]]


@dataclass(frozen=True, eq=False)
class Part:
    """Source vertices that can be mapped without regard to the rest, renumbered from 0.

    Attributes
    ----------
    vertices
        Their numbers in the whole source.
    target
        The kernels' tables of the target.
    edges
        Sets that must map onto edges of ``target``: for each size, a table of increasing rows.
    constraints
        What must hold besides: directions, labels of edges, and non-edges.
    pins, allowed
        The image, or the images, that the user has left to some vertices.
    permitted
        By vertex and image, what labels and constraints on one vertex permit. None permits all.
    labels_images
        Whether the vertices of the target do not all have the same label.
    injective, surjective
        What is asked of the map. Under either, the part is the whole source.
    fold
        Whether one of ``edges`` may map onto a smaller edge.
    constraints_are_non_edges
        Whether ``constraints`` just keep the sets that are not ``edges`` off the target's edges.
        They then have every symmetry that ``edges`` have.
    depth
        The depth of the blocks, if the source is an H.
    """

    vertices: Integers
    target: Target
    edges: list[Integers]
    constraints: list[Constraint] = field(default_factory=list)
    pins: dict[int, int] = field(default_factory=dict)
    allowed: dict[int, list[int]] = field(default_factory=dict)
    permitted: Booleans | None = None
    labels_images: bool = False
    injective: bool = False
    surjective: bool = False
    fold: bool = False
    constraints_are_non_edges: bool = True
    depth: int | None = None

    def __len__(self) -> int:
        return len(self.vertices)

    @property
    def is_plain(self) -> bool:
        """Whether `source` and `domains` state all that is asked."""
        return not self.constraints and not self.surjective

    @property
    def interchangeable_images(self) -> bool:
        """Whether neither lists of allowed images nor labels tell the target's vertices apart."""
        return not self.allowed and not self.labels_images

    @property
    def largest_edge(self) -> int:
        return int(self.edges[-1].shape[1]) if self.edges else 0

    @functools.cached_property
    def adjacency(self) -> tuple[Integers, Integers]:
        """The pairs that lie in one of ``edges``, and the number of edges that hold each."""
        return shared_edges(self.edges, len(self))

    @property
    def pairs(self) -> Integers:
        """The pairs that lie in one of ``edges``, as increasing rows."""
        return self.adjacency[0]

    @functools.cached_property
    def neighbour_lists(self) -> tuple[Integers, Integers]:
        """Where the neighbours of each vertex under `pairs` start, and all of them end to end."""
        return neighbour_lists(self.pairs, len(self))

    @functools.cached_property
    def linked_pairs(self) -> Integers:
        """The pairs that lie in one of ``edges`` or in the scope of a constraint."""
        return self.pairs_with(self.constraints)

    def pairs_with(self, constraints: list[Constraint]) -> Integers:
        """Return the pairs that lie in one of ``edges`` or in a scope of these constraints."""
        if not constraints:
            return self.pairs
        tables = [distinct_rows(np.sort(scopes, axis=1)) for _, scopes in constraints]
        return shared_edges(self.edges + tables, len(self))[0]

    @functools.cached_property
    def source(self) -> Source:
        """The edges and injectivity, as the kernels see them."""
        count = len(self)
        # Into a complete target, an edge asks only that every two of its images differ.
        is_colouring = self.target.kind == COMPLETE
        tables = [self.pairs] if is_colouring else list(self.edges)
        rules = [DISTINCT if is_colouring else rows.shape[1] for rows in tables]

        by_size = {rows.shape[1]: rows for rows in tables}
        if by_size.keys() == {2}:
            # These pairs are the whole 2-section, whose lists other steps need too.
            neighbours_start, neighbours = self.neighbour_lists
        else:
            pairs = by_size.get(2, np.zeros((0, 2), np.int64))
            neighbours_start, neighbours = neighbour_lists(pairs, count)
        small_degrees = neighbours_start[1:] - neighbours_start[:-1]
        if 1 in by_size:
            small_degrees += np.bincount(by_size[1].ravel(), minlength=count)

        # Injectivity is one more constraint, on all the vertices.
        everything = np.arange(count)[None, :]
        tables.append(everything if self.injective else everything[:0])
        rules.append(DISTINCT)

        lengths = [len(rows) for rows in tables]
        sizes = np.array([rows.shape[1] for rows in tables]).repeat(lengths)
        members = np.concatenate([rows.ravel() for rows in tables])
        owners = np.arange(len(sizes)).repeat(sizes)
        incident_start = starts(np.bincount(members, minlength=count))
        return Source(
            rule=np.array(rules).repeat(lengths),
            members_start=starts(sizes),
            members=members,
            incident_start=incident_start,
            incident=owners[grouping_order(members, count)],
            larger_start=incident_start[:-1] + small_degrees,
            neighbours_start=neighbours_start,
            neighbours=neighbours.astype(np.uint32),
            pair_rule=DISTINCT if is_colouring else 2,
        )

    @functools.cached_property
    def unpinned_domains(self) -> Integers:
        """By vertex, a bitset of the images that it could have by itself, were it not pinned."""
        possible = np.ones((len(self), self.target.vertex_count), np.bool_)
        if self.permitted is not None:
            possible &= self.permitted
        for rows in self.edges:
            in_an_edge = in_some_edge(self.target, rows.shape[1])
            if not in_an_edge.all():
                possible[np.unique(rows)] &= in_an_edge
        for v, images in self.allowed.items():
            kept = possible[v, images]
            possible[v] = False
            possible[v, images] = kept
        return packed(possible)

    @functools.cached_property
    def domains(self) -> Integers:
        """By vertex, a bitset of the images that it could have if no other vertex had one."""
        domains = self.unpinned_domains.copy()
        for v, x in self.pins.items():
            only_x = np.zeros(self.target.vertex_count, np.bool_)
            only_x[x] = True
            domains[v] &= packed(only_x)
        return domains


def _require_few_pairs(pairs: int) -> None:
    require_within("the number of pairs within the source's edges", pairs, MAX_SOURCE_PAIRS)


def _flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {quoted(value)}")
    return bool(value)


def _by_number(option: str, given: Any, source: Hypergraph) -> dict[int, Any]:
    """Return an option that is keyed by source vertices, keyed by their numbers."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f"{option} must be a dict keyed by vertices, not {quoted(given)}")
    return {_number(option, vertex, source, "source"): value for vertex, value in given.items()}


def _number(option: str, vertex: Any, hypergraph: Hypergraph, role: str) -> int:
    try:
        return int(hypergraph.index(vertex))
    except (OOAError, TypeError) as error:
        message = f"{option} names {quoted(vertex)}, which is not a vertex of the {role}"
        raise InputError(message) from error


def _allowed_numbers(images: Any, target: Hypergraph) -> list[int]:
    if isinstance(images, str) or not isinstance(images, Iterable):
        raise InputError(f"allowed must give a list of images, not {quoted(images)}")
    return sorted({_number("allowed", image, target, "target") for image in images})


class Problem:
    """Two hypergraphs and all that is asked of a map between them, by vertex numbers.

    The arguments are those of `find_homomorphism`. Making a problem checks them, and lists nothing.
    """

    def __init__(
        self,
        source: Any,
        target: Any,
        injective: bool = False,
        pins: Pins | None = None,
        allowed: Allowed | None = None,
        fold: bool = False,
        *,
        match: str | None = None,
        induced: bool = False,
        surjective: bool = False,
    ) -> None:
        self.source = as_hypergraph(source, directed=True)
        self.target = as_hypergraph(target, directed=True)
        self.induced = _flag("induced", induced)
        self.injective = _flag("injective", injective) or self.induced
        self.surjective = _flag("surjective", surjective)
        self.fold = _flag("fold", fold)
        require_match(match, self.source, self.target)
        self.match = match
        count = self.source.vertex_count
        require_within("the number of vertices of the source", count, MAX_SOURCE_VERTICES)
        self.pins = {
            v: _number("pins", image, self.target, "target")
            for v, image in _by_number("pins", pins, self.source).items()
        }
        self.allowed = {
            v: _allowed_numbers(images, self.target)
            for v, images in _by_number("allowed", allowed, self.source).items()
        }

    @property
    def is_directed(self) -> bool:
        """Whether either side has an ordered edge."""
        return self.source.has_ordered_edges or self.target.has_ordered_edges

    @functools.cached_property
    def fold_sizes(self) -> list[int]:
        """The sizes of the target's unordered edges onto which a larger edge could fold."""
        largest = 0 if self.injective else max(self.source.edge_sizes, default=0)
        sizes: Iterable[int] = self.target.edge_sizes
        if self.target.has_ordered_edges:
            sizes = sorted(set(map(len, self.target.unordered_edges())))
        return [size for size in sizes if 0 < size < largest]

    @property
    def folds(self) -> bool:
        """Whether folding is asked for, and could make an edge shrink."""
        return self.fold and bool(self.fold_sizes)

    @functools.cached_property
    def net(self) -> NetQuestion | None:
        """The same question, if it asks for a linear OOA and no more; otherwise None."""
        source = self.source
        target = self.target
        if not (isinstance(source, H | K) and isinstance(target, Independence)):
            return None
        if source.edge_sizes != (target.k,):
            return None
        if self.match is not None or self.induced or self.surjective:
            return None
        depth = source.s if isinstance(source, H) else 1
        vectors = target.vertices
        return NetQuestion(
            target=target,
            blocks=source.vertex_count // depth,
            depth=depth,
            injective=self.injective,
            pins={v: vectors[x] for v, x in self.pins.items()},
            allowed={v: [vectors[x] for x in images] for v, images in self.allowed.items()},
        )

    def require_listable(self) -> None:
        """Refuse, from sizes alone, what is too large for the methods that list edges."""
        choices = self.source.vertex_count * self.target.vertex_count
        require_within(
            "the number of the source's vertices times the target's", choices, MAX_CHOICES
        )
        require_listable(self.source, "source")
        require_encodable(self.target)
        smallest = min(self.source.edge_sizes, default=0)
        _require_few_pairs(self.source.edge_count * math.comb(smallest, 2))

    @functools.cached_property
    def translation(self) -> Translation:
        """The edges of the question, with their directions and labels, as constraints."""
        self.require_listable()
        translation = translate(
            self.source,
            self.target,
            match=self.match,
            induced=self.induced,
            fold=self.fold,
            edges_shrink=self.folds,
        )
        scopes = [constraint.scopes for constraint in translation.constraints]
        _require_few_pairs(pair_count(translation.edges + scopes))
        return translation

    @functools.cached_property
    def whole(self) -> Part:
        """The whole source as one part."""
        translation = self.translation
        permitted = None
        labels_images = False
        if self.match is not None or translation.restrictions:
            source_labels, target_labels = self._vertex_label_numbers()
            labels_images = bool((target_labels != target_labels[:1]).any())
            permitted = source_labels[:, None] == target_labels
            for vertices, images in translation.restrictions:
                permitted[vertices] &= images
        return Part(
            vertices=np.arange(self.source.vertex_count),
            target=translation.target,
            edges=translation.edges,
            constraints=translation.constraints,
            pins=self.pins,
            allowed=self.allowed,
            permitted=permitted,
            labels_images=labels_images,
            injective=self.injective,
            surjective=self.surjective,
            fold=self.folds,
            constraints_are_non_edges=translation.constraints_are_non_edges,
            depth=self.source.s if isinstance(self.source, H) else None,
        )

    def _vertex_label_numbers(self) -> tuple[Integers, Integers]:
        """Return a number for the label of each vertex of the source, and of the target."""
        numbers: dict[Hashable, int] = {None: 0}

        def numbered(hypergraph: Hypergraph) -> Integers:
            if self.match not in hypergraph.attribute_names:
                return np.zeros(hypergraph.vertex_count, np.int64)
            labels = hypergraph.vertex_labels(self.match)
            return np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)

        return numbered(self.source), numbered(self.target)

    @functools.cached_property
    def parts(self) -> list[Part]:
        """The connected components, smallest first. Injectivity and surjectivity tie them up."""
        whole = self.whole
        if self.injective or self.surjective:
            return [whole]
        # In an H or K, edges join the blocks, and hold every column up to the strength.
        if isinstance(self.source, H | K) and whole.largest_edge >= max(whole.depth or 0, 2):
            return [whole]
        groups = components(whole.linked_pairs, len(whole))
        return [whole] if len(groups) <= 1 else _split(whole, groups)

    def permits(self, images: list[int]) -> bool:
        """Return whether these image numbers are as injective, pinned and allowed as asked."""
        if self.injective and len(set(images)) < len(images):
            return False
        keeps_pins = all(images[v] == x for v, x in self.pins.items())
        return keeps_pins and all(images[v] in choices for v, choices in self.allowed.items())

    def homomorphism(self, images: Integers) -> Homomorphism:
        """Return the map with these image numbers."""
        image_vertices = map(self.target.vertices.__getitem__, images.tolist())
        return Homomorphism(
            self.source,
            self.target,
            dict(zip(self.source.vertices, image_vertices, strict=True)),
            fold=self.fold,
            match=self.match,
            induced=self.induced,
            surjective=self.surjective,
        )

    def terms(self) -> dict[str, Any]:
        """Return the options as a result holds them, and a note if folding would matter."""
        vertices = self.source.vertices
        images = self.target.vertices
        notes = []
        if self.fold_sizes and not self.fold:
            sizes = abridged(self.fold_sizes)
            edges = "loops" if sizes == "1" else f"edges of size {sizes}"
            notes.append(
                f"the target has {edges}, onto which a larger edge can only fold; "
                "that is not allowed without --fold (fold=True)"
            )
        return {
            "injective": self.injective,
            "fold": self.fold,
            "match": self.match,
            "induced": self.induced,
            "surjective": self.surjective,
            "pins": {vertices[v]: images[x] for v, x in self.pins.items()},
            "allowed": {
                vertices[v]: tuple(images[x] for x in choices)
                for v, choices in self.allowed.items()
            },
            "notes": tuple(notes),
        }


def _split(whole: Part, groups: list[list[int]]) -> list[Part]:
    """Return a part for each group of vertices. No edge or scope may meet two groups."""
    group_of = np.empty(len(whole), np.int64)
    new_number = np.empty(len(whole), np.int64)
    for index, group in enumerate(groups):
        group_of[group] = index
        new_number[group] = range(len(group))

    def by_group(rows: Integers) -> Iterable[tuple[int, Integers]]:
        owners = group_of[rows[:, 0]]
        indices, counts = np.unique(owners, return_counts=True)
        renumbered = new_number[rows[np.argsort(owners, kind="stable")]]
        return zip(indices.tolist(), np.split(renumbered, np.cumsum(counts)[:-1]), strict=True)

    edges: list[list[Integers]] = [[] for _ in groups]
    for table in whole.edges:
        for index, rows in by_group(table):
            edges[index].append(rows)
    constraints: list[list[Constraint]] = [[] for _ in groups]
    for relation, scopes in whole.constraints:
        for index, rows in by_group(scopes):
            constraints[index].append(Constraint(relation, rows))

    return [
        replace(
            whole,
            vertices=np.array(group),
            edges=edges[index],
            constraints=constraints[index],
            pins={i: whole.pins[v] for i, v in enumerate(group) if v in whole.pins},
            allowed={i: whole.allowed[v] for i, v in enumerate(group) if v in whole.allowed},
            permitted=None if whole.permitted is None else whole.permitted[group],
        )
        for index, group in enumerate(groups)
    ]
