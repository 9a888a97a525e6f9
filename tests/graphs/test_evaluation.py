from itertools import product
from math import prod

import pytest

import hopfqft as hq
from hopfqft.graphs.evaluation import evaluate, vertex_by_vertex
from hopfqft.graphs.record import kinds_in, partners_in, record_of


def entry(seed, values):
    """An entry of a tensor that has no symmetry, with indices 0 and 1."""
    return 1 + pow(3, seed + sum(value << place for place, value in enumerate(values, 2)), 101)


def absorb(total, vertex, edges):
    """A total is a list of terms, each with the values of its open indices."""
    for seed, slots in [*edges, vertex]:
        total = [
            (known | given, number * entry(seed, given.values()))
            for known, number in total
            for values in product((0, 1), repeat=len(slots))
            for given in [dict(zip(slots, values, strict=True))]
            if all(known.get(slot, value) == value for slot, value in given.items())
        ]
    return [({slot: value for slot, value in known.items() if slot not in vertex[1]}, n) for known, n in total]


@pytest.mark.parametrize(("legs", "loops"), [("", 2), ("psi psibar", 1), ("psi psibar A A", 0), ("psi psibar A A", 1)])
def test_vertex_by_vertex_gives_the_sum_over_all_indices(legs, loops):
    for graph in hq.load_theory("qed").graphs(legs, loops=loops, connected=not legs, vertices=(0, 2)):
        first, fields = len(graph.legs), graph.slot_fields
        expected = sum(
            prod(entry(0, index[slot : slot + 3]) for slot in range(first, len(fields), 3))
            * prod(entry(len(fields[a]), (index[a], index[b])) for a, b in graph.edges)
            for index in product((0, 1), repeat=len(fields))
        )

        def start(edges):
            return [({}, prod(sum(entry(seed, pair) for pair in product((0, 1), repeat=2)) for seed, _ in edges))]

        multiply = vertex_by_vertex(graph, start, absorb)
        total = evaluate(graph, lambda kind, _: kind, lambda field, *_: len(field), multiply)
        assert sum(number for _, number in total) == expected


@pytest.mark.parametrize(("kinds", "partners"), [((), []), ((), [1, 0]), ((65535, 256), [3, 2, 1, 0])])
def test_a_record_gives_back_its_kinds_and_partners(kinds, partners):
    record = record_of(kinds, partners)
    assert (kinds_in(record), partners_in(record).tolist()) == (kinds, partners)
