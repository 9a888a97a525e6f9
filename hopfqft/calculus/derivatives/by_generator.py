"""Left and right derivatives by a generator, and Berezin integrals."""

from collections import Counter
from typing import Any, Literal

from hopfqft.algebra.maps.own_maps import derivation
from hopfqft.algebra.raw import Element, Terms, cleaned, exact_terms_of, is_explicit, presuming, terms_of
from hopfqft.algebra.symmetric import FieldOperator
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import Scalar, exact, symbolic
from hopfqft.spaces.fields import Generator, delta


def derivative(x: Element | Scalar, generator: Element, *, side: Literal["left", "right"] = "left") -> Element:
    r"""The derivative by a generator, which is first moved to the ``side`` named, with its signs.

    .. math:: \frac{\partial}{\partial c}(c\,u) = u = (u\,c)\frac{\overleftarrow\partial}{\partial c}
       \quad \text{if } u \text{ is free of } c, \qquad \frac{\partial \phi(y)}{\partial \phi(x)} = \delta_{xy}

    A generator of a tensor power stands in one factor, as in ``tensor(S.one, c)``.

    >>> hq.derivative(a**2 * c * d, c), hq.derivative(a**2 * c * d, c, side="right")
    (a**2*d, -a**2*d)
    >>> (phi,) = hq.SymmetricAlgebra(hq.BosonicSpace("phi")).fields
    >>> hq.derivative(phi(y) ** 2, phi(x))
    2*KroneckerDelta(x, y)*phi(y)
    """
    if side not in ("left", "right"):
        raise InputError(f'side must be "left" or "right", not {side!r}.')
    place, variable = _variable(generator, x)
    algebra = generator.algebra
    by_variable = derivation(algebra.base, lambda each: _partial(each.generators[0], variable), labels_alike=True)
    left = by_variable.on_factor(place + 1, factors=algebra.power)(x)
    if side == "left":
        return left
    arithmetic, grade = algebra.term_arithmetic, generator.grade
    sign = arithmetic.rule.sign
    terms = {key: sign(grade, arithmetic.grade(key[0])) * each for key, each in left.exact_terms.items()}
    return presuming(algebra, cleaned(terms))


def berezin(x: Element | Scalar, *generators: Element) -> Any:
    r"""The Berezin integral over odd generators. The last one is innermost, and so acts first.

    .. math:: \int dc\, dd\; x = \frac{\partial}{\partial c} \frac{\partial}{\partial d}\, x

    Both derivatives are from the left. If no field is left, the result is a SymPy scalar.

    >>> hq.berezin(hq.exp(-g * c * d), c, d)
    g
    >>> hq.berezin(a * c * d, d)
    -a*c
    """
    if not generators and not isinstance(x, Element):
        return symbolic(exact(x, "What is integrated"))
    variables = [_variable(generator, x) for generator in generators]
    algebra = (x if isinstance(x, Element) else generators[0]).algebra
    for generator in generators:
        terms_of(algebra, generator)
        if algebra.sign_rule.sign(generator.grade, generator.grade) == 1:
            raise InputError(
                f"{generator!r} is even, and a Berezin integral is over generators that square to zero. For the "
                "Gaussian average over an even field, use integrate_out."
            )
    terms = algebra.term_arithmetic.sums.written_out(exact_terms_of(algebra, x))
    x = presuming(algebra, _contributing(terms, variables))
    for generator in reversed(generators):
        x = derivative(x, generator)
    return x.coeff(1) if x.raw_terms.keys() <= algebra.one.raw_terms.keys() else x


def _contributing(terms: Terms, variables: list[tuple[int, Any]]) -> Terms:
    """Without the terms that lack one of the variables, as nearly all of an exponential do."""
    if not is_explicit(terms):
        return terms
    keys = list(terms)
    for place, count in Counter(place for place, _ in variables).items():
        keys = [key for key in keys if len(key[0][place]) >= count]
        present = set[Any]().union(*(key[0][place] for key in keys))
        for variable in (each for k, each in variables if k == place):
            alike = {each for each in present if _partial(each, variable) != 0}
            keys = [key for key in keys if not alike.isdisjoint(key[0][place])]
    return {key: terms[key] for key in keys}


def _variable(generator: Any, x: Any) -> tuple[int, Any]:
    """The tensor factor in which an element has its one generator, and that generator."""
    if isinstance(generator, FieldOperator):
        raise KindError(f"{generator.name} needs a label before it is a generator, as in {generator.name}(x).")
    if not isinstance(generator, Element):
        hint = "Give several one by one, as in berezin(x, *fields)"
        hint = hint if isinstance(generator, list | tuple) else "By a symbol, differentiate with x.diff(symbol)"
        raise KindError(f"{generator!r:.200} is not a generator of an algebra. {hint}.")
    if generator.algebra.term_arithmetic.alphabet is None:
        raise KindError(f"{generator.algebra} is not free on generators, so it has no derivatives. Use linear_map.")
    if isinstance(x, Element) and x.algebra.power > 1 and generator.algebra == x.algebra.base:
        raise InputError(f"Say in which tensor factor {generator!r} stands, as in tensor({generator!r}, S.one).")
    terms = generator.raw_terms
    found = [(k, each) for factors, _, _ in terms for k, monomial in enumerate(factors) for each in monomial]
    if len(found) != 1 or list(terms.values()) != [1] or not is_explicit(terms):
        raise InputError(f"{generator!r:.200} is not a generator. Give one field, with no coefficient.")
    return found[0]


def _partial(first: Any, second: Any) -> Any:
    """The derivative of one generator by another."""
    return delta(first, second) if isinstance(first, Generator) else int(first == second)
