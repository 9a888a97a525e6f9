"""Labels, and the scalars that take them, such as G(x, y), T[i] and δ(i, j)."""

import inspect
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import chain, islice
from types import CodeType
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.scalars import native

_MOST_LOOKED_AT = 500


class Point(sp.Function):  # type: ignore[misc]
    """Several labels as one, in its ``args``. It prints as a ``Tuple``, which SymPy's calculus cannot take."""

    def _sympystr(self, printer: Any) -> Any:
        return printer._print(sp.Tuple(*self.args))

    _pretty = _latex = _sympystr


def labels_of(point: sp.Basic) -> tuple[sp.Basic, ...]:
    return point.args if isinstance(point, Point) else (point,)


@lru_cache(maxsize=4096)
def label_order(label: sp.Basic) -> tuple[Any, str]:
    """SymPy's sort key with native numbers, which compare faster, and a text for labels that share that key."""

    def plain(part: Any) -> Any:
        return tuple(map(plain, part)) if type(part) is tuple else native(part)

    if label.is_Integer:
        return (*sp.S.One.sort_key()[:-1], label.p), ""
    return plain(sp.default_sort_key(label)), sp.srepr(label)


class Component(NamedTuple):
    """One value of an unknown function, array or matrix: f(x, y) has the ``function`` f and the ``labels`` x and y."""

    function: Hashable
    labels: tuple[sp.Basic, ...]


def as_component(expression: sp.Basic) -> Component | None:
    """``None`` unless the expression is the value of something unknown at some labels."""
    if isinstance(expression, AppliedUndef):
        return Component(expression.func, expression.args)
    if isinstance(expression, sp.Indexed | MatrixElement):
        is_unknown = isinstance(expression.args[0], sp.IndexedBase | sp.MatrixSymbol)
        return Component(expression.args[0], expression.args[1:]) if is_unknown else None
    if _has_label_tuples(expression):
        name, *groups = expression.args
        return Component((name, *map(len, groups)), tuple(label for group in groups for label in group))
    return None


def components_in(expression: sp.Basic) -> Iterator[tuple[sp.Basic, Component]]:
    """Each one in an expression, as it stands there and taken apart."""
    return ((each, found) for each in sp.preorder_traversal(expression) if (found := as_component(each)))


def label_places(expression: sp.Basic) -> range:
    """Which of its ``args`` are labels, or tuples of labels."""
    if isinstance(expression, AppliedUndef | Point | sp.LeviCivita):
        return range(len(expression.args))
    if isinstance(expression, sp.KroneckerDelta):
        return range(2)
    if isinstance(expression, sp.Indexed | MatrixElement) or _has_label_tuples(expression):
        return range(1, len(expression.args))
    return getattr(expression, "label_places", range(0))


def mentioned(things: Iterable[Any], depth: int = 5) -> Iterator[Any]:
    """The integers, strings and SymPy objects that stand in functions' code and variables, and so may be labels."""
    for each in islice(things, _MOST_LOOKED_AT) if depth else ():
        if type(each) in (int, str) or isinstance(each, sp.Basic):
            yield each
        elif isinstance(each, Mapping | list | tuple | set | frozenset):
            yield from mentioned(each, depth - 1)
        elif isinstance(each, CodeType):
            yield from mentioned(each.co_consts, depth - 1)
        elif inspect.isfunction(each) or inspect.ismethod(each):
            variables, own = inspect.getclosurevars(each), vars(each.__self__) if inspect.ismethod(each) else {}
            values = chain(variables.nonlocals.values(), variables.globals.values(), own.values())
            yield from mentioned([each.__code__, each.__defaults__, *values], depth - 1)


def _has_label_tuples(expression: sp.Basic) -> bool:
    """These two are known by name, since importing their modules would slow every start down."""
    kind = type(expression)
    return kind.__name__ in ("AntiSymmetricTensor", "ArrayElement") and kind.__module__.startswith("sympy.")
