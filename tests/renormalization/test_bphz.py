import random
import warnings
from collections import defaultdict

import pytest
import sympy as sp
from support.algebras import x
from support.theories import named

import hopfqft as hq

eps = sp.Symbol("eps")
PHI4 = named("phi4")
H = hq.ConnesKreimer(PHI4)
BUBBLE = PHI4.graphs("phi " * 4, loops=1, one_pi=True)[0]
CHAIN = PHI4.graphs("phi " * 4, loops=2, one_pi=True, no_self_loops=True, where=lambda g: g.symmetry_factor == 4)[0]


def random_rules(seed):
    rng, values = random.Random(seed), {}

    def rules(graph):
        if graph not in values:
            values[graph] = sum(rng.randint(-9, 9) * eps**n for n in range(-graph.loops, 4))
        return values[graph]

    return rules


def erased(graph):
    """The graph of plain φ⁴ that is left without the two-point vertices, or ``None`` if nothing is."""
    partner = {a: b for edge in graph.edges for a, b in (edge, edge[::-1])}
    slots = defaultdict(list)
    for slot, vertex in enumerate(graph.slot_vertices):
        slots[vertex].append(slot)
    for vertex, fields in enumerate(graph.vertices):
        if len(fields) == 2:
            a, b = (partner.pop(slot) for slot in slots[vertex])
            partner[a], partner[b] = b, a
    kept = sorted(partner)
    edges = [(kept.index(a), kept.index(b)) for a, b in partner.items() if a < b]
    return hq.Graph(PHI4, graph.legs, [0] * sum(len(fields) == 4 for fields in graph.vertices), edges)


@pytest.mark.parametrize("legs", ["phi phi", "phi phi phi phi"])
def test_counterterms_in_the_recursion_agree_with_bphz_to_three_loops(legs):
    rules = random_rules(1)
    bphz, phi = hq.BPHZ(H, rules, epsilon=eps), H.character(rules)
    Z = {n: H.green_function("phi " * n, loops=3) for n in (2, 4)}

    def coupling(fields, order):
        return (-1 if len(fields) == 2 else 1) * bphz.counterterm(H.projection(order)(Z[len(fields)]))

    dressed = hq.Theory(PHI4.space, [hq.Vertex("phi " * 4)]).with_counterterms(loops=3, coupling=coupling)
    for loops in (1, 2, 3):
        graphs = dressed.graphs(legs, loops=loops, one_pi=True)
        total = sp.expand(sum(graph.weight * graph.coupling * phi(erased(graph)) for graph in graphs))
        assert total == bphz.renormalized(PHI4.graphs(legs, loops=loops, one_pi=True)) != 0
        assert total.is_polynomial(eps)


def test_the_decomposition_is_birkhoffs():
    rules = random_rules(2)
    bphz = hq.BPHZ(H, rules, epsilon=eps)
    assert hq.verify(hq.convolve(bphz.counterterm, H.character(rules)), bphz.renormalized, degree=3)
    for graph in H.generators(3):
        assert bphz.renormalized(graph).is_polynomial(eps)
        assert sp.expand(eps * bphz.counterterm(graph)).is_polynomial(1 / eps)


def scaling(graph):
    return (sp.exp(-eps * x) / eps) ** graph.loops


def test_closed_forms_are_expanded_as_far_as_needed_and_counterterms_are_local():
    bphz = hq.BPHZ(H, scaling, epsilon=eps, order=1)
    assert bphz.counterterm(CHAIN) == 1 / eps**2
    assert sp.expand(bphz.renormalized(CHAIN)) == x**2 - eps * x**3 + sp.O(eps**2)
    assert sp.expand(bphz.prepared(CHAIN).removeO()) == -1 / eps**2 + x**2 - eps * x**3


def test_a_scheme_of_ones_own():
    at_a_point = hq.BPHZ(H, scaling, epsilon=eps, scheme=lambda value: value.subs(x, 1))
    assert sp.expand(at_a_point.renormalized(CHAIN).removeO() - (x - 1) ** 2) == 0
    everything = hq.BPHZ(H, lambda graph: 1, epsilon=eps, scheme=lambda value: value)
    assert everything.counterterm(H.green_function("phi phi", loops=2)) == 1 + sp.S.Half - sp.Rational(7, 12)


@pytest.mark.parametrize("scheme", [None, lambda value: sum(value.coeff(eps, -n) / eps**n for n in (1, 2))])
def test_too_short_a_series_is_an_error_and_never_a_wrong_pole(scheme):
    def cut_at(precision):
        return hq.BPHZ(
            H,
            lambda graph: sp.series(scaling(graph), eps, 0, 3) + sp.O(eps**precision, eps),
            epsilon=eps,
            scheme=scheme,
        )

    assert cut_at(0).counterterm(BUBBLE) == -1 / eps
    for action in (
        lambda: cut_at(0).counterterm(CHAIN),
        lambda: cut_at(0).renormalized(BUBBLE),
        lambda: cut_at(1).renormalized(CHAIN),
    ):
        with pytest.raises(hq.HopfQFTError, match=r"too short.*1 more order"):
            action()
    assert cut_at(1).counterterm(CHAIN) == 1 / eps**2
    assert cut_at(2).renormalized(CHAIN) == x**2 + sp.O(eps)


@pytest.mark.parametrize(
    "value",
    [sp.log(eps), sp.sqrt(eps), sp.exp(1 / eps), 0.5 / eps, None, x + sp.O(x**2), 1 / sp.Symbol("eps", positive=True)],
)
def test_a_value_that_is_no_laurent_series_is_refused(value):
    with pytest.raises(hq.HopfQFTError, match="The value of"):
        hq.BPHZ(H, lambda graph: value, epsilon=eps).counterterm(BUBBLE)


def test_bphz_warns_of_what_it_does_not_subtract():
    qed = named("qed")
    bphz = hq.BPHZ(hq.ConnesKreimer(qed), lambda graph: 1 / eps, epsilon=eps)
    with pytest.warns(hq.UnsubtractedWarning, match="A A A A"):
        bphz.counterterm(qed.graphs("A A", loops=2, one_pi=True))


def test_a_closed_form_may_multiply_a_truncated_series():
    bphz = hq.BPHZ(H, lambda graph: sp.exp(eps * x) * (1 / eps + sp.O(eps)), epsilon=eps)
    assert (bphz.counterterm(BUBBLE), bphz.renormalized(BUBBLE)) == (-1 / eps, x + sp.O(eps))


y = sp.Symbol("y")


def poles(value):
    value = sp.expand(value)
    return sum(value.coeff(eps, -n) / eps**n for n in (1, 2, 3))


@pytest.mark.filterwarnings("error")
def test_a_scheme_that_keeps_only_what_depends_on_a_symbol():
    # With t = exp(−εx): the bubble's counterterm is (1 − t)/ε, and the chain's is its square.
    bphz = hq.BPHZ(H, scaling, epsilon=eps, scheme=lambda value: value - value.subs(x, 0))
    assert bphz.counterterm(CHAIN) == x**2 + sp.O(eps)


SCHEMES = {
    "difference": lambda v: v - v.subs(x, 0),
    "xreplace": lambda v: v - v.xreplace({x: 0}),
    "derivative": lambda v: poles(v) + x * v.diff(x, 3),
    "coefficient": lambda v: poles(v) + sp.expand(v).coeff(x, 3),
    "two symbols": lambda v: poles(v) + sp.expand(v).coeff(x).coeff(y),
    "late symbol": lambda v: poles(v) + v - v.subs(y, 1),
    "logarithm": lambda v: poles(v) + sp.expand(v).coeff(sp.log(y)),
    "constant": lambda v: poles(v) + v - v.subs(sp.EulerGamma, 0),
    "polynomials only": lambda v: sp.Poly(v, x).coeff_monomial(x**2),
    "high power": lambda v: sp.expand(v).coeff(x, 12),
    "lowering": lambda v: poles(v) + (v - v.subs(x, 0)) / eps**2,
    "minimal": poles,
}


@pytest.mark.parametrize("name", SCHEMES)
def test_what_a_scheme_makes_of_a_cut_series_is_true_of_the_whole(name):
    def whole(graph):
        late = x**3 + x * y + x**12 + sp.log(y) + sp.EulerGamma
        return sp.expand((1 + x * eps) / eps**graph.loops + eps**5 * late)

    def counterterm(rules):
        return hq.BPHZ(H, rules, epsilon=eps, scheme=SCHEMES[name]).counterterm(BUBBLE)

    true = -SCHEMES[name](whole(BUBBLE))
    found = counterterm(lambda graph: whole(graph) * sp.cos(eps**20))
    assert sp.expand(found - true).removeO() == 0
    assert found.has(sp.O) == (name != "minimal")
    assert sp.expand(counterterm(whole) - true) == 0


def test_the_later_terms_of_a_gamma_function_hold_zeta_values():
    # Γ(ε) has the term −ζ(3) ε²/3.
    bphz = hq.BPHZ(
        H, lambda graph: sp.gamma(eps), epsilon=eps, scheme=lambda v: poles(v) + sp.expand(v).coeff(sp.zeta(3))
    )
    assert bphz.counterterm(BUBBLE) == -1 / eps + sp.O(eps)


def test_a_cut_series_may_hide_a_symbol_that_it_does_not_show():
    bphz = hq.BPHZ(H, lambda graph: 1 / eps + sp.O(1, eps), epsilon=eps, scheme=SCHEMES["late symbol"])
    with pytest.raises(hq.HopfQFTError, match="too short"):
        bphz.counterterm(BUBBLE)


def test_minimal_subtraction_by_sympys_series_stays_exact():
    bphz = hq.BPHZ(H, scaling, epsilon=eps, scheme=lambda value: sp.series(value, eps, 0, 0).removeO())
    assert bphz.counterterm(BUBBLE) == -1 / eps


def test_an_error_that_a_scheme_raises_on_a_trial_term_is_shown():
    def scheme(value):
        if value.has(sp.log):
            raise ZeroDivisionError("no logarithms here")
        return poles(value)

    with pytest.warns(RuntimeWarning, match=r"ZeroDivisionError: no logarithms here.*log\(x\)"):
        assert hq.BPHZ(H, scaling, epsilon=eps, scheme=scheme).counterterm(BUBBLE) == -1 / eps


@pytest.mark.filterwarnings("error")
def test_a_scheme_that_takes_only_polynomials_gives_no_warning():
    bphz = hq.BPHZ(H, lambda graph: x**2 * sp.gamma(eps), epsilon=eps, scheme=SCHEMES["polynomials only"])
    assert bphz.counterterm(BUBBLE) == -1 / eps + sp.EulerGamma + sp.O(eps)


@pytest.mark.parametrize("unknown", [sp.O(1), sp.O(1, eps)])
def test_an_o_term_without_a_variable_is_one_in_epsilon(unknown):
    T = hq.RootedTrees()
    bphz = hq.BPHZ(T, lambda tree: 1 / eps**tree.degree + unknown, epsilon=eps)
    assert bphz.counterterm(T("[]")) == -1 / eps
    with pytest.raises(hq.HopfQFTError, match=r"too short.*1 more order"):
        bphz.counterterm(T("[[]]"))


def test_a_counterterm_that_holds_a_scale_gives_a_warning():
    # The chain is the square of the bubble, with two bubbles to subtract. With half of that value, log(p2)/ε is left.
    p2 = sp.Symbol("p2", positive=True)

    def counterterm(factor, scales):
        def rules(graph):
            return factor ** (graph.loops - 1) * (sp.exp(-eps * sp.log(p2)) / eps) ** graph.loops

        return hq.BPHZ(H, rules, epsilon=eps, scales=scales).counterterm(CHAIN)

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert counterterm(1, [p2]) == 1 / eps**2
    for scales in p2, [x, sp.Symbol("p2")]:
        with pytest.warns(hq.UnsubtractedWarning, match="depends on the scale p2"):
            assert counterterm(sp.S.Half, scales).has(sp.log(p2))


@pytest.mark.filterwarnings("error")
def test_a_scale_that_cancels_gives_no_warning():
    bphz = hq.BPHZ(H, lambda graph: (sp.log(2 * x) - sp.log(x)) / eps, epsilon=eps, scales=x)
    assert bphz.counterterm(BUBBLE).subs(x, 1) == -sp.log(2) / eps


@pytest.mark.parametrize("options", [{"scales": "x"}, {"scales": [x**2]}, {"scales": eps}, {"order": 10**9}], ids=str)
def test_bad_scales_and_an_order_beyond_reach_are_refused(options):
    with pytest.raises(hq.HopfQFTError, match=r"scales|limit"):
        hq.BPHZ(H, scaling, epsilon=eps, **options)
