"""Putting other things in the place of generators, and of numbers that are labels."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from hopfqft.algebra.arithmetic.blocks import Block, on_blocks
from hopfqft.algebra.arithmetic.bound.products import with_images
from hopfqft.algebra.arithmetic.bound.ties import through_sums
from hopfqft.algebra.arithmetic.terms import Terms, basis_terms, has_edges, has_sums, is_explicit
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.binders import apart_from
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.labels import components_in, label_places
from hopfqft.foundations.scalars import symbolic
from hopfqft.spaces.bound import bound_in


def replaced(expression: sp.Basic, rule: Mapping[Any, Any], *, is_label: bool) -> sp.Basic:
    """As ``xreplace``, but a number is replaced only where it is a label: of a field, or as in G(1, 2)."""
    if (is_label or not expression.is_Number) and expression in rule:
        return sp.sympify(rule[expression])
    if isinstance(expression, ExprWithLimits):
        table = rule if isinstance(rule, Mapping) else {}
        expression = apart_from(expression, *(x for x in table if isinstance(x, sp.Symbol)), *table.values())
    places = range(len(expression.args)) if is_label and type(expression) is sp.Tuple else label_places(expression)
    arguments = [replaced(each, rule, is_label=place in places) for place, each in enumerate(expression.args)]
    is_same = all(new is old for new, old in zip(arguments, expression.args, strict=True))
    return expression if is_same else expression.func(*arguments)


def _is_summed_in(thing: Any, terms: Terms, in_scalars: bool) -> bool:
    """Whether it has a value such as f(1) that a sum over fields may run through, or a sum in a scalar."""
    if not isinstance(thing, sp.Basic) or bound_in(thing) or thing.has(sp.Wild):
        return False
    whole = sp.Tuple(*map(symbolic, terms.values()))
    labels = bound_in(whole) | {x for each in whole.atoms(sp.Sum, sp.Integral) if in_scalars for x in each.variables}
    summed = [each for call, each in components_in(whole) if call.has(*labels)] if labels else []
    return any(
        (own.function, len(own.labels)) == (each.function, len(each.labels))
        and all(a == b or a.has(*labels) for a, b in zip(each.labels, own.labels, strict=True))
        for _, own in components_in(thing)
        for each in summed
    )


def showing(algebra: GradedAlgebra, terms: Terms, things: Iterable[Any], *, in_scalars: bool = False) -> Terms:
    """The terms with finite sums written out, if one of them hides what is to be replaced or varied."""
    for thing in things if in_scalars or has_sums(terms) else ():
        if _is_summed_in(thing, terms, in_scalars):
            terms = algebra.term_arithmetic.sums.written_out(terms)
            if _is_summed_in(thing, terms, in_scalars):
                raise InputError(
                    f"{thing} cannot be singled out in a sum whose range is not finite. To replace a function at all "
                    "labels, use replace with a function, as in replace(f, lambda i: i**2). To differentiate by one "
                    "value, make it a field and use derivative, or make it an IndexedBase."
                )
    return terms


def single_generator(terms: Terms) -> Any:
    """The generator that the terms of a polynomial algebra are, or else ``None``."""
    if len(terms) != 1:
        return None
    [((factors, _, _), value)] = terms.items()
    return factors[0][0] if is_explicit(terms) and len(factors) == len(factors[0]) == 1 and value == 1 else None


def keeping_grades(
    domain: GradedAlgebra, codomain: GradedAlgebra, generator: Any, image: Terms, shown: Callable[[Terms], Any]
) -> Terms:
    """The image of a generator under an algebra map, which must have its grade."""
    grade, target = domain.grade_on_basis((generator,)), codomain.term_arithmetic
    if any((target.grade(factors) if factors else domain.sign_rule.neutral) != grade for factors, _, _ in image):
        raise InputError(
            f"An algebra map must keep grades, but it takes {domain.text_on_basis((generator,))} to {shown(image)!r}."
        )
    return image


def with_generators_replaced(algebra: GradedAlgebra, terms: Terms, images: Mapping[Any, Terms]) -> Terms:
    """In each tensor factor. The other generators stay."""
    arithmetic = algebra.term_arithmetic
    every = Memo[Any, Terms](lambda each: images.get(each, basis_terms((each,))))
    action = partial(with_images, images=every, target=arithmetic, factors=1)
    blocks = [Block(action, k, k + 1, 0, False, arithmetic, arithmetic) for k in range(algebra.power)]
    everywhere = partial(on_blocks, blocks=blocks, source=arithmetic, target=arithmetic)
    if has_edges(terms) and (labelled := [each.name for each in images if getattr(each, "labels", ())]):
        raise InputError(
            f"An edge is a sum over all labels of its fields, so subs cannot single out one label of {labelled[0]}. "
            "Substitute for the label itself, or apply an algebra_map with this dictionary, which acts on edges."
        )
    if has_sums(terms) and _summed_fields(terms) & {each.name for each in images}:
        terms = arithmetic.sums.written_out(terms)
        if names := _summed_fields(terms) & {each.name for each in images}:
            raise InputError(
                f"One label of {min(names)} cannot be singled out in a sum whose range is not finite. To replace the "
                "field at all labels, use algebra_map with a function and labels_alike=True."
            )
    return through_sums(everywhere, terms, arithmetic, arithmetic) if has_sums(terms) else everywhere(terms)


def _summed_fields(terms: Terms) -> set[str]:
    return {each.name for key in terms for basis in key[0] for each in basis if any(map(bound_in, each.labels))}
