"""The terms of a UFO vertex, each a colour structure × Lorentz structure × coupling, as JSON.

Their texts are long and much repeated. So a saved theory has one list of texts, and a term gives positions in it.
"""

from typing import Any

from hopfqft.foundations.errors import InputError
from hopfqft.graphs.vertex_terms import Term


def term_data(term: Term, texts: dict[str, int]) -> list[Any]:
    """The term as a list. ``texts`` maps each text to its position in the theory's list, and new ones are added."""
    own = term.color, term.lorentz, term.coupling, term.value
    return [*(texts.setdefault(text, len(texts)) for text in own), term.sign, [list(each) for each in term.chains]]


def read_term(data: Any, texts: list[Any], size: int) -> Term:
    """The inverse of ``term_data``, for a vertex with ``size`` fields."""
    *positions, sign, chains = data
    color, lorentz, coupling, value = own = [texts[position] for position in positions]
    ends = [end for chain in chains for end in chain]
    sound = type(texts) is list and min(positions) >= 0 and all(type(text) is str for text in own)
    if not sound or type(sign) is not int or abs(sign) != 1 or not all(type(e) is int and 0 <= e < size for e in ends):
        raise InputError("A term of a vertex has the wrong form.")
    return Term(color, lorentz, coupling, value, sign, tuple((row, column) for row, column in chains))
