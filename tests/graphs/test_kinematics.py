"""Momenta, Symanzik polynomials and integrands."""

import random
from collections import defaultdict
from itertools import product

import pytest
import sympy as sp

import hopfqft as hq

e, g, m, M, k1, p, q, p1, p2, x1, x2, x3 = sp.symbols("e g m M k1 p q p1 p2 x1 x2 x3")
QED, QCD = hq.load_theory("qed"), hq.load_theory("qcd")
PHI34 = hq.Theory(
    hq.BosonicSpace("phi"), [hq.Vertex("phi phi phi"), hq.Vertex("phi phi phi phi")], attributes={"phi": {"MASS": "m"}}
)
POLARISATION = QED.graphs("A A", loops=1, one_pi=True)[0]
TRIANGLE = hq.from_nickel("e12|e2|e|")
SUNSET = hq.from_nickel("e111|e|", theory=hq.load_theory("phi4"))


def cubic(*, coupling=1, **attributes):
    theory = hq.Theory(hq.BosonicSpace("a"), [hq.Vertex("a a a", coupling=coupling)], attributes={"a": attributes})
    return hq.from_nickel("e11|e|", theory=theory)


@pytest.mark.parametrize(("legs", "loops"), [("", 3), ("g", 2), ("q qbar", 0), ("q qbar", 2), ("qbar g q g", 1)])
def test_momentum_is_conserved_at_each_vertex_and_enters_through_the_legs(legs, loops):
    for graph in QCD.graphs(legs, loops=loops):
        external = sp.symbols(f"p1:{max(len(graph.legs), 1)}")
        momenta, arriving = graph.momenta(), defaultdict(int)
        for (a, b), momentum in momenta.items():
            for slot, sign in (a, 1), (b, -1):
                arriving[("leg", slot) if slot < len(graph.legs) else graph.slot_vertices[slot]] += sign * momentum
        assert list(momenta) == list(graph.edges)
        assert all(arriving[vertex] == 0 for vertex in range(len(graph.vertices)))
        entering = [*external, -sum(external)][: len(graph.legs)]
        assert [-arriving["leg", leg] for leg in range(len(graph.legs))] == entering
        assert set(sp.symbols(f"k1:{loops + 1}")) <= set(momenta.values())


def test_a_counterterm_has_a_loop_order_but_no_loop_momentum():
    theory = hq.Theory(hq.BosonicSpace("a"), [hq.Vertex("a a", loops=1)])
    [graph] = theory.graphs("a a", loops=2)
    assert set(graph.momenta(p).values()) == {p, -p}
    assert graph.symanzik(p) == (1, p**2 * x1)


def test_the_last_external_momentum_may_be_given_or_left_out():
    assert TRIANGLE.momenta(p, q, -p - q) == TRIANGLE.momenta("p", "q")
    assert POLARISATION.momenta(p, loop_momenta=q) == POLARISATION.momenta(p, loop_momenta="q")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: TRIANGLE.momenta(p, q, p + q), "must sum to 0"),
        (lambda: TRIANGLE.momenta(p), "must be 2 for this graph, not 1"),
        (lambda: TRIANGLE.momenta(p, "-q"), "not parsed"),
        (lambda: TRIANGLE.momenta(p, k1), "k1 is in use"),
        (lambda: TRIANGLE.momenta(loop_momenta=[p, q]), "must be 1"),
        (lambda: SUNSET.momenta(p, loop_momenta=[q, q]), "not independent"),
        (lambda: SUNSET.momenta(p, loop_momenta=[q + k1, p - 2 * q - 2 * k1]), "not independent"),
        (lambda: SUNSET.momenta(p, loop_momenta=[q, m * q]), "not independent"),
        (lambda: SUNSET.momenta(p, loop_momenta=[q, sp.sqrt(2) * q]), "not independent"),
        (lambda: SUNSET.momenta(p, loop_momenta=[q, 0]), "not independent"),
        (lambda: SUNSET.integrand(p, loop_momenta="q p"), "not independent"),
        (lambda: SUNSET.momenta(loop_momenta=[q, p1]), "p1 is in use"),
        (lambda: SUNSET.symanzik(parameters=[x1, x2, p1]), "p1 is in use"),
        (lambda: SUNSET.integrand(p, propagator=lambda name, k, indices: 1 / (k**2 + k1)), "k1 is in use"),
        (lambda: SUNSET.integrand(vertex=lambda vertex, ks, indices: p1 * ks[0] * ks[1]), "p1 is in use"),
        (lambda: SUNSET.integrand(vertex=lambda v, ks, ns: sp.Symbol("i3") * sum(ns)), "i3 is one of the indices"),
        (lambda: SUNSET.value(propagator=lambda name, x, y: x1 * x * y), "x1 is in a coupling, a rule or the domain"),
        (lambda: cubic(coupling=x2).value(), "x2 is in a coupling"),
        (lambda: SUNSET.value(vertex=3), "must be a function"),
        (lambda: cubic(mass="x1").symanzik(), "x1 is in use"),
        (lambda: cubic(mass="p1").symanzik(), "p1 is in use"),
        (lambda: cubic(mass=("m", "M")).symanzik(), "one mass"),
        (lambda: cubic(coupling=k1).integrand(), "k1 is in use"),
        (lambda: cubic(coupling="i1").integrand(), "i1 is one of the indices"),
        (lambda: TRIANGLE.symanzik(masses={"psi": m}), "Unknown field"),
        (lambda: TRIANGLE.symanzik(masses={"phi": 0.5}), "exact"),
        (lambda: POLARISATION.symanzik(masses={"psi": m, "psibar": M}), "different masses"),
        (lambda: hq.from_nickel("123|23|3||").symanzik(limit=15), "16 spanning trees"),
        (lambda: hq.Graph(QED, "A A", [0, 0], [(0, 4), (3, 2), (1, 7), (6, 5)]).momenta(), "connected"),
        (lambda: QED.graphs("A A", loops=0)[0].integrand(), "bare propagator"),
        (lambda: POLARISATION.integrand(vertex=lambda *_: sp.Symbol("G", commutative=False)), "commutative"),
    ],
)
def test_what_would_give_a_wrong_result_is_refused(call, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        call()


def test_the_sunset_has_the_textbook_polynomials():
    first, second = hq.from_nickel("e111|e|").symanzik(p, masses={"phi": m})
    assert first == x1 * x2 + x1 * x3 + x2 * x3
    assert sp.expand(second - p**2 * x1 * x2 * x3 - first * m**2 * (x1 + x2 + x3)) == 0


def test_each_edge_has_the_mass_of_its_field():
    [graph] = hq.load_theory("yukawa").graphs("psi psibar", loops=1, one_pi=True)
    assert [graph.slot_fields[a] for a, _ in graph.internal_edges] == ["psi", "phi"]
    assert graph.symanzik(0)[1] == (x1 + x2) * (m**2 * x1 + M**2 * x2)
    assert graph.symanzik(0, masses={"psibar": 0}, parameters=[q, 1 - q])[1] == M**2 * (1 - q)


def by_determinant(graph, point):
    """With Σ x (q² + m²) = kᵀAk + 2Bk + C: U = det A and F = U (C − BᵀA⁻¹B)."""
    loop, momenta = sp.symbols(f"k1:{graph.loops + 1}"), graph.momenta()
    form = sp.zeros(len(loop) + 1)
    for number, edge in enumerate(graph.internal_edges, 1):
        momentum, parameter = momenta[edge], point[sp.Symbol(f"x{number}")]
        row = sp.Matrix([*map(momentum.coeff, loop), momentum.xreplace(point | dict.fromkeys(loop, 0))])
        form += parameter * row * row.T
        form[-1, -1] += parameter * point[m] ** 2
    return form[:-1, :-1].det(), form.det()


@pytest.mark.parametrize("legs", [2, 3])
@pytest.mark.parametrize("loops", [0, 1, 2, pytest.param(3, marks=pytest.mark.slow)])
def test_forests_agree_with_the_determinant_of_the_routed_momenta(legs, loops):
    rng = random.Random(loops)
    for graph in PHI34.graphs(["phi"] * legs, loops=loops):
        symbols = [m, p1, p2, *sp.symbols(f"x1:{len(graph.internal_edges) + 1}")]
        point = {symbol: sp.Rational(rng.randint(1, 999), rng.randint(1, 99)) for symbol in symbols}
        assert tuple(each.xreplace(point) for each in graph.symanzik()) == by_determinant(graph, point)


def test_without_rules_the_integrand_shows_every_momentum_and_index():
    i1, i2, i3, i4, i5, i6 = sp.symbols("i1:7")
    V, G = sp.Function("V0"), sp.Function("G_psi")
    vertices = V(-k1 - p, k1, p, i3, i4, i1) * V(-k1, k1 + p, -p, i5, i6, i2)
    assert POLARISATION.integrand(p) == -(e**2) * vertices * G(k1, i4, i5) * G(k1 + p, i6, i3)


def test_the_integrand_of_the_vacuum_polarisation_is_minus_a_trace():
    """In two dimensions, where momenta can stand for their first components and the matrices are Pauli's."""
    gamma = [sp.Matrix([[0, 1], [1, 0]]), sp.Matrix([[1, 0], [0, -1]])]

    def slashed(momentum):
        return momentum.subs({k1: 2, p: 3}) * gamma[0] + momentum.subs({k1: 5, p: -7}) * gamma[1] + m * sp.eye(2)

    def entry(matrix, row, column):
        return sum(matrix[a, b] * sp.KroneckerDelta(a, row) * sp.KroneckerDelta(b, column) for a, b in pairs)

    pairs = list(product(range(2), repeat=2))
    integrand = POLARISATION.integrand(
        p,
        propagator=lambda name, momentum, indices: entry(slashed(momentum), *indices),
        vertex=lambda vertex, momenta, indices: entry(gamma[int(indices[2].name == "i2")], *indices[:2]),
    )
    inner = sp.symbols("i3:7")
    total = sum(integrand.xreplace(dict(zip(inner, each, strict=True))) for each in product(range(2), repeat=4))
    assert sp.expand(total + (gamma[0] * slashed(k1) * gamma[1] * slashed(k1 + p)).trace()) == 0


@pytest.mark.parametrize("loop", [[k1 + q, k1 - q], [k1 + m * p, q], [m * k1, m * q], [2, 3]])
def test_independent_loop_momenta_may_be_shifted_scaled_or_numbers(loop):
    plain = SUNSET.momenta(p, loop_momenta=[x1, x2])
    expected = {edge: each.xreplace({x1: loop[0], x2: loop[1]}) for edge, each in plain.items()}
    assert SUNSET.momenta(p, loop_momenta=loop) == expected


def test_a_rule_may_use_a_momentum_that_was_passed():
    assert SUNSET.integrand(p, loop_momenta=[k1, q], propagator=lambda *_: k1, vertex=lambda *_: p) == k1**3 * p**2 / 6


def test_a_constant_of_a_rule_is_not_integrated_over():
    x, y, z1, z2 = sp.symbols("x y z1 z2")
    G, phi4 = sp.Function("G_phi"), hq.load_theory("phi4")
    expected = z1 * g * sp.Integral(G(x, z2) * G(y, z2) * G(z2, z2), (z2, -sp.oo, sp.oo)) / 2
    rules = {"vertex": lambda vertex, z, indices: z1 * vertex.coupling}
    assert phi4.graphs("phi phi", loops=1)[0].value(x, y, **rules) == expected
    [phi] = hq.SymmetricAlgebra(phi4.space).fields
    assert hq.sigma(hq.vertex_function(phi4, **rules), loops=1)(phi(x) * phi(y)) == expected


@pytest.mark.parametrize("name", ["z1", "z2", "i1", "i8"])
def test_a_value_does_not_depend_on_what_the_rules_call_their_symbols(name):
    f, graph = sp.Function("f"), hq.load_theory("gross_neveu").graphs("psi psibar", loops=2)[-1]

    def value(free, bound):
        def vertex(vertex, z, indices):
            return f(free, z, *indices) * sp.Integral(f(bound, z, *indices), (bound, 0, 1))

        return graph.value(p, q, vertex=vertex)

    def shape(expression):
        """The free symbols, and how many different ones each call of f has."""
        return expression.free_symbols - {m, symbol}, sorted(len(set(each.args)) for each in expression.atoms(f))

    symbol = sp.Symbol(name)
    assert symbol in value(symbol, M).free_symbols
    assert shape(value(symbol, M)) == shape(value(m, symbol)) == shape(value(m, M))
