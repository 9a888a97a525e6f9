"""What benchmarks/calculus.py times, in the manner of algebra_cases.py."""

from itertools import combinations, combinations_with_replacement, count, product
from math import factorial, prod
from random import Random

import algebra_cases


class Hopfqft(algebra_cases.Hopfqft):
    def series(self, name, x, degree=None):
        return getattr(self.hq, name)(x, degree=degree)

    def derivative(self, x, generator):
        return self.hq.derivative(x, generator)

    def berezin(self, x, generators):
        return self.hq.berezin(x, *generators)

    def terms(self, x):
        return super().terms(self.algebra.one * x)


class SageMath(algebra_cases.SageMath):
    def series(self, name, x):
        if name == "inverse":  # far faster than the method inverse, which solves a linear system
            return 1 + self._sum(1 - x, lambda n: 1)
        if name == "log":
            return self._sum(1 - x, lambda n: self.rational(-1, n))
        return 1 + self._sum(x, lambda n: self.rational(1, factorial(n)))

    def _sum(self, x, coefficient):
        total, power = 0, x
        for n in count(1):
            if not power:
                return total
            total, power = total + coefficient(n) * power, power * x

    def derivative(self, x, generator):
        return x.interior_product(generator)

    def berezin(self, x, generators):
        return x.interior_product(prod(reversed(generators)))


class SymPyRing:
    """The first variable of the ring counts the degree."""

    def __init__(self):
        import sympy
        from sympy.polys import ring_series

        self.sp, self.ring_series, self.domain, self.point = sympy, ring_series, sympy.QQ, []

    def symbols(self, count):
        self.domain, self.point = self.sp.QQ[self.sp.symbols(f"s:{count}")], [pow(3, n * n, 1009) for n in range(count)]
        return self.domain.gens

    def even(self, count):
        _, self.counter, *fields = self.sp.ring(["t", *(f"c{n}" for n in range(count))], self.domain)
        self.plain = {self.counter * each: each for each in fields}
        return list(self.plain)

    def series(self, name, x, degree):
        function = getattr(self.ring_series, "rs_series_inversion" if name == "inverse" else f"rs_{name}")
        return function(x, self.counter, degree + 1)

    def derivative(self, x, generator):
        return x.diff(self.plain[generator])

    def finish(self, x):
        return True

    def terms(self, x):
        return [
            ([[k for k, n in enumerate(powers[1:]) for _ in range(n)]], value(*self.point) if self.point else value)
            for powers, value in x.items()
        ]


def digest(system, result):
    return [algebra_cases.digest(system, each) for each in (result if isinstance(result, list) else [result])]


def _integers():
    numbers = Random(1)
    while True:
        yield numbers.randint(-9, 9) or 1


def _combination(coefficients, monomials):
    return sum(prod(each) * n for each, n in zip(monomials, coefficients, strict=False))


def _gaussian(system, action, fields):
    yield
    yield system.berezin(system.series("exp", action), fields)


def _determinant(system, size, entries):
    fields = system.odd(2 * size)
    return _gaussian(system, -_combination(entries, product(fields[::2], fields[1::2])), fields)


def integer_determinant(system):
    return _determinant(system, 10, _integers())


def symbolic_determinant(system):
    return _determinant(system, 6, system.symbols(36))


def rational_determinant(system):
    return _determinant(system, 8, [system.rational(1, 1 + i + j) for i in range(8) for j in range(8)])


def _pfaffian(system, size, entries):
    fields = system.odd(size)
    return _gaussian(system, -_combination(entries, combinations(fields, 2)), fields)


def integer_pfaffian(system):
    return _pfaffian(system, 14, _integers())


def symbolic_pfaffian(system):
    return _pfaffian(system, 10, system.symbols(45))


def sources(system):
    fields = system.odd(20)
    action = _combination(_integers(), product(fields[:10:2], fields[1:10:2]))
    return _gaussian(system, action + sum(fields[k] * fields[10 + k] for k in range(10)), fields[:10])


def _series(system, name, x, *degree):
    yield
    yield system.series(name, x, *degree)


def _odd_sum(fields, degrees):
    return _combination(_integers(), [each for n in degrees for each in combinations(fields, n)])


def odd_log(system):
    return _series(system, "log", 1 + _odd_sum(system.odd(10), range(2, 11, 2)))


def odd_inverse(system):
    return _series(system, "inverse", 1 + _odd_sum(system.odd(8), range(1, 9)))


def _cubic(coefficients, fields):
    return _combination(coefficients, [each for n in (1, 2, 3) for each in combinations_with_replacement(fields, n)])


def even_exp(system):
    return _series(system, "exp", _cubic(_integers(), system.even(4)), 16)


def even_log(system):
    return _series(system, "log", 1 + _cubic(_integers(), system.even(4)), 16)


def even_inverse(system):
    return _series(system, "inverse", 1 + _cubic(_integers(), system.even(4)), 16)


def symbolic_exp(system):
    return _series(system, "exp", _cubic(system.symbols(9), system.even(2)), 12)


def long_exp(system):
    (a,) = system.even(1)
    return _series(system, "exp", a + a**2, 300)


def _derivatives(system, x, fields):
    bool(x)  # which adds up what was added lazily
    yield
    yield [system.derivative(x, each) for each in fields]


def odd_derivatives(system):
    fields = system.odd(14)
    return _derivatives(system, _odd_sum(fields, [6]), fields)


def even_derivatives(system):
    fields = system.even(4)
    return _derivatives(system, (1 + sum(fields)) ** 16, fields)
