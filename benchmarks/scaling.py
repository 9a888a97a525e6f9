"""Growth with the loop order, streaming, workers, shards and start-up: python benchmarks/scaling.py

Each figure is a median ratio between fresh processes that take turns.
"""

import json
import os
import sys
import tempfile
import time
from collections import deque

import measure

REPEATS = 3
GROWTH = [("phi3", "phi phi", 6), ("phi4", "phi phi", 9), ("qed", "psi psibar", 6), ("qcd", "g g", 4)]
STREAMS = [("qcd", "g g", 5), ("qed", "psi psibar", 7), ("phi3", "phi " * 10, 0)]
LARGE = [("qcd", "g g g", 5), ("phi4", "phi phi", 11), ("phi3", "phi " * 11, 0)]
LARGE_FILES = [("qcd", "g g g g g", 3), ("phi3", "phi phi", 8)]


def child(action, name, legs="", loops=0, workers=1):
    began = time.perf_counter()
    if action == "import":
        __import__(name)
        return {"seconds": time.perf_counter() - began}
    import hopfqft as hq

    theory, options, result = hq.load_theory(name), {"loops": int(loops), "workers": int(workers)}, {}
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        if action == "count":
            result["graphs"] = theory.count_graphs(legs, **options)
        elif action == "read":
            deque((graph.sign * graph.symmetry_factor for graph in theory.iter_graphs(legs, **options)), maxlen=0)
        else:
            theory.iter_graphs(legs, **options).save(os.path.join(folder, "graphs.jsonl"))
        return result | {"seconds": time.perf_counter() - began, "memory": measure.peak_megabytes()}


def ratio(above, below, repeats=REPEATS):
    return measure.time_ratio(repeats, __file__, above, below)


def describe(name, legs, loops):
    fields = legs.split()
    return f"`{name}`, {f'{len(fields)} × {fields[0]}' if len(set(fields)) == 1 else legs}, {loops} loops"


def main():
    import hopfqft as hq

    def count(name, legs, loops, **options):
        return hq.load_theory(name).count_graphs(legs, loops=loops, **options)

    measure.print_setting()
    rows = []
    for name, legs, loops in GROWTH:
        counts = [count(name, legs, n) for n in (loops, loops + 1)]
        slower, _ = ratio(["read", name, legs, loops + 1], ["read", name, legs, loops])
        rows.append(
            [describe(name, legs, loops), f"{counts[1] / counts[0]:.0f}", f"{slower * counts[0] / counts[1]:.2f}"]
        )
    measure.print_table(["From", "Graphs, one loop more ÷ these", "Time a graph, one loop more ÷ these"], rows)

    rows = []
    for case in STREAMS:
        speed, saved = ratio(["read", *case], ["save", *case])
        rows.append([describe(*case), f"{count(*case):,}", f"{speed:.2f}", f"{saved['memory']:.0f}"])
    measure.print_table(["Written as JSON Lines", "Graphs", "Speed of writing ÷ of generating", "Peak MB"], rows)

    rows = []
    for action, case in [("count", case) for case in LARGE] + [("save", case) for case in LARGE_FILES]:
        speed, _ = ratio([action, *case, 1], [action, *case, 2])
        shards = [count(*case, shard=(index, 16)) for index in range(1, 17)]
        ratios = speed, max(shards) / min(shards)
        rows.append([describe(*case), action, f"{sum(shards):,}", *(f"{each:.2f}" for each in ratios)])
    measure.print_table(["Request", "Job", "Graphs", "Speed, 2 workers ÷ 1", "Largest ÷ smallest of 16 shards"], rows)

    slower, _ = ratio(["import", "hopfqft"], ["import", "sympy"], repeats=15)
    print(f"import hopfqft ÷ import sympy: {slower:.2f}")


if __name__ == "__main__":
    print(json.dumps(child(*sys.argv[1:]))) if sys.argv[1:] else main()
