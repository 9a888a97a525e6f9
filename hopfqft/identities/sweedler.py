"""The normal form of a map, to read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from math import factorial, prod
from typing import Any, NamedTuple

import sympy as sp

from hopfqft.algebra.arithmetic.terms import divided, scaled
from hopfqft.algebra.elements.element import make
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.foundations.arguments import instance, size_limit
from hopfqft.foundations.display import Displayed, signed_sum
from hopfqft.foundations.scalars import symbolic
from hopfqft.identities.forms.exponentials import ExponentialForm, Exponentials
from hopfqft.identities.forms.walk import home
from hopfqft.identities.forms.words import WordForm, Words
from hopfqft.identities.samples import CHECK_LIMIT
from hopfqft.identities.trust import claims, is_symmetric_algebra

_SHOWN = 100
#: In S(V), more equal pieces than this are written as one convolution power Ψ of the identity.
_MOST_REPEATS = 6


class _Piece(NamedTuple):
    """A piece of an argument, under a map such as ("S", "^", 2). With 0 there, it is under none."""

    argument: int
    number: int
    under: tuple[str, str, int]


class _Term(NamedTuple):
    words: tuple[tuple[_Piece, ...], ...]
    #: A scalar, or an element that holds only edges.
    coefficient: Any


class SweedlerForm(Displayed):
    """What :func:`sweedler` returns. It prints as text and in LaTeX, and is equal to that of an equal normal form."""

    def __init__(self, takes: int, terms: Sequence[_Term]) -> None:
        self._takes, self._terms = takes, sorted(terms, key=lambda term: (-sum(map(len, term.words)), term.words))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SweedlerForm) or [t.words for t in self._terms] != [t.words for t in other._terms]:
            return False
        pairs = zip(self._terms, other._terms, strict=True)
        return self._takes == other._takes and all(sp.S(s.coefficient - t.coefficient).equals(0) for s, t in pairs)

    def __hash__(self) -> int:
        return hash(tuple(term.words for term in self._terms))

    def _text(self) -> str:
        return self._written(latex=False)

    def _tex(self) -> str:
        return self._written(latex=True)

    def _written(self, *, latex: bool) -> str:
        terms = [self._term(term, latex) for term in self._terms[:_SHOWN]]
        return signed_sum(terms, len(self._terms), latex=latex)

    def _term(self, term: _Term, latex: bool) -> tuple[sp.Expr, str]:
        times, bracket = (r"\,", r"\left({}\right)") if latex else ("·", "({})")
        pieces = Counter(piece.argument for word in term.words for piece in word)
        factors = [times.join(self._piece(each, pieces, latex) for each in word) or "1" for word in term.words]
        counit = r"\varepsilon" if latex else "ε"
        front = [f"{counit}({self._argument(j, latex)})" for j in range(self._takes) if not pieces[j]]
        number = term.coefficient
        if hasattr(number, "terms"):
            parts = number.terms()
            edges, number = (parts[0][0], parts[0][1]) if len(parts) == 1 else (number, sp.S.One)
            shown = sp.latex(edges) if latex else repr(edges)
            front = [shown if len(parts) == 1 else bracket.format(shown)] * (edges != 1) + front
        body = (r" \otimes " if latex else " ⊗ ").join(factors)
        if not front:
            return number, body
        return number, times.join(
            front + [bracket.format(body) if len(factors) > 1 else body] * (body not in ("", "1"))
        )

    def _argument(self, j: int, latex: bool) -> str:
        return "xyz"[j] if self._takes <= 3 else f"x^{{{j + 1}}}" if latex else f"x{j + 1}"

    def _piece(self, piece: _Piece, pieces: Counter[int], latex: bool) -> str:
        text = self._argument(piece.argument, latex)
        if pieces[piece.argument] > 1:
            text += f"_{{({piece.number + 1})}}" if latex else f"({piece.number + 1})"
        letter, mark, number = piece.under
        if not number:
            return text
        script = "" if (mark, number) == ("^", 1) else f"{mark}{{{number}}}" if latex else f"{mark}{number}"
        return f"{_LATEX[letter] if latex else letter}{script}({text})"


_LATEX = {"S": "S", "π": r"\pi", "Ψ": r"\Psi"}


def _of_words(form: WordForm) -> SweedlerForm:
    terms = [
        _Term(tuple(tuple(_Piece(j, i, ("S", "^", k)) for j, i, k in word) for word in term), symbolic(value))
        for term, value in form.terms.items()
    ]
    return SweedlerForm(form.takes, terms)


def _of_exponentials(form: ExponentialForm, f: LinearMap) -> Iterator[_Term]:
    """An entry n of a matrix is n pieces, or −n under S. A power Xⁿ is n! times a piece under π_n."""
    ones = ((),) * form.gives
    for matrix, moves, polynomial in form.by_moves():
        under: list[list[tuple[int, tuple[str, str, int]]]] = [[] for _ in matrix]
        for i, row in enumerate(matrix):
            for j, n in row:
                under[i] += [(j, ("S", "^", int(n < 0)))] * abs(n) if abs(n) <= _MOST_REPEATS else [(j, ("Ψ", "^", n))]
        for (j, i), n in Counter(moves).items():
            under[i].append((j, ("π", "_", n)))
        indices = [count() for _ in range(form.takes)]
        pieces = [tuple(_Piece(j, next(indices[j]), each) for j, each in sorted(word)) for word in under]
        terms = dict(zip(((ones, each) for each in form.numbering.edges(polynomial)), polynomial.values(), strict=True))
        terms = divided(scaled(terms, prod(map(factorial, Counter(moves).values()))), form.denominator)
        yield _Term(tuple(pieces), make(f.codomain, terms) if form.gives else symbolic(terms[(), ()]))


def sweedler(f: LinearMap, /, *, limit: float | None = CHECK_LIMIT) -> SweedlerForm:
    r"""The normal form of a map, in Sweedler's notation. Its arguments are x, y and z, and signs are implicit.

    .. math:: \Delta x = x_{(1)} \otimes x_{(2)}

    The form uses the commutativity and cocommutativity that the algebra claims. One with more than ``limit`` terms is
    refused, and so is a map that holds a function of yours or particular fields.

    >>> H = hq.GenericHopfAlgebra()
    >>> hq.sweedler(hq.tensor(H.antipode, H.identity) @ H.coproduct @ H.product)
    S(y(1))·S(x(1)) ⊗ x(2)·y(2)
    >>> hq.sweedler(hq.Omega(S, loops=1, vertices=2))
    (R_11*R_12/4 + R_12**2/4 + R_12*R_22/4)·(x(1) ⊗ x(2))
    """
    algebra = home(instance(f, LinearMap, "What sweedler takes"))  # type: ignore[type-abstract]
    if is_symmetric_algebra(algebra):
        form = Exponentials(algebra, size_limit(limit)).form(f)
        return SweedlerForm(form.takes, list(_of_exponentials(form, f)))
    return _of_words(Words(algebra, size_limit(limit), claims(algebra)).form(f))
