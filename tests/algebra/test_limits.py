"""A request that cannot finish is refused in advance, and its neighbours that can are carried out."""

import subprocess
import sys
from math import comb, prod

import pytest
import sympy as sp

from hopfqft.algebra.abstract.bases import sample_keys
from hopfqft.algebra.abstract.dimensions import least_dimension

_NAMES = """
import math, sympy as sp, hopfqft as hq
g, i, j = sp.symbols("g i j")
N = 10**12
S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a b", odd="c d", propagator=sp.diag(1, 1, sp.Matrix([[0, 1], [-1, 0]]))))
ODD = hq.SymmetricAlgebra(hq.FiniteSpace(odd="c d"))
L = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
P = hq.SymmetricAlgebra(hq.FermionicSpace("psi", conjugate="psibar"))
T, F, W, Z = hq.RootedTrees(), hq.FaaDiBruno(), hq.ShuffleAlgebra("uv"), hq.QuasiShuffleAlgebra()
(a, b, c, d), (phi,), (psi, psibar) = S.fields, L.fields, P.fields
def fields(n):
    return math.prod(map(phi, range(n)))
"""
NAMES = {}
exec(_NAMES, NAMES)

REFUSED = """
L.basis(30); L.basis(N); P.basis(30); P.tensor_power(2).basis(14); S.basis(N); S.basis(10**5)
W.basis(40); W.basis(N); Z.basis(N); T.basis(30); F.basis(200); hq.ShuffleAlgebra("u").basis(N)
hq.tensor(W, F).basis(50); F.tensor_power(2).basis(60); S.tensor_power(3).basis(100)
hq.Dual(S).basis(N); hq.Dual(T).basis(30); hq.Dual(W).basis(40)
(2 * S.one)**N; (2 * S.one)**-N; (2 * W.one)**N; (2 * g * S.one)**N; (sp.sqrt(2) * S.one)**N; (S.one / 3)**10**400
(2 + c * d)**N; (2 * g + c * d)**N; W("u")**N; (W("u") + W("v"))**60; Z([1])**60
hq.exp(W("u"), degree=N); hq.exp(W("u") + W("v"), degree=60); hq.log(1 + Z([1]), degree=60)
W.iterated_coproduct(900)(W("uvuvuv")); T.iterated_coproduct(500)(T("[[[[[]]]]]"))
(S.antipode**N)(a); hq.convolution_log(L.identity)(fields(20)); hq.free_expectation(L)(fields(20))
hq.wick_map(L)(fields(40)); hq.integrate_out(fields(40), [phi]); hq.effective_action(g * a**4, [a], order=N)
hq.laplace_pairing(L)(fields(30), fields(30)); hq.twisted_product(L)(fields(30), fields(30))
hq.matrix_of(S.identity, range(N)); hq.kernel(W.identity, N); hq.primitives(Z, N)
S.tensor_power(40).coproduct(hq.tensor(*[a] * 40)); T.coproduct(T("[[]]")**10**4); W.coproduct(W("u" * 10**6))
hq.wick_map(S)(a**10**5); hq.integrate_out(a**10**5, [a]); hq.twisted_product(S)(a**10**5, a**10**5)
hq.convolution_log(S.identity)(a**3000); hq.matrix_of(S.identity, range(4000)); Z.coproduct(Z([1] * 10**5))
hq.connected_functions(g * a**4, loops=N); hq.convolution_exp(hq.vertex_function(g * a**4), loops=N)
((g + 1)**N * a).expand(); hq.solve_for((g**N - 1) * a, g)
(hq.R(S, 1, 1)**10**5).doit(); hq.sum_over(phi(i), (i, 1, N)).doit()
hq.sum_over(phi(i) * phi(j)**2, (i, 1, 10**5), (j, 1, 10**5)).doit()
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the caps are set with ulimit")
def test_what_cannot_finish_is_refused_under_a_cap_of_2_gb():
    requests = [each.strip() for line in REFUSED.strip().splitlines() for each in line.split(";")]
    program = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
resource.setrlimit(resource.RLIMIT_CPU, (300, 300))
{_NAMES}
for request in {requests!r}:
    try:
        eval(request)
    except hq.LimitError:
        print(request, flush=True)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert done.stdout.splitlines() == requests, done.stderr


@pytest.mark.parametrize(
    ("request_text", "value"),
    [
        ("hq.check_axioms(ODD, degree=N).proved", "True"),
        ("ODD.basis(N), ODD.tensor_power(2).basis(N), hq.matrix_of(ODD.identity, N).shape", "[], [], (0, 0)"),
        ("(hq.R(S, 1, 1)**60).doit()", "(a**2 + b**2 - 2 * c * d)**60"),
        ("len(L.basis(12))", "2**11"),
        ("len(F.tensor_power(1100).basis(0))", "1"),
        ("(2 * c)**N, (-S.one)**N, (sp.I * S.one)**N, (g * S.one)**N", "0, 1, 1, g**N"),
        ("(2 + c * d)**10**5", "2**10**5 * (1 + 50_000 * c * d)"),
        ("(1 + 10**5000 * c * d)**N", "1 + 10**5012 * c * d"),
        ('W("u")**40', 'math.factorial(40) * W("u" * 40)'),
        ("hq.convolve(*[S.identity] * 400)(a + c * d)", "400 * a + 400**2 * c * d"),
        ("hq.verify(S.antipode**N, S.identity).proved", "True"),
        ("hq.effective_action(g * b, [a], order=N)", "g * b"),
        ("hq.integrate_out(math.prod([*map(psi, range(13)), *map(psibar, range(11))]), P.fields)", "0"),
        ('len(W.iterated_coproduct(12)(W("uvu")).terms())', "math.comb(15, 3)"),
    ],
)
def test_what_only_looks_too_large_is_carried_out(request_text, value):
    assert eval(request_text, NAMES) == eval(value, NAMES)


@pytest.mark.parametrize(
    "text", ["S", "ODD", "L", "P", "T", "F", "W", "Z", "hq.tensor(L, P)", "P.tensor_power(2)", "hq.tensor(Z, S, T)"]
)
def test_the_estimate_of_a_basis_is_its_length(text):
    algebra = eval(text, NAMES)
    for degree in range(6):
        with_every_order_of_labels = set(sample_keys(algebra, degree)) - {None}
        basis = algebra.basis(degree)
        assert {key for each in basis for key in each.raw_terms} == with_every_order_of_labels
        assert least_dimension(algebra, degree) == len(basis)


def test_the_estimate_of_a_high_degree_is_never_too_high():
    assert least_dimension(NAMES["L"], 30) == 2**29
    assert least_dimension(NAMES["F"], 100) == sp.partition(100)
    assert (
        0
        < least_dimension(NAMES["S"].tensor_power(2), 1000)
        <= sum(comb(4, odd) * prod(range(1001 - odd, 1004 - odd)) // 6 for odd in range(5))
    )
    assert least_dimension(NAMES["ODD"], 1000) == 0
