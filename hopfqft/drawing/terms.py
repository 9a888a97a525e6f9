"""What stands in front of a diagram in a sum: its sign, and the weight times the coupling as a fraction."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sympy as sp

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.notation import untrusted_latex
from hopfqft.graphs.graph import Graph


class Coefficient(NamedTuple):
    """Three pieces of LaTeX, each of which is empty where nothing need be written."""

    sign: str
    numerator: str
    denominator: str

    def latex(self) -> str:
        body = rf"\frac{{{self.numerator}}}{{{self.denominator}}}" if self.denominator else self.numerator
        return self.sign + body


@lru_cache(maxsize=4096)
def shown_coefficient(weight: sp.Expr, coupling: sp.Expr = sp.S.One, *, first: bool) -> Coefficient:
    value = weight * coupling
    negative = value.could_extract_minus_sign() and not value.is_Add
    above, below = sp.fraction(-value if negative else value)
    sign, numerator = "-" if negative else "" if first else "+", untrusted_latex(above)
    if below != 1:
        return Coefficient(sign, numerator, untrusted_latex(below))
    return Coefficient(sign, rf"\left({numerator}\right)" if above.is_Add else "" if above == 1 else numerator, "")


def summands(weighted: Iterable[tuple[Graph, sp.Expr]]) -> Iterator[tuple[Coefficient, Graph]]:
    for position, (graph, weight) in enumerate(weighted):
        yield shown_coefficient(weight, graph.coupling, first=position == 0), graph


def counted(count: int, noun: str = "graph") -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
