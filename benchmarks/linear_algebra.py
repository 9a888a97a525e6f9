"""The linear algebra of maps, against peers: python benchmarks/linear_algebra.py [--sage PYTHON] [CASE ...]

The options are those of algebra.py, and the cases stand in linear_algebra_cases.py. PYTHON needs passagemath-combinat,
-modules, -flint and -singular. For a kernel, the peer is handed the finished matrix.
"""

import linear_algebra_cases
from peers import SAGE, print_tables, start

CASES = [
    ("sl3", "The cohomology of sl₃", SAGE, "Hopfqft"),
    ("sl4", "The cohomology of sl₄, 2¹⁵ basis elements", SAGE, "Hopfqft"),
    ("coupled_sl3", "That of sl₃, with a coupling", SAGE, "Hopfqft"),
    ("dense", "The kernel of 80×85 integers", SAGE, "Hopfqft"),
    ("pencil", "The kernel of A + gB, 12×14", SAGE, "Hopfqft"),
    ("symbols", "The kernel of 5×6 symbols", SAGE, "Hopfqft"),
    ("trees7", "The primitive rooted forests of degree 7", "SymPyMatrix", "Hopfqft"),
    ("trees9", "Those of degree 9", "SymPyMatrix", "Hopfqft"),
    ("trees9", "The same", SAGE, "Hopfqft"),
]

if __name__ == "__main__":
    start(lambda: print_tables(__doc__, CASES, patience=15), linear_algebra_cases)
