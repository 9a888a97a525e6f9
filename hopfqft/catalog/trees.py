"""The Hopf algebra of rooted trees of Butcher, Connes and Kreimer."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from math import factorial, prod
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.elements.element import Element
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.maps.own_maps import linear_map
from hopfqft.catalog.brackets import Forest, Tree, fold, grafted, order, parsed, split
from hopfqft.foundations.arguments import characters, instance, unknown
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Scalar


class RootedTrees(PolynomialHopfAlgebra):
    r"""The polynomials in rooted trees. The degree counts nodes, and Δ sums over admissible cuts, as pruned ⊗ trunk.

    .. math:: \Delta \circ B_+ = B_+ \otimes 1 + (\mathrm{id} \otimes B_+) \circ \Delta

    A node is a pair of brackets around its subtrees. With ``decorations``, one of them stands before each pair.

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
        return self.element({() if text.strip() == "1" else parsed(text, self._roots): 1})

    # The Hopf algebra

    def generators(self, degree: int, /) -> Iterator[Tree]:
        return (grafted(root, forest) for root in self._roots for forest in self.basis_keys(degree - 1))

    def degree_on_generator(self, tree: Tree, /) -> int:
        return tree.count("[")

    def coproduct_on_generator(self, tree: Tree, /) -> dict[tuple[Forest, Forest], Scalar]:
        root, forest = split(tree)
        cuts = self.coproduct_on_basis(forest).items()
        return {(pruned, (grafted(root, trunk),)): count for (pruned, trunk), count in cuts} | {((tree,), ()): 1}

    def order_on_generator(self, tree: Tree, /) -> Any:
        return order(tree)

    def is_generator(self, tree: Any, /) -> bool:
        return isinstance(tree, str) and parsed(tree, self._roots) == (tree,)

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
        def graft(forest: Element) -> Element:
            return self.element({(grafted(root, self._forest(forest)),): 1})

        return linear_map(self, self, graft, name="B₊" + root)

    # Reading trees

    def children(self, tree: Element) -> list[Element]:
        """The subtrees at the root of a tree, with repeats.

        >>> T = hq.RootedTrees()
        >>> T.children(T("[[[]] [] []]"))
        [[], [], [[]]]
        """
        return [self.element({(child,): 1}) for child in split(self._tree(tree))[1]]

    def decoration(self, tree: Element) -> str | None:
        """The decoration of a tree's root, or ``None`` for a plain tree."""
        return split(self._tree(tree))[0] or None

    def factorial(self, forest: Element) -> sp.Integer:
        """The tree factorial of a tree or forest: the product, over its nodes, of the size of the subtree there.

        >>> T = hq.RootedTrees()
        >>> T.factorial(T("[[][]]")), T.symmetry_factor(T("[[][]]"))
        (3, 2)
        """

        def node(_: str, below: list[tuple[int, int]]) -> tuple[int, int]:
            size = 1 + sum(size for size, _ in below)
            return size, size * prod(value for _, value in below)

        return sp.Integer(prod(fold(tree, node)[1] for tree in self._forest(forest)))

    def symmetry_factor(self, forest: Element) -> sp.Integer:
        """The number of automorphisms of a tree or forest. They keep roots and decorations."""

        def node(root: str, below: list[tuple[Tree, int]]) -> tuple[Tree, int]:
            ways = prod(factorial(copies) * own**copies for (_, own), copies in Counter(below).items())
            return grafted(root, (tree for tree, _ in below)), ways

        return sp.Integer(fold(grafted("", self._forest(forest)), node)[1])

    def _forest(self, forest: Element) -> Forest:
        return (self.zero + forest).key  # type: ignore[no-any-return]

    def _tree(self, tree: Element) -> Tree:
        if len(forest := self._forest(tree)) != 1:
            raise InputError(f"{tree} is a forest of {len(forest)} trees, and so has no one root.")
        return forest[0]
