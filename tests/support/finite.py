"""Plug-ins that are filtered or finite-dimensional, written from their formulas."""

from itertools import permutations, product
from math import comb

import sympy as sp

import hopfqft as hq


class Taft(hq.HopfAlgebra):
    """gⁿ = 1, xⁿ = 0, xg = ω gx and Δx = x⊗1 + g⊗x. The key of gᵃxᵇ is (a, b). For n = 2 it is Sweedler's algebra."""

    one_basis, filtered = (0, 0), True

    def __init__(self, n=2):
        self.n, self.highest_degree = n, 2 * n - 2
        self.root = {2: -1, 3: (sp.sqrt(3) * sp.I - 1) / 2, 4: sp.I}[n]

    @property
    def gens(self):
        return self.element({(1, 0): 1}), self.element({(0, 1): 1})

    def basis_keys(self, degree):
        return [key for key in product(range(self.n), repeat=2) if sum(key) == degree]

    def degree_on_basis(self, key):
        return sum(key)

    def product_on_basis(self, first, second):
        (a, b), (c, d) = first, second
        return {((a + c) % self.n, b + d): sp.expand(self.root ** (b * c))} if b + d < self.n else {}

    def coproduct_on_basis(self, key):
        g, x = self.gens
        value = hq.tensor(g, g) ** key[0] * (hq.tensor(x, 1) + hq.tensor(g, x)) ** key[1]
        return {term.key: each for term, each in value.terms()}

    def counit_on_basis(self, key):
        return int(not key[1])

    def antipode_on_basis(self, key):
        g, x = self.gens
        inverse = g ** (self.n - 1)
        return {term.key: each for term, each in ((-inverse * x) ** key[1] * inverse ** key[0]).terms()}

    def text_on_basis(self, key):
        return "*".join("g" * key[0] + "x" * key[1]) or "1"


class Permutations(hq.HopfAlgebra):
    """The group algebra of Sₙ, all of degree 0."""

    cocommutative, highest_degree = True, 0

    def __init__(self, n=3):
        self.n = n

    @property
    def one_basis(self):
        return tuple(range(self.n))

    def basis_keys(self, degree):
        return [] if degree else permutations(range(self.n))

    def degree_on_basis(self, key):
        return 0

    def product_on_basis(self, first, second):
        return {tuple(first[i] for i in second): 1}

    def coproduct_on_basis(self, key):
        return {(key, key): 1}

    def antipode_on_basis(self, key):
        return {tuple(map(key.index, range(self.n))): 1}


class SuperSweedler(Taft):
    """Sweedler's formulas with an odd x that commutes with g. It is not cocommutative."""

    def __init__(self):
        self.n, self.root, self.highest_degree = 2, 1, 2

    def grade_on_basis(self, key):
        return key[1]

    def antipode_on_basis(self, key):
        return {((key[0] + key[1]) % 2, key[1]): (-1) ** key[1]}


class Borel(hq.HopfAlgebra):
    """U(b), where [H, E] = 2E. The key of HᵃEᵇ is (a, b)."""

    one_basis, filtered, cocommutative = (0, 0), True, True

    def basis_keys(self, degree):
        return [(a, degree - a) for a in range(degree + 1)]

    def degree_on_basis(self, key):
        return sum(key)

    def product_on_basis(self, first, second):
        (a, b), (c, d) = first, second
        return {(a + k, b + d): comb(c, k) * (-2 * b) ** (c - k) for k in range(c + 1)}

    def coproduct_on_basis(self, key):
        a, b = key
        return {((i, j), (a - i, b - j)): comb(a, i) * comb(b, j) for i in range(a + 1) for j in range(b + 1)}

    def text_on_basis(self, key):
        return "*".join("H" * key[0] + "E" * key[1]) or "1"
