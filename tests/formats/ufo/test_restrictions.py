"""Restriction cards and unitary gauge."""

import pytest
from support.ufo import FILES, internal

import hopfqft as hq

CARD = FILES["restrict_default.dat"]


def couplings(theory):
    return {term.coupling for each in theory.vertices for term in each.terms}


def test_a_card_removes_what_vanishes_and_only_when_asked(load):
    whole, restricted = load(), load("default")
    assert couplings(whole) - couplings(restricted) == {"contact", "yukawa"}
    assert [theory.field("n1").attribute("mass") for theory in (whole, restricted)] == ["Mn", "0"]
    assert (restricted.name, restricted.constants["c"], restricted.field("se+").attribute("mass")) == (
        "toy-default",
        "0.0",
        "Ms",
    )


def test_an_order_exists_even_if_no_vertex_is_left_with_it(load):
    theory = load("default")
    assert [theory.count_graphs("e- e- -> e- e-", loops=0, orders={"NP": n}) for n in (0, 1)] == [2, 0]
    assert theory.graphs("e- e- -> e- e-", loops=0, orders={"NP": 0}).check().complete
    with pytest.raises(hq.HopfQFTError, match=r"Unknown order 'np'. Did you mean 'NP'"):
        theory.graphs("e- e+", loops=0, orders={"np": 0})


def test_a_card_may_be_any_file(load, tmp_path):
    (tmp_path / "mine.dat").write_text(CARD.replace("1 2 0.0", "1 2 0.1"))
    assert "yukawa" in couplings(load(tmp_path / "mine.dat")) & couplings(load(str(tmp_path / "mine.dat")))
    with pytest.raises(hq.HopfQFTError, match=r"Unknown restriction 'defualt'. Did you mean 'default'"):
        load("defualt")


@pytest.mark.parametrize(
    ("value", "vanishes"),
    [
        ("G - 4*ee", True),
        ("gw*sw/ee - 1", True),
        ("0.1 + 0.2 - ee", True),
        ("cmath.sin(cmath.pi)", True),
        ("cmath.cos(2*cmath.atan(1))*cot(1)", True),
        ("im(cmath.exp(complex(0,1)*cmath.pi))", True),
        ("cmath.sqrt(-4) - 2j", True),
        ("cmath.sqrt(complexconjugate(-4)) - 2j", True),
        ("cond(y, 0, 1)", True),
        ("1/y if y != 0 and 1/y > 1 else y or c", True),
        ("complex(1,2).conjugate() + complex(-1,2)", True),
        ("cond(y, 1, 0)", False),
        ("G - 4.000001*ee", False),
        ("ee/MW**20", False),
        ("cmath.sin(1e-30)", False),
    ],
)
def test_terms_that_cancel_vanish_and_small_ones_do_not(load, value, vanishes):
    assert ("glue" not in couplings(load("default", couplings=("'-G'", repr(value))))) == vanishes


@pytest.mark.parametrize(("entry", "value"), [("0.000001e-99", "0.0"), ("9.999999e-1", "1.0")])
def test_a_free_zero_or_one_keeps_its_couplings(load, entry, value):
    card = ("1 1 0.0\n 1 2 0.0", f"1 1 {entry}\n 1 2 {entry}")
    theory = load("default", restrict_default=card, couplings=("'-G'", "'(c - y)*y**4*(1 - y)**4'"))
    assert "glue" in couplings(theory) and theory.constants["y"] == value


@pytest.mark.parametrize(
    "card",
    [
        CARD.upper(),
        CARD.lower().replace(" ", "\t"),
        CARD.replace("1.2e+00", "+1.2D0").replace("Block MASS", "  Block MASS Q= 1.0e+03 # running"),
        CARD + "  0.5 2 11 1000022 # a branching ratio\nBlock SPINFO\n 1 SOFTSUSY\nBlock MASS\n 24 80.0\n 25 125\n",
        CARD + "XSECTION 1.3E+04 2212 2212 2 1000011 -1000011\n 0 2 0 1.0 1.0 10550 2.5E-03 Tool 1.0\n",
        CARD.replace("Block MASS", "xsection 8000 2212 2212 1 25\n 1 2 0.5\nDECAY1L 25 1.0\n 1 2 0.5\nBlock MASS"),
        f"<slha>\n{CARD}</slha>\n",
        f"<header>\n<run>\n 10 = nevents\n</run>\n<SLHA><![CDATA[\n{CARD}]]></SLHA>\n<init>\n 1 0.7\n</init>\n",
        "# from the <slha> part of a banner\n" + CARD,
        CARD.replace("1 1 0.0", "1 1 0.00000000+000").replace("24 80", "24 8.0Q+01"),
        CARD.replace("\n", "\r").encode("utf-16"),
        "# Gauß\n".encode("latin-1") + CARD.replace("\n", "\r\n").rstrip().encode(),
    ],
)
def test_a_card_is_read_as_people_write_it(load, card):
    assert load("default") == load("default", restrict_default=card if isinstance(card, bytes) else card.encode())


@pytest.mark.parametrize(
    ("entry", "value"), [("1.23456789-100", 1.23456789e-100), ("-2.5+120", -2.5e120), ("1.D-3", 1e-3)]
)
def test_fortrans_numbers_have_their_values(load, entry, value):
    assert float(load("default", restrict_default=("1 2 0.0", f"1 2 {entry}")).constants["y"]) == value


def test_an_automatic_width_does_not_vanish(load):
    changes = {"couplings": ("'-G'", "'Ws'")}
    assert "glue" in couplings(load("default", restrict_default=("11 1.0", "11 Auto"), **changes))
    assert "glue" not in couplings(load("default", restrict_default=("11 1.0", "11 0"), **changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"restrict_default": ("1 0.3", "1 0,3")}, r"restrict_default.dat, line 3: an entry of GAUGE is integers"),
        ({"restrict_default": ("1 0.3", "1 nan")}, r"line 3: an entry of GAUGE"),
        ({"restrict_default": ("1 0.3", "1 0.3-1")}, r"line 3: an entry of GAUGE"),
        ({"restrict_default": ("# no", "\n<slha>\n# no")}, r"line 2: <slha> is never closed"),
        ({"restrict_default": b"<a>\n<slha>\nBlock GAUGE\n 1 x\n</slha>"}, r"line 4: an entry of GAUGE"),
        ({"restrict_default": ("# no", "no")}, r"line 1: this is not understood"),
        ({"restrict_default": "Blok MASS\n"}, r"line 14: this is not understood"),
        ({"restrict_default": "Block MASS\n 24 81\n"}, r"line 15: MASS 24 already has another value"),
        ({"restrict_default": (" 3 .48\n", "")}, r"no entry GAUGE 3, for the parameter sw of .*parameters.py, line 7"),
        ({"restrict_default": (" 3 .48", " 3 0")}, r"couplings.py, line 4: .* divides by zero"),
        ({"couplings": ("'-G'", "'9**9**9'")}, r"couplings.py, line 6: .* too large"),
        ({"parameters": internal("z", "1/y"), "couplings": ("'-G'", "'z'")}, r"parameters.py, line 22: .* by zero"),
        ({"parameters": internal("z", "z"), "couplings": ("'-G'", "'z'")}, r"line 22: .* z has no value yet"),
        (
            {"function_library": "f = Function('f', 'z', 'f(z) + f(z)')\n", "couplings": ("'-G'", "'f(1)'")},
            r"couplings.py, line 6: .* nest deeper than 32",
        ),
    ],
)
def test_a_fault_is_refused_with_its_place(load, changes, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        load("default", **changes)


def test_a_parameter_without_a_value_does_no_harm_if_nothing_needs_it(load):
    assert couplings(load("default", parameters=internal("z", "1/y"))) == couplings(load("default"))


@pytest.mark.parametrize("flag", ["goldstone", "GoldstoneBoson", "goldstoneboson"])
def test_unitary_gauge_leaves_out_goldstone_bosons_and_massive_ghosts(load, flag):
    whole, unitary = load(), load(unitary_gauge=True, particles=("goldstone", flag))
    gone = {"G+", "G-", "ghWp", "ghWp~"}
    assert {each.name for each in whole.fields} - {each.name for each in unitary.fields} == gone
    assert list(unitary.vertices) == [each for each in whole.vertices if not gone & set(each.fields)]


def test_unitary_gauge_says_when_the_model_does_not_allow_it(load):
    with pytest.raises(hq.HopfQFTError, match=r"__init__.py: the model's gauge = \[1\] lacks 0"):
        load(unitary_gauge=True, __init__=("[0, 1]", "[1]"))
    with pytest.warns(UserWarning, match=r"G\+ has the PDG code of a Goldstone boson") as caught:
        assert load(unitary_gauge=True, particles=(", goldstone=True", "")).field("G+")
    assert (caught[0].filename[-12:], caught[0].lineno) == ("particles.py", 11)
