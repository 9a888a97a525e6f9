"""Wick products and Gaussian averages, against peers: python benchmarks/twists.py [--sage PYTHON] [CASE ...]

PYTHON is an interpreter that has SageMath, as for algebra.py. Each case runs in fresh processes, in turns with its
peer, whose result it must equal. It sets up, yields, does the work, and yields its result.
"""

import argparse
import hashlib
import json
import random
import sys
import time
from fractions import Fraction
from itertools import combinations, product
from math import factorial, prod
from pathlib import Path
from statistics import geometric_mean

import algebra_cases
import measure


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
        return lambda: self.algebra.one * hq.integrate_out(prod(fields), fields)

    def logarithm(self, matrix, interaction, order):
        fields = self._algebra(self.hq.FiniteSpace(even=[f"c{n}" for n in range(len(matrix))], propagator=matrix))
        L = sum(n * prod(fields[k] for k in word) for word, n in interaction)
        return lambda: Fraction(str(self.hq.effective_action(L, fields, order=order)))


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


def _multivectors(system, matrix, degrees, rng):
    fields = system.clifford(matrix)
    blades = [prod(blade, start=fields[0] ** 0) for n in degrees for blade in combinations(fields, n)]
    x, y = (sum(rng.randint(1, 9) * blade for blade in blades) for _ in range(2))
    yield system.finish(x), system.finish(y)
    yield system.times(x, y)


def orthogonal_clifford(system, rng):
    return _multivectors(system, _diagonal([1, -1] * 4), range(9), rng)


def dense_clifford(system, rng):
    return _multivectors(system, _symmetric(6, lambda: rng.randint(1, 9)), range(7), rng)


def rational_clifford(system, rng):
    return _multivectors(system, _symmetric(6, lambda: system.rational(rng.randint(1, 9), 4)), range(7), rng)


def symbolic_clifford(system, rng):
    return _multivectors(system, _symmetric(6, iter(system.symbols(21)).__next__), range(7), rng)


def slashed_vectors(system, rng):
    symbols, gammas = iter(system.symbols(32)), system.clifford(_diagonal([1, -1, -1, -1]))
    vectors = [sum(next(symbols) * gamma for gamma in gammas) for _ in range(8)]
    yield
    result = vectors[0]
    for vector in vectors[1:]:
        result = system.times(result, vector)
    yield result


def short_clifford(system, rng):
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


def dense_weyl(system, rng):
    return _operators(system, 3, 4, lambda: rng.randint(1, 9))


def symbolic_weyl(system, rng):
    symbols = system.symbols(3)
    return _operators(system, 2, 4, lambda: rng.choice(symbols) + rng.randint(1, 9))


def oscillator(system, rng):
    x, d = system.weyl(1)
    hamiltonian = result = x**4 + x**2 - d**2
    yield
    for _ in range(15):
        result = system.times(hamiltonian, result)
    yield result


def integer_pfaffian(system, rng):
    work = system.pfaffian(_symmetric(16, lambda: rng.randint(1, 9), -1))
    yield
    yield work()


def symbolic_pfaffian(system, rng):
    work = system.pfaffian(_symmetric(10, iter(system.symbols(45)).__next__, -1))
    yield
    yield work()


def vacuum_energy(system, rng):
    interaction = [((i, i, j, j), Fraction(rng.randint(1, 9), factorial(4))) for i, j in combinations(range(4), 2)]
    work = system.logarithm(_symmetric(4, lambda: rng.randint(1, 9)), interaction, 6)
    yield
    yield work()


CASES = {
    orthogonal_clifford: ("Two full multivectors, eight orthonormal generators", SageMath),
    dense_clifford: ("The same, six generators and a full integer form", SageMath),
    rational_clifford: ("The same, a form of fractions", SageMath),
    symbolic_clifford: ("The same, a form of 21 symbols", SageMath),
    slashed_vectors: ("A product of eight slashed vectors of symbols", SageMath),
    short_clifford: ("2,025 Clifford products of two terms by two", SageMath),
    dense_weyl: ("Two differential operators in three variables, 210 terms each", SageMath),
    symbolic_weyl: ("The same in two variables, 70 symbolic terms each", SageMath),
    oscillator: ("The 16th power of x⁴ + x² − ∂²", SageMath),
    integer_pfaffian: ("The average of 16 fermions, an integer Pfaffian", SageMath),
    symbolic_pfaffian: ("The average of ten fermions, a Pfaffian of 45 symbols", SageMath),
    vacuum_energy: ("log ⟨exp L⟩ to sixth order, four bosons", Berezin),
}


def child(case, system_name):
    measure.one_core()
    system = globals()[system_name]()
    steps = globals()[case](system, random.Random(0))
    next(steps)
    began = time.process_time()
    bool(result := next(steps))
    seconds = time.process_time() - began
    digest = result if isinstance(result, Fraction) else algebra_cases.digest(system, result)
    return {"seconds": seconds, "result": hashlib.sha256(repr(digest).encode()).hexdigest()}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--sage", default=sys.executable, metavar="PYTHON")
    parser.add_argument("--repeats", type=int, default=3)
    options, rows, ratios = parser.parse_args(), [], []
    measure.print_setting()
    for case, (title, peer) in CASES.items():
        if options.cases and case.__name__ not in options.cases:
            continue
        sides = [("Hopfqft", sys.executable), (peer.__name__, options.sage if peer is SageMath else sys.executable)]
        runs = [
            measure.in_fresh_process(__file__, "--child", case.__name__, name, python=python)
            for name, python in sides * options.repeats
        ]
        if len({each["result"] for each in runs}) > 1:
            sys.exit(f"{title}: the results differ.")
        mine, theirs = (min(each["seconds"] for each in runs[side::2]) for side in (0, 1))
        ratios.append(theirs / mine)
        rows.append([title, f"{1000 * mine:.1f}", peer.__name__, f"{ratios[-1]:.{1 + (ratios[-1] < 1)}f}"])
    rows.append(["Geometric mean", "", "", f"{geometric_mean(ratios):.1f}"])
    measure.print_table(["Task", "hopfqft, ms", "Peer", "Peer ÷ hopfqft"], rows)


if __name__ == "__main__":
    print(json.dumps(child(*sys.argv[2:]))) if sys.argv[1:2] == ["--child"] else main()
