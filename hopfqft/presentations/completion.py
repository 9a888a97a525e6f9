"""Completing relations to a Gröbner basis, by Buchberger's algorithm. The terms are those of ``monoids.py``.

By Bergman's diamond lemma, the normal words are a basis once every overlap of two rules has one value. An overlap
that has two gives a new rule. Overlaps are taken in the order of their degrees, so for homogeneous relations the
rules up to a degree are final once the overlaps up to that degree are done.

With series in h, a lead is the greatest word whose coefficient has an inverse. Its tail may have greater words, times
h. Rewriting still ends, since a power of h vanishes.
"""

from bisect import insort
from collections.abc import Iterable
from heapq import heappop, heappush
from math import inf
from typing import Any

from hopfqft.algebra.raw import Exact, constant_term, inverse_of, size_of
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.progress import Progress
from hopfqft.presentations.monoids import Monoid, Polynomial, Rules, Word


class Completion:
    """Rules, and the work that is still to be done on them. It is changed only before anyone else sees it."""

    def __init__(self, monoid: Monoid, relations: Iterable[Polynomial] = ()) -> None:
        self.monoid, self.rules = monoid, Rules()
        #: A heap of (degree, number, task), where a task is a relation, or an overlap with its two leads.
        self._tasks: list[tuple[int, int, Any]] = []
        self._numbered, self._steps, self._limit = 0, 0, inf
        for relation in filter(None, relations):
            self._postpone(relation, max(map(monoid.degree, relation)))

    @property
    def reached(self) -> float:
        """The degree up to which all tasks are done."""
        return self._tasks[0][0] - 1 if self._tasks else inf

    def continued(self, degree: float, limit: float) -> "Completion":
        """A copy that has done the tasks up to a degree. An error or an interrupt leaves this one as it is."""
        new = Completion(self.monoid)
        new.rules, new._tasks, new._numbered, new._limit = dict(self.rules), list(self._tasks), self._numbered, limit
        multiples_of_h: list[Polynomial] = []
        with Progress("Completing the relations", "overlaps") as progress:
            while new._tasks and new.reached < degree:
                if (rest := new._next_relation()) and not new._add_rule(rest):
                    multiples_of_h.append(rest)
                if multiples_of_h and (not new._tasks or new.reached >= degree):
                    rests = (new.reduced(each.items()) for each in multiples_of_h)
                    multiples_of_h = [rest for rest in rests if rest and not new._add_rule(rest)]
                progress.advance()
        for rest in (new.reduced(each.items()) for each in multiples_of_h):
            if rest:
                word = max(rest, key=self.monoid.order)
                raise InputError(
                    f"The relations imply one whose every term vanishes with the parameter of the series, such as "
                    f"({rest[word]})*{self.monoid.text(word)}. Then no words are a basis. Divide that relation by the "
                    "parameter, or check the higher orders of the others."
                )
        new._limit = inf
        new.rules = {lead: new.reduced(tail.items()) for lead, tail in new.rules.items()}
        return new

    def _postpone(self, task: Any, degree: int) -> None:
        self._numbered += 1
        heappush(self._tasks, (degree, self._numbered, task))

    def _next_relation(self) -> Polynomial:
        task = heappop(self._tasks)[2]
        if isinstance(task, dict):
            return self.reduced(task.items())
        word, first, second = task
        self._spend(len(word) + len(self.rules) // 4)
        if first in self.rules and second in self.rules:
            return self.reduced(self.monoid.ambiguity(word, first, second, self.rules))
        return {}

    def _add_rule(self, relation: Polynomial) -> bool:
        """Solve a reduced relation for its lead, if it has one."""
        monoid, rules = self.monoid, self.rules
        lead = max((word for word, value in relation.items() if constant_term(value)), key=monoid.order, default=None)
        if lead is None:
            return False
        if not lead:
            raise InputError(
                "The relations are inconsistent: they force 1 = 0. Check their signs, and that no generator which they "
                "make a divisor of zero is declared invertible."
            )
        factor = -inverse_of(relation[lead])
        for old in [old for old in rules if monoid.lead_in(old, [lead]) is not None]:
            self._postpone({**rules.pop(old), old: -1}, monoid.degree(old))
        rules[lead] = {word: factor * value for word, value in relation.items() if word != lead}
        self._spend(len(rules) * (4 + len(lead)) + sum(map(size_of, rules[lead].values())))
        for other in rules:
            for pair in [(lead, other)] if other == lead else [(lead, other), (other, lead)]:
                for word in monoid.overlaps(*pair):
                    self._postpone((word, *pair), monoid.degree(word))
        return True

    def reduced(self, terms: Iterable[tuple[Word, Exact]]) -> Polynomial:
        """The sum of the terms, rewritten until no rule applies. The greatest word goes first, and so only once."""
        monoid, rules, order = self.monoid, self.rules, self.monoid.order
        pending: Polynomial = {}
        queue: list[tuple[Any, Word]] = []
        normal: Polynomial = {}
        factor: Exact = 1
        while True:
            for word, value in terms:
                if word in pending:
                    pending[word] += factor * value
                else:
                    pending[word] = factor * value
                    insort(queue, (order(word), word))
            if not queue:
                return {word: value for word, value in normal.items() if value}
            word, terms = queue.pop()[1], ()
            if not (factor := pending.pop(word)):
                continue
            if (lead := monoid.lead_in(word, rules)) is None:
                normal[word] = normal.get(word, 0) + factor
            else:
                terms = monoid.replaced(word, lead, rules[lead])
            if self._limit < inf:
                self._spend((2 + size_of(factor)) * (1 + len(terms)) + len(rules) * (16 + len(word)) // 256)

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > self._limit:
            longest = self.monoid.text(max(self.rules, key=self.monoid.order, default=self.monoid.empty))
            raise LimitError(
                f"The completion of the relations has not ended within the limit of {self._limit:,.0f} steps: it has "
                f"{len(self.rules)} rules, up to one for {longest:.100}. It may be endless. Another order of the "
                "generators, or a further generator that names a product, often makes it end. Otherwise give quotient "
                "a higher limit, or limit=None."
            )
