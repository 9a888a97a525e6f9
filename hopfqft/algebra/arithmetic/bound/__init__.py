"""Sums over labels.

A term is summed over the ``Bound`` labels of its fields, which its coefficient may hold too, and lists them in its
key. A label that no field has is summed within the coefficient, by a SymPy ``Sum`` or
``Integral``. An edge of one species is the short form of the sum ∫∫ G⁻¹(y, z) φ(y) φ(z).

From the bottom up: ``renaming`` finds and replaces labels; ``contraction`` does the sums that a δ allows; ``naming``
gives the rest their canonical order; ``sums`` puts these together; and through ``ties`` and ``products``, arithmetic
that knows no sums works on terms that have them.
"""
