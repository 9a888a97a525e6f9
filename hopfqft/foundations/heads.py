"""Heads: functions of labels whose symmetries are declared, such as G, G⁻¹, δ and ε.

A *symmetry* is a permutation p of the slots with a sign s, and says that T(x[p[0]], x[p[1]], …) = s·T(x[0], x[1], …).
In an expression, a head's function is a plain SymPy one, so that users can type it and substitute for it. What is known
of it stands here, and each field space has the ``Heads`` of its own propagators.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from math import prod
from typing import Any, Protocol, TypeAlias
from weakref import WeakValueDictionary

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.foundations.cache import cached_property, lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.labels import as_component, label_order

Symmetry: TypeAlias = tuple[tuple[int, ...], int]
#: Slots among which every exchange of two is a symmetry, and the sign of such an exchange.
Block: TypeAlias = tuple[tuple[int, ...], int]

_MOST_READINGS = 16


@dataclass(frozen=True)
class Head:
    """A function with so many ``slots``, and ``symmetries`` that generate all that it has.

    The exchanges of two slots make up its ``blocks``, within which labels are simply sorted. Only the other symmetries
    are searched through, so a totally symmetric tensor costs no more than a sort.
    """

    function: Callable[..., Any]
    slots: int
    symmetries: tuple[Symmetry, ...] = ()
    #: If it is a matrix inverse: the function that it inverts, or ``...`` where that is a formula and has no name.
    inverse_of: Any = None

    def __call__(self, *labels: sp.Basic) -> sp.Expr:
        """Its value, with the labels in the first order that the symmetries allow, and with the sign of that."""
        if not self.symmetries:
            return self.function(*labels)
        signs = self.arrangements(labels)
        first = min(signs, key=lambda each: list(map(label_order, each)))
        return signs[first] * self.function(*first) if signs[first] else sp.S.Zero

    def arrangements(self, labels: Sequence[sp.Basic]) -> dict[tuple[sp.Basic, ...], int]:
        """The orders of the labels that give the same value, up to a sign, with each block sorted.

        All signs are 0 if the symmetries make the value vanish, as for an antisymmetric pair of equal labels.
        """
        start, sign = self._sorted(labels)
        signs, waiting, vanishes = {start: sign}, [start], not sign
        while waiting:
            current = waiting.pop()
            for permutation, own in self._others:
                image, sign = self._sorted([current[slot] for slot in permutation])
                if image not in signs:
                    waiting.append(image)
                vanishes |= signs.setdefault(image, sign * own * signs[current]) != sign * own * signs[current]
        return dict.fromkeys(signs, 0) if vanishes else signs

    def _sorted(self, labels: Sequence[sp.Basic]) -> tuple[tuple[sp.Basic, ...], int]:
        result, total = list(labels), 1
        for slots, sign in self.blocks:
            keys = [label_order(labels[slot]) for slot in slots]
            for slot, place in zip(slots, sorted(range(len(slots)), key=keys.__getitem__), strict=True):
                result[slot] = labels[slots[place]]
            if sign < 0:
                total *= prod((a < b) - (a > b) for k, a in enumerate(keys) for b in keys[k + 1 :])
        return tuple(result), total

    @cached_property
    def name(self) -> str:
        """A text that tells it from other heads, and is the same in every run."""
        return str(sp.srepr(self.function(*sp.symbols(f"#:{self.slots}", seq=True))))

    @cached_property
    def _others(self) -> list[Symmetry]:
        return [each for each in self.symmetries if len(_moved(each[0])) != 2]

    @cached_property
    def blocks(self) -> list[Block]:
        """Every slot is in one. The other symmetries take blocks to blocks."""
        waiting = [(_moved(permutation), sign) for permutation, sign in self.symmetries]
        waiting = [each for each in waiting if len(each[0]) == 2]
        blocks: dict[int, Block] = {slot: ((slot,), 0) for slot in range(self.slots)}
        while waiting:
            (a, b), sign = waiting.pop()
            if -sign in (blocks[a][1], blocks[b][1]):
                raise InputError(f"The symmetries of {self.function} contradict each other, so it would vanish.")
            if blocks[a] != blocks[b]:
                slots = tuple(sorted(blocks[a][0] + blocks[b][0]))
                blocks |= dict.fromkeys(slots, (slots, sign))
                waiting += [((permutation[a], permutation[b]), sign) for permutation, _ in self._others]
        return sorted(set(blocks.values()))


def _moved(permutation: Sequence[int]) -> tuple[int, ...]:
    return tuple(slot for slot, image in enumerate(permutation) if slot != image)


def exchanges(slots: Sequence[int], sign: int, among: int) -> tuple[Symmetry, ...]:
    """The symmetries of a head with ``among`` slots that is symmetric in these, or antisymmetric if the sign is −1."""
    return tuple((tuple({a: b, b: a}.get(slot, slot) for slot in range(among)), sign) for a, b in pairwise(slots))


@lru_cache(maxsize=64)
def _levi_civita(slots: int) -> Head:
    return Head(sp.LeviCivita, slots, exchanges(range(slots), -1, slots))


@lru_cache(maxsize=256)
def _antisymmetric_tensor(kind: Any, name: sp.Symbol, upper: int, lower: int) -> Head:
    """That of SymPy's ``secondquant``, which is antisymmetric in its upper labels and in its lower ones."""
    slots = upper + lower
    symmetries = exchanges(range(upper), -1, slots) + exchanges(range(upper, slots), -1, slots)
    return Head(lambda *labels: kind(name, labels[:upper], labels[upper:]), slots, symmetries)


_DELTA = Head(sp.KroneckerDelta, 2, exchanges((0, 1), 1, 2))


class Heads:
    """Some declared heads, and δ and ε, which are always declared."""

    def __init__(self, heads: Iterable[Head] = ()) -> None:
        self._heads: dict[tuple[Hashable, int], Head] = {(head.function, head.slots): head for head in heads}

    def __iter__(self) -> Iterator[Head]:
        return iter(self._heads.values())

    def of(self, call: sp.Basic) -> tuple[Head, tuple[sp.Basic, ...]] | None:
        """The head and the labels of an expression such as G(x, y), if its head is declared."""
        if isinstance(call, sp.KroneckerDelta | sp.LeviCivita):
            head = _levi_civita(len(call.args)) if isinstance(call, sp.LeviCivita) else _DELTA
            return (head, call.args) if len(call.args) == head.slots else None
        if (component := as_component(call)) is None:
            return None
        if type(call).__name__ == "AntiSymmetricTensor" and isinstance(component.function, tuple):
            return _antisymmetric_tensor(call.func, *component.function), component.labels
        known = self._heads.get((component.function, len(component.labels)))
        return (known, component.labels) if known else None

    def is_symmetric(self, call: sp.Basic) -> bool:
        """Whether it has a head with some symmetry."""
        return bool(call.args and (found := self.of(call)) and found[0].symmetries)

    def in_order(self, expression: sp.Expr) -> sp.Expr:
        """With the labels of each head in their first order."""

        def ordered(call: sp.Basic) -> sp.Expr:
            head, labels = self.of(call)  # type: ignore[misc]
            return head(*labels)

        return expression.replace(self.is_symmetric, ordered)

    def readings(self, expression: sp.Basic) -> list["Heads"] | None:
        """The ways to read the functions of an expression that are not declared here, or ``None`` if there are many.

        A SymPy scalar does not say which space it came from. So its function is read as each space that has given out
        that function declares it. Usually that leaves one way, but φ may be real in one space and charged in another.
        One that none has given out, as after unpickling, is read as the spaces that exist declare it.
        """
        functions = {(call.func, len(call.args)) for call in expression.atoms(AppliedUndef)} - self._heads.keys()
        choices = [heads for each in functions if (heads := _GIVEN_OUT.get(each) or _declared(*each))]
        if prod(map(len, choices)) > _MOST_READINGS:
            return None
        return [Heads([*self, *choice]) for choice in product(*choices)] if choices else [self]


class Declaring(Protocol):
    """What declares heads, as a field space does those of its propagators."""

    @property
    def heads(self) -> Heads: ...


_GIVEN_OUT: dict[tuple[Hashable, int], dict[Head, None]] = {}


#: For the name of a function, the spaces that may declare it.
_DECLARING: dict[str, WeakValueDictionary[int, Declaring]] = {}


def may_declare(space: Declaring, names: Iterable[str]) -> None:
    for name in names:
        _DECLARING.setdefault(name, WeakValueDictionary())[id(space)] = space


def _declared(function: Any, slots: int) -> dict[Head, None]:
    heads = (head for space in list(_DECLARING.get(function.__name__, {}).values()) for head in space.heads)
    return dict.fromkeys(head for head in heads if (head.function, head.slots) == (function, slots))


def given_out(head: Head) -> Head:
    """The head, which is noted as one whose values may now stand in scalars. See ``Heads.readings``."""
    _GIVEN_OUT.setdefault((head.function, head.slots), {})[head] = None
    return head
