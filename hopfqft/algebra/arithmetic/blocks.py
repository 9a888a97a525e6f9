"""Linear actions on some of the factors of a tensor: f ⊗ g = (f ⊗ id) ∘ (id ⊗ g)."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from hopfqft.algebra.arithmetic.algebras import Arithmetic
from hopfqft.algebra.arithmetic.bound.ties import Ties
from hopfqft.algebra.arithmetic.terms import (
    Edge,
    Key,
    Summed,
    Terms,
    add_to,
    cleaned,
    divided,
    edge,
    has_edges,
    over_denominator,
    watch,
)
from hopfqft.foundations.cache import Memo


class Block(NamedTuple):
    """An action that takes the factors from ``start`` up to ``stop``, and leaves ``growth`` more in their place.

    If it is ``uniform``, it is even and moves the ends of formal edges. An edge that leaves the block shows it a port.
    ``source`` and ``target`` know the grades of its arguments and values.
    """

    action: Callable[[Terms], Terms]
    start: int
    stop: int
    growth: int
    uniform: bool
    source: Arithmetic
    target: Arithmetic

    def shifted(self, factor: int) -> int:
        return factor + self.growth if factor >= self.stop else factor

    def inward(self, factor: int) -> int:
        """The number that the action sees for a factor in which an edge ends.

        The action numbers its own factors from 0. An end elsewhere is a *port*: it gets a negative number, so that no
        map touches it. Our other factors get odd ones, and the ports that we were given even ones, so that ``outward``
        can tell them apart.
        """
        if self.start <= factor < self.stop:
            return factor - self.start
        return -2 * self.shifted(factor) - 1 if factor >= 0 else 2 * factor

    def outward(self, end: int) -> int:
        return end + self.start if end >= 0 else -(end + 1) // 2 if end & 1 else end // 2

    def classified(self, each: Edge) -> tuple[bool, Edge]:
        """Whether an edge touches the block, and how the action sees it, or where it ends up if it does not."""
        i, a, j, b = each
        if self.start <= i < self.stop or self.start <= j < self.stop:
            return True, edge(self.inward(i), a, self.inward(j), b)
        return False, (self.shifted(i), a, self.shifted(j), b)

    def image(self, key: Key) -> list[tuple[Any, list[Edge], Summed, Any]]:
        """The terms of the action's value, with their edges as they are seen from outside."""
        return [
            (
                factors,
                [edge(self.outward(i), a, self.outward(j), b) for i, a, j, b in edges] if edges else [],
                summed,
                x,
            )
            for (factors, edges, summed), x in self.action({(key[0], tuple(sorted(key[1])), ()): 1}).items()
        ]


def on_blocks(
    terms: Terms, blocks: Sequence[Block], source: Arithmetic, target: Arithmetic, labels_alike: bool = False
) -> Terms:
    """The blocks, which stand from left to right, act from the right. The factors are the target's afterwards."""
    terms, below = over_denominator(terms)
    opens = source.edges is not None and not all(block.uniform for block in blocks) and has_edges(terms)
    with Ties(source, target) as ties:
        if opens and target.structure != source.structure:
            terms = ties.open_edges(terms, 0, len(next(iter(terms))[0]))
        for block in reversed(blocks):
            if opens and not block.uniform:
                terms = ties.open_edges(terms, block.start, block.stop)
            if target.has_labels and not block.uniform:  # its values may hold sums
                block = block._replace(action=partial(_and_then, block.action, ties.sum_opener(target)))
            terms = _on_block(terms, block, source)
        return divided(ties.close(terms, labels_alike=labels_alike), below)


def _and_then(first: Callable[[Terms], Terms], second: Callable[[Terms], Terms], terms: Terms) -> Terms:
    return second(first(terms))


def _on_block(terms: Terms, block: Block, source: Arithmetic) -> Terms:
    start, stop = block.start, block.stop
    signed, rule = start > 0 and not block.uniform, source.rule
    grades, source_grades, target_grades = Memo(source.grade), Memo(block.source.grade), Memo(block.target.grade)
    seen: dict[Edge, tuple[bool, Edge]] = {}
    images: dict[Key, list[tuple[Any, list[Edge], Summed, Any]]] = {}
    total: Terms = {}
    for (factors, edges, summed), value in terms.items():
        inside: list[Edge] = []
        outside: list[Edge] = []
        for each in edges:
            if each not in seen:
                seen[each] = block.classified(each)
            touches, translated = seen[each]
            (inside if touches else outside).append(translated)
        before, after, key = factors[:start], factors[stop:], (factors[start:stop], tuple(inside), ())
        image = images.get(key)
        if image is None:
            image = images[key] = block.image(key)
        length, passed = len(total), grades[before] if signed else None
        for middle, more, others, factor in image:
            if signed and passed != rule.neutral:  # the action has the grade of its value and argument together
                factor = factor * rule.sign(source_grades[key[0]], passed) if key[0] else factor
                factor = factor * rule.sign(target_grades[middle], passed) if middle else factor
            add_to(
                total,
                (before + middle + after, tuple(sorted(outside + more)) if outside or more else (), summed + others),
                value * factor,
            )
        watch(total, length)
    return cleaned(total)
