"""Solving for the unknown scalars that make elements vanish."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp
from sympy.core.assumptions import check_assumptions
from sympy.core.function import AppliedUndef
from sympy.core.logic import fuzzy_and

from hopfqft.algebra.elements.element import Element
from hopfqft.algebra.elements.support import labels_in, space_of
from hopfqft.calculus.elimination import echelon
from hopfqft.calculus.generic_list import GenericList, qualified
from hopfqft.calculus.matrices import independent
from hopfqft.calculus.polynomial_systems import Solution, all_solutions, refuse, vanishes_at
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import as_sympy, exact, is_scalar, symbolic
from hopfqft.spaces.space import FieldSpace


def solve_for(elements: Any, unknowns: Any) -> list[dict[sp.Expr, sp.Expr]]:
    r"""The values of the unknown scalars for which all the elements vanish, as a list of dictionaries.

    .. math:: \sum_k c_k(u, v, \dots)\, m_k = 0 \iff c_k(u, v, \dots) = 0 \text{ for all } k

    Each argument is a list or a single item, and a scalar may stand among the elements. An unknown that a solution
    leaves out is free. So ``[]`` means that there is no solution, and ``[{}]`` that all values are one. Other symbols
    are *generic*: for special values of them there can be other solutions. Polynomial equations get all their
    solutions, or an error. Any others get those that SymPy's ``solve`` finds.

    >>> hq.solve_for((a + x * c * d) ** 2 - a**2 - 6 * a * c * d, x)
    [{x: 3}]
    >>> hq.solve_for([x * a + y * a, (x**2 - 4) * c], [x, y])
    [{x: -2, y: 2}, {x: 2, y: -2}]
    """
    unknowns, elements = list(dict.fromkeys(_listed(unknowns))), _listed(elements)
    for each in unknowns or [unknowns]:
        if not isinstance(each, sp.Symbol | sp.Indexed | AppliedUndef) or not each.is_commutative:
            raise KindError(f"The unknowns must be symbols that stand in coefficients, not {each!r}.")
    space, sought = space_of(*(each.algebra for each in elements if isinstance(each, Element))), set(unknowns)
    equations = list(dict.fromkeys(equation for each in elements for equation in _equations(each, sought)))

    # They are linear in the products of unknowns. Eliminating the higher products first leaves what is linear.
    parts = [_by_products(equation, sought) for equation in equations]
    products = [*sp.ordered(set().union(*parts) - sought - {sp.S.One}), *unknowns, sp.S.One]
    places = {product: place for place, product in enumerate(products)}
    form = echelon([{places[product]: factor for product, factor in each.items()} for each in parts], space)
    values = {
        products[pivot]: sp.Add(*(-symbolic(factor) * products[place] for place, factor in form.rows[pivot].items()))
        for pivot in sorted(form.rows)
    }
    if sp.S.One in values:
        return qualified([], form.divisors)
    is_linear = values.keys() <= sought
    solutions = [values] if is_linear else _nonlinear([product - value for product, value in values.items()], unknowns)
    solutions = [each for each in solutions if _may_hold(each)]
    if len(products) > len(unknowns) + 1:
        solutions = [each for each in solutions if _solves(each, equations, space)]
    if not is_linear and sp.Tuple(*equations).free_symbols - sp.Tuple(*unknowns).free_symbols:
        return GenericList(solutions)
    return qualified(solutions, form.divisors)


def _listed(items: Any) -> list[Any]:
    return list(items) if isinstance(items, Iterable | sp.MatrixBase) and not isinstance(items, str) else [items]


def _equations(element: Any, unknowns: set[sp.Expr]) -> Iterator[sp.Expr]:
    if isinstance(element, Element):
        terms = independent(element.algebra, element.raw_terms)
        for label in labels_in(element.algebra, terms):
            if label.has_xfree(unknowns):
                raise InputError(f"The label {label} holds an unknown. Only those in coefficients can be solved for.")
        scalars = list(map(symbolic, terms.values()))
    elif is_scalar(as_sympy(element)):
        scalars = [element]
    else:
        raise KindError(
            f"solve_for takes elements that are to vanish, not {element!r:.200}. Write x = y as x - y, and apply a map "
            "to some elements first."
        )
    for each in scalars:
        equation = symbolic(exact(each, "An equation"))
        yield equation.doit() if equation.has(sp.Sum, sp.Product) else equation


def _by_products(equation: sp.Expr, unknowns: set[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """The equation as {product of unknowns, or of functions of them: its factor}."""
    parts: dict[sp.Expr, list[sp.Expr]] = defaultdict(list)
    for term in sp.Add.make_args(sp.expand(equation)):
        unknown, known = sp.sift(sp.Mul.make_args(term), lambda each: each.has_xfree(unknowns), binary=True)
        parts[sp.Mul(*unknown)].append(sp.Mul(*known))
    return {product: sp.Add(*factors) for product, factors in parts.items()}


def _nonlinear(equations: list[sp.Expr], unknowns: list[sp.Expr]) -> list[Solution]:
    if all(each.as_numer_denom()[0].is_polynomial(*unknowns) for each in equations):
        return all_solutions(equations, unknowns)
    try:
        return sp.solve(equations, unknowns, dict=True)  # type: ignore[no-any-return]
    except NotImplementedError:
        refuse(equations)


def _may_hold(solution: Solution) -> bool:
    """Whether the unknowns' assumptions allow it."""
    return all(check_assumptions(value, **x.assumptions0) is not False for x, value in solution.items())


def _solves(solution: Solution, equations: list[sp.Expr], space: FieldSpace | None) -> bool:
    """Clearing a denominator, or cancelling one, can add a solution."""
    answers = fuzzy_and(vanishes_at(equation, solution, space) for equation in equations)
    return refuse(equations) if answers is None else bool(answers)
