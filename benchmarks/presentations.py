"""Generators and relations, against peers: python benchmarks/presentations.py [--sage PYTHON] [CASE ...]

Each case runs in fresh processes, in turns. The clock is CPU time, and starts once the algebra is defined, except where
defining it is the task. A result is compared by its value at q = 2 and at primes for the letters of its normal words.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import time
from fractions import Fraction
from functools import reduce
from itertools import combinations, product
from math import prod
from statistics import geometric_mean

import measure

PRIMES = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31]
TITLES = {
    "power": "(e + f + h)³⁰ in U(sl₂)",
    "words": "e₁⁴e₂⁴e₃⁴ · f₁⁴f₂⁴f₃⁴ in U(sl₃)",
    "quantum": "E⁸F⁸ in U_q(sl₂)",
    "coproduct": "Δ((EF)⁴) in U_q(sl₂)",
    "completion": "The completion of U_q(sl₃)",
    "axioms": "The axioms of u_q(sl₂) at a fifth root of unity",
}

# An algebra of PBW type is its generators, and {(y, x): (c, d)} for each y·x = c·x·y + d. All others commute.

SL2 = ["f", "h", "e"], {("h", "f"): ("1", "-2*f"), ("e", "f"): ("1", "h"), ("e", "h"): ("1", "-2*e")}


def sl3():
    """From the commutators of matrix units."""
    units = {"f1": (1, 0), "f2": (2, 1), "f3": (2, 0), "e1": (0, 1), "e2": (1, 2), "e3": (0, 2)}
    matrices = {x: {place: 1} for x, place in units.items()}
    matrices |= {"h1": {(0, 0): 1, (1, 1): -1}, "h2": {(1, 1): 1, (2, 2): -1}}
    names, rules = ["f1", "f2", "f3", "h1", "h2", "e1", "e2", "e3"], {}

    def entry(x, y, i, j):
        return sum(matrices[x].get((i, k), 0) * matrices[y].get((k, j), 0) for k in range(3))

    for x, y in combinations(names, 2):
        parts = {
            z: entry(y, x, *place) - entry(x, y, *place) for z, place in (units | {"h1": (0, 0), "h2": (2, 2)}).items()
        }
        if terms := [f"({-n if z == 'h2' else n})*{z}" for z, n in parts.items() if n]:
            rules[y, x] = "1", "+".join(terms)
    return names, rules


def quantum_sl2(copies=1):
    """A tensor power of U_q(sl₂), in which L stands for K⁻¹, and the relations K·L = 1."""
    names, rules = [], {}
    for n in range(1, copies + 1):
        F, K, L, E = own = [f"{x}{n}" for x in "FKLE"]
        rules |= {(K, F): ("1/q^2", "0"), (L, F): ("q^2", "0"), (E, K): ("1/q^2", "0"), (E, L): ("q^2", "0")}
        rules[E, F] = "1", f"({K}-{L})*(1/(q-1/q))"
        names += own
    return names, rules, [f"K{n}*L{n}-1" for n in range(1, copies + 1)]


SL3_NAMES = ["F1", "F2", "K1", "L1", "K2", "L2", "E1", "E2"]
SL3_WORD = "E2*E1*E1*L1*F2*F2*F1"


def quantum_sl3():
    """Without K·L = L·K = 1."""
    relations = ["K1*K2-K2*K1"]
    for i, j in product((1, 2), repeat=2):
        weight = "q^2" if i == j else "(1/q)"
        relations += [f"K{i}*E{j}-{weight}*E{j}*K{i}", f"{weight}*K{i}*F{j}-F{j}*K{i}"]
        relations.append(f"E{i}*F{j}-F{j}*E{i}" + f"-(K{i}-L{i})*(1/(q-1/q))" * (i == j))
        for x, y in [(f"{z}{i}", f"{z}{j}") for z in "EF" if i != j]:
            relations.append(f"{x}*{x}*{y}-(q+1/q)*{x}*{y}*{x}+{y}*{x}*{x}")
    return relations


WORDS = "(e1^4*e2^4*e3^4)*(f1^4*f2^4*f3^4)"
DELTA = "((E1*K2+E2)*(F1+L1*F2))^4"


def parsed(text, values):
    return eval(text.replace("^", "**"), {}, values)


class Hopfqft:
    """Each case is a generator: it prepares, yields, calculates, yields, and gives the value to compare."""

    def __init__(self):
        import sympy

        import hopfqft

        self.sp, self.hq, self.q = sympy, hopfqft, sympy.Symbol("q")

    def value(self, element, primes):
        total = 0
        for term, coefficient in element.terms():
            words = [x.algebra.presentation.monoid.powers(x.key) for x in term.tensor_factors]
            powers = (Fraction(primes[f"{x}{k}"]) ** n for k, word in enumerate(words, 1) for x, n in word)
            total += coefficient.subs(self.q, 2) * prod(powers)
        return total

    def enveloping(self, names, rules, text):
        A = self.hq.FreeAlgebra(names)
        at = dict(zip(names, A.gens, strict=True))
        tails = {(y, x): rules.get((y, x), ("1", "0"))[1] for x, y in combinations(names, 2)}
        U = self.hq.quotient(A, [parsed(f"{y}*{x}-{x}*{y}-({tail})", at) for (y, x), tail in tails.items()])
        at = dict(zip(names, U.gens, strict=True))
        yield
        result = parsed(text, at)
        yield
        yield self.value(result, {f"{x}1": p for x, p in zip(names, PRIMES, strict=False)})

    def power(self):
        return self.enveloping(*SL2, "(e+f+h)^30")

    def words(self):
        return self.enveloping(*sl3(), WORDS)

    def sl2(self, q, order=0):
        A, tensor = self.hq.FreeAlgebra("F K E", invertible="K"), self.hq.tensor
        F, K, E = A.gens
        relations = [K * E - q**2 * E * K, K * F - F * K / q**2, E * F - F * E - (K - K**-1) / (q - 1 / q)]
        delta = {E: tensor(E, K) + tensor(A.one, E), F: tensor(F, A.one) + tensor(K**-1, F)}
        return self.hq.quotient(A, relations + [E**order, F**order, K**order - 1] * bool(order), coproduct=delta)

    def in_sl2(self, function):
        U = self.sl2(self.q)
        F, _, E = U.gens
        yield
        result = function(U, E, F)
        yield
        yield self.value(result, dict(zip(["F1", "K1", "E1", "F2", "K2", "E2"], PRIMES, strict=False)))

    def quantum(self):
        return self.in_sl2(lambda U, E, F: E**8 * F**8)

    def coproduct(self):
        return self.in_sl2(lambda U, E, F: U.coproduct((E * F) ** 4))

    def completion(self):
        names = [x for x in SL3_NAMES if x[0] != "L"]
        A = self.hq.FreeAlgebra(names, invertible="K1 K2")
        at = dict(zip(names, A.gens, strict=True))
        at |= {"q": self.q, "L1": at["K1"] ** -1, "L2": at["K2"] ** -1}
        relations = [parsed(each, at) for each in quantum_sl3()]
        yield
        U = self.hq.quotient(A, relations)
        yield
        yield self.value(U(parsed(SL3_WORD, at)), {f"{x}1": p for x, p in zip(names, PRIMES, strict=False)})

    def axioms(self):
        """Define it, and check coassociativity and the antipode on each basis element."""
        yield
        U, tensor = self.sl2(self.sp.exp(2 * self.sp.pi * self.sp.I / 5), 5), self.hq.tensor
        left, right = tensor(U.coproduct, U.identity), tensor(U.identity, U.coproduct)
        folded, good = U.product @ tensor(U.antipode, U.identity), 0
        for x in U.basis():
            split = U.coproduct(x)
            good += left(split) == right(split) and folded(split) == U.counit(x)
        yield
        yield good


def images(names):
    """The primes for the letters, with the inverse of K's for L."""
    primes, found = iter(PRIMES), []
    for name in names:
        found.append(1 / found[-1] if name[0] == "L" else Fraction(next(primes)))
    return found


class SageMath:
    """Its ``g_algebra`` calls Singular's library. It completes only homogeneous relations of other kinds."""

    def __init__(self):
        import sage.all__sagemath_combinat
        import sage.all__sagemath_singular as sage
        from sage.algebras.free_algebra import FreeAlgebra

        self.sage, self.free, self.field = sage, FreeAlgebra, sage.QQ["q"].fraction_field()

    def algebra(self, field, names, rules, relations=()):
        A = self.free(field, len(names), names)
        at = dict(zip(names, A.gens(), strict=True)) | {"q": field.gen()}
        table = {
            at[y] * at[x]: parsed(f"({c})*{x}*{y}+{d}", at | {"q": field(at["q"])}) for (y, x), (c, d) in rules.items()
        }
        U = A.g_algebra(table, check=False)
        at |= dict(zip(names, U.gens(), strict=True))
        ideal = U.ideal([parsed(each, at) for each in relations], side="twosided").twostd() if relations else None
        return at, (ideal.reduce if relations else lambda x: x)

    def run(self, field, text, names, *rest):
        at, normal = self.algebra(field, names, *rest)
        normal(at[names[0]])
        yield
        result = normal(parsed(text, at))
        yield
        yield sum(
            Fraction(str(n if field is self.sage.QQ else field(n)(2))) * prod(map(pow, images(names), map(int, powers)))
            for powers, n in result.dict().items()
        )

    def power(self):
        return self.run(self.sage.QQ, "(e+f+h)^30", *SL2)

    def words(self):
        return self.run(self.sage.QQ, WORDS, *sl3())

    def quantum(self):
        return self.run(self.field, "E1^8*F1^8", *quantum_sl2())

    def coproduct(self):
        return self.run(self.field, DELTA, *quantum_sl2(2))

    def axioms(self):
        yield
        field, rings = self.sage.CyclotomicField(5), []
        for copies in (1, 2, 3):
            names, rules, relations = quantum_sl2(copies)
            relations += [f"{x}{n}^5" + "-1" * (x == "K") for n in range(1, copies + 1) for x in "FKE"]
            rings.append(self.algebra(field, names, rules, relations))

        def homomorphism(texts, copies, reverse=False):
            (at, normal), known = rings[copies - 1], {}
            values = [parsed(each, at) for each in texts]

            def on_word(powers):
                if powers not in known:
                    factors = [x for x, n in zip(values, powers, strict=True) for _ in range(n)][
                        :: -1 if reverse else 1
                    ]
                    known[powers] = reduce(lambda x, y: normal(x * y), factors, at["K1"] ** 0)
                return known[powers]

            return on_word

        def applied(function, element):
            return sum(n * function(tuple(powers)) for powers, n in element.dict().items())

        delta, same = homomorphism(split(1, 2), 2), homomorphism(letters(1), 1)
        left, right = homomorphism(split(1, 2) + letters(3), 3), homomorphism(letters(1) + split(2, 3), 3)
        antipode, good = homomorphism(ANTIPODE, 1, reverse=True), 0
        for a, b, c in product(range(5), repeat=3):
            x = delta((a, b, 0, c))
            folded = rings[0][1](applied(lambda powers: antipode(powers[:4]) * same(powers[4:]), x))
            good += applied(left, x) == applied(right, x) and folded == int(a + c == 0)
        yield
        yield good


ANTIPODE = ["-K1*F1", "L1", "K1", "-E1*L1"]


def letters(n):
    return [f"{x}{n}" for x in "FKLE"]


def split(m, n):
    """The coproducts of the letters, in two tensor factors."""
    return [f"F{m}+L{m}*F{n}", f"K{m}*K{n}", f"L{m}*L{n}", f"E{m}*K{n}+E{n}"]


def plural(name, field, names, rules, relations=(), minpoly=""):
    """Singular's definition of a ring."""
    size, place = len(names), {x: k for k, x in enumerate(names, 1)}
    text = f"ring {name}0 = {field}, ({','.join(names)}), dp; {minpoly}"
    text += f"matrix C[{size}][{size}]; matrix D[{size}][{size}];"
    for x, y in combinations(names, 2):
        c, d = rules.get((y, x), ("1", "0"))
        text += f"C[{place[x]},{place[y]}] = {c}; D[{place[x]},{place[y]}] = {d};"
    text += f"def {name}1 = nc_algebra(C, D); setring {name}1;"
    return text + f"ideal I = twostd(ideal({','.join(relations) or 0}));"


def singular_script(case):
    """What it does before the clock, within it, and after it, with the letters of the result r."""
    if case == "axioms":
        work = ""
        for copies in (1, 2, 3):
            names, rules, relations = quantum_sl2(copies)
            relations += [f"{x}{n}^5" + "-1" * (x == "K") for n in range(1, copies + 1) for x in "FKE"]
            work += plural(f"R{copies}", "(0,q)", names, rules, relations, "minpoly = q^4+q^3+q^2+q+1;")
        delta = split(1, 2)
        work += f"""
            proc word(ideal images, intvec n, int first, int last, int step) {{
                poly w = 1; int k; int j;
                for (k = first; k != last + step; k = k + step) {{
                    for (j = 1; j <= n[k]; j++) {{ w = reduce(w * images[k], I); }} }}
                return(w); }}
            setring R21; ideal X; int a; int b; int c; int k; int j; int good; list powers;
            for (a = 0; a < 5; a++) {{ for (b = 0; b < 5; b++) {{ for (c = 0; c < 5; c++) {{
                X[25*a + 5*b + c + 1] = word(ideal({",".join(delta)}), intvec(a, b, 0, c), 1, 4, 1); }} }} }}
            setring R31;
            map left = R21, {",".join(delta + letters(3))}; map right = R21, {",".join(letters(1) + split(2, 3))};
            ideal Y = left(X); ideal Z = right(X); intvec same;
            for (k = 1; k <= 125; k++) {{ same[k] = reduce(Y[k] - Z[k], I) == 0; }}
            setring R11; ideal S = {",".join(ANTIPODE)}; poly folded; intvec n;
            setring R21; matrix numbers[125][25];
            for (k = 1; k <= 125; k++) {{ for (j = 1; j <= size(X[k]); j++) {{
                numbers[k, j] = leadcoef(X[k][j]); powers[25*k + j] = leadexp(X[k][j]); }} }}
            setring R11; matrix numbers = imap(R21, numbers);
            for (k = 1; k <= 125; k++) {{ folded = 0;
                for (j = 1; j <= 25; j++) {{ if (numbers[k, j] != 0) {{ n = powers[25*k + j];
                    folded = folded + numbers[k, j] * word(S, n, 4, 1, -1) * monomial(intvec(n[5..8])); }} }}
                good = good + (same[k] && reduce(folded, I) == (k <= 25 && k % 5 == 1)); }}"""
        return "", work, "good;"
    if case == "completion":
        relations = quantum_sl3() + [f"{x}{n}*{y}{n}-1" for n in (1, 2) for x, y in ("KL", "LK")]
        before = f'LIB "freegb.lib"; ring r0 = (0,q), ({",".join(SL3_NAMES[::-1])}), Dp; def R = freeAlgebra(r0, 7);'
        before += f"setring R; option(redTail); ideal J = {','.join(relations)};"
        values = images(SL3_NAMES)[::-1]
        after = f"poly r = reduce({SL3_WORD}, I); ideal p = {','.join(map(str, values))};"
        after += "poly total; poly w; intvec n; int j;"
        after += """for (int k = 1; k <= size(r); k++) { n = leadexp(r[k]); w = leadcoef(r[k]);
            for (j = 1; j <= size(n); j++) { if (n[j]) { w = w * p[(j - 1) % 8 + 1]; } } total = total + w; }
            short = 0; total;"""
        return before, "ideal I = twostd(J);", after
    field, text, algebra = {
        "power": ("0", "(e+f+h)^30", SL2),
        "words": ("0", WORDS, sl3()),
        "quantum": ("(0,q)", "E1^8*F1^8", quantum_sl2()),
        "coproduct": ("(0,q)", DELTA, quantum_sl2(2)),
    }[case]
    after = f"ring plain = {field}, (z), dp; map at = R1, {','.join(map(str, images(algebra[0])))}; poly v = at(r);"
    return plural("R", field, *algebra), f"poly r = reduce({text}, I);", after + "short = 0; v;"


def in_singular(path, case):
    before, work, after = singular_script(case)
    script = f"{before}\nint began = timer;\n{work}\ntimer - began;\n{after}\nquit;"
    done = subprocess.run([path, "-q", "--ticks-per-sec=1000000"], input=script, text=True, capture_output=True)
    lines = [line for line in done.stdout.splitlines() if line.strip() and not line.startswith("//")]
    if len(lines) != 2:
        raise RuntimeError(done.stdout[:2000])
    value = parsed(re.sub(r"(?<![\^\d])\d+", r"Fraction(\g<0>)", lines[1]), {"q": Fraction(2), "Fraction": Fraction})
    return {"seconds": int(lines[0]) / 1e6, "value": str(value)}


def child(system, case):
    steps = getattr({"Hopfqft": Hopfqft, "SageMath": SageMath}[system](), case)()
    next(steps)
    began = time.process_time()
    next(steps)
    seconds = time.process_time() - began
    print(json.dumps({"seconds": seconds, "megabytes": measure.peak_megabytes(), "value": str(next(steps))}))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", default=list(TITLES))
    parser.add_argument("--sage", metavar="PYTHON")
    parser.add_argument("--singular", default=shutil.which("Singular"), metavar="PATH")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    measure.print_setting()
    rows, ratios = [], {"Singular": [], "SageMath": []}
    for case in options.cases:
        runs = {"hopfqft": [], "Singular": [], "SageMath": []}
        for _ in range(options.repeats):
            runs["hopfqft"].append(measure.in_fresh_process(__file__, "--child", "Hopfqft", case))
            if options.singular:
                runs["Singular"].append(in_singular(options.singular, case))
            if options.sage and hasattr(SageMath, case):
                runs["SageMath"].append(
                    measure.in_fresh_process(__file__, "--child", "SageMath", case, python=options.sage)
                )
        if len({each["value"] for results in runs.values() for each in results}) > 1:
            sys.exit(f"{TITLES[case]}: the results differ: {runs}")
        best = {name: min(each["seconds"] for each in results) for name, results in runs.items() if results}
        rows.append([TITLES[case], f"{1000 * best['hopfqft']:.1f}", f"{runs['hopfqft'][0]['megabytes']:.0f}"])
        for peer, own in ratios.items():
            own += [best[peer] / best["hopfqft"]] if peer in best else []
            rows[-1].append(f"{own[-1]:.2f}" if peer in best else "")
    rows.append(
        ["Geometric mean", "", "", *(f"{geometric_mean(each):.2f}" if each else "" for each in ratios.values())]
    )
    measure.print_table(["Task", "hopfqft, ms", "MB", "Singular ÷ hopfqft", "SageMath ÷ hopfqft"], rows)


if __name__ == "__main__":
    child(*sys.argv[2:]) if sys.argv[1:2] == ["--child"] else main()
