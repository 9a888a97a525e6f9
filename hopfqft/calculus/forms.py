"""Even bilinear forms on the fields: from the propagator, a matrix or a function, to checked entries."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from inspect import signature
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.arithmetic.coefficients import Coefficient, coefficient, renewed
from hopfqft.algebra.elements.element import Element, make
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import symbolic
from hopfqft.spaces.fields import Generator

_REMEMBERED = 100_000


def field_algebra(algebra: Any) -> FieldAlgebra:
    if not isinstance(algebra, FieldAlgebra):
        raise KindError(f"Wick contraction needs the algebra of a field space, such as S(V). {algebra!r} is not one.")
    return algebra


class _Row(Memo[Generator, Coefficient]):
    """A row with no end, which contains the generators at which it does not vanish."""

    def __contains__(self, generator: Any) -> bool:
        return bool(self[generator])


class Form:
    """``rows[a]`` is {b: form(a, b)}, without zeros. An entry is checked when it is first read."""

    def __init__(self, algebra: Any, form: Any = None, *, symmetric: bool = False, labels_alike: bool = False) -> None:
        self.algebra = field_algebra(algebra)
        space, self._symmetric = self.algebra.space, symmetric
        #: The generators that take no labels.
        self.finite = [each for each in self.algebra.generators(1) if not each.field.labelled]
        self._is_finite = len(self.finite) == len(space.fields)
        #: What it was made from.
        self.source = space if form is None else form
        #: Whether it commutes with substituting labels.
        self.labels_alike = instance(labels_alike, bool, "labels_alike") or self._is_finite
        self._name = "propagator" if form is None else "form"
        self._function: Callable[[Generator, Generator], Any]
        if form is None:
            self._function = space.propagator
            self.labels_alike |= getattr(space, "labels_alike", False)
        elif callable(form):
            _check_arguments(form)
            self._function = partial(_called, form, Memo(self._argument, _REMEMBERED))
        else:
            self._function = partial(_looked_up, self._matrix(form))
        self.rows: Mapping[Generator, Mapping[Generator, Coefficient]] = Memo(self._row)

    def checked(self) -> "Form":
        """The form, after reading all entries between generators without labels."""
        for a in self.finite:
            self.partners(a)
        return self

    def partners(self, a: Generator) -> list[Generator]:
        """The generators without labels that contract with this one."""
        return list(filter(self.rows[a].__contains__, self.finite))

    def _matrix(self, form: Any) -> list[Any]:
        rows = form.tolist() if hasattr(form, "tolist") else form
        if not isinstance(rows, list | tuple):
            raise KindError(f"A form is a function of two generators, or a matrix, not {form!r:.100}.")
        if not self._is_finite:
            raise KindError(f"{self.algebra} has fields with labels, so no matrix is a form on it. Give a function.")
        size = len(self.finite)
        if [len(row) if isinstance(row, list | tuple) else None for row in rows] != [size] * size:
            raise InputError(
                f"The form must be a {size}×{size} matrix, with a row and a column for each of "
                f"{', '.join(map(str, self.finite))}."
            )
        return [list(row) for row in rows]

    def _argument(self, generator: Generator) -> Element:
        """An element, as a user's other functions get, that can also be read as a propagator reads a generator."""
        element = make(self.algebra, {(((generator,),), ()): 1})
        vars(element).update({name: getattr(generator, name) for name in ("name", "labels", "field", "index", "at")})
        if generator.labels:
            vars(element)["point"] = generator.point
        return element

    def _row(self, a: Generator) -> Mapping[Generator, Coefficient]:
        if not self._is_finite:
            return _Row(partial(self._entry, a), _REMEMBERED)
        return {b: value for b in self.finite if (value := self._entry(a, b))}

    def _value(self, a: Generator, b: Generator) -> Coefficient:
        value = self._function(a, b)
        return value if type(value) is int else coefficient(value, f"The {self._name} at ({a}, {b})")

    def _entry(self, a: Generator, b: Generator) -> Coefficient:
        rule, value = self.algebra.sign_rule, self._value(a, b)
        if rule.add(a.grade, b.grade) != rule.neutral:
            if _differs(value, 0):
                raise InputError(
                    f"The {self._name} must be even, but it is {symbolic(value)} at ({a}, {b}), whose product is not. "
                    "Make it 0 there."
                )
            return 0
        if self._symmetric and _differs(value, (sign := rule.sign(a.grade, b.grade)) * (mirror := self._value(b, a))):
            raise InputError(
                f"The {self._name} must be {'symmetric' if sign > 0 else 'antisymmetric'} in {a} and {b}, as their "
                f"order in a product does not matter, but it is {symbolic(value)} at ({a}, {b}) and {symbolic(mirror)} "
                f"at ({b}, {a}). Take its graded-symmetric part; twisted_product takes any even form."
            )
        return value


def _check_arguments(function: Any) -> None:
    try:
        with suppress(ValueError):  # some functions have no signature
            signature(function).bind("a", "b")
    except TypeError:
        raise KindError(f"A form must take two generators, as in form(a, b), unlike {function!r:.100}.") from None


def _called(function: Any, arguments: Mapping[Generator, Element], a: Generator, b: Generator) -> Any:
    return function(arguments[a], arguments[b])


def _looked_up(rows: list[Any], a: Generator, b: Generator) -> Any:
    return rows[a.index][b.index]


def _differs(first: Coefficient, second: Coefficient) -> bool:
    return bool(difference := renewed(first - second)) and sp.simplify(symbolic(difference)) != 0
