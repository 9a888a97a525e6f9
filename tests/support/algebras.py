"""Algebras, symbols and random elements that many tests share."""

from math import prod

import sympy as sp
from hypothesis import strategies as st

import hopfqft as hq

x, y, z, e, g = sp.symbols("x y z e g")

MIXED = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d", propagator=[[2, 0, 0], [0, 0, 3], [0, -3, 0]]))
BOSONS = hq.SymmetricAlgebra(hq.FiniteSpace(even="a b", propagator=[[2, 1], [1, 3]]))
FERMIONS = hq.SymmetricAlgebra(
    hq.FiniteSpace(odd="p q r s", propagator=[[0, 1, 2, 3], [-1, 0, 4, 5], [-2, -4, 0, 7], [-3, -5, -7, 0]])
)
LABELLED = hq.SymmetricAlgebra(
    hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("A") + hq.FermionicSpace("chi")
)
HYBRID = hq.SymmetricAlgebra(hq.FermionicSpace("chi") + hq.FiniteSpace(even="a", propagator=[[g]]))
ALGEBRAS = {"mixed": MIXED, "bosons": BOSONS, "fermions": FERMIONS, "labelled": LABELLED, "hybrid": HYBRID}


def monomials(algebra, degree=3):
    generators = [each for f in algebra.fields for each in ([f] if isinstance(f, hq.Element) else [f(x), f(y)])]
    return st.lists(st.sampled_from(generators), max_size=degree).map(lambda fields: prod(fields, start=algebra.one))


def elements(algebra, *, power=1, degree=3, edges=0):
    factors = st.tuples(*[monomials(algebra, degree)] * power).map(lambda each: hq.tensor(*each))
    index = st.integers(1, power)
    lines = st.lists(st.tuples(index, index), max_size=edges)
    coefficients = st.sampled_from([1, -2, sp.Rational(1, 3), e, e + 1])
    terms = st.tuples(coefficients, factors, lines).map(
        lambda t: prod((hq.R(algebra, i, j, vertices=power) for i, j in t[2]), start=t[0] * t[1])
    )
    return st.lists(terms, min_size=1, max_size=3).map(sum)


class Ladders(hq.PolynomialHopfAlgebra):
    """The trees without branches. The coproduct lists the largest subdivergence first."""

    def generators(self, degree):
        return [degree]

    def degree_on_generator(self, n):
        return n

    def coproduct_on_generator(self, n):
        return {((k,) * (k > 0), (n - k,) * (k < n)): 1 for k in range(n, -1, -1)}
