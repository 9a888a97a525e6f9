"""Arithmetic on *raw terms*: the plain dictionaries in which elements keep their terms, as ``terms.py`` describes.

From the bottom up: ``indeterminates``, ``expressions``, ``polynomials`` and ``coefficients`` are the scalars; ``terms``
is the linear structure; ``algebras`` multiplies in any algebra with a basis; and ``free`` does so faster for
graded-commuting generators, through ``monomials``, and ``packing`` with its ``layout`` and ``kernels``. ``edges`` and
``bound`` hold what stays formal: edges, and sums over labels.
"""
