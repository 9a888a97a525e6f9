"""What the algebra assumes of signs, degrees, scalars and lists is checked, and never taken for granted."""

from decimal import Decimal
from fractions import Fraction

import pytest
import sympy as sp

import hopfqft as hq
from hopfqft import tensor

q, x, y = sp.symbols("q x y")
S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d"))
a, c, d = S.fields


def integer_rule(sign):
    members = {"neutral": 0, "add": staticmethod(lambda g, h: g + h), "sign": staticmethod(sign)}
    return type("Rule", (hq.SignRule,), members)()


def gaussian_binomial(n, k, base):
    return 1 if k in (0, n) else gaussian_binomial(n - 1, k - 1, base) + base**k * gaussian_binomial(n - 1, k, base)


class BraidedLine(hq.HopfAlgebra):
    """The powers of one primitive generator, whose degree is their grade."""

    one_basis = 0

    def __init__(self, base, rule=None):
        self.q, self.sign_rule = base, rule or integer_rule(lambda g, h: base ** (g * h))

    def product_on_basis(self, m, n):
        return {m + n: 1}

    def coproduct_on_basis(self, n):
        return {(k, n - k): gaussian_binomial(n, k, self.q) for k in range(n + 1)}

    def degree_on_basis(self, n):
        return n

    grade_on_basis = degree_on_basis

    def basis_keys(self, degree):
        return [degree]


USES = {
    "axioms": lambda H, u: hq.check_axioms(H, degree=3),
    "axioms in degree 1": lambda H, u: hq.check_axioms(H, degree=1),
    "braiding": lambda H, u: H.braiding(u, u),
    "tensors": lambda H, u: tensor(H.one, u) * tensor(u, H.one),
    "maps": lambda H, u: tensor(H.identity, u * H.identity)(u, u),
    "dual": lambda H, u: hq.Dual(H)(u) ** 2,
    "convolution": lambda H, u: hq.convolution_log(H.identity)(u**3),
    "mixed": lambda H, u: hq.braiding(H, hq.Dual(H))(u, hq.Dual(H)(u)),
}


@pytest.mark.parametrize("base", [q, 2, sp.I, Fraction(1, 2), 0])
@pytest.mark.parametrize("use", USES)
def test_a_braiding_that_is_no_sign_is_refused(base, use):
    H = BraidedLine(base)
    with pytest.raises(hq.HopfQFTError, match=r"Rule\(\) is no sign rule: a sign must be 1 or −1"):
        USES[use](H, H.element({1: 1}))


@pytest.mark.parametrize("use", USES)
def test_an_infinite_group_of_grades_is_accepted(use):
    H = BraidedLine(-1)
    u = H.element({1: 1})
    USES[use](H, u)
    assert H.braiding(u**101, u**7) == -tensor(u**7, u**101)


def test_a_rule_that_is_unsymmetric_only_on_late_grades_is_refused_there():
    H = BraidedLine(-1, integer_rule(lambda g, h: (-1) ** (g * h + ((g, h) == (100, 300)))))
    u = H.element({1: 1})
    assert hq.check_axioms(H, degree=7)
    with pytest.raises(hq.HopfQFTError, match="gives -1 for 100 and 300, but 1 for 300 and 100"):
        H.braiding(u**300, u**100)


def test_koszul_grades_that_were_not_taken_modulo_2_are_refused():
    H = BraidedLine(-1, hq.KoszulRule())
    u = H.element({1: 1})
    with pytest.raises(hq.HopfQFTError, match="modulo 2"):
        H.braiding(u, u**2)


class GroupOfTwo(hq.HopfAlgebra):
    one_basis = 0

    def product_on_basis(self, m, n):
        return {m ^ n: 1}

    def coproduct_on_basis(self, n):
        return {(n, n): 1}

    def antipode_on_basis(self, n):
        return {n: 1}

    def degree_on_basis(self, n):
        return 0

    def basis_keys(self, degree):
        return [] if degree else [0, 1]


class InOtherBasis(GroupOfTwo):
    """The key 1 stands for p = (g + shift)/2."""

    def __init__(self, shift):
        self.shift = sp.S(shift)

    def product_on_basis(self, m, n):
        return {1: self.shift, 0: (1 - self.shift**2) / 4} if m and n else {m + n: 1}

    def coproduct_on_basis(self, n):
        s = self.shift
        return {(1, 1): 2, (0, 1): -s, (1, 0): -s, (0, 0): s * (s + 1) / 2} if n else {(0, 0): 1}


def test_the_reduced_coproduct_of_a_group_element():
    H = GroupOfTwo()
    g, one = H.element({1: 1}), H.one
    assert H.reduced_coproduct(g + 5) == tensor(g, g) - tensor(g, one) - tensor(one, g)
    both, ga = tensor(H, S), tensor(g, a)
    assert both.reduced_coproduct(ga) == tensor(ga, tensor(g - 1, S.one)) + tensor(tensor(g - 1, S.one), ga)


def test_the_default_counit_is_right_or_refused_where_not_only_1_has_degree_0():
    assert GroupOfTwo().counit(GroupOfTwo().element({1: 1})) == 1
    assert hq.check_axioms(GroupOfTwo(), degree=1)
    assert hq.check_axioms(InOtherBasis(-1), degree=1)
    with pytest.raises(hq.HopfQFTError, match=r"not connected.*counit_on_basis"):
        InOtherBasis(1).counit(InOtherBasis(1).element({1: 1}))


class Residue:
    """Like python-flint's ``nmod``, it only says what ``int`` makes of it."""

    def __int__(self):
        return 3


class ResidueThatIndexes(Residue):
    modulus = 5
    __index__ = Residue.__int__


@pytest.mark.parametrize("value", [Residue(), ResidueThatIndexes(), sp.GF(5)(3)])
@pytest.mark.parametrize(
    "use",
    [
        lambda n: n * a,
        lambda n: a + n,
        lambda n: a / n,
        lambda n: S.element({(): n}),
        lambda n: S.identity / n,
        lambda n: hq.derivation(S, {a: n})(a),
        lambda n: hq.FiniteSpace(even="a", propagator=[[n]]),
        lambda n: hq.solve_for(n, x),
        lambda n: (x * a).subs(x, n),
        lambda n: (x * a).subs({x: n}),
        lambda n: (x * a).subs([(x, n)]),
        hq.exp,
    ],
)
def test_a_residue_is_not_taken_for_an_integer(value, use):
    with pytest.raises(hq.HopfQFTError):
        use(value)


def test_the_numbers_of_sympys_ground_types_are_taken():
    assert sp.ZZ(3) * a == sp.QQ(6, 2) * a == 3 * a


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        (0.25, "0.25 as sympy.Rational(1, 4)."),
        (-1.5 * x, "1.5 as sympy.Rational(3, 2)."),
        (2.0, "2.0 as 2."),
        (1 / 3, "0.333333333333333 as sympy.Rational(1, 3)."),
        (Decimal("0.1"), "0.1 as sympy.Rational(1, 10)."),
        (0.75j, "0.75 as sympy.Rational(3, 4)."),
        (0.1056583, '0.1056583 as sympy.Rational("0.1056583").'),
        (1e-30, '1.0e-30 as sympy.Rational("1.0e-30").'),
    ],
)
def test_the_advice_on_a_float_is_about_that_float(value, advice):
    for use in (lambda: value * a, lambda: hq.FiniteSpace(even="a", propagator=[[value]])):
        with pytest.raises(hq.HopfQFTError) as caught:
            use()
        assert str(caught.value).endswith(f"Write {advice}")


@pytest.mark.parametrize(
    "use",
    [
        lambda: hq.RootedTrees({"a": 1, "b": 2}),
        lambda: hq.ShuffleAlgebra({"u": 1, "v": 2}),
        lambda: hq.ShuffleAlgebra("uv", odd={"u": False, "v": True}),
        lambda: hq.FiniteSpace(even={"a": 1, "b": 2}),
        lambda: hq.Vertex({"phi": 4}),
        lambda: hq.load_theory("phi4").graphs({"phi": 4}, loops=0),
        lambda: hq.integrate_out(a**2, {a: 2}),
        lambda: hq.solve_for({x: 1}, x),
        lambda: hq.solve_for(x - 1, {x: 2}),
        lambda: hq.kernel(S.identity, {1: 2}),
    ],
)
def test_the_values_of_a_dictionary_are_not_dropped(use):
    with pytest.raises(hq.HopfQFTError, match="dictionary"):
        use()


@pytest.mark.parametrize("matrix", [[{1: 5}], {(2,): 3}, [{1, 2}, {2, 3}], {(1, 2), (2, 1)}])
def test_dictionaries_and_sets_are_no_matrices(matrix):
    with pytest.raises(hq.HopfQFTError, match="matrix"):
        hq.FiniteSpace(even=["a", "b"][: len(matrix)], propagator=matrix)


def test_a_set_is_taken_where_order_does_not_matter():
    assert hq.RootedTrees({"b", "a"}) == hq.RootedTrees("ab")
    assert hq.solve_for(x + 2 * y, {y, x}) == [{x: -2 * y}]


@pytest.mark.parametrize(
    "unknown",
    [
        lambda **facts: sp.Symbol("f", **facts),
        lambda **facts: sp.Dummy("f", **facts),
        lambda **facts: sp.Function("f", **facts)(1),
        lambda **facts: sp.Function("f", **facts)(x, y),
        lambda **facts: sp.Function(sp.Symbol("f", **facts))(1),
        lambda **facts: sp.IndexedBase("f", **facts)[1],
        lambda **facts: sp.IndexedBase(sp.Symbol("f", **facts))[x],
    ],
)
@pytest.mark.parametrize(
    ("facts", "allowed"),
    [
        ({}, {-1, 0, sp.S.Half, 2, sp.I}),
        ({"positive": True}, {sp.S.Half, 2}),
        ({"positive": False}, {-1, 0, sp.I}),
        ({"integer": True}, {-1, 0, 2}),
        ({"nonzero": True}, {-1, sp.S.Half, 2}),
        ({"imaginary": True}, {sp.I}),
        ({"odd": True}, {-1}),
    ],
)
def test_solutions_meet_the_assumptions_on_any_unknown(unknown, facts, allowed):
    f = unknown(**facts)
    found = [each[f] for root in (-1, 0, sp.S.Half, 2, sp.I) for each in hq.solve_for((f - root) * a, f)]
    assert set(found) == allowed


def test_an_error_on_a_degree_that_was_only_tried_is_shown():
    f = hq.linear_map(S, S, lambda monomial: {1: 0}[monomial.degree])
    with pytest.warns(UserWarning, match="tried on degree 0.*KeyError: 0.*rows=") as shown:
        assert hq.matrix_of(f, 1) == sp.zeros(3, 3)
    assert [each.filename for each in shown] == [__file__]
