"""What works in any algebra works in a presented one, or is refused. So is bad input."""

import pickle

import pytest
import sympy as sp
from support.presented import borel, h, osp, q, quantum_matrices, quantum_sl2, root, sl2, t, taft

import hopfqft as hq
from hopfqft import tensor


def test_projection_is_a_map_and_the_method_of_every_algebra():
    A, U = hq.FreeAlgebra("f h e"), sl2()
    (f, _, e), (F, H, E) = A.gens, U.gens
    assert U.projection(e * f) == U(e * f) == F * E + H
    assert U.projection(1)(E * F) == U.projection(degree=1)(E * F) == H
    assert hq.verify(U.coproduct @ U.projection, tensor(U.projection, U.projection) @ A.coproduct).proved
    assert len(hq.kernel(U.projection, range(3))) == 3 and U(tensor(e, e * f)) == tensor(E, E * F)


def test_algebra_maps_are_compared_on_generators():
    U = quantum_sl2()
    F, K, E = U.gens
    square = U.antipode @ U.antipode
    assert hq.verify(square, hq.algebra_map(U, U, lambda x: K * x * K**-1)).proved
    assert hq.verify(square, hq.algebra_map(U, U, lambda x: K**-1 * x * K)).counterexample == F
    cartan = hq.algebra_map(U, U, {E: F, F: E, K: K**-1})
    assert hq.verify(cartan @ cartan, U.identity).proved
    assert hq.verify(U.antipode @ cartan @ U.antipode, cartan).proved


def test_an_antipode_is_not_taken_for_an_algebra_map():
    """It agrees with x ↦ −x on the generators of a free algebra, but not on xy."""
    A = hq.FreeAlgebra("x y")
    minus = hq.algebra_map(A, A, lambda x: -x)
    assert not hq.verify(A.antipode, minus, degree=1).proved
    assert not hq.verify(A.antipode, minus, degree=2)


def test_values_that_break_a_relation_are_refused():
    U = quantum_sl2()
    F, K, E = U.gens
    with pytest.raises(hq.HopfQFTError, match="break relation 3"):
        hq.algebra_map(U, U, {E: 2 * E})
    with pytest.raises(hq.HopfQFTError, match="no inverse of its value"):
        hq.algebra_map(U, U, {K: E})
    with pytest.raises(hq.HopfQFTError, match="is not a generator"):
        hq.algebra_map(U, U, {F * E: E})
    with pytest.raises(hq.HopfQFTError, match="break relation 3"):
        hq.derivation(U, {E: E})
    assert hq.algebra_map(U, U.tensor_power(0), {E: 0, F: 0, K: -1})(K**-3 + E * F + 5) == 4


def test_a_map_into_fields_gives_their_coefficients():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="u"))
    [x], [u] = hq.FreeAlgebra("x").gens, S.fields
    image = hq.algebra_map(x.algebra, S, {x: u + 1})(x**2 / (q + 1))
    assert (image * (q + 1) * u).subs(q, 3) == u * (u + 1) ** 2


def test_derivations_obey_the_graded_leibniz_rule():
    U = osp()
    y, k, x = U.gens
    D = hq.derivation(U, {y: k, k: -x, x: 2 * x * x})
    assert D(y * k * x) == x * y * k * x - y * k * x * x and D(y * y * y) == x * y**3 + y**3 * x
    F, K, E = (V := quantum_sl2()).gens
    inner = hq.derivation(V, lambda z: E * z - z * E)
    assert inner(F * K**-2) == E * F * K**-2 - F * K**-2 * E


def test_the_primitives_of_an_enveloping_algebra_are_its_lie_algebra():
    U = sl2()
    assert hq.primitives(U, 1) == list(U.gens)
    assert hq.primitives(U, 2) == []


@pytest.mark.parametrize(
    "operation",
    [
        lambda x: x.subs(q, 2),
        lambda x: x.subs(q**2, t),
        lambda x: x.xreplace({q: 1 / q}),
        lambda x: x.evalf(subs={q: 2}),
        lambda x: x.replace(lambda each: each == q, lambda each: t),
        lambda x: x.diff(q),
        lambda x: sp.diff(x, q),
        lambda x: x.limit(q, 1),
        lambda x: x.series(q, 1, 2),
        lambda x: sp.integrate(x, q),
        lambda x: hq.sum_over(x, (q, 2, 3)),
        lambda x: tensor(x, sl2().one).subs(q, 2),
    ],
)
def test_a_parameter_of_the_relations_cannot_be_varied_in_an_element(operation):
    F, _, E = quantum_sl2().gens
    with pytest.raises(hq.HopfQFTError, match=r"depend on .*q"):
        operation(q * E * F)


def test_other_symbols_can_be_varied():
    F, _, E = quantum_sl2().gens
    x = (t * E + F) ** 2
    assert x.subs(t, q) == (q * E + F) ** 2 and x.diff(t) == 2 * t * E**2 + E * F + F * E
    assert (sp.sin(t) / t * E).limit(t, 0) == E and (E / (1 - t)).series(t, 0, 2).removeO() == (1 + t) * E
    assert hq.sum_over(x, (t, 1, 2)) == (E + F) ** 2 + (2 * E + F) ** 2
    assert hq.verify((sp.sin(t) ** 2 + sp.cos(t) ** 2) * E, E) and x.expand() == x.simplify() == x
    assert (q**2 * E + F).coeff(q, 2) == E and (E * F).has(E) and not (F * F).has(E)


def test_a_series_keeps_to_the_orders_that_it_knows():
    _, E = (B := borel()).gens
    x = hq.exp(h * E)
    assert (x.subs(h, 0), x.subs(h, -h), x.coeff(h, 2)) == (1, hq.exp(-h * E), E**2 / 2)
    assert hq.verify(h**4 * B.identity, 0, degree=2) and B.counit(h**2 * x) * E * h**2 == 0
    for operation in (lambda: (x - 1) / h, lambda: x.diff(h), lambda: x.subs(h, 1), lambda: sp.sqrt(h) * x):
        with pytest.raises(hq.HopfQFTError, match="orders"):
            operation()
    with pytest.raises(hq.HopfQFTError, match="no map joins"):
        hq.algebra_map(B, sl2(), lambda each: 0)


def test_an_order_that_was_cut_off_is_not_read_as_zero():
    _, E = borel().gens
    x = hq.exp(h * t * E)
    assert x.coeff(h, 3) == x.coeff(h**3) == t**3 * E**3 / 6 and x.coeff(h, -1) == x.coeff(t, 4) == 0
    for element, arguments in ((x, (h, 4)), (x, (h**4,)), (x, (t * h**5,)), (hq.tensor(x, x), (h, 7))):
        with pytest.raises(hq.HopfQFTError, match="were cut off"):
            element.coeff(*arguments)
    with pytest.raises(hq.HopfQFTError, match="whole number"):
        x.coeff(h, t)


def trees():
    T = hq.RootedTrees()
    return hq.quotient(T, [2 * T("[[]]") - T("[]") ** 2])


def weyl():
    x, p = hq.FreeAlgebra("x p", degrees={"p": 2}).gens
    return hq.quotient(x.algebra, [x * p - p * x - sp.I * sp.sqrt(2)])


@pytest.mark.parametrize(
    "make",
    [sl2, osp, quantum_sl2, quantum_matrices, borel, trees, weyl, lambda: taft(3), lambda: quantum_sl2(root(3), 3)],
)
def test_elements_survive_pickling_and_saving(make, tmp_path):
    U = make()
    x = (sum(U.basis(1)) / (t + 1) + h) ** 2
    elements = {"x": x, "tensor": tensor(x, U.one), "free": hq.FreeAlgebra("K", invertible="K").gens[0] ** -2}
    hq.save_elements(tmp_path / "saved.jsonl", elements)
    for copy in (hq.load_elements(tmp_path / "saved.jsonl"), pickle.loads(pickle.dumps(elements))):
        assert copy == elements and copy["x"].algebra is not U
        assert copy["x"] * copy["x"] == x * x
        assert not U.is_hopf or copy["x"].algebra.antipode(copy["x"]) == U.antipode(x)


def test_elements_print_as_in_a_paper():
    F, K, E = quantum_sl2().gens
    assert str(E * F) == "1/(q - 1/q)*K - 1/(q - 1/q)*K⁻¹ + F*E"
    assert str((q**4 - 1) / (q**3 - q) * K**-2) == "(q + 1/q)*K⁻²"
    assert str(K / (q**2 - 1) + F / (t**2 - 1)) == "1/(t**2 - 1)*F + 1/(q*(q - 1/q))*K"
    assert (K**-1 * E**2).latex() == r"{K}^{-1}\,{E}^{2}"
    assert str(root(5) ** 4 * E) == "exp(-2*I*pi/5)*E"


def test_bad_input_gets_a_clear_error():
    A = hq.FreeAlgebra("x y", odd="y")
    (x, y), S = A.gens, hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
    for call, message in [
        (lambda: hq.quotient(A, [sl2().gens[0]]), "different algebras"),
        (lambda: hq.quotient(A, [x * x - 0.5]), "float"),
        (lambda: hq.quotient(A, [(x / 3).evalf()]), "must be exact"),
        (lambda: x**-1, "invertible="),
        (lambda: hq.quotient(A, [x * x - 1, x * x * x - 2]), "1 = 0"),
        (lambda: hq.quotient(A, [x - y]), "different grades"),
        (lambda: hq.quotient(A, [x * x == x]), "a - b"),
        (lambda: hq.quotient(A, [sp.sin(t) * x]), "symbol of its own"),
        (lambda: hq.quotient(A, [], coproduct={x * x: tensor(x, x)}), "must be generators"),
        (lambda: hq.quotient(A, [], coproduct={x: x}), "tensor factor"),
        (lambda: hq.quotient(S, []), "labels"),
        (lambda: hq.quotient(hq.ShuffleAlgebra("uv"), []), "polynomial Hopf algebra"),
        (lambda: hq.quotient(borel(), [h * borel().gens[1]]), "no words are a basis"),
        (lambda: sl2()(x), "no quotient of that"),
        (lambda: hq.FreeAlgebra("x x"), "twice"),
        (lambda: hq.FreeAlgebra("x", invertible="K"), "Unknown generator"),
        (lambda: hq.FreeAlgebra("x", degrees={"x": 0}), "degree of x"),
        (lambda: hq.FreeAlgebra("x", modulo=h + 1), "power of one symbol"),
        (lambda: x / (1 + root(3) + root(3) ** 2), "zero"),
    ]:
        with pytest.raises(hq.HopfQFTError, match=message):
            call()


def test_an_endless_completion_is_refused():
    a, b = hq.FreeAlgebra("a b").gens
    with pytest.raises(hq.LimitError, match="may be endless"):
        hq.quotient(a.algebra, [a * b * a - b * a * b + a], limit=200_000)


def ax_plus_b(**options):
    H, E = (A := hq.FreeAlgebra("H E", **options)).gens
    return hq.quotient(A, [H * E - E * H - 2 * E])


def test_maps_that_are_given_on_the_generators_pickle():
    H, E = (U := ax_plus_b()).gens
    assert pickle.loads(pickle.dumps(hq.algebra_map(U, U, {H: H + E})))(H * E) == H * E + E**2
    assert pickle.loads(pickle.dumps(hq.derivation(U, {H: E})))(H * E) == E**2


def test_no_operation_on_another_symbol_divides_a_series_by_h():
    h, t = sp.symbols("h t")
    element = (h + h**4) * t * (E := ax_plus_b(modulo=h**4).gens[1])
    for operation in (lambda x: x.subs(t, 1 / h), lambda x: x.limit(t, 1 / h), lambda x: x.replace(t, 1 / h)):
        with pytest.raises(hq.HopfQFTError, match="division by h"):
            operation(element)
    assert element.subs(t, 1 / (1 - h)) == (h + h**2 + h**3) * E


def test_normal_forms_of_maps_know_that_the_scalars_are_series():
    h = sp.Symbol("h")
    identity = ax_plus_b(modulo=h**4).identity
    assert hq.verify(h**4 * identity, 0) and not hq.verify(h**3 * identity, 0)


def test_saved_elements_do_not_load_into_another_quotient_of_the_same_free_algebra(tmp_path):
    H, E = (A := hq.FreeAlgebra("H E")).gens
    saved, other = (hq.quotient(A, [H * E - E * H - n * E]) for n in (2, 3))
    hq.save_elements(tmp_path / "x.jsonl", {"x": saved(E * H)})
    assert hq.load_elements(tmp_path / "x.jsonl", saved) == {"x": saved(E * H)}
    with pytest.raises(hq.HopfQFTError, match="not of the given"):
        hq.load_elements(tmp_path / "x.jsonl", other)
