"""Signs, which no count can see."""

from collections import Counter
from fractions import Fraction
from math import prod

import pytest
import sympy as sp
from berezin import ComponentModel
from support.algebras import e, x, y
from support.definitions import fermion_loops, parity
from support.theories import named, random_theory, theory
from sympy.core.function import AppliedUndef

import hopfqft as hq

CASES = [
    ("qed", "psi psibar", 2),
    ("qed", "psibar A psi", 1),
    ("qed", "psi psibar psi psibar", 1),
    ("qed", "", 3),
    ("ghosts", "g g", 2),
    ("ghosts", "cbar c g", 1),
    ("majorana", "chi chi", 2),
    ("majorana", "chi chi chi chi", 1),
    ("majorana", "", 3),
    ("gross_neveu", "psi psibar", 3),
    ("gross_neveu", "psi psi psibar psibar", 2),
    ("four_majorana", "chi chi", 3),
    ("fermi", "u nbar n ubar", 1),
    ("gaugino", "q qbar", 2),
    ("gaugino", "lam lam", 2),
    ("gaugino", "q lam sbar", 2),
]


@pytest.mark.parametrize(("name", "legs", "loops"), CASES)
def test_the_signed_expansion_sums_to_the_berezin_integral_and_any_flipped_sign_is_caught(name, legs, loops):
    model = ComponentModel(named(name), seed=3)
    graphs = named(name).graphs(legs, loops=loops)
    terms = [Fraction(graph.sign, graph.symmetry_factor) * model.value(graph) for graph in graphs]
    expected = model.integral.cumulant(model.legs(legs.split()), loops)
    assert terms and sum(terms) == expected
    assert all(sum(terms) - 2 * term != expected for term in terms)


@pytest.mark.parametrize("seed", range(12))
def test_random_theories_sum_to_the_berezin_integral(seed):
    model_theory, legs, loops = random_theory(seed)
    loops = min(loops, 2 if not legs else 1)
    model = ComponentModel(model_theory, seed)
    graphs = model_theory.graphs(legs, loops=loops)
    total = sum(Fraction(graph.sign, graph.symmetry_factor) * model.value(graph) for graph in graphs)
    assert total == model.integral.cumulant(model.legs(legs), loops)
    assert all(graph.sign == parity(graph) for graph in graphs)


def test_closed_fermion_loop_costs_a_minus_sign():
    [(_, weight)] = hq.load_theory("qed").graphs("A", loops=1).terms()
    assert weight == -1
    for graph in hq.load_theory("qcd").graphs("q qbar", loops=2):
        assert graph.sign == (-1) ** len(fermion_loops(graph))


def test_the_two_moller_graphs_have_opposite_signs():
    assert sorted(graph.sign for graph in hq.load_theory("qed").graphs("psi psi -> psi psi", loops=0)) == [-1, 1]


def test_a_self_loop_is_halved_only_if_its_field_is_its_own_conjugate():
    model = theory("s/sbar+ r+ chi- f/fbar- h+", "sbar s h, r r h, chi chi h, fbar f h")
    weights = {graph.vertices[0][0]: abs(weight) for graph, weight in model.graphs("h", loops=1).terms()}
    assert weights == {"sbar": 1, "fbar": 1, "r": sp.S.Half, "chi": sp.S.Half}


@pytest.mark.parametrize(("legs", "loops"), [("", 2), ("", 3), ("", 4), ("z", 1), ("z", 2), ("zbar", 3)])
def test_bosons_and_fermions_cancel_in_the_wess_zumino_model(legs, loops):
    graphs = hq.load_theory("wess_zumino").graphs(legs, loops=loops)
    assert len(graphs) > 1 and sum(weight * graph.coupling for graph, weight in graphs.terms()) == 0


@pytest.mark.parametrize(("valences", "legs", "loops"), [((3,), 2, 1), ((4,), 2, 3), ((3, 4), 0, 3), ((3, 4, 5), 3, 1)])
def test_the_engine_gives_the_graphs_of_omega_with_the_theorys_valences(valences, legs, loops):
    def form(graph):
        """The graph in a theory that has every valence, where isomorphic graphs have one canonical form."""
        return hq.Graph(every, ["phi"] * legs, [len(v) - 1 for v in graph.vertices], graph.edges).canonical()

    every = theory("phi+", [hq.Vertex(["phi"] * n) for n in range(1, 6)])
    S = hq.SymmetricAlgebra(every.space)
    argument = prod((S.fields[0](n) for n in range(legs)), start=S.one)
    expected = {
        form(graph): weight
        for vertices in range(1, (legs + 2 * loops - 2) // (valences[0] - 2) + 1)
        for graph, weight in hq.graphs_of(hq.Omega(S, loops=loops, vertices=vertices)(argument)).terms()
        if all(len(vertex) in valences for vertex in graph.vertices)
    }
    found = theory("phi+", [hq.Vertex(["phi"] * n) for n in valences]).graphs(["phi"] * legs, loops=loops)
    assert len(found) == len(expected) > 1 and {form(graph): weight for graph, weight in found.terms()} == expected


def test_the_one_loop_electron_propagator_is_what_one_writes_by_hand():
    qed = hq.load_theory("qed")
    psi, psibar, _ = hq.SymmetricAlgebra(qed.space).fields
    G, D, (z1, z2) = sp.Function("G_psi"), sp.Function("G_A"), sp.symbols("z1 z2")
    rainbow, tadpole = G(x, z2) * G(z2, z1) * G(z1, y) * D(z1, z2), G(x, z2) * G(z2, y) * D(z1, z2) * G(z1, z1)
    expected = [e**2 * sp.Integral(each, (z1, -sp.oo, sp.oo), (z2, -sp.oo, sp.oo)) for each in (rainbow, tadpole)]
    assert hq.sigma(qed, loops=1)(psi(x) * psibar(y)) == expected[0] - expected[1]


@pytest.mark.parametrize(
    ("name", "legs", "loops", "method"),
    [
        ("qed", "psibar psi", 2, "recursion"),
        ("qed", "psibar A psi", 1, "graphs"),
        ("majorana", "chi phi chi", 1, "recursion"),
        ("gross_neveu", "psi psibar psi psibar", 1, "graphs"),
        ("gaugino", "lam lam", 1, "recursion"),
        ("scalar_qed", "", 2, "graphs"),
        ("majorana", "chi chi", 0, "recursion"),
    ],
)
def test_sigma_of_a_theory_is_the_sum_of_its_graphs_values(name, legs, loops, method):
    model = named(name)
    S = hq.SymmetricAlgebra(model.space)
    labels = sp.symbols("u4 u3 u2 u1")[: len(legs.split())]
    fields = {field.name: field for field in S.fields}
    argument = prod((fields[field](label) for field, label in zip(legs.split(), labels, strict=True)), start=S.one)
    assert hq.sigma(model, loops=loops, method=method)(argument) == model.graphs(legs, loops=loops).value(*labels) != 0


def test_symbolic_values_with_identical_fermions_evaluate_to_the_berezin_integral():
    model = named("gross_neveu")
    numbers = ComponentModel(model, seed=5)
    legs = numbers.legs(["psi", "psibar"])
    total = 0
    for term in sp.Add.make_args(model.graphs("psi psibar", loops=1).value(x, y)):
        term = term.replace(lambda each: isinstance(each, sp.Integral | sp.Sum), lambda each: each.function)
        term = term.subs("g", 1)
        [tensor] = [call for call in term.atoms(sp.Function) if call.func.__name__ == "V"]
        for indices, entry in numbers.tensors[0].items():
            part = dict(zip(tensor.args, indices, strict=True)) | dict(zip((x, y), legs, strict=True))
            lines = {
                call: numbers.propagator[part[point(call.args[0])]][part[point(call.args[1])]]
                for call in term.atoms(AppliedUndef) - {tensor}
            }
            total += term.xreplace(lines | {tensor: entry})
    assert total == numbers.integral.cumulant(legs, 1) != 0


def point(argument):
    return argument.args[1] if argument.args else argument


def test_a_users_feynman_rules_replace_propagators_and_vertices():
    qed = hq.load_theory("qed")
    psi, psibar, _ = hq.SymmetricAlgebra(qed.space).fields
    rules = {"propagator": lambda name, u, w: {"psi": x, "A": y}[name], "vertex": lambda vertex, z, indices: 2}
    graphs = qed.graphs("psi psibar", loops=2, one_pi=True)
    assert Counter(graph.value(**rules) for graph in graphs) == {16 * x**5 * y**2: 2, -16 * x**5 * y**2: 1}
    nu = hq.vertex_function(qed, **rules)
    assert hq.sigma(nu, loops=0)(psibar(1) * psi(2)) == -x
    assert hq.sigma(nu, loops=0)(psi(1) * psibar(2) * hq.SymmetricAlgebra(qed.space).fields[2](3)) == 2 * x**2 * y


def test_one_pi_functions_of_a_theory_are_the_sums_of_its_one_pi_graphs():
    yukawa = hq.load_theory("yukawa")
    psi, psibar, _ = hq.SymmetricAlgebra(yukawa.space).fields
    tau = hq.one_pi_from_connected(hq.connected_functions(yukawa, loops=2))
    assert tau.at(2)(psi(x) * psibar(y)) == yukawa.graphs("psi psibar", loops=2, one_pi=True).value(x, y)
    assert hq.connected_from_one_pi(tau).at(1)(psi(x) * psibar(y)) == yukawa.graphs("psi psibar", loops=1).value(x, y)


def test_indices_are_bound_and_values_with_them_are_ordinary_expressions():
    model = named("gross_neveu")
    value = model.graphs("psi psibar", loops=1).value(x, y)
    assert {symbol.name for symbol in value.free_symbols} == {"x", "y", "g", "n_psi"}
    assert sp.simplify(value, doit=False).has(sp.Function("V")) and value.diff(x).has(sp.Derivative)
    assert not hq.verify(hq.sigma(model, loops=1), 0, degree=2)


def test_an_edge_closed_by_a_bare_propagator_is_refused():
    S = hq.SymmetricAlgebra(named("phi4").space)
    with pytest.raises(hq.HopfQFTError, match="δ"):
        hq.sigma(named("phi4"), loops=0)(hq.T(S)(1))
