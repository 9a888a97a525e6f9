"""Elements as text and as LaTeX."""

from collections import Counter
from typing import Any

import sympy as sp

from hopfqft.algebra.arithmetic.coefficients import Coefficient
from hopfqft.algebra.arithmetic.edges import has_bound_labels
from hopfqft.algebra.arithmetic.terms import ALL, Key
from hopfqft.foundations.display import signed_sum
from hopfqft.foundations.notation import unused_symbols
from hopfqft.foundations.scalars import symbolic

#: A longer sum is cut short wherever it is displayed.
SHOWN_TERMS = 100


def show(element: Any, shown: list[tuple[Key, Coefficient]], *, latex: bool) -> str:
    """The given terms of an element, and the number of all if there are more."""
    taken = {symbol.name for symbol in element.free_symbols} if has_bound_labels(element.raw_terms) else set()
    terms = [_term(element.algebra.base, key, each, taken, latex) for key, each in shown]
    return signed_sum(terms, len(element.raw_terms), latex=latex)


def _term(base: Any, key: Key, coefficient: Coefficient, taken: set[str], latex: bool) -> tuple[sp.Expr, str]:
    factors, edges = key
    times = r"\," if latex else "*"
    front = [_edge(i, j, power, latex) for (i, a, j, _), power in Counter(edges).items() if a == ALL]
    if bound := [each for each in edges if each[1] != ALL]:
        labels = unused_symbols("z", taken)
        pairs = [(next(labels), next(labels)) for _ in bound]
        sign, factors, kernels = base.term_arithmetic.edges.with_bound_labels(factors, bound, pairs)
        coefficient = sign * coefficient
        variables = [label for pair in pairs for label in pair]
        if latex:
            front += [r"\int " + times.join(f"d{sp.latex(label)}" for label in variables)]
        else:
            front += [f"∫[{', '.join(map(str, variables))}]"]
        front += [_kernel(kernel, latex) for kernel in kernels]
    texts = [base.latex_on_basis(basis) if latex else base.text_on_basis(basis) for basis in factors]
    body = (r" \otimes " if latex else "⊗").join(texts)
    if all(basis == base.one_basis for basis in factors) and (front or len(factors) == 1):
        return symbolic(coefficient), times.join(front)
    if front and len(factors) > 1:
        body = rf"\left({body}\right)" if latex else f"({body})"
    return symbolic(coefficient), times.join([*front, body]).replace("]*Ginv", "] Ginv")


def _edge(i: int, j: int, power: int, latex: bool) -> str:
    indices = f"{i + 1}{j + 1}" if j < 9 else f"{i + 1}{',' if latex else '_'}{j + 1}"
    if latex:
        return f"R_{{{indices}}}" + (f"^{{{power}}}" if power > 1 else "")
    return f"R_{indices}" + (f"**{power}" if power > 1 else "")


def _kernel(kernel: tuple[Any, sp.Symbol, sp.Symbol], latex: bool) -> str:
    generator, first, second = kernel
    if latex:
        return f"G^{{-1}}_{{{generator.latex()}}}({sp.latex(first)}, {sp.latex(second)})"
    return f"Ginv_{generator}({first}, {second})"
