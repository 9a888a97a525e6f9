"""A request translated for the engine, with fields and kinds of vertices as integers.

A *profile* says how many vertices of each valence a graph has. The engine searches one profile after another.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.lattice import Lattice
from hopfqft.graphs.record import MOST_SLOTS
from hopfqft.graphs.symmetry.cuts import cut_kinds
from hopfqft.theories.exclusions import kinds_within_orders
from hopfqft.theories.request import Request
from hopfqft.theories.vertex_bounds import HUGE, Budget, bridge_budget, line_budget, most_vertices, order_budget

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
        absent = {name for name, bounds in request.lines if bounds.upper == 0}
        self.internal = [request.propagates(field) and not absent & {field.name, field.conjugate} for field in fields]

        self.legs = [number[name] for name in request.legs]
        classes: dict[int, list[int]] = {}
        for leg, field in enumerate(self.legs):
            classes.setdefault(leg if request.labelled else field, []).append(leg)
        self.leg_classes = list(classes.values())
        self.stub_fields = Counter(self.conjugate[field] for field in self.legs)

        declared = [tuple(number[name] for name in vertex.fields) for vertex in request.theory.vertices]
        self.kinds = {kind: declared[kind] for kind in request.usable_kinds() if self._can_be_joined(declared[kind])}
        if "furry" in request.filters or request.fermion_loops.bounded:
            self._require_fermion_lines()
        self.has_duplicates = len({tuple(sorted(kind)) for kind in self.kinds.values()}) < len(self.kinds)
        self.declared = declared
        self.line_fields = sorted({field for kind in self.kinds.values() for field in kind if self.internal[field]})
        self.sole_field = self._sole_field()

        self.budgets = self._budgets()
        self._read_filters()
        self._read_bridges()
        self._read_skeleton()
        self.has_counterterms = any(request.theory.vertices[kind].loops for kind in self.kinds)
        self.most_vertices = most_vertices(request, list(self.kinds), self.budgets) if self._conserves_charges() else 0
        if self.has_counterterms:  # its bounds depend on the profile, so it comes last
            self.budgets.append(Budget({kind: request.theory.vertices[kind].loops for kind in self.kinds}, 0, 0))

    def _can_be_joined(self, fields: tuple[int, ...]) -> bool:
        return all(fields.count(field) <= self.stub_fields[field] for field in fields if not self.internal[field])

    def _require_fermion_lines(self) -> None:
        """Leave out the vertices with more than two fermions, which the request must rule out."""
        crowded = {kind for kind, fields in self.kinds.items() if sum(self.odd[field] for field in fields) > 2}
        if crowded and (possible := crowded.intersection(kinds_within_orders(self.request, self.kinds))):
            raise InputError(
                f"{'furry' if 'furry' in self.request.filters else 'fermion_loops'} needs fermion lines, which are not "
                f"defined at {self.request.theory.vertices[min(possible)]}: it has more than two fermions. Rule such "
                "vertices out with orders= (--order), or select among the loops of graph.flows()."
            )
        self.kinds = {kind: fields for kind, fields in self.kinds.items() if kind not in crowded}

    def _sole_field(self) -> int:
        """The field that every edge must have, if the topology leaves nothing to choose or to refuse; else −1."""
        fields = {field for kind in self.kinds.values() for field in kind}
        if len(fields) != 1 or self.has_duplicates:
            return -1
        (field,) = fields
        plain = self.conjugate[field] == field and not self.odd[field] and not self.notadpole[field]
        return field if plain and self.internal[field] else -1

    def _read_filters(self) -> None:
        filters, bits = self.request.filters, cut_kinds()
        forbids = {
            "one_pi": ["bridge"],
            "no_tadpoles": ["tadpole"],
            "on_shell": ["leg_correction"],
            "no_snails": ["snail" if len(self.legs) > 1 else "cut_vertex"],
            "no_self_energies": ["tadpole", "leg_correction"],
            "vertex_irreducible": ["cut_vertex"],
        }
        self.forbidden_cuts = sum({bits[cut] for name in filters for cut in forbids.get(name, [])})
        self.simple = "simple" in filters
        self.bipartite = "bipartite" in filters
        self.furry = "furry" in filters
        self.fermion_loops = self.request.fermion_loops.clamped(0, HUGE)

    def _read_bridges(self) -> None:
        """How many bridges a topology can have, whichever fields they get."""
        self.fewest_bridges, self.most_bridges = 0, MOST_VERTICES
        for budget in self.budgets:
            if budget.tolls:
                (least, most), costs = self.toll_span(budget), budget.costs.values()
                if least > 0 and min(costs) >= 0:
                    self.most_bridges = min(self.most_bridges, max(budget.upper // least, -1))
                if budget.lower > 0 and max(costs, default=0) <= 0:
                    needed = -(-budget.lower // most) if most > 0 else HUGE
                    self.fewest_bridges = max(self.fewest_bridges, min(needed, MOST_VERTICES))

    def _read_skeleton(self) -> None:
        """If every line is in the skeleton, topologies may have no self-energy. Otherwise its fields decide."""
        request, everywhere = self.request, "no_self_energies" in self.request.filters
        named = set(request.skeleton)
        self.in_skeleton = [int(bool(named & {field.name, field.conjugate})) for field in request.theory.fields]
        chosen = [self.in_skeleton[field] for field in self.line_fields]
        self.no_self_energies = everywhere or (any(chosen) and all(chosen))
        self.has_skeleton_fields = any(chosen) and not self.no_self_energies

    def toll_span(self, budget: Budget) -> tuple[int, int]:
        """The least and the most that a bridge can cost."""
        tolls = [budget.tolls[field] for field in self.line_fields] if budget.tolls else []
        return min(tolls, default=0), max(tolls, default=0)

    def _budgets(self) -> list[Budget]:
        budgets = [order_budget(self.request.theory, name, bounds) for name, bounds in self.request.orders]
        budgets += [line_budget(self.request, {name: 1}, bounds) for name, bounds in self.request.lines]
        budgets += [bridge_budget(self.request, {name: 1}, bounds) for name, bounds in self.request.bridges]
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
        spans = [self._spans(budget, valences) for budget in self.budgets]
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
                    if all(_overlaps(span, (*counts, size - 1), *b) for span, b in zip(spans, bounds, strict=True)):
                        yield self._profile(dict(zip(valences, counts, strict=True)), edges, bounds)

    def _profile(self, counts: dict[int, int], edges: int, bounds: list[tuple[int, int]]) -> Profile:
        used = {valence: count for valence, count in counts.items() if count}
        size, ends = sum(used.values()), 2 * edges + len(self.legs)
        if max(ends + len(self.legs), len(self.declared) + 1) > MOST_SLOTS:
            raise InputError(f"A graph can have at most {MOST_SLOTS} slots, and a theory as many vertices.")
        return Profile(tuple(used), tuple(used.values()), size, ends, edges, bounds)

    def _spans(self, budget: Budget, valences: list[int]) -> list[tuple[int, int]]:
        """What a vertex of each valence can cost, and last an edge of a spanning tree, which may be a bridge."""
        costs = [[budget.costs[kind] for kind, fields in self.kinds.items() if len(fields) == n] for n in valences]
        return [(min(each), max(each)) for each in [*costs, [0, *self.toll_span(budget)]]]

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
