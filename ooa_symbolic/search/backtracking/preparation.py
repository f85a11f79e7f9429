"""The tables that all the tree searches of one part share."""

import copy
import functools
import math
from collections.abc import Generator

import numpy as np

from ooa_symbolic.search.adjacency import greedy_clique
from ooa_symbolic.search.backtracking import matching_kernels
from ooa_symbolic.search.backtracking.clique_kernels import source_clique
from ooa_symbolic.search.backtracking.filters import Filters, find_filters
from ooa_symbolic.search.backtracking.lemma_kernels import LARGEST_FOR_LEMMAS, NO_LEMMAS
from ooa_symbolic.search.backtracking.relation_kernels import RelationTables, relation_tables
from ooa_symbolic.search.backtracking.symmetry import encode_symmetries, interchangeable_blocks
from ooa_symbolic.search.backtracking.tree_kernels import Extras, Neighbours, PairTables
from ooa_symbolic.search.constraints import TARGET_EDGES, Relation
from ooa_symbolic.search.layout import (
    LISTED,
    Integers,
    add_members,
    grouping_order,
    packed,
    set_sizes,
    starts,
    word_count,
)
from ooa_symbolic.search.problem import Part

# Relations on pairs get a bit for each pair of images, until these tables have this many words.
_MOST_TABLE_WORDS = 1 << 24
# The colour bound pays only for a clique of at least this many vertices.
_LARGE_CLIQUE = 6

_NO_PAIRS = PairTables(
    start=np.zeros(0, np.int64),
    other=np.zeros(0, np.int32),
    table=np.zeros(0, np.int32),
    barred=np.zeros((0, 0, 0), np.int64),
)
_NO_RELATIONS = relation_tables([], count=0, images=0)
_NO_NEIGHBOURS = Neighbours(
    start=np.zeros(0, np.int64),
    of_vertex=np.zeros(0, np.int64),
    of_image=np.zeros((0, 0), np.int64),
    most=0,
)


class PreparedPart:
    """A part with its symmetries and tables, ready for any number of tree searches.

    Attributes
    ----------
    blocks
        The classes of interchangeable blocks.
    symmetries
        The kernel's tables of those, and of the symmetries that the target has by its definition.
    domains
        By vertex, a bitset of the images with which a search starts.
    tests_injectivity
        Whether a search tests Hall's condition for an injective map. See `strengthen`.
    clique
        The vertices of a clique to which a search applies the colour bound. See `strengthen`.
    filters
        Those that `filtered` has added, or None.
    """

    def __init__(self, part: Part) -> None:
        self.part = part
        self.blocks = interchangeable_blocks(part)
        self.symmetries = encode_symmetries(part, self.blocks)
        self.domains = part.domains
        self.tests_injectivity = False
        self.clique: list[int] = []
        self.filters: Filters | None = None

    def strengthen(self) -> None:
        """Have later searches test Hall's condition and the colour bound, where those can help."""
        part = self.part
        is_listed = part.target.kind == LISTED
        # Otherwise all the vertices have the same images, and no few of them can run short.
        self.tests_injectivity = part.injective and (is_listed or not part.interchangeable_images)
        source = part.source
        has_enough_pairs = len(source.neighbours) >= 2 * math.comb(_LARGE_CLIQUE, 2)
        if has_enough_pairs and len(part.target.strangers) and not part.fold:
            clique = greedy_clique(source.neighbours_start, source.neighbours)
            self.clique = clique if len(clique) >= _LARGE_CLIQUE else []

    def filtered(self) -> Generator[int, None, "PreparedPart"]:
        """Yield the work as it is done, and return a copy that has the filters for subgraphs."""
        filters = yield from find_filters(self.part)
        other = copy.copy(self)
        vars(other).pop("_tables", None)
        other.filters = filters
        other.domains = self.domains & packed(filters.possible)
        return other

    @property
    def needs_extras(self) -> bool:
        """Whether a search must apply more than the plain edges."""
        return self.tests_injectivity or bool(self.clique) or not self.part.is_plain

    @property
    def suits_lemmas(self) -> bool:
        """Whether the target is listed, and both sides are small enough for lemmas."""
        target = self.part.target
        is_small = max(len(self.part), target.vertex_count) <= LARGEST_FOR_LEMMAS
        return is_small and target.kind == LISTED

    @functools.cached_property
    def is_between_regular_hypergraphs(self) -> bool:
        """Whether on each side all degrees are equal, in a part that could learn lemmas."""
        part = self.part
        if part.injective or not self.suits_lemmas:
            return False
        start = part.source.incident_start
        source_degrees = set((start[1:] - start[:-1]).tolist())
        return len(source_degrees) == 1 and len(set(set_sizes(part.target.through).tolist())) == 1

    def new_extras(self) -> Extras:
        """Return the further constraints of a search, with working space of its own."""
        part = self.part
        must_cover = matching_kernels.NOTHING
        if part.surjective:
            must_cover = matching_kernels.IMAGES
        elif self.tests_injectivity:
            must_cover = matching_kernels.VERTICES
        pairs, relations = self._tables
        images = part.target.vertex_count
        return Extras(
            pairs=pairs,
            neighbours=_NO_NEIGHBOURS if self.filters is None else self.filters.neighbours,
            relations=relations,
            matching=matching_kernels.empty_matching(must_cover, len(part), images),
            clique=source_clique(self.clique, len(part), part.target.strangers),
            lemmas=NO_LEMMAS,
        )

    @functools.cached_property
    def _tables(self) -> tuple[PairTables, RelationTables]:
        """The constraints on pairs that get tables of their own, and all the others."""
        count = len(self.part)
        if not self.part.constraints and self.filters is None:
            # Then a search wants its extras for another reason, and should not have to wait.
            return _NO_PAIRS._replace(start=np.zeros(count + 1, np.int64)), _NO_RELATIONS
        images = self.part.target.vertex_count
        room_for_tables = _MOST_TABLE_WORDS // max(images * word_count(images), 1)

        # Each table comes with the pairs (v, u) for which it gives what v's image bars to u.
        tables: list[Integers] = []
        table_pairs: list[Integers] = []
        others = []
        for constraint in self.part.constraints:
            relation, scopes = constraint
            has_rows = relation.form != TARGET_EDGES or len(relation.target.strangers) > 0
            if relation.arity != 2 or not has_rows or len(tables) + 2 > room_for_tables:
                others.append(constraint)
            elif relation.symmetric:
                tables.append(_barred_by(relation, place=0))
                table_pairs.append(np.concatenate([scopes, scopes[:, ::-1]]))
            else:
                tables += [_barred_by(relation, place=0), _barred_by(relation, place=1)]
                table_pairs += [scopes, scopes[:, ::-1]]
        if self.filters is not None:
            for is_held, related in self.filters.pair_rules:
                tables.append(~related)
                table_pairs.append(np.argwhere(is_held))

        pairs = np.concatenate([np.zeros((0, 2), np.int64), *table_pairs])
        table_numbers = np.arange(len(tables)).repeat([len(rows) for rows in table_pairs])
        by_vertex = grouping_order(pairs[:, 0], count)
        pair_tables = PairTables(
            start=starts(np.bincount(pairs[:, 0], minlength=count)),
            other=pairs[by_vertex, 1].astype(np.int32),
            table=table_numbers[by_vertex].astype(np.int32),
            barred=np.array(tables, np.int64).reshape(len(tables), images, word_count(images)),
        )
        return pair_tables, relation_tables(others, count, images)


def _barred_by(relation: Relation, place: int) -> Integers:
    """Return, for each image at one place of a pair, a bitset of those barred at the other."""
    images = relation.target.vertex_count
    if relation.form == TARGET_EDGES:
        related = ~relation.target.strangers
    else:
        pairs = relation.tuples()
        related = np.zeros((images, word_count(images)), np.int64)
        add_members(related, pairs[:, place], pairs[:, 1 - place])
    return related if relation.negated else ~related
