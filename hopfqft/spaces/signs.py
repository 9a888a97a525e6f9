"""Sign rules: the sign χ(g, h) that arises when an element of grade g is moved past one of grade h."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from functools import reduce
from typing import Any, TypeAlias

from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.plugins import Abstract

#: An element of a sign rule's abelian group.
Grade: TypeAlias = Any

#: The axioms of a sign rule are tested on each new grade, together with at most this many earlier grades.
_WITNESSES = 6


class SignRule(Abstract):
    r"""An abelian group of grades with a symmetric bicharacter :math:`\chi = \pm 1`.

    .. math:: a\,b = \chi(|a|, |b|)\; b\,a

    A subclass gives :attr:`neutral`, :meth:`add` and :meth:`sign`. Every sign in the algebra comes from here. A rule
    with other values, such as :math:`q^{ab}`, or with :math:`\chi(a, b) \ne \chi(b, a)`, is refused where it is used.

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
        """χ(first, second), which is +1 or −1: the sign of exchanging two elements of these grades."""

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


def fault_of(rule: SignRule, g: Grade, h: Grade, others: Iterable[Grade] = ()) -> str | None:
    """Why a rule is no abelian group with a symmetric bicharacter, as two grades show with each of the others."""
    add, sign, zero = rule.add, rule.sign, rule.neutral
    value = sign(g, h)
    if value not in (1, -1):
        return f"a sign must be 1 or −1, but it gives {value!r} for {g!r} and {h!r}"
    if value != sign(h, g):
        return f"it gives {value!r} for {g!r} and {h!r}, but {sign(h, g)!r} for {h!r} and {g!r}"
    if value != 1 and zero in (g, h):
        return f"it gives {value!r} for {g!r} and {h!r}, of which one is neutral"
    for k in others:
        if add(zero, g) != g or add(g, h) != add(h, g) or add(add(g, k), h) != add(g, add(k, h)):
            return f"it does not add {g!r}, {h!r} and {k!r} as an abelian group does"
        if sign(add(g, k), h) != value * sign(k, h):
            return f"its sign of {g!r} + {k!r} against {h!r} is not the product of their signs"
    return None


class CheckedRule(SignRule):
    """A rule as the arithmetic uses it. Each grade and each pair of grades is checked once, when it is first met."""

    neutral: Hashable = None

    def __init__(self, rule: SignRule) -> None:
        self._rule, self.neutral, self._witnesses = rule, rule.neutral, list[Grade]()
        self._signs, self._admitted = Memo(self._sign, 100_000), Memo(self._admit, 100_000)
        vars(self).update(add=rule.add, total=rule.total)  # which spares a call each time
        if type(rule) is KoszulRule:
            vars(self).update(sign=rule.sign)

    def add(self, first: Grade, second: Grade, /) -> Grade:
        return self._rule.add(first, second)

    def sign(self, first: Grade, second: Grade, /) -> int:
        return self._signs[first, second]

    def admitted(self, grade: Grade) -> Grade:
        """The grade of a basis element or generator, once the rule has been tried on it."""
        self._admitted[grade]
        return grade

    def _sign(self, pair: tuple[Grade, Grade]) -> int:
        self._require(fault_of(self._rule, *pair))
        return 1 if self._rule.sign(*pair) == 1 else -1

    def _admit(self, grade: Grade) -> None:
        grades = [grade, *self._witnesses]
        for other in (*grades, self.neutral):
            self._require(fault_of(self._rule, grade, other, grades))
        if len(self._witnesses) < _WITNESSES and grade != self.neutral:
            self._witnesses.append(grade)

    def _require(self, fault: str | None) -> None:
        if fault and type(self._rule) is KoszulRule:
            raise InputError(f"The grades of {self} are 0 and 1, and on others {fault}. Take grades modulo 2.")
        if fault:
            raise InputError(
                f"{self} is no sign rule: {fault}. A sign is ±1, the same in both orders, and multiplies as grades "
                "add. Braidings such as q**(a*b) are not supported."
            )

    def __repr__(self) -> str:
        return repr(self._rule)
