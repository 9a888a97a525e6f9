"""What the benchmarks share: fresh processes, peak memory, and tables."""

import json
import os
import platform
import resource
import subprocess
import sys
from pathlib import Path
from statistics import median


def one_core():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def peak_megabytes(who=resource.RUSAGE_SELF):
    status = Path("/proc/self/status")
    if who == resource.RUSAGE_SELF and status.exists():  # Linux's rusage starts from the parent's peak
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(who).ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def in_fresh_process(script, *arguments, python=sys.executable):
    """The JSON that the script prints last."""
    done = subprocess.run([python, script, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr[-2000:])
    return json.loads(done.stdout.splitlines()[-1])


def fastest(repeats, script, *arguments, **options):
    return min((in_fresh_process(script, *arguments, **options) for _ in range(repeats)), key=lambda r: r["seconds"])


def time_ratio(repeats, script, above, below):
    """The median ratio of two runs' times, and the last result of the second. A shared machine's speed drifts, so
    the two take turns."""
    pairs = [[in_fresh_process(script, *arguments) for arguments in (above, below)] for _ in range(repeats)]
    return median(first["seconds"] / second["seconds"] for first, second in pairs), pairs[-1][1]


def add_models_option(parser):
    default = os.environ.get("HOPFQFT_MODELS", Path(__file__).parents[2] / "shared" / "models")
    parser.add_argument("--models", type=Path, default=default, help="a folder with GoSam's model as sm_gosam.qgraf")


def find_model(name, folder):
    """What ``load_theory`` takes, or None for a file that is absent."""
    if name != "sm_gosam":
        return name
    if (folder / "sm_gosam.qgraf").exists():
        return str(folder / "sm_gosam.qgraf")
    print("The Standard Model is skipped: its file is absent.\n")
    return None


def print_table(heading, rows):
    for row in [heading, ["---"] * len(heading), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def print_setting():
    version = subprocess.run(
        [sys.executable, "-P", "-m", "hopfqft", "--version"], capture_output=True, text=True
    ).stdout
    info = Path("/proc/cpuinfo")
    model = info.read_text().partition("model name")[2].splitlines()[0].strip("\t :") if info.exists() else ""
    processor = model or platform.machine()
    print(f"{version.strip()}, Python {platform.python_version()}, {processor}, {os.cpu_count()} cores\n")
