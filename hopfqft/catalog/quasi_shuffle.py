"""The quasi-shuffle algebra of compositions, in which nested sums multiply."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, TypeAlias

from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.raw import Element
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.errors import KindError
from hopfqft.foundations.sizes import check_size

Composition: TypeAlias = tuple[int, ...]


class QuasiShuffleAlgebra(HopfAlgebra):
    r"""The Hopf algebra of compositions: words whose letters are positive integers, graded by the sum of the letters.

    The product interleaves two words in all ways, and may also merge a letter of each into their sum. For words u, w
    and letters a, b,

    .. math:: ua \cdot wb = (ua \cdot w)\,b + (u \cdot wb)\,a + (u \cdot w)\,(a + b)

    Δ cuts a word in two in all ways. The words are the monomial quasi-symmetric functions, and this is the stuffle
    product of multiple ζ values.

    >>> Z = hq.QuasiShuffleAlgebra()
    >>> Z([2]) * Z([3]), Z.antipode(Z([2, 1]))
    ([2,3] + [3,2] + [5], [1,2] + [3])
    """

    commutative = axioms_proved = True
    one_basis: Composition = ()

    def __call__(self, parts: Sequence[int]) -> Element:
        """The composition with these parts."""
        if not isinstance(parts, tuple | list):
            raise KindError(f"A composition is a tuple or a list of positive integers, such as [2, 1], not {parts!r}.")
        return self.element({_composition(parts): 1})

    def basis_keys(self, degree: int, /) -> Iterator[Composition]:
        return _coarsenings((1,) * degree)

    def least_dimension(self, degree: int, /) -> int:
        return 1 << min(max(degree - 1, 0), 100)

    def reduce_key(self, key: Any, /) -> dict[Composition, int]:
        if not isinstance(key, tuple):
            raise ValueError("It must be a tuple of positive integers.")
        return {_composition(key): 1}

    def degree_on_basis(self, word: Composition, /) -> int:
        return sum(word)

    def product_on_basis(self, first: Composition, second: Composition, /) -> dict[Composition, int]:
        # row[j] is the product of second[:j] and as much of the first word as has been read.
        row = [{second[:j]: 1} for j in range(len(second) + 1)]
        for a in first:
            above, row = row, [{(*word, a): count for word, count in words.items()} for words in row]
            for j, b in enumerate(second):
                words = row[j + 1]
                for shorter, last in ((row[j], (b,)), (above[j], (a + b,))):
                    for word, count in shorter.items():
                        word += last
                        words[word] = words.get(word, 0) + count
            check_size("The product", sum(map(len, row)), len(first) + len(second))
        return row[-1]

    def coproduct_on_basis(self, word: Composition, /) -> dict[tuple[Composition, Composition], int]:
        check_size("The coproduct", len(word), len(word) // 2)
        return {(word[:cut], word[cut:]): 1 for cut in range(len(word) + 1)}

    def antipode_on_basis(self, word: Composition, /) -> dict[Composition, int]:
        check_size("The antipode", 2 ** len(word) // 2, len(word) // 2)
        return dict.fromkeys(_coarsenings(word[::-1]), (-1) ** len(word))

    def order_on_basis(self, word: Composition, /) -> Any:
        return sum(word), word

    def text_on_basis(self, word: Composition, /) -> str:
        return f"[{','.join(map(str, word))}]" if word else "1"

    def text_of_algebra(self) -> str:
        return "QuasiShuffleAlgebra()"


def _composition(parts: Sequence[Any]) -> Composition:
    return tuple(whole_number(part, "A part of a composition", minimum=1) for part in parts)


def _coarsenings(word: Composition) -> Iterator[Composition]:
    """The words that come from adding up neighbours."""
    for merges in product((False, True), repeat=len(word[1:])):
        parts = list(word[:1])
        for merge, part in zip(merges, word[1:], strict=True):
            parts.append(parts.pop() + part if merge else part)
        yield tuple(parts)
