"""Requests with a selection against the same without it: python benchmarks/selections.py [--models FOLDER]

Each run is a fresh process on one core, and reads every graph's weight. The two kinds of run take turns.
"""

import argparse
import json
import sys
import time
from collections import Counter

import measure

HIGGS = ("sm_gosam", "H H", {"loops": 3, "one_pi": True})
GLUONS = ("qcd", "g g", {"loops": 4})
CASES = [
    (*HIGGS, {"lines": {"T": (1, None)}}),
    (*HIGGS, {"lines": {"T": 0}}),
    (*GLUONS, {"lines": {"q": (1, None)}}),
    (*GLUONS, {"lines": {"g": (2, None)}}),  # it keeps every graph, so it can only cost
    (*GLUONS, {"lines": {"q": 4}}),
    (*GLUONS, {"bridges": {"g": 1}}),
    ("qed", "psi psibar", {"loops": 6, "one_pi": True}, {"skeleton": "psi"}),
]


def run(number, model, selected):
    import hopfqft as hq

    _, legs, options, selection = CASES[number]
    theory = hq.load_theory(model)
    began = time.perf_counter()
    graphs = theory.iter_graphs(legs, **options, **(selection if selected else {}))
    weights = Counter(graph.sign * graph.symmetry_factor for graph in graphs)
    return {"seconds": time.perf_counter() - began, "graphs": weights.total()}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    measure.add_models_option(parser)
    folder = parser.parse_args().models
    measure.print_setting()
    rows = []
    for number, (name, legs, options, selection) in enumerate(CASES):
        if not (model := measure.find_model(name, folder)):
            continue
        whole, part = (("--child", number, model, selected) for selected in (0, 1))
        ratio, result = measure.time_ratio(5, __file__, whole, part)
        request = ", ".join([f"`{name}`", legs, f"{options['loops']} loops", *["one_pi"] * ("one_pi" in options)])
        ((keyword, value),) = selection.items()
        kept = f"{result['graphs']:,} of {measure.in_fresh_process(__file__, *whole)['graphs']:,}"
        rows.append([request, f"`{keyword}={value!r}`", kept, f"{result['seconds'] * 1e3:.0f}", f"{1 / ratio:.2f}"])
    measure.print_table(["Request", "Selection", "Graphs", "ms", "Time with ÷ without"], rows)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        measure.one_core()
        print(json.dumps(run(int(sys.argv[2]), sys.argv[3], int(sys.argv[4]))))
    else:
        main()
