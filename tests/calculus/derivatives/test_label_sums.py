"""Sums over labels, against the same sums written out with Python's ``sum``."""

import pickle
import random
from itertools import combinations, permutations, product

import pytest
import sympy as sp
from colour import ColourRule

import hopfqft as hq

i, j, k, m, x, y, z, w, e, g, N, M = sp.symbols("i j k m x y z w e g N M")
f, h, B = sp.symbols("f h B", cls=sp.Function)
delta = sp.KroneckerDelta
SPACE = hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("A") + hq.FermionicSpace("chi")
S = hq.SymmetricAlgebra(SPACE)
psi, psibar, A, chi = S.fields
G_A, G_psi, Ginv_A = sp.symbols("G_A G_psi Ginv_A", cls=sp.Function)
EVERYWHERE = (-sp.oo, sp.oo)


def over(summand, *labels, last=N):
    return hq.sum_over(summand, *((label, 1, last) for label in labels))


def by(field):
    """The left derivative by a field, from its definition."""
    [own] = field.generators

    def image(generator):
        [other] = generator.generators
        return delta(own.labels[0], other.labels[0]) if other.name == own.name else 0

    return hq.derivation(field.algebra, image, labels_alike=True)


class Coloured(hq.FieldSpace):
    """u and v each square to zero but commute with each other, and t anticommutes with both."""

    sign_rule, labels_alike = ColourRule(), True
    fields = tuple(
        hq.Field(n, grade=grade, conjugate=n) for n, grade in zip("uvt", [(1, 0), (0, 1), (1, 1)], strict=True)
    )

    def propagator(self, a, b):
        return 0


def random_summand(rng, algebra):
    """A function of the labels, so that it can be summed by Python too, and their number."""
    count = rng.randint(1, 3)
    fields = [(rng.choice(algebra.fields), rng.randrange(count + 1)) for _ in range(rng.randint(1, 4))]
    kinds = [lambda a, b: 1, lambda a, b: f(a), B, lambda a, b: a + 2 * b, lambda a, b: sp.Abs(a - b), delta]
    scalars = [(rng.choice(kinds), rng.randrange(count), rng.randrange(count)) for _ in range(rng.randint(0, 2))]
    number, free = rng.choice([1, -2, e, e + 1]), rng.choice([1, 2, 3])

    def summand(*labels):
        value = number * algebra.one
        for field, place in fields:
            value *= field((*labels, free)[place])
        return value * sp.Mul(*(kind(labels[a], labels[b]) for kind, a, b in scalars))

    return summand, count


def random_pair(rng, algebra=S):
    """A sum up to N, and the same written out for N = 3."""
    formal = written = algebra.zero
    for _ in range(2):
        summand, count = random_summand(rng, algebra)
        labels = rng.sample([i, j, k, m], count)
        formal += over(summand(*labels), *labels)
        written += sum(summand(*values) for values in product(map(sp.Integer, (1, 2, 3)), repeat=count))
    return formal, written


def at_three(value):
    return value.subs(N, 3).doit().expand()


@pytest.mark.parametrize("algebra", [S, hq.SymmetricAlgebra(Coloured())], ids=["koszul", "colour"])
@pytest.mark.parametrize("seed", range(12))
def test_writing_out_commutes_with_products_coproducts_and_derivatives(seed, algebra):
    rng = random.Random(seed)
    (u, plain_u), (v, plain_v) = random_pair(rng, algebra), random_pair(rng, algebra)
    assert at_three(u) == plain_u
    assert at_three(u * v) == plain_u * plain_v
    assert at_three(hq.tensor(u, v)) == hq.tensor(plain_u, plain_v)
    assert algebra.product(u, v) == u * v
    field = rng.choice(algebra.fields)(rng.choice([1, 2, 3]))
    for each in (algebra.coproduct, algebra.antipode, algebra.projection(2), algebra.grading, by(field)):
        assert at_three(each(u)) == each(plain_u)
        assert each(u.subs(N, 3)).doit().expand() == each(plain_u)


@pytest.mark.parametrize("seed", range(40))
def test_sums_are_equal_whatever_their_labels_are_called_and_in_whichever_order(seed):
    summand, count = random_summand(random.Random(seed), S)
    first = over(summand(*[i, j, k][:count]), *[i, j, k][:count])
    for labels in permutations([m, i, j][:count]):
        at_once, one_by_one = over(summand(*labels), *[m, i, j][:count]), summand(*labels)
        assert at_once == first
        assert hash(at_once) == hash(first)
        for label in [m, i, j][:count]:
            one_by_one = over(one_by_one, label)
        assert one_by_one == first


@pytest.mark.parametrize("seed", range(6))
def test_the_hopf_axioms_hold_on_sums_as_they_stand(seed):
    rng = random.Random(seed)
    u, v = random_pair(rng)[0], random_pair(rng)[0]
    assert S.coproduct(u * v) == S.coproduct(u) * S.coproduct(v)
    assert hq.convolve(S.antipode, S.identity)(u) == S.counit(u)
    assert (u * v) * u == u * (v * u)


def test_an_odd_symmetry_makes_a_sum_vanish():
    assert over(chi(i) * chi(j), i, j) == 0
    assert over(chi(i), i) ** 2 == 0
    assert over((B(i, j) + B(j, i)) * chi(i) * chi(j), i, j) == 0
    assert over(G_A(i, j) * chi(i) * chi(j), i, j) == 0
    assert over(sp.cos(i - j) * chi(i) * chi(j), i, j) == over(sp.sin(i - j) * A(i) * A(j), i, j) == 0
    assert over(sp.LeviCivita(i, j, k) * A(i) * A(j) * chi(k), i, j, k) == 0
    ring = [i, j, k, m]
    assert over(sp.Mul(*map(B, ring, ring[1:] + ring[:1])) * chi(i) * chi(j) * chi(k) * chi(m), *ring) == 0
    assert over(B(i, j) * B(j, k) * B(k, i) * chi(i) * chi(j) * chi(k), i, j, k) != 0
    assert hq.sum_over(chi(i) * chi(j), (i, 1, N), (j, 1, M)) != 0
    assert over(B(i, j) * chi(i) * chi(j), i, j) == -over(B(j, i) * chi(i) * chi(j), i, j) != 0


def test_a_product_captures_no_label():
    density = over(psibar(i) * psi(i), i)
    assert density * density == density**2 == over(psibar(i) * psi(i) * psibar(j) * psi(j), i, j) != 0
    assert f(i) * A(i) * density == over(f(i) * A(i) * psibar(j) * psi(j), j)
    assert density.free_symbols == {N}
    assert density.subs(i, 1) == density
    assert over(A(i) * A(x), i).subs(x, i) == over(A(j), j) * A(i)


def test_a_label_that_no_field_has_is_summed_in_the_coefficient():
    assert over(A(x), i) == N * A(x)
    assert over(A(i), i, j) == N * over(A(i), i)
    assert over(f(i), i) == sp.Sum(f(sp.Symbol("i1")), (sp.Symbol("i1"), 1, N))
    assert over(f(i) * A(x), i, last=2) == (f(1) + f(2)) * A(x)
    assert over(i * A(x), i).doit().expand() == (N**2 + N) / 2 * A(x)
    assert over(sp.Sum(B(i, k), (k, 1, N)) * A(i), i) == over(B(j, i) * A(j), i, j)
    assert over(sp.Sum(f(i), (i, 1, N)) * A(i), i) == sp.Sum(f(i), (i, 1, N)) * over(A(i), i)


def test_a_bound_label_contracts_a_delta():
    assert over(delta(i, k) * A(i), i) == hq.sum_over(delta(z, k) * A(z), z) == A(k)
    assert over(delta(i, j) * psibar(i) * psi(j), i, j) == over(psibar(i) * psi(i), i)
    assert over(delta(i, j) * delta(j, k) * delta(k, i), i, j, k) == N
    assert [over(delta(i, n) * A(i), i, last=3) for n in (0, 1, 3, 4)] == [0, A(1), A(3), 0]
    assert over(delta(i, 0) * A(i), i) == over(delta(i, N + 1) * A(i), i) == 0
    assert hq.sum_over(delta(z + 1, x) * A(z), z) == A(x - 1)
    assert hq.sum_over(delta(z, i) * A(z), z, (i, 1, N)) == over(A(i), i)


def test_a_delta_stays_while_it_is_not_known_to_lie_in_the_range():
    second, shifted = over(delta(i, 2) * A(i), i), over(delta(i, j + 1) * A(i) * f(j), i, j)
    assert [second.subs(N, n) for n in (1, 2)] == [0, A(2)]
    assert at_three(shifted) == f(1) * A(2) + f(2) * A(3)
    mixed = hq.sum_over(delta(i, j) * A(i), (i, 1, N), (j, 1, M))
    assert mixed.subs({N: 3, M: 2}).doit() == mixed.subs({N: 2, M: 3}).doit() == A(1) + A(2)


def test_an_inner_range_may_depend_on_a_finite_outer_one():
    expected = chi(1) * chi(2) + chi(1) * chi(3) + chi(2) * chi(3)
    assert hq.sum_over(chi(i) * chi(j), (i, 1, j - 1), (j, 1, 3)).doit() == expected
    with pytest.raises(hq.HopfQFTError, match="depends on j"):
        hq.sum_over(chi(i) * chi(j), (i, 1, j - 1), (j, 1, N))


@pytest.mark.parametrize("weight", [lambda a, b: 1, B, delta, lambda a, b: delta(a, b + 1), lambda a, b: delta(a, 1)])
def test_a_range_that_depends_on_an_outer_label_has_just_the_terms_of_nested_loops(weight):
    pairs = [(sp.S(a), sp.S(b)) for b in (1, 2, 3) for a in range(1, b)]
    limits = (i, 1, j - 1), (j, 1, 3)
    for summand in (lambda a, b: weight(a, b) * f(a), lambda a, b: weight(a, b) * psi(a) * psibar(b)):
        expected = sum(summand(a, b) for a, b in pairs)
        assert hq.sum_over(summand(i, j), *limits).doit() == expected


def test_three_ranges_may_each_depend_on_the_next():
    total = hq.sum_over(chi(i) * chi(j) * chi(k), (i, 1, j), (j, 1, k), (k, 1, 4))
    assert total.doit() == sum(chi(a) * chi(b) * chi(c) for a, b, c in combinations(range(1, 5), 3))
    assert hq.sum_over(delta(i, j), (i, 1, j - 1), (j, 1, N)).subs(N, 3).doit() == 0
    assert hq.sum_over(f(i) * A(k), (i, 1, j), (j, 1, 2), (k, 1, N)) == (2 * f(1) + f(2)) * over(A(k), k)
    with pytest.raises(hq.HopfQFTError, match="Give that one later"):
        hq.sum_over(A(i), (i, 1, j), (j, i, i + 1))


@pytest.mark.parametrize(
    "change",
    [
        lambda u, new: u.subs(x, new),
        lambda u, new: u.subs({x: new}, simultaneous=True),
        lambda u, new: u.xreplace({x: new}),
        lambda u, new: u.replace(x, new),
        lambda u, new: u.replace(B, lambda a, b: B(a, new)),
    ],
)
def test_the_variable_of_a_sum_in_a_coefficient_captures_nothing(change):
    i1 = sp.Symbol("i1")
    total = over(B(i, x) * A(y), i)
    assert total == sp.Sum(B(i1, x), (i1, 1, N)) * A(y)
    assert at_three(change(total, i1)) == (B(1, i1) + B(2, i1) + B(3, i1)) * A(y)


def test_the_variable_of_a_sum_in_a_coefficient_is_not_replaced():
    i1 = sp.Symbol("i1")
    total = over(f(i), i) * A(i1)
    for changed in (total.subs(i1, 2), total.xreplace({i1: 2}), total.replace(i1, sp.S(2))):
        assert at_three(changed) == (f(1) + f(2) + f(3)) * A(2)


def test_a_summand_that_vanishes_only_within_its_range_is_not_refuted():
    for weight in (sp.Abs(i) - i, sp.Max(i, 0) - i, sp.Min(i, N) - i, sp.floor(1 / (i + 1))):
        assert all(weight.subs({i: n, N: 3}) == 0 for n in (1, 2, 3))
        assert over(weight * A(i), i).equals(0) is not False
    assert over((i**2 - i) * f(i) * A(i), i).equals(0) is False


def test_a_delta_within_a_sum_in_a_coefficient_is_not_taken_for_one_between_two_labels():
    common = hq.sum_over(delta(i, j) * A(i), (i, 1, N), (j, 1, M))
    assert common.equals(0) is not True
    assert common.equals(over(A(i), i)) is not True  # they differ if M < N
    assert (sp.Sum(delta(k, x), (k, 1, N)) * (A(x) - A(k))).equals(0) is not True


def test_a_derivative_by_a_summed_function_is_refused_and_one_by_an_indexed_symbol_is_right():
    for total in (over(f(i) * A(i), i), over(f(i), i) * A(x)):
        with pytest.raises(hq.HopfQFTError, match="cannot be singled out"):
            total.diff(f(k))
    assert (f(k) ** 2 * over(h(i) * A(i), i)).diff(f(k)) == 2 * f(k) * over(h(i) * A(i), i)
    J = sp.IndexedBase("J")
    assert over(J[i] ** 2 * A(i), i).diff(J[k]) == 2 * J[k] * A(k)


@pytest.mark.parametrize("value", [f, sp.IndexedBase("J").__getitem__])
def test_one_value_of_a_summed_function_is_replaced_in_a_finite_range_and_refused_in_any_other(value):
    total, first = over(value(i) * A(i), i), value(1)
    for change in (lambda u: u.subs(first, g), lambda u: u.xreplace({first: g}), lambda u: u.replace(first, g)):
        assert change(total.subs(N, 2)) == g * A(1) + value(2) * A(2)
        assert change(first * over(h(i) * A(i), i)) == g * over(h(i) * A(i), i)
        with pytest.raises(hq.HopfQFTError, match="singled out"):
            change(total)
    assert total.replace(value(sp.Wild("a")), g) == g * over(A(i), i)


def test_an_edge_is_a_sum_over_labels():
    scalars = hq.SymmetricAlgebra(hq.BosonicSpace("A"))
    [phi], edge = scalars.fields, hq.R(scalars, 1, 1)
    assert hq.sum_over(Ginv_A(z, y) * phi(y) * phi(z), y, z) == edge.doit()
    assert by(phi(x))(edge) == 2 * hq.sum_over(Ginv_A(x, z) * phi(z), z)
    assert hq.sum_over(G_A(y, x) * by(phi(x))(edge), x) == 2 * phi(y)
    assert by(chi(y))(by(chi(x))(hq.R(S, 1, 1))) == 2 * sp.Function("Ginv_chi")(x, y)


def test_a_map_that_might_single_out_a_label_sees_a_finite_range_and_refuses_any_other():
    first = hq.linear_map(S, S, lambda monomial: 0 if monomial.has(A(1)) else monomial)
    table = hq.derivation(S, {A(1): 1})
    assert first(over(A(i), i, last=3)) == over(A(i), i, last=3).subs(A(1), 0) == A(2) + A(3)
    assert table(over(A(i) ** 2, i, last=3)) == 2 * A(1)
    for total in (over(A(i), i), hq.sum_over(A(z), z)):
        for each in (first, table, S.antipode @ first, hq.convolve(first, S.identity), first @ (total * S.identity)):
            with pytest.raises(hq.HopfQFTError, match="single out a label"):
                each(total)
        with pytest.raises(hq.HopfQFTError, match="singled out"):
            total.subs(A(1), 0)
        assert (total * chi(1)).subs(chi(1), chi(2)) == total * chi(2)
    with pytest.raises(hq.HopfQFTError, match="dictionary"):
        hq.derivation(S, {A(1): 1}, labels_alike=True)


def test_the_values_of_maps_may_be_sums():
    def smeared(field):
        [own] = field.generators
        return over(B(own.labels[0], j) * S.fields[own.index](j), j)

    change = hq.algebra_map(S, S, smeared, labels_alike=True)
    expected = over(B(i, j) * B(i, k) * psibar(j) * psi(k), i, j, k)
    assert change(over(psibar(i) * psi(i), i)) == expected
    assert change(A(x) ** 2) == over(B(x, j) * B(x, k) * A(j) * A(k), j, k)
    assert S.product(hq.tensor(change, change)(over(hq.tensor(psibar(i), psi(i)), i))) == expected
    assert (chi(x) * chi(y)).subs({chi(x): over(chi(i), i), chi(y): over(chi(i), i)}, simultaneous=True) == 0
    times = over(chi(i), i) * S.identity
    assert (times @ times)(A(x)) == 0
    assert hq.tensor(times, times)(chi(x), S.one) == -hq.tensor(over(chi(i), i) * chi(x), over(chi(i), i))


def test_wicks_theorem_passes_through_sums():
    z1, mean = sp.Symbol("z1"), hq.free_expectation(S)
    assert mean(hq.sum_over(A(z) ** 4, z)) == 3 * sp.Integral(G_A(z1, z1) ** 2, (z1, *EVERYWHERE))
    square = mean(over(psibar(i) * psi(i), i) ** 2)
    plain = sum(psibar(n) * psi(n) for n in (1, 2, 3))
    assert sp.expand(square.subs(N, 3).doit()) == mean(plain**2)


def test_omega_passes_through_sums():
    omega = hq.Omega(S, loops=1, vertices=2, min_valence=3)
    total = over(psibar(i) * psi(i), i)
    assert omega(total) == over(omega(psibar(i) * psi(i)), i)
    assert omega(total.subs(N, 2)).doit() == omega(psibar(1) * psi(1) + psibar(2) * psi(2)).doit()


def test_sums_read_as_one_writes_them():
    total = e * hq.sum_over(f(z) * psi(z) * psibar(z), z) - over(A(i) ** 2, i) / 2
    assert str(total) == "e*∫[z1] f(z1)*psi(z1)*psibar(z1) - Σ[i1=1..N] A(i1)**2/2"
    assert sp.latex(total) == (
        r"e\, \int dz_{1}\,f{\left(z_{1} \right)}\,\psi(z_{1})\,\bar{\psi}(z_{1})"
        r" - \frac{1}{2}\, \sum_{i_{1}=1}^{N} {A(i_{1})}^{2}"
    )
    assert str(hq.sum_over(A(z) * chi("z1"), z)) == "∫[z2] A(z2)*chi(z1)"
    assert str(S.reduced_coproduct(over(A(i) ** 2, i))) == "2*Σ[i1=1..N] (A(i1)⊗A(i1))"


def test_terms_and_coefficients_hold_no_bound_label():
    source, plain = over(f(i) * A(i), i), over(A(i), i)
    total = e * source + (g + 1) * plain + chi(x)
    assert dict(total.terms()) == {chi(x): 1, source: e, plain: g + 1}
    assert (total.coeff(source), total.coeff(2 * plain), total.coeff(over(h(i) * A(i), i))) == (e, (g + 1) / 2, 0)
    assert sum(a * b for a, b in total.as_coefficients_dict().items()) == total
    assert total.diff(e) == source
    assert pickle.loads(pickle.dumps(total)) == total.func(*total.args) == total.simplify() == total
    assert sp.Eq(total, 0, evaluate=False).subs(N, 3).lhs == total.xreplace({N: 3}) == total.replace(N, 3)
    assert over(B(i, j) * chi(i) * chi(j), i, j).replace(B, lambda a, b: a * b) == 0
    with pytest.raises(hq.HopfQFTError, match="label"):
        total.diff(N)


def test_verify_compares_sums():
    assert hq.verify(over(A(i), i, last=2), A(1) + A(2))
    assert hq.verify(over(f(i) / (f(i) + f(j)) * A(i) * A(j), i, j), over(A(i), i) ** 2 / 2)
    wrong = hq.verify(over(B(i, j) * chi(i) * chi(j), i, j), over(B(j, i) * chi(i) * chi(j), i, j))
    assert not wrong and wrong.decided
    assert hq.verify(over(A(i), i), over(A(i), i, last=M)).decided
    # These are true, and so must not be refuted.
    for lhs, rhs in [
        (over(A(i), i), hq.sum_over(A(i), (i, 2, N)) + A(1)),
        (hq.sum_over(A(z + 1), z), hq.sum_over(A(z), z)),
        (over(A(i), i), over(A(N + 1 - i), i)),
    ]:
        assert (verdict := hq.verify(lhs, rhs)) or not verdict.decided


@pytest.mark.parametrize(
    "limits",
    [(), (1,), (x + y,), ((i, 1),), ((i, 1, 0.5),), ((i, 1, sp.Rational(5, 2)),), ((i, 5, 1),), ((i, 1, i),), (i, i)],
    ids=str,
)
def test_a_malformed_limit_is_refused(limits):
    with pytest.raises(hq.HopfQFTError):
        hq.sum_over(A(i), *limits)


def test_sums_that_are_too_large_are_refused():
    with pytest.raises(hq.LimitError):
        over(A(i), i, last=10**12).doit()
    with pytest.raises(hq.LimitError):
        over(A(i), i) ** 10**6


# From a Lagrangian to σ


def test_qeds_sigma_from_its_lagrangian_is_that_of_its_theory():
    space = hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("A")
    psi, psibar, A = hq.SymmetricAlgebra(space).fields
    theory = hq.Theory(space, [hq.Vertex("psibar psi A", coupling=e)])
    lagrangian = hq.sum_over(e * psibar(z) * psi(z) * A(z), z)
    for loops, legs in [(0, psi(x) * psibar(y) * A(w)), (1, psi(x) * psibar(y)), (2, A(x) * A(y)), (2, A(x) ** 0)]:
        assert hq.sigma(lagrangian, loops=loops)(legs) == hq.sigma(theory, loops=loops)(legs) != 0


@pytest.mark.parametrize("method", ["recursion", "graphs"])
def test_a_coupling_that_depends_on_the_point_gives_the_theorys_sigma_when_it_is_constant(method):
    space = hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("A")
    algebra = hq.SymmetricAlgebra(space)
    psi, psibar, A = algebra.fields
    theory = hq.Theory(space, [hq.Vertex("psibar psi A", coupling=e), hq.Vertex("A A A", coupling=g)])
    lagrangian = hq.sum_over(f(z) * (e * psibar(z) * psi(z) * A(z) + g * A(z) ** 3 / 6), z)
    for legs in (psi(x) * psibar(y), A(x) * A(y)):
        value = hq.sigma(lagrangian, loops=1, method=method)(legs).replace(f, lambda _: 1) * algebra.one
        expected = hq.sigma(theory, loops=1)(legs) * algebra.one
        assert hq.verify(value, expected)
        assert not hq.verify(value, expected.subs(g, 2 * g))


class Diagonal(hq.FieldSpace):
    """N scalars and N Dirac fermions in zero dimensions."""

    labels_alike = True
    fields = (*hq.BosonicSpace("phi").fields, *hq.FermionicSpace("c", conjugate="cbar").fields)

    def propagator(self, a, b):
        sign = {("phi", "phi"): 1, ("c", "cbar"): 1, ("cbar", "c"): -1}.get((a.name, b.name), 0)
        return sign * delta(a.labels[0], b.labels[0])


def test_the_vector_models_vacuum_energy_for_symbolic_n():
    """⟨(φ²)ⁿ⟩ = N(N + 2)⋯(N + 2n − 2), and ⟨(c c̄)ⁿ⟩ = N(N − 1)⋯(N − n + 1)."""
    phi, c, cbar = hq.SymmetricAlgebra(Diagonal()).fields
    for square, step in [(over(phi(i) ** 2, i), 2), (over(c(i) * cbar(i), i), -1)]:
        moments = sum(g**n / sp.factorial(n) * sp.prod(N + step * r for r in range(2 * n)) for n in range(4))
        energy = sp.log(moments).series(g, 0, 4).removeO()
        assert sum(hq.sigma(g * square**2, loops=loops)(1) for loops in (2, 3, 4)).expand() == energy.expand()
    assert hq.sigma(g * over(phi(i) ** 2, i) ** 2, loops=1)(phi(j) * phi(k)) == (g * (4 * N + 8) * delta(j, k)).expand()


def test_sigma_of_a_mixed_sum_is_that_of_the_sum_written_out():
    lagrangian = over(B(i, j) * psibar(i) * psi(j) * A(x), i, j) + over(g * A(i) * chi(i) * chi(y), i)
    for legs in (psi(x) * psibar(y), chi(x) * chi(w)):
        formal = hq.sigma(lagrangian, loops=1)(legs).subs(N, 2).doit()
        assert hq.verify(formal * S.one, hq.sigma(lagrangian.subs(N, 2), loops=1)(legs) * S.one)


def test_a_lagrangian_that_is_odd_or_has_an_unknown_propagator_is_refused():
    class Unknown(Diagonal):
        labels_alike = False

    with pytest.raises(hq.HopfQFTError, match="odd"):
        hq.vertex_function(hq.sum_over(chi(z) * A(z), z))
    with pytest.raises(hq.HopfQFTError, match="labels_alike"):
        hq.vertex_function(over(hq.SymmetricAlgebra(Unknown()).fields[0](i) ** 4, i))
