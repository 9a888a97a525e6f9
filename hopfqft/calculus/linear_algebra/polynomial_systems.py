"""All solutions of polynomial equations, by cases.

SymPy's ``solve`` loses some without a word: u = 0 for uv = uw = 0, and any root that it cannot write.
"""

from collections.abc import Iterator, Sequence
from typing import NoReturn, TypeAlias

import sympy as sp
from sympy.core.logic import fuzzy_not

from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import normal, symbolic
from hopfqft.foundations.vanishing.decision import is_zero
from hopfqft.foundations.vanishing.exact_fields import field_of
from hopfqft.spaces.space import FieldSpace

Solution: TypeAlias = dict[sp.Expr, sp.Expr]


def all_solutions(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Expr]) -> list[Solution]:
    """Each solution of the equations is a special case of one of these."""
    found: list[Solution] = []
    for new in sorted(_cases(equations, unknowns), key=len):
        everywhere = (old for old in found if not any(sp.denom(sp.together(x)).has(*unknowns) for x in old.values()))
        if new not in found and not any(_covers(old, new) for old in everywhere):
            found.append({x: new[x] for x in unknowns if x in new})
    return sorted(found, key=sp.default_sort_key)


def _covers(old: Solution, new: Solution) -> bool:
    """Rough values tell most roots apart quickly. To miss a case here would only list it twice."""
    gaps = sp.Tuple(*((x - value).subs(new, simultaneous=True) for x, value in old.items()))
    rough = gaps.xreplace({root: root.eval_approx(15) for root in gaps.atoms(sp.CRootOf)})
    if any(each.is_number and abs(each.evalf()) > 1e-6 for each in rough):
        return False
    return all(vanishes_at(x - value, new) for x, value in old.items())


def vanishes_at(expression: sp.Expr, solution: Solution, space: FieldSpace | None = None) -> bool | None:
    """Where it is not defined, it does not vanish."""
    above, below = (each.subs(solution, simultaneous=True) for each in expression.as_numer_denom())
    if (above / below).has(sp.nan, sp.zoo) or (is_pole := is_zero(below, space)):
        return False
    return is_zero(above, space) and fuzzy_not(is_pole)


def refuse_equations(equations: Sequence[sp.Expr]) -> NoReturn:
    named = {each: sp.Symbol(each.name) for each in sp.Tuple(*equations).atoms(sp.Dummy)}
    equations = [each.xreplace(named) for each in equations]
    raise InputError(
        f"Cannot write all solutions of {list(equations)!s:.300} = 0. Give some symbols values, or take these "
        "equations to SymPy's groebner or nsolve."
    )


def _cases(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Expr]) -> Iterator[Solution]:
    """Each step either removes an unknown or enlarges the ideal, so the steps end."""
    equations = [numerator for each in equations if (numerator := sp.expand(each.as_numer_denom()[0])) != 0]
    if not (unknowns := [x for x in unknowns if sp.Tuple(*equations).has(x)]):
        yield from [{}] * all(decided(is_zero(each), equations) for each in equations)
        return
    for place, each in enumerate(equations):
        others = [*equations[:place], *equations[place + 1 :]]
        if others and not sp.Tuple(*others).has(*filter(each.has, unknowns)):
            yield from _in_turn(each, others, unknowns)
            return
    if (basis := _groebner(equations, unknowns)) == [1]:
        return
    for each in basis:
        factors = [factor.as_base_exp() for factor in sp.Mul.make_args(sp.factor(each)) if factor.has(*unknowns)]
        if sum(power for _, power in factors) > 1:
            for factor, _ in factors:
                yield from _cases([*basis, factor], unknowns)
            return
    # An equation is solved for an unknown if it is linear in that, or is the last one.
    choices = [sp.Poly(each, x) for x in unknowns for each in basis if each.has(x)]
    chosen = min(choices, key=lambda each: (each.degree(), each.LC().has(*unknowns)))
    if chosen.degree() > 1 and len(basis) > 1:
        if sum(map(basis[-1].has, unknowns)) > 1:
            refuse_equations(basis)
        yield from _in_turn(basis[-1], basis[:-1], unknowns)
        return
    if not (roots := _roots(chosen, unknowns)):
        refuse_equations(basis)
    others = [each for each in basis if sp.expand(each - chosen.as_expr()) != 0]
    for root in roots:
        for rest in _cases([each.subs(chosen.gen, root) for each in others], unknowns):
            if not decided(vanishes_at(chosen.LC(), rest), basis):
                yield {chosen.gen: _tidy(root.subs(rest, simultaneous=True))} | rest
    if chosen.LC().has(*unknowns):
        yield from _cases([*basis, chosen.LC()], unknowns)


def _tidy(value: sp.Expr) -> sp.Expr:
    """To cancel a fraction of several radicals can take minutes."""
    radicals = [each for each in value.atoms(sp.Pow) if not each.exp.is_Integer and not each.base.is_Atom]
    return value if radicals else symbolic(normal(value))


def _roots(polynomial: sp.Poly, unknowns: Sequence[sp.Expr]) -> list[sp.Expr]:
    """All of them, or none.

    The formulas for cubics and quartics hide whether a root is real, and are 0/0 at some values of a free unknown.
    """
    is_rational = polynomial.domain in (sp.ZZ, sp.QQ)
    by_formula = not is_rational and not sp.Tuple(*polynomial.coeffs()).has(*unknowns)
    roots = sp.roots(polynomial, cubics=by_formula, quartics=by_formula)
    if sum(roots.values()) == polynomial.degree():
        return list(roots)
    return polynomial.all_roots() if is_rational else []


def _in_turn(equation: sp.Expr, others: list[sp.Expr], unknowns: Sequence[sp.Expr]) -> Iterator[Solution]:
    """For an equation whose solutions leave free no unknown of the others."""
    for first in _cases([equation], unknowns):
        yield from (first | rest for rest in _cases([each.subs(first) for each in others], unknowns))


def _groebner(equations: list[sp.Expr], unknowns: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The reduced basis, over a field in which no zero is hidden. One equation in one unknown needs none."""
    polynomials = [sp.Poly(each, *unknowns, domain=sp.EXRAW) for each in equations]
    coefficients = {coefficient for each in polynomials for coefficient in each.coeffs()}
    if (found := field_of(coefficients)) is None:
        if len(equations) > 1 or len(unknowns) > 1 or is_zero(polynomials[0].LC()) is not False:
            refuse_equations(equations)
        return equations
    exact = [
        sp.Poly.from_dict({powers: found.convert(n) for powers, n in each.terms()}, *unknowns, domain=found.domain)
        for each in polynomials
    ]
    return [sp.expand(each.as_numer_denom()[0]) for each in sp.groebner(exact, *unknowns, domain=found.domain).exprs]


def decided(answer: bool | None, equations: Sequence[sp.Expr]) -> bool:
    """The answer of a zero test, without which the equations cannot be solved."""
    return refuse_equations(equations) if answer is None else answer
