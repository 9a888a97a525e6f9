"""``hopfqft convert``."""

import pytest
from click.testing import CliRunner
from support.tools import hopfqft

import hopfqft as hq
from hopfqft.cli.convert import convert
from hopfqft.graphs.expansion import FORMATS

QED = hq.load_theory("qed")
GRAPHS = QED.graphs("psi psibar", loops=2)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    GRAPHS.save("whole.jsonl.gz")
    for part in (1, 2):
        QED.graphs("psi psibar", loops=2, shard=(part, 2)).save(f"part{part}.jsonl")


def run(*arguments):
    return CliRunner().invoke(convert, arguments, catch_exceptions=False).stdout


@pytest.mark.parametrize("format", sorted(FORMATS))
def test_a_saved_expansion_converts_to_what_the_graphs_would_give(format):
    assert run("whole.jsonl.gz", "--format", format) == GRAPHS.export(format)


def test_shards_merge_into_the_format_that_the_suffix_asks_for(tmp_path):
    run("part2.jsonl", "part1.jsonl", "-o", "graphs.frm")
    assert (tmp_path / "graphs.frm").read_text() == GRAPHS.export("form")


def test_a_file_can_be_converted_onto_itself():
    run("whole.jsonl.gz", "-o", "whole.jsonl.gz")
    assert hq.load_graphs("whole.jsonl.gz").terms() == GRAPHS.terms()


def test_one_shard_alone_is_converted_only_on_request():
    result = hopfqft("convert", "part1.jsonl")
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith("Error: Missing 1 of 2 shards: 2/2")
    assert "shard 1/2" in run("part1.jsonl", "--partial")


def test_standard_input_is_read():
    result = hopfqft("convert", "-", "--format", "nickel", input=GRAPHS.export("jsonl"))
    assert result.stdout == GRAPHS.export("nickel")
