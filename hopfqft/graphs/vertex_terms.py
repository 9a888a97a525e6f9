"""The terms of a vertex's Feynman rule, as a UFO model gives them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy as sp

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.formulas import Tree, read_formula
from hopfqft.foundations.products import MOST_EXPONENT
from hopfqft.foundations.scalars import symbolic


@dataclass(frozen=True, slots=True)
class Term:
    """``sign * color * lorentz * value``, with the texts of the model. Their indices are the vertex's ``places``.

    ``coupling`` is the name of the ``value``. Each of the ``chains`` of spinor matrices has a row and a column, given
    as positions among the vertex's fields. The ``sign`` takes the fields from the chains' order to the declared one.
    """

    color: str
    lorentz: str
    coupling: str
    value: str
    sign: int = 1
    chains: tuple[tuple[int, int], ...] = ()

    def factors(self) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """The colour, the Lorentz structure with the sign, and the value, as exact SymPy expressions."""
        return _expression(self.color), self.sign * _expression(self.lorentz), _expression(self.value)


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
        return symbolic(tree)
    if not isinstance(tree, tuple):
        return sp.Symbol(tree if isinstance(tree, str) else variables[tree])
    return (_OPERATIONS.get(tree[0]) or sp.Function(tree[0]))(*(_built(each, variables) for each in tree[1:]))
