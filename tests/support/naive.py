"""The graded symmetric algebra as plainly as it can be written: words, sorted by swapping neighbours.

An element is {word: SymPy coefficient}, and a letter is (tensor factor, number of the generator).
"""

from itertools import product
from math import prod

import sympy as sp

import hopfqft as hq


class Naive:
    def __init__(self, algebra, generators):
        self.algebra, self.generators = algebra, generators
        self.sign = [[algebra.sign_rule.sign(g.grade, h.grade) for h in generators] for g in generators]

    def normal(self, terms):
        total = {}
        for word, value in terms:
            word = list(word)
            for end in range(len(word) - 1, 0, -1):
                for k in range(end):
                    if word[k] > word[k + 1]:
                        value *= self.sign[word[k][1]][word[k + 1][1]]
                        word[k : k + 2] = word[k + 1], word[k]
            if not any(word.count(letter) > 1 and self.sign[letter[1]][letter[1]] < 0 for letter in word):
                total[tuple(word)] = total.get(tuple(word), 0) + value
        return total

    def add(self, *elements):
        return self.normal(term for each in elements for term in each.items())

    def multiply(self, *elements):
        result = {(): sp.S.One}
        for each in elements:
            result = self.normal((u + w, m * n) for (u, m), (w, n) in product(result.items(), each.items()))
        return result

    def substitute(self, x, image):
        return self.add(*(self.multiply({(): value}, *map(image, word)) for word, value in x.items()))

    def coproduct(self, x):
        return self.substitute(x, lambda letter: {((0, letter[1]),): 1, ((1, letter[1]),): 1})

    def derive(self, x, images):
        """Leibniz's rule. The derivation passes a letter with the signs of its value and of its argument."""
        return self.normal(
            (
                word[:k] + image + word[k + 1 :],
                value * factor * prod(self.sign[g][h] for _, g in word[:k] for _, h in (word[k], *image)),
            )
            for word, value in x.items()
            for k in range(len(word))
            for image, factor in images.get(word[k][1], {}).items()
        )

    def element(self, x, power=1):
        """The same in hopfqft, made from keys and so without its products."""
        terms = {}
        for word, value in x.items():
            key = tuple(tuple(self.generators[g].key[0] for i, g in word if i == k) for k in range(power))
            terms[key[0] if power == 1 else key] = value
        return self.algebra.tensor_power(power).element(terms)

    def read(self, element):
        number = {each.key[0]: n for n, each in enumerate(self.generators)}
        assert isinstance(element, hq.Element)
        return {
            tuple((i, number[g]) for i, factor in enumerate(basis.tensor_factors) for g in factor.generators): value
            for basis, value in element.terms()
        }
