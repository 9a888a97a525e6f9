"""Elements of graded algebras: their arithmetic, and how to read them."""

import heapq
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from math import inf
from operator import add, mul, sub, truediv
from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pretty.stringpict import prettyForm

from hopfqft.algebra.arithmetic.bound.conditions import conditions_of, presumed
from hopfqft.algebra.arithmetic.bound.products import multiplied, raised
from hopfqft.algebra.arithmetic.coefficients import Coefficient, coefficient, is_inexact, renewed, scalar
from hopfqft.algebra.arithmetic.terms import (
    SCALAR,
    Key,
    LazySum,
    Terms,
    basis_terms,
    cleaned,
    is_explicit,
    lazy_sum,
    scaled,
)
from hopfqft.algebra.elements.changes import Change, in_variables, require_known_order
from hopfqft.algebra.elements.expression import GradedExpression
from hopfqft.algebra.elements.printing import show
from hopfqft.algebra.elements.special_labels import of_coefficient
from hopfqft.algebra.elements.support import Support, as_coefficient, separated
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.abridging import SHOWN_TERMS, WIDEST, Abridging, notebook_latex
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.binders import done
from hopfqft.foundations.cache import cached_property, with_default_switches
from hopfqft.foundations.display import mime_bundle, pretty_text
from hopfqft.foundations.errors import InputError, KindError, MismatchError
from hopfqft.foundations.plugins import dispatch, implementation_for, register
from hopfqft.foundations.scalars import as_sympy, native, normal, refuse_residues, symbolic
from hopfqft.spaces.fields import Generator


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

    #: The algebra or tensor power that the element is of.
    algebra: GradedAlgebra
    #: A sum that is still to be added up, in place of the terms.
    _sum: LazySum | None = None
    _mhash: int | None = None
    _lazy_args: tuple[Any, ...] | None = None

    is_commutative = False
    is_number = False
    _op_priority = 20.0

    def __new__(cls, support: Any, *coefficients: Any) -> "Element":
        if not isinstance(support, Support):
            raise KindError("Elements are made by their algebra: use its fields, its one, or its element method.")
        return make(support.algebra, support.terms(list(map(as_coefficient, coefficients))))

    @cached_property
    def raw_terms(self) -> Terms:  # type: ignore[override]
        """The terms as the arithmetic has them.

        :meta private:
        """
        waiting = self._sum
        if waiting is not None:  # unless another thread was quicker
            self.raw_terms, self._sum = waiting.terms(), None
        return self.raw_terms

    def _like(self, terms: Terms, exact: Terms | None = None) -> "Element":
        element = presuming(self.algebra, terms)
        if exact is not None and conditions_of(exact):
            element._exact = make(self.algebra, exact)
        return element

    def _terms_of(self, value: Any, *, base: bool = False) -> Terms:
        return exact_terms_of(self.algebra.base if base else self.algebra, value)

    # Reading

    def terms(self) -> list[tuple["Element", sp.Expr]]:
        """The (basis element, coefficient) pairs, in the order in which they print."""
        terms = separated(ordered_terms(self))
        return [(make(self.algebra, basis), symbolic(value)) for basis, value in terms]

    def coeff(self, monomial: Any, n: int = 1, right: bool = False, _first: bool = True) -> Any:
        """The coefficient of a basis element or, for a symbol, the element that multiplies its n-th power.

        >>> m = 3 * c * d + e**2 * a
        >>> m.coeff(d * c), m.coeff(e, 2)
        (-3, a)
        """
        if not isinstance(monomial, Element) and monomial != 1:
            require_known_order(self.algebra, monomial, whole_number(n, "The power", minimum=None))
            judge = partial(of_coefficient, x=monomial)
            change = in_variables(lambda x: sp.expand(x).coeff(monomial, n), [monomial], judge=judge)
            return self._changed(replace(change, name="The coefficient", only_reads=True))
        terms = separated(terms_of(self.algebra, monomial).items())
        if len(terms) != 1 or n != 1:
            raise InputError(f"coeff takes one basis element, not {monomial}" + f" to the power {n}" * (n != 1) + ".")
        [(basis, factor)] = terms
        own = separated([(key, self.raw_terms[key]) for key in basis if key in self.raw_terms])
        value = next((symbolic(value) for each, value in own if each == basis), sp.S.Zero)
        return value if factor == 1 else value / symbolic(factor)

    @property
    def key(self) -> Any:
        """The basis key of a basis element, as the algebra's ``…_on_basis`` methods take it."""
        factors = self._basis_factors()
        return factors[0] if self.algebra.power == 1 else factors

    @property
    def tensor_factors(self) -> tuple["Element", ...]:
        """The factors of a basis element of a tensor power. Their tensor product is that element, with no sign.

        >>> [(term.tensor_factors, coefficient) for term, coefficient in S.reduced_coproduct(c * d).terms()]
        [((c, d), 1), ((d, c), -1)]
        """
        factors = zip(self.algebra.tensor_factors, self._basis_factors(), strict=True)
        return tuple(make(algebra, basis_terms(basis)) for algebra, basis in factors)

    @property
    def generators(self) -> tuple[Generator, ...]:
        """The generators of a monomial in order, with repeats. A field has a ``name``, a ``grade`` and ``labels``.

        >>> [generator.name for generator in (c * a**2).generators]
        ['a', 'a', 'c']
        """
        if self.algebra.power != 1 or self.algebra.term_arithmetic.alphabet is None:
            raise KindError(f"{self.algebra} has no monomials in generators. Use key, or first tensor_factors.")
        return tuple(self.key)

    def _basis_factors(self) -> tuple[Any, ...]:
        if list(self.raw_terms.values()) != [1] or not is_explicit(self.raw_terms):
            raise InputError(
                f"{self!r} is not a basis element. Take them from terms(), after doit() if there are edges or sums."
            )
        return next(iter(self.raw_terms))[0]

    @property
    def degree(self) -> int:
        """The degree that all terms share. Each end of an edge counts as one field."""
        degrees = self.algebra.term_arithmetic.degrees
        return int(self._shared("degree", lambda key: sum(degrees(key)), 0))

    @property
    def grade(self) -> Any:
        """The grade that all terms share: 0 for even and 1 for odd, under the Koszul rule."""
        arithmetic = self.algebra.term_arithmetic
        return self._shared("grade", lambda key: arithmetic.grade(key[0]), arithmetic.rule.neutral)

    def _shared(self, name: str, measure: Callable[[Key], Any], default: Any) -> Any:
        values = set(map(measure, self.raw_terms)) or {default}
        if len(values) > 1:
            raise InputError(f"{self!r} has no single {name}.")
        return values.pop()

    # Arithmetic

    def __add__(self, other: Any) -> "Element":
        is_own = type(other) is Element and other.algebra is self.algebra
        terms = other._sum or other.raw_terms if is_own else terms_of(self.algebra, other)
        total = make(self.algebra, lazy_sum(self._sum or self.raw_terms, terms))
        return total if self._exact is None and is_own and other._exact is None else _exactly(total, add, self, other)

    __radd__ = __add__

    def __neg__(self) -> "Element":
        return _times_scalar(self, -1)

    def __sub__(self, other: Any) -> "Element":
        total = make(self.algebra, lazy_sum(self._sum or self.raw_terms, scaled(terms_of(self.algebra, other), -1)))
        return _exactly(total, sub, self, other)

    def __rsub__(self, other: Any) -> "Element":
        return self.__neg__().__add__(other)

    def __mul__(self, other: Any) -> "Element":
        return product(self, other)  # type: ignore[no-any-return]

    def __rmul__(self, other: Any) -> "Element":
        return product(other, self)  # type: ignore[no-any-return]

    def __truediv__(self, other: Any) -> "Element":
        return _exactly(make(self.algebra, scaled(self.raw_terms, reciprocal(other))), truediv, self, other)

    def __rtruediv__(self, other: Any) -> "Element":
        return other * make(self.algebra, _inverse(self))  # type: ignore[no-any-return]

    def __pow__(self, exponent: Any, modulus: Any = None) -> "Element":
        if modulus is not None:
            raise KindError("The power of an element takes no modulus.")
        is_scalar = bool(self) and self.raw_terms.keys() == {_unit(self.algebra)}
        has_inverses = is_scalar or self.algebra.term_arithmetic.scalars is not None
        times = whole_number(exponent, "The power of an element", minimum=None if has_inverses else 0)
        if times <= 0:
            return self.__rtruediv__(1) ** -times if times else make(self.algebra, {_unit(self.algebra): 1})
        return _exactly(
            make(self.algebra, raised(self.algebra.term_arithmetic, self.raw_terms, times)), pow, self, times
        )

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Element):
            if other.algebra is not self.algebra and other.algebra != self.algebra:
                return False
            theirs = other.raw_terms
        else:
            value = as_sympy(other) if self.raw_terms.keys() <= {_unit(self.algebra)} else None
            if not isinstance(value, sp.Expr) or not value.is_commutative or value in (sp.nan, sp.zoo, sp.oo, -sp.oo):
                return False
            theirs = _settled(self.algebra, cleaned({_unit(self.algebra): value}))
        mine = self.raw_terms
        return len(mine) == len(theirs) and all(_equal(value, theirs.get(key, 0)) for key, value in mine.items())

    def __hash__(self) -> int:
        """Conditions count here, though not in ``==``, so that no cache gives an element for the one it prints as."""
        if self._mhash is None and self._exact is not None and conditions_of(self.exact_terms):
            self._mhash = hash(frozenset((key, _scalar_hash(value)) for key, value in self.exact_terms.items()))
        if self._mhash is None:
            terms, one = self.raw_terms, _unit(self.algebra)
            is_scalar = terms.keys() <= {one}
            self._mhash = _scalar_hash(terms.get(one, 0)) if is_scalar else hash(frozenset(terms))
        return self._mhash

    def __bool__(self) -> bool:
        return bool(self.raw_terms)

    def doit(self, **hints: Any) -> "Element":
        """Write each formal edge out as its sum over fields, and each sum over a finite range as its terms.

        >>> hq.R(S, 1, 2, vertices=2).doit()
        a⊗a - c⊗d + d⊗c
        """
        arithmetic = self.algebra.term_arithmetic
        terms = arithmetic.sums.written_out(self.exact_terms)
        if edges := arithmetic.edges:
            terms = edges.written_out(terms)
            terms = arithmetic.sums.rebound(arithmetic.sums.edges_as_sums(terms)) if edges.has_formulas else terms
        written = self._like(terms) if edges else self
        if not hints.get("deep", True):
            return written

        def change(each: Any) -> Any:  # SymPy writes a Sum out without knowing that G(2, 1) is G(1, 2)
            return arithmetic.sums.renamer.in_order(done(each, **hints)) if each.has(sp.Sum) else each.doit(**hints)

        return written._changed(Change(change, change))

    # How SymPy takes it apart and puts it together

    @property
    @with_default_switches
    def _args(self) -> tuple[Any, ...]:
        if self._lazy_args is None:
            terms = ordered_terms(self)
            support = Support(self.algebra, tuple(key for key, _ in terms))
            self._lazy_args = (support, *(symbolic(value) for _, value in terms))
        return self._lazy_args

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return presuming, (self.algebra, self.exact_terms)

    def _eval_power(self, exponent: sp.Expr) -> "Element":
        return self.__pow__(exponent)

    # Printing

    @property
    def precedence(self) -> int:
        return int(PRECEDENCE["Add"])

    def _shown(self, *, latex: bool, most: int | None = SHOWN_TERMS, width: float = inf) -> str:
        return show(self, ordered_terms(self, most), latex=latex, whole=most is None, width=width)

    def latex(self) -> str:
        """The whole sum in LaTeX, however long it is."""
        return self._shown(latex=True, most=None)

    def __str__(self) -> str:
        return self._shown(latex=False, most=None)

    def __repr__(self) -> str:
        return self._shown(latex=False)

    def _sympystr(self, printer: Any) -> str:
        return repr(self)

    def _sympyrepr(self, printer: Any) -> str:
        """It does not parse: ``sympify`` would read ψ(x) as a function that commutes."""
        return f"<element {self} of {self.algebra}>"

    def _pretty(self, printer: Any) -> Any:
        return prettyForm(pretty_text(repr(self), printer), binding=prettyForm.ADD)

    def _latex(self, printer: Any) -> str:
        return self._shown(latex=True, width=WIDEST if isinstance(printer, Abridging) else inf)

    def _repr_latex_(self) -> str:
        return notebook_latex(self._shown(latex=True, width=WIDEST))

    def _repr_html_(self) -> str | None:
        return mime_bundle(self).get("text/html")


# SymPy deduces that what does not commute is not zero, and writes that over a definition in the class.
Element.is_zero = property(lambda self: not self.raw_terms, doc="Whether there are no terms.")
Element._assumptions = Element.default_assumptions


def make(algebra: GradedAlgebra, terms: Terms | LazySum) -> Element:
    """The element with these terms."""
    element: Element = object.__new__(Element)
    element.algebra = algebra
    if (ring := algebra.term_arithmetic.scalars) is not None and type(terms) is not LazySum:
        terms = ring.settled(terms)  # type: ignore[arg-type]
    if type(terms) is LazySum:
        element._sum = terms
    else:
        element.raw_terms = terms  # type: ignore[assignment]
    return element


def presuming(algebra: GradedAlgebra, terms: Terms) -> Element:
    """The element for terms that may hold the conditions of contracted δ's. It shows the terms where these hold."""
    if not conditions_of(terms):
        return make(algebra, terms)
    element = make(algebra, presumed(terms))
    element._exact = make(algebra, terms)
    return element


def _exactly(result: Element, operation: Callable[[Any, Any], Element], first: Any, second: Any) -> Element:
    """The result of an operation, which remembers the conditions of its operands."""
    own, other = getattr(first, "_exact", None), getattr(second, "_exact", None)
    if own is not None or other is not None:
        result._exact = operation(first if own is None else own, second if other is None else other)
    return result


def with_conditions(operation: Callable[[Element], Element], x: Element) -> Element:
    """The value of an operation that reads only raw terms, which remembers the conditions of its argument."""
    result = operation(x)
    if x._exact is not None:
        result = make(result.algebra, result.raw_terms)
        result._exact = make(result.algebra, operation(x._exact).exact_terms)
    return result


def value_of(algebra: GradedAlgebra, terms: Terms) -> Any:
    """The element with these terms or, for the tensor power 0, the SymPy scalar."""
    if algebra.power:
        return presuming(algebra, terms)
    return symbolic(_settled(algebra, presumed(terms)).get(SCALAR, 0))


def _settled(algebra: GradedAlgebra, terms: Terms) -> Terms:
    ring = algebra.term_arithmetic.scalars
    return terms if ring is None else ring.settled(terms)


def exact_terms_of(algebra: GradedAlgebra, value: Any) -> Terms:
    """As ``terms_of``, but with the conditions that contracted δ's have left."""
    terms = terms_of(algebra, value)
    return value.exact_terms if type(value) is Element else terms


def terms_of(algebra: GradedAlgebra, value: Any) -> Terms:
    """The terms of what a user gave as an element of the algebra."""
    if type(value) is not Element and type(value := algebra.coerce_to_element(value)) is not Element:
        constant = coefficient(value, "What is not an element")
        return _settled(algebra, {_unit(algebra): constant}) if constant else {}
    if value.algebra is not algebra and value.algebra != algebra:
        if value.algebra.base == algebra.base:
            cause = f"it has {value.algebra.power} tensor factor{'s' * (value.algebra.power != 1)}, not {algebra.power}"
        else:
            cause = "these are different algebras. Take both elements from one algebra, if need be of a sum V + W"
        raise MismatchError(f"{value!r:.200} is an element of {value.algebra}, not of {algebra}: {cause}.")
    return value.raw_terms


def ordered_terms(element: Element, most: int | None = None) -> list[tuple[Key, Coefficient]]:
    """The first raw terms, in the order in which they print."""
    terms, order = element.raw_terms, element.algebra.term_arithmetic.ordering()
    keys = sorted(terms, key=order) if most is None else heapq.nsmallest(most, terms, key=order)
    return [(key, terms[key]) for key in keys]


@with_default_switches
def _scalar_hash(value: Any) -> int:
    return hash(symbolic(normal(scalar(value))))


def _unit(algebra: GradedAlgebra) -> Key:
    return algebra.term_arithmetic.unit(algebra.power)


def _equal(first: Coefficient, second: Coefficient) -> bool:
    """A float equals no exact number, as in SymPy, whose cache would otherwise give one for the other."""
    if type(first) is type(second) and first == second:
        return True
    if is_inexact(first) or is_inexact(second):
        return bool(symbolic(first) == symbolic(second))
    return not renewed(first - second)


def _inverse(element: Element) -> Terms:
    arithmetic, unit = element.algebra.term_arithmetic, _unit(element.algebra)
    if arithmetic.scalars is None or element.raw_terms.keys() <= {unit}:
        return {unit: reciprocal(element)}
    if (inverse := arithmetic.inverse(element.raw_terms)) is None:
        raise InputError(
            f"No inverse of {element!r:.200} was found in {element.algebra}. A generator gets one by being declared, "
            'as in FreeAlgebra("K", invertible="K").'
        )
    return inverse


def reciprocal(divisor: Any) -> Coefficient:
    """The inverse of a scalar, or of a multiple of the unit element."""
    if isinstance(divisor, Element):
        if not divisor.raw_terms.keys() <= {_unit(divisor.algebra)}:
            raise KindError(
                f"Cannot divide by {divisor!r}: only scalars are divisors. Multiply by its hq.inverse, on the side "
                "you mean. SymPy also divides when it looks for the closed form of a Sum or a Product; to add elements "
                "up over a range, use sum_over or Python's sum."
            )
        divisor = scalar(divisor.raw_terms.get(_unit(divisor.algebra), 0))
    if not (value := coefficient(divisor, "A divisor")):
        raise InputError("Cannot divide by zero.")
    return native(1 / Fraction(value)) if isinstance(value, int | Fraction) else renewed(1 / symbolic(value))


def product(first: Any, second: Any) -> Any:
    """What is registered for the two, or else the same for scalars of other types, or for each entry of an array."""
    if implementation := implementation_for("product", first.__class__, second.__class__):
        return implementation(first, second)
    return NotImplemented if getattr(second, "ndim", 0) else dispatch("product", as_scalar(first), as_scalar(second))


def as_scalar(value: Any) -> Any:
    """A scalar of any type as a SymPy expression, and anything else as it is."""
    if (converted := as_sympy(value)) is None:
        refuse_residues([value])
    return converted if isinstance(converted, sp.Expr) else value


@register("product", Element, Element)
def _product(first: Element, second: Element) -> Element:
    algebra = first.algebra
    terms = second.raw_terms if second.algebra is algebra else terms_of(algebra, second)
    result = make(algebra, multiplied(algebra.term_arithmetic, first.raw_terms, terms))
    return result if first._exact is None and second._exact is None else _exactly(result, mul, first, second)


def _times_scalar(element: Element, factor: Any) -> Element:
    result = make(element.algebra, scaled(element.raw_terms, coefficient(factor)))
    return result if element._exact is None else _exactly(result, mul, element, factor)


SCALAR_TYPES = (int, Fraction, float, complex, sp.Expr)
for _kind in SCALAR_TYPES:
    register("product", Element, _kind)(_times_scalar)
    register("product", _kind, Element)(lambda factor, element: _times_scalar(element, factor))
for _kind in (sp.MutableDenseMatrix, sp.MutableSparseMatrix, sp.ImmutableDenseMatrix, sp.ImmutableSparseMatrix):
    register("product", Element, _kind)(lambda element, matrix: matrix.applyfunc(lambda entry: element * entry))
    register("product", _kind, Element)(lambda matrix, element: matrix.applyfunc(lambda entry: entry * element))

# Add(a, b) and Mul(b, a) bypass the operators. SymPy keeps the order of what does not commute, and then calls these.
sp.Basic._constructor_postprocessor_mapping[Element] = {
    "Add": [lambda total: reduce(add, total.args) if total.is_Add else total],
    "Mul": [lambda product: reduce(mul, product.args) if product.is_Mul else product],
}
