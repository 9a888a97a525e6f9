"""A request in the engine's terms: fields and vertices as integers, and the valences that its graphs can have."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from hopfqft.foundations.errors import InputError
from hopfqft.foundations.lattice import Lattice
from hopfqft.graphs.graph import MOST_SLOTS
from hopfqft.graphs.symmetry.cuts import cut_kinds
from hopfqft.theories.request import Request
from hopfqft.theories.vertex_bounds import HUGE, Budget, most_vertices, order_budget

#: The searches recurse once for each vertex, and the plain build does so on Python's stack.
MOST_VERTICES = 800


class Profile(NamedTuple):
    """How many vertices there are of each valence, and what each budget allows."""

    valences: tuple[int, ...]
    counts: tuple[int, ...]
    size: int
    ends: int
    edges: int
    bounds: list[tuple[int, int]]


class Problem:
    """Everything that the stages need to know of a request."""

    def __init__(self, request: Request) -> None:
        self.request = request
        fields = request.theory.fields
        number = {field.name: index for index, field in enumerate(fields)}
        self.conjugate = [number[field.conjugate] for field in fields]
        self.odd = [int(field.odd) for field in fields]
        self.barred = [int(field.barred) for field in fields]
        self.notadpole = [int("notadpole" in field.keywords) for field in fields]
        self.has_notadpole = any(self.notadpole)
        self.internal = [request.propagates(field) for field in fields]

        self.legs = [number[name] for name in request.legs]
        classes: dict[int, list[int]] = {}
        for leg, field in enumerate(self.legs):
            classes.setdefault(leg if request.labelled else field, []).append(leg)
        self.leg_classes = list(classes.values())
        self.stub_fields = Counter(self.conjugate[field] for field in self.legs)

        declared = [tuple(number[name] for name in vertex.fields) for vertex in request.theory.vertices]
        self.kinds = {kind: declared[kind] for kind in request.usable_kinds()}
        self.has_duplicates = len({tuple(sorted(kind)) for kind in self.kinds.values()}) < len(self.kinds)
        self.kind_start = [0, *accumulate(map(len, declared))]
        self.kind_slots = [slot for kind in declared for slot in sorted(range(len(kind)), key=kind.__getitem__)]

        self._read_filters()
        self.budgets = self._budgets()
        self.has_counterterms = any(request.theory.vertices[kind].loops for kind in self.kinds)
        self.most_vertices = most_vertices(request, list(self.kinds), self.budgets) if self._conserves_charges() else 0
        if self.has_counterterms:  # its bounds depend on the profile, so it comes last
            self.budgets.append(Budget({kind: request.theory.vertices[kind].loops for kind in self.kinds}, 0, 0))

    def _read_filters(self) -> None:
        filters, bits = self.request.filters, cut_kinds()
        forbids = {
            "one_pi": ["bridge"],
            "no_tadpoles": ["tadpole"],
            "on_shell": ["leg_correction"],
            "no_snails": ["snail" if len(self.legs) > 1 else "cut_vertex"],
            "no_self_energies": ["tadpole", "leg_correction", "self_energy"],
            "vertex_irreducible": ["cut_vertex"],
        }
        self.forbidden_cuts = sum({bits[cut] for name in filters for cut in forbids.get(name, [])})
        self.simple = "simple" in filters
        self.bipartite = "bipartite" in filters
        self.furry = "furry" in filters
        self.fermion_loops = self.request.fermion_loops.clamped(0, HUGE)
        if self.furry or self.request.fermion_loops.bounded:
            for kind, fields in self.kinds.items():
                if sum(self.odd[field] for field in fields) > 2:
                    raise InputError(
                        f"{'furry' if self.furry else 'fermion_loops'} needs fermion lines, which are not defined at "
                        f"{self.request.theory.vertices[kind]}: it has more than two fermions."
                    )

    def _budgets(self) -> list[Budget]:
        budgets = [order_budget(self.request.theory, name, bounds) for name, bounds in self.request.orders]
        for field, count in self.stub_fields.items():
            if not self.internal[field]:  # it stands at a vertex exactly as often as a leg puts it there
                budgets.append(Budget({kind: each.count(field) for kind, each in self.kinds.items()}, count, count))
        return budgets

    def _conserves_charges(self) -> bool:
        lines = [(field, other) for field, other in enumerate(self.conjugate) if field <= other]
        return not Lattice([*lines, *self.kinds.values()]).charge(self.stub_fields.elements())

    def profiles(self, pulse: Callable[[], object]) -> Iterator[Profile]:
        """The profiles that fit Lemma 2 and the budgets, by number of vertices."""
        request = self.request
        valences = sorted({len(fields) for fields in self.kinds.values()}, reverse=True)
        spans = [[self._span(budget, valence) for valence in valences] for budget in self.budgets]
        for size in range(request.vertices.clamped(1, HUGE)[0], self.most_vertices + 1):
            if size > MOST_VERTICES:
                raise InputError(
                    f"These graphs can have more than {MOST_VERTICES} vertices, the most that are supported."
                )
            for own_loops in range(request.loops, -1 if self.has_counterterms else request.loops - 1, -1):
                edges = own_loops + size - 1
                bounds = [(budget.lower, budget.upper) for budget in self.budgets]
                if self.has_counterterms:
                    bounds[-1] = (request.loops - own_loops,) * 2
                for counts in _partitions(2 * edges + len(self.legs), size, valences):
                    pulse()
                    if all(_overlaps(span, counts, *each) for span, each in zip(spans, bounds, strict=True)):
                        yield self._profile(dict(zip(valences, counts, strict=True)), edges, bounds)

    def _profile(self, counts: dict[int, int], edges: int, bounds: list[tuple[int, int]]) -> Profile:
        used = {valence: count for valence, count in counts.items() if count}
        size, ends = sum(used.values()), 2 * edges + len(self.legs)
        if max(ends + len(self.legs), len(self.kind_start)) > MOST_SLOTS:
            raise InputError(f"A graph can have at most {MOST_SLOTS} slots, and a theory as many vertices.")
        return Profile(tuple(used), tuple(used.values()), size, ends, edges, bounds)

    def _span(self, budget: Budget, valence: int) -> tuple[int, int]:
        costs = [budget.costs[kind] for kind, fields in self.kinds.items() if len(fields) == valence]
        return min(costs), max(costs)

    def headers(self, profile: Profile) -> list[tuple[int, int, int]]:
        """The (stubs, index of the valence, self-loops) that some vertex of the theory can have."""
        filters = self.request.filters
        no_loops = bool(filters & {"no_snails", "no_self_loops", "simple", "bipartite"})
        no_loops |= "vertex_irreducible" in filters and profile.edges > 1
        headers = set()
        for index, valence in enumerate(profile.valences):
            for fewest, most, most_loops in self._capacities[valence]:
                for stubs in range(fewest, most + 1):
                    room = 0 if no_loops else min(most_loops, (valence - stubs) // 2)
                    headers.update([(stubs, index, loops) for loops in range(room + 1)])
        return sorted(headers, key=lambda header: (-header[0], header[1], -header[2]))

    @cached_property
    def _capacities(self) -> dict[int, set[tuple[int, int, int]]]:
        """By valence: the fewest and the most legs that a vertex can take, and its most self-loops."""
        capacities: dict[int, set[tuple[int, int, int]]] = {}
        for fields in self.kinds.values():
            fewest = most = loop_ends = 0
            for field in set(fields):
                count = fields.count(field)
                most += min(count, self.stub_fields.get(field, 0))
                if self.internal[field]:
                    loop_ends += min(count, fields.count(self.conjugate[field]))
                else:
                    fewest += count
            capacities.setdefault(len(fields), set()).add((fewest, most, loop_ends // 2))
        return capacities


def _partitions(ends: int, size: int, valences: list[int]) -> Iterator[tuple[int, ...]]:
    """The ways to have so many ends on so many vertices, as a count for each of the descending valences."""
    if not valences or not size * valences[-1] <= ends <= size * valences[0]:
        return
    if len(valences) == 1:
        yield (size,)
        return
    for count in range(min(size, ends // valences[0]), -1, -1):
        for rest in _partitions(ends - count * valences[0], size - count, valences[1:]):
            yield (count, *rest)


def _overlaps(spans: list[tuple[int, int]], counts: tuple[int, ...], lower: int, upper: int) -> bool:
    least = sum(count * span[0] for count, span in zip(counts, spans, strict=True))
    most = sum(count * span[1] for count, span in zip(counts, spans, strict=True))
    return least <= upper and most >= lower
