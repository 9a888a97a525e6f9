"""Solving for the unknown scalars that make elements vanish."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp
from sympy.core.assumptions import assumptions, check_assumptions
from sympy.core.function import AppliedUndef
from sympy.core.logic import fuzzy_and

from hopfqft.algebra.raw import Element, labels_in, space_of
from hopfqft.calculus.linear_algebra.elimination import echelon
from hopfqft.calculus.linear_algebra.generic_list import GenericList, qualified
from hopfqft.calculus.linear_algebra.matrices import independent
from hopfqft.calculus.linear_algebra.polynomial_systems import Solution, all_solutions, decided, vanishes_at
from hopfqft.foundations.arguments import no_dictionary
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import as_sympy, exact, is_scalar, symbolic
from hopfqft.foundations.sizes import check_size
from hopfqft.foundations.vanishing.exact_fields import leaves_of
from hopfqft.spaces.space import FieldSpace


def solve_for(elements: Any, unknowns: Any) -> list[dict[sp.Expr, sp.Expr]]:
    r"""The values of the unknown scalars for which all the elements vanish, as a list of dictionaries.

    .. math:: \sum_k c_k(u, v, \dots)\, m_k = 0 \iff c_k(u, v, \dots) = 0 \text{ for all } k

    Each argument is a list or a single item, and a scalar may stand among the elements. An unknown that a solution
    leaves out is free. So ``[]`` means that there is no solution, and ``[{}]`` that all values are one. Other symbols
    are *generic*: for special values of them there can be other solutions. The equations must be polynomial
    or rational in the unknowns. They get all their solutions, or an error.

    >>> hq.solve_for((a + x * c * d) ** 2 - a**2 - 6 * a * c * d, x)
    [{x: 3}]
    >>> hq.solve_for([x * a + y * a, (x**2 - 4) * c], [x, y])
    [{x: -2, y: 2}, {x: 2, y: -2}]
    """
    unknowns, elements = list(dict.fromkeys(_listed(unknowns, "The unknowns"))), _listed(elements, "The equations")
    for each in unknowns or [unknowns]:
        if not isinstance(each, sp.Symbol | sp.Indexed | AppliedUndef) or not each.is_commutative:
            raise KindError(f"The unknowns must be symbols that stand in coefficients, not {each!r}.")
    space, sought = space_of(*(each.algebra for each in elements if isinstance(each, Element))), set(unknowns)
    equations = list(dict.fromkeys(equation for each in elements for equation in _equations(each, sought)))
    # Plain symbols of our own, since SymPy takes the x in CRootOf(x**5 - x - 1, 0) for an unknown x.
    plain = {each: sp.Dummy(str(each)) for each in unknowns}
    renaming = plain | {root: root for each in equations for root in each.atoms(sp.CRootOf)}
    found = _solutions([each.xreplace(renaming) for each in equations], list(plain.values()), space)
    back = {new: old for old, new in plain.items()}
    found[:] = filter(_may_hold, [{back[x]: value.xreplace(back) for x, value in each.items()} for each in found])
    return found


def _solutions(equations: list[sp.Expr], unknowns: list[sp.Expr], space: FieldSpace | None) -> list[Solution]:
    """The equations are linear in the products of unknowns. To eliminate the higher ones leaves what is linear."""
    sought = set(unknowns)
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
    solutions = (
        [values] if is_linear else all_solutions([product - value for product, value in values.items()], unknowns)
    )
    if not all(each.is_polynomial(*unknowns) for each in equations):
        solutions = [each for each in solutions if _solves(each, equations, space)]
    if not is_linear and _symbols_and_calls(equations) - _symbols_and_calls(unknowns):
        return GenericList(solutions)
    return qualified(solutions, form.divisors)


def _listed(items: Any, what: str) -> list[Any]:
    """The order of the unknowns decides which stay free, so a set is sorted."""
    if isinstance(no_dictionary(items, what), set | frozenset):
        return sorted(items, key=str)
    return list(items) if isinstance(items, Iterable | sp.MatrixBase) and not isinstance(items, str) else [items]


def _symbols_and_calls(values: list[sp.Expr]) -> set[sp.Expr]:
    return sp.Tuple(*values).free_symbols | sp.Tuple(*values).atoms(AppliedUndef)  # type: ignore[no-any-return]


def _equations(element: Any, unknowns: set[sp.Expr]) -> Iterator[sp.Expr]:
    if isinstance(element, Element):
        terms = independent(element.algebra, element.raw_terms)
        for label in labels_in(element.algebra, terms):
            if label.has_xfree(unknowns):
                raise InputError(f"The label {label} holds an unknown. Only those in coefficients can be solved for.")
        scalars = list(map(symbolic, terms.values()))
        if (ring := element.algebra.term_arithmetic.scalars) is not None and ring.modulus:
            if (h := ring.modulus[0]) in unknowns:
                raise InputError(
                    f"{h} is the variable of the series in {element.algebra}, and so cannot be an unknown."
                )
            scalars = [order for each in scalars for order in sp.Poly(each, h, domain=sp.EX).coeffs()]
    elif is_scalar(as_sympy(element)):
        scalars = [element]
    else:
        raise KindError(
            f"solve_for takes elements that are to vanish, not {element!r:.200}. Write x = y as x - y, and apply a map "
            "to some elements first."
        )
    for each in scalars:
        equation = symbolic(exact(each, "An equation"))
        equation = equation.doit() if equation.has(sp.Sum, sp.Product) else equation
        totals = [total for total in equation.atoms(sp.Sum, sp.Integral) if total.has_xfree(unknowns)]
        equation = equation.xreplace({total: _constants_out(total) for total in totals})
        _require_rational(equation, unknowns)
        for power in equation.atoms(sp.Pow):
            if power.exp.is_Integer and power.base.has_xfree(unknowns):
                check_size("The list of an equation's coefficients", abs(power.exp.p), 0)
        yield from _real_parts(equation, unknowns)


def _constants_out(total: sp.Expr) -> sp.Expr:
    return sp.Add(*map(sp.factor_terms, sp.Add.make_args(total.expand())))


def _require_rational(equation: sp.Expr, unknowns: set[sp.Expr]) -> None:
    """For other equations, SymPy's ``solve`` may find no solution where there are many."""
    for part in equation.atoms(sp.Sum, sp.Product, sp.Integral, sp.Derivative):
        heads = set(map(_head, unknowns))
        if any(_head(x) in heads and x.has(*part.variables) for x in part.args[0].atoms(AppliedUndef, sp.Indexed)):
            raise InputError(
                f"{part!s:.200} takes an unknown at other labels too. Use a range of numbers, or write an ansatz "
                "for the function and solve for its constants."
            )
    for part in set(leaves_of(equation)) - unknowns:
        if _symbols_and_calls([part]) & unknowns:
            raise InputError(
                f"Cannot solve for an unknown inside {part!s:.200}. Put a new unknown in the place of that, or write "
                "a complex one as x + I*y, with real symbols."
            )


def _head(value: sp.Expr) -> Any:
    return value.base if isinstance(value, sp.Indexed) else value.func


def _real_parts(equation: sp.Expr, unknowns: set[sp.Expr]) -> list[sp.Expr]:
    """Where its variables are real, a complex equation is two."""
    if equation.has_xfree(unknowns) and any(each.is_real for each in unknowns):
        variables = _symbols_and_calls([equation])
        terms = [term.as_independent(*variables, as_Add=False) for term in sp.Add.make_args(equation.expand())]
        if not all(number.is_real for number, _ in terms) and all(_is_real(rest) for _, rest in terms):
            return [sp.Add(*(part(number) * rest for number, rest in terms)) for part in (sp.re, sp.im)]
    return [equation]


def _is_real(product: sp.Expr) -> bool:
    """Wherever it is defined."""
    return all(each.is_real for each in product.as_numer_denom())


def _by_products(equation: sp.Expr, unknowns: set[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """The equation as {product of unknowns, or of functions of them: its factor}."""
    parts: dict[sp.Expr, list[sp.Expr]] = defaultdict(list)
    for term in sp.Add.make_args(sp.expand(equation)):
        unknown, known = sp.sift(sp.Mul.make_args(term), lambda each: each.has_xfree(unknowns), binary=True)
        parts[sp.Mul(*unknown)].append(sp.Mul(*known))
    return {product: sp.Add(*factors) for product, factors in parts.items()}


def _may_hold(solution: Solution) -> bool:
    """Whether the unknowns' assumptions allow it."""
    answers = {x: check_assumptions(value, **assumptions(x)) for x, value in solution.items()}
    if False in answers.values():
        return False
    for x, value in solution.items():
        if answers[x] is None and value.is_number:
            raise InputError(
                f"Cannot tell whether {x} = {value!s:.200} meets the assumptions on {x}. Solve for a symbol without "
                "assumptions, and choose among the solutions."
            )
    return True


def _solves(solution: Solution, equations: list[sp.Expr], space: FieldSpace | None) -> bool:
    """Clearing a denominator, or cancelling one, can add a solution."""
    return decided(fuzzy_and(vanishes_at(equation, solution, space) for equation in equations), equations)
