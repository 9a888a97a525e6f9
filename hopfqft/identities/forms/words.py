"""Normal forms in any Hopf algebra: sums of terms in Sweedler's notation, such as S(x₍₁₎)·x₍₃₎ ⊗ x₍₂₎.

The *pieces* of an argument x are the x₍₁₎, x₍₂₎, … into which coproducts split it. A *letter* (j, i, k) is the k-th
power of the antipode, applied to piece i of argument j. A *word* is a product of letters, and a *term* has one word for
each tensor factor of the value. An argument that occurs in no letter stands under the counit. Signs stay implicit, so
what holds here holds for every sign rule.
"""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.generic import GenericHopfAlgebra
from hopfqft.algebra.maps.coproducts import Antipode, Counit, HopfCoproduct
from hopfqft.algebra.maps.linear_map import LinearMap, Multiplication
from hopfqft.algebra.maps.structure import Permutation, Product, Projection, Unit
from hopfqft.algebra.raw import Coefficient, add_to, cleaned
from hopfqft.identities.forms.walk import Calculus

Letter: TypeAlias = tuple[int, Any, int]
Term: TypeAlias = tuple[tuple[Letter, ...], ...]


class WordForm(NamedTuple):
    takes: int
    terms: dict[Term, Coefficient]


def structure_term(f: LinearMap) -> Term | None:
    """The one term of a structure map."""
    gives = f.codomain.power
    match f:
        case Unit() | Counit():
            return ((),) * gives
        case Product():
            return tuple(((j, 0, 0), (gives + j, 0, 0)) for j in range(gives))
        case Permutation():
            return tuple(((j, 0, 0),) for j in f.order)
        case HopfCoproduct():
            return ((0, 0, 0),), ((0, 1, 0),)
        case Antipode():
            return (((0, 0, 1),),)
    return None


class Words(Calculus[WordForm]):
    """The normal forms in Sweedler's notation.

    If the algebra is assumed commutative, the order of the letters in a word is ignored; if cocommutative, the order of
    the pieces.
    """

    def __init__(self, algebra: GradedAlgebra, limit: float, assumed: Container[str]) -> None:
        super().__init__(algebra, limit)
        self._commutative, self._cocommutative = "commutative" in assumed, "cocommutative" in assumed

    def identity(self, factors: int) -> WordForm:
        return WordForm(factors, {tuple(((j, 0, 0),) for j in range(factors)): 1})

    def leaf(self, f: LinearMap) -> WordForm | None:
        if isinstance(f, Multiplication):
            terms, unit = f.element.raw_terms, self.algebra.term_arithmetic.unit(f.domain.power)
            is_scalar = terms.keys() <= {unit}
            return self.combination([(terms.get(unit, 0), self.identity(f.domain.power))]) if is_scalar else None
        if isinstance(f, Projection):
            is_concrete = isinstance(self.algebra, HopfAlgebra) and not isinstance(self.algebra, GenericHopfAlgebra)
            has_form = f.cutoff <= 1 and is_concrete and self.algebra.term_arithmetic.is_connected
            return self._of_degree_zero(f) if has_form else None
        term = structure_term(f)
        return None if term is None else WordForm(f.domain.power, {self._normal(term): 1})

    def _of_degree_zero(self, f: Projection) -> WordForm:
        """If only 1 has degree 0, ηε projects on that degree, and id − ηε on all others."""
        constant = WordForm(1, {((),): 1})
        parts = constant, self.combination([(1, self.identity(1)), (-1, constant)])
        choices = [each for each in product((0, 1), repeat=f.domain.power) if f.keeps(each)]
        return self.combination(
            [(0, self.identity(f.domain.power)), *((1, self.tensor([parts[n] for n in each])) for each in choices)]
        )

    def combination(self, parts: Sequence[tuple[Coefficient, WordForm]]) -> WordForm:
        pairs = ((term, factor * value) for factor, form in parts for term, value in form.terms.items())
        return self._collected(parts[0][1].takes, pairs)

    def tensor(self, forms: Sequence[WordForm]) -> WordForm:
        total = self.identity(0)
        for takes, terms in forms:
            shifted = {tuple(tuple((total.takes + j, i, k) for j, i, k in w) for w in t): y for t, y in terms.items()}
            pairs = ((first + second, x * y) for first, x in total.terms.items() for second, y in shifted.items())
            total = self._collected(total.takes + takes, pairs)
        return total

    def compose(self, outer: WordForm, inner: WordForm) -> WordForm:
        pairs = (
            (self._normal(self._substituted(first, second)), x * y)
            for first, x in outer.terms.items()
            for second, y in inner.terms.items()
        )
        return self._collected(inner.takes, pairs)

    def _collected(self, takes: int, terms: Iterator[tuple[Term, Coefficient]]) -> WordForm:
        total: dict[Term, Coefficient] = {}
        letters = 0
        for term, value in terms:
            add_to(total, term, value)
            letters += 1 + sum(map(len, term))
            self.check_size(letters, "letters")
        return WordForm(takes, cleaned(total))

    def _substituted(self, outer: Term, inner: Term) -> Term:
        """The term of a composition: each letter of ``outer`` is replaced by its piece of a word of ``inner``.

        Δ is multiplicative, so piece i of a word is the product of piece i of each letter. S reverses the order of the
        letters, and that of the pieces.
        """
        self.check_size(sum(len(inner[j]) for word in outer for j, _, _ in word), "letters")
        return tuple(
            tuple(
                (argument, (piece, -i if power & 1 else i), power + k)
                for j, i, k in word
                for argument, piece, power in (inner[j][::-1] if k & 1 else inner[j])
            )
            for word in outer
        )

    def _normal(self, term: Term) -> Term:
        if self._commutative or self._cocommutative:  # then S² = id
            term = tuple(tuple((j, i, k & 1) for j, i, k in word) for word in term)
        if self._commutative:  # this order also brings the pairs that could cancel next to each other
            term = tuple(tuple(sorted(w, key=lambda x: (x[0], x[2]) if self._cocommutative else x)) for w in term)
        term = _renumbered(term)
        while (shorter := tuple(map(self._cancelled, term))) != term:
            term = _renumbered(shorter)
        if self._cocommutative:
            term = tuple(tuple((j, (n, at), k) for at, (j, _, k) in enumerate(w)) for n, w in enumerate(term))
        return _renumbered(term)

    def _cancelled(self, word: tuple[Letter, ...]) -> tuple[Letter, ...]:
        """The word without the neighbouring pairs of letters that the antipode's axiom turns into the counit."""
        kept: list[Letter] = []
        for letter in word:
            if kept and self._cancel(kept[-1], letter):
                kept.pop()
            else:
                kept.append(letter)
        return tuple(kept)

    def _cancel(self, first: Letter, second: Letter) -> bool:
        """S(x₍₁₎)·x₍₂₎ = x₍₁₎·S(x₍₂₎) = ε(x), and what S makes of that: each power of S reverses the two pieces."""
        (j, i, k), (other, piece, power) = first, second
        if j != other or abs(k - power) != 1:
            return False
        return self._cocommutative or piece - i == (-1 if min(k, power) & 1 else 1)


def _renumbered(term: Term) -> Term:
    """The pieces of each argument counted from 0, in their order."""
    numbers, counts = {}, Counter[int]()
    for j, i in sorted((j, i) for word in term for j, i, _ in word):
        numbers[j, i] = counts[j]
        counts[j] += 1
    return tuple(tuple((j, numbers[j, i], k) for j, i, k in word) for word in term)
