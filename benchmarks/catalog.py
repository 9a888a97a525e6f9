"""The standard Hopf algebras, against peers: python benchmarks/catalog.py [--sage PYTHON] [CASE ...]

The options are those of algebra.py, and the cases stand in catalog_cases.py. kauri comes with the extra ``peers``.
"""

import catalog_cases
from peers import SAGE, print_tables, start

TREES = [
    ("tree_hopf", "Coproduct and antipode of all 286 trees with nine nodes", "Kauri", "Hopfqft"),
    ("tree_coproducts", "Their coproducts alone", "Kauri", "Hopfqft"),
    ("decorated_hopf", "Coproduct and antipode of all 916 trees with six nodes in two colours", "Kauri", "Hopfqft"),
    ("grossman_larson", "One Grossman–Larson product, of four nodes by four", "Kauri", "Hopfqft"),
    ("all_grossman_larson", "All 81 such products", "Kauri", "Hopfqft"),
]
WORDS = [
    ("long_shuffle", "The shuffle of two words of eight letters", SAGE, "Hopfqft"),
    ("symbolic_shuffle", "The square of a sum of 27 words with symbolic coefficients", SAGE, "Hopfqft"),
    ("quasi_shuffle", "The quasi-shuffle of two compositions of six parts", SAGE, "Hopfqft"),
    ("quasi_shuffle_antipodes", "The antipodes of all compositions of 10", SAGE, "Hopfqft"),
]

if __name__ == "__main__":
    start(lambda: print_tables(__doc__, TREES, WORDS), catalog_cases)
