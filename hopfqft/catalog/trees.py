"""The Hopf algebra of rooted trees of Butcher, Connes and Kreimer."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import product
from math import factorial, prod
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.maps.linear_map import Defined, LinearMap
from hopfqft.algebra.maps.notation import SCRIPT, Name
from hopfqft.algebra.maps.own_maps import linear_map
from hopfqft.algebra.raw import Element
from hopfqft.catalog.brackets import Forest, Tree, fold, grafted, parsed_forest, root_and_subtrees
from hopfqft.foundations.arguments import characters, instance, unknown
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.notation import text_latex
from hopfqft.foundations.sizes import check_size

#: The most steps in the cuts of one tree. They take some seconds.
MOST_STEPS = 30_000_000


class RootedTrees(PolynomialHopfAlgebra):
    r"""The Connes–Kreimer Hopf algebra: polynomials in rooted trees, graded by the number of nodes.

    Δ sums over the admissible cuts of a tree, as (branches cut off) ⊗ (trunk with the root). If B₊ joins the trees of a
    forest to a new root,

    .. math:: \Delta \circ B_+ = B_+ \otimes 1 + (\mathrm{id} \otimes B_+) \circ \Delta

    A node is written as a pair of brackets around its subtrees. ``decorations`` are single characters; if they are
    given, one of them stands before each pair.

    >>> T = hq.RootedTrees()
    >>> T.reduced_coproduct(T("[[][]]"))
    2*[]⊗[[]] + []**2⊗[]
    >>> D = hq.RootedTrees("ab")
    >>> D.antipode(D("a[b[]]"))
    a[]*b[] - a[b[]]
    """

    axioms_proved = True

    def __init__(self, decorations: Iterable[str] | None = None) -> None:
        #: The characters that a node may carry, or ``None``.
        self.decorations = None if decorations is None else characters(decorations, "The decorations")
        if self.decorations == ():
            raise InputError("There must be at least one decoration. For plain trees, use RootedTrees().")
        self._roots = self.decorations or ("",)

    def __call__(self, text: str) -> Element:
        """The forest with this text. Spaces or ``*`` may stand between trees, and ``**n`` repeats one."""
        text = instance(text, str, "The text of a forest")
        return self.element({() if text.strip() == "1" else parsed_forest(text, self._roots): 1})

    def coerce_to_element(self, value: Any, /) -> Any:
        return self(value) if isinstance(value, str) else value

    # The Hopf algebra

    def generators(self, degree: int, /) -> Iterator[Tree]:
        return (grafted(root, forest) for forest in self.basis_keys(degree - 1) for root in self._roots)

    def basis_keys(self, degree: int, /) -> Iterator[Forest]:
        check_size("The basis", self.least_dimension(degree), 1)
        return super().basis_keys(degree)

    def least_dimension(self, degree: int, /) -> int:
        return _count_forests(min(degree, 100), len(self._roots))

    def degree_on_generator(self, tree: Tree, /) -> int:
        return tree.count("[")

    def coproduct_on_generator(self, tree: Tree, /) -> dict[tuple[Forest, Forest], int]:
        return _cuts(tree, admissible=True)

    def antipode_on_generator(self, tree: Tree, /) -> dict[Forest, int]:
        """The sum over all cuts, with a minus sign for each piece."""
        cuts = _cuts(tree, admissible=False)
        return {pieces: (-1) ** len(pieces) * count for (pieces, trunk), count in cuts.items() if not trunk}

    def order_on_generator(self, tree: Tree, /) -> Any:
        return len(tree), tree

    def is_generator(self, tree: Any, /) -> bool:
        return isinstance(tree, str) and parsed_forest(tree, self._roots) == (tree,)

    def latex_on_generator(self, tree: Tree, /) -> str:
        """Butcher's notation, in which a leaf is a dot and a decoration is a subscript."""

        def node(root: str, below: list[str]) -> str:
            return (f"[{''.join(below)}]" if below else r"{\bullet}") + (f"_{{{text_latex(root)}}}" if root else "")

        return f"{{{fold(tree, node)}}}"

    def text_of_algebra(self) -> str:
        return f"RootedTrees({''.join(self.decorations)!r})" if self.decorations else "RootedTrees()"

    # Growing trees

    @cached_property
    def graft(self) -> LinearMap:
        """B₊, which joins the trees of a forest to a new root.

        >>> T = hq.RootedTrees()
        >>> T.graft(1 + T("[]") ** 2)
        [] + [[][]]
        """
        if self.decorations:
            raise InputError(f"The new root needs a decoration: use grafting({self.decorations[0]!r}).")
        return self._grafting("")

    def grafting(self, decoration: str) -> LinearMap:
        """B₊ with this decoration on the new root.

        >>> T = hq.RootedTrees("ab")
        >>> T.grafting("a")(T("b[] a[]"))
        a[a[]b[]]
        """
        if not self.decorations:
            raise InputError("These trees have no decorations: use graft, or make RootedTrees('ab').")
        if instance(decoration, str, "A decoration") not in self.decorations:
            raise unknown("decoration", decoration, self.decorations, "Decorations")
        return self._grafting(decoration)

    def _grafting(self, root: str) -> LinearMap:
        name = Name("B₊" + root, "B_{+}" + f"^{{{text_latex(root)}}}" * bool(root), SCRIPT)
        return Defined(linear_map(self, self, partial(self._grafted, root), name="graft"), name)

    def _grafted(self, root: str, forest: Element) -> Element:
        return self.element({(grafted(root, self._forest(forest)),): 1})

    # Reading trees

    def children(self, tree: Element | str) -> list[Element]:
        """The subtrees at the root of a tree, with repeats.

        >>> T = hq.RootedTrees()
        >>> T.children(T("[[[]] [] []]"))
        [[], [], [[]]]
        """
        return [self.element({(child,): 1}) for child in root_and_subtrees(self._tree(tree))[1]]

    def decoration(self, tree: Element | str) -> str | None:
        """The decoration of a tree's root, or ``None`` for a plain tree."""
        return root_and_subtrees(self._tree(tree))[0] or None

    def factorial(self, forest: Element | str) -> sp.Integer:
        """The tree factorial of a tree or forest: the product, over its nodes, of the size of the subtree there.

        >>> T = hq.RootedTrees()
        >>> T.factorial(T("[[][]]")), T.symmetry_factor(T("[[][]]"))
        (3, 2)
        """

        def node(_: str, below: list[tuple[int, int]]) -> tuple[int, int]:
            size = 1 + sum(size for size, _ in below)
            return size, size * prod(value for _, value in below)

        return sp.Integer(prod(fold(tree, node)[1] for tree in self._forest(forest)))

    def symmetry_factor(self, forest: Element | str) -> sp.Integer:
        """The number of automorphisms of a tree or forest. They keep roots and decorations."""

        def node(root: str, below: list[tuple[Tree, int]]) -> tuple[Tree, int]:
            ways = prod(factorial(copies) * own**copies for (_, own), copies in Counter(below).items())
            return grafted(root, (tree for tree, _ in below)), ways

        return sp.Integer(fold(grafted("", self._forest(forest)), node)[1])

    def _forest(self, forest: Element | str) -> Forest:
        return (self.zero + forest).key  # type: ignore[no-any-return]

    def _tree(self, tree: Element | str) -> Tree:
        if len(forest := self._forest(tree)) != 1:
            raise InputError(f"{tree} is a forest of {len(forest)} trees, and so has no one root.")
        return forest[0]


def _cuts(tree: Tree, *, admissible: bool) -> dict[tuple[Forest, Forest], int]:
    """For each pair (forest cut off, trunk that stays), the number of sets of edges whose cut gives it.

    The root is taken to hang from one more edge, whose cut leaves no trunk. A cut is admissible if no path from the
    root crosses it twice.
    """
    steps = 0

    def node(root: str, below: list[dict[tuple[Forest, Forest], int]]) -> dict[tuple[Forest, Forest], int]:
        nonlocal steps
        cuts: dict[tuple[Forest, Forest], int] = below[0] if below else {((), ()): 1}
        for more in below[1:]:
            steps = _within_limit(tree, steps + len(cuts) * len(more) * (10 + len(below)))
            earlier, cuts = cuts, {}
            for ((fallen, stays), m), ((falls_too, stays_too), n) in product(earlier.items(), more.items()):
                key = tuple(sorted(fallen + falls_too)), tuple(sorted(stays + stays_too))
                cuts[key] = cuts.get(key, 0) + m * n
        steps = _within_limit(tree, steps + 20 * len(cuts))
        cuts = {(fallen, (grafted(root, stays),)): count for (fallen, stays), count in cuts.items()}
        for (fallen, trunk), count in list(cuts.items()):  # the edge above this node may be cut as well
            if not (admissible and fallen):
                key = tuple(sorted(fallen + trunk)), ()
                cuts[key] = cuts.get(key, 0) + count
        return cuts

    return fold(tree, node)


def _within_limit(tree: Tree, steps: int) -> int:
    if steps > MOST_STEPS:
        raise LimitError(
            f"The tree {tree:.30}{'…' * (len(tree) > 30)} of {tree.count('['):,} nodes has too many cuts: listing them "
            f"takes more than the limit of {MOST_STEPS:,} steps. Use a smaller tree."
        )
    return steps


def _count_forests(degree: int, roots: int) -> int:
    """The number of forests with ``degree`` nodes, each of which has one of ``roots`` decorations.

    A forest is a multiset of trees, and a tree is a root on a forest, which gives the recurrence of the Euler
    transform.
    """
    forests, weights = [1], []
    for n in range(1, degree + 1):
        weights.append(sum(d * roots * forests[d - 1] for d in range(1, n + 1) if n % d == 0))
        forests.append(sum(weight * count for weight, count in zip(weights, reversed(forests), strict=True)) // n)
    return forests[-1]
