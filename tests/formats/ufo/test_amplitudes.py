"""The signs of the graphs fit the terms of the vertices: textbook amplitudes come out, and damage is noticed."""

from dataclasses import replace

import pytest
import sympy as sp
from support.amplitudes import GAMMA, LEFT, RIGHT, amplitude, contract, index, matrix, slash, square, squared, tensor
from support.ufo import lorentz, vertex

import hopfqft as hq

E, G, SW, CONTACT, Y, MN, MS = map(sp.Rational, ["1/3", "6/5", "3/5", "1/700", "2/3", 12, 20])
VALUES = {"ee": E, "G": G, "sw": SW, "c": CONTACT, "y": Y, "Mn": MN, "Ms": MS, "Me": 0, "MW": 80}


def scattering(energy, momentum):
    """For ``a b -> c d`` with a and b massless: the momenta that flow in through the legs c, d, b and a; s, t and u."""
    energy, direction = sp.Rational(energy), [sp.Rational(n, 7) for n in (2, 3, 6)]
    a, b = sp.Matrix([energy, 0, 0, energy]), sp.Matrix([energy, 0, 0, -energy])
    c = sp.Matrix([energy, *(sp.Rational(momentum) * n for n in direction)])
    return [-c, c - a - b, b, a], square(a + b), square(a - c), square(b - c)


MASSLESS, S, T, U = scattering(5, 5)


def rebuilt(theory, change):
    """The theory with changes to the arguments of each vertex."""
    vertices = []
    for each in theory.vertices:
        arguments = {"fields": each.fields, "coupling": each.coupling, "places": each.places, "terms": each.terms}
        vertices.append(hq.Vertex(**arguments | change(each)))
    return hq.Theory(theory.space, vertices, attributes={field.name: field.attributes for field in theory.fields})


def by_photon(theory, process):
    return theory.graphs(process, loops=0, internal="a", vertices=2)


def moller(in_t, in_u, s=S, t=T, u=U):
    """Σ|M|² for these factors of the two products of currents. Crossing s and u gives Bhabha's."""
    return 8 * ((s**2 + u**2) * in_t**2 + (s**2 + t**2) * in_u**2 + 2 * s**2 * in_t * in_u)


TEXTBOOK = {
    "e- e- -> e- e-": 8 * E**4 * ((S**2 + U**2) / T**2 + (S**2 + T**2) / U**2 + 2 * S**2 / (T * U)),
    "e- e+ -> e- e+": 8 * E**4 * ((S**2 + U**2) / T**2 + (U**2 + T**2) / S**2 + 2 * U**2 / (S * T)),
}


@pytest.mark.parametrize("name", ["toy", "sm"])
@pytest.mark.parametrize("process", TEXTBOOK)
def test_bhabha_and_moller_scattering_have_their_interference(model, name, process):
    assert squared(by_photon(model(name), process), MASSLESS, VALUES) == TEXTBOOK[process]


@pytest.mark.parametrize("process", TEXTBOOK)
def test_without_the_signs_of_the_graphs_they_do_not(model, process):
    assert squared(by_photon(model("toy"), process), MASSLESS, VALUES, weights=abs) != TEXTBOOK[process]


def three_point(theory, legs):
    """The first leg is ψ, so that its index is the row of the vertex. Returns the amplitude and the legs' momenta."""
    momenta = [MASSLESS[0], MASSLESS[3], -MASSLESS[0] - MASSLESS[3]]
    return amplitude(theory.graphs(legs, loops=0), momenta, VALUES), momenta


def current(factor, projector):
    indices = [index("L", 3), index("s", 1), index("s", 2)]
    return tensor(indices, (4, 4, 4), lambda m, i, j: factor * (GAMMA[m] * projector)[i, j])


@pytest.mark.parametrize("name", ["toy", "sm"])
@pytest.mark.parametrize("legs", ["ve e+ W-", "e- ve~ W+"])
def test_the_w_couples_to_left_handed_fields(model, name, legs):
    found, _ = three_point(model(name), legs)
    factor = sp.I * E / (SW * sp.sqrt(2))
    assert found == current(factor, LEFT) != current(factor, RIGHT)


@pytest.mark.parametrize("name", ["toy", "sm"])
def test_a_vertex_is_not_taken_for_its_conjugate(model, name):
    """The neutrino is left-handed in ν̄ P_R e G⁺ and in ē P_L ν G⁻."""
    for legs, projector in ("ve e+ G-", RIGHT), ("e- ve~ G+", LEFT):
        (indices, entries), _ = three_point(model(name), legs)
        assert entries.keys() == matrix(projector, *indices)[1].keys()


def test_reading_the_particles_as_fields_is_noticed(model):
    toy = model("toy")
    conjugated = rebuilt(toy, lambda each: {"fields": [toy.field(name).conjugate for name in each.fields]})
    assert three_point(conjugated, "ve e+ W-")[0] != three_point(toy, "ve e+ W-")[0]


@pytest.mark.parametrize("name", ["toy", "sm"])
def test_fermions_and_scalars_couple_to_the_photon_by_their_charges(model, name):
    """i e Q γ^μ, and i e Q (p + p')^μ along the arrow. So the momenta in a structure are outgoing."""
    assert three_point(model(name), "e- e+ a")[0] == current(-sp.I * E, sp.eye(4))
    found, (minus_out, into, _) = three_point(model(name), "G+ G- a")
    assert found == tensor([index("L", 3)], [4], lambda m: sp.I * E * (into - minus_out)[m])


def with_contact(theory, process):
    return squared(theory.graphs(process, loops=0, internal="a"), MASSLESS, VALUES)


CONTACTS = {
    "e- e- -> e- e-": moller(E**2 / T + CONTACT, E**2 / U + CONTACT),
    "e- e+ -> e- e+": moller(E**2 / T + CONTACT, E**2 / S + CONTACT, s=U, u=S),
}


@pytest.mark.parametrize("process", CONTACTS)
def test_a_contact_term_adds_to_each_photon_propagator(model, process):
    """For L = (c/2) (ē γ e)², which a model writes with one coupling for both ways to join the fermions."""
    assert with_contact(model("toy"), process) == CONTACTS[process]


@pytest.mark.parametrize("signs", [abs, lambda sign: -sign])
def test_other_signs_of_its_terms_are_noticed(model, signs):
    def change(each):
        return {"terms": [replace(t, sign=signs(t.sign)) if len(t.chains) == 2 else t for t in each.terms]}

    assert with_contact(rebuilt(model("toy"), change), "e- e- -> e- e-") != CONTACTS["e- e- -> e- e-"]


def test_the_contact_term_may_list_its_particles_in_another_order(load):
    structures = lorentz("one", "Gamma(-1,3,1)*Gamma(-1,4,2)") + lorentz("two", "Gamma(-1,4,1)*Gamma(-1,3,2)")
    old, new = (
        vertex("e_ e e_ e", "direct contact", "crossed contact"),
        vertex("e_ e_ e e", "one contact", "two contact"),
    )
    assert with_contact(load(lorentz=structures, vertices=(old, new)), "e- e- -> e- e-") == CONTACTS["e- e- -> e- e-"]


def neutralino_pairs(theory, **options):
    momenta, s, t, u = scattering(13, 5)
    found = squared(theory.graphs("e- e+ -> n1 n1", loops=0), momenta, VALUES, **options)
    squares = sum((x - MN**2) ** 2 / (x - MS**2) ** 2 for x in (t, u))
    return found == Y**4 * (squares - 2 * MN**2 * s / ((t - MS**2) * (u - MS**2)))


def selectron_pairs(theory, **options):
    momenta, s, t, u = scattering(25, 15)
    found = squared(theory.graphs("e- e- -> se- se-", loops=0), momenta, VALUES, **options)
    return found == Y**4 * MN**2 * s * (1 / (t - MN**2) + 1 / (u - MN**2)) ** 2


@pytest.mark.parametrize("holds", [neutralino_pairs, selectron_pairs])
def test_majorana_legs_and_lines_interfere_as_in_supersymmetric_qed(model, holds):
    assert holds(model("toy"))
    assert not holds(model("toy"), weights=abs)


@pytest.mark.parametrize("code", ["1000024", "-1000024"])
def test_clashing_arrows_interfere_as_fierz_says_whichever_is_called_the_particle(load, code):
    """A scalar between ē P_R x and its conjugate adds y²/2(t − M²) to the photon's e²/s, for one pair of helicities."""
    graphs = load(particles=("=1000024", f"={code}")).graphs("e- e+ -> x1- x1+", loops=0)
    photon, scalar = E**2 / S, Y**2 / (2 * (T - MS**2))
    assert squared(graphs, MASSLESS, VALUES) == 4 * (2 * U**2 * photon**2 + T**2 * (photon**2 + (photon + scalar) ** 2))


def brst_identity_holds(theory, gluon="g", ghost="ghG"):
    """k_μ M^{μν}(u ū → g(k) g(q)) = q^ν M(u ū → c̄(k) c(q)) on shell, from ⟨δ(c̄ A)⟩ = 0. It ties the ghosts' signs."""
    on_shell = [matrix(slash(MASSLESS[2]), ("s", "left"), index("s", 3))]
    on_shell += [matrix(slash(MASSLESS[3]), index("s", 4), ("s", "right"))]
    sides = []
    for legs, vector, leg in ([gluon, gluon], MASSLESS[1], 2), ([ghost, f"{ghost}~"], MASSLESS[0], 1):
        graphs = theory.graphs([*legs, "u", "u~"], loops=0, orders={"QED": 0})
        momentum = tensor([index("L", leg)], [4], vector.__getitem__)
        sides.append(contract(amplitude(graphs, MASSLESS, VALUES), momentum, *on_shell))
    assert sides[0][1]
    return sides[0] == sides[1]


@pytest.mark.parametrize(("name", "fields"), [("toy", "g ghG"), ("sm", "g ghG"), ("loop_sm", "G gh")])
def test_ghosts_cancel_the_unphysical_gluons(model, name, fields):
    assert brst_identity_holds(model(name), *fields.split())


def test_they_do_so_with_the_antighost_listed_first_or_constructed_first(load):
    listed = vertex("ghG ghG_ g", "UUV glue", color="f(1,2,3)"), vertex("ghG_ ghG g", "second glue", color="f(1,2,3)")
    assert brst_identity_holds(load(lorentz=lorentz("second", "P(3,2)"), vertices=listed))
    constructed = (
        "ghG_ = Particle(-82, 'ghG~', 'ghG', -1, 8, 'ZERO', 'ZERO', 'c', 'c', 0, GhostNumber=-1)\nghG = ghG_.anti()\n"
    )
    assert brst_identity_holds(load(particles=("a = Particle", constructed + "a = Particle")))


def test_swapping_ghosts_as_spinors_are_swapped_is_noticed(model):
    def change(each):
        order = (1, 0, 2) if "ghG" in each.fields else range(len(each.fields))
        return {"fields": [each.fields[k] for k in order], "places": [each.places[k] for k in order]}

    assert not brst_identity_holds(rebuilt(model("toy"), change))


@pytest.mark.parametrize(
    ("name", "legs", "orders"),
    [
        ("toy", "e- e- e+ e+", {}),
        ("QCD_4F_UFO", "u u u~ u~", {}),
        ("SMEFTsim_U35_MwScheme_UFO", "e- e- e+ e+", {"NPcll": 1}),
        ("MSSM_SLHA2", "go go g", {}),
        ("MSSM_SLHA2", "n1 n1 h01", {}),
    ],
)
def test_a_vertex_is_antisymmetric_in_equal_fermions(model, name, legs, orders):
    graphs = model(name).graphs(legs, loops=0, vertices=1, orders=orders)
    indices, entries = amplitude(graphs, [sp.zeros(4, 1)] * len(legs.split()), {})
    exchange = {index("", 1)[1]: index("", 2)[1], index("", 2)[1]: index("", 1)[1]}
    exchanged = [(kind, exchange.get(symbol, symbol)) for kind, symbol in indices], entries
    assert entries and contract(exchanged, ((), {(): -1})) == (indices, entries)
