"""The shuffle algebra: commutative, but not cocommutative."""

from collections import Counter
from itertools import product

import hopfqft as hq


class ShuffleAlgebra(hq.HopfAlgebra):
    """A basis key is a word. The product interleaves two words in all ways, and the coproduct cuts one in two."""

    commutative = True
    one_basis = ""

    def __init__(self, letters):
        self.letters = letters

    def basis_keys(self, degree):
        return map("".join, product(self.letters, repeat=degree))

    def degree_on_basis(self, word):
        return len(word)

    def product_on_basis(self, first, second):
        if not first or not second:
            return {first + second: 1}
        words = Counter()
        for start, rest in [(first[0], (first[1:], second)), (second[0], (first, second[1:]))]:
            for word, count in self.product_on_basis(*rest).items():
                words[start + word] += count
        return words

    def coproduct_on_basis(self, word):
        return {(word[:cut], word[cut:]): 1 for cut in range(len(word) + 1)}
