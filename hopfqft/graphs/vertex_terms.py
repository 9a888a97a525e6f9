"""The terms of a vertex's Feynman rule, as a UFO model gives them."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from typing import Any

import sympy as sp

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.formulas import Tree, read_formula
from hopfqft.foundations.products import MOST_EXPONENT
from hopfqft.foundations.scalars import symbolic


@dataclass(frozen=True, slots=True)
class Term:
    """One term ``sign * color * lorentz * value`` of a vertex's Feynman rule, with the formulas as the model's text.

    The formulas refer to the vertex's fields by their ``places``. ``coupling`` is the model's name for the ``value``.
    ``chains`` has a pair (row, column) for each product of spinor matrices: the positions, among the vertex's fields,
    of the two fermions that it joins. ``sign`` is that of reordering the fermions from the chains' order to the
    vertex's.
    """

    color: str
    lorentz: str
    coupling: str
    value: str
    sign: int = 1
    chains: tuple[tuple[int, int], ...] = ()

    def factors(self) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """The colour, the Lorentz structure with the sign, and the value, as exact SymPy expressions.

        A decimal such as ``0.3333333333333333``, which fills a double's digits, is the small fraction that it rounds.
        """
        return _expression(self.color), self.sign * _expression(self.lorentz), _expression(self.value)


def momentum_degree(term: Term, parameters: Container[str]) -> Fraction | None:
    """The highest power of momenta in the Lorentz structure. It is ``None`` if a form factor leaves that open."""
    formula = read_formula(term.lorentz)
    return _degree(formula.tree) if all(name in parameters for name in formula.variables) else None


def _degree(tree: Tree) -> Fraction | None:
    if type(tree) is not tuple:
        return Fraction(0)
    if tree[0] in ("P", "PSlash"):
        return Fraction(1)
    degrees = [degree for degree in map(_degree, tree[1:]) if degree is not None]
    if len(degrees) < len(tree) - 1:
        return None
    match tree:
        case ("+" | "-", *_):
            return max(degrees)
        case ("*", *_):
            return sum(degrees, Fraction(0))
        case ("/", _):
            return -degrees[0]
        case ("**", _, Fraction() as exponent):
            return degrees[0] * exponent
        case ("**", _, ("-", Fraction() as exponent)):
            return -degrees[0] * exponent
    return None if any(degrees) else Fraction(0)


def meant_number(decimal: Fraction) -> Fraction:
    """The fraction that a long decimal stands for, such as 1/3 for 0.3333333333333333; or else the decimal itself.

    The decimal must have at least 15 digits, and be the rounding of a fraction p/q with pq ≤ 10⁸. Only one in a million
    numbers of 15 digits lies that close to such a fraction by chance.
    """
    size, unit = abs(decimal), Fraction(1)
    while (size / unit).denominator > 1:
        unit /= 10
    if unit == 1 or size / unit < 10**14:
        return decimal
    near = decimal.limit_denominator(max(isqrt(10**8 // size), 1))
    # Either the last digit was rounded, or the last two bits of the double were.
    is_close = abs(near - decimal) < max(unit, size / 2**51)
    return near if is_close and abs(near.numerator) * near.denominator <= 10**8 else decimal


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    bits = max((max(abs(number.p), number.q).bit_length() for number in base.atoms(sp.Rational)), default=1)
    if any(abs(number) * bits > 100 * MOST_EXPONENT for number in exponent.atoms(sp.Rational)):
        raise InputError("a power is too large.")
    return base**exponent


def _truth(value: Any) -> Any:
    return sp.Ne(value, 0) if isinstance(value, sp.Expr) else value


_SAME = "sqrt exp log sin cos tan cot sec csc asin acos atan asec acsc sinh cosh tanh asinh acosh atanh re im arg"
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(sp, name) for name in _SAME.split()},
    **{"+": sp.Add, "*": sp.Mul, "-": lambda x: -x, "/": lambda x: 1 / x, "**": _power, "pow": _power},
    **{"==": sp.Eq, "!=": sp.Ne, "<": sp.Lt, ">": sp.Gt, "<=": sp.Le, ">=": sp.Ge},
    **{"math.pi": lambda: sp.pi, "math.e": lambda: sp.E, "abs": sp.Abs, "complexconjugate": sp.conjugate},
    "complex": lambda real, imaginary=0: real + sp.I * imaginary,
    "if": lambda condition, value, otherwise: sp.Piecewise((value, _truth(condition)), (otherwise, True)),
    "and": lambda *parts: sp.And(*map(_truth, parts)),
    "or": lambda *parts: sp.Or(*map(_truth, parts)),
}


@lru_cache(maxsize=4096)
def _expression(text: str) -> sp.Expr:
    try:
        formula = read_formula(text)
        return _built(formula.tree, formula.variables)
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{text[:60]!r} cannot be made a SymPy expression: {error}") from None


def _built(tree: Tree, variables: Sequence[str]) -> sp.Expr:
    if isinstance(tree, Fraction):
        return symbolic(meant_number(tree))
    if not isinstance(tree, tuple):
        return sp.Symbol(tree if isinstance(tree, str) else variables[tree])
    return (_OPERATIONS.get(tree[0]) or sp.Function(tree[0]))(*(_built(each, variables) for each in tree[1:]))
