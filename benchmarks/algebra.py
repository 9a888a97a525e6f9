"""The algebra, against peers: python benchmarks/algebra.py [--sage PYTHON]

The peer of the coproduct is SageMath's ExteriorAlgebra, in an interpreter that has passagemath-combinat and
passagemath-modules. The other peers are the plainest programs that give the same numbers, and stand in this file.
"""

import argparse
import json
import subprocess
import sys
import time
from collections import Counter
from itertools import product
from math import prod

import measure

NAMES = [f"c{n}" for n in range(14)]
SIX_EDGES = [(loops, 7 - loops) for loops in range(7)]
SIGMA_LOOPS = 12


def coproduct():
    import hopfqft as hq

    S = hq.SymmetricAlgebra(hq.FiniteSpace(odd=NAMES))
    element = prod(S.fields)
    yield
    value = S.coproduct(element)
    yield lambda: len(value.terms())


def coproduct_peer():
    from sage.all__sagemath_modules import QQ, ExteriorAlgebra

    algebra = ExteriorAlgebra(QQ, NAMES)
    element = prod(algebra.gens())
    yield
    value = element.coproduct()
    yield lambda: len(value)


def omega():
    import hopfqft as hq

    S = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
    yield
    values = [hq.Omega(S, loops=loops, vertices=vertices)(S.one) for loops, vertices in SIX_EDGES]
    yield lambda: sum(len(value.terms()) for value in values)


def omega_peer():
    """The splitting recursion on dictionaries of integers, with no fields, signs or denominators."""
    yield
    table = {(0, 1): {(): 1}}
    for edges in range(1, 7):
        for loops in range(edges + 1):
            vertices, total = edges + 1 - loops, Counter()
            for (graph, weight), i in product(table.get((loops - 1, vertices), {}).items(), range(vertices)):
                total[tuple(sorted([*graph, (i, i)]))] += weight
            for (graph, weight), i in product(table.get((loops, vertices - 1), {}).items(), range(vertices - 1)):
                for ends in product(
                    *((i, i + 1) if end == i else (end + (end > i),) for edge in graph for end in edge)
                ):
                    pairs = [(a, b) if a < b else (b, a) for a, b in zip(ends[::2], ends[1::2], strict=True)]
                    total[tuple(sorted([*pairs, (i, i + 1)]))] += weight
            table[loops, vertices] = total
    yield lambda: sum(len(table[size]) for size in SIX_EDGES)


def sigma():
    import sympy as sp

    import hopfqft as hq

    (a,) = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", propagator=[[1]])).fields
    g, h = sp.symbols("g h")
    yield
    value = hq.sigma(g * a**3 / 6 + h * a**4 / 24, loops=SIGMA_LOOPS)(a)
    yield lambda: str(value.subs({g: 2, h: 3}))


def sigma_peer():
    """Wick's theorem for one variable, and a division of power series, in SymPy's expressions."""
    import sympy as sp

    g, h = sp.symbols("g h")
    yield

    def moment(legs, order):
        counts = [(order - 2 * quartic, quartic) for quartic in range(order // 2 + 1)]
        return sum(
            (g / 6) ** m * (h / 24) ** n * sp.factorial2(legs + 3 * m + 4 * n - 1) / sp.factorial(m) / sp.factorial(n)
            for m, n in counts
        )

    series = {}
    for order in range(1, 2 * SIGMA_LOOPS, 2):
        series[order] = sp.expand(moment(1, order) - sum(series[k] * moment(0, order - k) for k in series))
    yield lambda: str(series[order].subs({g: 2, h: 3}))


def five_loops(operation):
    import hopfqft as hq

    phi4 = hq.load_theory("phi4")
    H, graphs = hq.ConnesKreimer(phi4), phi4.graphs("phi phi phi phi", loops=5, one_pi=True)
    yield
    values = [getattr(H, operation)(graph) for graph in graphs]
    yield lambda: len(values)


def child(name, *arguments):
    """A case sets up, yields, does the work, and yields a function that gives its result."""
    measure.one_core()
    steps = globals()[name](*arguments)
    next(steps)
    began = time.perf_counter()
    result = next(steps)
    return {"seconds": time.perf_counter() - began, "result": result()}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sage", default=sys.executable, metavar="PYTHON")
    sage = parser.parse_args().sage
    measure.print_setting()
    cases = [
        ("omega", "All Ω(1) with six edges", "integer dictionaries", sys.executable),
        ("sigma", f"σ of φ³ + φ⁴, one leg, {SIGMA_LOOPS} loops", "power series in SymPy", sys.executable),
    ]
    if subprocess.run([sage, "-c", "import sage.all__sagemath_modules"], capture_output=True).returncode:
        print("SageMath is not installed, so the coproduct is skipped.\n")
    else:
        cases.insert(0, ("coproduct", "Δ of 14 odd generators", "SageMath", sage))
    rows = []
    for name, title, peer_name, python in cases:
        own = measure.fastest(3, __file__, "--child", name)
        peer = measure.fastest(3, __file__, "--child", f"{name}_peer", python=python)
        if own["result"] != peer["result"]:
            sys.exit(f"{title}: {own['result']} against {peer['result']}")
        rows.append([title, f"{own['seconds']:.3f}", peer_name, f"{peer['seconds'] / own['seconds']:.2f}"])
    for operation in ("coproduct", "antipode"):
        own = measure.fastest(1, __file__, "--child", "five_loops", operation)
        title = f"Connes–Kreimer {operation} of each of the {own['result']:,} five-loop φ⁴ four-point graphs"
        rows.append([title, f"{own['seconds']:.1f}", "none", ""])
    measure.print_table(["Task", "hopfqft, s", "Peer", "Peer ÷ hopfqft"], rows)


if __name__ == "__main__":
    print(json.dumps(child(*sys.argv[2:]))) if sys.argv[1:2] == ["--child"] else main()
