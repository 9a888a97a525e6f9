"""Workers, executors and shards give the graphs of one process, in its order."""

import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import pytest
from support.theories import named
from support.tools import package

import hopfqft as hq
from hopfqft.theories.engine import build
from hopfqft.theories.running import parallel, processes, work_units, worker_shares

# The cut falls in the topologies, the legs, the species, or at the very end.
CASES = [
    ("phi4", "phi phi", 6),
    ("phi3", "phi " * 7, 0),
    ("qcd", "g g g", 2),
    ("wess_zumino", "z zbar", 2),
    ("qed", "A A", 0),
]


@pytest.fixture
def small_units(monkeypatch):
    """Cut small searches as finely as large ones are."""
    monkeypatch.setattr(work_units, "_FEWEST_UNITS", 64)
    monkeypatch.setattr(work_units, "_SAMPLED_SHARE", 4)
    monkeypatch.setattr(work_units, "_GRAPHS_A_BLOCK", 20)
    monkeypatch.setattr(worker_shares, "_GRAPHS", 50)
    monkeypatch.setattr(processes, "_may_fork", lambda: sys.platform == "linux")  # fresh ones would not see all this


@pytest.mark.parametrize(("name", "legs", "loops"), CASES)
def test_results_do_not_depend_on_the_number_of_workers(name, legs, loops, small_units):
    model = named(name)
    expected = model.graphs(legs, loops=loops)
    for workers in (2, 3):
        assert model.graphs(legs, loops=loops, workers=workers).terms() == expected.terms()
    assert model.count_graphs(legs, loops=loops, workers=2) == len(expected)
    assert model.iter_graphs(legs, loops=loops, workers=2).export("jsonl") == expected.export("jsonl")
    assert not multiprocessing.active_children()


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_any_executor_serves_and_stays_open(kind, small_units):
    model = named("qcd")
    expected = list(model.graphs("g g g", loops=2))
    with kind(2) as executor:
        assert list(model.graphs("g g g", loops=2, executor=executor, workers=5)) == expected
        assert model.count_graphs("g g g", loops=2, executor=executor) == len(expected)
        negative = model.graphs("g g g", loops=2, executor=executor, where=lambda graph: graph.sign < 0)
    assert list(negative) == [graph for graph in expected if graph.sign < 0]


def test_a_task_does_not_depend_on_what_its_worker_did_before(small_units):
    class Forgetful(ThreadPoolExecutor):
        def submit(self, function, *arguments):
            function(*arguments)  # as if this worker died before it could answer
            if arguments[2].block % 3:
                parallel._kept.clear()
            return super().submit(function, *arguments)

    with Forgetful(1) as executor:
        assert list(named("qcd").graphs("g g g", loops=2, executor=executor, workers=2)) == list(
            named("qcd").graphs("g g g", loops=2)
        )


@pytest.mark.parametrize(("name", "legs", "loops"), CASES)
def test_shards_are_disjoint_and_complete_and_restore_the_order(name, legs, loops, small_units, tmp_path):
    model, paths = named(name), [tmp_path / f"{index}.jsonl" for index in range(1, 4)]
    for index, path in enumerate(paths, 1):
        model.iter_graphs(legs, loops=loops, shard=(index, 3), workers=index).save(path)
    assert hq.load_graphs(paths[::-1]).terms() == model.graphs(legs, loops=loops).terms()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "legs", "loops"),
    [("phi4", "phi phi", 9), ("qcd", "g g", 5), ("phi3", "phi " * 9, 0), ("sm_gosam", "Z Z", 3)],
)
def test_sixteen_shards_of_a_large_case_balance_within_a_factor_of_two(name, legs, loops):
    if "compiled" not in build():
        pytest.skip("too large for the plain build, which makes the same units")
    sizes = [named(name).count_graphs(legs, loops=loops, shard=(index, 16)) for index in range(1, 17)]
    assert sum(sizes) == named(name).count_graphs(legs, loops=loops) and max(sizes) <= 2 * min(sizes)


def test_closing_a_stream_stops_its_workers(small_units):
    with named("phi4").iter_graphs("phi phi", loops=12, workers=2, limit=None) as stream:
        assert len(list(islice(stream, 10))) == 10 and len(multiprocessing.active_children()) == 2
    assert not multiprocessing.active_children()


def test_a_local_worker_that_is_killed_is_an_error_and_not_a_shorter_result(small_units):
    stream = named("phi4").iter_graphs("phi phi", loops=12, workers=2, limit=None)
    next(stream)
    multiprocessing.active_children()[0].kill()
    with pytest.raises(hq.HopfQFTError, match="worker process ended"):
        list(stream)
    assert not multiprocessing.active_children()


@pytest.mark.slow
def test_a_dask_cluster_survives_a_worker_that_is_killed_during_the_run():
    distributed = package("distributed")
    model = named("qcd")
    expected = list(model.graphs("g g", loops=4))
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))
        stream = model.iter_graphs("g g", loops=4, executor=client.get_executor(), workers=2)
        found = list(islice(stream, 100))
        os.kill(victim, signal.SIGKILL)
        found += stream
        assert found == expected
        client.wait_for_workers(2)
        assert victim not in client.run(os.getpid, on_error="ignore").values()
        assert model.count_graphs("g g", loops=4, executor=client.get_executor()) == len(expected)


linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


@linux_only
def test_workers_take_no_room_in_dev_shm(small_units):
    with named("phi4").iter_graphs("phi phi", loops=12, workers=2, limit=None) as stream:
        next(stream)
        maps = [Path(f"/proc/{child.pid}/maps").read_text() for child in multiprocessing.active_children()]
    assert len(maps) == 2 and all("memfd:hopfqft" in each and "/dev/shm/pym" not in each for each in maps)


def electron_graphs(**options):
    return named("qed").iter_graphs("psi psibar", loops=4, **options).export("jsonl")


def test_a_task_of_a_pool_does_the_work_itself():
    with multiprocessing.Pool(1) as pool:
        for options in {}, {"shard": (2, 3)}:
            assert pool.apply(electron_graphs, kwds={"workers": 2, **options}) == electron_graphs(**options)


def test_where_a_process_cannot_start_the_run_says_why_and_goes_on(small_units, monkeypatch):
    start = multiprocessing.process.BaseProcess.start

    def only_one(process):
        if multiprocessing.active_children():
            raise BlockingIOError("Resource temporarily unavailable")
        start(process)

    monkeypatch.setattr(multiprocessing.process.BaseProcess, "start", only_one)
    with pytest.warns(RuntimeWarning, match="cannot start.*temporarily unavailable"):
        assert electron_graphs(workers=3) == electron_graphs()
    assert not multiprocessing.active_children()


UNGUARDED = """
import _thread, os, threading, time
import hopfqft as hq

print("the script runs")
os.register_at_fork(before=lambda: print("forked"))
if {threaded}:
    _thread.start_new_thread(time.sleep, (1000,))
assert threading.active_count() == 1
qed = hq.load_theory("qed")
assert qed.iter_graphs("A A", loops=4, workers=2).export("jsonl") == qed.graphs("A A", loops=4).export("jsonl")
"""


@linux_only
@pytest.mark.parametrize("threaded", [False, True])
def test_a_thread_that_python_does_not_know_prevents_forking_and_a_script_needs_no_guard(threaded, tmp_path):
    (script := tmp_path / "script.py").write_text(UNGUARDED.format(threaded=threaded))
    run = subprocess.run([sys.executable, "-u", "-W", "error", script], capture_output=True, text=True, timeout=120)
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout == "the script runs\n" + "forked\n" * (0 if threaded else 2)
