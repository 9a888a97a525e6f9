"""The disconnected graphs of a request with ``connected=False``, as products of connected graphs, their *parts*.

A *sector* is a choice of legs and a loop order for one part, and its size is legs + 2 × loops. The largest part of a
product is *streamed* from the engine. Every other part has at most half the total size, so there are few of them, and
they are *held* in memory. A *pool* is the held graphs of one sector that contribute equally to the request's spans. A
*family* is all products with the same streamed sector and the same number of parts from each pool.

The products are numbered, and each can be built from its number alone. So counting builds none, and a worker or a shard
builds only its own. Any change to their order renumbers the work units of shards.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, combinations_with_replacement, product
from math import comb, factorial, prod
from operator import sub
from typing import NamedTuple, TypeAlias

from hopfqft.foundations.cache import cache, lru_cache
from hopfqft.graphs.batch import Batch
from hopfqft.graphs.constructions import record_of_parts
from hopfqft.spaces.signs import KoszulRule
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.engine.stage import Gate
from hopfqft.theories.request import Request
from hopfqft.theories.running.shared_spans import SharedSpans, Tally
from hopfqft.theories.running.work_units import Cut, start_search
from hopfqft.theories.weight_sums import identical_orders

#: The work unit of the first product. The connected graphs come before it.
_FIRST_UNIT = 10**15
_BATCH, _CACHED = 512, 4096

#: The number of legs of each field, and then the loop order.
Sector: TypeAlias = tuple[int, ...]


class _Part(NamedTuple):
    """A connected graph, as its record and its sign × symmetry factor."""

    record: bytes
    inverse_weight: int


@dataclass(frozen=True, eq=False)
class _Pool:
    """The graphs of a sector that have the same tally."""

    legs: tuple[str, ...]
    tally: Tally
    parts: list[_Part]


class _Family:
    """The products of a streamed part with so many graphs of each pool: ``width`` for each streamed graph."""

    def __init__(self, request: Request, streamed: tuple[str, ...], pools: Counter[_Pool]) -> None:
        self._request, self._pools = request, pools
        self._groups = [(streamed, 1)] * bool(streamed) + [(pool.legs, times) for pool, times in pools.items()]
        if request.labelled:
            alike = prod(identical_orders(legs) ** times * factorial(times) for legs, times in self._groups)
            self._placements = identical_orders(request.legs) // alike
            choices = prod(len(pool.parts) ** times for pool, times in pools.items())
        else:
            self._placements = 1
            choices = prod(comb(len(pool.parts) + times - 1, times) for pool, times in pools.items())
        self.width: int = self._placements * choices
        self._placement = lru_cache(_CACHED)(self._nth_placement)
        self._choice = lru_cache(_CACHED)(self._nth_choice)

    def product(self, streamed: list[_Part], number: int) -> _Part:
        """Each part has an even number of odd legs, and each vertex is even. So only the order of the legs matters."""
        choice, placement = divmod(number, self._placements)
        (held, exchanges), (places, sign) = self._choice(choice), self._placement(placement)
        parts = streamed + held
        record = record_of_parts([part.record for part in parts], places, len(self._request.legs))
        return _Part(record, sign * exchanges * prod([part.inverse_weight for part in parts]))

    def _nth_choice(self, number: int) -> tuple[list[_Part], int]:
        """The held parts, and the number of their exchanges that are symmetries. Labels on the legs allow none."""
        parts, exchanges = [], 1
        for pool, times in self._pools.items():
            size = len(pool.parts)
            if self._request.labelled:
                number, digits = divmod(number, size**times)
                chosen = [digits // size**place % size for place in range(times)]
            else:
                number, positions = _nth_subset(number, size + times - 1, times)
                chosen = [position - place for place, position in enumerate(positions)]
                exchanges *= identical_orders(chosen)
            parts += [pool.parts[index] for index in chosen]
        return parts, exchanges

    def _nth_placement(self, number: int) -> tuple[list[list[int]], int]:
        """The legs of each part, and the sign of that order. Parts from one pool are ordered by their first legs."""
        legs = self._request.legs
        free = {name: [leg for leg, field in enumerate(legs) if field == name] for name in legs}

        def drawn(source: list[int], count: int) -> list[int]:
            nonlocal number
            number, positions = _nth_subset(number, len(source), count)
            return [source.pop(position) for position in reversed(positions)][::-1]

        places = []
        for fields, times in self._groups:
            own = {name: drawn(free[name], count * times) for name, count in Counter(fields).items()}
            for _ in range(times):
                first = own[fields[0]].pop(0)
                places.append([first, *chain(*(drawn(own[name], n) for name, n in Counter(fields[1:]).items()))])
        grades = [int(self._request.theory.field(name).odd) for name in legs]
        return places, KoszulRule().reordering(grades, list(chain(*places)))


def _nth_subset(number: int, size: int, count: int) -> tuple[int, list[int]]:
    """Take one digit off a number. What is left of it, and the ascending subset of range(size) that the digit names."""
    number, digit = divmod(number, comb(size, count))
    subset = []
    for place in range(count, 0, -1):
        subset.append(bisect_right(range(size), digit, key=lambda each: comb(each, place)) - 1)
        digit -= comb(subset[-1], place)
    return number, subset[::-1]


class _Families:
    """All the families of a request."""

    def __init__(self, request: Request, pulse: Callable[[], object]) -> None:
        self._request, self._pulse = request, pulse
        self._legs, self._spans = Counter(request.legs), SharedSpans(request)
        self._whole = (*self._legs.values(), request.loops)
        self._has_graphs, self._pools = cache(self._finds_graph), cache(self._make_pools)

    def __iter__(self) -> Iterator[tuple[_Family, Batch | None]]:
        """Each family with each batch of its streamed part, or with ``None`` if all its parts are held."""
        for sectors in self._splits(self._whole, self._whole):
            largest = max(sectors, key=lambda sector: sum(sector) + sector[-1])
            # Equal parts must be compared, and the bare propagator does not come from the engine.
            streamed = sectors[largest] == 1 and (largest[-1] > 0 or sum(largest) != 2)
            held = sectors - Counter([largest] * streamed)
            choices = (combinations_with_replacement(self._pools(sector), times) for sector, times in held.items())
            for choice in product(*choices):
                self._pulse()
                pools = list(chain(*choice))
                tallies = [pool.tally for pool in pools]
                if not streamed:
                    if self._spans.allow(tallies):
                        yield _Family(self._request, (), Counter(pools)), None
                elif rest := self._spans.left_by(tallies):
                    request = self._part(rest, largest)
                    family = _Family(self._request, request.legs, Counter(pools))
                    yield from ((family, batch) for batch in self._batches(request))

    def _splits(self, rest: Sector, above: Sector) -> Iterator[Counter[Sector]]:
        """The ways to write a sector as a sum of others that have legs and graphs, each less than the one before."""
        first = next((place for place, count in enumerate(rest[:-1]) if count), None)
        if first is None:
            yield from [Counter[Sector]()] * (not rest[-1])
            return
        for sector in product(*(range(count, -(place != first), -1) for place, count in enumerate(rest))):
            self._pulse()
            if sector >= above or (sector[:-1] == rest[:-1] and sector != rest) or not self._has_graphs(sector):
                continue
            left, times = rest, 0
            while min(left := tuple(map(sub, left, sector))) >= 0:
                times += 1
                for others in self._splits(left, sector):
                    yield Counter({sector: times}) + others

    def _part(self, request: Request, sector: Sector) -> Request:
        legs = tuple(name for name, count in zip(self._legs, sector, strict=False) for _ in range(count))
        return replace(request, legs=legs, loops=sector[-1], connected=True, shard=None)

    def _batches(self, request: Request) -> Iterator[Batch]:
        if request.has_bare_propagator:
            yield request.bare_propagator()
        search, size = start_search(Problem(request), Cut(), self._pulse), 1
        while not search.finished:
            self._pulse()
            yield search.graphs(size)
            size = min(2 * size, _BATCH)

    def _finds_graph(self, sector: Sector) -> bool:
        return any(self._batches(self._part(self._spans.for_any_part, sector)))

    def _make_pools(self, sector: Sector) -> list[_Pool]:
        request = self._part(self._spans.for_any_part, sector)
        by_tally: dict[Tally, list[_Part]] = defaultdict(list)
        for batch in self._batches(request):
            graphs = batch.graphs(request.frame)
            for graph, record, inverse_weight in zip(graphs, batch.records, batch.inverse_weights, strict=True):
                by_tally[self._spans.tally(graph)].append(_Part(record, inverse_weight))
        return [_Pool(request.legs, tally, parts) for tally, parts in by_tally.items()]


class ProductSearch:
    """What the engine's ``Search`` is to the connected graphs. Each product is a work unit, dealt to shards in turn."""

    def __init__(self, request: Request, pulse: Callable[[], object]) -> None:
        index, self._shards = request.shard or (1, 1)
        self._shard = index - 1
        self.gate, self.finished = Gate(self._shard, self._shards), False
        self._families = iter(_Families(request, pulse))
        # The products from _begin to _end are those of _family and _streamed. Those before _position are done.
        self._begin = self._end = self._position = 0

    def graphs(self, most: int) -> Batch:
        """The next graphs. Fewer come only when the search has finished, or has reached the gate's stop."""
        records, inverse_weights, units = [], [], []
        for numbers in self._next(most):
            family, batch = self._family, self._streamed
            for number in numbers:
                index, rest = divmod(number - self._begin, family.width)
                streamed = [] if batch is None else [_Part(batch.records[index], batch.inverse_weights[index])]
                record, inverse_weight = family.product(streamed, rest)
                records.append(record)
                inverse_weights.append(inverse_weight)
                units.append(_FIRST_UNIT + number)
        return Batch(records, inverse_weights, units)

    def count(self, most: int) -> int:
        """Pass over the next graphs, and say how many there were."""
        return sum(map(len, self._next(most)))

    def counts(self) -> Iterator[int]:
        """Numbers that add up to that of all the graphs, however large it is."""
        while self._advance():
            first = self._own(self._begin)
            yield -((first - self._end) // self._shards)

    def _own(self, number: int) -> int:
        """The shard's first product from this one on."""
        return number + (self._shard - number) % self._shards

    def _advance(self) -> bool:
        if (following := next(self._families, None)) is None:
            self.finished = True
            return False
        self._family, self._streamed = family, batch = following
        self._begin, self._end = self._end, self._end + family.width * (1 if batch is None else len(batch))
        return True

    def _next(self, most: int) -> Iterator[range]:
        while most > 0:
            first = self._own(max(self._position, self.gate.start))
            if first >= self._end:
                if not self._advance():
                    return
            elif numbers := range(first, min(self._end, self.gate.stop), self._shards)[:most]:
                self._position, most = numbers[-1] + 1, most - len(numbers)
                yield numbers
            else:
                return
