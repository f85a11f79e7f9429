"""The method "backtrack": a tree search that records its own refutation.

Start with tree_kernels.py, which is the search itself, and then tree.py, which runs it in slices
for proofs.py to write. The kernel calls on five smaller ones: orbit_kernels.py for the images that
symmetry makes equal, relation_kernels.py for directions, labels and non-edges, matching_kernels.py
for injective and surjective maps, clique_kernels.py for a large clique, and lemma_kernels.py for
refuted triples of images.

Before a search, preparation.py gathers the tables that it needs, with the symmetries that
symmetry.py can see at once and the filters of filters.py. During a long search, seeking.py decides
when automorphisms.py is to find further symmetries. strategy.py decides which searches to run, in
the orders of orders.py, and splitting.py spreads one tree over an executor.
"""
