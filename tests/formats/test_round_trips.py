"""A theory built in Python comes back equal from a file, or is refused. It never changes."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import hopfqft as hq
from hopfqft.formats.model_files import bundled_theories

g, h = sp.symbols("g h")
PRODUCTS = [0, -1, sp.Rational(-3, 7), g / h**2, -2 * g**3 / 3, 1 / (2 * g * h), sp.Symbol("g+h"), sp.Symbol("λ_1")]
OTHERS = [
    sp.I * g,
    sp.sqrt(2) * g,
    g + h,
    sp.pi * sp.exp(sp.I * g) / (1 - h),
    sp.conjugate(g) * sp.Function("f")(h, 2),
    sp.Symbol("g", positive=True) * g,
    sp.Symbol("g*h"),
    sp.Symbol("2"),
    sp.Symbol(" g"),
    2 * sp.Symbol("g+h"),
    g**5000,
]


def cubic(name="a", **vertex):
    return hq.Theory(hq.BosonicSpace(name), [hq.Vertex([name] * 3, **vertex)])


def through_a_model_file(theory, folder):
    hq.save_theory(theory, folder / "theory.qgraf")
    return hq.load_theory(folder / "theory.qgraf")


def through_an_expansion(theory, folder):
    theory.graphs(loops=2).save(folder / "graphs.jsonl")
    return hq.load_graphs(folder / "graphs.jsonl").request.theory


@pytest.mark.parametrize("trip", [through_a_model_file, through_an_expansion])
def test_bundled_theories_and_products_come_back_equal(trip, tmp_path):
    for theory in [*map(hq.load_theory, bundled_theories()), *(cubic(coupling=each) for each in PRODUCTS)]:
        assert trip(theory, tmp_path) == theory


@pytest.mark.parametrize("coupling", OTHERS, ids=str)
def test_other_couplings_are_refused_by_model_files_and_kept_by_expansions(coupling, tmp_path):
    with pytest.raises(hq.HopfQFTError, match="would read back as something else"):
        through_a_model_file(cubic(coupling=coupling), tmp_path)
    assert not list(tmp_path.iterdir())
    assert through_an_expansion(cubic(coupling=coupling), tmp_path).vertices[0].coupling == coupling


@pytest.mark.parametrize("coupling", [sp.Dummy("g"), sp.besselj(0, g), sp.Function("f", real=True)(g)], ids=str)
def test_a_coupling_that_no_file_can_hold_is_refused(coupling, tmp_path):
    with pytest.raises(hq.HopfQFTError, match="Use a symbol in its place"):
        through_an_expansion(cubic(coupling=coupling), tmp_path)


def test_a_field_name_with_marks_is_refused_by_model_files_and_kept_by_expansions(tmp_path):
    with pytest.raises(hq.HopfQFTError, match=r"'W\+' is not a name"):
        through_a_model_file(cubic("W+"), tmp_path)
    assert through_an_expansion(cubic("W+"), tmp_path) == cubic("W+")


@pytest.mark.parametrize("name", ["end", "sector", "integer", "external", "φ"])
def test_words_of_the_grammar_can_name_fields(name, tmp_path):
    assert through_a_model_file(cubic(name), tmp_path) == cubic(name)


def test_symbols_of_fields_reach_the_space(tmp_path):
    space = hq.FermionicSpace("q", conjugate="qb", latex=r"\chi")
    theory = through_a_model_file(hq.Theory(space, [hq.Vertex("qb q qb q")]), tmp_path)
    assert [field.latex for field in theory.space.fields] == [r"\chi", r"\overline{\chi}"]


def test_lines_are_short_enough_for_qgraf(tmp_path):
    theory = cubic(attributes={"rule": "it's long " * 50, "quotes": "'" * 99})
    assert through_a_model_file(theory, tmp_path) == theory
    assert max(map(len, (tmp_path / "theory.qgraf").read_text().splitlines())) < 80


TEXT = st.text("ab'\"[];,=%#*\\ \t\né", max_size=6) | st.text(max_size=3)
ATTRIBUTES = st.dictionaries(st.sampled_from(["f", "F", "mass", "latex", "a b"]), TEXT | st.lists(TEXT, max_size=3))


@settings(max_examples=60)
@given(place=st.sampled_from(["field", "vertex", "constants"]), attributes=ATTRIBUTES)
def test_any_attributes_come_back_equal_or_are_refused(tmp_path_factory, place, attributes):
    chosen = {place: attributes}
    theory = hq.Theory(
        hq.BosonicSpace("s", conjugate="t"),
        [hq.Vertex("s t s t", attributes=chosen.get("vertex"))],
        attributes={"s": chosen.get("field", {})},
        constants=chosen.get("constants"),
    )
    folder = tmp_path_factory.getbasetemp()
    assert through_an_expansion(theory, folder) == theory
    try:
        assert through_a_model_file(theory, folder) == theory
    except hq.HopfQFTError as error:
        assert str(error).startswith("Cannot write the theory as a model file")
        assert any(" " in name or not isinstance(v, str) or not v.isprintable() for name, v in attributes.items())
