"""Linear maps, and their sums, multiples and compositions."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp

from hopfqft.algebra.element import SCALAR_TYPES, Element, reciprocal
from hopfqft.algebra.terms import Key, Terms, accumulate, scaled
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.display import Displayed, signed_sum
from hopfqft.foundations.errors import KindError, MismatchError
from hopfqft.foundations.notation import name_latex
from hopfqft.foundations.plugins import Abstract, dispatch, register
from hopfqft.foundations.scalars import Scalar, exact, native, symbolic

if TYPE_CHECKING:
    from hopfqft.algebra.graded import GradedAlgebra

# How tightly a map's name binds.
SUM, TENSOR, COMPOSITION, ATOM = range(4)


class Name(NamedTuple):
    text: str
    latex: str
    binding: int = ATOM

    def within(self, binding: int) -> "Name":
        return self if self.binding >= binding else Name(f"({self.text})", rf"\left({self.latex}\right)")

    @staticmethod
    def join(parts: Sequence["LinearMap"], text: str, latex: str, binding: int) -> "Name":
        # ⊗ and ∘ have no agreed precedence, so each is bracketed within the other.
        names = [part._name if part._name.binding == binding else part._name.within(ATOM) for part in parts]
        return Name(text.join(name.text for name in names), latex.join(name.latex for name in names), binding)


class LinearMap(Abstract, Displayed):
    r"""A linear map between tensor powers of graded algebras.

    Call it on an element; add and scale it; compose with ``@``; and take :func:`tensor` and :func:`convolve`. An
    element times a map multiplies the map's values. A map may be odd, or of mixed grade: its grade is read off its
    values, so

    .. math:: (f \otimes g)(a \otimes b) = \chi(|g|, |a|)\; f(a) \otimes g(b)

    holds without a declaration. A subclass gives :meth:`on_basis`; :func:`linear_map` does so from a function.

    >>> class Degree(hq.LinearMap):
    ...     def on_basis(self, monomial):
    ...         return monomial.degree * monomial
    >>> N = Degree(S, S, name="N")
    >>> (N @ N - 2 * N)(a * c * d)
    3*a*c*d
    """

    #: The map is ``_scale`` times ``_apply``. Keeping fractions out of the loops makes them ten times faster.
    _scale: Fraction = Fraction(1)
    #: It is even and treats all fields and labels alike, so it can move the ends of formal edges.
    _uniform = False
    #: It is an even algebra map by construction.
    _multiplicative = False
    #: The maps and elements that it is built from.
    _ingredients: Sequence[Any] = ()

    def __init__(self, domain: "GradedAlgebra", codomain: "GradedAlgebra", *, name: str | None = None) -> None:
        for algebra in (domain, codomain):
            if not hasattr(algebra, "tensor_power"):
                raise KindError(
                    f"A map goes from an algebra to an algebra, not {algebra!r}. Scalars are S.tensor_power(0)."
                )
        if domain.power and codomain.power and domain.sign_rule != codomain.sign_rule:
            raise MismatchError(f"{domain} and {codomain} have different sign rules, so no map joins them.")
        #: The algebra of the arguments.
        self.domain = domain
        #: The algebra of the values.
        self.codomain = codomain
        name = name or type(self).__name__
        self._name = Name(name, name_latex(name))

    @abstractmethod
    def on_basis(self, monomial: Element, /) -> Any:
        """The value on one basis element of the domain, which holds no formal edge."""

    def __call__(self, argument: Any) -> Any:
        with collector_paused(self._uniform):  # no user's code runs in such a map
            return self.codomain._result(self._image(self.domain._terms_of(argument)))

    def _image(self, terms: Terms) -> Terms:
        return scaled(self._apply(terms), native(self._scale))

    def _apply(self, terms: Terms) -> Terms:
        """The image divided by ``_scale``. The result may be shared, and must not be changed."""
        opening = self.domain.base._opening()
        total: Terms = {}
        for (factors, ties), coefficient in opening.open(terms, 0, self.domain.power).items():
            image = self._on_key((factors, ()))
            accumulate(total, opening.tied(image, ties), coefficient)
        return opening.close(total, self.codomain)

    def _on_key(self, key: Key) -> Terms:
        value = self.on_basis(self.domain._result({key: 1}))
        try:
            return self.codomain._terms_of(value)
        except KindError as error:
            raise type(error)(f"The map {self} gave a value outside its codomain. {error}") from None

    def _named(self, text: str, latex: str, binding: int = ATOM) -> "LinearMap":
        self._name = Name(text, latex, binding)
        return self

    def _contents(self) -> Iterator[Any]:
        """This map and all that it is built from."""
        pending, seen = [self], set[int]()
        while pending:
            if id(each := pending.pop()) not in seen:
                seen.add(id(each))
                pending += getattr(each, "_ingredients", ())
                yield each

    def _advice(self, factors: int) -> str:
        """How to get this map for another tensor power."""
        return ""

    def on_factor(self, index: int, *, factors: int) -> "LinearMap":
        r"""This map from factor ``index`` on, in a domain of so many ``factors``, and the identity elsewhere.

        .. math:: f_i = \mathrm{id}^{\otimes i-1} \otimes f \otimes \mathrm{id} \otimes \cdots

        >>> S.coproduct.on_factor(2, factors=2)(hq.tensor(a, c))
        a⊗1⊗c + a⊗c⊗1
        """
        from hopfqft.algebra.tensors import on_factor

        return on_factor(self, index, factors)

    def __add__(self, other: Any) -> "LinearMap":
        if isinstance(other, LinearMap):
            return Sum([(1, self), (1, other)])
        if not isinstance(other, Element) and other == 0:  # as sum() starts
            return self
        raise KindError(f"Cannot add {other!r} to the map {self}. A scalar c acts as c * S.identity.")

    __radd__ = __add__

    def __neg__(self) -> "LinearMap":
        return Sum([(-1, self)])

    def __sub__(self, other: Any) -> "LinearMap":
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> "LinearMap":
        return self.__neg__().__add__(other)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, LinearMap | Element):
            raise KindError(f"Cannot multiply {self} by {other!r}. Compose maps as f @ g, and apply one as f(x).")
        return dispatch("product", other, self)

    def __rmul__(self, other: Any) -> Any:
        return dispatch("product", other, self)

    def __truediv__(self, other: Any) -> "LinearMap":
        return Sum([(reciprocal(other), self)])

    def __matmul__(self, other: Any) -> "LinearMap":
        if not isinstance(other, LinearMap):
            raise KindError(f"Cannot compose {self} with {other!r}, which is no map. Apply a map as f(x).")
        return Composition(self, other)

    def __pow__(self, exponent: Any) -> "LinearMap":
        if (times := whole_number(exponent, "The power of a map")) < 2:
            return self if times else self.domain.identity
        half, name = self ** (times // 2), self._name.within(ATOM)
        power = half @ half @ self if times & 1 else half @ half
        return power._named(f"{name.text}^{times}", f"{{{name.latex}}}^{{{times}}}")

    def _text(self) -> str:
        return self._name.text

    def _tex(self) -> str:
        return self._name.latex


class TermMap(LinearMap):
    """A map of the library's own, which works on raw terms and knows what to do with formal edges."""

    _uniform = True

    def on_basis(self, monomial: Element, /) -> Any:
        return self(monomial)

    def _apply(self, terms: Terms) -> Terms:
        if len(terms) == 1 and type(coefficient := next(iter(terms.values()))) is int and coefficient == 1:
            return self._on_key(next(iter(terms)))
        total: Terms = {}
        for key, coefficient in terms.items():
            accumulate(total, self._on_key(key).items(), coefficient)
        return total

    def _on_key(self, key: Key) -> Terms:
        raise NotImplementedError


def check_parallel(first: LinearMap, second: LinearMap, action: str) -> None:
    for side in ("domain", "codomain"):
        mine, theirs = getattr(first, side), getattr(second, side)
        if mine != theirs:
            raise MismatchError(
                f"Cannot {action} maps with different {side}s: {first} has {mine}, and {second} has {theirs}."
            )


class Sum(TermMap):
    """A linear combination of maps."""

    _written: Name

    def __init__(self, parts: Sequence[tuple[Scalar, LinearMap]]) -> None:
        super().__init__(parts[0][1].domain, parts[0][1].codomain)
        self._parts: list[tuple[Scalar, LinearMap]] = []
        for factor, part in parts:
            check_parallel(parts[0][1], part, "add")
            if isinstance(part, Sum) and part._name is part._written:  # a sum with a name of its own stays whole
                self._parts += [(factor * inner, each) for inner, each in part._parts]
            else:
                self._parts.append((factor, part))
        self._ingredients = [part for _, part in self._parts]
        self._uniform = all(part._uniform for _, part in self._parts)
        self._multiplicative = len(self._parts) == 1 and self._parts[0][0] == 1 and self._parts[0][1]._multiplicative
        factors = [factor * part._scale for factor, part in self._parts]
        rational = [factor for factor in factors if isinstance(factor, Fraction) and factor]
        if rational:
            self._scale = Fraction(gcd(*(f.numerator for f in rational)), lcm(*(f.denominator for f in rational)))
        self._factors = [native(factor / self._scale) for factor in factors]
        self._name = self._written = Name(self._write(latex=False), self._write(latex=True), SUM)

    def _write(self, *, latex: bool) -> str:
        terms = [
            (symbolic(factor), part._name.within(SUM + 1 if factor == 1 else ATOM)[latex])
            for factor, part in self._parts[:20]
        ]
        return signed_sum(terms, len(self._parts), latex=latex)  # type: ignore[arg-type]

    def _apply(self, terms: Terms) -> Terms:
        if self._factors == [1]:
            return self._parts[0][1]._apply(terms)
        total: Terms = {}
        for factor, (_, part) in zip(self._factors, self._parts, strict=True):
            accumulate(total, part._apply(terms).items(), factor)
        return total


class Composition(TermMap):
    def __init__(self, outer: LinearMap, inner: LinearMap) -> None:
        given, taken = inner.codomain, outer.domain
        if given != taken:
            if given.base == taken.base or not (given.power and taken.power):
                cause = (
                    f"{inner} gives {given.power} tensor factor{'s' * (given.power != 1)}, {outer} takes {taken.power}."
                )
                raise MismatchError(f"Cannot compose: {cause}{outer._advice(given.power)}")
            raise MismatchError(f"Cannot compose: {inner} gives elements of {given}, {outer} takes those of {taken}.")
        super().__init__(inner.domain, outer.codomain)
        self._ingredients = self._outer, self._inner = outer, inner
        self._scale = outer._scale * inner._scale
        self._uniform = outer._uniform and inner._uniform
        self._multiplicative = outer._multiplicative and inner._multiplicative
        self._name = Name.join([outer, inner], "∘", r" \circ ", COMPOSITION)

    def _apply(self, terms: Terms) -> Terms:
        return self._outer._apply(self._inner._apply(terms))


class Multiplication(TermMap):
    """Multiplication from the left by an element."""

    def __init__(self, element: Element) -> None:
        super().__init__(element.algebra, element.algebra)
        self._element, self._ingredients = element, [element]
        self._uniform = all(factors == element.algebra._one_key[0] for factors, _ in element._terms)
        self._name = Name(repr(element), sp.latex(element), ATOM if len(element._terms) == 1 else SUM)

    def _apply(self, terms: Terms) -> Terms:
        return self.domain._multiply(self._element._terms, terms)


@register("product", Element, LinearMap)
def _times_element(element: Element, linear_map: LinearMap) -> LinearMap:
    return Multiplication(element) @ linear_map


for _kind in SCALAR_TYPES:
    register("product", _kind, LinearMap)(lambda scalar, linear_map: Sum([(exact(scalar), linear_map)]))
