"""Linear maps, and their sums, multiples and compositions.

A map is a tree: ``built_from`` holds its parts, and the leaves are the structure maps of an algebra, elements, or a
user's own code. Evaluation follows that tree, and so do names and proofs.
"""

import sys
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from inspect import cleandoc
from itertools import pairwise
from typing import Any

import sympy as sp

from hopfqft.algebra.arithmetic.bound.ties import through_sums, with_edges_written_out
from hopfqft.algebra.arithmetic.coefficients import coefficient, definite, renewed, scalar
from hopfqft.algebra.arithmetic.terms import Key, Terms, combination, extended, has_sums
from hopfqft.algebra.elements.element import (
    SCALAR_TYPES,
    Element,
    exact_terms_of,
    make,
    product,
    reciprocal,
    terms_of,
    value_of,
)
from hopfqft.algebra.maps.notation import ATOM, COMPOSITION, MULTIPLE, SCRIPT, SUM, Name, joined
from hopfqft.algebra.maps.probing import Probe
from hopfqft.algebra.parent import GradedAlgebra, Parent
from hopfqft.foundations.abridging import cut_in_notebooks
from hopfqft.foundations.arguments import factor_index, whole_number
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.display import Displayed, signed_sum
from hopfqft.foundations.errors import InputError, KindError, MismatchError
from hopfqft.foundations.notation import name_latex
from hopfqft.foundations.plugins import Abstract, dispatch, register
from hopfqft.foundations.progress import pulse
from hopfqft.foundations.scalars import Deferred, Scalar, symbolic
from hopfqft.foundations.sizes import check_steps


class _Help:
    """The ``__doc__`` of a class of maps. On an instance, it describes that one map."""

    def __init__(self, own: str | None) -> None:
        self._own = own

    def __get__(self, linear_map: "LinearMap | None", kind: type) -> str | None:
        if linear_map is None:
            return self._own or "A linear map."  # or help would show that of a base class, which is about its workings
        algebras = (linear_map.domain, linear_map.codomain)
        # A structure map is an attribute of its algebra, and has that docstring.
        members = (getattr(type(a), name, None) for a in algebras for name, x in vars(a).items() if x is linear_map)
        is_public = getattr(sys.modules["hopfqft"], kind.__name__, None) is kind or "hopfqft." not in kind.__module__
        own = next((each.__doc__ for each in members if each is not None), self._own if is_public else None)
        heading = f"The linear map {linear_map!r}, from {linear_map.domain} to {linear_map.codomain}."
        return "\n\n".join(filter(None, [heading, cleandoc(own or ""), _USE]))


_USE = "Apply it as f(x), compose as f @ g, and add and scale it. See also tensor, convolve, verify and sweedler."


class LinearMap(Abstract, Displayed):
    r"""A linear map between tensor powers of graded algebras.

    Apply it as ``f(x)``, add and scale it, compose it as ``f @ g``, and combine maps with :func:`tensor` and
    :func:`convolve`. For an element u, ``u * f`` is the map x ↦ u·f(x). A map may be odd, or a sum of even and odd
    parts. Its grade need not be declared: it is read off its values, and gives the sign χ in

    .. math:: (f \otimes g)(a \otimes b) = \chi(|g|, |a|)\; f(a) \otimes g(b)

    To define a map, write a subclass with the method :meth:`on_basis`, or pass a function to :func:`linear_map`.

    >>> class Degree(hq.LinearMap):
    ...     def on_basis(self, monomial):
    ...         return monomial.degree * monomial
    >>> N = Degree(S, S, name="N")
    >>> (N @ N - 2 * N)(a * c * d)
    3*a*c*d
    """

    #: The maps, elements and functions that it is made of.
    #:
    #: :meta private:
    built_from: Sequence[Any] = ()
    #: Whether it is even and treats all fields and labels alike, so that it can move the ends of formal edges.
    #:
    #: :meta private:
    is_uniform = False
    #: Whether it singles out no label, so that its value on ψ(x) gives that on ψ(1) when 1 is substituted for x. Only
    #: then does it pass through a :func:`sum_over` whose range is not finite. A subclass may set it, and is believed.
    labels_alike = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.__doc__ = _Help(cls.__doc__)  # type: ignore[assignment]

    def __init__(self, domain: GradedAlgebra, codomain: GradedAlgebra, *, name: str | None = None) -> None:
        for algebra in (domain, codomain):
            if not isinstance(algebra, Parent):
                raise KindError(
                    f"A map goes from an algebra to an algebra, not {algebra!r}. Scalars are S.tensor_power(0)."
                )
        if (
            domain.base is not codomain.base
            and domain.power * codomain.power
            and domain.sign_rule != codomain.sign_rule
        ):
            raise MismatchError(f"{domain} and {codomain} have different sign rules, so no map joins them.")
        #: The algebra of the arguments.
        self.domain: GradedAlgebra = domain
        #: The algebra of the values.
        self.codomain: GradedAlgebra = codomain
        self._given_name = name or type(self).__name__

    @abstractmethod
    def on_basis(self, monomial: Element, /) -> Any:
        """The value on one basis element of the domain, which holds no formal edge."""

    def __call__(self, argument: Any, *more: Any) -> Element:
        """The value on an element, or on the tensor product of several. A map to the scalars gives a SymPy expression.

        >>> S.product(d, c)
        -c*d
        """
        if more:
            argument = reduce(partial(dispatch, "tensor"), self._as_factors([argument, *more]))
        with collector_paused(self.is_uniform):  # no user's code runs in such a map
            terms = image_of(self, exact_terms_of(self.domain, argument))
        if not self.is_uniform and any(issubclass(kind, Deferred) for kind in set(map(type, terms.values()))):
            terms = {key: value for key, each in terms.items() if (value := definite(each))}
        value = value_of(self.codomain, terms)
        return value if self.codomain.power else cut_in_notebooks(value)  # type: ignore[no-any-return]

    def _as_factors(self, arguments: list[Any]) -> Iterator[Element]:
        algebras, place = self.domain.tensor_factors or (self.domain.base,), 0
        for each in arguments:
            algebra = algebras[min(place, len(algebras) - 1)]
            yield (element := each if isinstance(each, Element) else make(algebra, terms_of(algebra, each)))
            place += element.algebra.power

    def raw_image(self, terms: Terms) -> Terms:
        """The value on raw terms that hold no sums over labels.

        :meta private:
        """
        pulse()
        source, target = self.domain.term_arithmetic, self.codomain.term_arithmetic
        return with_edges_written_out(self.plain_image, terms, source, target, labels_alike=self.takes_summed_labels)

    def plain_image(self, terms: Terms) -> Terms:
        """The value on raw terms that hold no edges either.

        :meta private:
        """
        return extended(terms, self.raw_value)

    def raw_value(self, key: Key) -> Terms:
        """The value on one raw key.

        :meta private:
        """
        is_safe = self.labels_alike or not self.domain.term_arithmetic.has_labels
        return self._own_value(key) if is_safe else self._probe.checked(self._own_value, key)

    @cached_property
    def _probe(self) -> Probe:
        space = self.domain.base.field_space
        own = [self.on_basis] if not self.built_from else [each for each in self.built_from if callable(each)]
        return Probe(str(self), self.domain, self.codomain, [*own, *([space.propagator] if space else [])])

    @property
    def takes_summed_labels(self) -> bool:
        """Whether its value on a symbol that stands for a summed label is right for each value of that label.

        :meta private:
        """
        return self.labels_alike

    def _own_value(self, key: Key) -> Terms:
        value = self.on_basis(value_of(self.domain, {key: 1}))
        try:
            return exact_terms_of(self.codomain, value)
        except KindError as error:
            raise type(error)(f"The map {self} gave a value outside its codomain. {error}") from None

    @cached_property
    def notation(self) -> Name:
        """How the map is written.

        :meta private:
        """
        name = self._given_name
        is_one_word = name.isidentifier() or len(name) == 1
        return Name(name, name_latex(name), SUM if not is_one_word else SCRIPT if "_" in name else ATOM)

    def on_factor(self, index: int, *, factors: int) -> "LinearMap":
        r"""This map applied to tensor factor i = ``index`` out of ``factors``, with the identity on the others.

        .. math:: f_i = \mathrm{id}^{\otimes i-1} \otimes f \otimes \mathrm{id} \otimes \cdots

        Factors count from 1. A map of several factors acts on factor i and those that follow it.

        >>> S.coproduct.on_factor(2, factors=2)(hq.tensor(a, c))
        a⊗1⊗c + a⊗c⊗1
        """
        others = whole_number(factors, "factors", minimum=self.domain.power) - self.domain.power
        before = factor_index(index, others + 1)
        if not others:
            return self
        base = (self.domain if self.domain.power else self.codomain).base
        if base.power != 1:
            raise KindError(f"{self} does not tell the algebras of the other factors. Use tensor, with identities.")
        left, right = ([base.tensor_power(n).identity] if n else [] for n in (before, others - before))
        placed = reduce(partial(dispatch, "tensor"), [*left, self, *right])
        return Defined(placed, partial(_with_script, self, "_", index))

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

    def __mul__(self, other: Any) -> "LinearMap":
        if isinstance(other, LinearMap | Element):
            raise KindError(f"Cannot multiply {self} by {other!r}. Compose maps as f @ g, and apply one as f(x).")
        return self.__rmul__(other)

    def __rmul__(self, other: Any) -> "LinearMap":
        return product(other, self)  # type: ignore[no-any-return]

    def __truediv__(self, other: Any) -> "LinearMap":
        return Sum([(reciprocal(other), self)])

    def __matmul__(self, other: Any) -> "LinearMap":
        if not isinstance(other, LinearMap):
            raise KindError(f"Cannot compose {self} with {other!r}, which is no map. Apply a map as f(x).")
        return Composition([self, other])

    def __pow__(self, exponent: Any) -> "LinearMap":
        if (times := whole_number(exponent, "The power of a map")) < 2:
            return self if times else self.domain.identity
        half = self ** (times // 2)
        return _Power(Composition([half, half, *[self] * (times & 1)]), self, times)

    def __str__(self) -> str:
        return self.notation.text

    def _text(self) -> str:
        return self.notation.shown(latex=False)

    def _tex(self) -> str:
        return self.notation.shown(latex=True)


def image_of(linear_map: LinearMap, terms: Terms) -> Terms:
    """The value on any raw terms."""
    source, target = linear_map.domain.term_arithmetic, linear_map.codomain.term_arithmetic
    if source.has_labels and has_sums(terms):
        if linear_map.labels_alike:
            terms = source.sums.written_out(terms) if target.is_mixed else terms
            return through_sums(linear_map.raw_image, terms, source, target)
        if has_sums(terms := source.sums.written_out(terms)):
            raise InputError(
                f"The map {linear_map} might single out a label, so it cannot act on a sum whose range is not finite. "
                "Put numbers for the ends of the range. If your functions and propagators treat all labels alike, "
                "give them labels_alike=True."
            )
    image = linear_map.raw_image(terms)
    if source.scalars is not None and target.scalars is None:  # other algebras keep their coefficients as polynomials
        return {key: value for key, each in image.items() if (value := renewed(scalar(each)))}
    return image


def _with_script(linear_map: LinearMap, mark: str, number: int) -> Name:
    return linear_map.notation.script(f"{mark}{number}", f"{mark}{{{number}}}", placed=mark == "_")


def contents(linear_map: LinearMap) -> Iterator[Any]:
    """A map and all that it is built from, each once."""
    pending, seen = [linear_map], set[int]()
    while pending:
        if id(each := pending.pop()) not in seen:
            seen.add(id(each))
            pending += each.built_from if isinstance(each, LinearMap) else ()
            yield each


def check_parallel(first: LinearMap, second: LinearMap, action: str) -> None:
    for side in ("domain", "codomain"):
        mine, theirs = getattr(first, side), getattr(second, side)
        if mine is not theirs and mine != theirs:
            raise MismatchError(
                f"Cannot {action} maps with different {side}s: {first} has {mine}, and {second} has {theirs}."
            )


class RawMap(LinearMap):
    """A map that is computed on raw terms. It gives ``raw_image``, ``plain_image`` or ``raw_value``."""

    def on_basis(self, monomial: Element, /) -> Any:
        return self(monomial)


class TermMap(RawMap):
    """A raw map that knows what to do with formal edges. It gives ``raw_value`` or ``raw_image``."""

    def raw_image(self, terms: Terms) -> Terms:
        return extended(terms, self.raw_value)

    @cached_property
    def is_uniform(self) -> bool:  # type: ignore[override]
        return all(part.is_uniform for part in self.built_from)

    @cached_property
    def labels_alike(self) -> bool:  # type: ignore[override]
        return self.is_uniform or are_alike(self.built_from)

    @cached_property
    def takes_summed_labels(self) -> bool:
        maps, others = sp.sift(self.built_from, lambda each: isinstance(each, LinearMap), binary=True)
        return self.labels_alike or (bool(maps) and all(f.takes_summed_labels for f in maps) and are_alike(others))


def are_alike(parts: Sequence[Any]) -> bool:
    """Whether none of these maps, elements and functions might single out a label of an argument."""
    return all(isinstance(each, Element) or getattr(each, "labels_alike", False) for each in parts)


class Defined(TermMap):
    """Another map, under a name of its own. The name may be a function that writes it when it is needed."""

    def __init__(self, definition: LinearMap, name: Name | Callable[[], Name]) -> None:
        super().__init__(definition.domain, definition.codomain)
        #: :meta private:
        self.definition = definition
        self.built_from, self._name = [definition], name

    def raw_image(self, terms: Terms) -> Terms:
        return self.definition.raw_image(terms)

    @cached_property
    def notation(self) -> Name:
        return self._name if isinstance(self._name, Name) else self._name()

    def advice(self, factors: int) -> str:
        """How to get this map for another tensor power.

        :meta private:
        """
        return ""


class _Power(Defined):
    """A power fⁿ. It is defined by repeated squaring, which shortens proofs, but to evaluate it takes n steps."""

    def __init__(self, definition: LinearMap, base: LinearMap, times: int) -> None:
        super().__init__(definition, partial(_with_script, base, "^", times))
        self._times = times

    def raw_image(self, terms: Terms) -> Terms:
        check_steps("The power of a map", self._times, "Use a lower power.")
        return self.definition.raw_image(terms)


class Sum(TermMap):
    """A linear combination of maps: ``parts`` holds the pairs (coefficient, map)."""

    def __init__(self, parts: Sequence[tuple[Scalar, LinearMap]]) -> None:
        super().__init__(parts[0][1].domain, parts[0][1].codomain)
        #: :meta private:
        self.parts: list[tuple[Scalar, LinearMap]] = []
        for factor, part in parts:
            check_parallel(parts[0][1], part, "add")
            if type(part) is not Sum:
                self.parts.append((factor, part))
            elif type(factor) is int and factor == 1:
                self.parts += part.parts
            else:
                self.parts += [(renewed(factor * inner), each) for inner, each in part.parts]

    @property
    def built_from(self) -> Sequence[LinearMap]:  # type: ignore[override]
        return [part for _, part in self.parts]

    def raw_image(self, terms: Terms) -> Terms:
        return combination([(factor, part.raw_image(terms)) for factor, part in self.parts if factor])

    @cached_property
    def notation(self) -> Name:
        terms = [(symbolic(n), part.notation.within(SUM + 1 if n == 1 else SCRIPT)) for n, part in self.parts]
        text = signed_sum([(n, name.text) for n, name in terms], len(terms), latex=False)
        latex = signed_sum([(n, name.latex) for n, name in terms], len(terms), latex=True)
        return Name(text, latex, SUM, any(name.placed for _, name in terms))


class Composition(TermMap):
    """The maps that it is built from, of which the last acts first."""

    def __init__(self, maps: Sequence[LinearMap]) -> None:
        for outer, inner in pairwise(maps):
            _check_fit(outer, inner)
        super().__init__(maps[-1].domain, maps[0].codomain)
        self.built_from = [step for each in maps for step in (each.built_from if type(each) is Composition else [each])]

    def raw_image(self, terms: Terms) -> Terms:
        for step in reversed(self.built_from):
            terms = step.raw_image(terms) if self.is_uniform else image_of(step, terms)
        return terms

    @cached_property
    def notation(self) -> Name:
        return joined([step.notation for step in self.built_from], COMPOSITION)


def _check_fit(outer: LinearMap, inner: LinearMap) -> None:
    given, taken = inner.codomain, outer.domain
    if given is taken or given == taken:
        return
    if given.base != taken.base and given.power and taken.power:
        raise MismatchError(f"Cannot compose: {inner} gives elements of {given}, {outer} takes those of {taken}.")
    raise MismatchError(
        f"Cannot compose: {inner} gives {given.power} tensor factor{'s' * (given.power != 1)}, {outer} takes "
        f"{taken.power}.{outer.advice(given.power) if isinstance(outer, Defined) else ''}"
    )


class Multiplication(TermMap):
    """Multiplication from the left by an ``element``."""

    def __init__(self, element: Element) -> None:
        super().__init__(element.algebra, element.algebra)
        self.element, self.built_from = element, [element]

    @cached_property
    def is_uniform(self) -> bool:  # type: ignore[override]
        ones = self.domain.term_arithmetic.unit(self.domain.power)[0]
        return all(factors == ones for factors, _, _ in self.element.raw_terms)

    def raw_image(self, terms: Terms) -> Terms:
        return self.domain.term_arithmetic.multiply(self.element.exact_terms, terms)

    @cached_property
    def notation(self) -> Name:
        text = str(self.element)
        return Name(text, sp.latex(self.element), ATOM if text.isidentifier() else SUM).within(ATOM)


def _multiple_name(multiplication: Multiplication, linear_map: LinearMap) -> Name:
    first, second = multiplication.notation, linear_map.notation.within(SCRIPT)
    return Name(f"{first.text}·{second.text}", rf"{first.latex} \cdot {second.latex}", MULTIPLE, second.placed)


@register("product", Element, LinearMap)
def _times_element(element: Element, linear_map: LinearMap) -> LinearMap:
    multiplication = Multiplication(element)
    return Defined(multiplication @ linear_map, partial(_multiple_name, multiplication, linear_map))


for _kind in SCALAR_TYPES:
    register("product", _kind, LinearMap)(lambda factor, linear_map: Sum([(coefficient(factor), linear_map)]))
