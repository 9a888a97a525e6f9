"""Reading model files: the grammar, the ways people save them, and the errors."""

import codecs
import re
from pathlib import Path

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from support.shared import real_model

import hopfqft as hq
from hopfqft.formats.model_files import bundled_theories

e, g, M = sp.symbols("e g M")

FULL = """\
% a comment
  # another
* and [a, third]
[ title = 'It''s ' 'joined; [with] % marks' ]
[psi, psibar, -1; Mass = m, charge = (-1, +1),
% a comment inside a statement
     spin = 1/2]
[A, A, +, notadpole; charge = ('0')]   % after a statement
[J, J, +1, external] [X, Xbar, +, internal]
[psibar, psi, A; COUPLING = e, order = 1]
[psibar, psi, A; coupling = 'e^3', Loops = 1]
[psibar, psi, J]
"""
SCALAR = "[phi, phi, +]\n[phi, phi, phi]\n"
REAL_MODELS = {"qed3_feynhelpers": (4, 3), "qcd2_loopscalla": (5, 7), "sm_gosam": (24, 169), "symanzik_qcd": (9, 135)}

WAYS_OF_SAVING = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "two marks": lambda text: codecs.BOM_UTF8 + text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-16 big-endian without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1 comment": lambda text: b"% M\xf8ller \x85 [x, y]\n" + text.encode(),
    "unicode separator in a comment": lambda text: ("% one\u2028two\x0cthree\n" + text).encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs and indentation": lambda text: text.replace("\n", " \t\n\t  ").encode(),
    "no-break spaces": lambda text: text.replace("\n", "\n\xa0").encode(),
    "blank lines": lambda text: text.replace("\n", "\n\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
}


def test_every_construct_of_the_grammar_has_its_meaning(load):
    space = (
        hq.FermionicSpace("psi", conjugate="psibar")
        + hq.BosonicSpace("A")
        + hq.BosonicSpace("J")
        + hq.BosonicSpace("X", conjugate="Xbar")
    )
    expected = hq.Theory(
        space,
        [
            hq.Vertex("psibar psi A", coupling=e, attributes={"order": "1"}),
            hq.Vertex("psibar psi A", coupling=e**3, loops=1),
            hq.Vertex("psibar psi J"),
        ],
        external="J",
        internal="X",
        notadpole="A",
        attributes={"psi": {"Mass": "m", "charge": ("-1", "+1"), "spin": "1/2"}, "A": {"charge": ("0",)}},
        constants={"title": "It's joined; [with] % marks"},
    )
    theory = load(FULL)
    assert theory == expected
    assert theory.space == space
    assert theory.field("psibar").attribute("charge") == "+1"


@pytest.mark.parametrize("way", WAYS_OF_SAVING)
def test_the_way_of_saving_does_not_change_the_theory(load, way):
    assert load(WAYS_OF_SAVING[way](FULL)) == load(FULL)


@pytest.mark.parametrize("name", REAL_MODELS)
def test_real_models_are_read_whole_and_survive_saving(load, name, tmp_path):
    path = real_model(name)
    theory = hq.load_theory(path)
    assert (sum(not field.barred for field in theory.fields), len(theory.vertices)) == REAL_MODELS[name]
    for way, save in WAYS_OF_SAVING.items():
        assert load(save(path.read_text())) == theory, way
    hq.save_theory(theory, tmp_path / "copy")
    assert hq.load_theory(tmp_path / "copy") == theory


def test_paths_may_have_spaces_accents_and_no_suffix(tmp_path):
    path = tmp_path / "mes modèles" / "φ cubé"
    path.parent.mkdir()
    path.write_text(SCALAR)
    assert hq.load_theory(str(path)).name == "φ cubé"


def test_a_file_named_like_a_bundled_theory_is_never_passed_over_silently(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("qed").write_text(SCALAR)
    assert len(hq.load_theory("./qed").fields) == len(hq.load_theory(Path("qed")).fields) == 1
    with pytest.warns(UserWarning, match=r"write '\./qed'"):
        assert len(hq.load_theory("qed").fields) == 3


def test_the_docstring_lists_the_bundled_theories():
    assert all(f"``{name}``" in hq.load_theory.__doc__ for name in bundled_theories())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-g^2", -(g**2)),
        (" 3/4 * e ** 2 * g", 3 * e**2 * g / 4),
        ("g/M^2", g / M**2),
        ("g*M^-2", g / M**2),
        ("-g/(2*M)^(+2)", -g / (4 * M**2)),
        ("1/2/g*e", e / (2 * g)),
        ("-2^2", -4),
        ("e*-g", -e * g),
        ("0", 0),
        ("I*pi*lambda", sp.Mul(*sp.symbols("I pi lambda"))),
        *((text, sp.Symbol(text)) for text in ["-e+g", "0.5*g", "2 g", "g^e", "g^2^3", "g^(1/2)", "f(g)", "(g", "g*"]),
        ("__import__(os).exit(1)", sp.Symbol("__import__(os).exit(1)")),
    ],
)
def test_a_coupling_is_a_product_or_one_opaque_symbol(load, text, expected):
    assert load(f"[a, a, +]\n[a, a, a; coupling='{text}']").vertices[0].coupling == expected


@pytest.mark.parametrize(
    ("third_line", "cause"),
    [
        ("[phi, phi, Z]", r"the vertex \[phi, phi, Z\] uses 'Z', which has no propagator. Declared fields: phi"),
        ("[chi, chi]", "A propagator needs a sign"),
        ("[phi, chi, +]", "'phi' already has a propagator, in line 1. Propagator mixing"),
        ("[chi, chi, +, extrenal]", "Did you mean 'external'"),
        ("[chi, chi, +, external, internal]", "both external and internal"),
        ("[chi, chi, +2]", "the sign . or - of a propagator, but found '.2'"),
        ("[chi, chi, '+']", "a sign without quotes"),
        ("[chi, chi, −]", "U.2212 MINUS SIGN"),
        ("[chi, chi, +; mass=‘m’]", "U.2018"),
        ("[chi, chi, +; mass=1.5]", "single quotes"),
        ("[chi, chi, +; mass=1/0]", "single quotes"),
        ("[chi, chi, +; mass='m]", "no closing quote"),
        ("[chi, chi, +; mass=m, MASS=M]", "mass and MASS both give the mass"),
        ("[chi, chi, +; f=1, f=2]", "'f' is given twice"),
        ("[chi, chi, +; f=(1, 2, 3)]", "at most two fields"),
        ("[chi, chi, +; f=((1))]", "cannot nest"),
        ("[chi, chi, +; f=1 h=2]", "found 'h'"),
        ("[chi, chi, -] [chi, phi, phi]", "is odd"),
        ("[phi, phi, phi", "not closed"),
        ("[phi, phi, phi\n[phi, phi, phi]", "not closed"),
        ("[phi phi phi]", "expected ',' or ']'"),
        ("[phi, , phi]", "the name of a field"),
        ("[]", "expected a name"),
        ("phi, phi, phi]", "square brackets"),
        ("[phi, phi, phi] stray", "found 'stray'"),
        ("[phi, phi, phi; loops=-1]", "whole number"),
        ("[phi, phi, phi; coupling=(e, g)]", "one value"),
        ("[phi, phi, phi; coupling='g/0']", "divides by zero"),
        ("[phi, phi, phi; coupling='9^99999999999']", "beyond the limit"),
        ("[phi, phi, phi; coupling='((9^999)^999)^999']", "beyond the limit"),
        (f"[phi, phi, phi; coupling='{'(' * 999}g{')' * 999}']", "nest deeper than the limit of 32"),
        (f"[phi, phi, phi; coupling={'9' * 5000}]", "limit of 4000 characters"),
        ("[" * 10**5, "expected a name"),
        ("[c = 1] [c = 2]", "constant c is given twice"),
        ("[c = '\0']", "zero byte"),
        ("[c = 'M\udcf8ller']", "0xF8 is not UTF-8"),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_a_fault_is_refused_with_the_file_the_line_and_the_cause(load, third_line, cause):
    with pytest.raises(hq.HopfQFTError, match=rf"model\.qgraf, line 3: .*{cause}"):
        load((SCALAR + third_line).replace("\n", "\r\n").encode(errors="surrogateescape"))


@pytest.mark.parametrize("text", ["", "% [phi, phi, phi]", "[phi, phi, +]", "[model = 'none']"])
def test_a_file_without_a_vertex_is_an_error(load, text):
    with pytest.raises(ValueError, match=r"model\.qgraf: no vertex is recognised"):
        load(text)


def test_cut_off_utf16_is_refused_with_its_line(load):
    with pytest.raises(hq.HopfQFTError, match=r"line 2: .*UTF-16"):
        load(SCALAR.encode("utf-16")[:-5])


def test_a_file_beyond_the_size_limit_is_refused(load):
    with pytest.raises(hq.LimitError, match="8 MiB"):
        load(SCALAR + " " * 2**23)


def test_reading_stops_at_the_limit_on_vertices(load):
    with pytest.raises(hq.HopfQFTError, match=r"line 65536: .*limit of 65535"):
        load("[a]\n" * 70000 + "never read")


@pytest.mark.parametrize(
    ("source", "cause"),
    [("qde", "Did you mean 'qed'"), (".", "a folder, but not a UFO model"), ("", "cannot be the path"), (0, "path")],
)
def test_what_is_no_model_file_is_refused(source, cause):
    with pytest.raises(hq.HopfQFTError, match=cause):
        hq.load_theory(source)


def test_legs_may_be_separated_by_commas_or_spaces_or_be_a_process():
    theory = hq.load_theory(real_model("sm_gosam"))
    ways = ["mum mup em ep", "mum,mup, em,ep", "em ep -> mum mup"]
    assert {theory.graphs(legs, loops=0)[0].legs for legs in ways} == {("mum", "mup", "em", "ep")}


EXTENDED = (Path(__file__).parent / "data" / "leptons.qgraf").read_text()
PIECES = [*"[](),;=+-'%\n \\\0é", "::", ";;", "phi", "psi", "1", "1/2", "sector", "end", "coupling", "loops", "^"]


@settings(max_examples=250)
@given(st.data())
def test_any_text_gives_a_theory_or_a_clear_error(tmp_path_factory, data):
    text, submodel = data.draw(st.sampled_from([(FULL, None), (EXTENDED, "electrons"), (EXTENDED, "all")]))
    words = re.findall(r"\w+|\W", re.sub(r"(?m)^%.*\n", "", text))
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(words)))
        inserted = data.draw(st.lists(st.sampled_from(PIECES + words), max_size=2))
        words[start : start + data.draw(st.integers(0, 3))] = inserted
    path = tmp_path_factory.getbasetemp() / "fuzzed"
    path.write_bytes(data.draw(st.binary(max_size=4) | st.just(b"") | st.just(b"\n")) + "".join(words).encode())
    try:
        theory = hq.load_theory(path, submodel=submodel)
    except hq.HopfQFTError as error:
        assert re.match(rf"{re.escape(str(path))}(, line \d+)?: \S", str(error))
    else:
        hq.save_theory(theory, path)
        assert hq.load_theory(path) == theory


@pytest.mark.parametrize("keyword", ["EXTERNAL", "Internal", "NoTadpole"])
def test_a_keyword_may_be_in_any_case(load, keyword):
    assert load(f"[a, a, +] [b, b, +, {keyword}] [a, a, b]").field("b").keywords == {keyword.lower()}


def test_an_empty_value_stands_for_the_default(load):
    theory = load("[a, a, +; mass = ''] [a, a, a; coupling = '', loops = ' ']")
    assert theory.vertices == (hq.Vertex("a a a"),)
    assert theory.graphs("a a", loops=1, one_pi=True)[0].symanzik(0)[1] == 0


def test_the_manuals_counts_where_options_differ_from_qgrafs(load):
    phi3 = hq.load_theory("phi3")
    assert phi3.count_graphs("phi phi", loops=1, no_self_energies=True) == 1
    assert phi3.count_graphs("phi", loops=1, no_snails=True) == 0
    assert load("[a, a, +, notadpole] [a, a, a]").count_graphs("a", loops=1) == 1
