"""What benchmarks/linear_algebra.py times, in the manner of algebra_cases.py. The results are dimensions."""

from collections import Counter
from functools import cache
from itertools import product
from random import Random

import algebra_cases


class Hopfqft(algebra_cases.Hopfqft):
    def betti(self, count, table, coupling):
        c = self.odd(count)
        images = [sum(row.get(k, 0) * c[i] * c[j] for (i, j), row in table.items()) for k in range(count)]
        d = self.derivation({field: coupling * image for field, image in zip(c, images, strict=True)})
        return lambda: [len(self.hq.cohomology(d, degree)) for degree in range(count + 1)]

    def nullity(self, rows):
        x = self.even(len(rows[0]))
        f = self.derivation({x[j]: sum(row[j] * x[i] for i, row in enumerate(rows)) for j in range(len(x))})
        return lambda: len(self.hq.kernel(f, 1))

    def primitives(self, degree):
        algebra = self.hq.RootedTrees()
        return lambda: len(self.hq.primitives(algebra, degree))


class SageMath(algebra_cases.SageMath):
    def betti(self, count, table, coupling):
        c = self.odd(count)
        d = self.algebra.coboundary({ij: coupling * sum(n * c[k] for k, n in row.items()) for ij, row in table.items()})

        def work():
            cochains = d.chain_complex()
            return [int(cochains.betti(degree)) for degree in range(count + 1)]

        return work

    def nullity(self, rows):
        matrix = self.sage.matrix(self.ring, rows)
        return lambda: int(matrix.right_kernel_matrix().nrows())

    def primitives(self, degree):
        return self.nullity(_reduced_coproduct(degree))


class SymPyMatrix:
    def primitives(self, degree):
        import sympy

        matrix = sympy.Matrix(_reduced_coproduct(degree))
        return lambda: len(matrix.nullspace())

    def finish(self, x):
        return True


def digest(system, result):
    return result


@cache
def _forests(degree):
    """A forest is a sorted tuple of trees, and a tree is the forest of its branches."""
    splits = (product(_forests(n), _forests(degree - 1 - n)) for n in range(degree))
    return sorted({tuple(sorted((tree, *rest))) for each in splits for tree, rest in each}) or [()]


@cache
def _cuts(forest):
    """The coproduct, as {(what is cut off, what is left): how often}."""
    if not forest:
        return {((), ()): 1}
    first = {(forest[:1], ()): 1} | {(cut, (rest,)): n for (cut, rest), n in _cuts(forest[0]).items()}
    total = Counter()
    for ((a, b), m), ((c, d), n) in product(first.items(), _cuts(forest[1:]).items()):
        total[tuple(sorted(a + c)), tuple(sorted(b + d))] += m * n
    return total


def _reduced_coproduct(degree):
    """Its matrix on the rooted forests, without the rows that are zero."""
    columns = list(map(_cuts, _forests(degree)))
    return [[column[pair] for column in columns] for pair in sorted(set().union(*columns)) if all(pair)]


def _brackets(n):
    """For sl(n), {(i, j): {k: the coefficient of cᵢcⱼ in dcₖ}} with i < j, from dc = −c²."""
    places = {pair: place for place, pair in enumerate(list(product(range(n), repeat=2))[:-1])}
    entry = {pair: {place: 1} for pair, place in places.items()}
    entry[n - 1, n - 1] = {places[i, i]: -1 for i in range(n - 1)}
    table = {}
    for ((row, column), k), middle in product(places.items(), range(n)):
        for (i, x), (j, y) in product(entry[row, middle].items(), entry[middle, column].items()):
            if i != j:
                values = table.setdefault((min(i, j), max(i, j)), {})
                values[k] = values.get(k, 0) + (-1 if i < j else 1) * x * y
    return table


def _steps(work):
    yield
    yield work()


def sl3(system):
    return _steps(system.betti(8, _brackets(3), 1))


def sl4(system):
    return _steps(system.betti(15, _brackets(4), 1))


def coupled_sl3(system):
    return _steps(system.betti(8, _brackets(3), *system.symbols(1, fractions=True)))


def dense(system):
    draw = Random(1).randint
    return _steps(system.nullity([[draw(-9, 9) for _ in range(85)] for _ in range(80)]))


def pencil(system):
    draw, (g,) = Random(1).randint, system.symbols(1, fractions=True)
    return _steps(system.nullity([[draw(-3, 3) + draw(-3, 3) * g for _ in range(14)] for _ in range(12)]))


def symbols(system):
    entries = system.symbols(30, fractions=True)
    return _steps(system.nullity([entries[6 * i : 6 * i + 6] for i in range(5)]))


def trees7(system):
    return _steps(system.primitives(7))


def trees9(system):
    return _steps(system.primitives(9))
