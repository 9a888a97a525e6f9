"""Other people's models give the numbers of diagrams that FeynGraph and MadGraph do."""

import json
from pathlib import Path

import pytest

import hopfqft as hq

ROWS = json.loads((Path(__file__).parents[1] / "data" / "ufo_counts.json").read_text())


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['model']}, {row['process']}, {row['loops']}")
def test_the_number_of_graphs_is_that_of_other_generators(model, row):
    theory = model(row["model"], **{key: row[key] for key in ("restriction", "unitary_gauge") if key in row})
    options = {"orders": row["orders"], "internal": row.get("internal"), **dict.fromkeys(row["filters"], True)}
    assert theory.count_graphs(row["process"], loops=row["loops"], **options) == row["graphs"]


def test_madgraphs_electroweak_loop_model_gives_certified_graphs_under_its_usual_names(model):
    theory = model("loop_qcd_qed_sm", restriction="default")
    assert theory.count_graphs("e+ e- -> mu+ mu-", loops=0) == 2
    assert theory.graphs("e+ e- -> mu+ mu-", loops=1).check().complete
    boxes = theory.graphs("g g g g", loops=1, one_pi=True)
    assert set(map(hq.ConnesKreimer(theory).degree_of_divergence, boxes)) == {0}


def test_gauge_and_card_take_bhabha_scattering_from_eight_graphs_to_four(model):
    options = [{}, {"unitary_gauge": True}, {"restriction": "default", "unitary_gauge": True}]
    assert [model("sm", **each).count_graphs("e+ e- -> e+ e-", loops=0) for each in options] == [8, 6, 4]


def test_the_largest_model_splits_into_as_many_vertices_as_in_madgraph(model):
    vertices = model("SMEFTsim_general_alphaScheme_UFO").vertices
    assert (len({each.attributes["name"] for each in vertices}), len(vertices)) == (4331, 10229)


@pytest.mark.parametrize(
    ("name", "process", "options"),
    [
        ("sm", "H -> a a", {"loops": 1, "one_pi": True}),
        ("MSSM_SLHA2", "u u~ -> go go g", {"loops": 0, "orders": {"QED": 0}}),
        ("SMEFTsim_U35_MwScheme_UFO", "u u~ -> u u~", {"loops": 0, "orders": {"NP": 1, "NPprop": 0}}),
    ],
)
def test_an_expansion_is_certified_and_reads_back(model, tmp_path, name, process, options):
    graphs = model(name).graphs(process, **options)
    graphs.save(tmp_path / "graphs.jsonl")
    assert graphs.check().complete
    assert hq.load_graphs(tmp_path / "graphs.jsonl").terms() == graphs.terms()
