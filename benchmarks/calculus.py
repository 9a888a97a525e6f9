"""Series, derivatives and integrals, against peers: python benchmarks/calculus.py [--sage PYTHON] [CASE ...]

The options are those of algebra.py, and the cases stand in calculus_cases.py. SageMath's exterior algebra has no exp
or log, so there they are sums of powers. SymPy's series are those of ring_series, with a variable for the degree.
"""

import calculus_cases
from peers import RING, SAGE, print_tables, start

CASES = [
    ("integer_determinant", "det A as ∫ exp, 10×10 integers", SAGE, "Hopfqft"),
    ("symbolic_determinant", "The same, 6×6 symbols", SAGE, "Hopfqft"),
    ("rational_determinant", "The same, 8×8 fractions", SAGE, "Hopfqft"),
    ("integer_pfaffian", "Pf A as ∫ exp, 14×14 integers", SAGE, "Hopfqft"),
    ("symbolic_pfaffian", "The same, 10×10 symbols", SAGE, "Hopfqft"),
    ("sources", "The Gaussian integral with sources, 5×5 integers", SAGE, "Hopfqft"),
    ("odd_log", "log of all even monomials in ten odd generators", SAGE, "Hopfqft"),
    ("odd_inverse", "The inverse of all monomials in eight odd generators", SAGE, "Hopfqft"),
    ("odd_derivatives", "All derivatives of 3,003 terms in 14 odd generators", SAGE, "Hopfqft"),
    ("even_exp", "exp of a cubic in four bosons, through degree 16", RING, "Hopfqft"),
    ("even_log", "log of the same", RING, "Hopfqft"),
    ("even_inverse", "The inverse of the same", RING, "Hopfqft"),
    ("symbolic_exp", "exp of a cubic in two bosons with nine symbols, through degree 12", RING, "Hopfqft"),
    ("long_exp", "exp(a + a²) through degree 300", RING, "Hopfqft"),
    ("even_derivatives", "All derivatives of 4,845 terms in four bosons", RING, "Hopfqft"),
]

if __name__ == "__main__":
    start(lambda: print_tables(__doc__, CASES), calculus_cases)
