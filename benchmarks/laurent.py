"""Closed forms as Laurent series, against SymPy's series: python benchmarks/laurent.py [--patience S] [CASE ...]

The options are those of algebra.py. Each case is a value of Feynman rules in d = 4 − 2ε, and both systems give it as an
expanded polynomial in ε, up to the same order.
"""

import sys

import sympy as sp
from peers import print_tables, start
from sympy import gamma

eps, L = sp.symbols("eps L")
p2 = sp.Symbol("p2", positive=True)
PEER = "SymPy"


class SymPy:
    def expansion(self, value, order):
        return sp.series(value, eps, 0, order + 1)

    def finish(self, result):
        """The result is already an expression."""


class Hopfqft(SymPy):
    def __init__(self):
        import hopfqft

        self.hq, self.trees = hopfqft, hopfqft.RootedTrees()

    def expansion(self, value, order):
        """A single node has no subdivergence, so its prepared value is its value."""
        return self.hq.BPHZ(self.trees, lambda tree: value, epsilon=eps, order=order).prepared(self.trees("[]"))


def digest(system, result):
    """The value at a point, since SymPy may write a ζ value as a polygamma value."""
    point = {eps: sp.Rational(1, 7), L: sp.Rational(2, 3), p2: sp.Rational(5, 11)}
    return str(result.removeO().subs(point).evalf(40).evalf(25))


def G(a, b):
    h = 2 - eps
    return gamma(h - a) * gamma(h - b) * gamma(a + b - h) / (gamma(a) * gamma(b) * gamma(2 * h - a - b))


def nested(loops):
    return (4 * sp.pi / p2) ** (loops * eps) * sp.prod(G(1, 1 + n * eps) for n in range(loops))


def case(value, order):
    def steps(system):
        expression = value()
        yield
        yield system.expansion(expression, order)

    return steps


exponential = case(lambda: (sp.exp(-eps * L) / eps) ** 3, 0)
one_gamma = case(lambda: gamma(eps), 2)
sine = case(lambda: sp.pi / sp.sin(sp.pi * eps), 3)
half_integers = case(lambda: gamma(sp.S.Half - eps) ** 2 * gamma(sp.S.Half + eps) / gamma(1 - 2 * eps) / eps, 1)
one_loop = case(lambda: nested(1), 1)
two_loops = case(lambda: G(1, 1) * G(1, 1 + eps), 0)
three_loops = case(lambda: nested(3), 0)
five_loops = case(lambda: nested(5), 0)

CASES = [
    ("exponential", "(e^(−εL)/ε)³, through ε⁰", PEER, "Hopfqft"),
    ("one_gamma", "Γ(ε), through ε²", PEER, "Hopfqft"),
    ("sine", "π/sin(πε), through ε³", PEER, "Hopfqft"),
    ("half_integers", "Γ(½ − ε)² Γ(½ + ε)/εΓ(1 − 2ε), through ε", PEER, "Hopfqft"),
    ("one_loop", "(4π/p²)^ε G(1, 1), through ε", PEER, "Hopfqft"),
    ("two_loops", "G(1, 1) G(1, 1 + ε), through ε⁰", PEER, "Hopfqft"),
    ("three_loops", "Three nested loops with (4π/p²)^3ε, through ε⁰", PEER, "Hopfqft"),
    ("five_loops", "The same with five", PEER, "Hopfqft"),
]

if __name__ == "__main__":
    start(lambda: print_tables(__doc__, CASES, patience=15), sys.modules[__name__])
