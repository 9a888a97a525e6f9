"""Cases that run on hopfqft and on a peer: each in fresh processes, in turns, and with their results compared."""

import argparse
import hashlib
import json
import subprocess
import sys
import time
from statistics import geometric_mean

import measure

SAGE, RING = "SageMath", "SymPyRing"
NAMES = {RING: "SymPy's `ring`", "PowerSeries": "power series in SymPy", "Dictionaries": "integer dictionaries"}


def start(main, *modules):
    """Run a script's ``main`` or, in a child process, one case. Its module is the first that has the system."""
    if sys.argv[1:2] != ["--child"]:
        return main()
    case, system, *arguments = sys.argv[2:]
    print(json.dumps(_timed(next(each for each in modules if hasattr(each, system)), case, system, *arguments)))


def _timed(module, case, system_name, *arguments):
    measure.one_core()
    system = getattr(module, system_name)()
    steps = getattr(module, case)(system, *arguments)
    next(steps)
    began = time.process_time()
    result = next(steps)
    system.finish(result)
    seconds = time.process_time() - began
    return {"seconds": seconds, "result": hashlib.sha256(repr(module.digest(system, result)).encode()).hexdigest()}


def run(*arguments, python=sys.executable):
    return measure.in_fresh_process(sys.argv[0], "--child", *arguments, python=python)


def _compare(cases, sage, repeats):
    rows, ratios = [], []
    for case, title, peer, own in cases:
        python = sage if peer == SAGE else sys.executable
        pairs = [(run(case, own), run(case, peer, python=python)) for _ in range(repeats)]
        if len({each["result"] for pair in pairs for each in pair}) > 1:
            sys.exit(f"{title}: the results differ.")
        mine, theirs = (min(each["seconds"] for each in side) for side in zip(*pairs, strict=True))
        ratios.append(theirs / mine)
        rows.append([title, f"{1000 * mine:.1f}", NAMES.get(peer, peer), f"{ratios[-1]:.1f}"])
    if rows:
        rows.append(["Geometric mean", "", "", f"{geometric_mean(ratios):.1f}"])
        measure.print_table(["Task", "hopfqft, ms", "Peer", "Peer ÷ hopfqft"], rows)


def print_tables(description, *tables):
    """Compare the cases that the command line chooses, and give its options.

    A row of a table is (case, what it is, peer, hopfqft's system).
    """
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--sage", default=sys.executable, metavar="PYTHON")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    measure.print_setting()
    has_sage = not subprocess.run(
        [options.sage, "-c", "import sage.all__sagemath_modules"], capture_output=True
    ).returncode
    if not has_sage:
        print("SageMath is not installed, so its cases are skipped.\n")
    for cases in tables:
        chosen = [case for case in cases if case[0] in (options.cases or case[:1]) and (has_sage or case[2] != SAGE)]
        _compare(chosen, options.sage, options.repeats)
    return options
