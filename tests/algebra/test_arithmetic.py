"""The packed arithmetic, held to words that are sorted by hand, for three sign rules."""

import pickle
import random
import subprocess
import sys
from fractions import Fraction
from itertools import permutations, product
from math import prod

import pytest
import sympy as sp
from colour import ColourSpace
from support.naive import Naive

import hopfqft as hq
from hopfqft.algebra.arithmetic import free, kernels, packing
from hopfqft.algebra.arithmetic.coefficients import coefficient, scalar

g, h, k = sp.symbols("g h k")
G = sp.Function("G")


class Symplectic(hq.SignRule):
    """Grades in Z², where nothing squares to zero and yet things anticommute."""

    neutral = (0, 0)

    def add(self, first, second):
        return first[0] + second[0], first[1] + second[1]

    def sign(self, first, second):
        return -1 if (first[0] * second[1] + first[1] * second[0]) % 2 else 1


class Plane(hq.FieldSpace):
    sign_rule = Symplectic()
    fields = tuple(hq.Field(f"u{n}", grade=grade) for n, grade in enumerate([(1, 0), (0, 1), (1, 1), (0, 0), (-1, 2)]))

    def propagator(self, a, b):
        return int(a is b)


def model(name):
    if name in ("labelled", "wide"):  # the second needs more than a machine word
        S = hq.SymmetricAlgebra(hq.FermionicSpace("chi") + hq.BosonicSpace("phi"))
        return Naive(S, [field(n) for field in S.fields for n in range(4 if name == "labelled" else 40)])
    S = hq.SymmetricAlgebra(
        {"koszul": hq.FiniteSpace(even="a b", odd="p q r s t"), "colour": ColourSpace(), "plane": Plane()}[name]
    )
    return Naive(S, S.fields)


SCALARS = {
    "integers": [1, -1, 2, -3, 7],
    "huge": [2**61, -(2**62) + 1, 3, 10**30],
    "fractions": [sp.Rational(1, 2), sp.Rational(-2, 3), 3, sp.Rational(5, 7)],
    "polynomials": [g + h + 1, g**2 - 2 * h + g * h, (g - h) ** 2 / 3, k * g - 1 + h**3, 2],
    "related": [sp.I, 1 / g, g, sp.sqrt(6), 1 / (g + 1), g / (g + 1), sp.sqrt(2) * h, G(g, h), sp.exp(-h), sp.exp(h)],
}
POINT = {G(g, h): 11, sp.exp(h): sp.Integer(13), g: sp.Rational(3, 5), h: 17, k: -2}
each_case = pytest.mark.parametrize("scalars", SCALARS)
each_model = pytest.mark.parametrize("name", ["koszul", "colour", "plane", "labelled", "wide"])


def draw(naive, rng, scalars, terms, power=1, degree=3):
    letters = list(product(range(power), range(len(naive.generators))))
    words = (rng.choices(letters, k=rng.randint(0, degree)) for _ in range(terms))
    return naive.normal((word, sp.S(rng.choice(SCALARS[scalars]))) for word in words)


def at_point(x):
    """SymPy's arithmetic on expressions is slow, so the naive side works on their values."""

    def value(each):
        each = each.replace(sp.exp, lambda argument: POINT[sp.exp(h)] ** (argument / h))
        return sp.expand(each.xreplace(POINT))

    return {word: number for word, each in x.items() if (number := value(sp.S(each))) != 0}


def agree(naive, element, expected):
    found = naive.read(element)
    assert all(value != 0 for value in found.values())
    return at_point(found) == at_point(expected)


@each_model
@each_case
def test_sums_products_and_powers(name, scalars):
    naive, rng = model(name), random.Random(name + scalars)
    for power, (first, second) in zip(
        [1, 1, 1, 2, 2, 3], [(1, 6), (3, 4), (16, 14), (1, 45), (13, 9), (7, 8)], strict=True
    ):
        x, y = draw(naive, rng, scalars, first, power), draw(naive, rng, scalars, second, power)
        u, w = naive.element(x, power), naive.element(y, power)
        x, y = at_point(x), at_point(y)
        assert agree(naive, u * w, naive.multiply(x, y)) and agree(naive, w * u, naive.multiply(y, x))
        assert agree(naive, u + w - 2 * u, naive.add(y, naive.multiply({(): -1}, x)))
    x = draw(naive, rng, scalars, 5, degree=2)
    assert agree(naive, naive.element(x) ** 4, naive.multiply(*[at_point(x)] * 4))


@each_model
@each_case
def test_coproducts_derivations_and_algebra_maps(name, scalars, monkeypatch):
    monkeypatch.setattr(free, "_PACKED_FROM", 40)
    naive, rng = model(name), random.Random(scalars + name)
    S, generators = naive.algebra, naive.generators
    for terms in (1, 14):
        x = draw(naive, rng, scalars, terms, degree=4)
        u, x = naive.element(x), at_point(x)
        assert agree(naive, S.coproduct(u), naive.coproduct(x))
        images = {n: draw(naive, rng, scalars, 2, degree=2) for n in range(len(generators))}
        derivation = hq.derivation(S, {generators[n]: naive.element(each) for n, each in images.items()})
        assert agree(naive, derivation(u), naive.derive(x, {n: at_point(each) for n, each in images.items()}))
        for n, own in enumerate(generators):
            alike = [m for m, other in enumerate(generators) if other.grade == own.grade]
            images[n] = naive.normal((((0, m),), sp.S(rng.choice(SCALARS[scalars]))) for m in rng.choices(alike, k=2))
        substitution = hq.algebra_map(S, S, {generators[n]: naive.element(each) for n, each in images.items()})
        values = {(0, n): at_point(each) for n, each in images.items()}
        assert agree(naive, substitution(u), naive.substitute(x, values.get))


@pytest.mark.parametrize("scalars", ["integers", "huge", "polynomials"])
@pytest.mark.parametrize("compiled", [False, True])
def test_both_kernels_run_in_either_build(scalars, compiled, monkeypatch):
    monkeypatch.setattr(kernels, "COMPILED", compiled)
    monkeypatch.setattr(packing, "_WORDS_FROM", 1)
    naive, rng = model("koszul"), random.Random(scalars)
    x, y = draw(naive, rng, scalars, 40), draw(naive, rng, scalars, 40)
    assert agree(naive, naive.element(x) * naive.element(y), naive.multiply(at_point(x), at_point(y)))


@each_model
@pytest.mark.parametrize("packed_from", [-(10**9), 10**9])
def test_packed_and_unpacked_products_agree(name, packed_from, monkeypatch):
    monkeypatch.setattr(free, "_PACKED_FROM", packed_from)
    naive, rng = model(name), random.Random(name)
    for power, scalars in product([1, 2, 3], ["integers", "fractions", "polynomials"]):
        x, y = draw(naive, rng, scalars, 8, power), draw(naive, rng, scalars, 7, power)
        assert agree(naive, naive.element(x, power) * naive.element(y, power), naive.multiply(at_point(x), at_point(y)))


@each_model
@pytest.mark.parametrize("compiled", [False, True])
def test_derivations_of_long_sums_of_integers(name, compiled, monkeypatch):
    monkeypatch.setattr(kernels, "COMPILED", compiled)
    naive, rng = model(name), random.Random(name)
    x = draw(naive, rng, "integers", 150, degree=5)
    images = {n: draw(naive, rng, "integers", 4) for n in range(len(naive.generators))}
    derivation = hq.derivation(naive.algebra, {naive.generators[n]: naive.element(each) for n, each in images.items()})
    for scale in (1, 2**50, 2**57):
        assert agree(naive, derivation(scale * naive.element(x)) / scale, naive.derive(x, images))


def test_the_very_first_product_in_an_algebra_has_its_sign():
    for i, j in product(range(5), repeat=2):
        naive = model("colour")
        value = naive.generators[i] * naive.generators[j]
        assert agree(naive, value, naive.normal([(((0, i), (0, j)), 1)]))


@pytest.mark.parametrize("bits", [20, 27, 28, 31, 32, 62, 90, 300])
def test_dense_products_of_long_integers(bits, monkeypatch):
    monkeypatch.setattr(kernels, "COMPILED", True)
    naive, rng = model("plane"), random.Random(bits)
    S, (u, w) = naive.algebra, (each.key for each in naive.generators[:2])
    x, y = (
        {(m, n): rng.choice([-1, 1]) * (2**bits - rng.randrange(3)) for m in range(2) for n in range(70)} for _ in "xy"
    )
    expected = {}
    for ((m, n), first), ((i, j), second) in product(x.items(), y.items()):
        key = u * (m + i) + w * (n + j)
        expected[key] = expected.get(key, 0) + (-1) ** (n * i) * first * second
    x, y = (S.element({u * m + w * n: value for (m, n), value in each.items()}) for each in (x, y))
    assert x * y == S.element(expected)


@pytest.mark.parametrize(("step", "scale"), [(1, 1), (1, 2**40), (30, 1), (2**7, 1)])
def test_products_of_long_polynomials_in_high_powers(step, scale, monkeypatch):
    monkeypatch.setattr(kernels, "COMPILED", True)
    naive, rng = model("koszul"), random.Random(step)
    powers = [g ** (step * m) * h ** (step * n) * k for m, n in product(range(4), repeat=2)]
    x, y = ({((0, n),): scale * sum(rng.randint(-9, 9) * each for each in powers) for n in range(7)} for _ in range(2))
    assert agree(naive, naive.element(x) * naive.element(y), naive.multiply(at_point(x), at_point(y)))


def test_coefficients_are_read_in_the_form_that_sympy_gives_them():
    a, rng = model("koszul").generators[0], random.Random(0)
    plain = [g, h, 1 / g, G(g, h), G(1, 2), 1 / G(g, h), sp.Dummy("g"), sp.Symbol("g", positive=True), sp.Symbol("a10")]
    for symbols in (
        [plain] * 30 + [[*plain, sp.I, sp.sqrt(2), sp.sqrt(3), sp.exp(g), sp.pi]] * 10 + [[g, 1 / g, sp.sqrt(g)]] * 5
    ):
        numbers = [1, -1, 2, sp.S.Half, sp.Rational(-3, 4)]
        terms = [
            rng.choice(numbers) * prod(rng.choices(symbols, k=rng.randint(0, 4))) for _ in range(rng.randint(1, 12))
        ]
        assert sum(term * a for term in terms).coeff(a) == sp.Add(*terms)


@pytest.mark.parametrize(
    "value",
    [(g + 1) ** 2 * (h - sp.I) / g, (g + h + k + 1) ** 10 * (g - 1), (g + 2) ** 2 / (g + 1), (1 + sp.sqrt(g)) ** 3],
)
def test_expand_gives_what_sympy_gives(value):
    a = model("koszul").generators[0]
    assert (value * a).expand().coeff(a) == sp.expand(value * a).coeff(a) == sp.expand(value)
    assert (value * a).expand(multinomial=False).coeff(a) == value.expand(multinomial=False)


def test_too_many_generators_to_pack_are_multiplied_all_the_same():
    (chi,) = hq.SymmetricAlgebra(hq.FermionicSpace("chi")).fields
    many = sum(n * chi(n) for n in range(5000))
    value = many * (chi(7) + chi(4999))
    assert len(value.terms()) == 2 * 4998 - 1 and value.coeff(chi(7) * chi(4999)) == 7 - 4999


def test_the_power_of_a_bilinear_form_is_its_determinant():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(odd="c0 d0 c1 d1 c2 d2 c3 d3"))
    c, d, A = S.fields[::2], S.fields[1::2], sp.Matrix(4, 4, sp.symbols("A:16"))
    form = sum(A[i, j] * c[i] * d[j] for i, j in product(range(4), repeat=2))
    leibniz = sum(sp.LeviCivita(*p) * prod(A[i, p[i]] for i in range(4)) for p in permutations(range(4)))
    assert (form**4).terms() == (form * form * form * form).terms() == [(prod(S.fields), 24 * leibniz)]


def test_a_sum_is_the_same_however_it_is_bracketed_and_reused():
    (phi,) = hq.SymmetricAlgebra(hq.BosonicSpace("phi")).fields
    partial = [phi(0)]
    for n in range(1, 300):
        partial.append(partial[-1] + n * phi(n % 70) if n % 3 else (g * phi(n % 70)) + partial[-1])
    for n in (299, 150, 1):
        assert partial[n].coeff(phi(1)) == sum(m if m % 3 else g for m in range(1, n + 1, 70))
    doubled = phi(1) + phi(2)
    for _ in range(200):
        doubled = doubled + doubled
    assert doubled == 2**200 * (phi(1) + phi(2))


p = sp.Symbol("p", positive=True)
r = sp.Symbol("r", real=True)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (sp.I, sp.I, -1),
        (1 + sp.sqrt(2), sp.sqrt(2) - 1, 1),
        (sp.sqrt(6), sp.sqrt(10), 2 * sp.sqrt(15)),
        (sp.sqrt(11) + sp.sqrt(13), sp.sqrt(13) - sp.sqrt(11), 2),
        (sp.cbrt(2), sp.cbrt(4), 2),
        (sp.root(2, 4), sp.root(2, 4), sp.sqrt(2)),
        (g + 1, 1 / g, 1 + 1 / g),
        (g**2 - h**2, 1 / (2 * g + 2 * h), (g - h) / 2),
        (1 / (g + 1), 1 / (g + 2), 1 / (g + 1) - 1 / (g + 2)),
        (1 / (1 + 1 / (1 + g)), g + 2, g + 1),
        (1 / (g + sp.I), 1 / (g - sp.I), 1 / (g**2 + 1)),
        (1 / (1 + sp.sqrt(2)), 1, sp.sqrt(2) - 1),
        (sp.sqrt(g), g ** sp.Rational(-3, 2), 1 / g),
        (1 / (1 + sp.sqrt(g)), 1 / (1 - sp.sqrt(g)), 1 / (1 - g)),
        (sp.root(g, 4), sp.root(g, 4) * sp.sqrt(sp.pi), sp.sqrt(sp.pi * g)),
        (sp.sqrt(53) + 1, 1 / (sp.sqrt(53) - 1), (27 + sp.sqrt(53)) / 26),
        (sp.sqrt(g / 2 + h), sp.sqrt(g / 2 + h), g / 2 + h),
        (sp.exp(g + h), sp.exp(-g), sp.exp(h)),
        (sp.exp(g / 2), sp.exp(g / 2), sp.exp(g)),
        (2**g, 2 ** (1 - g), 2),
        (p**g, p**h, p ** (g + h)),
        (abs(r), abs(r), r**2),
        (sp.KroneckerDelta(g, h), 1 - sp.KroneckerDelta(g, h), 0),
        (G((g + 1) ** 2), 1, G(g**2 + 2 * g + 1)),
        (sp.log(4), 1, 2 * sp.log(2)),
    ],
    ids=str,
)
def test_relations_between_symbols_are_seen(first, second, expected):
    product = coefficient(first) * coefficient(second)
    assert not product - coefficient(expected) and product - coefficient(expected + 1 / (k + 1))
    naive = model("koszul")
    x = sum(naive.generators) + 1
    assert (first * x) * (second * x) == expected * x**2 != (expected + k) * x**2


def test_coefficients_keep_their_form_or_cancel_when_they_are_read():
    a, b = model("koszul").generators[:2]
    assert ((g + 1) ** 2 * a * b * (h + 1) / 2).terms() == [(a * b, (g + 1) ** 2 * (h + 1) / 2)]
    assert (a / (g + 1) * (g + 1)).terms() == (g * a / (g + 1) + a / (g + 1)).terms() == [(a, 1)]
    assert ((g + h + k) ** 5000 * a * b).coeff(a * b) == (g + h + k) ** 5000
    assert ((g * a + h * a) * (g * b - h * b) / (g + h)).terms() == [(a * b, g - h)]
    assert scalar(coefficient(g / 2) * Fraction(2, 3) + 1) == g / 3 + 1


def test_long_products_stay_factored_until_something_is_added():
    a, b = model("koszul").generators[:2]
    factors = [x + y for x, y in zip(sp.symbols("x:40"), sp.symbols("y:40"), strict=True)]
    assert prod(factors, start=a).terms() == [(a, prod(factors))]
    assert prod(each * a for each in factors).terms() == [(a**40, prod(factors))]
    long = (g + h + k) ** 5 * a * ((g - h + 1) ** 5 * b)
    assert long == sp.expand((g + h + k) ** 5 * (g - h + 1) ** 5) * a * b != long + a * b
    assert ((g + h + k) ** 5000 * a + a / g).terms() == [(a, (g + h + k) ** 5000 + 1 / g)]
    assert not g**5000 * (g + 1) * a - g**5001 * a - g**5000 * a


def test_a_huge_power_that_stays_short_is_found_by_squaring():
    *_, c, d, u, w = model("koszul").generators
    n = 10**12
    expected = g**n + n * g ** (n - 1) * (c * d + u * w) + n * (n - 1) * g ** (n - 2) * c * d * u * w
    assert (g + c * d + u * w) ** n == expected


def test_an_integral_is_not_split_into_parts_that_diverge():
    a = model("koszul").generators[0]
    integral = sp.Integral(1 / g - 1 / sp.sin(g), (g, 0, 1))
    assert (integral * a + a).terms() == [(a, integral + 1)]
    assert sp.Integral(G(g) + g, (g, 0, 1)) * a == sp.Integral(G(g), (g, 0, 1)) * a + sp.Integral(g, (g, 0, 1)) * a


def test_a_root_of_a_fraction_leaves_later_coefficients_as_they_were():
    t = sp.Dummy()
    assert scalar(coefficient(1 / sp.sqrt(1 / (t + 1))) * coefficient(sp.sqrt(1 / (t + 1)))) == 1
    assert scalar(coefficient(1 / sp.sqrt(t**2))) ** 2 == 1 / t**2
    assert type(coefficient(t + 1) - coefficient(t)) is type(coefficient(t**-2) * coefficient(t**2)) is int


def test_a_pickle_does_not_depend_on_the_order_in_which_symbols_were_met():
    a = model("koszul").generators[0]
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
    result = subprocess.run([sys.executable, "-c", program], input=pickle.dumps(k * a + h * a), capture_output=True)
    assert result.stdout.decode().strip() == "(h + k)*a"


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set with ulimit")
def test_what_is_too_large_is_refused_under_a_cap_on_memory():
    program = """
import resource, math, hopfqft as hq, sympy as sp
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
S = hq.SymmetricAlgebra(hq.BosonicSpace("phi") + hq.FermionicSpace("chi"))
phi, chi = S.fields
line, pairs = sum(map(phi, range(3000))), sum(chi(2 * n) * chi(2 * n + 1) for n in range(100))
for work in [
    lambda: S.coproduct(math.prod(map(chi, range(40)))),
    lambda: S.iterated_coproduct(10**4)(phi(1)),
    lambda: S.iterated_coproduct(50)(math.prod(map(phi, range(8)))),
    lambda: (phi(1) + phi(2) + phi(3)) ** 10**6,
    lambda: (sum(sp.symbols("x:9")) + phi(1)) ** 300,
    lambda: phi(1) ** 10**12,
    lambda: pairs**50,
    lambda: hq.tensor(line, line),
    lambda: S.coproduct(hq.R(S, 1, 1) ** 20000),
    lambda: math.prod(1 + chi(n) for n in range(60)),
]:
    try:
        work()
    except hq.LimitError as error:
        print(error)
print((1 + chi(1) * chi(2)) ** 10**18)
"""
    *refusals, power = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True
    ).stdout.splitlines()
    assert len(refusals) == 10 and all("The limit is" in line or "at most" in line for line in refusals)
    assert power == f"1 + {10**18}*chi(1)*chi(2)"
