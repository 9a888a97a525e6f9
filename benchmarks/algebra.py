"""The algebra, against peers: python benchmarks/algebra.py [--sage PYTHON] [--repeats N] [CASE ...]

PYTHON is an interpreter that has passagemath-combinat, passagemath-modules and passagemath-singular. The cases stand
in algebra_cases.py and recursion_cases.py. Each runs in fresh processes, in turns with its peer, whose result it must
equal.
"""

import algebra_cases
import measure
import recursion_cases
from peers import RING, SAGE, print_tables, run, start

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
    ("shuffle_product", "A product of sums of words, by shuffling", SAGE, "Hopfqft"),
    ("omega", "All Ω(1) with six edges, by splitting", "Dictionaries", "Recursion"),
    ("omega", "The same, by gluing", "Dictionaries", "Gluing"),
]
#: (case, what it is, the smaller number of terms)
SCALING = [
    ("long_sum", "sum() of 10⁵ monomials ÷ of 10⁴", 10**4),
    ("sum_of_symbols", "A sum with 10⁴ different symbols, made and read ÷ with 10³", 10**3),
]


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
    options = print_tables(__doc__, MAIN, MORE)
    if not options.cases:
        without_peers(options.repeats)


if __name__ == "__main__":
    start(main, algebra_cases, recursion_cases)
