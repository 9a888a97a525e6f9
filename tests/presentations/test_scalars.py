"""The scalars of a presented algebra, held to SymPy's numerical values and series."""

from random import Random

import pytest
import sympy as sp
from support.presented import h, q, root, t

import hopfqft as hq


def random_steps(one, atoms, random):
    """The same sums, products and quotients, on a multiple of the unit and on a SymPy expression."""
    element, expression = one, sp.S.One
    for _ in range(5):
        first, second = (random.randint(1, 3) * random.choice(atoms) + random.randint(4, 9) for _ in range(2))
        if random.random() < 0.5:
            element, expression = element * first + second, expression * first + second
        else:
            element, expression = (element + first) / second, (expression + first) / second
    return element.coeff(1), expression


@pytest.mark.parametrize(
    "atoms",
    [
        [q, 1 / q, t],
        [root(5), root(3), q],
        [sp.sqrt(2), sp.I, sp.sqrt(q), q],
        [sp.sqrt(q + 1), sp.exp(t / 2), sp.exp(t)],
    ],
)
def test_arithmetic_keeps_the_value(atoms):
    random, point = Random(0), {q: sp.Rational(7, 3), t: sp.Rational(2, 5)}
    for _ in range(4):
        found, expected = random_steps(hq.FreeAlgebra("x").one, atoms, random)
        assert abs(found.evalf(40, subs=point) - expected.evalf(40, subs=point)) < 1e-25


def test_series_arithmetic_gives_the_taylor_polynomial():
    random = Random(1)
    for _ in range(3):
        found, expected = random_steps(hq.FreeAlgebra("x", modulo=h**3).one, [h, q * h, sp.exp(h), q], random)
        assert sp.degree(found, h) < 3
        assert all((found - expected).diff(h, n).subs({h: 0, q: 3}) == 0 for n in range(3))
