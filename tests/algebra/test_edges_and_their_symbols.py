"""An edge hides neither the symbols of its propagator nor the fields at its ends."""

import pickle

import pytest
import sympy as sp

import hopfqft as hq

g, m, x, y, z, k = sp.symbols("g m x y z k")
delta, Ginv = sp.KroneckerDelta, sp.Function("Ginv_phi")
POINT = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", propagator=[[1 / g]]))
(a,), LOOP = POINT.fields, hq.R(POINT, 1, 1, vertices=1)
S = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
(phi,), R = S.fields, hq.R(S, 1, 1, vertices=1)


class Formula(hq.FieldSpace):
    fields, labels_alike = hq.BosonicSpace("phi").fields, True

    def __init__(self, formula):
        self.formula = formula

    def propagator(self, a, b):
        return self.formula.xreplace({x: a.labels[0], y: b.labels[0]})


def with_propagator(formula):
    algebra = hq.SymmetricAlgebra(Formula(formula))
    return algebra.fields[0], hq.R(algebra, 1, 1)


@pytest.mark.parametrize(
    ("operation", "coefficient"),
    [
        (lambda u: u.diff(g), 1),
        (lambda u: sp.Derivative(u, g).doit(), 1),
        (lambda u: u.subs(g, 2), 2),
        (lambda u: u.xreplace({g: m}), m),
        (lambda u: u.replace(g, m), m),
        (lambda u: u.replace(lambda each: each == g, lambda each: m), m),
        (lambda u: sp.Tuple(u).replace(g, m)[0], m),
        (lambda u: u.subs({g: m, m: g}, simultaneous=True), m),
        (lambda u: (u / g).limit(g, 0), 1),
        (lambda u: (sp.exp(g) * u).series(g, 0, 3).removeO(), g + g**2),
        (lambda u: u.integrate((g, 0, 2)), 2),
        (lambda u: u.coeff(g), 1),
        (lambda u: u.taylor_term(1, g), g),
        (lambda u: u.evalf(subs={g: 2}), sp.Float(2)),
    ],
)
def test_an_operation_sees_the_symbols_of_the_propagator(operation, coefficient):
    """The edge is g·a²."""
    assert operation(LOOP).doit().terms() == [(a**2, coefficient)]


def test_questions_about_an_edge():
    assert LOOP.free_symbols == {g} and LOOP.has(g) and not LOOP.has(m)
    assert LOOP.is_constant(g) is False and (LOOP / g).is_polynomial(g)
    assert (m * LOOP).diff(m) == (m * LOOP).subs(m, 1) == LOOP != LOOP.doit()  # it stays formal


def test_the_derivative_of_a_graph_has_a_term_for_its_edge():
    assert hq.Omega(POINT, loops=1, vertices=1)(g * a).diff(g).doit() == g * a**3


def test_a_dictionary_acts_on_the_ends_of_an_edge():
    D = hq.derivation(S, {phi(1): 1})
    assert D(R) == 2 * hq.sum_over(Ginv(1, z) * phi(z), z)
    assert hq.tensor(D, D)(hq.R(S, 1, 2, vertices=2)) == Ginv(1, 1) * hq.tensor(S.one, S.one)
    without = R - 2 * phi(1) * hq.sum_over(Ginv(1, z) * phi(z), z) + Ginv(1, 1) * phi(1) ** 2
    assert hq.verify(hq.algebra_map(S, S, {phi(1): 0})(R), without)
    verdict = hq.verify(D @ hq.T(S), hq.T(S) @ D, degree=3)
    assert not verdict and verdict.decided and verdict.counterexample == S.one
    with pytest.raises(hq.HopfQFTError, match="algebra_map"):
        R.subs(phi(1), 0)


SEVENTH = phi(7)


@pytest.mark.parametrize(
    "single",
    [
        hq.derivation(S, lambda field: int(field == phi(1))),
        hq.derivation(S, lambda field: int(field.generators[0].labels[0] == 12)),
        hq.derivation(S, lambda field: int(field == SEVENTH)),
        hq.derivation(S, lambda field: int(field == phi(x))),
        hq.linear_map(S, S, lambda monomial: len(set(monomial.generators)) * monomial),
    ],
)
def test_a_function_that_singles_out_a_label_is_refused_on_an_edge(single):
    with pytest.raises(hq.HopfQFTError, match="singles out"):
        single(R)


def test_a_function_that_singles_out_no_label_acts_on_an_edge():
    assert hq.linear_map(S, S, lambda monomial: monomial.degree * monomial)(R * phi(x)) == 3 * R.doit() * phi(x)


def test_a_propagator_that_singles_out_a_label_is_refused_on_an_edge():
    class Compared(hq.FieldSpace):
        fields = hq.BosonicSpace("phi").fields

        def propagator(self, a, b):
            return int(a.labels == b.labels)

    (u,) = hq.SymmetricAlgebra(Compared()).fields
    assert hq.sigma(g * u(1) ** 4, loops=1)(u(1) ** 2) == 12 * g
    with pytest.raises(hq.HopfQFTError, match="singles out"):
        hq.sigma(g * u(1) ** 4, loops=1, method="graphs")(u(1) ** 2)


@pytest.mark.parametrize("method", ["recursion", "graphs"])
def test_the_inverse_is_that_of_the_users_propagator(method):
    u, _ = with_propagator(delta(x, y))
    assert hq.sigma(g * u(1) ** 4, loops=1, method=method)(u(1) ** 2) == 12 * g
    u, _ = with_propagator(delta(x + y, 0) / (x**2 + m))
    value = hq.sigma(g * u(1) ** 2 * u(-1) ** 2, loops=1, method=method)(u(1) * u(-1))
    assert sp.cancel(value - 4 * g / (1 + m) ** 3) == 0


def test_an_edge_in_momentum_space_is_the_kinetic_term():
    u, edge = with_propagator(delta(x + y, 0) / (x**2 + m))
    assert edge.doit() == hq.sum_over((k**2 + m) * u(k) * u(-k), k)
    assert edge.diff(m) == hq.sum_over(u(k) * u(-k), k)
    assert hq.verify(edge, edge.doit()) and not hq.verify(edge, edge.subs(m, 0))
    assert pickle.loads(pickle.dumps(edge)).diff(m) == edge.diff(m)


def test_an_inverse_that_has_no_formula_is_neither_changed_nor_guessed():
    u, edge = with_propagator(sp.exp(-m * (x - y) ** 2))
    for element in (edge, hq.derivative(edge, u(1))):
        for operation in (lambda e: e.diff(m), lambda e: e.subs(m, 1), lambda e: e.limit(m, 1)):
            with pytest.raises(hq.HopfQFTError, match="inverse of the propagator"):
                operation(element)
    assert not hq.verify(Ginv(1, 2) * u(1), 0).decided


def test_the_inverse_of_an_edge_can_be_given_a_formula():
    assert R.replace(Ginv, delta) == R.subs(Ginv, sp.Lambda((x, y), delta(x, y))) == hq.sum_over(phi(z) ** 2, z)
    with pytest.raises(hq.HopfQFTError, match="singled out"):
        R.subs(Ginv(1, 1), 0)


f, T = sp.Function("f"), sp.IndexedBase("T")


def edge_of(function, alike):
    class Space(hq.FieldSpace):
        fields, labels_alike = hq.BosonicSpace("phi").fields, alike

        def propagator(self, a, b):
            return function(*a.labels, *b.labels)

    return hq.R(hq.SymmetricAlgebra(Space()), 1, 1)


def test_a_sum_over_a_symbol_of_the_propagator():
    assert hq.sum_over(LOOP, (g, 1, 3)) == 6 * a**2
    field, edge = with_propagator(delta(x, y) / g)
    assert hq.sum_over(edge, (g, 1, 3)) == 6 * hq.sum_over(field(z) ** 2, z)


@pytest.mark.parametrize(
    ("function", "alike"),
    [
        (lambda p, mu, q, nu: m * delta(p, q) * delta(mu, nu), True),
        (lambda p, q: [[2, 1], [1, m]][p][q], False),
        (lambda p, q: m if p == q else 0, False),
        (lambda p, q: m if p == q == 7 else delta(p, q), False),
        (lambda p, q: {"up": m, "down": 1}[str(p)] * delta(p, q), False),
    ],
)
def test_the_symbols_of_a_propagator_that_is_no_single_formula_are_seen(function, alike):
    edge = edge_of(function, alike)
    assert edge.free_symbols == {m} and edge.diff(g) == 0
    for operation in (lambda: edge.diff(m), lambda: edge.subs(m, 2)):
        with pytest.raises(hq.HopfQFTError, match="no formula for it is known"):
            operation()


def test_the_functions_of_a_propagator_are_seen():
    (_, kernel), (field, diagonal) = with_propagator(f(x - y) + f(y - x)), with_propagator(delta(x, y) * T[x])
    assert diagonal.diff(T[1]) == -(field(1) ** 2) / T[1] ** 2
    for operation in (
        lambda: kernel.replace(f, sp.cos),
        lambda: kernel.diff(f(1)),
        lambda: diagonal.subs(T[1], 2),
        lambda: R.diff(Ginv(1, 2)),
    ):
        with pytest.raises(hq.HopfQFTError, match=r"no formula for it is known|cannot be singled out"):
            operation()


def test_a_function_that_asks_for_a_labels_sign_is_refused_on_an_edge():
    with pytest.raises(hq.HopfQFTError, match="singles out the label -1"):
        hq.derivation(S, lambda u: u if u.generators[0].labels[0].is_negative else 0)(R)


@pytest.mark.parametrize("formula", [m * sp.Function("Kernel")(x, y), T[x, y], f(x - y)])
def test_an_inverse_cancels_a_users_formula_or_refutes_nothing(formula):
    field, _ = with_propagator(formula)
    value = hq.sigma(g * field(1) ** 4, loops=1, method="graphs")(field(1) ** 2)
    expected = 12 * g * formula.subs({x: 1, y: 1}) ** 3
    assert hq.verify(value, expected) or not hq.verify(value, expected).decided
    assert hq.verify(value * field(1), expected * field(1))


def test_the_ends_of_edges_that_were_written_out_are_not_read_as_legs():
    omega = hq.Omega(POINT, loops=1, vertices=1)(g * m * a)
    assert "R(1,1)" in str(hq.graphs_of(omega.subs(m, 2)))
    for changed in (omega.subs(g, 2), omega.diff(g).expand()):
        with pytest.raises(hq.HopfQFTError, match="read as legs"):
            hq.graphs_of(changed)
