"""Long work shows one bar, where someone is watching."""

import sys
from types import SimpleNamespace

import pytest
from support.algebras import MIXED
from support.tools import package

import hopfqft as hq
from hopfqft.foundations import progress
from hopfqft.foundations.progress import Progress, tracked

QED = hq.load_theory("qed")
a = MIXED.fields[0]


@pytest.fixture
def terminal(monkeypatch):
    """Someone watches, and a second passes whenever the clock is read."""
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    monkeypatch.setattr(progress, "_is_watched", lambda: True)
    monkeypatch.setattr(progress, "monotonic", iter(range(sys.maxsize)).__next__)


def lines(capsys):
    captured = capsys.readouterr()
    assert not captured.out
    return [line.rstrip() for line in captured.err.split("\r")]


@pytest.mark.parametrize(
    ("work", "title"),
    [
        (lambda: QED.graphs("psi psibar", loops=2, progress=False).check(), "check, definitions"),
        (lambda: QED.graphs("psi psibar", loops=2, progress=False).save("x.html"), "save"),
        (lambda: QED.graphs("psi psibar", loops=2, progress=False).export("svg"), "export, drawing"),
        (lambda: hq.sigma(a**4, loops=2)(a**2), "sigma, Corollary 16"),
        (lambda: hq.sigma(a**4, loops=2, method="graphs")(a**2), "sigma"),
        (lambda: hq.check_axioms(MIXED, degree=1), "check_axioms"),
        (lambda: hq.verify(MIXED.antipode**2, MIXED.identity + MIXED.projection(3), degree=2), "verify"),
    ],
)
def test_long_work_shows_a_bar_and_takes_it_away(terminal, capsys, work, title, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    work()
    shown = lines(capsys)
    assert any(line.startswith(f"{title}:") for line in shown) and shown[-2:] == ["", ""]


def test_short_work_and_work_that_is_told_to_be_quiet_show_nothing(terminal, capsys, monkeypatch):
    QED.iter_graphs("psi psibar", loops=3, progress=False).export("jsonl")
    monkeypatch.setattr(progress, "monotonic", lambda: 0)
    QED.graphs("psi psibar", loops=2).check()
    assert lines(capsys) == [""]


def test_a_part_shares_the_bar_of_the_whole_and_an_error_ends_both(terminal, capsys):
    with pytest.raises(ZeroDivisionError), Progress("whole", "parts") as whole:
        for part in whole.over([1, 0]):
            for _ in tracked(range(5), "part", "steps"):
                1 / part
    shown = lines(capsys)
    assert all(line.startswith("whole:") for line in filter(None, shown)) and shown[-2:] == ["", ""]
    assert any("0/2" in line and "4 steps" in line for line in shown)
    progress.advance()
    assert lines(capsys) == [""]


@pytest.mark.slow
def test_in_a_notebook_the_bar_is_an_ordinary_output_that_is_emptied(monkeypatch):
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    nbformat, messages = package("nbformat"), []

    class Client(package("nbclient").NotebookClient):
        def process_message(self, message, *rest):
            messages.append(SimpleNamespace(kind=message["msg_type"], data=message["content"].get("data")))
            return super().process_message(message, *rest)

    cell = "import hopfqft as hq; from hopfqft.foundations import progress; progress.DELAY = 0\n"
    cell += "hq.load_theory('qed').graphs('A A', loops=2, progress=False).check();"
    Client(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)]), kernel_name="python3").execute()
    kinds = [each.kind for each in messages]
    assert "stream" not in kinds and kinds.count("display_data") == 1
    first, *_, last = [each.data for each in messages if each.data]
    assert first["text/html"].startswith('<progress value="1" max="') and last == {"text/plain": ""}
