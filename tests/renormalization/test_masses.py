import pickle
import random
import warnings
from functools import cache
from itertools import product

import pytest
import sympy as sp
from support.pictures import pictures, texts
from support.theories import named, theory

import hopfqft as hq

eps, g, x = sp.symbols("eps g x")
m = sp.Symbol("m", positive=True)
PHI4, QED = named("phi4"), named("qed")
SCOOP = hq.from_nickel("ee11|1|", theory=PHI4)
TADPOLE = PHI4.graphs("phi phi", loops=1)[0]


@cache
def algebra(name):
    return hq.ConnesKreimer(named(name), masses=True)


def generator_of(element):
    [(basis, _)] = element.terms()
    return basis.key[0]


def right_factors(H, loops):
    return {term.key[1][0] for graph in H.generators(loops) for term, _ in H.reduced_coproduct(graph).terms()}


CASES = [("phi4", 3), ("phi3", 3), ("qed", 3), ("yukawa", 2), ("qcd", 2), ("majorana", 2), ("four_majorana", 3)]


@pytest.mark.parametrize(("name", "loops"), [*CASES, ("gaugino", 2), ("gross_neveu", 3)])
def test_the_hopf_axioms_and_the_forest_formula(name, loops):
    H = algebra(name)
    assert hq.check_axioms(H, degree=loops)
    marked = [graph for graph in right_factors(H, loops) if any(graph.marks.values())]
    assert marked
    twice = H.coproduct.on_factor(1, factors=2) - H.coproduct.on_factor(2, factors=2)
    for graph in [*H.generators(loops), *marked]:
        assert H.antipode(graph) == H.forest_formula(graph)
    assert all(twice(H.coproduct(graph)) == 0 for graph in marked)


@pytest.mark.parametrize("rule", ["power_counting", lambda graph: len(graph.kinds) <= graph.loops + 1])
def test_a_rule_sees_no_marks(rule):
    H = hq.ConnesKreimer(PHI4, rule=rule, masses=True)
    assert all(
        str(H.coproduct(each)) == str(algebra("phi4").coproduct(algebra("phi4")(each))) for each in H.generators(3)
    )
    assert all(H.degree_of_divergence(each) == 4 - len(each.legs) for each in right_factors(H, 3))


@pytest.mark.parametrize(("name", "loops"), CASES)
def test_erasing_the_marks_is_a_hopf_map_to_the_algebra_without_masses(name, loops):
    # The two terms of an inverse propagator are the shares x and 1 − x of it.
    H, plain = algebra(name), hq.ConnesKreimer(named(name))

    def erased(generator):
        [graph] = generator.key
        shares = 1
        for (a, _), marks in graph.marks.items():
            field = graph.theory.field(graph.unmarked.slot_fields[a])
            if len(H.parts([field.name, field.conjugate])) == 2:
                shares *= x ** marks.count("kinetic") * (1 - x) ** marks.count("mass")
        assert graph.sign == graph.unmarked.sign or "majorana" in name
        return shares * graph.sign * graph.unmarked.sign * plain(graph.unmarked)

    erase = hq.algebra_map(H, plain, erased)
    for graph in H.generators(loops):
        assert hq.tensor(erase, erase)(H.coproduct(graph)) == plain.coproduct(erase(graph))


def with_marks(H, legs, loops, most):
    """The graphs with up to so many marked vertices, from the generator of graphs, which knows nothing of marks."""
    marked = H.generators(1)[0].theory
    bare = max(len(graph.kinds) for graph in H.theory.graphs(legs, loops=loops, one_pi=True))
    return marked.graphs(legs, loops=loops, one_pi=True, vertices=(1, bare + most))


@pytest.mark.parametrize(
    ("name", "legs"),
    [
        ("phi4", "phi phi"),
        ("phi4", "phi phi phi phi"),
        ("qed", "psi psibar"),
        ("qed", "A A"),
        ("qed", "psi psibar A"),
        ("four_majorana", "chi chi"),
        ("four_majorana", "chi chi chi chi"),
    ],
)
def test_the_coproduct_of_a_greens_function_dresses_each_vertex_and_each_mark(name, legs):
    H, model, top = algebra(name), named(name), 3
    [tree] = model.graphs(legs, loops=0)

    @cache
    def dressing(vertex):
        part = vertex.attributes.get("mark")
        X = H.green_function([model.field(each).conjugate for each in vertex.fields], loops=top - 1, part=part)
        return 1 - X if part else X

    for part in H.parts(legs) or [None]:
        X = H.green_function(legs, loops=top, part=part)
        expected = hq.tensor(X, H.one)
        for loops in range(1, top + 1):
            lower = sum(H.projection(n) for n in range(top - loops + 1))
            for graph, weight in with_marks(H, legs, loops, top - loops).terms():
                left = H.one
                for kind in graph.kinds:
                    left = lower(left * dressing(graph.theory.vertices[kind]))
                expected += (tree.sign if tree.kinds else -1) * weight * hq.tensor(left, H(graph, part=part))
        assert H.coproduct(X) == expected


@pytest.mark.parametrize(
    ("name", "legs", "top"),
    [("phi4", "phi phi", 3), ("phi4", "phi phi phi phi", 3), ("qed", "psi psibar", 2), ("majorana", "chi chi", 2)],
)
@pytest.mark.filterwarnings("ignore:Subgraphs with the legs")
def test_kinetic_and_mass_counterterm_vertices_agree_with_bphz(name, legs, top):
    H, model, draw = algebra(name), named(name), random.Random(0).randint
    rules = cache(lambda graph: sum(draw(-9, 9) * eps**n for n in range(-graph.loops, 3)))
    bphz, phi, marked = hq.BPHZ(H, rules, epsilon=eps), H.character(rules), H.generators(1)[0].theory
    vertices = [hq.Vertex(vertex.fields) for vertex in model.vertices]
    origins = list(range(len(vertices)))
    for (kind, vertex), order in product(enumerate(marked.vertices), range(1, top + 1)):
        part = vertex.attributes.get("mark")
        X = H.green_function([model.field(each).conjugate for each in vertex.fields], loops=order, part=part)
        Z = bphz.counterterm(H.projection(order)(X))
        vertices.append(hq.Vertex(vertex.fields, loops=order, coupling=-Z if part else Z))
        origins.append(kind)
    dressed = hq.Theory(model.space, vertices)
    for part in H.parts(legs) or [None]:
        total = 0
        for graph in dressed.graphs(legs, loops=top, one_pi=True):
            same = hq.Graph(marked, legs, [origins[kind] for kind in graph.kinds], graph.edges)
            if same.loops or marked.vertices[same.kinds[0]].attributes.get("mark") == part:
                total += graph.weight * graph.coupling * phi(H(same, part=part))
        bare = H(model.graphs(legs, loops=top, one_pi=True), part=part)
        assert sp.expand(total) == bphz.renormalized(bare) != 0
        assert sp.expand(total).is_polynomial(eps)


def massive_phi4(graph):
    """At zero momentum in d = 2h, with the measure dᵈk/πʰ. The β function notebook derives these."""
    h, gamma = 2 - eps, sp.gamma

    def loop(power, kinetic=0):
        return gamma(h + kinetic) * gamma(power - kinetic - h) / (gamma(h) * gamma(power))

    def massless(a, b):
        return gamma(h - a) * gamma(h - b) * gamma(a + b - h) / (gamma(a) * gamma(b) * gamma(2 * h - a - b))

    two_masses = gamma(2 - h) ** 2 * gamma(h - 1) * gamma(3 - 2 * h) / (gamma(h) * gamma(4 - 2 * h))
    sunset = 3 * two_masses - 3 * massless(1, 1) * loop(1, -eps)
    shape, finite = hq.to_nickel(graph.unmarked), sp.O(1, eps)
    if graph.part == "kinetic":
        value = massless(1, 1) * massless(1, eps) + finite if shape == "e111|e|" else 0
    elif graph.loops == 1:
        value = loop(len(graph.internal_edges), sum(graph.marks.values(), ()).count("kinetic"))
    elif shape in ("e111|e|", "ee12|e22|e|"):
        value = (1 if graph.part else (3 - 2 * h) / 3) * sunset + finite
    else:
        value = {"ee11|1|": loop(2) * loop(1), "ee11|22|ee|": loop(2) ** 2, "ee12|ee2|2|": loop(3) * loop(1)}[shape]
    return (-g * m ** (-2 * eps)) ** graph.loops * value


def test_massive_phi4_has_the_published_z_factors_and_mass_anomalous_dimension():
    H = algebra("phi4")
    bphz = hq.BPHZ(H, massive_phi4, epsilon=eps)
    Z2, Zm = (bphz.counterterm(H.green_function("phi phi", loops=2, part=part)) for part in ("kinetic", "mass"))
    Z4 = bphz.counterterm(H.green_function("phi phi phi phi", loops=2))
    # Kleinert and Schulte-Frohlinde, Critical Properties of φ⁴-Theories, chapter 9, where d = 4 − e.
    e = 2 * eps
    assert sp.expand(Z2 - (1 - g**2 / (12 * e))) == 0
    assert sp.expand(Zm - (1 + g / e + g**2 * (2 / e**2 - 1 / (2 * e)))) == 0
    assert sp.expand(Z4 - (1 + 3 * g / e + g**2 * (9 / e**2 - 3 / e))) == 0
    bare = g * Z4 / Z2**2
    running = e * bare / bare.diff(g) * sp.log(Zm / Z2).diff(g)
    assert sp.expand(sum(running.diff(g, n).subs(g, 0) * g**n / sp.factorial(n) for n in range(3))) == g - 5 * g**2 / 6


def test_only_a_massive_field_has_a_mass_part():
    H = algebra("qed")
    assert sorted((each.legs, each.part) for each in H.generators(1) if len(each.legs) == 2) == [
        (("A", "A"), "kinetic"),
        (("psi", "psibar"), "kinetic"),
        (("psi", "psibar"), "mass"),
    ]
    assert H.green_function("A A", loops=2) == H.green_function("A A", loops=2, part="kinetic")
    assert H.parts("psibar psi") == algebra("majorana").parts("phi phi") == ("kinetic", "mass")
    some = hq.ConnesKreimer(theory("a+ b+", "a a b", attributes={"a": {"mass": "M"}}), masses=True)
    assert (some.parts("a a"), some.parts("b b")) == (("kinetic", "mass"), ("kinetic",))


def test_a_theorys_own_counterterms_are_no_marks():
    dressed = PHI4.with_counterterms(loops=2)
    H = hq.ConnesKreimer(dressed, masses=True)
    assert hq.check_axioms(H, degree=3)
    coproducts = (each.coproduct(each.green_function("phi phi", loops=3, part="mass")) for each in (H, algebra("phi4")))
    assert len(set(map(str, coproducts))) == 1
    with pytest.raises(hq.HopfQFTError, match="holds a counterterm"):
        H(dressed.graphs("phi phi", loops=2, one_pi=True), part="mass")


def test_marks_are_read_along_the_edges_of_the_unmarked_graph():
    H = algebra("qed")
    marked = H.generators(1)[0].theory
    kinds = {(each.fields[0], each.attributes.get("mark")): kind for kind, each in enumerate(marked.vertices)}
    # From leg 0: a vertex, a mass, a kinetic term and a vertex; the photon has a kinetic term.
    chosen = [0, kinds["psibar", "mass"], kinds["psibar", "kinetic"], 0, kinds["A", "kinetic"]]
    edges = [(0, 2), (3, 5), (6, 7), (8, 9), (10, 1), (4, 12), (13, 11)]
    graph = generator_of(H(hq.Graph(marked, "psi psibar", chosen, edges), part="mass"))
    plain = graph.unmarked
    assert {plain.slot_fields[a]: marks for (a, _), marks in graph.marks.items()} == {
        "psi": ("mass", "kinetic"),
        "A": ("kinetic",),
    }
    assert plain.canonical(labelled=True) == QED.graphs("psi psibar", loops=1, one_pi=True)[0].canonical()
    assert graph.canonical() == graph == pickle.loads(pickle.dumps(graph))
    assert pickle.loads(pickle.dumps(graph)).marks == graph.marks


def test_different_generators_print_and_draw_differently():
    H = algebra("phi4")
    graphs = {*H.generators(1), *H.generators(2), *right_factors(H, 3)}
    assert len({str(H(each)) for each in graphs}) == len({sp.latex(H(each)) for each in graphs}) == len(graphs)
    assert len({hq.draw(each, format="tikz") for each in graphs}) == len(graphs)
    for graph in graphs:
        [picture] = pictures(H(graph)._repr_html_())
        assert texts(picture) == {None: [], "kinetic": ["kin"], "mass": ["mass"]}[graph.part]
        drawn = [each.get("class") for each in picture.iter() if each.get("class") in ("kinetic", "mass")]
        assert sorted(drawn) == sorted(sum(graph.marks.values(), ()))


@pytest.mark.parametrize("format", ["dot", "form", "nickel", "pysecdec"])
def test_a_format_without_parts_and_marks_refuses_them(format, tmp_path):
    H = algebra("phi4")
    with_mark = next(each for each in right_factors(H, 2) if not each.part and any(each.marks.values()))
    for graph in generator_of(H(TADPOLE, part="mass")), with_mark:
        with pytest.raises(hq.HopfQFTError, match="no place for parts and marks"):
            hq.GraphSum([(graph, 1)]).save(tmp_path / "graphs", format=format)
        assert not list(tmp_path.iterdir())
        assert hq.GraphSum([(graph.unmarked, 1)]).export(format)


@pytest.mark.parametrize("format", ["networkx", "table", "svg", "html", "tikz"])
def test_the_other_formats_tell_parts_and_marks_apart(format):
    graphs = right_factors(algebra("phi4"), 2)
    assert len({hq.GraphSum([(graph, 1)]).export(format) for graph in graphs}) == len(graphs)


def test_networkx_gets_the_part_and_the_marks():
    for graph in right_factors(algebra("phi4"), 2):
        network = hq.to_networkx(graph)
        assert network.graph.get("part") == graph.part
        marked = [(network.degree(node), mark) for node, mark in network.nodes(data="mark") if mark]
        assert marked == [(2, mark) for mark in sum(graph.marks.values(), ())]


def test_a_mass_in_the_rules_needs_an_algebra_with_masses():
    def counterterm(H, rules, **part):
        return hq.BPHZ(H, rules, epsilon=eps).counterterm(H(TADPOLE, **part))

    plain = hq.ConnesKreimer(PHI4)
    for rules in (lambda graph: m ** (-2 * eps) / eps, plain.character(lambda graph: sp.Symbol("m") / eps)):
        with pytest.warns(hq.UnsubtractedWarning, match="the mass m, .*masses=True"):
            counterterm(plain, rules)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert counterterm(plain, lambda graph: x ** (-2 * eps) / eps) == -1 / eps
        assert counterterm(algebra("phi4"), lambda graph: m ** (-2 * eps) / eps, part="mass") == -1 / eps


def test_a_massless_field_that_needs_a_mass_counterterm_gets_a_warning():
    H, photon = algebra("qed"), QED.graphs("A A", loops=1, one_pi=True)[0]
    with pytest.warns(hq.UnsubtractedWarning, match="A is massless"):
        hq.BPHZ(H, lambda graph: (1 + m**2 / x) / eps, epsilon=eps).counterterm(photon)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        hq.BPHZ(H, lambda graph: m ** (-2 * eps) / eps, epsilon=eps).counterterm(photon)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: algebra("phi4")(SCOOP), "has two parts. Give part="),
        (lambda: algebra("phi4").antipode(SCOOP), "has two parts"),
        (lambda: algebra("phi4").green_function("phi phi", loops=0), "has two parts"),
        (lambda: algebra("phi4")(SCOOP, part="Mass"), "only 'kinetic' and 'mass'"),
        (lambda: algebra("phi4").green_function("phi phi phi phi", loops=1, part="mass"), "no self-energy"),
        (lambda: algebra("phi4")(PHI4.graphs("phi phi", loops=0), part="Mass"), "has no part"),
        (lambda: algebra("qed").green_function("A A", loops=1, part="mass"), "A is massless"),
        (lambda: hq.ConnesKreimer(PHI4)(SCOOP, part="mass"), "only in ConnesKreimer"),
        (lambda: hq.ConnesKreimer(PHI4)(algebra("phi4").generators(1)[0]), "Take its unmarked"),
        (lambda: algebra("phi4").element({(TADPOLE.canonical(labelled=False),): 1}), "generators"),
        (lambda: hq.ConnesKreimer(PHI4, masses={"phi": m}), "masses"),
    ],
)
def test_bad_input_is_refused(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()
