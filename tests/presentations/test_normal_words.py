"""Normal words and products, held to matrices, to known dimensions and to Singular."""

import shutil
import subprocess
from functools import reduce
from itertools import combinations
from operator import mul
from random import Random

import pytest
import sympy as sp
from support.presented import borel, h, osp, q, quantum_matrices, quantum_sl2, root, sl2, t, taft

import hopfqft as hq
from hopfqft.presentations.completion import Completion


def dimensions(algebra, count):
    return [len(algebra.basis(n)) for n in range(count)]


def as_matrix(element, matrices):
    """It reads the printed words, and so uses no product of the package."""
    size = next(iter(matrices.values())).rows
    total = sp.zeros(size)
    for word, value in element.terms():
        text = str(word).translate(str.maketrans({"⁻": "^-"} | dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789", strict=True))))
        powers = [each.partition("^") for each in text.replace("**", "^").split("*") if each != "1"]
        total += value * reduce(mul, (matrices[name] ** int(n or 1) for name, _, n in powers), sp.eye(size))
    return total


def spin(n, bracket, weight):
    """Raising, lowering and diagonal matrices in dimension n + 1."""
    up = sp.Matrix(n + 1, n + 1, lambda i, j: bracket(n - i) * int(j == i + 1))
    down = sp.Matrix(n + 1, n + 1, lambda i, j: bracket(i) * int(j == i - 1))
    return down, sp.diag(*(weight(n - 2 * i) for i in range(n + 1))), up


def test_the_enveloping_algebra_of_sl2():
    U = sl2()
    f, _, e = U.gens
    assert dimensions(U, 5) == [1, 3, 6, 10, 15]
    assert str(e**2 * f**2) == "-2*h - 8*f*e + 2*h**2 + 4*f*h*e + f**2*e**2"
    assert U.filtered


@pytest.mark.parametrize("value", [1, sp.Integer(2), q])
def test_random_words_agree_with_matrices(value):
    if value == 1:
        U, matrices = sl2(), spin(5, lambda n: n, lambda n: n)
    else:
        U, matrices = quantum_sl2(value), spin(3, lambda n: (2**n - sp.S(2) ** -n) * 2 / 3, lambda n: sp.S(2) ** n)
    named, random = dict(zip(map(str, U.gens), matrices, strict=True)), Random(1)
    for _ in range(8):
        word = random.choices(U.gens, k=7)
        assert as_matrix(reduce(mul, word), named).subs(q, 2) == reduce(mul, (named[str(x)] for x in word))


def test_powers_of_a_sum_agree_with_matrices():
    U, matrices = sl2(), spin(4, lambda n: n, lambda n: n)
    element = (sum(U.gens) / 2 + 1) ** 7
    assert as_matrix(element, dict(zip("fhe", matrices, strict=True))) == (sum(matrices, 2 * sp.eye(5)) / 2) ** 7


def test_a_superalgebra_agrees_with_matrices():
    """osp(1|2) on three dimensions."""
    x, y = sp.Matrix([[0, 1, 0], [0, 0, 1], [0, 0, 0]]), sp.Matrix([[0, 0, 0], [1, 0, 0], [0, -1, 0]])
    matrices = {"y": y, "h": x * y + y * x, "x": x}
    assert as_matrix((sum(osp().gens) + 2) ** 6, matrices) == sum(matrices.values(), 2 * sp.eye(3)) ** 6


def test_a_finite_algebra_agrees_with_matrices():
    """At a fourth root of unity, g is a clock and x a shift."""
    matrices = {"g": sp.diag(1, sp.I, -1, -sp.I), "x": sp.Matrix(4, 4, lambda i, j: int(j == i + 1))}
    g, x = taft(4).gens
    expected = (matrices["g"] + 3 * matrices["x"] + sp.eye(4)) ** 7
    assert (as_matrix((g + 3 * x + 1) ** 7, matrices) - expected).expand() == sp.zeros(4)


def test_the_quantum_casimir_is_central():
    U = quantum_sl2()
    F, K, E = U.gens
    casimir = F * E + (q * K + K**-1 / q) / (q - 1 / q) ** 2
    assert dimensions(U, 5) == [1, 4, 9, 16, 25]
    assert all(casimir * x == x * casimir for x in U.gens)
    assert (casimir + K) * E != E * (casimir + K)


@pytest.mark.parametrize("value", [root(3), (-1) ** sp.Rational(2, 3), (sp.sqrt(3) * sp.I - 1) / 2])
def test_the_small_quantum_group_has_dimension_27(value):
    assert len(quantum_sl2(value, 3).basis()) == 27


def test_the_quantum_serre_relations():
    x, y = hq.FreeAlgebra("x y").gens
    serre = [a * a * b - (q + 1 / q) * a * b * a + b * a * a for a, b in ((x, y), (y, x))]
    assert dimensions(hq.quotient(x.algebra, serre), 9) == [1, 2, 4, 6, 9, 12, 16, 20, 25]


def test_an_infinite_completion_goes_as_far_as_is_needed():
    """The positive braids on three strands have the series 1/(1 − 2z + z³), and Δ² = (aba)² is central."""
    a, b = hq.FreeAlgebra("a b").gens
    B = hq.quotient(a.algebra, [a * b * a - b * a * b])
    a, b = B.gens
    assert (a * b) ** 3 * b**9 * a == b**9 * a * (a * b) ** 3
    assert dimensions(B, 9) == [1, 2, 4, 7, 12, 20, 33, 54, 88]
    with pytest.raises(hq.HopfQFTError, match="finite-dimensional"):
        B.basis()


def test_finite_groups_and_nichols_algebras_have_their_orders():
    s, u, v = hq.FreeAlgebra("s u v").gens
    coxeter = [s**2 - 1, u**2 - 1, v**2 - 1, (s * v) ** 2 - 1, (s * u) ** 3 - 1]
    assert [len(hq.quotient(s.algebra, [*coxeter, (u * v) ** n - 1]).basis()) for n in (3, 4, 5)] == [24, 48, 120]
    fomin_kirillov = hq.quotient(s.algebra, [s**2, u**2, v**2, s * u + u * v + v * s, u * s + v * u + s * v])
    assert [x.degree for x in fomin_kirillov.basis()] == [0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4]


def test_degrees_change_the_order():
    x, z = hq.FreeAlgebra("z x", degrees={"z": 3}).gens[::-1]
    assert str(hq.quotient(x.algebra, [z - x**2])(z * x)) == "x**3"


def test_algebraic_numbers_are_not_generic():
    x, y = hq.FreeAlgebra("x y").gens
    for number, polynomial in [(sp.sqrt(2) + sp.sqrt(3), t**4 - 10 * t**2 + 1), (sp.cbrt(2), t**3 - 2)]:
        assert dimensions(hq.quotient(x.algebra, [polynomial.subs(t, number) * x, y]), 2) == [1, 1]
        Q = hq.quotient(x.algebra, [(number + q) * x - y, y * y - 1])
        assert (number + q) ** 2 * Q(x) ** 2 == 1
    assert sp.sqrt(q) * (sp.sqrt(q) * x) == q * x
    assert (x * sp.sqrt(q + 1)) ** 3 == (q + 1) * x**3 * sp.sqrt(q + 1) and x * q**t * q ** (1 - t) == q * x
    assert (x * sp.exp(t / 2)) ** 2 == sp.exp(t) * x**2 and sp.sqrt(q**2) * x != q * x
    assert len(quantum_sl2(sp.exp(t / 2)).basis(3)) == 16
    assert root(5) * x + x / root(5) == (sp.sqrt(5) - 1) / 2 * x


def test_super_function_and_finite_algebras_have_their_dimensions():
    assert dimensions(osp(), 5) == [1, 3, 6, 10, 15]
    assert dimensions(quantum_matrices(), 5) == [1, 4, 9, 16, 25]
    assert [len(taft(n).basis()) for n in (2, 3, 4)] == [4, 9, 16]


def test_a_long_word_needs_no_deep_recursion():
    x, p = hq.FreeAlgebra("x p").gens
    x, p = hq.quotient(x.algebra, [p * x - x * p - 1]).gens
    assert p**1500 * x == x * p**1500 + 1500 * p**1499


def test_a_series_may_rewrite_to_longer_words():
    """With [p, x] = h·x³, p acts as h·x³·d/dx, and [p, [p, x]] = 3h²x⁵."""
    x, p = hq.FreeAlgebra("x p", modulo=h**3).gens
    x, p = hq.quotient(x.algebra, [p * x - x * p - h * x**3]).gens
    assert p * p * x - 2 * p * x * p + x * p * p == 3 * h**2 * x**5
    assert p**3 * x == x * p**3 + 3 * h * x**3 * p**2 + 9 * h**2 * x**5 * p


def test_series_end_by_themselves():
    H, E = borel().gens
    assert hq.exp(h * H) * E * hq.exp(-h * H) == sp.exp(2 * h) * E
    assert hq.exp(hq.log(1 + h * E)) == 1 + h * E
    assert hq.inverse(1 + h * E) == (1 + h * E) ** -1 == 1 - h * E + h**2 * E**2 - h**3 * E**3
    assert (h**4 * E, sp.sinh(h) / h * E) == (0, E + h**2 * E / 6)


def test_commuting_generators_agree_with_sympys_groebner_basis():
    S, symbols, random = hq.SymmetricAlgebra(hq.FiniteSpace(even="u v w")), sp.symbols("u v w"), Random(2)
    for _ in range(5):
        data = [[(random.randint(1, 3), random.choices(range(3), k=n)) for n in (2, 2, 1)] for _ in range(2)]
        mine, theirs = (
            [sum(n * reduce(mul, (letters[k] for k in word)) for n, word in each) for each in data]
            for letters in (S.fields, symbols)
        )
        remainder = sp.groebner(theirs, *symbols[::-1], order="grevlex").reduce((sum(symbols) + 1) ** 5)[1]
        assert sp.sympify(str(hq.quotient(S, mine)((sum(S.fields) + 1) ** 5))) == remainder


def test_odd_fields_give_the_codimension_of_the_ideal():
    S, random = hq.SymmetricAlgebra(hq.FiniteSpace(odd="a b c d e")), Random(3)
    pairs = [x * y for x, y in combinations(S.fields, 2)]
    for _ in range(5):
        relations = [sum(random.randint(1, 4) * each for each in random.sample(pairs, 3)) for _ in range(2)]
        Q, multiples = hq.quotient(S, relations), [r * x for r in relations for x in S.basis()]
        assert len(Q.basis()) == 32 - sp.Matrix([[x.coeff(b) for b in S.basis()] for x in multiples]).rank()
        assert not any(map(Q, multiples))


def test_an_interrupted_completion_does_no_harm(monkeypatch):
    a, b = hq.FreeAlgebra("a b").gens
    B, original, calls = hq.quotient(a.algebra, [a * b * a - b * a * b]), Completion._add_rule, []

    def interrupted(*arguments):
        calls.append(0)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return original(*arguments)

    monkeypatch.setattr(Completion, "_add_rule", interrupted)
    with pytest.raises(KeyboardInterrupt):
        B.basis(8)
    assert len(B.basis(8)) == 88


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("Singular"), reason="Singular is not installed")
@pytest.mark.parametrize("seed", range(10))
def test_random_homogeneous_relations_agree_with_singular(seed):
    random, A = Random(seed), hq.FreeAlgebra("x y z")

    def polynomial(degree):
        return sum(random.randint(1, 3) * reduce(mul, random.choices(A.gens, k=degree)) for _ in range(3))

    def text(element):
        return " + ".join(f"({n})*{word}" for word, n in element.terms()).replace("**", "^") or "0"

    relations, elements = [polynomial(2), polynomial(3)], [polynomial(6) for _ in range(4)]
    Q = hq.quotient(A, relations)
    script = (
        'LIB "freegb.lib"; ring r = 0, (z, y, x), Dp; def R = freeAlgebra(r, 6); setring R; option(redTail);'
        f"ideal G = twostd(ideal({', '.join(map(text, relations))}));"
        + "".join(f"reduce({text(x)}, G) == {text(Q(x))};" for x in elements)
        + f"reduce({text(elements[0])}, G) == {text(Q(elements[0]))} + x; quit;"
    )
    done = subprocess.run(["Singular", "-q"], input=script, capture_output=True, text=True, timeout=60)
    assert done.stdout.split() == ["1"] * 4 + ["0"]
