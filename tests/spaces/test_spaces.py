import pytest
import sympy as sp
from support.algebras import e, g, x, y

import hopfqft as hq


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"even": "a b", "propagator": [[1, 2], [2, 4]]}, "singular"),
        ({"even": "a b", "propagator": [[e, e * g], [e * g, e * g**2]]}, "singular"),
        ({"even": "a b", "propagator": [[sp.sqrt(2), 2], [2, 2 * sp.sqrt(2)]]}, "singular"),
        ({"even": "a", "propagator": [[sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1]]}, "singular"),
        ({"odd": "c", "propagator": [[0]]}, "singular"),
        ({"even": "a b", "propagator": [[1, 2], [3, 4]]}, "must be symmetric in a and b"),
        ({"odd": "c d", "propagator": [[0, 1], [1, 0]]}, "must be antisymmetric in c and d"),
        ({"even": "a", "odd": "c", "propagator": [[0, 1], [1, 0]]}, "must be even"),
        ({"even": "a b", "propagator": [[1]]}, "2×2"),
        ({"even": "a", "propagator": [[0.5]]}, "exact"),
        ({"even": "a", "odd": "a"}, "declared twice"),
        ({}, "at least one generator"),
    ],
)
def test_a_wrong_finite_space_is_refused_with_the_cause(arguments, message):
    with pytest.raises(hq.HopfQFTError, match=message) as error:
        hq.FiniteSpace(**arguments)
    assert isinstance(error.value, ValueError)


def test_an_edge_carries_the_plain_matrix_inverse_of_a_symbolic_propagator():
    matrix = sp.Matrix([[e, 1, 0, 0], [1, g, 0, 0], [0, 0, 0, x], [0, 0, -x, 0]])
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a b", odd="c d", propagator=matrix))
    inverse = matrix.inv()
    expected = sum(inverse[i, j] * hq.tensor(u, w) for i, u in enumerate(S.fields) for j, w in enumerate(S.fields))
    assert hq.R(S, 1, 2, vertices=2).doit() == expected


def test_a_space_without_a_propagator_has_an_algebra_but_no_edges_to_write_out():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(odd="p q r"))
    assert hq.check_axioms(S, degree=3)
    with pytest.raises(hq.HopfQFTError, match="no propagator"):
        hq.R(S, 1, 1).doit()


def test_a_direct_sum_keeps_the_declared_order_and_is_associative():
    u, v, w = hq.FermionicSpace("z"), hq.BosonicSpace("s", conjugate="sbar"), hq.FiniteSpace(even="a", propagator=[[1]])
    assert (u + v) + w == u + (v + w) == sum([u, v, w]) != w + v + u
    assert [field.name for field in (u + v + w).fields] == ["z", "s", "sbar", "a"]
    with pytest.raises(hq.HopfQFTError, match="'z' is declared twice"):
        u + hq.BosonicSpace("z")


def test_spaces_with_different_propagators_are_different():
    assert hq.FiniteSpace(even="a", propagator=[[1]]) != hq.FiniteSpace(even="a", propagator=[[2]])


@pytest.mark.parametrize("name", ["", "a b", "1a", "a[", 3])
def test_a_field_needs_one_name(name):
    with pytest.raises(hq.HopfQFTError):
        hq.BosonicSpace(name)


def test_propagators_of_labelled_fields_are_graded_symmetric():
    S = hq.SymmetricAlgebra(
        hq.FermionicSpace("psi", conjugate="psibar") + hq.FermionicSpace("chi") + hq.BosonicSpace("A")
    )
    psi, psibar, chi, A = S.fields
    free = hq.free_expectation(S)
    assert free(psi(x) * psibar(y)) == sp.Function("G_psi")(x, y) == -free(psibar(y) * psi(x))
    assert free(chi(x) * chi(y)).subs({x: y, y: x}, simultaneous=True) == sp.Function("G_chi")(y, x)
    assert free(psi(x) * psi(y)) == free(psi(x) * chi(y)) == 0
    assert str(2 * free(A(y, g) * A(x, e))) == "2*G_A((x, e), (y, g))"
