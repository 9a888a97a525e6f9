"""Indices through a vertex: pairs, flows and index factors."""

import json
import pickle
import random
from collections import Counter
from fractions import Fraction
from itertools import product
from math import factorial, prod

import pytest
import sympy as sp
from berezin import Integral
from support.theories import theory

import hopfqft as hq

N, g, beta = sp.symbols("N g beta")
O_N, FLAVOURS, HUBBARD = map(hq.load_theory, ["o_n", "gross_neveu_n", "hubbard"])
TWO = [(0, 1), (2, 3)]


def paired(lines, *vertices):
    return theory(lines, [hq.Vertex(fields, pairs=pairs) for fields, pairs in vertices])


MIXED = {
    "crossed": (paired("f/F-", ("F F f f", [(0, 2), (1, 3)])), "f f F F", 1),
    "backwards": (paired("f/F-", ("f F F f", TWO)), "F f", 2),
    "yukawa": (paired("f/F- a+", ("F a f", [(0, 2)]), ("a a a", [])), "f F a", 1),
    "two tensors": (paired("s/S+", ("S s S s", TWO), ("S S s s", TWO)), "s s S S", 1),
    "six": (paired("f/F-", ("F f F f F f", [(0, 3), (1, 4), (2, 5)])), "f F", 2),
    "boson and fermion": (paired("f/F- a+", ("F a f a", [(0, 2), (1, 3)]), ("F f F f", TWO)), "a f a F", 1),
    "a fermion without": (paired("f/F- h/H-", ("F H f h", [(0, 2)]), ("F f F f", TWO)), "h H f F", 1),
    "four without": (paired("f/F- h/H- k/K-", ("F f F f", TWO), ("H F K h f k", [(1, 4)])), "f F", 2),
    "two species": (paired("f/F- h/H-", ("F h H f", TWO), ("F f H h", TWO)), "f h F H", 1),
    "clashing": (paired("f/F- h/H- a+", ("f h a", [(0, 1)]), ("F a H", [(0, 2)])), "f F", 1),
}


def own_integral(model, size):
    """The components of each field, and the integral of L as it is written, with no average over exchanges."""
    indexed = {vertex.fields[place] for vertex in model.vertices for pair in vertex.pairs for place in pair}
    names = [(f, i) for f in model.fields for i in range(size if f.name in indexed else 1)]
    number = {(f.name, i): n for n, (f, i) in enumerate(names)}
    propagator = [
        [(f.conjugate == h.name and i == j) * (-1 if f.odd and f.barred else 1) for h, j in names] for f, i in names
    ]
    terms = []
    for vertex in model.vertices:
        share = Fraction(1, prod(map(factorial, Counter(vertex.fields).values())))
        for values in product(range(size), repeat=len(vertex.pairs)):
            index = {place: value for pair, value in zip(vertex.pairs, values, strict=True) for place in pair}
            terms.append((0, tuple(number[name, index.get(n, 0)] for n, name in enumerate(vertex.fields)), share))
    return indexed, number, Integral([f.odd for f, _ in names], propagator, terms)


def by_flows(graph, legs):
    index = dict(zip((n for n, name in enumerate(graph.legs) if name in graph.theory.indexed), legs, strict=True))
    return sum(
        flow.coefficient * N ** len(flow.loops)
        for flow in graph.flows()
        if all(index[line.edges[0][0]] == index[line.edges[-1][1]] for line in flow.lines)
    )


@pytest.mark.parametrize(
    ("nickel", "factor"),
    [
        # The textbook factors of the tadpole, the sunset, the bubble and the two-loop vertex graphs.
        ("ee0|", (N + 2) / 3),
        ("e111|e|", (N + 2) / 3),
        ("ee11|ee|", (N + 8) / 9),
        ("ee12|e22|e|", (5 * N + 22) / 27),
        ("ee11|22|ee|", (N**2 + 6 * N + 20) / 27),
    ],
)
def test_the_factors_of_o_n_are_the_known_ones(nickel, factor):
    assert hq.from_nickel(nickel, theory=O_N).index_factor(N) == sp.expand(factor)


def test_symbols_on_the_legs_give_the_tensor():
    i, j, k, m = indices = sp.symbols("i j k m")
    d = sp.KroneckerDelta
    tensor = O_N.graphs("phi phi phi phi", loops=0)[0].index_factor(N, legs=indices)
    assert tensor == (d(i, j) * d(k, m) + d(i, k) * d(j, m) + d(i, m) * d(j, k)) / 3


def series(moment, order):
    """Σ ⟨… Lⁿ⟩/n!, as a polynomial in g."""
    return sp.Poly(sum(sp.expand_func(moment(n)) * g**n / factorial(n) for n in range(order + 1)), g)


def log_and_ratio(vacuum, two_point, order):
    rest = 1 - vacuum
    log = sum(rest**k * sp.Rational(-1, k) for k in range(1, order + 1))
    return log, two_point * sum((rest**k for k in range(1, order + 1)), sp.Poly(1, g))


def test_gross_neveu_to_four_loops_is_the_zero_dimensional_integral():
    # ⟨(ψ̄·ψ)ᵏ⟩ = (−1)ᵏ N(N − 1)…(N − k + 1), and ψ₁ψ̄₁ takes one flavour away.
    log, ratio = log_and_ratio(*(series(lambda n, M=M: sp.ff(M, 2 * n) / 4**n, 4) for M in (N, N - 1)), 4)
    for order in range(1, 5):
        assert FLAVOURS.graphs("", loops=order + 1).index_factor(N) == sp.expand(log.nth(order) * g**order)
        assert FLAVOURS.graphs("psi psibar", loops=order).index_factor(N) == sp.expand(ratio.nth(order) * g**order)


def test_o_n_to_five_loops_is_the_zero_dimensional_integral():
    # ⟨(φ·φ)ᵏ⟩ = N(N + 2)…(N + 2k − 2), and φ₁² adds two components.
    log, ratio = log_and_ratio(*(series(lambda n, M=M: sp.rf(M / 2, 2 * n) / 6**n, 5) for M in (N, N + 2)), 5)
    for order in range(1, 6):
        assert O_N.graphs("", loops=order + 1).index_factor(N) == sp.expand(log.nth(order) * g**order)
        assert O_N.graphs("phi phi", loops=order).index_factor(N) == sp.expand(ratio.nth(order) * g**order)


@pytest.mark.parametrize("name", MIXED)
def test_index_factors_sum_to_the_cumulant_of_the_interaction_as_written(name):
    model, legs, loops = MIXED[name]
    size = 3 if name in ("six", "crossed") else 2
    indexed, number, integral = own_integral(model, size)
    graphs, legs, values = model.graphs(legs, loops=loops), legs.split(), []
    for indices in product(*([1, 2] if leg in indexed else [None] for leg in legs)):
        values.append(
            integral.cumulant([number[leg, (i or 1) - 1] for leg, i in zip(legs, indices, strict=True)], loops)
        )
        assert graphs.index_factor(size, legs=[i for i in indices if i]) == values[-1]
    assert any(values)


@pytest.mark.parametrize(
    ("name", "legs"), [("crossed", "F f f F"), ("boson and fermion", "F a f a"), ("a fermion without", "h F H f")]
)
def test_index_factors_of_products_sum_to_the_moments(name, legs):
    model, legs = MIXED[name][0], legs.split()
    indexed, number, integral = own_integral(model, 2)
    by_order = [[model.graphs(legs, loops=n, vertices=v, connected=False) for n in range(3)] for v in range(3)]
    highest = []
    for indices in product(*([1, 2] if leg in indexed else [None] for leg in legs)):
        moment = integral.series(
            [number[leg, (i or 1) - 1] for leg, i in zip(legs, indices, strict=True)], 4, connected=False
        )
        found = [sum(graphs.index_factor(2, legs=[i for i in indices if i]) for graphs in each) for each in by_order]
        assert found == moment[::2]  # a vertex with four fields has two powers
        highest.append(found[-1])
    assert any(highest)


@pytest.mark.parametrize("name", MIXED)
def test_flows_sum_to_the_index_factor_and_explain_their_signs(name):
    model, legs, loops = MIXED[name]
    rng = random.Random(name)
    for graph in model.graphs(legs, loops=loops):
        indices = [rng.randint(1, 2) for leg in graph.legs if leg in model.indexed]
        assert graph.index_factor(N, legs=indices) == by_flows(graph, indices)
        with_index = sorted(sorted(edge) for edge in graph.edges if graph.slot_fields[edge[0]] in model.indexed)
        for flow in graph.flows():
            assert flow.explain_sign().sign == sp.sign(graph.weight * flow.coefficient) == sp.sign(flow.weight)
            assert sorted(sorted(edge) for line in flow.lines + flow.loops for edge in line.edges) == with_index


def test_a_flow_of_the_hubbard_model_has_a_minus_sign_for_each_loop_and_no_other():
    for graph in HUBBARD.graphs("psi psibar", loops=3):
        for flow in graph.flows():
            assert {f.cause: f.sign for f in flow.explain_sign().factors if f.sign < 0} == (
                {"loops": -1} if len(flow.loops) % 2 else {}
            )
            assert {edge for line in flow.lines + flow.loops for edge in line.edges} == set(graph.edges)


@pytest.mark.parametrize(("model", "legs", "trace"), [(O_N, "phi phi", N / 2), (FLAVOURS, "psi psibar", -N)])
def test_skeletons_solve_dysons_equation_and_come_from_the_vacuum_skeletons(model, legs, trace):
    """G = 1 + Σ(G) G, and Σ is the derivative of Luttinger and Ward's Φ, whose order n has 2n lines."""
    full = sp.Poly(sum(model.graphs(legs, loops=n).index_factor(N) for n in range(5)), g, N)
    rest, field = full - 1, legs.split()[0]
    for n in range(1, 5):
        self_energy = model.graphs(legs, loops=n, one_pi=True, skeleton=field).index_factor(N)
        vacuum = model.graphs("", loops=n + 1, skeleton=field).index_factor(N)
        assert sp.expand(2 * n * vacuum - trace * self_energy) == 0
        rest -= sp.Poly(self_energy, g, N) * full ** (2 * n)
    assert min(power for power, _ in rest.monoms()) == 5


def test_crossed_pairs_are_named_as_the_cause_of_a_sign():
    flow = MIXED["crossed"][0].graphs("f F", loops=1)[0].flows()[0]
    assert "-1  1 vertex whose declared pairs of fermions cross: 1" in str(flow.explain_sign())


def test_with_two_fermions_at_a_vertex_the_one_flow_is_the_fermion_lines():
    for graph in MIXED["yukawa"][0].graphs("f F", loops=2):
        [flow] = graph.flows()
        assert flow.coefficient == 1 and flow.explain_sign().factors == graph.explain_sign().factors
        assert [*map(vars, flow.lines + flow.loops)] == [*map(vars, graph.fermion_lines + graph.fermion_loops)]


def test_without_an_index_the_factor_is_one_with_a_warning():
    graphs = hq.load_theory("qcd").graphs("q qbar", loops=1, one_pi=True)
    for ask in (graphs[0].index_factor, graphs.index_factor, lambda N: graphs.value(N=N)):
        with pytest.warns(UserWarning, match="no colour factor") as caught:
            ask(N)
        assert caught[0].filename == __file__
    with pytest.warns(UserWarning):
        assert graphs[0].index_factor(3) == 1


@pytest.mark.filterwarnings("error")
def test_there_is_no_warning_with_pairs_or_with_one_component():
    assert O_N.graphs("phi phi", loops=1)[0].index_factor(4) == 2
    assert hq.load_theory("qcd").graphs("q qbar", loops=1)[0].index_factor(1) == 1


def test_several_parts_and_a_bare_propagator_multiply_with_the_sign_between_them():
    # ⟨ψ₁ ψ̄₃⟩ to first order, beside a bare ⟨ψ₂ ψ̄₄⟩ and a vacuum bubble.
    edges = [(0, 4), (5, 2), (7, 6), (1, 3), (9, 8), (11, 10)]
    graph = hq.Graph(FLAVOURS, "psi psi psibar psibar", [0, 0], edges)
    expected = -(1 - N) / 2 * N * (N - 1) / 4
    assert graph.weight * graph.index_factor(N, legs=(1, 2, 1, 2)) == sp.expand(expected)
    assert graph.index_factor(N, legs=(1, 2, 2, 1)) == 0
    assert graph.index_factor(N, legs=(1, 2, 1, 2)) == by_flows(graph, (1, 2, 1, 2))
    assert all(flow.explain_sign().sign == sp.sign(flow.weight) for flow in graph.flows())
    value = graph.value(propagator=lambda *_: 1, domain=(0, beta), N=N, legs=(1, 2, 1, 2))
    assert sp.expand(value - expected * g**2 * beta**2) == 0


def test_a_long_ring_is_summed_without_its_flows():
    count = 30
    edges = [(4 * n + 2 + side, (4 * n + 4 + side) % (4 * count)) for n in range(count) for side in (0, 1)]
    ring = hq.Graph(O_N, "", [0] * count, edges)
    # The vertex has the eigenvalue (N + 2)/3 on the singlet, and 2/3 on the symmetric traceless tensors.
    expected = ((N + 2) / 3) ** count + (N * (N + 1) / 2 - 1) * sp.Rational(2, 3) ** count
    assert ring.index_factor(N) == sp.expand(expected)
    with pytest.raises(hq.LimitError, match="index_factor"):
        ring.flows()


# What keeps the pairs


def test_pairs_are_part_of_the_value_but_their_order_is_not():
    assert hq.Vertex("a a b b", pairs=[[3, 2], [1, 0]]) == hq.Vertex("a a b b", pairs=TWO) != hq.Vertex("a a b b")
    assert hq.load_theory("phi4") != O_N and hq.load_theory("gross_neveu") != FLAVOURS
    assert eval(repr(O_N.vertices[0]), {"Vertex": hq.Vertex, "g": g}) == O_N.vertices[0]
    assert str(FLAVOURS) == "gross_neveu_n: L = g*psibar[i]*psi[i]*psibar[j]*psi[j]/4"


def test_pairs_survive_files_and_pickles(tmp_path):
    model, legs, loops = MIXED["yukawa"]
    hq.save_theory(model, tmp_path / "model.qgraf")
    assert hq.load_theory(tmp_path / "model.qgraf") == model
    graphs = model.graphs(legs, loops=loops)
    graphs.save(tmp_path / "graphs.jsonl")
    for copy in hq.load_graphs(tmp_path / "graphs.jsonl"), pickle.loads(pickle.dumps(graphs)):
        assert copy == graphs and copy[0].theory.vertices[0].pairs == ((0, 2),)
    header = json.loads(graphs.export("jsonl").splitlines()[0])
    assert header["version"] == 1 and [each.get("pairs") for each in header["theory"]["vertices"]] == [[[0, 2]], None]


def test_an_attribute_named_pairs_stays_text_and_is_not_written_as_pairs(tmp_path):
    model = theory("a+", [hq.Vertex("a a a a", attributes={"pairs": "0 1, 2 3"})])
    model.graphs("", loops=2).save(tmp_path / "graphs.jsonl")
    assert hq.load_graphs(tmp_path / "graphs.jsonl")[0].theory.vertices[0].pairs == ()
    with pytest.raises(hq.HopfQFTError, match="Rename it"):
        hq.save_theory(model, tmp_path / "model.qgraf")


def test_counterterms_let_the_index_through():
    extended = O_N.with_counterterms(loops=1)
    assert [vertex.pairs for vertex in extended.vertices] == [tuple(TWO), ((0, 1),), tuple(TWO)]
    mass = extended.vertices[1].coupling
    assert extended.graphs("phi phi", loops=1).index_factor(N) == sp.expand(g * (N + 2) / 6 + mass)


def test_a_counterterm_stands_only_for_the_vertex_with_its_pairs():
    given = [hq.Vertex("S s S s", pairs=TWO), hq.Vertex("S S s s", pairs=TWO), hq.Vertex("s s S S", pairs=TWO, loops=1)]
    added = theory("s/S+", given).with_counterterms(loops=1).vertices[3:]
    assert [vertex.fields for vertex in added] == [("S", "s"), ("S", "s", "S", "s")]


@pytest.mark.parametrize("masses", [False, True])
def test_index_factors_multiply_over_the_connes_kreimer_coproduct_of_self_energies(masses):
    H = hq.ConnesKreimer(O_N, masses=masses, rule=lambda graph: len(graph.legs) == 2)
    cuts = 0
    for generator in H.generators(3):
        for term, _ in H.reduced_coproduct(H(generator)).terms():
            cuts += 1
            factors = [graph.index_factor(N) for monomial in term.key for graph in monomial]
            assert sp.expand(prod(factors)) == generator.index_factor(N)
    assert cuts


# Bad input


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([(0, 1), (1, 2)], "overlap at position 1"),
        ([(2, 2)], "overlap at position 2"),
        ([(0, 4)], "no position 4"),
        ([(-1, 0)], "whole number"),
        ([(0.0, 1)], "whole number"),
        ((0, 1), "list of pairs"),
        ([(0, 1, 2)], "list of pairs"),
        ("0 1, 2 3", "list of pairs"),
    ],
)
def test_pairs_that_are_none_are_refused(pairs, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        hq.Vertex("a a a a", pairs=pairs)


@pytest.mark.parametrize(
    ("vertices", "message"),
    [
        ([("F a f a", TWO)], "an odd with an even field"),
        ([("F F f f", TWO)], "F with itself, which vanishes"),
        ([("F f F f", TWO), ("F f a", [])], r"\[F, f, a\] leaves F at position 0"),
        ([("a a a", [(0, 1)])], "leaves a at position 2"),
        ([("s s a", [(0, 1)]), ("S S a", [])], "leaves S at position 0"),
        ([("a b", [(0, 1)])], "Unknown field 'b'"),
    ],
)
def test_pairs_that_do_not_fit_the_theory_are_refused(vertices, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        paired("f/F- a+ s/S+", *vertices)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("'0 1 2 3'", "line 3: pairs must be positions"),
        ("(0, 1)", "line 3: pairs must be positions"),
        ("'0 1, 1 2'", "line 3: the pairs of .* overlap"),
        ("'1 2, 3 4'", "line 3: there is no position 4"),
        ("'0 1, 2 3', Pairs = ''", "line 3: pairs and Pairs both"),
        ("''", r"line 3: the vertex \[a, a, a, a\] leaves a"),
    ],
)
def test_a_model_file_names_the_line_of_bad_pairs(value, message, tmp_path):
    (path := tmp_path / "model.qgraf").write_text(f"[a, a, +]\n[a, a; PAIRS = '0 1']\n[a, a, a, a; pairs = {value}]")
    with pytest.raises(hq.HopfQFTError, match=message):
        hq.load_theory(path)


@pytest.mark.parametrize(
    ("size", "legs", "message"),
    [
        (N, (1, 1, 1), r"\(f F\), so 2 and not 3"),
        (N, (), "so 2 and not 0"),
        (N, (0, 0), "at least 1"),
        (N, 1, "list of indices"),
        (2, (3, 3), "from 1 to N = 2"),
        (2.0, None, "exact"),
        ("N", None, "N must be a number"),
    ],
)
def test_bad_indices_are_refused(size, legs, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        MIXED["yukawa"][0].graphs("f F a", loops=0)[0].index_factor(size, legs=legs)


def test_indices_and_legs_name_one_argument():
    graphs = O_N.graphs("phi phi phi phi", loops=0)
    rules = {"propagator": lambda *_: 1, "N": N}
    for name in "indices", "legs":  # the vertex is g(δδ + δδ + δδ)/3, of which one term is left
        given = {name: (1, 1, 2, 2)}
        assert graphs.index_factor(N, **given) == graphs.value(**rules, **given) == g / 3
        assert graphs[0].index_factor(N, **given) == sp.Rational(1, 3)
    with pytest.raises(hq.HopfQFTError, match="Give only indices="):
        graphs.index_factor(N, indices=(1, 1, 2, 2), legs=(1, 1, 2, 2))


def test_a_sum_without_graphs_counts_its_indices_too():
    empty = HUBBARD.graphs("psi psi", loops=1)
    assert empty.index_factor(N, legs=(1, 2)) == 0
    with pytest.raises(hq.HopfQFTError, match="so 2 and not 1"):
        empty.index_factor(N, legs=(1,))


@pytest.mark.filterwarnings("ignore:No vertex of this theory has pairs")
@pytest.mark.parametrize("pairs", [[(0, 1)], []])
def test_a_majorana_fermion_has_no_unit_propagator(pairs):
    """Its edges point from the lower slot, so the sum would depend on how the vertices are numbered."""
    model = paired("m- n- a+", ("m n a", pairs))
    with pytest.raises(hq.HopfQFTError, match="Majorana fermion m"):
        model.graphs("", loops=2).index_factor(N)
    assert model.graphs("a a", loops=0).index_factor(N) == 1


def test_majorana_fermions_have_a_value_with_their_indices():
    """⟨L²⟩/2 = −N/2 ∫∫ G_m G_n G_a for L = ∫ (m·n) a, since one m passes one n. Here G_m = G_n = x − y."""
    vacuum = paired("m- n- a+", ("m n a", [(0, 1)])).graphs("", loops=2)
    value = vacuum.value(propagator=lambda name, x, y: 1 if name == "a" else x - y, domain=(0, 1), N=N)
    assert value.doit() == -N / 12


def test_what_has_no_lines_points_to_pairs_and_flows():
    with pytest.raises(hq.HopfQFTError, match=r"graph\.flows\(\)"):
        FLAVOURS.graphs("", loops=2)[0].fermion_lines  # noqa: B018
    with pytest.raises(hq.HopfQFTError, match="pairs="):
        hq.load_theory("gross_neveu").graphs("", loops=2)[0].flows()


def test_a_counterterm_whose_pair_would_vanish_is_refused():
    with pytest.raises(hq.HopfQFTError, match="no counterterm"):
        paired("m- n- a+", ("m n a", [(0, 1)])).with_counterterms(loops=1)
