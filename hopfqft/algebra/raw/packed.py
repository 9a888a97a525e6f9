"""Polynomials and keys as integers, for the few inner loops outside ``algebra/`` that need that speed."""

from hopfqft.algebra.arithmetic.indeterminates import FACTORS, FREE, RULED, indeterminate, keep
from hopfqft.algebra.arithmetic.packing import Packed, Packing, Unpacked
from hopfqft.algebra.arithmetic.polynomials import Polynomial, add_product, settled
