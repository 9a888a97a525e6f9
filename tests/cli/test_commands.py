import json
import os
import select
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest
from support.shared import real_model
from support.theories import BUNDLED
from support.tools import COMMAND, hopfqft

import hopfqft as hq
from hopfqft.cli import main
from hopfqft.theories.engine import search

ENDLESS = ["graphs", "phi4", "--legs", "phi,phi", "--loops", "16", "--limit", "none"]


@pytest.fixture
def run(capfd):
    """The command in this process: (exit code, output, errors)."""

    def call(*arguments):
        handler = signal.getsignal(signal.SIGTERM)
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        signal.signal(signal.SIGTERM, handler)
        return stop.value.code, *capfd.readouterr()

    return call


def test_the_table_has_a_row_for_each_graph_and_a_total(run):
    code, output, errors = run("graphs", "qed", "--legs", "psi,psibar", "--loops", 2)
    lines = output.splitlines()
    assert (code, errors) == (0, "") and "10 graphs, sum of 1/S = 10" in lines[-1]
    assert sorted(line.split()[1] for line in lines[2:-1]) == ["+1"] * 5 + ["-1"] * 5


def test_json_lines_have_a_header_the_graphs_and_a_count(run):
    header, *graphs, last = map(
        json.loads, run("graphs", "qed", "--legs", "A", "--loops", 1, "--format", "jsonl")[1].splitlines()
    )
    assert header.keys() >= {"format", "version", "theory", "request"} and last["count"] == 1
    vertices, edges = [["psibar", "psi", "A"]], [[2, 1], [0, 3]]
    assert graphs == [{"legs": ["A"], "vertices": vertices, "edges": edges, "sign": -1, "symmetry_factor": 1}]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--one-pi --furry", {"one_pi": True, "furry": True}),
        ("--vertices :3 --no-self-loops", {"vertices": (None, 3), "no_self_loops": True}),
        ("--order g=4 --order weight=1:2", {"orders": {"g": 4, "weight": (1, 2)}}),
        ("--internal g,c --fermion-loops 1:", {"internal": "g c", "fermion_loops": (1, None)}),
        ("--unlabelled --workers 2", {"labelled": False}),
        ("--shard 2/3", {"shard": (2, 3)}),
    ],
)
def test_each_selection_reaches_the_library(run, flags, options):
    expected = hq.load_theory("qcd").graphs("g -> g", loops=2, **options)
    arguments = ["graphs", "qcd", "--legs", "g -> g", "--loops", 2, *flags.split()]
    assert (
        0 < len(expected) < hq.load_theory("qcd").count_graphs("g -> g", loops=2)
        and run(*arguments, "--count")[1] == f"{len(expected)}\n"
    )
    assert run(*arguments)[1] == expected.export("table")


def test_the_standard_model_has_1513_two_loop_z_self_energies(run):
    assert (
        "Total: 1513 graphs, sum of 1/S = 5823/4"
        in run("graphs", real_model("sm_gosam"), "--legs", "Z,Z", "--loops", 2, "--one-pi")[1]
    )


def test_help_version_and_the_list_of_theories(run):
    assert [line.split(":")[0] for line in run("theories")[1].splitlines()] == sorted(BUNDLED)
    assert all(name in run("graphs", "--help")[1] for name in BUNDLED)
    assert all(name in run("--help")[1] for name in ("graphs", "omega", "verify", "convert", "theories"))
    build = "plain Python" if search.__file__.endswith(".py") else "compiled"
    assert run("--version")[1] == f"hopfqft {hq.__version__} ({build} build)\n"


def test_omega_prints_the_weights_of_the_appendix(run):
    rows = run("omega", "--loops", 2, "--vertices", 2)[1].splitlines()[1:-1]
    assert [row.split()[2] for row in rows] == ["1/4", "1/8", "1/8", "1/12"]
    tensor = run("omega", "--loops", 0, "--vertices", 1, "--legs", "psibar,psi", "--theory", "qed", "--tensor")[1]
    assert tensor.split() == ["-1", "psi(x2)*psibar(x1)"]


def test_verify_reports_each_identity(run):
    code, output, _ = run("verify", "qed", "--degree", 2)
    assert code == 0 and "fails" not in output
    assert all(name in output for name in ("coassociativity", "antipode", "Lemma 12", "Proposition 15"))
    papers = [line for line in output.splitlines() if "Ω" in line or "Q_1" in line]
    assert len(papers) == 17 and all(line.endswith("proved for every field space and sign rule") for line in papers)


def test_verify_exits_with_1_if_an_identity_fails(run, monkeypatch):
    monkeypatch.setattr(hq.SymmetricAlgebra, "antipode_on_basis", lambda self, basis: {basis: 1})
    code, output, _ = run("verify", "--degree", 1)
    assert code == 1 and "counterexample: a" in output


@pytest.mark.parametrize(
    "damage", [None, lambda terms: terms[1:], lambda terms: [(terms[0][0], -terms[0][1]), *terms[1:]]]
)
def test_check_exits_with_1_for_a_dropped_graph_or_a_flipped_sign(run, monkeypatch, damage):
    graphs = hq.load_theory("qed").graphs("psi psibar", loops=2)
    if damage:
        monkeypatch.setattr(
            hq.Theory, "graphs", lambda *_, **__: hq.GraphSum(damage(graphs.terms()), request=graphs.request)
        )
    code, output, errors = run("graphs", "qed", "--legs", "psi,psibar", "--loops", 2, "--check")
    assert code == bool(damage) and "Total" in output and "signed sum" in errors


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("graphs qed --legs psi,psibr --loops 1", "Did you mean 'psibar'"),
        ("graphs qde --loops 1", "qed"),
        ("graphs qed --loops -1", "whole number"),
        ("graphs qed --loops 1.5", "not a valid integer"),
        ("graphs qed --loops 2 --order e", "NAME=N"),
        ("graphs qed --loops 2 --order e<=2", "=:N for at most"),
        ("graphs qed --loops 2 --shard 0/2", "at least 1"),
        ("graphs qed --loops 2 --limit nan", "limit"),
        ("graphs qed --loops 2 --count --check", "--count"),
        ("graphs qed --loops 2 -o /no/such/folder/out.jsonl", "Cannot write"),
        ("graphs phi4 --loops 40", "--limit none"),
        ("omega --loops 9 --vertices 9", "--limit"),
        ("omega --loops 1 --vertices 0", "at least 1"),
        ("verify qed --degree 30", "too large"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(run, arguments, message):
    code, output, errors = run(*arguments.split())
    assert (code, output) == (2, "") and message in errors and errors.count("Error") == 1


def test_a_broken_model_file_is_reported_with_its_line_and_no_traceback(tmp_path):
    (tmp_path / "model").write_text("[a, a, +]\n\n[a, a, b]\n")
    result = hopfqft("graphs", tmp_path / "model", "--loops", 2)
    assert result.returncode == 2 and "line 3" in result.stderr and len(result.stderr.splitlines()) == 1


def test_the_output_does_not_depend_on_the_hash_seed():
    arguments = ["graphs", "wess_zumino", "--legs", "z,zbar", "--loops", 2, "--format", "jsonl"]
    first, second = (hopfqft(*arguments, env=os.environ | {"PYTHONHASHSEED": seed}).stdout for seed in "12")
    assert first == second != ""


def members(session):
    """The live processes of a session."""
    fields = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields.append(path.read_text().rpartition(")")[2].split())
    return [each for each in fields if int(each[3]) == session and each[0] != "Z"]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


linux = pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="it reads the process table from /proc")


@linux
@pytest.mark.parametrize(
    ("workers", "number"), [(1, signal.SIGINT), (2, signal.SIGINT), (2, signal.SIGTERM), (2, signal.SIGKILL)]
)
def test_an_interrupted_run_leaves_no_worker_and_no_partial_file(tmp_path, workers, number):
    target = tmp_path / "graphs.jsonl"
    target.write_text("old")
    command = [*COMMAND, *ENDLESS, "--workers", str(workers), "-o", target]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, start_new_session=True, preexec_fn=default_interrupt
    ) as process:
        try:
            wait_until(lambda: int(Path(f"/proc/{process.pid}/io").read_text().split()[3]) > 100_000)
        finally:
            (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        assert process.stderr.read() == b"" and process.wait() in (128 + number, -number)
    wait_until(lambda: not members(process.pid))
    assert list(tmp_path.iterdir()) == [target] and target.read_text() == "old"


def default_interrupt():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell makes its background jobs ignore it


@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_closed_pipe_ends_the_command_quietly(workers):
    command = [*COMMAND, *ENDLESS, "--workers", workers, "--format", "jsonl"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() and process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.slow
@linux
def test_a_long_run_shows_progress_in_a_terminal_and_not_in_a_pipe():
    screen, terminal = os.openpty()
    pytest.importorskip("termios").tcsetwinsize(terminal, (24, 100))
    piped = subprocess.Popen([*COMMAND, *ENDLESS, "--count"], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    watched = subprocess.Popen([*COMMAND, *ENDLESS, "--count"], stdout=terminal, stderr=terminal)
    shown = bytearray()

    def has_counted_for_a_while():
        shown.extend(os.read(screen, 4096) if select.select([screen], [], [], 0)[0] else b"")
        return shown.count(b" graphs [") > 10

    try:
        wait_until(has_counted_for_a_while)
    finally:
        for process in (piped, watched):
            process.kill()
    assert piped.communicate() == (b"", b"") and watched.wait()


@pytest.mark.parametrize(
    ("arguments", "options", "heading"),
    [
        (  # the connected graphs of QED all have the same numbers of lines
            "--lines psi=1: --lines A=0 --disconnected",
            {"lines": {"psi": (1, None), "A": 0}, "connected": False},
            "lines of psi >= 1, lines of A = 0",
        ),
        ("--bridges A=0", {"bridges": {"A": 0}}, "bridges of A = 0"),
        ("--skeleton psi,A", {"skeleton": "psi A"}, "skeleton: psi A"),
        ("--disconnected --vertices :4", {"connected": False, "vertices": (None, 4)}, "connected or not"),
    ],
)
def test_lines_bridges_skeletons_and_products_are_selected_checked_and_saved(
    arguments, options, heading, run, tmp_path
):
    qed, file = hq.load_theory("qed"), tmp_path / "graphs.jsonl"
    expected = qed.graphs("psi psibar A", loops=1 if "connected" in options else 2, **options)
    command = ["graphs", "qed", "--legs", "psi,psibar,A", "--loops", expected.request.loops, *arguments.split()]
    assert 0 < len(expected) != qed.count_graphs("psi psibar A", loops=expected.request.loops)
    assert run(*command, "--count")[1] == f"{len(expected)}\n"
    code, _, errors = run(*command, "--check", "-o", file)
    assert code == 0 and "Check passed" in errors
    loaded = hq.load_graphs(file)
    assert loaded.terms() == expected.terms() and loaded.request == expected.request
    assert heading in run("convert", file, "--format", "table")[1].splitlines()[0]

    # The same header above the graphs of another request.
    other = qed.graphs("psi psibar A", loops=expected.request.loops, connected=False)
    lines = [file.read_text().splitlines()[0], *other.export("jsonl").splitlines()[1:-1], f'{{"count": {len(other)}}}']
    file.write_text("\n".join(lines).replace(', "connected": false', "") + "\n")
    assert "breaks the condition" in run("convert", file)[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--disconnected", "needs legs"),
        ("--legs A,A --disconnected --format nickel", "has products too"),
        ("--lines t=1", "Declared fields"),
        ("--skeleton psi,t", "Declared fields"),
        ("--lines psi", "NAME=N"),
        ("--lines psi=-1", "The lines of psi"),
        ("--bridges A=2:1", "above its upper bound"),
        ("--bridges A=1 --bridges A=2", "twice"),
        ("--lines psi=1 --lines psibar=1", "Name one of them"),
    ],
)
def test_a_bad_selection_of_lines_or_parts_is_refused_before_any_output(arguments, message, run):
    code, output, errors = run("graphs", "qed", "--loops", 2, *arguments.split())
    assert (code, output) == (2, "") and message in errors
