"""The *atoms* of a scalar: the roots of unity, algebraic numbers and generic quantities of which it is a ratio."""

from collections.abc import Iterator
from math import lcm
from typing import Any, NamedTuple, TypeAlias

import flint
import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import LimitError, MismatchError

#: The symbol h and the power n of hⁿ = 0.
Modulus: TypeAlias = tuple[sp.Symbol, int] | None

_MOST_ORDER = 2000


class Contents(NamedTuple):
    """What a ring holds besides the rational numbers."""

    #: The order of its root of unity.
    order: int = 1
    algebraic: frozenset[sp.Expr] = frozenset()
    #: Each generic quantity s, with the k for which the ring has the k-th root of s.
    generic: frozenset[tuple[sp.Expr, int]] = frozenset()
    modulus: Modulus = None


def union(parts: list[Contents]) -> Contents:
    """Of two precisions it has the lower."""
    moduli = [each.modulus for each in parts if each.modulus]
    if len(symbols := {h for h, _ in moduli}) > 1:
        raise MismatchError(
            f"Series in {' and in '.join(sorted(map(str, symbols)))} cannot be combined. Use one symbol."
        )
    roots: dict[sp.Expr, int] = {}
    for base, k in (each for part in parts for each in part.generic):
        roots[base] = lcm(roots.get(base, 1), k)
    return Contents(
        lcm(*(each.order for each in parts)),
        frozenset().union(*(each.algebraic for each in parts)),
        frozenset((base, k) for base, k in roots.items() if not base.has(*symbols)),
        min(moduli, key=lambda each: each[1], default=None),
    )


def atoms(expression: sp.Expr) -> Iterator[sp.Expr]:
    is_rational = expression.is_Add or expression.is_Mul or (expression.is_Pow and expression.exp.is_Integer)
    if parts := expression.args if is_rational else factors_of(expression):
        for each in parts:
            yield from atoms(each)
    elif not expression.is_Rational:
        yield expression


def factors_of(power: sp.Expr) -> list[sp.Expr]:
    """The simpler powers that it is a product of, if any: q^(n + 1) is qⁿ·q, and (q + 1)^(3/2) is (q + 1)·√(q + 1)."""
    if not power.is_Pow and not isinstance(power, sp.exp):
        return []
    base, exponent = power.base, power.exp
    if exponent.is_Add:
        return [base**each for each in exponent.args]
    if exponent.is_Rational and not 0 < exponent < 1 and (base.is_Add or base.is_Mul) and not base.is_number:
        whole = exponent.p // exponent.q
        return [base**whole, base ** (exponent - whole)]
    return []


def contents_of(atom: sp.Expr) -> Contents:
    if (turns := turns_of(atom)) is not None:
        return Contents(order=int(turns.q))
    base, exponent = as_power(atom)
    if atom.is_number and atom.is_algebraic:
        return Contents(algebraic=frozenset([root_of(base, exponent.q)]))
    return Contents(generic=frozenset([(base, int(exponent.q))]))


def is_independent(base: sp.Expr) -> bool:
    """Whether a generic quantity obeys no polynomial equation with others that pass this test."""
    if isinstance(base, sp.exp):
        return all(each.is_Symbol or each is sp.I for each in sp.Mul.make_args(base.exp))
    return base is sp.pi or isinstance(base, sp.Symbol | sp.Indexed | AppliedUndef)


def turns_of(atom: sp.Expr) -> sp.Rational | None:
    """The r of a root of unity exp(2πi·r)."""
    base, exponent = atom.as_base_exp()
    turns = exponent / 2 if base == -1 else exponent / (2 * sp.pi * sp.I) if base is sp.E else None
    return turns if turns is not None and turns.is_Rational else None


def as_power(atom: sp.Expr) -> tuple[sp.Expr, sp.Rational]:
    """A base and a rational exponent, such as exp(x) and 3/2 for exp(3x/2). √(q²) is no power of q, so it is a base."""
    if not (atom.is_Pow or isinstance(atom, sp.exp)) or atom.base.is_Pow or isinstance(atom.base, sp.exp):
        return atom, sp.S.One
    number, rest = atom.exp.as_coeff_Mul(rational=True)
    return atom.base**rest, number


def root_of(base: sp.Expr, order: int) -> sp.Expr:
    """The atom that ``as_power`` takes to this base and 1/order."""
    if base.is_Pow or isinstance(base, sp.exp):
        return base.base ** (base.exp / order)
    return base ** sp.Rational(1, order)


def root_of_unity(order: int) -> sp.Expr:
    return sp.exp(2 * sp.pi * sp.I / order)


@lru_cache(maxsize=256)
def number_field(order: int, algebraic: frozenset[sp.Expr]) -> tuple[sp.Expr, list[Any], dict[sp.Expr, list[Any]]]:
    """θ, and the coefficients of its minimal polynomial and of each number as a polynomial in θ, the highest first."""
    if order > _MOST_ORDER:
        raise LimitError(f"The scalars hold a root of unity of order {order:,}. The limit is {_MOST_ORDER:,}.")
    root = root_of_unity(order)
    if not algebraic:
        minimal = [int(each) for each in reversed(flint.fmpz_poly.cyclotomic(order).coeffs())]
        return (root, minimal, {root: [1, 0]}) if order > 1 else (sp.S.Zero, [], {})
    numbers = sorted(algebraic, key=sp.default_sort_key) + [root] * (order > 1)
    polynomial, weights, values = sp.primitive_element(numbers, sp.Dummy(), ex=True, polys=True)
    theta = sp.Add(*(weight * each for weight, each in zip(weights, numbers, strict=True)))
    return theta, polynomial.monic().all_coeffs(), dict(zip(numbers, values, strict=True))
