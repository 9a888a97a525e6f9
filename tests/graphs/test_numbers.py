"""Graphs summed with arrays, and integrated over a domain."""

import subprocess
import sys
from fractions import Fraction
from itertools import permutations, product
from math import factorial, prod

import numpy as np
import pytest
import sympy as sp
from berezin import ComponentModel
from support.theories import named, random_theory

import hopfqft as hq

g, beta, x, y, z1 = sp.symbols("g beta x y z1")
PHI3, PHI4, QED = map(hq.load_theory, ["phi3", "phi4", "qed"])
CASES = [
    ("qed", "psi psibar", 2),
    ("qed", "psibar A psi", 1),
    ("qed", "psibar psi", 0),
    ("gross_neveu", "psi psibar psibar psi", 1),
    ("gross_neveu", "", 3),
    ("majorana", "chi chi", 1),
    ("four_majorana", "chi chi", 2),
    ("gaugino", "q lam sbar", 1),
    ("scalar_qed", "s sbar", 1),
]


def arrays_of(theory, model):
    matrix = np.array(model.propagator)
    propagators = {
        f.name: matrix[np.ix_(model.parts[f.name], model.parts[f.conjugate])] for f in theory.fields if not f.barred
    }
    vertices = {}
    for kind, vertex in enumerate(theory.vertices):
        parts = [model.parts[name] for name in vertex.fields]
        vertices[kind] = np.reshape([model.tensors[kind].get(key, 0) for key in product(*parts)], [*map(len, parts)])
    return {"propagators": propagators, "vertices": vertices}


def converted(arrays, function):
    return {name: {key: function(array) for key, array in group.items()} for name, group in arrays.items()}


def sigma_array(theory, model, legs, loops):
    """σ of the same interaction on a finite space, which makes no graphs."""
    odd = model.integral.odd
    order = sorted(range(len(odd)), key=odd.__getitem__)
    space = hq.FiniteSpace(
        even=[f"v{n}" for n in order if not odd[n]],
        odd=[f"v{n}" for n in order if odd[n]],
        propagator=[[model.propagator[a][b] for b in order] for a in order],
    )
    S = hq.SymmetricAlgebra(space)
    field = dict(zip(order, S.fields, strict=True))
    L = sum(each * prod(map(field.get, key), start=S.one) for (_, key), each in model.integral.lagrangian.items())
    sigma = hq.sigma(hq.vertex_function(L), loops=loops)
    return [sigma(prod(map(field.get, key), start=S.one)) for key in product(*(model.parts[leg] for leg in legs))]


@pytest.mark.parametrize(("name", "legs", "loops"), CASES)
def test_contract_is_sigma_for_random_tensors(name, legs, loops):
    theory = named(name)
    model = ComponentModel(theory, 1)
    graphs, arrays = theory.graphs(legs, loops=loops), arrays_of(theory, model)
    result = graphs.contract(**arrays)
    assert result.shape == tuple(len(model.parts[leg]) for leg in legs.split()) and result.any()
    assert list(result.flat) == sigma_array(theory, model, legs.split(), loops)
    assert np.all(sum(graph.contract(**arrays) for graph in graphs) == result)
    floats = graphs.contract(**converted(arrays, np.float32))
    assert floats.dtype == float
    assert np.allclose(floats, result.astype(float), rtol=0, atol=1e-11 * abs(result.astype(float)).max())


@pytest.mark.parametrize("seed", range(8))
def test_contract_is_the_berezin_integral_of_a_random_theory(seed):
    theory, legs, loops = random_theory(seed)
    model, loops = ComponentModel(theory, seed), min(loops, 1 + (not legs))
    result = theory.graphs(legs, loops=loops).contract(**arrays_of(theory, model))
    chosen = model.legs(legs)
    place = tuple(model.parts[name].index(part) for name, part in zip(legs, chosen, strict=True))
    assert result[place] == model.integral.cumulant(chosen, loops)


@pytest.mark.parametrize(("name", "legs"), [("gross_neveu", "psibar psi psi psibar"), ("four_majorana", "chi " * 4)])
def test_contract_of_products_is_the_moment_of_the_berezin_integral(name, legs):
    theory, legs = named(name), legs.split()
    model = ComponentModel(theory, 1)
    arrays, chosen = arrays_of(theory, model), model.legs(legs)
    place = tuple(model.parts[name].index(part) for name, part in zip(legs, chosen, strict=True))
    by_order = [[theory.graphs(legs, loops=n, vertices=v, connected=False) for n in range(3)] for v in range(3)]
    found = [sum(graphs.contract(**arrays)[place] for graphs in each) for each in by_order]
    assert found == model.integral.series(chosen, 4, connected=False)[::2] and all(found)


@pytest.mark.parametrize(
    "scale", [Fraction(2, 7), g / 3, 1 + sp.I, sp.sqrt(2) * g + 1, 1 / (g + 1), 0.5 - 2j, sp.Float(3)]
)
def test_any_kind_of_number_scales_as_it_should(scale):
    theory = named("gross_neveu")
    graphs, arrays = theory.graphs("psi psibar", loops=2), arrays_of(theory, ComponentModel(theory, 1))
    scaled = graphs.contract(**converted(arrays, lambda array: array.astype(object) * scale))
    expected = graphs.contract(**arrays) * scale**7  # five edges and two vertices
    if isinstance(scale, complex | sp.Float):
        assert scaled.dtype == (complex if isinstance(scale, complex) else float)
        assert np.allclose(scaled, expected.astype(complex))
    else:
        assert [sp.cancel(sp.expand(each)) for each in (scaled - expected).flat] == [0] * 4


def test_pairs_are_the_array_of_their_averaged_deltas():
    unit = np.eye(3, dtype=int)
    vertex = (np.einsum("ab,cd->abcd", unit, unit) - np.einsum("ad,cb->abcd", unit, unit)).astype(object) * g / 2
    for graph in hq.load_theory("gross_neveu_n").graphs("psi psi psibar psibar", loops=1):
        array = graph.contract(propagators={"psi": unit}, vertices={0: vertex})
        for legs in (1, 2, 1, 2), (1, 2, 2, 1), (3, 3, 3, 3):
            assert array[tuple(i - 1 for i in legs)] == graph.weight * g**2 * graph.index_factor(3, legs=legs)


def test_integers_do_not_overflow_nor_round():
    big = 2**62
    twice = hq.Graph(PHI4, "", [0, 0], [(0, 1), (2, 3), (4, 5), (6, 7)])
    for matrix in (
        np.array([[big]]),
        np.array([[big]], np.uint64),
        np.array([[np.int64(big)]], object),
        sp.Matrix([big]),
    ):
        result = twice.contract(propagators={"phi": matrix}, vertices={0: np.full((1,) * 4, 127, np.int8)})
        assert result.shape == () and result == sp.Rational(big**4 * 127**2, 2 * 8**2)
    rows = [[2**63 + 1, -1], [-1, 0]]
    assert PHI4.graphs("phi phi", loops=0).contract(propagators={"phi": rows}, vertices={}).tolist() == rows


def test_a_graph_may_have_more_indices_than_einsum_has_letters():
    count, matrix, insertion = 40, np.array([[1, 2], [3, 4]], object), np.array([[0, 1], [1, 1]], object)
    theory = hq.Theory(hq.FermionicSpace("f", conjugate="F"), [hq.Vertex("F f")])
    ring = hq.Graph(theory, "", [0] * count, [(2 * n + 1, (2 * n + 2) % (2 * count)) for n in range(count)])
    trace = np.linalg.matrix_power(matrix @ insertion, count).trace()
    assert ring.contract(propagators={"f": matrix}, vertices={0: insertion}) == sp.Rational(-trace, count)


def test_parts_and_bare_propagators_multiply_with_the_sign_between_them():
    arrays = arrays_of(QED, ComponentModel(QED, 3))
    [dressed] = QED.graphs("psi psibar", loops=1, one_pi=True)
    graph = hq.Graph(QED, "psi psi psibar psibar", [0, 0], [(0, 4), (5, 7), (8, 2), (6, 9), (1, 3)])
    expected = -np.multiply.outer(dressed.contract(**arrays), arrays["propagators"]["psi"]).transpose(0, 2, 1, 3)
    assert expected.any() and np.all(graph.contract(**arrays) == expected)
    G = sp.Function("G_psi")
    assert graph.value(x, 1, y, 2) == -dressed.value(x, y) * G(1, 2)


def test_weights_of_a_sum_count_and_an_empty_sum_has_a_shape():
    arrays = {"propagators": {"phi": [[2]]}, "vertices": {0: [[[[3]]]]}}
    [graph] = PHI4.graphs("phi phi", loops=1)
    assert hq.GraphSum([(graph, g / 5)]).contract(**arrays).tolist() == [[24 * g / 5]]
    assert hq.GraphSum([(graph, sp.I)]).contract(**converted(arrays, np.float64)).tolist() == [[24j]]
    assert PHI4.graphs("phi phi phi", loops=1).contract(**arrays).tolist() == [[[0]]]
    for graphs in hq.GraphSum(), hq.GraphSum([(graph, 1), (PHI4.graphs("", loops=2)[0], 1)]):
        with pytest.raises(hq.HopfQFTError, match="same legs"):
            graphs.contract(**arrays)


UNIT, CUBE = np.eye(2), np.ones((2, 2, 2))


def damaged(array, change):
    array = array.copy()
    array[(0,) * (array.ndim - 1) + (1,)] += change
    return array


@pytest.mark.parametrize(
    ("propagators", "vertices", "message"),
    [
        ({}, {0: CUBE}, "propagator of phi is missing"),
        ({"phi": UNIT}, {}, "Add 0 to vertices"),
        ({"phi": UNIT, "chi": UNIT}, {0: CUBE}, "Unknown field 'chi'"),
        ({"phi": UNIT}, {0: CUBE, 1: CUBE}, "no vertex of kind 1"),
        ({"phi": UNIT}, {"phi phi phi": CUBE}, "position in theory.vertices"),
        ({"phi": UNIT}, [CUBE], "dictionary"),
        ({"phi": np.ones((2, 3))}, {0: CUBE}, "square"),
        ({"phi": 1}, {0: CUBE}, "square"),
        ({"phi": UNIT}, {0: UNIT}, "3 axes"),
        ({"phi": UNIT}, {0: np.ones((1, 1, 1))}, r"shape \(2, 2, 2\)"),
        ({"phi": damaged(UNIT, 1e-8)}, {0: CUBE}, "be symmetric in the axes 0 and 1"),
        ({"phi": UNIT}, {0: damaged(CUBE, 1e-8) * 1e-30}, "be symmetric in the axes 0 and 2"),
        ({"phi": [[1, 1j], [-1j, 1]]}, {0: CUBE}, "be symmetric"),
        ({"phi": UNIT}, {0: damaged(np.full((2, 2, 2), g), Fraction(1, 10**30))}, "be symmetric"),
        ({"phi": UNIT * np.nan}, {0: CUBE}, "finite"),
        ({"phi": UNIT}, {0: np.full((2, 2, 2), g)}, "mixed with floats"),
        ({"phi": [[1, 0], [0]]}, {0: CUBE}, "must be"),
        ({"phi": np.array([["1"]])}, {0: CUBE}, "must hold numbers"),
        ({"phi": [["1"]]}, {0: CUBE}, "must be a number"),
        ({"phi": np.ma.masked_equal(UNIT, 0)}, {0: CUBE}, "masked"),
    ],
)
def test_bad_arrays_are_refused(propagators, vertices, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        PHI3.graphs("phi phi", loops=1).contract(propagators=propagators, vertices=vertices)


def test_fermions_must_be_antisymmetric_and_given_by_their_field():
    graphs = named("gross_neveu").graphs("", loops=2)
    with pytest.raises(hq.HopfQFTError, match="antisymmetric in the axes 0 and 2"):
        graphs.contract(propagators={"psi": UNIT}, vertices={0: np.ones((2,) * 4)})
    with pytest.raises(hq.HopfQFTError, match="under 'psi'"):
        graphs.contract(propagators={"psibar": UNIT}, vertices={})
    with pytest.raises(hq.HopfQFTError, match="antisymmetric in the axes 0 and 1"):
        named("majorana").graphs("chi chi", loops=0).contract(propagators={"chi": UNIT}, vertices={})


def test_symmetry_holds_within_the_tolerance_or_as_an_identity():
    graphs = PHI3.graphs("phi", loops=1)
    assert np.allclose(graphs.contract(propagators={"phi": UNIT}, vertices={0: damaged(CUBE, 1e-13) * 1e9}), 1e9)
    assert np.allclose(graphs.contract(propagators={"phi": UNIT}, vertices={0: damaged(CUBE, 1e-8)}, tolerance=1e-7), 1)
    matrix = [[0, (g**2 - 1) / (g - 1)], [g + 1, 0]]
    result = graphs.contract(propagators={"phi": matrix}, vertices={0: CUBE.astype(int)})
    assert sp.cancel(result[0] - (g + 1) ** 2) == 0


def test_entries_may_be_series():
    result = PHI4.graphs("", loops=2).contract(propagators={"phi": [[1 + g + sp.O(g**2)]]}, vertices={0: [[[[8]]]]})
    assert result.item().expand() == 1 + 2 * g + sp.O(g**2)


def test_an_array_beyond_the_limit_is_not_made():
    arrays = {"propagators": {"phi": np.eye(5)}, "vertices": {0: np.ones((5, 5, 5))}}
    tetrahedron = hq.from_nickel("123|23|3||", theory=PHI3)
    assert tetrahedron.contract(**arrays, limit=5**4) == pytest.approx(5**6 / 24)
    with pytest.raises(hq.LimitError, match="625 entries"):
        tetrahedron.contract(**arrays, limit=5**4 - 1)
    with pytest.raises(hq.LimitError, match="1,000,000,000,000 entries"):
        PHI3.graphs("phi phi phi phi", loops=0).contract(propagators={"phi": np.eye(1000)}, vertices={})


def test_only_contract_needs_the_extra_and_says_so():
    program = """
import sys
sys.modules["numpy"] = sys.modules["opt_einsum"] = None
import hopfqft as hq
graphs = hq.load_theory("o_n").graphs("", loops=2)
print(graphs.index_factor(1))
try:
    graphs.contract(propagators={}, vertices={})
except hq.HopfQFTError as error:
    print(error)
"""
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8", check=True).stdout
    assert output.startswith("g/8\n") and "pip install 'hopfqft[arrays]'" in output


# Domains


def test_a_vacuum_graph_keeps_its_volume():
    eight = PHI4.graphs("", loops=2)
    assert eight.value(propagator=lambda *_: 1) == g / 8
    assert eight.value(propagator=lambda *_: 1, domain=(1, beta)) == g * (beta - 1) / 8
    assert eight.value(propagator=lambda *_: 1, domain=(0, np.inf)) == g * sp.Integral(1, (z1, 0, sp.oo)) / 8
    assert eight.value(domain=(0, beta)) == g * sp.Integral(sp.Function("G_phi")(z1, z1) ** 2, (z1, 0, beta)) / 8


def test_a_position_is_not_named_like_an_end_of_the_domain():
    value = PHI4.graphs("", loops=2).value(propagator=lambda name, a, b: a, domain=(0, z1))
    assert value.doit() == g * z1**3 / 24


def test_the_hubbard_atom_has_its_free_energy_to_second_order():
    U, f = sp.symbols("U f")

    def free(name, a, b):
        """The exponentials cancel around each loop. At equal times ψ̄ stands first."""
        return -f if a == b else sp.Heaviside(a - b) - f

    def by_orders(integrand, *limits):
        """Each order of the times has the same share of the volume."""
        orders = [dict(zip((z for z, _, _ in limits), each, strict=True)) for each in permutations(range(len(limits)))]
        return prod(high - low for _, low, high in limits) * sum(map(integrand.subs, orders)) / factorial(len(limits))

    exact = sp.log(1 - f**2 + f**2 * sp.exp(-beta * U)).series(U, 0, 3)
    for order in 1, 2:
        value = hq.load_theory("hubbard").graphs("", loops=order + 1).value(propagator=free, domain=(0, beta), N=2)
        value = value.replace(sp.Integral, by_orders)
        assert sp.expand(value - exact.coeff(U, order) * U**order) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"domain": beta}, "pair"),
        ({"domain": (x, 0, beta)}, "pair"),
        ({"domain": (1, 0)}, "lowest end"),
        ({"domain": (sp.oo, sp.oo)}, "lowest end"),
        ({"domain": (0, 0.5)}, "exact"),
        ({"domain": (0, sp.Symbol("x1"))}, "Pass labels"),
        ({"legs": (1, 1)}, "only with N="),
    ],
)
def test_a_bad_domain_is_refused(options, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        PHI4.graphs("phi phi", loops=1).value(**options)


@pytest.mark.parametrize("size", [34, 64])
@pytest.mark.parametrize("entry", [3, sp.Rational(3), 3.0])
def test_a_vertex_may_have_as_many_fields_as_numpy_has_axes(size, entry):
    """The vacuum graph with one vertex is 3⟨φⁿ⟩/n! = 3 Gᵏ/(2ᵏ k!), with n = 2k."""
    theory = hq.Theory(hq.BosonicSpace("phi"), [hq.Vertex(["phi"] * size)])
    graphs = theory.graphs("", loops=size // 2, vertices=1)
    found = graphs.contract(propagators={"phi": [[2]]}, vertices={0: np.full((1,) * size, entry)})
    assert float(found[()] * factorial(size // 2)) == pytest.approx(3, rel=1e-12)
