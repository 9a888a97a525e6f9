"""Each kind of element with each operation, against the same calculation with everything written out in components.

The components come from Python's loops and SymPy's matrices, and an operation acts on each of their coefficients
through SymPy alone. An answer must be right. It may be refused only where the range of a sum is symbolic and a
coefficient is one of those that are special at some label.
"""

import pickle
import random
from itertools import product
from typing import NamedTuple

import pytest
import sympy as sp

import hopfqft as hq

i, j, x, m, N = sp.symbols("i j x m N")
f, delta, LAST = sp.Function("f"), sp.KroneckerDelta, 2
ODD = sp.Matrix([[0, 1 / (x + 2)], [-1 / (x + 2), 0]])
MATRIX = sp.diag(sp.Matrix([[1 + x, 1], [1, 2]]), ODD)
FINITE = hq.SymmetricAlgebra(hq.FiniteSpace(even="a b", odd="c d", propagator=MATRIX))
LABELLED = hq.SymmetricAlgebra(hq.BosonicSpace("phi") + hq.FermionicSpace("psi", conjugate="psibar"))


class Massive(hq.FieldSpace):
    fields, labels_alike = LABELLED.space.fields, True

    def propagator(self, a, b):
        sign = {("phi", "phi"): 1, ("psi", "psibar"): 1, ("psibar", "psi"): -1}.get((a.name, b.name), 0)
        return sign * delta(a.labels[0], b.labels[0]) / (a.labels[0] ** 2 + x + 1)


DIAGONAL = hq.SymmetricAlgebra(Massive())

ORDINARY = [
    lambda k, n: x + k,
    lambda k, n: f(k) * x**2 + n,
    lambda k, n: 1 / (k**2 + x + 1),
    lambda k, n: sp.exp(k * x) - n,
    lambda k, n: sp.sin(n * x) / (1 + x),
    lambda k, n: sp.sqrt(1 + x + k**2),
    lambda k, n: sp.Piecewise((k * x, k > 0), (1, True)),
    lambda k, n: 1 / (1 - x * f(n)),
]
SPECIAL = [
    lambda k, n: x / (k**2 + x),
    lambda k, n: x**k,
    lambda k, n: (k - n) / (k - n + x),
    lambda k, n: 1 / (2 - x**k),
    lambda k, n: x / (x + (f(k) - f(n)) ** 2),
]
SINGULAR = [
    lambda k, n: sp.log(k - 3 - sp.I * x),
    lambda k, n: sp.sqrt(k**2 + x**2) * sp.besselj(0, n * x),
    lambda k, n: sp.gamma(k + x) / sp.gamma(x),
    lambda k, n: sp.hermite(k, x),
]
DELTAS = [lambda k, n: delta(k, n), lambda k, n: delta(k, n + 1), lambda k, n: delta(k, 1), lambda k, n: delta(k, m)]


class Case(NamedTuple):
    formal: hq.Element
    plain: hq.Element
    may_be_refused: bool = False


def monomial(rng, algebra):
    """A product of fields as a function of two labels."""
    fields = [(rng.choice(algebra.fields), rng.randrange(3)) for _ in range(rng.randint(1, 2))]
    return lambda *labels: sp.prod(u if algebra is FINITE else u((*labels, 1)[place]) for u, place in fields)


def plain(rng, algebra=LABELLED):
    one, two = sp.S.One, sp.S(2)
    element = sum(rng.choice(ORDINARY)(one, two) * monomial(rng, algebra)(one, two) for _ in range(2))
    return Case(element, element)


def with_edges(rng):
    element, inverse, fields = plain(rng, FINITE).plain, MATRIX.inv(), list(enumerate(FINITE.fields))
    edge = sum(inverse[r, s] * u * w for (r, u), (s, w) in product(fields, fields))
    return Case(hq.R(FINITE, 1, 1) * element + element, edge * element + element)


def with_labelled_edges(rng):
    element, (phi, psi, psibar) = plain(rng, DIAGONAL).plain, DIAGONAL.fields
    edge = sum((k**2 + x + 1) * (phi(k) ** 2 + 2 * psibar(k) * psi(k)) for k in range(LAST + 1))
    return Case(hq.R(DIAGONAL, 1, 1) * element, edge * element)


def summed(pools, last):
    def case(rng):
        fields, factors, first = monomial(rng, LABELLED), [rng.choice(pool) for pool in pools], rng.randrange(2)

        def summand(k, n):
            return sp.prod(factor(k, n) for factor in factors) * fields(k, n)

        formal = hq.sum_over(hq.sum_over(summand(i, j), (i, first, last)), (j, 0, last))
        pairs = product(map(sp.S, range(first, LAST + 1)), map(sp.S, range(LAST + 1)))
        return Case(formal, sum(summand(*pair) for pair in pairs), last is N and SPECIAL in pools)

    return case


KINDS = {
    "plain": plain,
    "edges": with_edges,
    "labelled edges": with_labelled_edges,
    "sums": summed([ORDINARY], N),
    "sums with δ": summed([ORDINARY, DELTAS], N),
    "finite sums with δ": summed([ORDINARY, DELTAS], LAST),
    "special sums": summed([SPECIAL], N),
    "finite special sums": summed([SPECIAL], LAST),
    "finite sums with cuts and poles": summed([SINGULAR], LAST),
}
ON_COEFFICIENTS = {
    "subs": lambda u: u.subs(x, 0),
    "subs of a symbol": lambda u: u.subs(x, 2 * x + 1),
    "replace": lambda u: u.replace(f, lambda k: k + 1),
    "diff": lambda u: u.diff(x),
    "diff and subs": lambda u: u.diff(x).subs(x, 0),
    "limit": lambda u: u.limit(x, 0),
    "series": lambda u: u.series(x, 0, 2).removeO(),
    "simplify": lambda u: u.simplify(),
    "pickling": lambda u: pickle.loads(pickle.dumps(u)),
}


def scaling(algebra):
    def image(field):
        [own] = field.generators
        return (own.index + x + sum(own.labels)) * field

    return hq.derivation(algebra, image, labels_alike=True)


MAPS = {
    "coproduct": lambda u: u.algebra.coproduct(u),
    "antipode": lambda u: u.algebra.antipode(u),
    "derivation": lambda u: scaling(u.algebra)(u),
    "derivative": lambda u: hq.derivative(u, u.algebra.fields[2] if u.algebra is FINITE else u.algebra.fields[1](1)),
}


def in_components(element, free=1):
    """With the ranges written out, and all labels restricted to 0, 1 and 2."""
    element = element.subs({m: free}).subs(N, LAST).doit()
    if element.algebra.base == DIAGONAL:

        def restricted(field):
            [own] = field.generators
            return sum(delta(own.labels[0], k) * DIAGONAL.fields[own.index](k) for k in range(LAST + 1))

        cut = hq.algebra_map(DIAGONAL, DIAGONAL, restricted, labels_alike=True)
        element = hq.tensor(*[cut] * element.algebra.power)(element)
    return element


def assert_agree(result, expected):
    """At one value of the symbols and functions, and for a free label inside the ranges and for one outside."""
    for free in (1, 5):
        for _, value in (in_components(result, free) - expected.subs(m, free)).terms():
            number = value.replace(f, lambda k: k**2 + sp.Rational(1, 3)).doit().subs(x, sp.Rational(2, 7))
            assert abs(number.evalf(30)) < 1e-20


SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))]


def case_for(kind, operation, seed):
    return KINDS[kind](random.Random(f"{kind} {operation} {seed}"))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("operation", ON_COEFFICIENTS)
@pytest.mark.parametrize("kind", KINDS)
def test_an_operation_on_coefficients_is_that_on_each_component(kind, operation, seed):
    case, change = case_for(kind, operation, seed), ON_COEFFICIENTS[operation]
    values = [(basis, change(value)) for basis, value in case.plain.terms()]
    try:
        result = change(case.formal)
    except hq.HopfQFTError:
        assert case.may_be_refused or any(value.has(sp.nan, sp.zoo, sp.oo) for _, value in values)
    else:
        assert_agree(result, sum((value * basis for basis, value in values), case.plain.algebra.zero))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("operation", MAPS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_map_is_that_on_the_components(kind, operation, seed):
    case = case_for(kind, operation, seed)
    assert_agree(MAPS[operation](case.formal), MAPS[operation](case.plain))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_verdict_agrees_with_the_components_and_notices_damage(kind, seed):
    case = case_for(kind, "verify", seed)
    assert hq.verify(case.formal, (case.formal * (x + 1)).expand() / (x + 1))
    formal = case.formal.subs(m, 1).subs(N, LAST) if kind != "labelled edges" else in_components(case.formal)
    expected = case.plain.subs(m, 1)
    assert hq.verify(formal, expected)
    for basis, _ in expected.terms()[:1]:
        assert (verdict := hq.verify(formal, expected + x * basis)).decided and not verdict
        assert not hq.verify(case.formal, 2 * case.formal)
