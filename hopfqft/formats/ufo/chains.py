"""How a Lorentz structure joins the fermions of a vertex into chains of spinor matrices.

A structure refers to the vertex's particles by their *places*, counted from 1. Negative indices are summed. A *chain*
is a product of spinor matrices whose first row index and last column index are places. So ``Gamma(3,2,-1)*ProjM(-1,1)``
is one chain, with the row 2 and the column 1: it stands for ψ̄₂ γ P ψ₁.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

from hopfqft.foundations.errors import InputError
from hopfqft.foundations.formulas import Tree

Index: TypeAlias = int | str
#: The row and the column of each chain.
Links: TypeAlias = frozenset[tuple[Index, Index]]

#: For each spinor matrix, its number of arguments, and which of them is the row. The column follows.
_MATRICES = {"Gamma": (3, 1), "Sigma": (4, 2), "PSlash": (3, 0)}
_MATRICES |= dict.fromkeys(("Identity", "Gamma5", "ProjM", "ProjP", "C"), (2, 0))
_TENSORS = {*_MATRICES, "P", "Metric", "Epsilon", "EpsilonBar", "T", "T6", "K6", "K6Bar", "f", "d", "Tr"}


def places_in(tree: Tree) -> Iterator[int]:
    """The places that a colour or Lorentz structure refers to. For spin 2, place n is written 1000 + n or 2000 + n."""
    if type(tree) is tuple and tree[0] in _TENSORS:
        yield from (index % 1000 for index in map(_index, tree[1:]) if isinstance(index, int) and index >= 0)
    elif type(tree) is tuple:
        for argument in tree[1:]:
            yield from places_in(argument)


def chains_of(tree: Tree, spinors: tuple[int, ...]) -> list[tuple[int, int]]:
    """The (row, column) of each chain, for a vertex with spinors at these places."""
    try:
        links = _links(tree, spinors)
    except InputError:
        links = _links(tree, ())  # with each Identity as it is written, beside other matrices that are transposed
    ends = [end for link in links for end in link]
    if len(ends) != len(spinors) or set(ends) != set(spinors):
        raise InputError(f"its spinor matrices must join the places {', '.join(map(str, spinors))} two by two.")
    return sorted((int(row), int(column)) for row, column in links)


def _index(tree: Tree) -> Index:
    match tree:
        case str():
            return tree
        case Fraction(denominator=1):
            return int(tree)
        case ("-", Fraction(denominator=1) as number):
            return -int(number)
    raise InputError("an index must be an integer, or a name in quotes.")


def _links(tree: Tree, spinors: tuple[int, ...]) -> Links:
    if type(tree) is not tuple:
        return frozenset()
    operation, *arguments = tree
    if operation in _MATRICES:
        count, first = _MATRICES[operation]
        if len(arguments) != count:
            raise InputError(f"{operation} takes {count} indices.")
        row, column = map(_index, arguments[first : first + 2])
        if operation == "Identity" and row in spinors[::2] and column in spinors[1::2]:
            row, column = column, row  # it is symmetric, and old models write it either way
        return frozenset([(row, column)])
    parts = [_links(each, spinors) for each in arguments]
    if operation == "*":
        return _joined([link for part in parts for link in part])
    if operation in ("+", "-"):
        if len(set(parts)) > 1:
            raise InputError("its summands join the fermions in different ways. Make one structure for each way.")
        return parts[0]
    if any(parts):
        raise InputError("a spinor matrix stands in a power, a denominator or a function.")
    return frozenset()


def _joined(links: list[tuple[Index, Index]]) -> Links:
    """Multiply the matrices: (a, b) and (b, c) give (a, c). A closed product, which is a trace, leaves nothing."""
    following = dict(links)
    columns = set(following.values())
    if not len(following) == len(columns) == len(links):
        raise InputError("a spinor index is the row of two matrices, or the column of two.")
    chains = []
    for row in following.keys() - columns:
        column = following[row]
        while column in following:
            column = following[column]
        chains.append((row, column))
    return frozenset(chains)
