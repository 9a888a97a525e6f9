import subprocess
import sys

import pytest

SPAWNING = """
import signal
from multiprocessing import util

import hopfqft as hq
from hopfqft.theories.running import processes

processes._may_fork = lambda: False
spawn = util.spawnv_passfds

def watched(path, arguments, descriptors):
    if "--multiprocessing-fork" in arguments:
        print(signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, []))
    return spawn(path, arguments, descriptors)

util.spawnv_passfds = watched
print(hq.load_theory("qed").count_graphs("psi psibar", loops=4, workers=2))
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no signal masks")
def test_ctrl_c_is_held_while_each_spawned_worker_starts():
    run = subprocess.run([sys.executable, "-c", SPAWNING], capture_output=True, text=True, timeout=300)
    assert run.stdout.split() == ["True", "True", "706"], run.stderr
