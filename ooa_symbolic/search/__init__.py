"""Finding, counting and listing the homomorphisms between two hypergraphs.

Start with finding.py. It states the question as a `Problem` (problem.py), in which constraints.py
has turned directions, labels and non-edges into constraints, and targets.py the target into the
arrays of layout.py. edge_kernels.py has the one rule by which every method tests an edge.

obstructions.py looks for short refutations, with the cliques of adjacency.py. Then the methods take
turns, as verdicts.py defines and portfolio.py chooses. Each has a folder: backtracking, local, sat
and counting list the edges, while net_search and classification, which net_methods.py enters, need
only a `NetQuestion`. results.py holds the answers, and certifying.py writes their certificates.

core.py and explaining.py repeat the search on smaller and smaller parts, and naming.py names what
is left. labels.py reads pins from a command line, and cold_start.py finds work for the time that
the first kernel takes to compile.
"""

from ooa_symbolic.support.exports import attach

__getattr__, __dir__, __all__ = attach(__name__, __file__)
