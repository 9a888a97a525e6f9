"""What benchmarks/twists.py times, in the manner of algebra_cases.py."""

import sys
from fractions import Fraction
from itertools import combinations, product
from math import factorial, prod
from pathlib import Path
from random import Random

import algebra_cases

#: A process runs one case, so each system draws the same numbers.
rng = Random(0)


class Hopfqft(algebra_cases.Hopfqft):
    def clifford(self, matrix):
        """With cᵢcⱼ + cⱼcᵢ = 2 Bᵢⱼ. In the form that gives the ordered products as the basis, only i ≥ j contract."""
        fields, size = self.odd(len(matrix)), range(len(matrix))
        form = [[matrix[i][j] * ((i >= j) + (i > j)) for j in size] for i in size]
        self.times = self.hq.twisted_product(self.algebra, form)
        return fields

    def weyl(self, count):
        fields, size = self.even(2 * count), range(2 * count)
        self.times = self.hq.twisted_product(self.algebra, [[int(i == j + count) for j in size] for i in size])
        return fields

    def pfaffian(self, matrix):
        """On a space of one's own: a FiniteSpace would invert the matrix."""
        hq = self.hq

        class Space(hq.FieldSpace):
            fields = tuple(hq.Field(f"c{n}", grade=1) for n in range(len(matrix)))

            def propagator(self, a, b):
                return matrix[a.index][b.index]

        fields = self._algebra(Space())
        return lambda: self.algebra.one * self.average(prod(fields), fields)

    def average(self, element, fields):
        return self.hq.integrate_out(element, fields)

    def logarithm(self, matrix, interaction, order):
        fields = self._algebra(self.hq.FiniteSpace(even=[f"c{n}" for n in range(len(matrix))], propagator=matrix))
        L = sum(n * prod(fields[k] for k in word) for word, n in interaction)
        return lambda: Fraction(str(self.hq.effective_action(L, fields, order=order)))


class FreeExpectation(Hopfqft):
    def average(self, element, fields):
        return self.hq.free_expectation(self.algebra)(element)


class SageMath(algebra_cases.SageMath):
    def times(self, x, y):
        return x * y

    def clifford(self, matrix):
        form = self.sage.QuadraticForm(self.ring, 2 * self.sage.matrix(self.ring, matrix))
        return self.sage.CliffordAlgebra(form, [f"c{n}" for n in range(len(matrix))]).gens()

    def weyl(self, count):
        self.terms = self._weyl_terms
        return self.sage.algebras.DifferentialWeyl(self.sage.PolynomialRing(self.ring, "x", count)).gens()

    def _weyl_terms(self, x):
        return [
            ([[k for k, n in enumerate(xs + ds) for _ in range(n)]], value(*self.point) if self.point else value)
            for (xs, ds), value in x.monomial_coefficients().items()
        ]

    def pfaffian(self, matrix):
        one, matrix = self.odd(1)[0] ** 0, self.sage.matrix(self.ring, matrix)
        return lambda: one * matrix.pfaffian()


class Berezin:
    """The notebooks' integral, on dictionaries of fractions."""

    def finish(self, x):
        return True

    def logarithm(self, matrix, interaction, order):
        sys.path.append(str(Path(__file__).parents[1] / "notebooks"))
        from berezin import Integral

        integral = Integral([False] * len(matrix), matrix, [(0, word, n) for word, n in interaction])
        return lambda: sum(integral.series((), 2 * order, connected=True))


def _symmetric(size, entry, sign=1):
    upper = {(i, j): entry() if sign > 0 or i < j else 0 for i in range(size) for j in range(i, size)}
    return [[upper[i, j] if i <= j else sign * upper[j, i] for j in range(size)] for i in range(size)]


def _diagonal(entries):
    return [[entry * int(i == j) for j in range(len(entries))] for i, entry in enumerate(entries)]


def _multivectors(system, matrix, degrees):
    fields = system.clifford(matrix)
    blades = [prod(blade, start=fields[0] ** 0) for n in degrees for blade in combinations(fields, n)]
    x, y = (sum(rng.randint(1, 9) * blade for blade in blades) for _ in range(2))
    yield system.finish(x), system.finish(y)
    yield system.times(x, y)


def orthogonal_clifford(system):
    return _multivectors(system, _diagonal([1, -1] * 4), range(9))


def dense_clifford(system):
    return _multivectors(system, _symmetric(6, lambda: rng.randint(1, 9)), range(7))


def rational_clifford(system):
    return _multivectors(system, _symmetric(6, lambda: system.rational(rng.randint(1, 9), 4)), range(7))


def symbolic_clifford(system):
    return _multivectors(system, _symmetric(6, iter(system.symbols(21)).__next__), range(7))


def slashed_vectors(system):
    symbols, gammas = iter(system.symbols(32)), system.clifford(_diagonal([1, -1, -1, -1]))
    vectors = [sum(next(symbols) * gamma for gamma in gammas) for _ in range(8)]
    yield
    result = vectors[0]
    for vector in vectors[1:]:
        result = system.times(result, vector)
    yield result


def short_clifford(system):
    fields = system.clifford(_diagonal([1] * 10))
    rotations = [2 + a * b for a, b in combinations(fields, 2)]
    yield
    yield sum(system.times(x, y) for x, y in product(rotations, repeat=2))


def _operators(system, count, degree, coefficient):
    fields = system.weyl(count)
    powers = [each for each in product(range(degree + 1), repeat=2 * count) if sum(each) <= degree]
    x, y = (sum(coefficient() * prod(map(pow, fields, each)) for each in powers) for _ in range(2))
    yield system.finish(x), system.finish(y)
    yield system.times(x, y)


def dense_weyl(system):
    return _operators(system, 3, 4, lambda: rng.randint(1, 9))


def symbolic_weyl(system):
    symbols = system.symbols(3)
    return _operators(system, 2, 4, lambda: rng.choice(symbols) + rng.randint(1, 9))


def oscillator(system):
    x, d = system.weyl(1)
    hamiltonian = result = x**4 + x**2 - d**2
    yield
    for _ in range(15):
        result = system.times(hamiltonian, result)
    yield result


def integer_pfaffian(system):
    work = system.pfaffian(_symmetric(16, lambda: rng.randint(1, 9), -1))
    yield
    yield work()


def symbolic_pfaffian(system):
    work = system.pfaffian(_symmetric(10, iter(system.symbols(45)).__next__, -1))
    yield
    yield work()


def vacuum_energy(system):
    interaction = [((i, i, j, j), Fraction(rng.randint(1, 9), factorial(4))) for i, j in combinations(range(4), 2)]
    work = system.logarithm(_symmetric(4, lambda: rng.randint(1, 9)), interaction, 6)
    yield
    yield work()


def digest(system, result):
    return result if isinstance(result, Fraction) else algebra_cases.digest(system, result)
