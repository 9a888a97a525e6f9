"""SymPy's operations on an element are right, or are refused.

The model is a matrix: even generators are plain symbols, and odd ones are Jordan–Wigner matrices.
"""

import inspect
import random
import re
from decimal import Decimal
from fractions import Fraction
from math import prod

import pytest
import sympy as sp
from support.algebras import LABELLED, MIXED, e, x, y, z
from support.tools import package

import hopfqft as hq

S = MIXED
a, c, d = S.fields
psi, psibar, A, chi = LABELLED.fields
i, n = sp.symbols("i n", integer=True)
G = sp.Function("G")

LOWER, FLIP = sp.Matrix([[0, 1], [0, 0]]), sp.diag(1, -1)
MATRICES = {
    "a": sp.Symbol("a") * sp.eye(4),
    "c": sp.kronecker_product(LOWER, sp.eye(2)),
    "d": sp.kronecker_product(FLIP, LOWER),
}


def matrix(value):
    if not isinstance(value, hq.Element):
        return value * sp.eye(4)
    parts = (prod((MATRICES[g.name] for g in basis.generators), start=k * sp.eye(4)) for basis, k in value.terms())
    return sum(parts, sp.zeros(4))


def formula(a, c, d, one):
    return (x**2 - y) / (x + 2) * a * a * d + sp.sin(2 * x) * d * a * c + (x + y) ** 2 * c - sp.exp(x) * one / 3


M, MODEL = formula(a, c, d, S.one), formula(*MATRICES.values(), sp.eye(4))


def same(found, expected):
    point = {x: sp.Rational(3, 7), y: sp.Rational(5, 11), z: 2, sp.Symbol("a"): 3}
    return (matrix(found) - expected).doit().xreplace(point).evalf(30).norm() < 1e-12


KEEP_THE_VALUE = (
    "as_dummy as_expr cancel combsimp copy doit evalf expand factor gammasimp n normal nsimplify powsimp radsimp "
    "ratsimp refine removeO separate simplify together trigsimp"
)
WITH_ARGUMENTS = {
    "diff": [(x,), ((x, 2),), (x, y)],
    "integrate": [((y, 0, 1),), (y,)],
    "limit": [(x, 0)],
    "subs": [(x, y), ({x: z, y: 2},)],
    "xreplace": [({x: y, y: x},)],
    "replace": [(sp.sin, sp.cos)],
    "rewrite": [(sp.exp,)],
    "collect": [(x,)],
    "taylor_term": [(2, x)],
}
#: How the parts that a method gives go together again.
DECOMPOSITIONS = {
    "args_cnc": lambda parts: prod(parts[0] + parts[1]),
    "as_base_exp": lambda parts: parts[0] ** parts[1],
    "as_coeff_Add": sum,
    "as_coeff_Mul": prod,
    "as_coeff_add": lambda parts: sum(parts[1], parts[0]),
    "as_coeff_mul": lambda parts: prod(parts[1], start=parts[0]),
    "as_coefficients_dict": lambda parts: sum(k * v for k, v in parts.items()),
    "as_content_primitive": prod,
    "as_numer_denom": lambda parts: parts[0] / parts[1],
    "as_ordered_factors": prod,
    "as_ordered_terms": sum,
    "as_powers_dict": lambda parts: prod(k**v for k, v in parts.items()),
    "extract_branch_factor": lambda parts: parts[0],
}
REFUSED = (
    "adjoint as_coeff_exponent as_coefficient as_leading_term as_poly as_real_imag as_terms aseries conjugate dir "
    "extract_additively fourier_series fps invert is_hypergeometric is_meromorphic leadterm lseries primitive round "
    "transpose extract_multiplicatively"
)
ANSWERS = {
    "apart": (lambda: (c / (x**2 - x)).apart(x).coeff(c), 1 / (x - 1) - 1 / x),
    "as_independent": (lambda: (x * a + c * d + y * a).as_independent(x, as_Add=True), (c * d + y * a, x * a)),
    "atoms": (lambda: (e * psi(x)).atoms(sp.Symbol), {e, x}),
    "coeff": (lambda: M.coeff(c), (x + y) ** 2),
    "could_extract_minus_sign": (lambda: M.could_extract_minus_sign() and (-M).could_extract_minus_sign(), False),
    "count": (lambda: (x * c + y * d).count(x), 1),
    "dummy_eq": (lambda: (M.dummy_eq(M), M.dummy_eq(-M)), (True, False)),
    "equals": (lambda: ((sp.sin(x) ** 2 * c).equals(c - sp.cos(x) ** 2 * c), c.equals(d)), (True, False)),
    "find": (lambda: M.find(sp.sin), {sp.sin(2 * x)}),
    "getO": (lambda: (M.getO(), M.series(x, 0, 2).getO()), (None, sp.O(x**2))),
    "getn": (lambda: M.series(x, 0, 2).getn(), 2),
    "has": (lambda: [M.has(each) for each in (a * c, a**3, x, z)], [True, False, True, False]),
    "has_free": (lambda: (M.has_free(c), M.has_free(z)), (True, False)),
    "has_xfree": (lambda: (M.has_xfree({c}), M.has_xfree({x}), M.has_xfree({z})), (True, True, False)),
    "is_algebraic_expr": (lambda: (M.is_algebraic_expr(y), bool(M.is_algebraic_expr(x))), (True, False)),
    "is_constant": (lambda: [f.is_constant(x) for f in (y * c, x * c, psi(x))], [True, False, False]),
    "is_polynomial": (
        lambda: (M.is_polynomial(y), bool(M.is_polynomial(x)), A(x).is_polynomial(x)),
        (True, False, None),
    ),
    "is_rational_function": (lambda: ((c / x).is_rational_function(x), bool(M.is_rational_function(x))), (True, False)),
    "is_same": (lambda: (c.is_same(c), c.is_same(d)), (True, False)),
    "match": (lambda: (x * c).match(sp.Wild("w") * c), {sp.Wild("w"): x}),
    "matches": (lambda: c.matches(d), None),
    "nseries": (lambda: (sp.exp(x) * c).nseries(x, 0, 2).removeO(), (1 + x) * c),
    "series": (lambda: (x * c + d).series(x, 0, 1).removeO(), d),
}
#: These say nothing about a value.
STRUCTURAL = "class_key compare count_ops fromiter rcall sort_key"


def test_every_public_method_of_an_expression_is_tested_here():
    methods = {name for name in dir(sp.Expr) if name[0] != "_" and inspect.isroutine(getattr(sp.Expr, name))}
    listed = {*f"{KEEP_THE_VALUE} {REFUSED} {STRUCTURAL}".split(), *WITH_ARGUMENTS, *DECOMPOSITIONS, *ANSWERS}
    assert methods == listed


@pytest.mark.parametrize("name", KEEP_THE_VALUE.split())
def test_a_change_of_form_keeps_the_value(name):
    assert same(getattr(M, name)(), MODEL) and not same(getattr(-M, name)(), MODEL)


@pytest.mark.parametrize("name", WITH_ARGUMENTS)
def test_a_method_does_what_it_does_to_each_entry_of_the_model(name):
    for arguments in WITH_ARGUMENTS[name]:
        assert same(getattr(M, name)(*arguments), MODEL.applyfunc(lambda entry: getattr(entry, name)(*arguments)))  # noqa: B023


@pytest.mark.parametrize("name", DECOMPOSITIONS)
def test_the_parts_of_an_element_make_it_up(name):
    assert same(DECOMPOSITIONS[name](getattr(M, name)()), MODEL)


@pytest.mark.parametrize("name", ANSWERS)
def test_a_question_gets_the_true_answer(name):
    question, answer = ANSWERS[name]
    assert question() == answer


@pytest.mark.parametrize("name", REFUSED.split())
def test_a_method_without_a_meaning_is_refused(name):
    with pytest.raises(hq.HopfQFTError, match="element"):
        getattr(M, name)(*([] if name in ("adjoint", "conjugate", "transpose") else [x, 0]))


FUNCTIONS = (
    "N cancel expand expand_trig expand_complex factor factor_terms gcd_terms logcombine powsimp radsimp refine "
    "separatevars signsimp simplify together trigsimp sympify powdenest combsimp"
)


@pytest.mark.parametrize("name", FUNCTIONS.split())
def test_an_everyday_function_keeps_the_value(name):
    assert same(getattr(sp, name)(M), MODEL)


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (lambda: (psi(1) * psibar(2)).subs({1: x, 2: y}), psi(x) * psibar(y)),
        (lambda: (2 * x**2 * G(2, 1) * chi(2)).subs(2, y), 2 * x**2 * G(y, 1) * chi(y)),
        (lambda: (chi(1) * chi(2) / 2).subs({1: 2, 2: 1}, simultaneous=True), -chi(1) * chi(2) / 2),
        (lambda: (chi(1) * chi(2)).xreplace({1: 3}), chi(3) * chi(2)),
        (lambda: (-chi(-1)).replace(-1, x), -chi(x)),
        (lambda: (A(x, 1) * A((1, y))).subs(1, z), A(x, z) * A((z, y))),
        (lambda: sp.Eq(psi(1), psi(2)).subs(1, x).lhs, psi(x)),
        (lambda: (y * x * a).as_independent(x), (y * a, x)),
        (lambda: (y * A(x) + A(y)).as_independent(x), (A(y), y * A(x))),
        (lambda: sp.Tuple(a * c).has(c), True),
        (lambda: sp.integrate(x * A(y), (x, 0, y)), y**2 * A(y) / 2),
        (lambda: sp.Product(chi(4 - i), (i, 1, 3)).doit(), -chi(1) * chi(2) * chi(3)),
        (lambda: sp.Matrix([c, d]) * a, sp.Matrix([a * c, a * d])),
        (lambda: sp.ImmutableMatrix([d]) * c, sp.Matrix([-c * d])),
        (lambda: c * sp.SparseMatrix([d]), sp.Matrix([c * d])),
        (lambda: 1 / (4 * S.one), sp.Rational(1, 4)),
        (lambda: c / (x * S.one) * (2 * S.one) ** -2, c / (4 * x)),
        (lambda: (sp.O(x) * c + x**2 * c).coeff(c), sp.O(x)),
        (lambda: sp.pretty(hq.tensor(a, c), use_unicode=False), "a (x) c"),
        (lambda: sp.pretty(S.coproduct @ S.antipode, use_unicode=False), "Delta o S"),
    ],
)
def test_what_sympy_would_get_wrong_by_itself(found, expected):
    assert found() == expected


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: A(x).diff((x, 2)), "label"),
        (lambda: sp.diff(sp.Matrix([A(x)]), x), "label"),
        (lambda: A(G(x)).diff(G(x)), "label"),
        (lambda: A(x).limit(x, 0), "label"),
        (lambda: A(x).evalf(subs={x: 1}), "label"),
        (lambda: sp.Sum(chi(i), (i, 1, 101)).doit(), "Python's sum"),
        (lambda: sp.Sum(i * c, (i, 1, n)).doit(), "Python's sum"),
        (lambda: sp.collect(x * a + y * a, a), r"terms\(\) or coeff"),
        (lambda: sp.limit(x * a + c, x, 0), r"element\.limit"),
        (lambda: sp.sin(c), "hq.exp, hq.log or hq.inverse"),
        (lambda: 2**a, "hq.exp, hq.log or hq.inverse"),
        (lambda: abs(c), "does not apply"),
        (lambda: a < 1, "does not apply"),
        (lambda: (a * c).count(c), "does not apply"),
        (lambda: c * sp.GF(5)(3), "no modulus"),
        (lambda: c * Decimal("0.5"), "exact"),
    ],
)
def test_what_cannot_be_right_is_refused_with_the_way_out(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()


def test_nothing_leaks_through_the_cache():
    m = e * a / 3
    for box in (lambda each: each, sp.Tuple, lambda each: sp.ImmutableMatrix([each])):
        assert box(m.evalf()).subs(e, 2).has(sp.Float) and box(m).subs(e, 2) == box(2 * a / 3)
        assert not sp.sympify(box(m).subs(e, 2)).has(sp.Float) and not sp.Mul(x, m.evalf()) == sp.Mul(x, m)  # noqa: SIM201
    assert sp.expand(m.evalf()).has(sp.Float) and not sp.expand(m).has(sp.Float)
    assert ((x + 1) * a).subs(x, 1) == 2 * a
    with pytest.raises(hq.HopfQFTError, match="finite"):
        ((x**2 - 1) / (x - 1) * a).subs(x, 1)


def test_exact_scalars_of_any_type_work_on_either_side():
    numpy = package("numpy")
    for two in (
        numpy.int64(2),
        numpy.uint8(2),
        sp.ZZ(2),
        sp.QQ(4, 2),
        sp.QQ_I(2),
        sp.ring("t", sp.QQ)[0](2),
        Fraction(2),
    ):
        assert c * two == c + c and c / two == c * Fraction(1, 2) and c + two == c + 2 and 2 * S.one == two
        assert (S.antipode * two)(c) == -2 * c and hq.tensor(c, two) == 2 * hq.tensor(c, 1)
        if not hasattr(two, "parent") or hasattr(two, "denominator"):  # the others convert what they meet
            assert two * c == c + c and two - c == 2 - c and (two * S.antipode)(c) == -2 * c
    assert list(c * numpy.array([1, d])) == [c, c * d] and c * sp.Poly(x + 1) == x * c + c


def test_keys_are_put_in_order_or_refused():
    assert S.element({d.key + c.key: 1}) + c * d == 0 == S.element({c.key + c.key: 1})
    assert S.tensor_power(2).element({(d.key + c.key, a.key): 2}) == -2 * hq.tensor(c * d, a)
    phi4 = hq.load_theory("phi4")
    for algebra, key in [
        *((S, key) for key in ("c", psi(1).key, c.key[0], (c,))),
        (LABELLED, tuple(LABELLED.generators(1)[:1])),
        (S.tensor_power(2), (c.key,)),
        (hq.ShuffleAlgebra("uv"), 3),
        (hq.ConnesKreimer(phi4), (phi4.graphs("phi phi", loops=0)[0],)),
    ]:
        with pytest.raises(hq.HopfQFTError, match="no basis key"):
            algebra.element({key: 1})


def test_a_tensor_comes_apart_by_public_names():
    [(basis, value)] = hq.tensor(A(x, 1) * psi(y), psibar(z)).terms()
    left, right = basis.tensor_factors
    assert value * hq.tensor(left, right) == hq.tensor(A(x, 1) * psi(y), psibar(z))
    assert [(each.name, each.labels) for each in left.generators] == [("psi", (y,)), ("A", (x, 1))]


# A map's name


def random_map(rng, size):
    """From one factor to one."""
    if not size:
        return rng.choice([S.identity, S.antipode, S.projection(1), hq.T(S), S.unit @ S.counit])
    f, g = random_map(rng, rng.randrange(size)), random_map(rng, size - 1)
    return rng.choice(
        [
            lambda: f + g,
            lambda: f - g,
            lambda: f @ g,
            lambda: hq.convolve(f, g),
            lambda: rng.choice([-1, 2, Fraction(1, 2), e + 1]) * g,
            lambda: rng.choice([a, c * d, 1 + a, -a]) * g,
            lambda: g**2,
            lambda: S.product @ hq.tensor(f, g) @ S.coproduct,
            lambda: S.product @ g.on_factor(2, factors=2) @ S.reduced_coproduct,
        ]
    )()


def parsed(text):
    """Python's own precedence reads the name, once each operator is one of Python's."""
    text = re.sub(r"π_(\d)", r"(S.projection(\1))", text.replace("S", "A_"))
    for old, new in [("Δ'", "D"), ("T_1", "T"), (" * ", " | "), (" ⊗ ", " & "), ("∘", "@"), ("·", "*"), ("^", "**")]:
        text = text.replace(old, new)
    text = text.replace("_2", ".on_factor(2, factors=2)").replace("1/2", "Fraction(1, 2)")
    names = {"id": S.identity, "A_": S.antipode, "T": hq.T(S), "η": S.unit, "ε": S.counit, "m": S.product}
    return eval(text, {**globals(), **names, "Δ": S.coproduct, "D": S.reduced_coproduct})


@pytest.mark.parametrize("seed", range(60))
def test_the_name_of_a_map_reads_back_as_that_map(seed, monkeypatch):
    monkeypatch.setattr(hq.LinearMap, "__and__", lambda f, g: hq.tensor(f, g), raising=False)
    monkeypatch.setattr(hq.LinearMap, "__or__", lambda f, g: hq.convolve(f, g), raising=False)
    f = random_map(random.Random(seed), 3)
    # A convolution binds tighter than a sum, and Python's | less tightly.
    name = str(f)
    while (bracketed := bracket_convolutions(name)) != name:
        name = bracketed
    assert parsed(name.replace("∗", "*"))(a**2 + c * d + c) == f(a**2 + c * d + c)


def bracket_convolutions(text):
    if (at := text.find(" * ")) < 0:
        return text
    ends = []
    for step, opening in ((-1, "("), (1, ")")):
        depth, k = 0, at + 1
        while 0 <= k + step < len(text) and (depth or text[k + step] not in opening + "+-"):
            k += step
            depth += {opening: -1, "()"[opening == "("]: 1}.get(text[k], 0)
        ends.append(k)
    return f"{text[: ends[0]]}({text[ends[0] : at]} ∗ {text[at + 3 : ends[1] + 1]}){text[ends[1] + 1 :]}"


def test_maps_that_differ_have_different_names():
    square, T = S.tensor_power(2), hq.T(S, vertices=2)
    assert str(hq.convolve(S.identity + S.antipode, S.identity)) == "(id + S) * id"
    assert str(hq.tensor(T, hq.T(S))) == "T_1[2] ⊗ T_1" != str(hq.tensor(hq.T(S), T))
    assert str(hq.tensor(square.identity, square.product)) == "id_⊗2 ⊗ m_⊗2"
    assert str(hq.Omega(S, loops=1, vertices=2, min_valence=3)) == "Ω^{1,2}_≥3"
    assert str(S.antipode @ hq.linear_map(S, S, abs, name="f + g")) == "S∘(f + g)"
    assert str(sum(S.projection(k) for k in range(30))).endswith("π_28 + π_29")
