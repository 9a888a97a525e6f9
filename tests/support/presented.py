"""Algebras by generators and relations, as textbooks give them."""

import sympy as sp

import hopfqft as hq
from hopfqft import tensor

q, h, t = sp.symbols("q h t")


def root(n):
    return sp.exp(2 * sp.pi * sp.I / n)


def sl2():
    f, k, e = hq.FreeAlgebra("f h e").gens
    return hq.quotient(e.algebra, [k * e - e * k - 2 * e, k * f - f * k + 2 * f, e * f - f * e - k])


def quantum_sl2_data(q=q):
    A = hq.FreeAlgebra("F K E", invertible="K")
    F, K, E = A.gens
    relations = [K * E - q**2 * E * K, K * F - F * K / q**2, E * F - F * E - (K - K**-1) / (q - 1 / q)]
    return A, relations, {E: tensor(E, K) + tensor(A.one, E), F: tensor(F, A.one) + tensor(K**-1, F)}


def quantum_sl2(q=q, order=None):
    A, relations, coproduct = quantum_sl2_data(q)
    F, K, E = A.gens
    return hq.quotient(A, relations + ([E**order, F**order, K**order - 1] if order else []), coproduct=coproduct)


def taft(n):
    g, x = hq.FreeAlgebra("g x").gens
    coproduct = {g: tensor(g, g), x: tensor(x, x.algebra.one) + tensor(g, x)}
    return hq.quotient(g.algebra, [g**n - 1, x**n, x * g - root(n) * g * x], coproduct=coproduct)


def osp():
    """osp(1|2), from its two odd generators."""
    y, k, x = hq.FreeAlgebra("y h x", odd="x y").gens
    return hq.quotient(x.algebra, [k * x - x * k - x, k * y - y * k + y, x * y + y * x - k])


def quantum_matrices(determinant=1):
    """The functions on SL_q(2)."""
    b, c, a, d = hq.FreeAlgebra("b c a d").gens
    relations = [a * b - q * b * a, a * c - q * c * a, b * d - q * d * b, c * d - q * d * c, b * c - c * b]
    relations += [a * d - d * a - (q - 1 / q) * b * c] + [a * d - q * b * c - 1] * determinant
    m = [[a, b], [c, d]]
    coproduct = {m[i][j]: tensor(m[i][0], m[0][j]) + tensor(m[i][1], m[1][j]) for i in (0, 1) for j in (0, 1)}
    return hq.quotient(a.algebra, relations, coproduct=coproduct)


def borel(order=4):
    H, E = hq.FreeAlgebra("H E", modulo=h**order).gens
    return hq.quotient(H.algebra, [H * E - E * H - 2 * E])
