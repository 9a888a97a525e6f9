"""hopfqft qgraf against FORM: python benchmarks/qgraf.py [--repeats N]

Each run is a fresh process on one core. hopfqft's clock goes from reading the control file until the output file is
complete. FORM only generates the graphs and adds up their weights; it writes no list. QGRAF itself is not run.
"""

import argparse
import json
import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import form_peer
import generators
import measure

import hopfqft as hq
from hopfqft.formats.qgraf import run_control_file

STYLE = """<prologue>
<diagram>
Local D<diagram_index> = <sign><symmetry_factor><propagator_loop>
  * line(<field>, <field_index>, <dual-field_index>, <momentum>)<end><vertex_loop>
  * vertex(<ray_loop><field>(<field_index>, <momentum>),<end><back>)<end>;
<epilogue>
<exit>
"""
OPTIONS = {
    "one_pi": "onepi",
    "no_tadpoles": "notadpole",
    "on_shell": "onshell",
    "no_self_energies": "nosigma, notadpole",
}
#: The theory, the outgoing legs, the loops and the filters.
CASES = [
    ("phi3", "phi phi phi phi", 5, ["one_pi"]),
    ("qed", "psi psibar", 6, ["one_pi"]),
    ("qcd", "g g", 5, ["no_self_energies"]),
    ("qcd", "q qbar g g", 3, ["on_shell", "no_tadpoles"]),
    ("qcd", "g g g g g g g g g", 0, []),
]
#: Options and conditions for q qbar g g at three loops.
SELECTIONS = [
    ("onepi", ""),
    ("nosigma", ""),
    ("", "true = iprop[c, 0, 0];"),
    ("", "true = iprop[q, c, 0, 3];"),
    ("", "true = bridge[g, 0, 0];"),
    ("", "true = chord[c, 0, 0];"),
    ("", "true = plink[-2, -4];"),
    ("onepr", ""),
    ("notfloop", ""),
]


def run_qgraf(name, legs, loops, options, conditions, writes):
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        hq.save_theory(hq.load_theory(name), "model")
        Path("style").write_text(STYLE)
        statements = ["output = 'out'", "style = 'style'"] * writes + ["model = 'model'", "in ="]
        statements += [
            f"out = {', '.join(legs.split())}",
            f"loops = {loops}",
            "loop_momentum = k",
            f"options = {options}",
        ]
        Path("control").write_text("".join(f"{each};\n" for each in statements) + conditions)
        began = time.perf_counter()
        graphs = run_control_file("control", lambda line: None)
        seconds = time.perf_counter() - began
        size = writes and Path("out").stat().st_size
    return {"seconds": seconds, "graphs": graphs, "size": size, "memory": measure.peak_megabytes()}


def run_form(text):
    return generators.run_form(None, text)


def child(tool, *arguments):
    return "--child", tool, json.dumps(arguments)


def against_form(name, legs, loops, filters, repeats):
    own = child("qgraf", name, legs, loops, ", ".join(OPTIONS[each] for each in filters), "", True)
    peer = child("form", form_peer.source(hq.load_theory(name), legs.split(), loops, filters))
    pairs = [[measure.in_fresh_process(__file__, *each) for each in (own, peer)] for _ in range(repeats)]
    ours, form = pairs[-1]
    if ours["graphs"] != form["graphs"]:
        sys.exit(f"FORM has {form['graphs']} graphs for {name} {legs}, and hopfqft {ours['graphs']}")
    return [
        f"`{name}`", ", ".join([legs, *(OPTIONS[each] for each in filters)]), loops, f"{ours['graphs']:,}",
        f"{ours['size'] / 2**20:.0f}", f"{median(a['seconds'] for a, _ in pairs):.2f}",
        f"{median(b['seconds'] / a['seconds'] for a, b in pairs):.1f}", f"{ours['memory']:.0f} / {form['memory']:.0f}",
    ]  # fmt: skip


def against_all(options, conditions, repeats):
    selected, whole = (
        child("qgraf", "qcd", "q qbar g g", 3, *each, False) for each in ((options, conditions), ("", ""))
    )
    ratio, result = measure.time_ratio(repeats, __file__, whole, selected)
    return [f"`{options or conditions}`", f"{result['graphs']:,}", f"{1 / ratio:.2f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3, help="the median of so many pairs of runs counts")
    repeats = parser.parse_args().repeats
    measure.print_setting()
    heading = ["Theory", "Legs and options", "Loops", "Diagrams", "Output, MB", "hopfqft, s", "FORM ÷ hopfqft"]
    measure.print_table([*heading, "Peak MB, hopfqft / FORM"], [against_form(*case, repeats) for case in CASES])
    rows = [against_all(*selection, repeats) for selection in SELECTIONS]
    measure.print_table(["Selection", "Diagrams", "Time to count them ÷ time to count all"], rows)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        measure.one_core()
        print(json.dumps(globals()[f"run_{sys.argv[2]}"](*json.loads(sys.argv[3]))))
    else:
        main()
