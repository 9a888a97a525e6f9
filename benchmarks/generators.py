"""hopfqft against FORM and FeynGraph: python benchmarks/generators.py [--repeats N] [--models FOLDER]

Each run is a fresh process on one core. The clock goes from the request until every graph has been handed over and its
sign and symmetry factor read. FORM cannot be timed from within, so the time of a run that does nothing is taken off.
"""

import argparse
import json
import os
import sys
import tempfile
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

import form_peer
import measure

HERE = Path(__file__).parent
CASES = json.loads((HERE / "cases.json").read_text())


def run_hopfqft(case, model):
    import hopfqft as hq

    theory = hq.load_theory(model)
    began = time.perf_counter()
    graphs = theory.iter_graphs(case["legs"], loops=case["loops"], **dict.fromkeys(case["filters"], True))
    weights = Counter(graph.sign * graph.symmetry_factor for graph in graphs)
    seconds = time.perf_counter() - began
    total = sum(Fraction(count, abs(factor)) for factor, count in weights.items())
    return {"seconds": seconds, "graphs": weights.total(), "weight_sum": str(total), "memory": measure.peak_megabytes()}


def run_feyngraph(case, text):
    import feyngraph

    feyngraph.set_threads(1)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model").write_text(text)
        model = feyngraph.Model.from_qgraf(os.path.join(folder, "model"))
    selector = feyngraph.DiagramSelector()
    selections = {
        "one_pi": lambda: selector.select_opi_components(1),
        "no_tadpoles": lambda: selector.select_tadpoles(0),
        "on_shell": selector.select_on_shell,
    }
    for name in case["filters"]:
        selections[name]()
    began = time.perf_counter()
    diagrams = feyngraph.DiagramGenerator(case["legs"], [], case["loops"], model, selector).generate()
    weights = Counter(diagram.sign() * diagram.symmetry_factor() for diagram in diagrams)
    return {"seconds": time.perf_counter() - began, "graphs": weights.total(), "memory": measure.peak_megabytes()}


def run_form(case, text):
    idle = min(form_peer.execute(".end\n")[1] for _ in range(3))
    output, seconds = form_peer.execute(text)
    graphs, total = form_peer.totals(output)
    memory = measure.peak_megabytes(measure.resource.RUSAGE_CHILDREN)
    return {"seconds": seconds - idle, "graphs": graphs, "weight_sum": str(total), "memory": memory}


def compare(number, model, repeats):
    import hopfqft as hq

    case, theory = CASES[number], hq.load_theory(model)
    lines = [f"[{f.name}, {f.conjugate}, {'-' if f.odd else '+'}]" for f in theory.fields if not f.barred]
    lines += [f"[{', '.join(vertex.fields)}; e='1']" for vertex in theory.vertices]
    inputs = {
        "hopfqft": model,
        "form": form_peer.source(theory, case["legs"], case["loops"], case["filters"]),
        "feyngraph": "\n".join(lines),
    }
    results = {tool: measure.fastest(repeats, __file__, "--child", tool, number, text) for tool, text in inputs.items()}
    for tool, result in results.items():
        for key in result.keys() & {"graphs", "weight_sum"}:
            if result[key] != case[key]:
                sys.exit(f"{tool} gives {key} = {result[key]} for {case}")
    return results.values()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3, help="the fastest of so many runs counts")
    measure.add_models_option(parser)
    arguments = parser.parse_args()
    measure.print_setting()
    rows, ratios = [], []
    for number, case in enumerate(CASES):
        if not (model := measure.find_model(case["theory"], arguments.models)):
            continue
        own, form, feyngraph = compare(number, model, arguments.repeats)
        ratios.append([peer["seconds"] / own["seconds"] for peer in (form, feyngraph)])
        legs = case["legs"]
        request = f"{len(legs)} × {legs[0]}" if len(set(legs)) == 1 else " ".join(legs)
        rows.append([
            f"`{case['theory']}`", ", ".join([request, *case["filters"]]), case["loops"], f"{case['graphs']:,}",
            f"{own['seconds'] * 1e3:.0f}", *(f"{ratio:.1f}" for ratio in ratios[-1]),
            " / ".join(f"{result['memory']:.0f}" for result in (own, form, feyngraph)),
        ])  # fmt: skip
    rows.append(
        ["Geometric mean", "", "", "", "", *(f"{geometric_mean(each):.1f}" for each in zip(*ratios, strict=True)), ""]
    )
    heading = ["Theory", "Legs and filters", "Loops", "Graphs", "hopfqft, ms", "FORM ÷ hopfqft", "FeynGraph ÷ hopfqft"]
    measure.print_table([*heading, "Peak MB, in that order"], rows)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        measure.one_core()
        print(json.dumps(globals()[f"run_{sys.argv[2]}"](CASES[int(sys.argv[3])], sys.argv[4])))
    else:
        main()
