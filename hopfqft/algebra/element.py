"""Elements of graded algebras, as SymPy expressions."""

import heapq
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pretty.stringpict import prettyForm

from hopfqft.algebra.expression import GradedExpression
from hopfqft.algebra.printing import show
from hopfqft.algebra.support import Support
from hopfqft.algebra.terms import ALL, Key, Terms, accumulate, cleaned, scaled
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.display import mime_bundle
from hopfqft.foundations.errors import InputError, KindError, MismatchError
from hopfqft.foundations.plugins import dispatch, register
from hopfqft.foundations.scalars import Scalar, exact, finite, native, normal, symbolic, vanishes

if TYPE_CHECKING:
    from hopfqft.algebra.graded import GradedAlgebra


class Element(GradedExpression):
    r"""An element of a graded algebra or of one of its tensor powers: a SymPy expression that keeps its signs.

    .. math:: \sum_k c_k\, m_k, \qquad c_k \text{ a scalar},\ m_k \text{ a basis element}

    Elements come from an algebra, as in ``S.fields`` and ``S.one``. SymPy's ``subs``, ``expand``, ``simplify``,
    ``factor`` and ``diff`` act on the coefficients, and ``subs`` also on labels and generators. A displayed sum is cut
    after 100 terms; ``str`` and :meth:`latex` give all of it.

    >>> m = e * d * c + (e + 1) ** 2 * a
    >>> m
    (e + 1)**2*a - e*c*d
    >>> m.subs(e, -1), m.diff(e).expand()
    (c*d, (2*e + 2)*a - c*d)
    """

    algebra: "GradedAlgebra"
    _terms: Terms
    _mhash: int | None
    _lazy_args: tuple[Any, ...] | None

    is_commutative = False
    is_number = False
    _op_priority = 20.0

    def __new__(cls, support: Any, *coefficients: Any) -> "Element":
        if not isinstance(support, Support):
            raise KindError("Elements are made by their algebra: use its fields, its one, or its element method.")
        values = [sp.sympify(coefficient, strict=True) for coefficient in coefficients]
        if not all(isinstance(value, sp.Expr) and value.is_commutative for value in values):
            raise KindError("A coefficient must stay a scalar. Multiply by an element rather than substitute one.")
        return make(support.algebra, support.terms([native(finite(value)) for value in values]))

    # Reading

    def terms(self) -> list[tuple["Element", sp.Expr]]:
        """The (basis element, coefficient) pairs, in the order in which they print."""
        return [(make(self.algebra, {key: 1}), symbolic(coefficient)) for key, coefficient in self._ordered()]

    def coeff(self, monomial: Any, n: int = 1, right: bool = False, _first: bool = True) -> Any:
        """The coefficient of a basis element or, for a symbol, the element that multiplies its n-th power.

        >>> m = 3 * c * d + e**2 * a
        >>> m.coeff(d * c), m.coeff(e, 2)
        (-3, a)
        """
        if not isinstance(monomial, Element) and monomial != 1:
            return self._map_coefficients(lambda each: sp.expand(each).coeff(monomial, n))
        terms = self.algebra._coerce(monomial)._terms
        if len(terms) != 1 or n != 1:
            raise InputError(f"coeff takes one basis element, not {monomial}" + f" to the power {n}" * (n != 1) + ".")
        [(key, factor)] = terms.items()
        return symbolic(self._terms.get(key, 0)) / symbolic(factor)

    @property
    def key(self) -> Any:
        """The basis key of a basis element, as the algebra's ``…_on_basis`` methods take it."""
        if list(self._terms.values()) != [1] or next(iter(self._terms))[1]:
            raise InputError(f"{self!r} is not a basis element.")
        [(factors, _)] = self._terms
        return factors[0] if self.algebra.power == 1 else factors

    @property
    def degree(self) -> int:
        """The degree that all terms share. Each end of an edge counts as one field."""
        return int(self._shared("degree", self.algebra._degree, 0))

    @property
    def grade(self) -> Any:
        """The grade that all terms share: 0 for even and 1 for odd, under the Koszul rule."""
        return self._shared("grade", self.algebra._grade, self.algebra.sign_rule.neutral)

    def _shared(self, name: str, measure: Callable[[Key], Any], default: Any) -> Any:
        values = set(map(measure, self._terms)) or {default}
        if len(values) > 1:
            raise InputError(f"{self!r} has no single {name}.")
        return values.pop()

    def _ordered(self, most: int | None = None) -> list[tuple[Key, Scalar]]:
        order = self.algebra._ordering()
        keys = sorted(self._terms, key=order) if most is None else heapq.nsmallest(most, self._terms, key=order)
        return [(key, self._terms[key]) for key in keys]

    def _has_bound_labels(self) -> bool:
        return any(edge[1] != ALL for _, edges in self._terms for edge in edges)

    # Arithmetic

    def __add__(self, other: Any) -> "Element":
        total = dict(self._terms)
        accumulate(total, self.algebra._coerce(other)._terms.items())
        return make(self.algebra, total)

    __radd__ = __add__

    def __neg__(self) -> "Element":
        return make(self.algebra, scaled(self._terms, -1))

    def __sub__(self, other: Any) -> "Element":
        return self.__add__(self.algebra._coerce(other).__neg__())

    def __rsub__(self, other: Any) -> "Element":
        return self.__neg__().__add__(other)

    def __mul__(self, other: Any) -> Any:
        return dispatch("product", self, other)

    def __rmul__(self, other: Any) -> Any:
        return dispatch("product", other, self)

    def __truediv__(self, other: Any) -> Any:
        return self * reciprocal(other)

    def __rtruediv__(self, other: Any) -> Any:
        raise KindError(f"Cannot divide by {self!r}: only scalars have inverses.")

    def __pow__(self, exponent: Any, modulus: Any = None) -> "Element":
        remaining = whole_number(exponent, "The power of an element")
        result: Element = self.algebra.one
        square = self
        while remaining:
            if remaining & 1:
                result *= square
            if remaining := remaining >> 1:
                square *= square
        return result

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Element):
            if not isinstance(other, int | Fraction | sp.Expr) or not getattr(other, "is_commutative", True):
                return False
            theirs = cleaned({self.algebra._one_key: other})
        elif other.algebra != self.algebra:
            return False
        else:
            theirs = other._terms
        if self._terms.keys() != theirs.keys():
            return False
        return all(each == theirs[key] or vanishes(each - theirs[key]) for key, each in self._terms.items())

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        if self._mhash is None:
            one = self.algebra._one_key
            if self._terms.keys() <= {one}:
                self._mhash = hash(symbolic(normal(self._terms.get(one, 0))))
            else:
                self._mhash = hash(frozenset(self._terms))
        return self._mhash

    def __bool__(self) -> bool:
        return bool(self._terms)

    def doit(self, **hints: Any) -> "Element":
        """Write each formal edge out as its sum over fields.

        >>> hq.R(S, 1, 2, vertices=2).doit()
        a⊗a - c⊗d + d⊗c
        """
        written = make(self.algebra, self.algebra.base._written_out(self._terms))
        return written._map_coefficients(lambda each: each.doit(**hints)) if hints.get("deep", True) else written

    # How SymPy takes it apart and puts it together

    @property
    def _args(self) -> tuple[Any, ...]:
        if self._lazy_args is None:
            terms = self._ordered()
            support = Support(self.algebra, tuple(key for key, _ in terms))
            self._lazy_args = (support, *(symbolic(coefficient) for _, coefficient in terms))
        return self._lazy_args

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return make, (self.algebra, self._terms)

    def _map_coefficients(self, function: Callable[[sp.Expr], sp.Expr]) -> "Element":
        terms = self._terms.items()
        return make(self.algebra, {key: function(symbolic(coefficient)) for key, coefficient in terms})

    def _eval_power(self, exponent: sp.Expr) -> "Element":
        return self.__pow__(exponent)

    # Printing

    @property
    def precedence(self) -> int:
        return int(PRECEDENCE["Add"])

    def latex(self) -> str:
        """The whole sum in LaTeX, however long it is."""
        return show(self, latex=True, most=None)

    def __str__(self) -> str:
        return show(self, latex=False, most=None)

    def __repr__(self) -> str:
        return show(self, latex=False)

    def _sympystr(self, printer: Any) -> str:
        return repr(self)

    _sympyrepr = _sympystr

    def _pretty(self, printer: Any) -> Any:
        return prettyForm(repr(self), binding=prettyForm.ADD)

    def _latex(self, printer: Any) -> str:
        return show(self, latex=True)

    def _repr_html_(self) -> str | None:
        return mime_bundle(self).get("text/html")


# SymPy deduces that what does not commute is not zero, and writes that over a definition in the class.
Element.is_zero = property(lambda self: not self._terms, doc="Whether there are no terms.")


def make(algebra: "GradedAlgebra", terms: Terms) -> Element:
    """The element with these terms, which it keeps: they must not change afterwards."""
    element: Element = object.__new__(Element)
    element._assumptions, element._mhash, element._lazy_args = Element.default_assumptions, None, None
    element.algebra, element._terms = algebra, cleaned(terms)
    return element


def reciprocal(divisor: Any) -> Scalar:
    scalar = exact(divisor, "A divisor")
    if vanishes(scalar):
        raise InputError("Cannot divide by zero.")
    return native(1 / symbolic(scalar))


def mismatch(element: Element, algebra: "GradedAlgebra") -> MismatchError:
    if element.algebra.base == algebra.base:
        cause = f"it has {element.algebra.power} tensor factor{'s' * (element.algebra.power != 1)}, not {algebra.power}"
    else:
        cause = "these are different algebras. Take both elements from one algebra, if need be of a sum V + W"
    return MismatchError(f"{element!r:.200} is an element of {element.algebra}, not of {algebra}: {cause}.")


@register("product", Element, Element)
def _product(first: Element, second: Element) -> Element:
    return make(first.algebra, first.algebra._multiply(first._terms, first.algebra._coerce(second)._terms))


def _times_scalar(element: Element, scalar: Any) -> Element:
    return make(element.algebra, scaled(element._terms, exact(scalar)))


SCALAR_TYPES = (int, Fraction, float, complex, sp.Expr)
for _kind in SCALAR_TYPES:
    register("product", Element, _kind)(_times_scalar)
    register("product", _kind, Element)(lambda scalar, element: _times_scalar(element, scalar))

# Add(a, b) and Mul(b, a) bypass the operators. SymPy keeps the order of what does not commute, and then calls these.
sp.Basic._constructor_postprocessor_mapping[Element] = {
    "Add": [lambda total: reduce(add, total.args)],
    "Mul": [lambda product: reduce(mul, product.args)],
}
