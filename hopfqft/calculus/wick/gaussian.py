"""Gaussian averages over all the fields or over some, and effective actions."""

from collections.abc import Collection, Iterable
from itertools import product
from math import comb, factorial
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.functionals import ScalarMap
from hopfqft.algebra.maps.linear_map import RawMap
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.maps.pickling import MadeByCall, pickled_as_call
from hopfqft.algebra.raw import (
    SCALAR,
    Element,
    Key,
    Terms,
    cleaned,
    extended,
    is_explicit,
    make,
    normalised,
    single_generator,
    terms_of,
)
from hopfqft.algebra.symmetric import FieldOperator
from hopfqft.calculus.wick.contractions import ContractionMap, Contractions
from hopfqft.calculus.wick.forms import Form, ProbedPropagator
from hopfqft.foundations.arguments import no_dictionary, whole_number
from hopfqft.foundations.cache import Memo, cache
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import Scalar
from hopfqft.foundations.sizes import check_steps
from hopfqft.spaces.fields import Generator

_LABELS = sp.symbols("x y")


class _Average(ContractionMap):
    """The Gaussian average over the given fields. ``element`` tells the algebra if the list of fields is empty."""

    powers, notation = (1, 1), Name("⟨·⟩", r"\langle \cdot \rangle")

    def __init__(self, element: Any, fields: Any) -> None:
        no_dictionary(fields, "The fields to integrate out")
        listed = list(fields) if isinstance(fields, Iterable) and not isinstance(fields, str) else [fields]
        if not isinstance(first := _sample(listed[0]) if listed else element, Element):
            raise KindError(f"There is no field to integrate out, and {element!r} is no element.")
        form = Form(first.algebra.base, symmetric=True)
        self._algebra, self._names = form.algebra, _field_names(form.algebra, listed)
        _check_independent(form, self._names)
        super().__init__(form, self._names)
        self.labels_alike |= not any(isinstance(field, FieldOperator) for field in listed)

    def plain_image(self, terms: Terms) -> Terms:
        return self.contractions.average(terms)

    def may_touch(self, key: Key) -> bool:
        return not is_explicit([key]) or any(each.name in self._names for each in key[0][0])

    def result(self, element: Element) -> Any:
        """The element or, if no field stays, the scalar that it is."""
        return self._algebra.counit(element) if len(self._names) == len(self._algebra.space.fields) else element


def _field_names(algebra: FieldAlgebra, fields: list[Any]) -> set[str]:
    names = set()
    for field in fields:
        if (generator := single_generator(terms_of(algebra, _sample(field)))) is None:
            raise InputError(f"Cannot integrate out {field!r:.100}, which is not a field. Take them from S.fields.")
        if generator.labels and isinstance(field, Element):
            raise InputError(
                f"Cannot integrate out {field} alone: the propagator joins it to other labels. Give the whole field "
                f"{generator.name}, or use a FiniteSpace with a generator for each label."
            )
        if generator.name in names:
            raise InputError(f"The field {field} is given twice. Each is integrated out once.")
        names.add(generator.name)
    return names


def _check_independent(propagator: Form, names: set[str]) -> None:
    """Refuse a propagator that joins a field that is integrated out to one that stays.

    The average would be ambiguous: holding the other fields fixed and ignoring them would give different Gaussians.
    """
    fields = propagator.algebra.generators(1)
    own = [a for each in fields if each.name in names for a in _at(each, _LABELS[:1])]
    others = [b for each in fields if each.name not in names for b in _at(each, _LABELS)]
    for a, b in product(own, others):
        if b.name == a.field.conjugate or propagator.entries[a, b]:
            raise InputError(
                f"Cannot integrate out {a.name} without {b.name}: the propagator joins them. Integrate out both or, "
                "if the fields only mix, move the mixing term from the propagator to the interaction."
            )


def _sample(field: Any) -> Element:
    if not isinstance(field, Element | FieldOperator):
        raise KindError(f"The fields to integrate out are a list from S.fields, and {field!r:.100} is not among those.")
    return field(_LABELS[0]) if isinstance(field, FieldOperator) else field


def _at(generator: Generator, labels: Iterable[sp.Symbol]) -> list[Generator]:
    return [generator.at(label) for label in labels] if generator.field.labelled else [generator]


class _FreeExpectation(MadeByCall, RawMap, ScalarMap):
    """The propagator is first read when a value is asked for, since a space need not have one."""

    notation = Name("⟨·⟩₀", r"\langle \cdot \rangle_0")

    def __init__(self, form: Form) -> None:
        super().__init__(form.algebra, form.algebra.tensor_power(0))
        self.built_from, self.labels_alike = [form.source], form.labels_alike
        self._contractions = cache(lambda: Contractions(form, form.algebra.space.generators_by_name))
        self._remembered = Memo[Key, Terms](lambda key: self._values([key])[key], 100_000)

    def plain_image(self, terms: Terms) -> Terms:
        return extended(terms, (self._values(terms) if len(terms) > 1 else self._remembered).__getitem__)

    def _values(self, keys: Collection[Key]) -> dict[Key, Terms]:
        """They are worked out together, since monomials share most of their contractions."""
        even = [key for key in keys if not len(key[0][0]) & 1]
        with collector_paused(True):
            moments = self._contractions().moments(even) if any(key[0][0] for key in even) else dict.fromkeys(even, 1)
        return {key: cleaned({SCALAR: normalised(moments.get(key, 0))}) for key in keys}


@pickled_as_call
def free_expectation(algebra: HopfAlgebra) -> ScalarMap:
    r"""Wick's theorem: the sum over all pairings of the fields, with their signs.

    .. math:: \langle \phi_1 \cdots \phi_n \rangle_0 = \sum_{\text{pairings}} \pm \prod G(i, j)

    >>> hq.free_expectation(S)(a**4 * d * c)
    -3
    """
    return _FreeExpectation(ProbedPropagator(algebra))


def integrate_out(element: Element | Scalar, fields: Any) -> Any:
    r"""The Gaussian average of an element u over some of the fields. The other fields are held fixed.

    .. math:: \langle u \rangle = \frac{\int D\phi\; e^{-\frac12 R}\, u}{\int D\phi\; e^{-\frac12 R}},
              \qquad \langle \phi_a \phi_b \rangle = G(a, b)

    ``fields`` is a list from ``S.fields``, and :math:`R = \sum (G^{-1})^{ab} \phi_a \phi_b` is summed over these. A
    field with labels is integrated out for all its labels. The propagator must not join any of the fields to one that
    stays. The result is an element or, if no field stays, a SymPy scalar.

    >>> hq.integrate_out((a + c * d) ** 3, [a])
    3*c*d
    >>> hq.integrate_out((a + c * d) ** 3, [c, d])
    3*a**2 + a**3
    """
    average = _Average(element, fields)
    return average.result(average(element))


def effective_action(interaction: Element | Scalar, fields: Any, *, order: int) -> Any:
    r"""The effective interaction that remains when ``fields`` are integrated out of an interaction L.

    .. math:: L_\text{eff} = \log \langle e^L \rangle
              = \langle L \rangle + \tfrac12 \bigl(\langle L^2 \rangle - \langle L \rangle^2\bigr) + \cdots

    The series is kept up to and including the power ``order`` of L, with its constant term. L must be even. The fields
    and the result are as for :func:`integrate_out`.

    >>> hq.effective_action(g * a * c * d, [c, d], order=3)
    g*a - g**2*a**2/2 + g**3*a**3/3
    """
    average, order = _Average(interaction, fields), whole_number(order, "order")
    algebra = average.domain
    interaction = make(algebra, terms_of(algebra, interaction))
    grade, neutral = algebra.term_arithmetic.grade, algebra.sign_rule.neutral
    if odd := {key: value for key, value in interaction.raw_terms.items() if grade(key[0]) != neutral}:
        raise InputError(
            f"An interaction must be even, unlike {make(algebra, odd)!r:.200}. Give an odd field an odd source: a "
            "further field that stays."
        )
    # Even elements commute, so moments and cumulants are related as those of numbers are. A term without the fields
    # is as a constant, which changes only the first cumulant.
    coupled = make(algebra, {key: value for key, value in interaction.raw_terms.items() if average.may_touch(key)})
    check_steps("The effective action", comb(order, 2) if coupled else 0, "Use a lower order.")
    power, moments, cumulants = algebra.one, [algebra.one], [algebra.zero]
    for n in range(1, order + 1) if coupled else ():
        power *= coupled
        moments.append(average(power))
        lower = (comb(n - 1, k - 1) * cumulants[k] * moments[n - k] for k in range(1, n))
        cumulants.append(moments[n] - sum(lower, algebra.zero))
    total = interaction - coupled if order else algebra.zero
    for n, cumulant in enumerate(cumulants):
        total += cumulant / factorial(n)
    return average.result(total)
