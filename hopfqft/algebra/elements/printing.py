"""Elements as text and as LaTeX."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import sympy as sp

from hopfqft.algebra.arithmetic.bound.renaming import Renaming
from hopfqft.algebra.arithmetic.bound.sums import variables
from hopfqft.algebra.arithmetic.coefficients import Coefficient
from hopfqft.algebra.arithmetic.edges import has_bound_labels
from hopfqft.algebra.arithmetic.terms import ALL, Key
from hopfqft.algebra.elements.support import separated
from hopfqft.foundations.abridging import abridger
from hopfqft.foundations.display import signed_sum
from hopfqft.foundations.scalars import symbolic
from hopfqft.spaces.bound import Bound
from hopfqft.spaces.space import FieldSpace


def show(element: Any, shown: list[tuple[Key, Coefficient]], *, latex: bool, whole: bool, width: float) -> str:
    """The given terms of an element, and the number of all if there are more. Coefficients are cut unless ``whole``."""
    algebra = element.algebra
    taken = {symbol.name for symbol in element.atoms(sp.Symbol)} if has_bound_labels(element.raw_terms) else set()
    terms = [_term(algebra, *basis.popitem(), each, taken, latex) for basis, each in separated(shown)]
    total = len(element.raw_terms) + len(terms) - len(shown)
    cut = None if whole else abridger(latex=latex)
    terms = [_with_sums_closed(*term, cut or sp.latex) for term in terms] if latex else terms
    return signed_sum(terms, total, latex=latex, show=cut, width=width)


def _with_sums_closed(value: sp.Expr, body: str, show: Callable[[sp.Expr], str]) -> tuple[sp.Expr, str]:
    """Without brackets, a Σ in the coefficient would seem to run over the fields too."""
    if not body or value.is_Add or not value.has(sp.Sum, sp.Product):
        return value, body
    number, rest = value.as_coeff_Mul()
    return number, rf"\left({show(rest)}\right)\, {body}"


def _term(
    algebra: Any, key: Key, part: Coefficient, value: Coefficient, taken: set[str], latex: bool
) -> tuple[sp.Expr, str]:
    """``part`` is what stands within the sum over labels, if there is one."""
    times, arithmetic = r"\," if latex else "*", algebra.term_arithmetic
    front = [_edge(i, j, power, latex) for (i, a, j, _), power in Counter(key[1]).items() if a == ALL]
    labels, lines = key[2], [each for each in key[1] if each[1] != ALL]
    factors, signs, inside = key[0], "", []
    if labels or lines:
        ends = [Bound(len(labels) + n, ()) for n in range(2 * len(lines))]
        names = variables([*labels, *ends], taken)
        sign, (factors, _, _) = arithmetic.sums.renamer.key(key, names)
        number, part = arithmetic.sums.renamer.scalar(symbolic(part), names).as_coeff_Mul()
        pairs = [(y[1], z[1]) for y, z in zip(names[len(labels) :: 2], names[len(labels) + 1 :: 2], strict=True)]
        other, factors, kernels = arithmetic.edges.with_bound_labels(factors, lines, pairs)
        value, signs = sign * other * number * symbolic(value), _sum_signs(names, latex)
        inside = [_kernel(arithmetic.edges.space, kernel, latex) for kernel in kernels]
        if part != 1:
            inside.append(_factor(part, latex))
    texts = [
        base.latex_on_basis(basis) if latex else base.text_on_basis(basis)
        for base, basis in zip(algebra.tensor_factors, factors, strict=True)
    ]
    body = (r" \otimes " if latex else "⊗").join(texts)
    if factors == arithmetic.unit(algebra.power)[0] and (front or len(factors) == 1):
        return symbolic(value), times.join(front)
    if (front or signs) and len(factors) > 1:
        body = rf"\left({body}\right)" if latex else f"({body})"
    return symbolic(value), times.join([*front, signs + times.join([*inside, body])])


def _sum_signs(names: Renaming, latex: bool) -> str:
    ranged = [(name, *label.span) for label, name in names if label.span]
    others = [name for label, name in names if not label.span]
    if latex:
        sums = "".join(r"\sum_{{{}={}}}^{{{}}} ".format(*map(sp.latex, each)) for each in ranged)
        return sums + r"\int " * bool(others) + "".join(rf"d{sp.latex(name)}\," for name in others)
    groups = [("Σ", ["{}={}..{}".format(*each) for each in ranged]), ("∫", list(map(str, others)))]
    return "".join(f"{sign}[{', '.join(group)}] " for sign, group in groups if group)


def _factor(part: sp.Expr, latex: bool) -> str:
    text = sp.latex(part) if latex else str(part)
    return (rf"\left({text}\right)" if latex else f"({text})") if part.is_Add or part.has(sp.Sum, sp.Integral) else text


def _edge(i: int, j: int, power: int, latex: bool) -> str:
    indices = f"{i + 1}{j + 1}" if j < 9 else f"{i + 1}{',' if latex else '_'}{j + 1}"
    if latex:
        return f"R_{{{indices}}}" + (f"^{{{power}}}" if power > 1 else "")
    return f"R_{indices}" + (f"**{power}" if power > 1 else "")


def _kernel(space: FieldSpace, kernel: tuple[Any, sp.Symbol, sp.Symbol], latex: bool) -> str:
    generator, first, second = kernel
    if latex:
        return f"G^{{-1}}_{{{generator.latex()}}}({sp.latex(first)}, {sp.latex(second)})"
    return str(space.lines[generator.name].inverse_head.function(first, second))
