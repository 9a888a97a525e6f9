"""The terms of vertices as JSON. Their texts are long and much repeated, so they stand in one list for the theory."""

from typing import Any

from hopfqft.foundations.errors import InputError
from hopfqft.graphs.vertex_terms import Term


def term_data(term: Term, texts: dict[str, int]) -> list[Any]:
    """``texts`` has the position of each text in the list, and takes the new ones."""
    own = term.color, term.lorentz, term.coupling, term.value
    return [*(texts.setdefault(text, len(texts)) for text in own), term.sign, [list(each) for each in term.chains]]


def read_term(data: Any, texts: list[Any], size: int) -> Term:
    """The term of a vertex with so many fields."""
    *positions, sign, chains = data
    color, lorentz, coupling, value = own = [texts[position] for position in positions]
    ends = [end for chain in chains for end in chain]
    sound = type(texts) is list and min(positions) >= 0 and all(type(text) is str for text in own)
    if not sound or type(sign) is not int or abs(sign) != 1 or not all(type(e) is int and 0 <= e < size for e in ends):
        raise InputError("A term of a vertex has the wrong form.")
    return Term(color, lorentz, coupling, value, sign, tuple((row, column) for row, column in chains))
