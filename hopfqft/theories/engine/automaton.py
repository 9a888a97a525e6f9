"""The theory's vertices as an automaton, whose state is a valence and the fields given to a vertex so far.

A field leads to another state only if some vertex of the theory still fits. States are worked out when the search
first meets them: a vertex of twenty different fields has a million of them, and needs twenty.
"""

from collections import defaultdict

from hopfqft.foundations.arrays import enlarged, integers
from hopfqft.theories.engine.problem import Problem


class Automaton:
    """The options of a state are ``option_label[k]`` and ``option_state[k]``, for ``first <= k < stop``.

    Their labels are the fields allowed on internal lines or, once the vertex is full, the kinds that it may be.
    ``least`` and ``most`` bound, for each budget, what the vertices that still fit would spend.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.fields = len(problem.conjugate)
        self.budgets = len(problem.budgets)
        self.numbers: dict[tuple[int, ...], int] = {}
        self.contents: list[tuple[tuple[int, ...], list[int]]] = []
        self.options = 0
        self.capacity = self.option_capacity = 16
        self.step = integers(self.capacity * self.fields, -1)
        self.first = integers(self.capacity, -1)  # -1 until the state is worked out
        self.stop = integers(self.capacity)
        self.kind = integers(self.capacity)  # the first kind that fits
        self.least = integers(self.capacity * self.budgets)
        self.most = integers(self.capacity * self.budgets)
        self.option_label = integers(self.option_capacity)
        self.option_state = integers(self.option_capacity)

    def empty(self, valence: int) -> int:
        """The state of a vertex that has no fields yet."""
        kinds = [kind for kind, fields in self.problem.kinds.items() if len(fields) == valence]
        return self.number((valence,), kinds)

    def prepare(self, state: int) -> None:
        if self.first[state] < 0:
            self.work_out(state)

    def follow(self, state: int, field: int) -> int:
        """The state after one more field, or −1 if no vertex fits."""
        self.prepare(state)
        return self.step[state * self.fields + field]

    def work_out(self, state: int) -> None:
        (valence, *given), kinds = self.contents[state]
        self.first[state] = self.options
        fitting = defaultdict(list)
        for kind in kinds:
            if len(given) == valence:
                self.add_option(kind, self.number((-1, kind), [kind]))
            missing = list(self.problem.kinds[kind])
            for field in given:
                missing.remove(field)
            for field in set(missing):
                fitting[field].append(kind)
        for field in sorted(fitting):
            following = self.number((valence, *sorted([*given, field])), fitting[field])
            self.step[state * self.fields + field] = following
            if self.problem.internal[field]:
                self.add_option(field, following)
        self.stop[state] = self.options

    def number(self, key: tuple[int, ...], kinds: list[int]) -> int:
        known = self.numbers.get(key)
        if known is not None:
            return known
        state = self.numbers[key] = len(self.contents)
        self.contents.append((key, kinds))
        if state == self.capacity:
            self.grow()
        self.kind[state] = kinds[0]
        for index, budget in enumerate(self.problem.budgets):
            costs = [budget.costs[kind] for kind in kinds]
            self.least[state * self.budgets + index] = min(costs)
            self.most[state * self.budgets + index] = max(costs)
        return state

    def grow(self) -> None:
        if 2 * self.capacity > 0x7FFFFFFF // max(self.fields, self.budgets):
            raise MemoryError("The table of this theory's vertices has grown too large.")
        self.capacity *= 2
        self.step = enlarged(self.step, self.capacity * self.fields, -1)
        self.first = enlarged(self.first, self.capacity, -1)
        self.stop = enlarged(self.stop, self.capacity)
        self.kind = enlarged(self.kind, self.capacity)
        self.least = enlarged(self.least, self.capacity * self.budgets)
        self.most = enlarged(self.most, self.capacity * self.budgets)

    def add_option(self, label: int, state: int) -> None:
        if self.options == self.option_capacity:
            self.option_capacity *= 2
            self.option_label = enlarged(self.option_label, self.option_capacity)
            self.option_state = enlarged(self.option_state, self.option_capacity)
        self.option_label[self.options] = label
        self.option_state[self.options] = state
        self.options += 1
