"""The examples of the manual plug in, and what is missing from a plug-in is named."""

import ast
from math import prod
from pathlib import Path

import colour
import pytest
import sympy as sp
from colour import ColourSpace
from ring import QuarticAction, Ring
from support.algebras import MIXED, g

import hopfqft as hq

S = hq.SymmetricAlgebra(ColourSpace())
w, p, pbar, q, qbar = S.fields


def test_colour_fields_obey_their_own_signs():
    assert (p * q, w * p, w * q, p * pbar) == (q * p, -p * w, -q * w, -pbar * p)
    assert w**2 != 0 == p**2
    assert hq.check_axioms(S, degree=3)


def test_omega_runs_unchanged_on_colour_fields():
    omega, glued = (hq.Omega(S, loops=1, vertices=2, recursion=name) for name in ("splitting", "gluing"))
    assert hq.verify(omega, glued, degree=3)
    assert omega(w * p * q).doit() == omega(1).doit() * S.coproduct(w * p * q)
    for graph, weight in hq.graphs_of(omega(w * p * q)).terms():
        assert weight == sp.Rational(1, graph.symmetry_factor)


def test_sigma_of_colour_fields_is_the_logarithm_of_wicks_theorem():
    L = g * w * (pbar * q + 2 * qbar * p)
    free = hq.free_expectation(S)
    for legs in (p * pbar, w * w, w * q * pbar):
        moment, vacuum = (sum(free(m * L**k) / sp.factorial(k) for k in range(5)) for m in (legs, S.one))
        expected = sp.series(moment / vacuum, g, 0, 4).removeO()  # no lower function is non-zero, so this is connected
        for method in ("recursion", "graphs"):
            assert sp.expand(sum(hq.sigma(L, loops=n, method=method)(legs) for n in (0, 1)) - expected) == 0
        assert expected.has(g)


def test_a_registered_action_on_a_space_of_ones_own_gives_the_lattice_tadpole():
    ring = Ring(3, mass=1)
    phi = hq.SymmetricAlgebra(ring).fields
    G = ring.green
    expected = -g / 2 * sum(G[0, n] * G[n, n] * G[n, 1] for n in range(3))
    assert hq.sigma(QuarticAction(ring, g), loops=1)(prod(phi[:2])) == expected


@pytest.mark.parametrize(
    ("base", "missing"),
    [
        (hq.SignRule, "add, neutral, sign"),
        (hq.FieldSpace, "fields, propagator"),
        (hq.HopfAlgebra, "basis_keys, coproduct_on_basis, degree_on_basis, one_basis, product_on_basis"),
        (hq.PolynomialHopfAlgebra, "coproduct_on_generator, degree_on_generator, generators"),
        (hq.LinearMap, "on_basis"),
        (hq.Coproduct, "on_basis"),
    ],
)
def test_a_missing_method_is_named(base, missing):
    with pytest.raises(hq.HopfQFTError, match=f"Mine is abstract: a subclass must define {missing}"):
        type("Mine", (base,), {})()


def test_a_missing_registration_is_named():
    with pytest.raises(hq.HopfQFTError, match=r'register\("vertex_function", Ring\)'):
        hq.vertex_function(Ring(2, mass=1))
    with pytest.raises(hq.HopfQFTError, match=r'register\("direct_sum", ColourSpace, FiniteSpace\)'):
        ColourSpace() + MIXED.space


def test_a_registration_takes_effect_after_the_operation_has_failed():
    class Doubler:
        pass

    with pytest.raises(hq.HopfQFTError):
        w * Doubler()
    hq.register("product", hq.Element, Doubler)(lambda element, _: 2 * element)
    assert w * Doubler() == 2 * w


def test_an_algebra_that_is_not_connected_is_asked_for_its_antipode():
    class GroupAlgebra(hq.HopfAlgebra):
        one_basis = 0

        def product_on_basis(self, m, n):
            return {(m + n) % 3: 1}

        def coproduct_on_basis(self, n):
            return {(n, n): 1}

        def counit_on_basis(self, n):
            return 1

        def degree_on_basis(self, n):
            return 0

        def basis_keys(self, degree):
            return range(0 if degree else 3)

    with pytest.raises(hq.HopfQFTError, match="antipode_on_basis"):
        hq.check_axioms(GroupAlgebra(), degree=1)
    GroupAlgebra.antipode_on_basis = lambda self, n: {-n % 3: 1}
    assert hq.check_axioms(GroupAlgebra(), degree=1)


@pytest.mark.parametrize("path", sorted(Path(colour.__file__).parent.glob("*.py")), ids=lambda path: path.name)
def test_the_examples_use_only_public_names(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        assert not (isinstance(node, ast.ImportFrom) and node.module.startswith("hopfqft"))
        if isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")
            assert getattr(node.value, "id", None) != "hq" or node.attr in hq.__all__
