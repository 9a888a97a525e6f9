"""Graded and Hopf algebras, in layers: raw arithmetic, elements, maps, the abstract algebras, and S(V)."""
