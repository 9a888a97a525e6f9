"""How long pictures take: python benchmarks/drawing.py

Layouts are remembered within a process, so each case runs in a new one. The times are CPU seconds, the best of three.
"""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import hopfqft as hq

#: A hundred three-loop diagrams of each, taken evenly from the expansion.
HUNDREDS = {
    "QED vertex, 1PI": ("qed", "psi psibar A", {"one_pi": True}),
    "QCD gluon propagator, 1PI": ("qcd", "g g", {"one_pi": True}),
    "φ³ four-point, 1PI": ("phi3", "phi phi phi phi", {"one_pi": True}),
}


def hundred(name: str) -> float:
    theory, legs, options = HUNDREDS[name]
    graphs = hq.load_theory(theory).graphs(legs, loops=3, **options)
    sample = graphs[:: len(graphs) // 100][:100]
    start = time.process_time()
    sample.export("svg")
    return time.process_time() - start


def first_page(loops: int) -> float:
    graphs = hq.load_theory("qcd").graphs("g g", loops=loops)[-10_000:]
    start = time.process_time()
    graphs._repr_html_()
    return time.process_time() - start


if __name__ == "__main__":
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for name in HUNDREDS:
            print(f"{min(pool.map(hundred, [name] * 3)):5.2f} s  100 three-loop diagrams as SVG: {name}")
        print(f"{min(pool.map(first_page, [4] * 3)):5.2f} s  notebook display of 10,000 four-loop QCD graphs")
