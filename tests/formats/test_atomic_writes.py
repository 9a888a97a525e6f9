"""A file is whole or untouched, and what is not a plain file is written as a shell would."""

import os
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.tools import COMMAND, hopfqft

import hopfqft as hq

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files and signals")
GRAPHS = hq.load_theory("qed").graphs("A A", loops=2)
TEXT = GRAPHS.export("jsonl")
SAME_GRAPHS = ["graphs", "qed", "--legs", "A,A", "--loops", "2", "--format", "jsonl"]

# The command, which sends itself a signal once it has written a few megabytes.
INTERRUPTED = """
import os, sys
from hopfqft.cli import main
from hopfqft.graphs.expansion import FORMATS, Format
def write(expansion):
    yield bytes(2**22)
    os.kill(os.getpid(), int(sys.argv[1]))
    yield bytes(2**22)
FORMATS["jsonl"] = Format(write)
main(["graphs", "qed", "--loops", "2", "-o", sys.argv[2]])
"""


@pytest.fixture(params=["nameless", "named", "copied"])
def old(request, tmp_path, monkeypatch):
    """An existing file, on a system with nameless files, without them, and where they cannot be given a name."""
    if request.param == "named":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    if request.param == "copied":
        monkeypatch.setattr(os, "link", lambda *_, **__: open(tmp_path / "absent"))  # noqa: SIM115
    path = tmp_path / "graphs.jsonl"
    path.write_text("old")
    return path


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_ctrl_c_leaves_the_old_file_and_nothing_else(old):
    def interrupt(graph):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hq.load_theory("qed").iter_graphs("A A", loops=2, where=interrupt).save(old)
    assert contents(old.parent) == {old.name: "old"}


@posix
def test_a_full_disk_leaves_the_old_file_and_nothing_else(old):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(hq.HopfQFTError, match=r"Cannot write .*graphs\.jsonl"):
            GRAPHS.save(old)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(old.parent) == {old.name: "old"}


@posix
def test_a_replaced_file_keeps_its_mode_and_its_links(old):
    old.chmod(0o640)
    link = old.with_name("link")
    link.symlink_to(old.name)
    GRAPHS.save(link)
    assert link.is_symlink()
    assert contents(old.parent) == {old.name: TEXT, "link": TEXT}
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


@posix
def test_a_new_file_has_the_mode_of_any_other(old):
    GRAPHS.save(new := old.with_name("n" * 255))
    assert new.stat().st_mode == old.stat().st_mode


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_killed_command_leaves_the_old_file(name, tmp_path):
    number, path = getattr(signal, name), tmp_path / "graphs.jsonl"
    path.write_text("old")
    restored = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    result = subprocess.run([sys.executable, "-c", restored + INTERRUPTED, str(int(number)), path])
    assert result.returncode in (-number, 128 + number)
    assert path.read_text() == "old"
    if name != "SIGKILL" or has_nameless_files(tmp_path):
        assert list(tmp_path.iterdir()) == [path]


def has_nameless_files(folder):
    try:
        os.close(os.open(folder, os.O_TMPFILE | os.O_WRONLY))
    except (AttributeError, OSError):
        return False
    return True


@posix
def test_a_fifo_is_written_and_read_in_place(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    with ThreadPoolExecutor(1) as pool:
        pool.submit(GRAPHS.save, fifo)
        assert hq.load_graphs(fifo).terms() == GRAPHS.terms()
    assert fifo.is_fifo()


@posix
def test_dev_stdout_reaches_a_pipe_and_appends_where_the_shell_does(tmp_path):
    assert hopfqft(*SAME_GRAPHS, "-o", "/dev/stdout").stdout == TEXT
    (log := tmp_path / "log").write_text("before\n")
    with log.open("a") as appended:
        subprocess.run([*COMMAND, *SAME_GRAPHS, "-o", "/dev/stdout"], stdout=appended, check=True)
    assert log.read_text() == "before\n" + TEXT


@pytest.mark.parametrize("name", [".", "absent/graphs.jsonl", "absent/"])
def test_a_place_that_cannot_be_written_is_refused(name, tmp_path):
    with pytest.raises(hq.HopfQFTError, match="Cannot write"):
        GRAPHS.save(f"{tmp_path}/{name}")
    assert not contents(tmp_path)
