"""``hopfqft qgraf`` as its callers see it, and ``hopfqft graphs --style``."""

import gzip
import os
import re
import signal
import subprocess
import tracemalloc
from pathlib import Path

import pytest
from support.qgraf import MODELS, RAYS, census, check_momenta, control, diagrams, diagrams_in, write
from support.tools import COMMAND, hopfqft

import hopfqft as hq
from hopfqft.formats.qgraf import run_control_file

TWO = "output = 'out';\nstyle = 'style';\noutput = 'second';\nstyle = 'style';"
INPUTS = {"model", "style", "qgraf.dat"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(model=MODELS["qed"], style=RAYS)


def prepare(loops=1, **options):
    write(**{"qgraf.dat": control("A", "psi, psibar", loops, **options)})


def test_success_shows_one_total_and_never_the_word_that_callers_fear():
    prepare("0 to 1", head="messages = 'errors.log';\noutput = 'Error terror';\nstyle = 'style';")
    done = hopfqft("qgraf")
    assert (done.returncode, done.stderr) == (0, "") and "error" not in done.stdout.lower()
    assert (
        re.findall(r"total\s*=\s*(\d+)\s+connected diagram", done.stdout) == ["7"] and "loops = 0 to 1;" in done.stdout
    )
    assert set(os.listdir()) == {*INPUTS, "Error terror"} and len(diagrams_in(Path("Error terror").read_text())) == 7


def test_config_chooses_how_much_is_shown():
    shown = {}
    for config in "noinfo", "info", "verbose", "":
        prepare(0, head=f"config = {config};")
        run_control_file("qgraf.dat", shown.setdefault(config, []).append)
    assert shown["noinfo"] == [] and shown["info"][-1].strip() == "total =  1 connected diagram"
    assert ["vertices by degree: 3^1" in "".join(lines) for lines in shown.values()] == [False, False, True, True]


@pytest.mark.parametrize("arguments", [["absent"], ["a", "b"], ["--limit", "3"]])
def test_failure_has_the_word_error_and_no_total_and_leaves_no_file(arguments):
    prepare(head="config = noinfo;\n" + TWO)
    done = hopfqft("qgraf", *arguments)
    assert done.returncode == 2 and done.stdout.startswith("error: ") and "total" not in done.stdout
    assert done.stdout.removeprefix("error: ") in done.stderr and set(os.listdir()) == INPUTS


def test_errors_are_added_to_the_file_for_messages():
    write(log="earlier\n")
    for name in "log", "model":
        prepare(options="onepy", head=f"messages = '{name}';")
        with pytest.raises(hq.HopfQFTError):
            run_control_file("qgraf.dat", print)
    assert Path("log").read_text().startswith("earlier\nerror: qgraf.dat, line 7: unknown option 'onepy'")
    assert Path("model").read_text() == MODELS["qed"]


@pytest.mark.parametrize("name", ["out", "second"])
@pytest.mark.parametrize("when", ["before", "during", "during, on a disk without links"])
def test_a_file_that_exists_is_kept_and_the_other_is_not_written(name, when, monkeypatch):
    def no_links(*arguments, **options):
        raise PermissionError

    def meanwhile(line):
        if ("loops = " if when == "before" else "3^3") in line:
            write(**{name: "precious"})

    if "links" in when:
        monkeypatch.setattr(os, "link", no_links)
    prepare(head=TWO)
    with pytest.raises(hq.HopfQFTError, match="exists, and is not overwritten"):
        run_control_file("qgraf.dat", meanwhile)
    assert Path(name).read_text() == "precious" and set(os.listdir()) == {*INPUTS, name}
    os.unlink(name)
    assert run_control_file("qgraf.dat", print) == 6 and Path("out").read_text() == Path("second").read_text() != ""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_says_so_and_leaves_no_file(number):
    prepare("0 to 9", head=TWO)
    with subprocess.Popen([*COMMAND, "qgraf", "--limit", "none"], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert any("3^7" in line for line in process.stdout)
            process.send_signal(number)
            rest = process.communicate(timeout=30)[0]
        finally:
            process.kill()
    assert process.returncode == 128 + number and "error" in rest and "total" not in rest
    assert set(os.listdir()) == INPUTS


def test_the_files_are_written_though_nobody_reads_the_screen():
    prepare()
    reading, writing = os.pipe()
    os.close(reading)
    assert subprocess.run([*COMMAND, "qgraf"], stdout=writing).returncode == 0
    os.close(writing)
    assert len(diagrams_in(Path("out").read_text())) == 6


def test_the_version_line_is_the_one_that_callers_parse():
    for flag in "--version", "-version":
        first, second = hopfqft("qgraf", flag).stdout.splitlines()
        assert first == "qgraf-3.6.10" and second.startswith(f"hopfqft {hq.__version__}")


def test_memory_does_not_grow_with_the_output():
    write(style=RAYS.replace("<epilogue>", "x" * 5000 + "\n<epilogue>"))
    prepare(4)
    tracemalloc.start()
    try:
        run_control_file("qgraf.dat", lambda line: "vertex degrees" in line and tracemalloc.reset_peak())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert Path("out").stat().st_size > 15 * peak
    os.unlink("out")


def test_a_style_is_a_format_of_graphs():
    expected = census(diagrams("qed", "psi, A", "psi, A", 1, "onshell"))
    arguments = ["graphs", "qed", "--legs", "psi A -> psi A", "--loops", 1, "--on-shell", "--style", "style"]
    text = hopfqft(*arguments).stdout
    assert census(diagrams_in(text)) == expected and expected.total() == 12
    assert hopfqft(*arguments, "--check", "--workers", 2, "-o", "list.gz").returncode == 0
    assert gzip.decompress(Path("list.gz").read_bytes()).decode() == text


def test_a_style_takes_legs_that_all_go_out_counterterms_and_the_vacuum():
    write(model="[s, s, +] [s, s, s, s; coupling = '-g'] [s, s; loops = 1, coupling = d]")
    listing = diagrams_in(hopfqft("graphs", "model", "--legs", "s,s", "--loops", 2, "--style", "style").stdout)
    assert len(listing) == hq.load_theory("model").count_graphs("s s", loops=2) and min(listing[0].rays) == -4
    for diagram in listing:
        check_momenta(diagram)
    write(style=RAYS.replace(" v(", " [coupling] v("))
    text = hopfqft("graphs", "model", "--loops", 2, "--style", "style").stdout
    assert sorted(text.splitlines()) == [
        "(+1/2) d v(s(1,k1),s(2,-k1))",
        "(+1/8) -g v(s(1,k1),s(2,-k1),s(3,k2),s(4,-k2))",
    ]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--loops", 1, "--disconnected"], "describes connected graphs"),
        (["--loops", 0], "bare propagator"),
        (["--loops", 1, "--format", "form"], "neither --format nor --count"),
    ],
)
def test_what_a_style_cannot_describe_is_refused(more, message):
    done = hopfqft("graphs", "qed", "--legs", "A,A", "--style", "style", "-o", "out", *more)
    assert done.returncode == 2 and message in done.stderr and not Path("out").exists()


def test_the_manuals_example_prints_what_it_says():
    page = (Path(__file__).parents[2] / "docs" / "qgraf.md").read_text("utf-8")
    write(**dict(re.findall(r"(?s)`([\w.]+)`:\n\n```text\n(.*?)```", page)))
    screen, listing = re.search(r"(?s)\$ hopfqft qgraf\n(.*?)\$ cat bhabha.frm\n(.*?)```", page).groups()
    assert hopfqft("qgraf").stdout.endswith(screen.partition("…\n")[2]) and Path("bhabha.frm").read_text() == listing
