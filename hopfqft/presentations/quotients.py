"""Dividing an algebra by relations, and asking whether they generate a Hopf ideal."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.raw import (
    Contents,
    Element,
    FreeArithmetic,
    Terms,
    basis_terms,
    common_ring,
    ring_of,
    terms_of,
)
from hopfqft.foundations.arguments import instance, size_limit, whole_number
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.identities.verdict import Verdict, combined_verdict
from hopfqft.presentations.algebras import Presentation, PresentedAlgebra, PresentedHopfAlgebra
from hopfqft.presentations.arithmetic import MAPS, Relation, as_polynomial
from hopfqft.presentations.monoids import Monomials
from hopfqft.presentations.structure import HopfStructure, Values

#: A completion takes a few seconds for so many steps.
COMPLETION_LIMIT = 5_000_000


def quotient(
    algebra: GradedAlgebra,
    relations: Iterable[Element],
    *,
    coproduct: Mapping[Element, Element] | None = None,
    counit: Mapping[Element, Any] | None = None,
    antipode: Mapping[Element, Element] | None = None,
    limit: float | None = COMPLETION_LIMIT,
) -> PresentedHopfAlgebra:
    r"""The algebra in which the given elements vanish.

    .. math:: U = A \big/ \textstyle\sum_i A\, r_i\, A

    ``algebra`` is a :class:`FreeAlgebra`, a quotient, S(V) or another :class:`PolynomialHopfAlgebra`. The relations are
    completed to a Gröbner basis, in at most ``limit`` steps. Homogeneous ones are completed only as far as each
    calculation needs.

    ``coproduct`` gives new values on some generators. The ``counit`` and the ``antipode`` are then solved for, unless
    they are given too, and whatever breaks a relation or an axiom is refused. Without any of the three, the quotient
    inherits the Hopf structure if the relations allow it, and is otherwise an algebra whose ``coproduct`` says why not.

    >>> A = hq.FreeAlgebra("f h e")
    >>> F, H, E = A.gens
    >>> U = hq.quotient(A, [H * E - E * H - 2 * E, H * F - F * H + 2 * F, E * F - F * E - H])
    >>> U(E**2 * F**2)
    -2*h - 8*f*e + 2*h**2 + 4*f*h*e + f**2*e**2
    """
    own = with_relations(algebra, relations, limit)
    given = zip(MAPS, (coproduct, counit, antipode), strict=True)
    return presented(own, {name: _values(algebra, own, name, values) for name, values in given})


def presented(own: Presentation, given: dict[str, Values]) -> PresentedHopfAlgebra:
    """The algebra of a presentation, with new values of the three maps on some letters."""
    given = {name: {x: ring_of(own.scalars).settled(each) for x, each in given[name].items()} for name in MAPS}
    ring = common_ring(
        ring_of(own.scalars), [n for values in given.values() for x in values.values() for n in x.values()]
    )
    relations = tuple(Relation(n, ring.settled(polynomial)) for n, polynomial in own.relations)
    own = replace(own, scalars=ring.contents, relations=relations)
    arithmetic = PresentedAlgebra(own).term_arithmetic
    values = {name: {x: ring.settled(each) for x, each in (own.values[name] | given[name]).items()} for name in MAPS}
    for letter in given["coproduct"].keys() & own.monoid.inverses.keys():
        if (other := own.monoid.inverses[letter]) not in given["coproduct"]:
            if (inverse := arithmetic.inverse(arithmetic.normal(values["coproduct"][letter]))) is None:
                raise InputError(
                    f"{own.monoid.text(letter)} is invertible, but no inverse of its coproduct was found. If there is "
                    f"one, give it as the coproduct of {own.monoid.text(other)}."
                )
            values["coproduct"][other] = inverse
    structure = HopfStructure(arithmetic, values)
    if any(given.values()):
        structure.solve(given)
    elif fault := next(filter(None, map(structure.broken_relation, MAPS)), None):
        return PresentedAlgebra(own, arithmetic.rewriting, fault)
    return PresentedHopfAlgebra(replace(own, values=structure.values), arithmetic.rewriting)


def check_ideal(
    algebra: GradedAlgebra,
    relations: Iterable[Element],
    *,
    degree: int | None = None,
    limit: float | None = COMPLETION_LIMIT,
) -> Verdict:
    r"""Whether some elements generate a Hopf ideal I, in an algebra that :func:`quotient` takes.

    .. math:: \Delta I \subset I \otimes H + H \otimes I, \qquad \varepsilon(I) = 0, \qquad S(I) \subset I

    It is enough to ask this of the relations themselves, so a true verdict is a proof. With a ``degree``, only those up
    to that degree are asked. A false verdict has a relation as its counterexample, and what is left of its image in
    the quotient as the difference.

    >>> X, Y = hq.FreeAlgebra("x y").gens
    >>> bool(hq.check_ideal(X.algebra, [X * Y - Y * X - Y])), hq.check_ideal(X.algebra, [X**2]).difference
    (True, 2*x⊗x)
    """
    if not instance(algebra, GradedAlgebra, "What is checked").is_hopf:  # type: ignore[type-abstract]
        raise KindError(f"{algebra} has no coproduct, and so no Hopf ideals.")
    degree, listed = None if degree is None else whole_number(degree, "degree"), _listed(relations)
    own = with_relations(algebra, listed, limit)
    structure = HopfStructure(PresentedAlgebra(own).term_arithmetic, own.values)
    new = own.relations[len(own.relations) - len(listed) :]
    asked = [each for each in new if degree is None or all(own.monoid.degree(x) <= degree for x in each.polynomial)]
    parts = []
    for name in MAPS:
        if found := structure.first_broken(name, asked):
            relation, rest = listed[found[0].number - 1], structure.element(found[1])
            reason = f"fails for {found[0].text(algebra)}"
            parts.append(Verdict(holds=False, name=name, counterexample=relation, difference=rest, reason=reason))
        else:
            parts.append(Verdict(holds=True, proved=len(asked) == len(new), degree=degree, name=name))
    return combined_verdict(parts, degree)


def _listed(relations: Any) -> list[Any]:
    if isinstance(relations, Element):
        return [relations]
    if isinstance(relations, str | Mapping) or not isinstance(relations, Iterable):
        raise KindError(f"The relations must be a list of elements that are to vanish, not {relations!r:.200}.")
    return list(relations)


def presentation_of(algebra: GradedAlgebra) -> Presentation:
    """That of a presented algebra, or one without relations for a polynomial algebra."""
    if isinstance(algebra, PresentedAlgebra):
        return algebra.presentation
    if not isinstance(algebra, PolynomialHopfAlgebra) or not isinstance(algebra.term_arithmetic, FreeArithmetic):
        raise KindError(
            f"Relations can be imposed on a FreeAlgebra, a quotient, S(V) or another polynomial Hopf algebra, but not "
            f"on {algebra!r:.200}."
        )
    if algebra.field_space and any(field.labelled for field in algebra.field_space.fields):
        raise KindError(
            f"The fields of {algebra} take labels, and a relation for one label says nothing of a symbolic one. Use a "
            "FiniteSpace with one field for each component."
        )
    return Presentation(Monomials(algebra), None, Contents())


def with_relations(algebra: GradedAlgebra, relations: Any, limit: float | None) -> Presentation:
    """The presentation of the quotient by a user's relations, with the maps that it inherits."""
    source, new = presentation_of(algebra), []
    for number, relation in enumerate(_listed(relations), 1):
        if isinstance(relation, bool | sp.logic.boolalg.BooleanAtom | sp.Rel):
            raise KindError(f"Relation {number} is an equation or a truth value. Write a = b as the element a - b.")
        terms = _exact_terms(algebra, source, relation, f"Relation {number}")
        new.append(Relation(number, as_polynomial(terms)))
        if len({algebra.term_arithmetic.grade(key[0]) for key in terms}) > 1:
            name = new[-1].text(algebra)
            raise InputError(f"The terms of {name}, have different grades. Impose those of each grade on their own.")
    ring = common_ring(ring_of(source.scalars), [value for each in new for value in each.polynomial.values()])
    ring.require_independent()
    relations = tuple(Relation(n, ring.settled(polynomial)) for n, polynomial in (*source.relations, *new))
    return replace(source, scalars=ring.contents, relations=relations, source=algebra, limit=size_limit(limit))


def _exact_terms(algebra: GradedAlgebra, own: Presentation, value: Any, what: str) -> Terms:
    terms = terms_of(algebra, value.doit(deep=False) if isinstance(value, Element) else value)
    terms = ring_of(own.scalars).settled(terms)
    for each in terms.values():
        if isinstance(each, sp.Expr):
            raise InputError(f"{what} must be exact, but has the coefficient {each}.")
    return terms


def _values(algebra: GradedAlgebra, own: Presentation, name: str, given: Any) -> Values:
    """A user's dictionary for one of the three maps, by letters."""
    values: Values = {}
    target = algebra.tensor_power(MAPS[name])
    for generator, image in instance({} if given is None else given, Mapping, name).items():  # type: ignore[type-abstract]
        if own.monoid.letters is None:
            raise InputError(f"{algebra} has infinitely many generators, so a quotient can only inherit its {name}.")
        terms = terms_of(algebra, generator) if isinstance(generator, Element) else {}
        if (letter := next((x for x in own.monoid.letters if terms == basis_terms(x)), None)) is None:
            raise InputError(f"The keys of {name}= must be generators of {algebra}, and {generator!r:.200} is none.")
        values[letter] = _exact_terms(target, own, image, f"The {name} of {generator}")
    return values
