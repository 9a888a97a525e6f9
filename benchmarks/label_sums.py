"""Sums over labels, against peers: python benchmarks/label_sums.py [CASE ...]

The options are those of algebra.py, and the cases stand in label_sums_cases.py.
"""

import label_sums_cases
from peers import print_tables, start

PEER = "SymPy"
CASES = [
    ("boson_power", "(Σ BᵢⱼAᵢAⱼ + Σ fᵢAᵢ + Σ AᵢAᵢ)⁴, bosons", PEER, "Hopfqft"),
    ("fermion_power", "(Σ Bᵢⱼχᵢχⱼ + Σ BᵢⱼBⱼₖχᵢχₖ + Σ fᵢχᵢ)², a Majorana field", PEER, "Hopfqft"),
    ("boson_chains", "Chains of 1 to 8 matrices between two bosons", PEER, "Hopfqft"),
    ("networks", "60 random networks of four matrices and two Majorana fields", PEER, "Hopfqft"),
    ("delta_chains", "Chains of 1 to 12 δs between two fields", PEER, "Hopfqft"),
]

if __name__ == "__main__":
    start(lambda: print_tables(__doc__, CASES), label_sums_cases)
