"""Even bilinear forms on the fields, which give the value of one contraction.

A form comes from the propagator, a matrix or a function. It is *even* if form(a, b) = 0 unless the product a·b is even.
"""

from collections.abc import Callable, Container, Mapping
from contextlib import suppress
from functools import partial
from inspect import signature
from itertools import product
from typing import Any

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.maps.functionals import Functional, value_on
from hopfqft.algebra.raw import Coefficient, Element, basis_terms, coefficient, make, over_denominator, renewed
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.foundations.vanishing.decision import decided_zero
from hopfqft.spaces.fields import Generator

_REMEMBERED = 100_000


class _Row(Memo[Generator, Coefficient]):
    """The row b ↦ form(a, b) for fields with labels, which has infinitely many entries. ``b in row`` unless it is 0."""

    def __contains__(self, generator: Any) -> bool:
        return bool(self[generator])


class Form:
    """A bilinear form on the generators of an algebra. Each entry is checked when it is first read, and remembered."""

    def __init__(self, algebra: Any, form: Any = None, *, symmetric: bool = False, labels_alike: bool = False) -> None:
        if not isinstance(algebra, FieldAlgebra):
            raise KindError(f"Wick contraction needs the algebra of a field space, as S(V) is. {algebra!r} is not one.")
        self.algebra = algebra
        space, self._symmetric = self.algebra.space, symmetric
        self._finite = [each for each in self.algebra.generators(1) if not each.field.labelled]
        self._is_finite = len(self._finite) == len(space.fields)
        #: What it was made from.
        self.source = space if form is None else form
        #: Whether it commutes with substituting labels.
        self.labels_alike = instance(labels_alike, bool, "labels_alike") or self._is_finite
        self._name = "propagator" if form is None else "form"
        self._function: Callable[[Generator, Generator], Any]
        if form is None:
            self._function = space.propagator
            self.labels_alike |= space.labels_alike
        elif callable(form):
            _check_arguments(form)
            self._function = partial(_called, form, Memo(self._argument, _REMEMBERED))
        else:
            self._function = partial(_looked_up, self._matrix(form))
        #: ``entries[a, b]`` is form(a, b).
        self.entries: Mapping[tuple[Generator, Generator], Coefficient] = Memo(self._entry)

    def row(self, a: Generator, scale: int) -> Mapping[Generator, Coefficient]:
        """{b: scale·form(a, b)}, without zeros."""
        row = _Row(lambda b: renewed(scale * self.entries[a, b]), _REMEMBERED)
        return {b: row[b] for b in self._finite if b in row} if self._is_finite else row

    def denominator(self, names: Container[str]) -> int:
        """The common denominator of form(a, b), over the fields a with these names and all b, both without labels."""
        pairs = product([a for a in self._finite if a.name in names], self._finite)
        return over_denominator({pair: self.entries[pair] for pair in pairs})[1]

    def _matrix(self, form: Any) -> list[Any]:
        rows = form.tolist() if hasattr(form, "tolist") else form
        if not isinstance(rows, list | tuple):
            raise KindError(f"A form is a function of two generators, or a matrix, not {form!r:.100}.")
        if not self._is_finite:
            raise KindError(f"{self.algebra} has fields with labels, so no matrix is a form on it. Give a function.")
        size = len(self._finite)
        if [len(row) if isinstance(row, list | tuple) else None for row in rows] != [size] * size:
            raise InputError(
                f"The form must be a {size}×{size} matrix, with a row and a column for each of "
                f"{', '.join(map(str, self._finite))}."
            )
        return [list(row) for row in rows]

    def _argument(self, generator: Generator) -> Element:
        """The generator as a user's form gets it: an element that also has a generator's ``name``, ``labels`` and so
        on.
        """
        element = make(self.algebra, basis_terms((generator,)))
        for name in ("name", "labels", "point", "field", "index", "at"):
            setattr(element, name, getattr(generator, name))
        return element

    def _value(self, a: Generator, b: Generator) -> Coefficient:
        value = self._function(a, b)
        return value if type(value) is int else coefficient(value, f"The {self._name} at ({a}, {b})")

    def _entry(self, pair: tuple[Generator, Generator]) -> Coefficient:
        (a, b), rule, value = pair, self.algebra.sign_rule, self._value(*pair)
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


class ProbedPropagator(Form):
    """The propagator as a form. A user's function is refused if it singles out a label at the end of an edge."""

    def __init__(self, algebra: Any) -> None:
        super().__init__(algebra)
        if not self.labels_alike:
            on_pairs = Functional(algebra, lambda pair: exact(algebra.space.propagator(*pair)), "G", "G")
            self._function = lambda *pair: value_on(on_pairs, pair)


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
    return bool(difference := renewed(first - second)) and not decided_zero(difference, "The form's symmetry")
