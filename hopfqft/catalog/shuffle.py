"""The shuffle algebra, whose letters may be odd."""

from collections.abc import Iterable, Iterator
from itertools import product
from math import comb

from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.raw import Element
from hopfqft.foundations.arguments import characters, instance
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.sizes import check_size, check_steps


class ShuffleAlgebra(HopfAlgebra):
    r"""The shuffle Hopf algebra of the words in the given letters.

    The product interleaves two words in all ways, and Δ cuts one in two in all ways. For words u, w and letters a, b,

    .. math:: ua \cdot wb = (ua \cdot w)\,b + \chi(|a|, |wb|)\,(u \cdot wb)\,a

    Letters are single characters. Those in ``odd`` anticommute: χ is −1 if a and wb are both odd, and otherwise 1. A
    basis key is a string.

    >>> W = hq.ShuffleAlgebra("uv", odd="v")
    >>> W("uv") * W("v"), W.coproduct(W("uv"))
    (-vuv, 1⊗uv + u⊗v + uv⊗1)
    """

    commutative = axioms_proved = True
    one_basis = ""

    def __init__(self, letters: Iterable[str], *, odd: Iterable[str] = "") -> None:
        #: All the letters.
        self.letters = characters(letters, "The letters")
        #: The odd ones.
        self.odd = characters(odd, "The odd letters")
        if not self.letters or not set(self.odd) <= set(self.letters):
            raise InputError(f"There must be letters, and odd names some of them, unlike {letters!r} and {odd!r}.")

    def __call__(self, word: str) -> Element:
        """The word with this text."""
        word = instance(word, str, "A word")
        if word[:1] + word[-1:] == "[]":
            return self.element({word[1:-1]: 1})
        return self.one if word == "1" and "1" not in self.letters else self.element({word: 1})

    def basis_keys(self, degree: int, /) -> Iterator[str]:
        check_size("A word", 1, degree)
        return map("".join, product(self.letters, repeat=degree))

    def least_dimension(self, degree: int, /) -> int:
        return int(len(self.letters) ** min(degree, 100))

    def reduce_key(self, word: str, /) -> dict[str, int]:
        if not isinstance(word, str) or not set(word) <= set(self.letters):
            raise ValueError(f"A word is a string of the letters {', '.join(self.letters)}.")
        return {word: 1}

    def degree_on_basis(self, word: str, /) -> int:
        return len(word)

    def grade_on_basis(self, word: str, /) -> int:
        return sum(map(word.count, self.odd)) % 2

    @property
    def is_even(self) -> bool:
        return not self.odd

    def product_on_basis(self, first: str, second: str, /) -> dict[str, int]:
        check_steps("The product", len(first) * len(second) * (1 + len(first + second) // 100), "Use shorter words.")
        # row[j] is the product of second[:j] and as much of the first word as has been read.
        row = [{second[:j]: 1} for j in range(len(second) + 1)]
        passed = [self.grade_on_basis(second[:j]) for j in range(len(second) + 1)]
        for letter in first:
            grade = self.grade_on_basis(letter)
            for j, earlier in enumerate(row):
                sign = self.sign_rule.sign(grade, passed[j])
                row[j] = words = {word + letter: sign * count for word, count in earlier.items()}
                for word, count in row[j - 1].items() if j else ():
                    word += second[j - 1]
                    words[word] = words.get(word, 0) + count
            check_size("The product", sum(map(len, row)), 1)
        return row[-1]

    def coproduct_on_basis(self, word: str, /) -> dict[tuple[str, str], int]:
        check_size("The coproduct", len(word), len(word) // 16)
        return {(word[:cut], word[cut:]): 1 for cut in range(len(word) + 1)}

    def antipode_on_basis(self, word: str, /) -> dict[str, int]:
        exchanges = comb(sum(map(word.count, self.odd)), 2)
        return {word[::-1]: (-1) ** (len(word) + exchanges)}

    def text_on_basis(self, word: str, /) -> str:
        """Brackets keep a word of digits from reading as a number."""
        return "1" if not word else word if word.isalpha() else f"[{word}]"

    def text_of_algebra(self) -> str:
        return f"ShuffleAlgebra({''.join(self.letters)!r}" + f", odd={''.join(self.odd)!r}" * bool(self.odd) + ")"
