"""The linear algebra of maps, against peers: python benchmarks/linear_algebra.py [--sage PYTHON] [CASE ...]

PYTHON is an interpreter that has passagemath-combinat, -modules, -flint and -singular. Each case runs in fresh
processes, in turns with its peer, whose dimensions it must equal. SymPy's Matrix is handed the finished matrix.
"""

import argparse
import json
import random
import signal
import subprocess
import sys
import time
from functools import cache
from itertools import product

import measure

#: (case, what it is, peer)
CASES = [
    ("sl3", "The cohomology of sl₃", "SageMath"),
    ("sl4", "The cohomology of sl₄, 2¹⁵ basis elements", "SageMath"),
    ("coupled_sl3", "That of sl₃, with a coupling", "SageMath"),
    ("dense", "The kernel of 80×85 integers", "SageMath"),
    ("pencil", "The kernel of A + gB, 12×14", "SageMath"),
    ("symbols", "The kernel of 5×6 symbols", "SageMath"),
    ("trees7", "The primitive rooted forests of degree 7", "SymPy"),
    ("trees9", "Those of degree 9", "SymPy"),
    ("trees9", "The same, against the elimination alone", "SageMath"),
]


def brackets(n):
    """For sl(n), {(i, j): {k: the coefficient of cᵢcⱼ in dcₖ}} with i < j, from dc = −c²."""
    places = {pair: place for place, pair in enumerate(list(product(range(n), repeat=2))[:-1])}
    entry = {pair: {place: 1} for pair, place in places.items()}
    entry[n - 1, n - 1] = {places[i, i]: -1 for i in range(n - 1)}
    table = {}
    for ((row, column), k), middle in product(places.items(), range(n)):
        for (i, x), (j, y) in product(entry[row, middle].items(), entry[middle, column].items()):
            if i != j:
                values = table.setdefault((min(i, j), max(i, j)), {})
                values[k] = values.get(k, 0) + (-1 if i < j else 1) * x * y
    return table


def entries(case, symbols):
    draw = random.Random(1).randint
    if case == "symbols":
        return [list(symbols[6 * i : 6 * i + 6]) for i in range(5)]
    if case == "pencil":
        return [[draw(-3, 3) + draw(-3, 3) * symbols[0] for _ in range(14)] for _ in range(12)]
    return [[draw(-9, 9) for _ in range(85)] for _ in range(80)]


def rooted_trees():
    import hopfqft as hq

    class Trees(hq.PolynomialHopfAlgebra):
        """A tree is the forest of its branches."""

        def generators(self, degree):
            return forests(degree - 1)

        def degree_on_generator(self, tree):
            return 1 + self.degree_on_basis(tree)

        def coproduct_on_generator(self, tree):
            cuts = self.coproduct_on_basis(tree).items()
            return {((tree,), ()): 1} | {(cut, (rest,)): n for (cut, rest), n in cuts}

    algebra = Trees()
    forests = cache(lambda degree: list(algebra.basis_keys(degree)))
    return algebra


def tree_matrix(case):
    """The shape and entries of the reduced coproduct, without its zero rows."""
    import hopfqft as hq

    matrix = hq.matrix_of(rooted_trees().reduced_coproduct, int(case[5:]))
    rows = {}
    values = [(rows.setdefault(i, len(rows)), j, int(n)) for (i, j), n in matrix.todok().items()]
    return len(rows), matrix.cols, values


def with_hopfqft(case):
    import sympy as sp

    import hopfqft as hq

    symbols = sp.symbols("s:30")
    if case.startswith("trees"):
        algebra = rooted_trees()
        return lambda: len(hq.primitives(algebra, int(case[5:])))
    if "sl" in case:
        n, coupling = int(case[-1]), symbols[0] if case.startswith("coupled") else 1
        algebra = hq.SymmetricAlgebra(hq.FiniteSpace(odd=[f"c{i}" for i in range(n * n - 1)]))
        c, table = algebra.fields, brackets(n).items()
        images = {c[k]: coupling * sum(row.get(k, 0) * c[i] * c[j] for (i, j), row in table) for k in range(len(c))}
        d = hq.derivation(algebra, images)
        return lambda: [len(hq.cohomology(d, degree)) for degree in range(n * n)]
    rows = entries(case, symbols)
    algebra = hq.SymmetricAlgebra(hq.FiniteSpace(even=[f"x{i}" for i in range(len(rows[0]))]))
    x = algebra.fields
    f = hq.derivation(algebra, {x[j]: sum(row[j] * x[i] for i, row in enumerate(rows)) for j in range(len(x))})
    return lambda: len(hq.kernel(f, 1))


def with_sympy(case):
    import sympy as sp

    height, width, values = tree_matrix(case)
    matrix = sp.Matrix(sp.SparseMatrix(height, width, {(i, j): n for i, j, n in values}))
    return lambda: len(matrix.nullspace())


def with_sage(case, python):
    import sage.all__sagemath_combinat
    import sage.all__sagemath_modules as sage

    count = 30 if case == "symbols" else int(case in ("pencil", "coupled_sl3"))
    ring = sage.PolynomialRing(sage.QQ, "s", count).fraction_field() if count else sage.QQ
    if case.startswith("trees"):
        height, width, values = measure.in_fresh_process(__file__, "--matrix", case, python=python)
        matrix = sage.matrix(ring, height, width, {(i, j): n for i, j, n in values}, sparse=False)
    elif "sl" in case:
        n = int(case[-1])
        algebra = sage.ExteriorAlgebra(ring, [f"c{i}" for i in range(n * n - 1)])
        c = algebra.gens()
        table = {pair: ring.gen() * sum(x * c[k] for k, x in row.items()) for pair, row in brackets(n).items()}
        d = algebra.coboundary(table)

        def betti():
            cochains = d.chain_complex()
            return [int(cochains.betti(degree)) for degree in range(n * n)]

        return betti
    else:
        matrix = sage.matrix(ring, entries(case, ring.gens()))
    return lambda: int(matrix.right_kernel_matrix().nrows())


def child(case, system, python, patience):
    """A peer that runs out of patience is ended by the system's alarm, since compiled code may never look up."""
    measure.one_core()
    work = (
        with_sage(case, python) if system == "SageMath" else (with_sympy if system == "SymPy" else with_hopfqft)(case)
    )
    if system != "hopfqft":
        signal.setitimer(signal.ITIMER_VIRTUAL, int(patience))
    began = time.process_time()
    result = work()
    return {"seconds": time.process_time() - began, "result": result}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--sage", default=sys.executable, metavar="PYTHON")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--patience", type=int, default=60, help="the CPU seconds after which a peer is stopped")
    options = parser.parse_args()
    measure.print_setting()
    lacks_sage = subprocess.run([options.sage, "-c", "import sage.all__sagemath_modules"], capture_output=True)
    if lacks_sage.returncode:
        print("SageMath is not installed, so its cases are skipped.\n")

    def run(case, system):
        python = options.sage if system == "SageMath" else sys.executable
        command = [python, __file__, "--child", case, system, sys.executable, str(options.patience)]
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
        if done.returncode == -signal.SIGVTALRM:
            return {"seconds": options.patience, "result": None}
        done.check_returncode()
        return json.loads(done.stdout.splitlines()[-1])

    rows = []
    for case, title, peer in CASES:
        if case not in (options.cases or [case]) or (peer == "SageMath" and lacks_sage.returncode):
            continue
        pairs = [(run(case, "hopfqft"), run(case, peer))]
        stopped = pairs[0][1]["result"] is None
        pairs += [(run(case, "hopfqft"), run(case, peer)) for _ in range(0 if stopped else options.repeats - 1)]
        if not stopped and any(mine["result"] != theirs["result"] for mine, theirs in pairs):
            sys.exit(f"{title}: the results differ.")
        mine, theirs = (min(each["seconds"] for each in side) for side in zip(*pairs, strict=True))
        rows.append([title, f"{1000 * mine:.0f}", peer, f"{'> ' * stopped}{theirs / mine:.2g}"])
    measure.print_table(["Task", "hopfqft, ms", "Peer", "Peer ÷ hopfqft"], rows)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        print(json.dumps(child(*sys.argv[2:])))
    elif sys.argv[1:2] == ["--matrix"]:
        print(json.dumps(tree_matrix(sys.argv[2])))
    else:
        main()
