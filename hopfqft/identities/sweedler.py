"""The normal form of a map, to read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from math import factorial, prod
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.logic import fuzzy_and

from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.raw import Edges, Element, divided, make, scaled
from hopfqft.foundations.abridging import SHOWN_TERMS
from hopfqft.foundations.arguments import instance, size_limit
from hopfqft.foundations.display import Displayed, signed_sum
from hopfqft.foundations.notices import warn_caller
from hopfqft.foundations.scalars import symbolic
from hopfqft.foundations.vanishing.decision import is_zero
from hopfqft.identities.forms.exponentials import ExponentialForm, Exponentials
from hopfqft.identities.forms.walk import home
from hopfqft.identities.forms.words import WordForm, Words
from hopfqft.identities.samples import CHECK_LIMIT
from hopfqft.identities.trust import claims, is_symmetric_algebra

#: In S(V), more equal pieces than this are written as one convolution power Ψ of the identity.
_MOST_REPEATS = 6
#: The letters of the arguments are the first of these that no coefficient uses.
_LETTERS = ("xyz", "uvw", "XYZ", "UVW")


class _Piece(NamedTuple):
    """A piece of an argument, under a map such as ("S", "^", 2). With 0 there, it is under none."""

    argument: int
    number: int
    under: tuple[str, str, int]


class _Term(NamedTuple):
    words: tuple[tuple[_Piece, ...], ...]
    #: A scalar, or an element that holds only edges.
    coefficient: Any

    @property
    def scalars(self) -> dict[Edges, sp.Expr]:
        if not isinstance(self.coefficient, Element):
            return {(): self.coefficient}
        return {edges: symbolic(value) for (_, edges, _), value in self.coefficient.raw_terms.items()}


class SweedlerForm(Displayed):
    """What :func:`sweedler` returns. It prints as text and in LaTeX, and is equal to that of an equal normal form."""

    def __init__(self, takes: int, terms: Sequence[_Term], letters: str) -> None:
        self._letters = letters
        self._takes, self._terms = takes, sorted(terms, key=lambda term: (-sum(map(len, term.words)), term.words))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SweedlerForm) or self._takes != other._takes:
            return False
        mine, theirs = ({(t.words, e): x for t in f._terms for e, x in t.scalars.items()} for f in (self, other))
        if (equal := fuzzy_and(is_zero(mine.get(key, 0) - theirs.get(key, 0)) for key in mine | theirs)) is None:
            warn_caller("It is not known whether the coefficients of these forms are equal, so == gives False.")
        return bool(equal)

    def __hash__(self) -> int:
        return hash(self._takes)

    def _text(self) -> str:
        return self._written(latex=False)

    def _tex(self) -> str:
        return self._written(latex=True)

    def __str__(self) -> str:
        return self._written(latex=False, whole=True)

    def _written(self, *, latex: bool, whole: bool = False) -> str:
        terms = [self._term(term, latex, whole) for term in self._terms[: None if whole else SHOWN_TERMS]]
        return signed_sum(terms, len(self._terms), latex=latex)

    def _term(self, term: _Term, latex: bool, whole: bool) -> tuple[sp.Expr, str]:
        times, bracket = (r"\,", r"\left({}\right)") if latex else ("·", "({})")
        pieces = Counter(piece.argument for word in term.words for piece in word)
        factors = [times.join(self._piece(each, pieces, latex) for each in word) or "1" for word in term.words]
        counit = r"\varepsilon" if latex else "ε"
        front = [f"{counit}({self._argument(j, latex)})" for j in range(self._takes) if not pieces[j]]
        number = term.coefficient
        if isinstance(number, Element):
            parts = number.terms()
            edges, number = (parts[0][0], parts[0][1]) if len(parts) == 1 else (number, sp.S.One)
            shown = sp.latex(edges) if latex else str(edges) if whole else repr(edges)
            front = [shown if len(parts) == 1 else bracket.format(shown)] * (edges != 1) + front
        body = (r" \otimes " if latex else " ⊗ ").join(factors)
        if not front:
            return number, "" if body == "1" else body
        return number, times.join(
            front + [bracket.format(body) if len(factors) > 1 else body] * (body not in ("", "1"))
        )

    def _argument(self, j: int, latex: bool) -> str:
        letter = self._letters[0]
        return self._letters[j] if self._takes <= 3 else f"{letter}^{{{j + 1}}}" if latex else f"{letter}{j + 1}"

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


def _of_words(form: WordForm) -> list[_Term]:
    return [
        _Term(tuple(tuple(_Piece(j, i, ("S", "^", k)) for j, i, k in word) for word in term), symbolic(value))
        for term, value in form.terms.items()
    ]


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
        terms = dict(
            zip(((ones, each, ()) for each in form.numbering.edges(polynomial)), polynomial.values(), strict=True)
        )
        terms = divided(scaled(terms, prod(map(factorial, Counter(moves).values()))), form.denominator)
        yield _Term(tuple(pieces), make(f.codomain, terms) if form.gives else symbolic(terms[(), (), ()]))


def normal_forms(maps: Sequence[LinearMap], limit: float) -> list[SweedlerForm]:
    """Of maps with one domain, written with the same letters."""
    algebra, takes = home(maps[0]), maps[0].domain.power
    if is_symmetric_algebra(algebra):
        forms = [list(_of_exponentials(Exponentials(algebra, limit).form(f), f)) for f in maps]
    else:
        forms = [_of_words(Words(algebra, limit, claims(algebra)).form(f)) for f in maps]
    scalars = sp.Tuple(*{each for terms in forms for term in terms for each in term.scalars.values()})
    used = {str(symbol).rstrip("0123456789") for symbol in scalars.free_symbols}
    letters = next((each for each in _LETTERS if used.isdisjoint(each[:takes])), _LETTERS[0])
    return [SweedlerForm(takes, terms, letters) for terms in forms]


def sweedler(f: LinearMap, /, *, limit: float | None = CHECK_LIMIT) -> SweedlerForm:
    r"""The normal form of a map, in Sweedler's notation. Signs are implicit.

    .. math:: \Delta x = x_{(1)} \otimes x_{(2)}

    The arguments are x, y and z, or u, v and w if a coefficient uses those letters. The form uses the commutativity and
    cocommutativity that the algebra claims. One with more than ``limit`` terms is refused, and so is a map that holds a
    function of yours or particular fields.

    >>> H = hq.GenericHopfAlgebra()
    >>> hq.sweedler(hq.tensor(H.antipode, H.identity) @ H.coproduct @ H.product)
    S(y(1))·S(x(1)) ⊗ x(2)·y(2)
    >>> hq.sweedler(hq.Omega(S, loops=1, vertices=2))
    (R_11*R_12/4 + R_12**2/4 + R_12*R_22/4)·(x(1) ⊗ x(2))
    """
    instance(f, LinearMap, "What sweedler takes")  # type: ignore[type-abstract]
    return normal_forms([f], size_limit(limit))[0]
