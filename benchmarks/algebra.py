"""The algebra, against peers: python benchmarks/algebra.py [--sage PYTHON] [--repeats N] [CASE ...]

PYTHON is an interpreter that has passagemath-combinat, passagemath-modules and passagemath-singular. The cases stand
in algebra_cases.py and recursion_cases.py. Each runs in fresh processes, in turns with its peer, whose result it must
equal.
"""

import argparse
import hashlib
import json
import subprocess
import sys
import time
from statistics import geometric_mean

import algebra_cases
import measure
import recursion_cases

SAGE, RING = "SageMath", "SymPyRing"
#: (case, what it is, peer, how hopfqft's generators are made)
MAIN = [
    ("integer_determinant", "(Σ Aᵢⱼ cᵢdⱼ)⁸ by repeated products, 8×8 integers", SAGE, "Hopfqft"),
    ("symbolic_determinant", "The same, 6×6 symbols", SAGE, "Hopfqft"),
    ("dense_product", "f·(f + 1), f = (1 + a + b + c + d)⁸", RING, "Hopfqft"),
    ("product_of_coproducts", "Δ(x)·Δ(y), seven odd generators each", SAGE, "Hopfqft"),
    ("coproduct", "Δ of 14 odd generators", SAGE, "Hopfqft"),
    ("sigma", "σ of φ³ + φ⁴, one leg, 12 loops", "PowerSeries", "Recursion"),
]
MORE = [
    ("integer_determinant", "The 8×8 determinant, a field with labels", SAGE, "Labelled"),
    ("integer_determinant", "The 8×8 determinant, a plug-in sign rule", SAGE, "PlugInRule"),
    ("rational_determinant", "The determinant of 7×7 fractions", SAGE, "Hopfqft"),
    ("polynomial_determinant", "The determinant of 5×5 polynomials in two symbols", SAGE, "Hopfqft"),
    ("fraction_determinant", "The determinant of 4×4 entries 1 + 1/(g + k)", SAGE, "Hopfqft"),
    ("pfaffian", "The 7th power of a form in 14 odd generators", SAGE, "Hopfqft"),
    ("even_power", "The 14th power of six terms in even generators", RING, "Hopfqft"),
    ("long_integers", "f·(f + 1), f = (1 + a + b + c + d)¹⁵", RING, "Hopfqft"),
    ("short_products", "2,145 products of four terms by four", SAGE, "Hopfqft"),
    ("growing_product", "Π (1 + n·cᵢcⱼ), 78 factors", SAGE, "Hopfqft"),
    ("long_sum", "sum() of 10⁴ monomials", SAGE, "Hopfqft"),
    ("typed_sum", "Σ n·cᵢcⱼcₖ, 8,000 terms made one by one", SAGE, "Hopfqft"),
    ("typed_sum", "The same, a field with labels", SAGE, "Labelled"),
    ("sum_of_fractions", "Σ (1 + 1/(g + k))·cᵢcⱼ, 100 terms", SAGE, "Hopfqft"),
    ("tensor_product", "x⊗y, 220 × 495 terms", SAGE, "Hopfqft"),
    ("coproduct_of_sum", "Δ of 495 terms with polynomial coefficients", SAGE, "Hopfqft"),
    ("odd_derivation", "A quadratic differential on 210 terms", SAGE, "Hopfqft"),
    ("even_derivation", "A vector field on 4,845 terms", RING, "Hopfqft"),
    ("odd_algebra_map", "A linear change of nine odd generators, on 126 terms", SAGE, "Hopfqft"),
    ("even_algebra_map", "A substitution in 495 terms", RING, "Hopfqft"),
    ("axioms", "check_axioms, six odd generators, degree 4", SAGE, "Hopfqft"),
    ("shuffle_product", "A product in the manual's shuffle plug-in", SAGE, "Hopfqft"),
    ("omega", "All Ω(1) with six edges, by splitting", "Dictionaries", "Recursion"),
    ("omega", "The same, by gluing", "Dictionaries", "Gluing"),
]
#: (case, what it is, the smaller number of terms)
SCALING = [
    ("long_sum", "sum() of 10⁵ monomials ÷ of 10⁴", 10**4),
    ("sum_of_symbols", "A sum with 10⁴ different symbols, made and read ÷ with 10³", 10**3),
]
PEERS = {RING: "SymPy's `ring`", "PowerSeries": "power series in SymPy", "Dictionaries": "integer dictionaries"}


def child(case, system_name, *arguments):
    measure.one_core()
    module = algebra_cases if hasattr(algebra_cases, system_name) else recursion_cases
    system = getattr(module, system_name)()
    steps = getattr(module, case)(system, *arguments)
    next(steps)
    began = time.process_time()
    result = next(steps)
    system.finish(result)
    seconds = time.process_time() - began
    return {"seconds": seconds, "result": hashlib.sha256(repr(module.digest(system, result)).encode()).hexdigest()}


def run(*arguments, python=sys.executable):
    return measure.in_fresh_process(__file__, "--child", *arguments, python=python)


def compare(cases, sage, repeats):
    rows, ratios = [], []
    for case, title, peer, own in cases:
        python = sage if peer == SAGE else sys.executable
        pairs = [(run(case, own), run(case, peer, python=python)) for _ in range(repeats)]
        if len({each["result"] for pair in pairs for each in pair}) > 1:
            sys.exit(f"{title}: the results differ.")
        mine, theirs = (min(each["seconds"] for each in side) for side in zip(*pairs, strict=True))
        ratios.append(theirs / mine)
        rows.append([title, f"{1000 * mine:.1f}", PEERS.get(peer, peer), f"{ratios[-1]:.1f}"])
    if rows:
        rows.append(["Geometric mean", "", "", f"{geometric_mean(ratios):.1f}"])
        measure.print_table(["Task", "hopfqft, ms", "Peer", "Peer ÷ hopfqft"], rows)


def without_peers(repeats):
    rows = []
    for case, title, terms in SCALING:
        short, long = (min(run(case, "Hopfqft", n)["seconds"] for _ in range(repeats)) for n in (terms, 10 * terms))
        rows.append([title, f"{long / short:.1f}"])
    for operation in ("coproduct", "antipode"):
        title = f"Connes–Kreimer {operation} of each five-loop φ⁴ four-point graph, s"
        rows.append([title, f"{run('five_loops', 'Recursion', operation)['seconds']:.1f}"])
    for case, title in [
        ("graphs_of", "graphs_of(Ω(ψψ̄)), two loops and four vertices, s"),
        ("proposition_15", "Proving that Ω's two recursions agree, all with six edges, s"),
    ]:
        rows.append([title, f"{min(run(case, 'Recursion')['seconds'] for _ in range(repeats)):.2f}"])
    measure.print_table(["Without a peer", ""], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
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
    for cases in (MAIN, MORE):
        chosen = [case for case in cases if case[0] in (options.cases or case[:1]) and (has_sage or case[2] != SAGE)]
        compare(chosen, options.sage, options.repeats)
    if not options.cases:
        without_peers(options.repeats)


if __name__ == "__main__":
    print(json.dumps(child(*sys.argv[2:]))) if sys.argv[1:2] == ["--child"] else main()
