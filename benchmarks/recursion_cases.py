"""Ω, σ and Connes–Kreimer for benchmarks/algebra.py. The peers are the plainest programs that give the same numbers."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import factorial

SIX_EDGES = [(loops, 7 - loops) for loops in range(7)]


class Recursion:
    recursion = "splitting"

    def __init__(self):
        import hopfqft

        self.hq = hopfqft
        self.boson = hopfqft.SymmetricAlgebra(hopfqft.FiniteSpace(even="a", propagator=[[1]]))

    def omega(self):
        options = {"recursion": self.recursion}
        return [self.hq.Omega(self.boson, loops=n, vertices=v, **options)(self.boson.one) for n, v in SIX_EDGES]

    def weights(self, value):
        return [Fraction(str(weight)) for _, weight in value.terms()]

    def sigma(self, g, h, loops):
        (a,) = self.boson.fields
        return self.hq.sigma(g * a**3 / 6 + h * a**4 / 24, loops=loops)(a)

    def finish(self, result):
        pass


class Gluing(Recursion):
    recursion = "gluing"


class Dictionaries:
    def omega(self):
        """The splitting recursion on dictionaries of integers, with no fields, signs or denominators."""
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
        return [table[size] for size in SIX_EDGES]

    def weights(self, value):
        return [Fraction(weight, 2**6 * factorial(6)) for weight in value.values()]

    def finish(self, result):
        pass


class PowerSeries:
    def sigma(self, g, h, loops):
        """Wick's theorem for one variable, and a division of power series, in SymPy's expressions."""
        import sympy as sp

        def moment(legs, order):
            counts = [(order - 2 * quartic, quartic) for quartic in range(order // 2 + 1)]
            return sum(
                (g / 6) ** m
                * (h / 24) ** n
                * sp.factorial2(legs + 3 * m + 4 * n - 1)
                / sp.factorial(m)
                / sp.factorial(n)
                for m, n in counts
            )

        series = {}
        for order in range(1, 2 * loops, 2):
            series[order] = sp.expand(moment(1, order) - sum(series[k] * moment(0, order - k) for k in series))
        return series[order]

    def finish(self, result):
        pass


def digest(system, result):
    return result()


def omega(system):
    yield
    values = system.omega()
    yield lambda: [sorted(system.weights(value)) for value in values]


def sigma(system):
    import sympy as sp

    g, h = sp.symbols("g h")
    sp.Add(g, h)  # SymPy's first sum imports its tensors, which is no work of either side
    yield
    value = system.sigma(g, h, 12)
    yield lambda: value.subs({g: 2, h: 3})


def five_loops(system, operation):
    phi4 = system.hq.load_theory("phi4")
    H, graphs = system.hq.ConnesKreimer(phi4), phi4.graphs("phi phi phi phi", loops=5, one_pi=True)
    yield
    values = [getattr(H, operation)(graph) for graph in graphs]
    yield lambda: len(values)


def graphs_of(system):
    hq = system.hq
    S = hq.SymmetricAlgebra(hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("A"))
    psi, psibar, _ = S.fields
    tensor = hq.Omega(S, loops=2, vertices=4)(psi(1) * psibar(2))
    yield
    graphs = hq.graphs_of(tensor)
    yield lambda: len(graphs)


def proposition_15(system):
    hq, S = system.hq, system.boson
    yield
    verdicts = [
        hq.verify(hq.Omega(S, loops=n, vertices=v), hq.Omega(S, loops=n, vertices=v, recursion="gluing"))
        for n, v in SIX_EDGES
    ]
    assert all(verdict.proved for verdict in verdicts)
    yield lambda: len(verdicts)
