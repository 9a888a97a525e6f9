"""Rooted trees, against the literature, kauri, and cuts that are listed edge by edge."""

import pickle
from itertools import combinations, permutations
from math import comb, factorial, prod

import pytest
import sympy as sp
from support.tools import package

import hopfqft as hq

T, AB = hq.RootedTrees(), hq.RootedTrees("ab")


def trees(algebra, degree):
    return [algebra(tree) for tree in algebra.generators(degree)]


def ladder(n):
    return T("[" * n + "]" * n)


def nodes(algebra, tree):
    """The parent and the decoration of each node. The root is node 0, and its parent −1."""
    found, pending = [], [(-1, tree)]
    while pending:
        parent, tree = pending.pop()
        found.append((parent, algebra.decoration(tree) or ""))
        pending += [(len(found) - 1, child) for child in algebra.children(tree)]
    return found


def test_trees_are_counted_as_by_cayley():
    assert [len(set(trees(T, n))) for n in range(1, 10)] == [1, 1, 2, 4, 9, 20, 48, 115, 286]
    assert [len(set(trees(AB, n))) for n in range(1, 6)] == [2, 4, 14, 52, 214]  # OEIS A038055


def test_the_primitives_have_the_dimensions_of_broadhurst_and_kreimer():
    assert [len(hq.primitives(T, n)) for n in range(1, 8)] == [1, 1, 1, 2, 3, 8, 16]


def test_the_cherry_is_cut_as_pruned_and_trunk():
    dot, stick, cherry = T("[]"), T("[[]]"), T("[[][]]")
    assert T.reduced_coproduct(cherry) == 2 * hq.tensor(dot, stick) + hq.tensor(dot**2, dot)
    assert T.antipode(cherry) == -cherry + 2 * dot * stick - dot**3
    assert AB.reduced_coproduct(AB("a[b[]]")) == hq.tensor(AB("b[]"), AB("a[]"))


@pytest.mark.parametrize(("algebra", "degree"), [(T, 6), (AB, 4)], ids=str)
def test_the_coproduct_sums_over_the_sets_of_nodes_that_no_path_meets_twice(algebra, degree):
    for tree in trees(algebra, degree):
        listed = nodes(algebra, tree)

        def above(k, listed=listed):
            return set() if k < 0 else {listed[k][0]} | above(listed[k][0])

        def text(k, cut, listed=listed):
            inside = (text(j, cut) for j, (parent, _) in enumerate(listed) if parent == k and j not in cut)
            return f"{listed[k][1]}[{''.join(inside)}]"

        assert algebra.coproduct(tree) == sum(
            hq.tensor(algebra(" ".join(text(k, cut) for k in cut)), algebra("" if 0 in cut else text(0, cut)))
            for size in range(degree)
            for cut in combinations(range(degree), size)
            if not any(above(k) & set(cut) for k in cut)
        )


@pytest.mark.parametrize(("algebra", "graft"), [(T, T.graft), (AB, AB.grafting("b"))], ids=str)
def test_grafting_is_a_hochschild_cocycle_on_one_side_only(algebra, graft):
    left, one = algebra.coproduct @ graft, algebra.identity
    assert hq.verify(left, hq.tensor(graft, algebra.unit) + hq.tensor(one, graft) @ algebra.coproduct, degree=4)
    assert not hq.verify(left, hq.tensor(algebra.unit, graft) + hq.tensor(graft, one) @ algebra.coproduct, degree=4)


@pytest.mark.slow
@pytest.mark.parametrize(("algebra", "top"), [(T, 7), (AB, 4)], ids=str)
def test_coproducts_antipodes_and_numbers_are_those_of_kauri(algebra, top):
    kauri, bck, roots = package("kauri"), package("kauri.bck"), algebra.decorations or [""]

    def text(nested):
        return "" if nested is None else f"{roots[nested[-1]]}[{''.join(map(text, nested[:-1]))}]"

    def own(forest):
        return algebra(" ".join(text(tree.list_repr) for tree in forest))

    for degree in range(1, top + 1):
        theirs = {own([tree]): tree for tree in kauri.colored_trees_of_order(degree, len(roots))}
        assert set(theirs) == set(trees(algebra, degree))
        for mine, tree in theirs.items():
            assert algebra.coproduct(mine) == sum(n * hq.tensor(own(x), own(y)) for n, x, y in bck.coproduct(tree))
            assert algebra.antipode(mine) == sum(n * own(x) for n, x in bck.antipode(tree))
            assert algebra.factorial(mine) == tree.factorial()
            assert algebra.decorations or algebra.symmetry_factor(mine) == tree.sigma()  # which ignores decorations


def test_the_symmetry_factor_counts_automorphisms():
    for algebra, degree in [(T, 6), (AB, 4)]:
        for tree in trees(algebra, degree):
            listed = nodes(algebra, tree)
            maps = ((0, *rest, -1) for rest in permutations(range(1, degree)))
            count = sum(all(listed[f[k]] == (f[up], mark) for k, (up, mark) in enumerate(listed)) for f in maps)
            assert algebra.symmetry_factor(tree) == count
    assert (T.symmetry_factor(T("[[][]]**2 []**3")), T.symmetry_factor(1), T.factorial(T.one)) == (48, 1, 1)


def test_factorials_and_symmetry_factors_count_the_labelled_and_the_increasing_trees():
    for n in range(1, 8):
        assert sum(factorial(n) / T.symmetry_factor(t) for t in trees(T, n)) == n ** (n - 1)
        assert sum(factorial(n) / T.symmetry_factor(t) / T.factorial(t) for t in trees(T, n)) == factorial(n - 1)


def test_the_exact_flow_is_the_exponential_of_the_single_node():
    flow = hq.convolution_exp(hq.linear_map(T, T.tensor_power(0), lambda x: int(x == T("[]"))))
    assert all(flow(x) == 1 / T.factorial(x) for x in T.basis(6))


def solution(right_side, top):
    """The coefficients of X = 1 + ħ B₊(right_side(X)), in which the degree counts the powers of ħ."""
    X = T.one
    for n in range(top):
        X += T.graft(T.projection(n)(right_side(X)))
    return [T.projection(n)(X) for n in range(top + 1)]


def is_closed(c, n):
    """Whether Δcₙ lies in A ⊗ A, for the algebra A that the c's generate."""
    spans = [[prod(c[k] for k in x.key) * T.one for x in hq.FaaDiBruno().basis(m)] for m in range(n + 1)]
    pairs = [hq.tensor(x, y) for m in range(n + 1) for x in spans[m] for y in spans[n - m]]
    unknowns = sp.symbols(f"u:{len(pairs)}")
    return bool(hq.solve_for([T.coproduct(c[n]) - sum(map(sp.Mul, unknowns, pairs))], unknowns))


def test_a_dyson_schwinger_equation_gives_a_hopf_subalgebra():
    """Bergbauer and Kreimer: Δcₙ = Σ [ħⁿ⁻ᵏ] Xᵏ⁺¹ ⊗ cₖ."""
    c = solution(lambda X: X**2, 6)
    assert c[3] == 4 * T("[[[]]]") + T("[[][]]")
    assert [sum(n for _, n in each.terms()) for each in c] == [1, 1, 2, 5, 14, 42, 132]
    for n in range(7):
        powers = [T.projection(n - k)(sum(c[: n - k + 1]) ** (k + 1)) for k in range(n + 1)]
        assert T.coproduct(c[n]) == sum(map(hq.tensor, powers, c))
    assert is_closed(c, 4)
    assert not is_closed(solution(lambda X: X + (X - 1) ** 3, 4), 4)  # not in Foissy's family


@pytest.mark.parametrize("algebra", [T, AB, hq.RootedTrees("01+")], ids=str)
def test_the_text_of_a_forest_can_be_typed_back(algebra):
    for forest in (each for n in range(4) for each in algebra.basis(n)):
        assert algebra(str(forest)) == forest == pickle.loads(pickle.dumps(forest))


def test_order_and_spaces_do_not_matter():
    assert T(" [ [[]] [] ]\n[]") == T("[]*[[][[]]]") == T("[]") * T.graft(T("[[]] []"))
    assert T("[[] ** 3]") == T("[[][][]]") and T("") == T("[]**0") == 1
    assert T.graft("[]") == T("[[]]") and T.factorial("[[]]") == 2 and hq.Dual(T)("[]") == hq.Dual(T)(T("[]"))
    assert str(T.coproduct @ T.graft) == "Δ∘B₊"
    assert sp.latex(T("[[][[]]]**2")) == r"{{[{\bullet}[{\bullet}]]}}^{2}"
    assert sp.latex(AB("a[b[]]")) == r"{[{\bullet}_{\mathrm{b}}]_{\mathrm{a}}}"


def test_deep_and_wide_trees_need_no_recursion():
    assert T.factorial(ladder(5000)) == factorial(5000) and T.symmetry_factor(ladder(5000)) == 1
    assert T.children(ladder(5000)) == [ladder(4999)] and sp.latex(ladder(5000)).count("[") == 4999
    cuts = T.coproduct(ladder(400))
    assert len(cuts.terms()) == 401 and cuts.coeff(hq.tensor(ladder(150), ladder(250))) == 1
    assert T.coproduct(T("[[]**60]")).coeff(hq.tensor(T("[]**20"), T("[[]**40]"))) == comb(60, 20)
    assert len(T.antipode(ladder(20)).terms()) == 627  # the partitions of 20


def test_too_many_cuts_meet_a_limit(monkeypatch):
    monkeypatch.setattr("hopfqft.catalog.trees.MOST_STEPS", 100_000)
    binary = T.one
    for _ in range(9):
        binary = T.graft(binary**2)
    for f, tree in [(T.antipode, ladder(3000)), (T.coproduct, binary), (T.coproduct, T("[[]**5000]"))]:
        with pytest.raises(hq.LimitError, match="too many cuts"):
            f(tree)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: T("[[]"), "not closed"),
        (lambda: T("[]]"), "character 3 closes nothing"),
        (lambda: T("[] + []"), r"'\+' at character 4"),
        (lambda: T("[[],[]]"), "character 4"),
        (lambda: T("2*[]"), "'2' at character 1"),
        (lambda: T("[]**"), "out of place"),
        (lambda: T("*"), "out of place"),
        (lambda: T("[]**-1"), "out of place"),
        (lambda: T("a[]"), "no decoration"),
        (lambda: AB("a[[]]"), "one of the decorations a, b"),
        (lambda: AB("c[]"), "one of the decorations a, b"),
        (lambda: T([[], []]), "type str"),
        (lambda: T("[[[]**999]**999]**999"), "at most 10,000 nodes"),
        (lambda: T("[" * 20_000 + "]" * 20_000), "at most 10,000 nodes"),
        (lambda: T.graft(T("[]") ** 20_000), "^A tree.* at most 10,000 nodes"),
        (lambda: T.element({("[[[]][]]",): 1}), "no basis key"),
        (lambda: T.basis(40), "The basis has"),
        (lambda: T.generators(5000), "The basis has"),
        (lambda: T.grafting("a"), "no decorations"),
        (lambda: AB.graft, "grafting"),
        (lambda: AB.grafting("ab"), "Unknown decoration"),
        (lambda: T.graft(AB("a[]")), "different algebras"),
        (lambda: T.children(T("[] []")), "forest of 2 trees"),
        (lambda: T.factorial(2 * T("[]")), "not a basis element"),
        (lambda: T.factorial(AB("a[]")), "different algebras"),
        (lambda: hq.RootedTrees(""), "at least one"),
        (lambda: hq.RootedTrees("aa"), "distinct"),
        (lambda: hq.RootedTrees(["ab"]), "single characters"),
        (lambda: hq.RootedTrees("a["), "bracket"),
        (lambda: hq.RootedTrees(2), "must be characters"),
    ],
)
def test_bad_input_is_refused(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()
