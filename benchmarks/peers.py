"""Cases that run on hopfqft and on a peer: each in fresh processes, in turns, and with their results compared."""

import argparse
import hashlib
import json
import signal
import subprocess
import sys
import time
from statistics import geometric_mean

import measure

SAGE, RING = "SageMath", "SymPyRing"
NAMES = {
    RING: "SymPy's `ring`",
    "SymPyMatrix": "SymPy's `Matrix`",
    "Hopfqft": "`integrate_out`",
    "Kauri": "kauri",
    "Berezin": "dictionaries of fractions",
    "PowerSeries": "power series in SymPy",
    "Dictionaries": "integer dictionaries",
}


def start(main, *modules):
    """Run a script's ``main`` or, in a child process, one case. Its module is the first that has the system."""
    if sys.argv[1:2] != ["--child"]:
        return main()
    patience, case, system, *arguments = sys.argv[2:]
    module = next(each for each in modules if hasattr(each, system))
    print(json.dumps(_timed(module, float(patience), case, system, *arguments)))


def _timed(module, patience, case, system_name, *arguments):
    measure.one_core()
    system = getattr(module, system_name)()
    steps = getattr(module, case)(system, *arguments)
    next(steps)
    signal.setitimer(signal.ITIMER_VIRTUAL, patience)  # with no handler, since compiled code may never look up
    clock = time.thread_time if patience else time.process_time  # on Linux, a timer coarsens the latter
    began = clock()
    result = next(steps)
    system.finish(result)
    seconds = clock() - began
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return {"seconds": seconds, "result": hashlib.sha256(repr(module.digest(system, result)).encode()).hexdigest()}


def run(*arguments, python=sys.executable, patience=0):
    """A case's time and result. One that is stopped, after ``patience`` seconds unless that is 0, has no result."""
    command = [python, sys.argv[0], "--child", *map(str, (patience, *arguments))]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode == -signal.SIGVTALRM:
        return {"seconds": patience, "result": None}
    if done.returncode:
        raise RuntimeError(done.stderr[-2000:])
    return json.loads(done.stdout.splitlines()[-1])


def _compare(cases, options):
    rows, ratios, any_stopped = [], [], False
    for case, title, peer, own in cases:
        python = options.sage if peer == SAGE else sys.executable
        pairs = [
            (run(case, own), run(case, peer, python=python, patience=options.patience)) for _ in range(options.repeats)
        ]
        if len({each["result"] for pair in pairs for each in pair} - {None}) > 1:
            sys.exit(f"{title}: the results differ.")
        mine, theirs = (min(each["seconds"] for each in side) for side in zip(*pairs, strict=True))
        any_stopped |= (stopped := all(each["result"] is None for _, each in pairs))
        ratios.append(theirs / mine)
        rows.append([title, f"{1000 * mine:.1f}", NAMES.get(peer, peer), _shown(ratios[-1], stopped)])
    if rows:
        rows.append(["Geometric mean", "", "", _shown(geometric_mean(ratios), any_stopped)])
        measure.print_table(["Task", "hopfqft, ms", "Peer", "Peer ÷ hopfqft"], rows)


def _shown(ratio, is_lower_bound):
    return "> " * is_lower_bound + (f"{ratio:.1f}" if ratio >= 0.1 else f"{ratio:.1g}")


def print_tables(description, *tables, patience=0):
    """Compare the cases that the command line chooses, and give its options.

    A row of a table is (case, what it is, peer, hopfqft's system).
    """
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--sage", default=sys.executable, metavar="PYTHON")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--patience", type=float, default=patience, help="CPU seconds for a peer; 0 is no limit")
    options = parser.parse_args()
    measure.print_setting()
    has_sage = not subprocess.run(
        [options.sage, "-c", "import sage.all__sagemath_modules"], capture_output=True
    ).returncode
    if not has_sage:
        print("SageMath is not installed, so its cases are skipped.\n")
    for cases in tables:
        chosen = [case for case in cases if case[0] in (options.cases or case[:1]) and (has_sage or case[2] != SAGE)]
        _compare(chosen, options)
    return options
