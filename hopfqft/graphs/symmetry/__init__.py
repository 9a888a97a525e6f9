"""Canonical forms and symmetry factors of graphs, and the cuts that disconnect them."""
