"""Seeded random theories have FORM's counts and weight sums."""

import random
from fractions import Fraction

import form_peer
import pytest
from support.theories import random_theory
from support.tools import program

pytestmark = pytest.mark.slow


def form_misses(graph):
    """FORM 5.0.2 lacks the graphs in which a vertex has two self-loops, one of them charged, and one more line."""
    owner = graph.slot_vertices
    for vertex, fields in enumerate(graph.vertices):
        loops = [graph.theory.field(graph.slot_fields[a]) for a, b in graph.edges if owner[a] == owner[b] == vertex]
        if len(fields) == 5 and len(loops) == 2 and any(field.charged for field in loops):
            return True
    return False


@pytest.mark.parametrize("seed", range(100))
def test_a_random_theory_agrees_with_form(seed):
    program("form")
    model, legs, loops = random_theory(seed, fermion_lines=seed % 2 == 0)
    shared = [name for name in form_peer.FILTERS if name != "furry" or seed % 2 == 0]
    if len(legs) < 2:
        shared.remove("no_snails")  # FORM's keeps the one-loop tadpole
    rng = random.Random(seed)
    for filters in ([], [rng.choice(shared)], rng.sample(shared, 2)):
        graphs = model.graphs(legs, loops=loops, **dict.fromkeys(filters, True))
        if not filters:  # the recursion vouches for the graphs that FORM misses
            assert sum(abs(graph.weight) for graph in graphs) == model.weight_sum(legs, loops=loops)
        graphs = [graph for graph in graphs if not form_misses(graph)]
        output, _ = form_peer.execute(form_peer.source(model, legs, loops, filters, fermions="furry" in filters), 60)
        assert (len(graphs), sum(Fraction(1, g.symmetry_factor) for g in graphs)) == form_peer.totals(output), filters
