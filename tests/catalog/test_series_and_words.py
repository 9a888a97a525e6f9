"""Faà di Bruno against power series, and words against nested integrals, nested sums and Lie brackets."""

from fractions import Fraction
from functools import reduce
from itertools import combinations, product
from math import factorial, prod

import pytest
import sympy as sp
from support.plugins import OwnShuffles

import hopfqft as hq

F, Z = hq.FaaDiBruno(), hq.QuasiShuffleAlgebra()
W, ODD = hq.ShuffleAlgebra("uv"), hq.ShuffleAlgebra("uv", odd="v")
x = sp.Symbol("x")


def test_the_antipode_of_a4_is_that_of_the_inverse_series():
    a1, a2, a3, a4 = map(F, range(1, 5))
    assert F.antipode(a4) == 14 * a1**4 - 21 * a1**2 * a2 + 6 * a1 * a3 + 3 * a2**2 - a4
    assert F(0) == 1 and sp.latex(a1**2 * a4) == r"{a_{1}}^{2}\,a_{4}"


def test_the_convolution_of_characters_is_the_composition_of_series():
    def character(letter):
        return hq.algebra_map(F, F.tensor_power(0), lambda a: sp.Symbol(f"{letter}{a.degree}"))

    def series(f):
        return sp.Poly(sum(f(F(n)) * x ** (n + 1) for n in range(5)), x)

    def agree(first, second):
        return all(sp.expand((first - second).nth(n)) == 0 for n in range(6))

    phi, psi = character("p"), character("q")
    assert agree(series(hq.convolve(phi, psi)), series(psi).compose(series(phi)))
    assert not agree(series(hq.convolve(phi, psi)), series(phi).compose(series(psi)))
    assert agree(series(phi @ F.antipode).compose(series(phi)), sp.Poly(x, x))


def test_shuffles_are_those_of_a_naive_calculation():
    naive, mine = OwnShuffles("uvw"), hq.ShuffleAlgebra("uvw", odd="v")

    def terms(element):
        return {word.key: n for word, n in element.terms()}

    for first, second in product(["", "v", "uv", "vwv", "vvuv", "wuvvu"], repeat=2):
        assert terms(mine(first) * mine(second)) == terms(naive.element({first: 1}) * naive.element({second: 1}))
        assert terms(mine.antipode(mine(first))) == terms(naive.antipode(naive.element({first: 1})))


def test_odd_letters_anticommute():
    H = hq.ShuffleAlgebra("pq", odd="pq")
    assert H("p") * H("q") == H("pq") - H("qp") and H("p") ** 2 == 0 and H("pp") ** 2 == 2 * H("pppp")
    assert hq.exp(H("p")) == 1 + H("p")


def test_iterated_integrals_multiply_by_shuffling():
    forms = {"u": sp.Poly(1 + x, x), "v": sp.Poly(x**2, x)}

    def integral(word):
        return reduce(lambda f, letter: (f * forms[letter]).integrate(), word.key, sp.Poly(1, x)).eval(1)

    value = hq.linear_map(W, W.tensor_power(0), integral)
    assert hq.verify(value @ W.product, hq.tensor(value, value), degree=5)


def test_nested_sums_multiply_by_quasi_shuffling():
    def nested(word):
        chosen = combinations(range(1, 8), len(word.key))
        return sum(prod(Fraction(1, n**s) for n, s in zip(each, word.key, strict=True)) for each in chosen)

    value = hq.linear_map(Z, Z.tensor_power(0), nested)
    assert hq.verify(value @ Z.product, hq.tensor(value, value), degree=6)
    assert Z((2, 1)).degree == 3 and [len(Z.basis(n)) for n in range(6)] == [1, 1, 2, 4, 8, 16]
    assert Z((2,)) * Z((2, 1)) == 2 * Z((2, 2, 1)) + Z((2, 1, 2)) + Z((4, 1)) + Z((2, 3))


@pytest.mark.parametrize("H", [hq.RootedTrees(), F, ODD, Z, hq.Dual(ODD), hq.Dual(hq.RootedTrees())], ids=str)
def test_the_eulerian_idempotents_are_orthogonal_and_the_dynkin_operator_is_one_up_to_the_degree(H):
    e = hq.convolution_log(H.identity)
    second, dynkin = hq.convolve(e, e) / 2, hq.convolve(H.antipode, H.grading)
    assert hq.verify(e @ e, e, degree=5) and hq.verify(second @ second, second, degree=4)
    assert hq.verify(e @ second, 0, degree=4) and not hq.verify(e, 0, degree=1)
    assert hq.verify(dynkin @ dynkin, H.grading @ dynkin, degree=4)


def test_the_first_eulerian_idempotent_has_the_rank_of_the_generators():
    T = hq.RootedTrees()
    assert [len(hq.image(hq.convolution_log(T.identity), n)) for n in range(1, 6)] == [1, 1, 2, 4, 9]
    assert [len(hq.image(hq.convolution_log(W.identity), n)) for n in range(1, 6)] == [2, 1, 2, 3, 6]  # Lyndon words


@pytest.mark.parametrize("H", [W, ODD], ids=str)
def test_the_dynkin_operator_of_the_tensor_algebra_nests_brackets_to_the_left(H):
    D = hq.Dual(H)
    dynkin = hq.convolve(D.antipode, D.grading)

    def bracket(f, g):
        return f * g - (-1) ** (f.grade * g.grade) * g * f

    for word in product([D(H("u")), D(H("v"))], repeat=4):
        assert dynkin(prod(word)) == reduce(bracket, word)


def test_long_words_need_no_recursion():
    assert W("u" * 1500) * W("u") == 1501 * W("u" * 1501) and W.antipode(W("u" * 3000 + "v")) == -W("v" + "u" * 3000)
    assert W("u") ** 30 == factorial(30) * W("u" * 30)
    assert Z([1] * 1500) * Z.one == Z([1] * 1500) and len(Z.coproduct(Z([1] * 1500)).terms()) == 1501


def test_the_text_of_a_word_can_be_typed_back():
    bits = hq.ShuffleAlgebra("01")
    assert str(2 * bits("1") + bits("01") + 1) == "1 + 2*[1] + [01]" and bits("") == 1 and W("1") == 1
    assert all(H(str(word)) == word for H in (W, bits) for n in (1, 3) for word in H.basis(n))
    assert str(Z((12, 1))) == "[12,1]" and Z([12, 1]) == Z((12, 1)) and Z(()) == 1


def test_what_is_proved_rests_on_the_class_as_it_is():
    def involution(H):
        return hq.verify(H.antipode**2, H.identity)

    class Renamed(hq.ShuffleAlgebra):
        def text_on_basis(self, word):
            return word.upper()

    class Changed(hq.RootedTrees):
        def antipode_on_generator(self, tree):
            return {(tree,): -1}

    assert all(involution(H).proved for H in (ODD, Z, F, hq.RootedTrees("a"), hq.Dual(ODD), Renamed("uv")))
    assert all(involution(H) and not involution(H).proved for H in (OwnShuffles("uv"), hq.Dual(OwnShuffles("uv"))))
    H = Changed()
    assert not hq.check_axioms(H, degree=2) and not hq.verify(hq.convolve(H.antipode, H.identity), H.unit @ H.counit)
    H = hq.ShuffleAlgebra("uv")
    H.cocommutative = True
    for algebra, left, right in [
        (H, H.braiding @ H.coproduct, H.coproduct),
        (D := hq.Dual(H), D.product @ D.braiding, D.product),
    ]:
        assert not hq.verify(left, right), algebra


def test_an_antipode_on_generators_may_list_them_in_any_order():
    class Backwards(hq.FaaDiBruno):
        def antipode_on_generator(self, n):
            return {key[::-1]: value for key, value in super().antipode_on_generator(n).items()}

    class Bare(hq.FaaDiBruno):
        def antipode_on_generator(self, n):
            return {n: -1}

    assert hq.check_axioms(Backwards(), degree=4)
    with pytest.raises(hq.HopfQFTError, match="tuple of generators"):
        Bare().antipode(Bare()(2))


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: W("uw"), "letters u, v"),
        (lambda: W("u v"), "letters u, v"),
        (lambda: W(["u"]), "type str"),
        (lambda: W.element({("u",): 1}), "no basis key"),
        (lambda: W("u") * ODD("u"), "different algebras"),
        (lambda: hq.ShuffleAlgebra("uv", odd="w"), "odd names some of them"),
        (lambda: hq.ShuffleAlgebra("uv", odd=True), "must be characters"),
        (lambda: hq.ShuffleAlgebra(""), "must be letters"),
        (lambda: hq.ShuffleAlgebra("u v"), "no space"),
        (lambda: hq.exp(W("u")), "degree="),
        (lambda: Z(2), "tuple or a list"),
        (lambda: Z("21"), "tuple or a list"),
        (lambda: Z((2, 0)), "at least 1"),
        (lambda: Z((2, 1.0)), "whole number"),
        (lambda: Z.element({(True,): 1}), "no basis key"),
        (lambda: Z.antipode(Z([1] * 100)), "The antipode has"),
        (lambda: F(-1), "whole number"),
        (lambda: F(1.5), "whole number"),
        (lambda: F.element({(0,): 1}), "no basis key"),
        (lambda: F.coproduct(F(10**6)), "The coproduct has"),
        (lambda: F.basis(3000), "The basis has"),
        (lambda: hq.convolution_log(F.grading), "1"),
    ],
)
def test_bad_input_is_refused(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()
