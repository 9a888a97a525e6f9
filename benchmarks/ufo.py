"""The largest public UFO model, against FeynGraph: python benchmarks/ufo.py [--repeats N] [--model FOLDER]

Each run is a fresh process on one core, which loads the model and then generates one process at first order in NP.
FeynGraph splits four-fermion vertices by their pairing, and so has a few more graphs.
"""

import argparse
import json
import os
import sys
import time
from pathlib import Path

import measure

MODEL = "SMEFTsim_general_alphaScheme_UFO"
ORDERS = {"NP": 1, "NPprop": 0}
#: The numbers of graphs of hopfqft and of FeynGraph.
PROCESSES = {"e+ e- -> mu+ mu-": (59, 61), "u u~ -> t t~ g": (311, 323)}


def hopfqft():
    import hopfqft as hq

    return hq.load_theory, lambda theory, process: theory.graphs(process, loops=0, orders=ORDERS)


def feyngraph():
    import feyngraph

    def generate(model, process):
        selector = feyngraph.DiagramSelector()
        for name, power in ORDERS.items():
            selector.select_coupling_power(name, power)
        incoming, outgoing = (side.split() for side in process.split("->"))
        return feyngraph.DiagramGenerator(incoming, outgoing, 0, model, selector).generate()

    feyngraph.set_threads(1)
    return feyngraph.Model.from_ufo, generate


def run(tool, folder, process):
    load, generate = {"hopfqft": hopfqft, "feyngraph": feyngraph}[tool]()
    began = time.perf_counter()
    model = load(folder)
    loaded = time.perf_counter()
    signs = [graph.sign() if tool == "feyngraph" else graph.sign for graph in generate(model, process)]
    times = {"load": loaded - began, "generate": time.perf_counter() - loaded}
    return times | {"graphs": len(signs), "memory": measure.peak_megabytes()}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3, help="the fastest of so many runs counts")
    default = Path(os.environ.get("HOPFQFT_UFO", Path(__file__).parents[2] / "shared" / "ufo")) / MODEL
    parser.add_argument("--model", type=Path, default=default, help=f"the folder {MODEL} of SMEFTsim")
    arguments = parser.parse_args()
    if not arguments.model.is_dir():
        sys.exit(f"{MODEL} is not distributed with hopfqft. Give its folder with --model.")
    measure.print_setting()
    runs = {"hopfqft": [], "feyngraph": []}
    for process, counts in PROCESSES.items():
        for tool, count in [*zip(runs, counts, strict=True)] * arguments.repeats:
            result = measure.in_fresh_process(__file__, "--child", tool, arguments.model, process)
            if result["graphs"] != count:
                sys.exit(f"{tool} gives {result['graphs']} graphs for {process}")
            runs[tool].append(result | {process: result["generate"]})
    rows = []
    for key in ["load", *PROCESSES]:
        own, peer = (min(each[key] for each in results if key in each) for results in runs.values())
        rows.append(["Loading" if key == "load" else f"`{key}`", f"{own:.2f}", f"{peer / own:.3g}"])
    measure.print_table(["Step", "hopfqft, s", "FeynGraph ÷ hopfqft"], rows)
    print("Peak MB:", ", ".join(f"{tool} {max(each['memory'] for each in runs[tool]):.0f}" for tool in runs))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        measure.one_core()
        print(json.dumps(run(*sys.argv[2:])))
    else:
        main()
