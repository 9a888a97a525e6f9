"""Sign rules: what it costs to move one homogeneous thing past another."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from functools import reduce
from typing import Any, TypeAlias

from hopfqft.foundations.plugins import Abstract

#: An element of a sign rule's abelian group.
Grade: TypeAlias = Any


class SignRule(Abstract):
    r"""An abelian group of grades with a symmetric bicharacter :math:`\chi = \pm 1`.

    .. math:: a\,b = \chi(|a|, |b|)\; b\,a

    A subclass gives :attr:`neutral`, :meth:`add` and :meth:`sign`. Every sign in the algebra comes from here.

    >>> class Colour(hq.SignRule):
    ...     neutral = (0, 0)
    ...     def add(self, g, h):
    ...         return (g[0] ^ h[0], g[1] ^ h[1])
    ...     def sign(self, g, h):
    ...         return (-1) ** (g[0] * h[0] + g[1] * h[1])
    >>> Colour().sign((1, 0), (0, 1)), Colour().sign((1, 0), (1, 1))
    (1, -1)
    """

    @property
    @abstractmethod
    def neutral(self) -> Hashable:
        """The grade of scalars."""

    @abstractmethod
    def add(self, first: Grade, second: Grade, /) -> Grade:
        """The grade of a product."""

    @abstractmethod
    def sign(self, first: Grade, second: Grade, /) -> int:
        """+1 or −1: the cost of moving something of the first grade past something of the second."""

    def total(self, grades: Iterable[Grade]) -> Grade:
        """The grade of a product of many."""
        return reduce(self.add, grades, self.neutral)

    def reordering(self, grades: Sequence[Grade], order: Sequence[int]) -> int:
        """The sign of rearranging things of these grades so that ``order[k]`` comes to stand at position ``k``."""
        moved = [position for position in order if grades[position] != self.neutral]
        sign = 1
        for index, later in enumerate(moved):
            for earlier in moved[:index]:
                if earlier > later:
                    sign *= self.sign(grades[earlier], grades[later])
        return sign

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


class KoszulRule(SignRule):
    r"""Bosons have grade 0 and fermions grade 1.

    .. math:: a\,b = (-1)^{|a||b|}\, b\,a

    >>> hq.KoszulRule().sign(1, 1), hq.KoszulRule().sign(1, 0)
    (-1, 1)
    """

    neutral = 0

    def add(self, first: int, second: int, /) -> int:
        return first ^ second

    def sign(self, first: int, second: int, /) -> int:
        return -1 if first and second else 1
