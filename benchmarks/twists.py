"""Wick products and Gaussian averages, against peers: python benchmarks/twists.py [--sage PYTHON] [CASE ...]

The options are those of algebra.py, and the cases stand in twists_cases.py.
"""

import twists_cases
from peers import SAGE, print_tables, start

CASES = [
    ("orthogonal_clifford", "Two full multivectors, eight orthonormal generators", SAGE, "Hopfqft"),
    ("dense_clifford", "The same, six generators and a full integer form", SAGE, "Hopfqft"),
    ("rational_clifford", "The same, a form of fractions", SAGE, "Hopfqft"),
    ("symbolic_clifford", "The same, a form of 21 symbols", SAGE, "Hopfqft"),
    ("slashed_vectors", "A product of eight slashed vectors of symbols", SAGE, "Hopfqft"),
    ("short_clifford", "2,025 Clifford products of two terms by two", SAGE, "Hopfqft"),
    ("dense_weyl", "Two differential operators in three variables, 210 terms each", SAGE, "Hopfqft"),
    ("symbolic_weyl", "The same in two variables, 70 symbolic terms each", SAGE, "Hopfqft"),
    ("oscillator", "The 16th power of x⁴ + x² − ∂²", SAGE, "Hopfqft"),
    ("integer_pfaffian", "The average of 16 fermions, an integer Pfaffian", SAGE, "Hopfqft"),
    ("symbolic_pfaffian", "The average of ten fermions, a Pfaffian of 45 symbols", SAGE, "Hopfqft"),
    ("vacuum_energy", "log ⟨exp L⟩ to sixth order, four bosons", "Berezin", "Hopfqft"),
]
AS_A_MAP = [
    ("integer_pfaffian", "free_expectation of 16 fermions, integers", "Hopfqft", "FreeExpectation"),
    ("symbolic_pfaffian", "free_expectation of ten fermions, 45 symbols", "Hopfqft", "FreeExpectation"),
]

if __name__ == "__main__":
    start(lambda: print_tables(__doc__, CASES, AS_A_MAP), twists_cases)
