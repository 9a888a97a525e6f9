"""The additions of QGRAF 3.6: sectors, submodels, declarations and defaults."""

import re
from pathlib import Path

import pytest

import hopfqft as hq

PATH = Path(__file__).parent / "data" / "leptons.qgraf"
ELECTRONS = """
[gauge = feynman]
[A, A, +; charge = (0), mass = 0]
[em, ep, -; charge = (-1, 1), mass = me]
[ep, em, A; coupling = e, order = 1]
"""
HEAVY = """
[mum, mup, -; charge = (-1, 1), mass = M]
[H, H, +; charge = (7), mass = mH]
[mup, mum, A; coupling = e, order = 1]
[mup, mum, H; coupling = y, order = 0]
"""


def test_a_submodel_has_its_own_sectors_and_constants(load):
    assert hq.load_theory(PATH, submodel="electrons") == load(ELECTRONS + "[title = 'electrons only']")


def test_a_value_beats_the_sectors_default_which_beats_the_global_one(load):
    assert hq.load_theory(PATH, submodel="all") == load(ELECTRONS + HEAVY + "[title = leptons]")


def test_excluding_sectors_keeps_the_others(load):
    text = PATH.read_text().replace("[exclude :: ]", "[exclude :: heavy, heavy_vertices]")
    assert load(text, submodel="all") == load(ELECTRONS + "[title = leptons]")


def test_without_submodels_every_sector_counts(load):
    text = "[v_sector :: cubic]\n[a, a, +]\nsector[cubic]\n[a, a, a]\nend[cubic]\n[a, a, a, a]"
    assert load(text) == load("[a, a, +] [a, a, a] [a, a, a, a]")


def test_the_submodel_can_be_written_as_in_qgraf():
    assert hq.load_theory(f"all // {PATH}") == hq.load_theory(PATH, submodel="all")


@pytest.mark.parametrize("submodel", [None, "muons"])
def test_the_submodel_is_never_guessed(submodel):
    with pytest.raises(hq.HopfQFTError, match=r"line 2: .*Choose among electrons, all"):
        hq.load_theory(PATH, submodel=submodel)


def test_a_submodel_of_a_file_without_any_is_refused():
    with pytest.raises(hq.HopfQFTError, match="declares none"):
        hq.load_theory("qed", submodel="all")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("[p_functions ::", "[q_functions ::", 11, "'q_functions ::' is not supported"),
        ("[p_functions :: mass]", "[p_functions :: mass, charge]", 11, "'charge' is declared twice"),
        ("[p_functions :: mass]", "[p_functions :: mass, spin]", 28, "spin has neither a value here nor a default"),
        ("[;; mass = 0]", "[;; mass = 0] [;; mass = 1]", 13, "second default"),
        ("[;; mass = 0]", "[;; mass = (0)]", 13, "without parentheses"),
        ("[;; mass = 0]", "[;; width = 0]", 13, "'width' is not declared"),
        ("(0), (-1, 1)", "(0)", 29, "charge has neither a value"),
        ("order = 1]\n  [mup", "ordre = 1]\n  [mup", 44, "'ordre' is not declared"),
        ("[; order = 0]", "[; order = 1/2]", 45, "declared integer"),
        ("[; order = 0]", "[;; order = 0]", 43, "one semicolon"),
        ("[; title = 'leptons']", "", 6, "constant title has no value"),
        ("[gauge = feynman]", "[gage = feynman]", 7, "'gage' is not declared"),
        ("[include :: light_vertices]", "[include :: light]", 20, "'light' is not declared"),
        ("[exclude :: ]", "", 26, "needs .include"),
        ("[exclude :: ]", "[exclude :: ] [include :: heavy]", 25, "one include or exclude"),
        ("[exclude :: ]", "[exclude :: heavy]", 44, "uses 'mup', which has no propagator"),
        ("[mum, mup, -]", "[mum, mup, A]", 34, "only propagators"),
        ("end[heavy]\n", "\n", 38, r"cannot nest: end\[heavy\] is due"),
        ("end[heavy_vertices]", "", 42, "not closed"),
        ("[A, A, +]", "end[all]", 28, "closes nothing"),
        ("sector[light_vertices]", "sector[heavy]", 38, "already defined in line 31"),
        ("electrons, all]", "electrons, all, dark]", 2, "no block defines it"),
        ("sector[heavy]", "zone[heavy]", 31, "found 'zone'"),
    ],
)
def test_a_fault_in_the_extended_language_is_refused_by_name_and_line(load, old, new, line, cause):
    with pytest.raises(hq.HopfQFTError, match=f"line {line}: .*{cause}"):
        load(PATH.read_text().replace(old, new), submodel="all")


def test_a_declared_sector_without_a_block_is_empty(load):
    text = PATH.read_text().replace(":: heavy]", ":: heavy, dark]").replace("[include :: ", "[include :: dark, ")
    for submodel in "electrons", "all":
        assert load(text, submodel=submodel) == hq.load_theory(PATH, submodel=submodel)


def test_keywords_may_be_in_upper_case(load):
    keywords = r"\b(sector|submodel|end)(?=\[)|(integer )?\w+(?= ::)"
    text = re.sub(keywords, lambda match: match[0].upper(), PATH.read_text())
    assert all(word in text for word in ("SECTOR[", "END[", "INCLUDE", "INTEGER V_FUNCTIONS"))
    assert load(text, submodel="electrons") == hq.load_theory(PATH, submodel="electrons")
