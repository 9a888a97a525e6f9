"""A user's own Hopf algebra, for which nothing vouches. It is also the naive peer of the catalogue's shuffles."""

from collections import Counter
from itertools import combinations, product

import hopfqft as hq


class OwnShuffles(hq.HopfAlgebra):
    """A product chooses the places of the first word's letters. The letter v is odd."""

    commutative = True
    one_basis = ""

    def __init__(self, letters):
        self.letters = letters

    def basis_keys(self, degree):
        return map("".join, product(self.letters, repeat=degree))

    def degree_on_basis(self, word):
        return len(word)

    def grade_on_basis(self, word):
        return word.count("v") % 2

    def product_on_basis(self, first, second):
        both, words = first + second, Counter()
        for places in combinations(range(len(both)), len(first)):
            order = list(range(len(first), len(both)))
            for letter, place in enumerate(places):
                order.insert(place, letter)
            exchanges = sum(i > j and both[i] == both[j] == "v" for i, j in combinations(order, 2))
            words["".join(both[k] for k in order)] += (-1) ** exchanges
        return words

    def coproduct_on_basis(self, word):
        return {(word[:cut], word[cut:]): 1 for cut in range(len(word) + 1)}
