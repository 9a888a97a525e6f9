"""The number of trees with labelled legs, without making any: Berends and Giele's recursion, on numbers.

One leg is the root. A *branch* joins some of the other legs and ends in a field. Branches meet at a vertex, whose last
field starts a larger branch. Legs of one field differ only by binomial coefficients, so a set of legs is the tuple of
how many it has of each field.
"""

from collections import Counter, defaultdict
from heapq import nlargest
from math import comb, isqrt, prod
from operator import add, le
from typing import NamedTuple, TypeAlias

from hopfqft.foundations.cache import Memo
from hopfqft.theories.engine.problem import Problem

Legs: TypeAlias = tuple[int, ...]
#: The fields that the branches at a vertex have brought so far, sorted.
FieldNumbers: TypeAlias = tuple[int, ...]


class TreeCount(NamedTuple):
    """No more than there are trees. It is their number if it is ``complete``."""

    trees: int
    complete: bool


def count_trees(problem: Problem, steps: int) -> TreeCount:
    """Count the trees in about ``steps`` steps. Of the selections, only the allowed internal fields are applied.

    If there are too many sets of legs, only those with the most branches are kept, and the count is a lower bound.
    """
    stubs = [problem.conjugate[field] for field in problem.legs]
    if len(stubs) < 3 or not (width := isqrt(steps // len(stubs) ** 2 // (1 + len(set(stubs)) // 24))):
        return TreeCount(0, complete=False)
    root, others = stubs[-1], Counter(stubs[:-1])
    everything, vertices = tuple(others.values()), _Vertices(problem)
    complete = all(len(fields) > 2 for fields in problem.kinds.values())
    singles = {tuple(int(field == own) for field in others): own for own in others}
    # By the number of legs, and then by their set: the branches that end in each field, and the unfinished vertices.
    branches: list[dict[Legs, Counter[int]]] = [{}, {legs: Counter([own]) for legs, own in singles.items()}]
    unfinished: list[dict[Legs, Counter[FieldNumbers]]] = [
        {},
        {legs: Counter([(own,)]) for legs, own in singles.items()},
    ]
    for size in range(2, len(stubs)):
        met: dict[Legs, Counter[FieldNumbers]] = defaultdict(Counter)
        for part in range(1, size):
            for legs, ends in branches[part].items():
                for rest, begun in unfinished[size - part].items():
                    union = tuple(map(add, legs, rest))
                    if all(map(le, union, everything)) and (ways := _choices(legs, union)):
                        vertices.join(met[union], begun, ends, ways)
                if vertices.steps > steps:
                    return TreeCount(0, complete=False)
        grown = {legs: vertices.branches(begun) for legs, begun in met.items() if begun}
        kept = nlargest(width, grown, key=lambda legs: (grown[legs].total(), met[legs].total()))
        complete &= len(kept) == len(grown)
        branches.append({legs: grown[legs] for legs in kept if grown[legs]})
        unfinished.append({legs: met[legs] + Counter({(f,): n for f, n in grown[legs].items()}) for legs in kept})
    return TreeCount(sum(n * vertices.last[fields][root] for fields, n in met[everything].items()), complete)


def _choices(legs: Legs, union: Legs) -> int:
    """The ways to pick a branch's legs. The branch that comes last has the first leg, so that no order counts twice."""
    first = next(place for place, count in enumerate(union) if count)
    return legs[first] and prod(map(comb, union, legs)) * legs[first] // union[first]


class _Vertices:
    """Which fields can be added to those that a vertex has, and how many kinds of vertex each would complete."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self.steps = problem, 0
        self._missing: dict[FieldNumbers, list[Counter[int]]] = {(): [Counter(each) for each in problem.kinds.values()]}
        self._following = Memo(self._following_of, 1 << 62)
        self.last: Memo[FieldNumbers, Counter[int]] = Memo(
            lambda fields: Counter(field for each in self._missing[fields] if each.total() == 1 for field in each)
        )
        self._following[()]

    def _following_of(self, fields: FieldNumbers) -> dict[int, FieldNumbers]:
        rests = defaultdict(list)
        for missing in self._missing.get(fields, ()):
            self.steps += len(missing) ** 2
            for field in missing if missing.total() > 1 else ():
                rests[field].append(missing - Counter([field]))
        following = {field: tuple(sorted((*fields, field))) for field in rests}
        self._missing.update((following[field], rests[field]) for field in rests)
        return following

    def join(self, total: Counter[FieldNumbers], begun: Counter[FieldNumbers], ends: Counter[int], ways: int) -> None:
        """Add to the total the unfinished vertices with one more branch."""
        self.steps += len(begun)
        for fields, count in begun.items():
            following = self._following[fields]
            for field in following.keys() & ends.keys():
                total[following[field]] += ways * count * ends[field]

    def branches(self, begun: Counter[FieldNumbers]) -> Counter[int]:
        """The branches that start where these vertices lack one field, by the field in which they end."""
        ends: Counter[int] = Counter()
        for fields, count in begun.items():
            for field, kinds in self.last[fields].items():
                if self._problem.internal[field]:
                    ends[self._problem.conjugate[field]] += count * kinds
        return ends
