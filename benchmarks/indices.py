"""Index factors against FORM, and arrays against opt_einsum: python benchmarks/indices.py

Both sides get the same graphs, and must give the same sum. FORM's time includes its start.
"""

import subprocess
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import opt_einsum
import sympy as sp
from measure import print_setting, print_table

import hopfqft as hq

N, g = sp.symbols("N g")
TENSORS = {
    "o_n": "(d_(a,b)*d_(c,d) + d_(a,c)*d_(b,d) + d_(a,d)*d_(b,c))/3",
    "gross_neveu_n": "(d_(a,b)*d_(c,d) - d_(a,d)*d_(c,b))/2",
}


def timed(function, *arguments, **options):
    start = perf_counter()
    return function(*arguments, **options), perf_counter() - start


def form_program(name, graphs):
    """For two legs, whose indices are traced."""
    terms = []
    for graph in graphs:
        index = {slot: f"i{0 if min(edge) < 2 else n + 1}" for n, edge in enumerate(graph.edges) for slot in edge}
        vertices = (",".join(index[2 + 4 * v + k] for k in range(4)) for v in range(len(graph.kinds)))
        terms.append(f"+({graph.weight})*" + "*".join(f"V({each})" for each in vertices))
    steps = f"id once V(a?,b?,c?,d?) = {TENSORS[name]};\n.sort\n" * len(graphs[0].kinds)
    head = "Off statistics;\nSymbol N;\nDimension N;\nIndices a,b,c,d,i0,...,i40;\nCFunction V;\n"
    return head + "Local F = (" + "\n".join(terms) + f')/N;\n{steps}#write "%E", F\n.end\n'


def against_form(name, legs, loops):
    graphs = hq.load_theory(name).graphs(legs, loops=loops)
    ours, seconds = timed(graphs.index_factor, N)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sum.frm").write_text(form_program(name, graphs))
        done, peer = timed(subprocess.run, ["form", "-q", "sum.frm"], cwd=folder, capture_output=True, check=True)
    assert sp.sympify("".join(done.stdout.decode().split()), {"N": N}) == ours.subs(g, 1)
    return f"`{name}`, {len(graphs):,} propagator graphs at {loops} loops", seconds, "FORM", peer


def by_einsum(graphs, matrix, tensor):
    total = 0
    for graph in graphs:
        operands = [part for edge in graph.edges for part in (matrix, edge)]
        operands += [part for v in range(len(graph.kinds)) for part in (tensor, range(2 + 4 * v, 6 + 4 * v))]
        weight = graph.weight if matrix.dtype == object else float(graph.weight)
        total = total + opt_einsum.contract(*operands, (0, 1)) * weight
    return total


def against_einsum(what, matrix, tensor):
    graphs = hq.load_theory("gross_neveu").graphs("psi psibar", loops=4)
    tensor = tensor - tensor.swapaxes(0, 2)
    tensor = tensor - tensor.swapaxes(1, 3)
    ours, seconds = timed(graphs.contract, propagators={"psi": matrix}, vertices={0: tensor})
    if matrix.dtype == object:
        theirs, peer = timed(lambda: [sp.expand(each) for each in by_einsum(graphs, matrix, tensor).flat])
        assert theirs == list(ours.flat)
    else:
        theirs, peer = timed(by_einsum, graphs, matrix, tensor)
        assert np.allclose(ours, theirs)
    return f"{len(graphs)} graphs with {len(matrix)} components, {what}", seconds, "opt_einsum", peer


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    rows = [
        against_form("o_n", "phi phi", 7),
        against_form("gross_neveu_n", "psi psibar", 6),
        against_einsum("floats", rng.random((10, 10)), rng.random((10,) * 4)),
        against_einsum("integers", *(rng.integers(99, size=(5,) * axes).astype(object) for axes in (2, 4))),
        against_einsum("symbols", np.reshape(sp.symbols("a:d"), (2, 2)), rng.integers(99, size=(2,) * 4) * g),
    ]
    print_setting()
    print_table(
        ["Case", "hopfqft (s)", "Peer", "Peer (s)", "Peer / hopfqft"],
        [(case, f"{ours:.2f}", name, f"{peer:.2f}", f"{peer / ours:.1f}") for case, ours, name, peer in rows],
    )
