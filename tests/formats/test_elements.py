"""Elements in files. What is loaded is held to the original, and the fixture to values that are typed here."""

import gzip
import json
import os
import random
import subprocess
import sys
import zlib
from fractions import Fraction
from pathlib import Path

import pytest
import sympy as sp
from sympy.physics.secondquant import AntiSymmetricTensor

import hopfqft as hq
from hopfqft.formats.saved import documents

FIXTURE = Path(__file__).parent / "data" / "elements-version1.jsonl"
x, y, z, i, j, e, N = sp.symbols("x y z i j e N")
mass, k = sp.Symbol("m", positive=True), sp.Symbol("k", integer=True)
f, real = sp.Function("f"), sp.Function("f", real=True)
S = hq.SymmetricAlgebra(hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("A") + hq.FermionicSpace("chi"))
psi, psibar, A, chi = S.fields
W = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d", propagator=[[1 / mass, 0, 0], [0, 0, e], [0, -e, 0]]))
a, c, d = W.fields
T, F, Z, U = hq.RootedTrees("ab"), hq.FaaDiBruno(), hq.QuasiShuffleAlgebra(), hq.ShuffleAlgebra("uv", odd="v")
QED = hq.load_theory("qed")
H, MASSES = hq.ConnesKreimer(QED), hq.ConnesKreimer(QED, masses=True, dimension=6)


def examples():
    """What the fixture holds. It is never written again."""
    return {
        "fields": real(x) * mass * psibar(x) * psi(y, 1) + sp.I * A(x + 1) ** 2 / (e + 1) + 3,
        "L": hq.sum_over(e * psibar(z) * psi(z) * A(z), z),
        "sums": hq.sum_over(f(i, j, z) * chi(i) * chi(j) * A(z), (i, 1, N), (j, 0, sp.oo), z),
        "within": hq.sum_over(sp.KroneckerDelta(i, j) * A(i), (i, 1, N)),
        "edges": hq.R(S, 1, 2, vertices=2) * hq.tensor(chi(x), psi(y)),
        "written edges": hq.R(S, 1, 2, vertices=2).doit() * hq.tensor(chi(x), psi(y)),
        "finite": hq.R(W, 1, 1) * d * c + sp.sqrt(2) * a,
        "mixed": hq.tensor(c, T("a[b[]a[]] b[]"), U("vu") - 2 * U("v"), Z([2, 1]), F(1) ** 2 * F(3)),
        "dual": hq.Dual(W)(c * d - a**2 / 2),
        "graphs": H.coproduct(H.green_function("psi psibar A", loops=2)),
        "marks": MASSES.antipode(MASSES.green_function("psi psibar", loops=2, part="mass")),
        "latex": hq.SymmetricAlgebra(hq.BosonicSpace("axion", conjugate="axionbar", latex=r"\alpha")).fields[1](x),
        "zero": S.tensor_power(3).zero,
        "scalar": sp.Piecewise((sp.Sum(x**k / sp.factorial(k), (k, 0, N)), x > 0), (sp.polylog(2, x), True)),
    }


class Words(hq.GradedAlgebra):
    one_basis = ()

    def __init__(self, q=1):
        self.q = q

    def product_on_basis(self, u, w):
        return {u + w: self.q ** (len(u) * len(w))}

    def degree_on_basis(self, word):
        return len(word)

    def basis_keys(self, degree):
        return [(0,) * degree]


class Chain(hq.FieldSpace):
    fields, labels_alike = hq.BosonicSpace("phi").fields, True

    def __init__(self, scale):
        self.scale = scale

    def propagator(self, a, b):
        return self.scale * sp.KroneckerDelta(a.labels[0], b.labels[0])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "saved.jsonl"


def again(path, value, algebra=None):
    hq.save_elements(path, {"x": value})
    return hq.load_elements(path, algebra)["x"]


def sealed(path, *lines, version=1):
    """A file with right checksums, written as the manual says and with nothing of hopfqft."""
    header = {"format": "hopfqft-elements", "version": version}
    body = "".join(json.dumps(line, sort_keys=True) + "\n" for line in lines)
    sums = [zlib.crc32(text.encode()) for text in (json.dumps(header, sort_keys=True), body)]
    path.write_text(f"{json.dumps(header)}\n{body}{json.dumps({'count': len(lines), 'checksums': sums})}\n")
    return path


def spaces(**names):
    own = [{"space": kind, "name": name, "conjugate": name, "latex": None} for name, kind in names.items()]
    return {"algebra": "symmetric", "spaces": own}, {"element": "x", "of": [0]}


@pytest.mark.parametrize("name", ["all.jsonl", "all.jsonl.gz"])
def test_elements_come_back_equal_and_in_order(name, tmp_path):
    hq.save_elements(tmp_path / name, examples())
    loaded = hq.load_elements(tmp_path / name)
    assert list(loaded.items()) == list(examples().items())
    assert list(map(sp.latex, loaded.values())) == list(map(sp.latex, examples().values()))


def test_a_file_of_version_1_loads_for_good():
    assert sp.latex(hq.load_elements(FIXTURE)["latex"]) == r"\overline{\alpha}(x)"
    assert hq.load_elements(FIXTURE) == examples()


def test_a_fresh_process_remembers_the_range_of_a_contracted_delta():
    code = "import sys, hopfqft as hq; x = hq.load_elements(sys.argv[1])['within']; print(x, x.subs('j', 0))"
    run = subprocess.run([sys.executable, "-c", code, FIXTURE], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["A(j)", "0"]


SCALARS = [
    *(0, Fraction(-2, 3), sp.Rational(7, 3) ** 9000, sp.Float("0.1", 40) * x, 0.25, sp.oo, x ** (10**100)),
    *(sp.Symbol("a b"), sp.Symbol("I"), sp.Symbol("2"), sp.Dummy("x", odd=True), real(k) + f(k), f(), f(x).diff(x, 2)),
    *(sp.KroneckerDelta(i, j), sp.LeviCivita(i, j, k), sp.IndexedBase("T", real=True, shape=(N, 2))[i, 1]),
    *(sp.IndexedBase("T")[sp.Idx("i", N)], sp.MatrixSymbol("M", N, N)[i, j], AntiSymmetricTensor("t", (i, j), (x, y))),
    *(sp.Piecewise((1, (x > 0) & sp.Ne(y, 1) | (z <= 1)), (0, True)), sp.Integral(f(x, y), (x, -sp.oo, sp.oo), y)),
    *(sp.Product(f(k), (k, 1, N)), f(x**2).diff(x), sp.Limit(f(x), x, 0), sp.exp(x).series(x, 0, 3)),
    *(sp.gamma(2 - e) ** 2 * sp.zeta(3), sp.besselk(1, 10**6 * x), sp.hyper([1, e], [], x), sp.Heaviside(x)),
    *(sp.meijerg([[1], []], [[], [0]], x), sp.Max(x, 1), sp.legendre(k, x), sp.polygamma(1, e), sp.binomial(N, 2)),
    *(sp.cbrt(2) + sp.exp(2 * sp.pi * sp.I / 7), sp.CRootOf(x**5 - x - 1, 0), sp.AlgebraicNumber(sp.sqrt(2) + 1)),
    *(sp.gamma(1 + e / 10**6), sp.exp(-x / 10**400), sp.SingularityFunction(x, 1, 2), sp.Symbol("n", zero=False)),
    *(sp.factor(2 * x + 2), (x + y) ** 100, sp.exp(-(10**6) * x) / (1 + sp.exp(x)) ** 2, (-1) ** k * 2 ** (3 * N)),
]


@pytest.mark.parametrize("scalar", SCALARS, ids=range(len(SCALARS)))
def test_a_scalar_comes_back_as_it_was(scalar, path):
    value = sp.sympify(scalar)
    assert again(path, scalar) == value
    if value is not sp.oo:
        element = (x * A(1) + psi(x)).subs(x, value) if value.has(sp.Float) else value * A(1)
        assert again(path, element) == element


def test_random_sums_come_back_equal(path):
    rng = random.Random(0)
    factors = [psi(i), psibar(j), chi(i), chi(j), chi(z), A(z), A(i, z), psi(j + 1), f(i, j), sp.KroneckerDelta(i, k)]
    factors += [sp.KroneckerDelta(i, 2), sp.Function("G_chi")(z, x), (-1) ** j, sp.Piecewise((1, i < j), (0, True))]
    values = {}
    for number in range(40):
        term = hq.tensor(*(sp.prod(rng.sample(factors, 3), start=S.one) for _ in range(2)))
        values[str(number)] = hq.sum_over(term, *rng.sample([(i, 1, N), (j, 1, 3), z], rng.randint(1, 3)))
    hq.save_elements(path, values)
    loaded = hq.load_elements(path)
    assert loaded == values
    assert sum(map(bool, values.values())) > 15
    assert all(loaded[name].subs(k, 0) == value.subs(k, 0) for name, value in values.items())


def test_a_file_says_what_an_element_is_and_not_how_it_is_stored(path):
    """Fields out of order, labels named the other way round, and a graph with its vertices renumbered."""
    term = {
        "coefficient": ["Function", "f", ["Label", 0], ["Label", 1]],
        "factors": [[["chi", ["Label", 1]], ["chi", ["Label", 0]]]],
        "sums": [["1", "N"], ["1", "N"]],
    }
    loaded = hq.load_elements(sealed(path, *spaces(chi="fermionic"), term, term))["x"]
    [own] = loaded.algebra.fields
    assert loaded == -2 * hq.sum_over(f(i, j) * own(i) * own(j), (i, 1, N), (j, 1, N)) != 0
    hq.save_elements(path, {"x": H.one})
    start = list(map(json.loads, path.read_text().splitlines()[1:3]))
    for edges in [[0, 2], [3, 5], [6, 1], [4, 7]], [[0, 5], [6, 2], [3, 1], [4, 7]]:
        term = {"coefficient": "1", "factors": [[{"legs": ["psi", "psibar"], "vertices": [0, 0], "edges": edges}]]}
        assert hq.load_elements(sealed(path, *start, term))["x"] == H(QED.graphs("psi psibar", loops=1, one_pi=True))


def test_a_given_algebra_must_fit(path):
    assert again(path, c * d, W).algebra is W
    assert again(path, hq.tensor(c, F(2)), W) == hq.tensor(c, F(2))
    other = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d"))
    for wrong in (other, S, [W, T], Words()):
        with pytest.raises(hq.HopfQFTError, match="not of the given"):
            hq.load_elements(path, wrong)
    with pytest.raises(hq.HopfQFTError, match="The algebra must be"):
        hq.load_elements(path, W.space)


def test_a_plug_in_is_given_and_checked(path):
    value = Words(2).element({("p", 1, None, (Fraction(1, 2), frozenset({mass, 3}))): e, (): 1})
    assert again(path, value, Words(2)) == value
    for wrong, message in [(None, "code of your own"), (Words(3), r"q = \[3\]"), (S, "class in the file is Words")]:
        with pytest.raises(hq.HopfQFTError, match=message):
            hq.load_elements(path, wrong)
    both = hq.tensor(value, Words(3).element({(0,): 1}))
    assert again(path, both, [Words(3), Words(2)]) == both == hq.load_elements(path, both.algebra)["x"]


def test_a_space_or_a_rule_of_ones_own_is_given_and_checked(path):
    own = hq.SymmetricAlgebra(Chain(2))
    value = hq.R(own, 1, 1) * hq.sum_over(own.fields[0](i) ** 2, (i, 1, N))
    assert again(path, value, hq.SymmetricAlgebra(Chain(2))) == value
    with pytest.raises(hq.HopfQFTError, match="does not fit"):
        hq.load_elements(path, hq.SymmetricAlgebra(Chain(3)))
    ruled = hq.ConnesKreimer(QED, rule=lambda graph: len(graph.legs) == 3)
    assert again(path, value := ruled.green_function("A A", loops=2), ruled) == value
    with pytest.raises(hq.HopfQFTError, match="does not fit"):
        hq.load_elements(path, H)


def test_the_generic_algebra_and_the_dual_of_a_tensor_product_are_built(path):
    assert again(path, unit := e * hq.GenericHopfAlgebra(commutative=True).one) == unit
    D = hq.Dual(hq.tensor(W, F))
    assert again(path, value := D(hq.tensor(c * d, F(1))) * D(hq.tensor(a, F.one))) == value


class Own(sp.Function):
    pass


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (Own(x) * a, "this Own"),
        (type("sin", (sp.Function,), {})(x), "read back as something else"),
        (Words().element({(object(),): 1}), "no plain data"),
        (hq.tensor(Words([[1]]).one, Words([[2]]).one), "read back as something else"),
        (sp.Pow(9, 9**9, evaluate=False), "too large"),
        (S.coproduct, "neither an element nor a scalar"),
        (sp.ImmutableMatrix([1]), "neither an element nor a scalar"),
        (sp.Symbol("n", commutative=False), "neither an element nor a scalar"),
        ("x + 1", "neither an element nor a scalar"),
    ],
    ids=range(9),
)
def test_what_cannot_be_saved_leaves_the_old_file_whole(value, message, path):
    path.write_text("old")
    with pytest.raises(hq.HopfQFTError, match=f"Cannot save 'bad'.*{message}"):
        hq.save_elements(path, {"good": a, "bad": value})
    assert (path.read_text(), os.listdir(path.parent)) == ("old", [path.name])


@pytest.mark.parametrize("elements", [a, [a], {1: a}], ids=range(3))
def test_elements_need_names(elements, path):
    with pytest.raises(hq.HopfQFTError, match="dictionary with names"):
        hq.save_elements(path, elements)


def test_a_cut_or_edited_file_is_refused(path):
    hq.save_elements(path, {"x": 2 * c * d + a, "y": e})
    text = path.read_bytes()
    lines = text.splitlines(keepends=True)
    damaged = [text[:end] for end in range(0, len(text) - 1, 3)] + [gzip.compress(text)[:-9], text + text]
    damaged += [text[:n] + bytes([text[n] ^ 1]) + text[n + 1 :] for n in range(0, len(text) - 1, 2)]
    damaged += [b"".join(lines[:n] + lines[n + 1 :]) for n in range(len(lines))]
    damaged += [b"".join(lines[:-1]) + b'{"count": %d}' % (len(lines) - 2)]
    for content in damaged:
        path.write_bytes(content)
        with pytest.raises(hq.HopfQFTError, match=r"saved.jsonl, lines? \d"):
            hq.load_elements(path)


def test_another_layout_is_no_damage(path):
    hq.save_elements(path, values := {"σ": 2 * c * d + a})
    lines = [json.dumps(json.loads(x), sort_keys=True, ensure_ascii=False) for x in path.read_text().splitlines()]
    path.write_bytes("\r\n\r\n".join(lines).encode("utf-16"))
    assert hq.load_elements(path) == values


def test_an_oversized_file_is_neither_read_nor_written(path, monkeypatch):
    hq.save_elements(path, values := {"x": (1 + a) ** 20})
    monkeypatch.setattr(documents, "MOST_BYTES", 1000)
    with pytest.raises(hq.LimitError, match="the limit for a file of elements"):
        hq.load_elements(path)
    with pytest.raises(hq.LimitError, match="several files"):
        hq.save_elements(path, values)


def test_a_file_of_a_later_release_asks_for_an_upgrade(path):
    for arguments, version in [((), 2), (({"algebra": "of a later release"},), 1)]:
        with pytest.raises(hq.HopfQFTError, match="Upgrade hopfqft"):
            hq.load_elements(sealed(path, *arguments, version=version))


TOWER, LABEL = ["Pow", "9", ["Pow", "9", "9"]], ["Label", 0]
OF_LABEL = ["Pow", "9", ["Pow", "9", LABEL]]


@pytest.mark.parametrize(
    "term",
    [
        {"coefficient": TOWER},
        {"coefficient": "(9^999)^999"},
        {"coefficient": ["Pow", "9", ["Add", "x", "-x", "387420489"]]},
        {"coefficient": ["Pow", ["Abs", "9"], "387420489"]},
        {"coefficient": ["exp", ["Mul", "387420489", ["log", "9"]]]},
        {"coefficient": ["floor", ["exp", ["exp", ["exp", "99"]]]]},
        {"coefficient": ["Pow", "9", ["Pow", "1/387420489", "-1"]]},
        {"coefficient": ["SingularityFunction", "0", "-9", "387420489"]},
        {"coefficient": ["factorial", "387420489"]},
        {"coefficient": ["legendre", "387420489", "x"]},
        {"coefficient": ["ComplexRootOf", ["Add", ["Pow", "x", "387420489"], "2"], "0"]},
        {"coefficient": ["AlgebraicNumber", ["Pow", "2", "1/387420489"]]},
        {"coefficient": ["Float", "1", 10**12]},
        {"factors": [[["A", TOWER]]]},
        {"sums": [["1", TOWER]]},
        {"coefficient": ["Mul", OF_LABEL, ["KroneckerDelta", LABEL, "9"]], "sums": [[]]},
        {"coefficient": OF_LABEL, "sums": [["9", "9"]]},
        {"factors": [[["A", OF_LABEL]]], "coefficient": ["KroneckerDelta", LABEL, "9"], "sums": [[]]},
        {"coefficient": ["sympify", "x"]},
        {"coefficient": ["Function", "f", {"eval": True}, "x"]},
        {"coefficient": ["Tuple", "1"]},
        {"coefficient": ["oo"]},
        {"coefficient": ["Rational", "1", "0"]},
        {"coefficient": LABEL},
        {"factors": [[["B", "x"]]]},
        {"factors": [[["A"]]]},
        {"factors": []},
        {"edges": [[0, 1]]},
        {"edges": [[0, 0, "A", "B"]]},
        {"sums": [["3", "1"]]},
    ],
    ids=str,
)
def test_right_checksums_do_not_let_a_bad_term_pass(term, path):
    with pytest.raises(hq.HopfQFTError, match="line 4: The line is damaged"):
        hq.load_elements(sealed(path, *spaces(A="bosonic"), {"coefficient": "1", "factors": [[]]} | term))


def test_text_is_a_name_and_never_code(path):
    for text in "9**9**9", "print(1)":
        assert hq.load_elements(sealed(path, {"scalar": "x", "value": text})) == {"x": sp.Symbol(text)}
