"""What benchmarks/algebra.py times. A case runs unchanged on hopfqft and on its peer, through the classes below.

A case sets up, yields, does the work, and yields its result, which is then reduced to a digest for comparison.
"""

import random
from fractions import Fraction
from itertools import combinations, product
from math import prod


class Hopfqft:
    def __init__(self):
        import sympy

        import hopfqft

        self.hq, self.sp, self.point = hopfqft, sympy, {}

    def symbols(self, count, *, fractions=False):
        symbols = self.sp.symbols(f"s:{count}")
        self.point = {symbol: self.sp.Integer(pow(3, n * n, 1009)) for n, symbol in enumerate(symbols)}
        return symbols

    def rational(self, above, below):
        return self.sp.Rational(above, below)

    def _algebra(self, space):
        self.algebra = self.hq.SymmetricAlgebra(space)
        return self.algebra.fields

    def odd(self, count):
        return self._algebra(self.hq.FiniteSpace(odd=[f"c{n}" for n in range(count)]))

    def even(self, count):
        return self._algebra(self.hq.FiniteSpace(even=[f"c{n}" for n in range(count)]))

    def words(self, *words):
        return list(map(self.hq.ShuffleAlgebra("uvw"), words))

    def coproduct(self, x):
        return self.algebra.coproduct(x)

    def tensor(self, x, y):
        return self.hq.tensor(x, y)

    def derivation(self, images):
        return self.hq.derivation(self.algebra, images)

    def differential(self, fields, constants):
        images = {
            c: sum(n * fields[i] * fields[j] for (i, j), row in constants.items() if (n := row[k]))
            for k, c in enumerate(fields)
        }
        return self.derivation(images)

    def algebra_map(self, images):
        return self.hq.algebra_map(self.algebra, self.algebra, images)

    def linear_substitution(self, fields, matrix):
        return self.algebra_map(
            {c: sum(n * d for n, d in zip(row, fields, strict=True)) for c, row in zip(fields, matrix, strict=True)}
        )

    def axioms_hold(self, degree):
        return bool(self.hq.check_axioms(self.algebra, degree=degree))

    def finish(self, x):
        return bool(x)  # which adds up what was added lazily

    def _indices(self, monomial):
        if isinstance(monomial.key, str):
            return monomial.key
        return [int(each.labels[0]) if each.labels else int(each.name[1:]) for each in monomial.generators]

    def terms(self, x):
        return [([self._indices(f) for f in m.tensor_factors], n.xreplace(self.point)) for m, n in x.terms()]


class Labelled(Hopfqft):
    """One field whose labels number the generators."""

    def odd(self, count):
        (field,) = self._algebra(self.hq.FermionicSpace("c"))
        return [field(n) for n in range(count)]


class PlugInRule(Hopfqft):
    """The Koszul signs, from a rule of one's own whose grades are pairs."""

    def odd(self, count):
        hq = self.hq

        class Rule(hq.SignRule):
            neutral = (0, 0)

            def add(self, g, h):
                return g[0] ^ h[0], g[1] ^ h[1]

            def sign(self, g, h):
                return (-1) ** (sum(g) * sum(h))

        class Space(hq.FieldSpace):
            sign_rule = Rule()
            fields = tuple(hq.Field(f"c{n}", grade=(n & 1, 1 - (n & 1))) for n in range(count))

            def propagator(self, a, b):
                return 0

        return self._algebra(Space())


class SageMath:
    def __init__(self):
        import sage.all__sagemath_combinat
        import sage.all__sagemath_modules as sage

        self.sage, self.ring, self.point = sage, sage.QQ, None

    def symbols(self, count, *, fractions=False):
        ring = self.sage.PolynomialRing(self.sage.QQ, "s", count)
        self.ring, self.point = (
            ring.fraction_field() if fractions else ring,
            [pow(3, n * n, 1009) for n in range(count)],
        )
        return self.ring.gens()

    def rational(self, above, below):
        return self.sage.QQ(above) / below

    def odd(self, count):
        self.algebra = self.sage.ExteriorAlgebra(self.ring, [f"c{n}" for n in range(count)])
        return self.algebra.gens()

    def words(self, *words):
        from sage.algebras.shuffle_algebra import ShuffleAlgebra

        algebra = ShuffleAlgebra(self.ring, "uvw")
        return [algebra.monomial(algebra.basis().keys()(word)) for word in words]

    def coproduct(self, x):
        return x.coproduct()

    def tensor(self, x, y):
        return x.tensor(y)

    def differential(self, fields, constants):
        brackets = {pair: sum(n * c for n, c in zip(row, fields, strict=True)) for pair, row in constants.items()}
        return self.algebra.coboundary(brackets)

    def linear_substitution(self, fields, matrix):
        return self.algebra.lift_morphism(self.sage.matrix(self.ring, matrix).transpose())

    def axioms_hold(self, degree):
        """The main ones of the identities of check_axioms, on the same basis elements."""
        algebra, tensor = self.algebra, self.sage.tensor
        basis = [(m, m.degree()) for m in algebra.basis() if m.degree() <= degree]
        pairs = [(x, y, m + n) for (x, m), (y, n) in product(basis, repeat=2) if m + n <= degree]

        def split(x):
            return [(algebra.monomial(left), algebra.monomial(right), n) for (left, right), n in x.coproduct()]

        return (
            all((x * y) * z == x * (y * z) for x, y, m in pairs for z, n in basis if m + n <= degree)
            and all(x * y == (-1) ** (x.degree() * y.degree()) * y * x for x, y, _ in pairs)
            and all((x * y).coproduct() == x.coproduct() * y.coproduct() for x, y, _ in pairs)
            and all(sum(n * u.counit() * w for u, w, n in split(x)) == x for x, _ in basis)
            and all(sum(n * u.antipode() * w for u, w, n in split(x)) == x.counit() for x, _ in basis)
            and all(
                sum(n * k * tensor([p, q, w]) for u, w, n in split(x) for p, q, k in split(u))
                == sum(n * k * tensor([u, p, q]) for u, w, n in split(x) for p, q, k in split(w))
                for x, _ in basis
            )
        )

    def finish(self, x):
        return True

    def terms(self, x):
        def indices(key):
            return str(key) if hasattr(key, "string_rep") else sorted(key)

        keyed = x.monomial_coefficients().items()
        return [
            (list(map(indices, k if type(k) is tuple else [k])), n(*self.point) if self.point else n) for k, n in keyed
        ]


class SymPyRing:
    def even(self, count):
        import sympy

        return sympy.ring([f"c{n}" for n in range(count)], sympy.ZZ)[1:]

    def derivation(self, images):
        return lambda x: sum(image * x.diff(generator) for generator, image in images.items())

    def algebra_map(self, images):
        return lambda x: x.compose(list(images.items()))

    def finish(self, x):
        return True

    def terms(self, x):
        return [([[k for k, n in enumerate(powers) for _ in range(n)]], value) for powers, value in x.items()]


def digest(system, result):
    if isinstance(result, bool):
        return result
    return sorted([str(key), str(Fraction(str(value)))] for key, value in system.terms(result))


def _integers(rows, columns):
    numbers = random.Random(1)
    return [[numbers.randint(-9, 9) or 1 for _ in range(columns)] for _ in range(rows)]


def _determinant(system, matrix):
    size = len(matrix)
    fields = system.odd(2 * size)
    form = sum(matrix[i][j] * fields[i] * fields[size + j] for i, j in product(range(size), repeat=2))
    yield
    power = form
    for _ in range(size - 1):
        power = power * form
    yield power


def integer_determinant(system):
    return _determinant(system, _integers(8, 8))


def symbolic_determinant(system):
    symbols = system.symbols(36)
    return _determinant(system, [symbols[6 * i : 6 * i + 6] for i in range(6)])


def rational_determinant(system):
    return _determinant(system, [[system.rational(1, 1 + i + j) for j in range(7)] for i in range(7)])


def polynomial_determinant(system):
    g, h = system.symbols(2)
    entries = iter(_integers(36, 4))
    return _determinant(
        system,
        [[p + q * g + r * h + s * g * h for (p, q, r, s), _ in zip(entries, range(5), strict=False)] for _ in range(5)],
    )


def fraction_determinant(system):
    (g,) = system.symbols(1, fractions=True)
    return _determinant(system, [[1 + 1 / (g + 1 + i + j) for j in range(4)] for i in range(4)])


def dense_product(system, power=8):
    f = (1 + sum(system.even(4))) ** power
    yield
    yield f * (f + 1)


def long_integers(system):
    return dense_product(system, 15)


def even_power(system):
    base = 1 + sum((k + 1) * a for k, a in enumerate(system.even(4))) + prod(system.even(4)[:2])
    yield
    yield base**14


def product_of_coproducts(system):
    fields = system.odd(14)
    x, y = system.coproduct(prod(fields[::2])), system.coproduct(prod(fields[1::2]))
    yield
    yield x * y


def coproduct(system):
    x = prod(system.odd(14))
    yield
    yield system.coproduct(x)


def _mixture(fields, degree, scalars=(1, -2, 3, 5, -7)):
    return sum(scalars[n % len(scalars)] * prod(each) for n, each in enumerate(combinations(fields, degree)))


def long_sum(system, terms=10**4):
    monomials = [prod(each) for each, _ in zip(combinations(system.odd(45), 4), range(int(terms)), strict=False)]
    yield
    yield sum(monomials)


def typed_sum(system):
    fields = system.odd(20)
    yield
    yield sum((i - j + k) * fields[k] * fields[i] * fields[j] for i, j, k in product(range(20), repeat=3))


def sum_of_symbols(system, terms=10**4):
    """It is read as well, and has no peer."""
    symbols, pairs = system.symbols(int(terms) + 1), [c * d for c, d in combinations(system.odd(15), 2)]
    yield
    total = sum(symbols[n] * symbols[n + 1] * pairs[n % len(pairs)] for n in range(int(terms)))
    total.terms()
    yield total


def short_products(system):
    fields = system.odd(12)
    sums = [c + 2 * d - c * d + 3 for c, d in combinations(fields, 2)]
    yield
    yield sum(x * y for x, y in combinations(sums, 2))


def growing_product(system):
    factors = [1 + (n % 5 - 2) * c * d for n, (c, d) in enumerate(combinations(system.odd(13), 2))]
    yield
    yield prod(factors)


def sum_of_fractions(system):
    (g,) = system.symbols(1, fractions=True)
    pairs = list(combinations(system.odd(15), 2))[:100]
    scalars = [1 + 1 / (g + k) for k in range(100)]
    yield
    yield sum(scalar * c * d for scalar, (c, d) in zip(scalars, pairs, strict=True))


def pfaffian(system):
    form = _mixture(system.odd(14), 2, _integers(1, 91)[0])
    yield
    yield form**7


def tensor_product(system):
    fields = system.odd(12)
    x, y = _mixture(fields, 3), _mixture(fields, 4)
    yield
    yield system.tensor(x, y)


def coproduct_of_sum(system):
    g, h = system.symbols(2)
    x = _mixture(system.odd(12), 4, (g, g + h, g * h - 1))
    yield
    yield system.coproduct(x)


def odd_derivation(system):
    fields = system.odd(10)
    constants = dict(zip(combinations(range(10), 2), _integers(45, 10), strict=True))
    differential, x = system.differential(fields, constants), _mixture(fields, 4)
    yield
    yield differential(x)


def even_derivation(system):
    a, b, c, d = system.even(4)
    derivation, x = system.derivation({a: b * c, b: c + d, c: a * a - 1, d: a}), (1 + a + b + c + d) ** 16
    yield
    yield derivation(x)


def odd_algebra_map(system):
    fields = system.odd(9)
    substitution, x = system.linear_substitution(fields, _integers(9, 9)), _mixture(fields, 4)
    yield
    yield substitution(x)


def even_algebra_map(system):
    a, b, c, d = system.even(4)
    substitution, x = system.algebra_map({a: a + b, b: b - 2 * c, c: c + d + 1, d: a * d}), (1 + a + b + c + d) ** 8
    yield
    yield substitution(x)


def axioms(system):
    system.odd(6)
    yield
    yield system.axioms_hold(4)


def shuffle_product(system):
    x, y = (sum(system.words(*words)) for words in (["uvwuv", "wwuvu", "vuvuw"], ["uuvww", "vwvuu", "wuwuv"]))
    yield
    yield x * y
