"""Growth with the loop order, streaming, workers, shards and start-up: python benchmarks/scaling.py

Each figure is a ratio between fresh processes of the same run.
"""

import json
import os
import sys
import tempfile
import time
from collections import deque

import measure

REPEATS = 2
GROWTH = [("phi3", "phi phi", 6), ("phi4", "phi phi", 9), ("qed", "psi psibar", 6), ("qcd", "g g", 4)]
STREAMS = [("qcd", "g g", 5), ("qed", "psi psibar", 7), ("phi3", "phi " * 10, 0)]
LARGE = [("qcd", "g g g", 5), ("phi4", "phi phi", 11), ("phi3", "phi " * 11, 0)]
LARGE_FILES = [("qcd", "g g g g g", 3), ("phi3", "phi phi", 8)]


def child(action, name, legs, loops, workers):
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


def run(action, name, legs="", loops=0, workers=1, repeats=REPEATS):
    return measure.fastest(repeats, __file__, action, name, legs, loops, workers)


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
        each = [run("read", name, legs, n)["seconds"] / total for n, total in enumerate(counts, loops)]
        rows.append([describe(name, legs, loops), f"{counts[1] / counts[0]:.0f}", f"{each[1] / each[0]:.2f}"])
    measure.print_table(["From", "Graphs, one loop more ÷ these", "Time a graph, one loop more ÷ these"], rows)

    rows = []
    for case in STREAMS:
        read, saved = run("read", *case), run("save", *case)
        ratio = read["seconds"] / saved["seconds"]
        rows.append([describe(*case), f"{count(*case):,}", f"{ratio:.2f}", f"{saved['memory']:.0f}"])
    measure.print_table(["Written as JSON Lines", "Graphs", "Speed of writing ÷ of generating", "Peak MB"], rows)

    rows = []
    for action, case in [("count", case) for case in LARGE] + [("save", case) for case in LARGE_FILES]:
        one, two = (run(action, *case, workers=workers) for workers in (1, 2))
        shards = [count(*case, shard=(index, 16)) for index in range(1, 17)]
        ratios = one["seconds"] / two["seconds"], max(shards) / min(shards)
        rows.append([describe(*case), action, f"{sum(shards):,}", *(f"{ratio:.2f}" for ratio in ratios)])
    measure.print_table(["Request", "Job", "Graphs", "Speed, 2 workers ÷ 1", "Largest ÷ smallest of 16 shards"], rows)

    own, sympy = (run("import", module, repeats=15)["seconds"] for module in ("hopfqft", "sympy"))
    print(f"import hopfqft ÷ import sympy: {own / sympy:.2f}")


if __name__ == "__main__":
    print(json.dumps(child(*sys.argv[1:]))) if sys.argv[1:] else main()
