"""Layouts, judged on sampled points, with none of the measures that the layout itself uses."""

import cmath
import math
import random
from itertools import combinations, pairwise

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hopfqft as hq
from hopfqft.drawing.arcs import Arc
from hopfqft.drawing.diagram import diagram

QED, QCD, PHI3, PHI4 = map(hq.load_theory, ("qed", "qcd", "phi3", "phi4"))
SCALAR = hq.Theory(hq.BosonicSpace("phi"), [hq.Vertex(["phi"] * valence) for valence in range(1, 25)])
SMALL = {
    "electron": lambda: QED.graphs("psi psibar", loops=3),
    "photon": lambda: QED.graphs("A A", loops=3, one_pi=True),
    "vertex": lambda: QED.graphs("psi psibar A", loops=2, one_pi=True),
    "scattering": lambda: QED.graphs("psi psi psibar psibar", loops=1, labelled=False),
    "quartic vacuum": lambda: [graph for loops in range(2, 6) for graph in PHI4.graphs("", loops=loops)],
    "cubic vacuum": lambda: [graph for loops in range(2, 5) for graph in PHI3.graphs("", loops=loops)],
    "double boxes": lambda: PHI3.graphs("phi phi phi phi", loops=2, one_pi=True, labelled=False),
    "trees": lambda: PHI3.graphs(["phi"] * 8, loops=0, labelled=False),
    "gluons": lambda: QCD.graphs("g g", loops=2, labelled=False),
}


def scalar_graph(edges, legs=()):
    """The graph with these edges between vertices, and a leg on each of the vertices in ``legs``."""
    ends = [*legs, *(vertex for edge in edges for vertex in edge)]
    vertices = sorted(set(ends))
    slots = {end: len(legs) + slot for slot, end in enumerate(sorted(range(len(ends)), key=ends.__getitem__))}
    pairs = [(leg, slots[leg]) for leg in range(len(legs))]
    pairs += [(slots[end], slots[end + 1]) for end in range(len(legs), len(ends), 2)]
    return hq.Graph(SCALAR, ["phi"] * len(legs), [ends.count(vertex) - 1 for vertex in vertices], pairs)


def samples(stroke, steps=12):
    return [arc.at(k / steps) for arc in stroke.path for k in range(steps)] + [stroke.path[-1].end]


def segments_cross(a, b, c, d):
    def side(p, q, r):
        return ((q - p).conjugate() * (r - p)).imag

    return side(a, b, c) * side(a, b, d) < -1e-12 and side(c, d, a) * side(c, d, b) < -1e-12


def polyline_crossings(first, second):
    near = max(abs(a - b) for line in (first, second) for a, b in pairwise(line)) * 2
    return sum(segments_cross(a, b, c, d) for a, b in pairwise(first) for c, d in pairwise(second) if abs(a - c) < near)


def crossings(drawn):
    lines = [samples(stroke, 7 + 2 * (k % 2)) for k, stroke in enumerate(drawn.strokes)]
    return sum(polyline_crossings(*pair) for pair in combinations(lines, 2))


def is_planar_with_legs_outside(drawn):
    edges = [(stroke.start, stroke.end) for stroke in drawn.strokes]
    return nx.is_planar(nx.Graph(edges + [("outside", leg) for leg in range(drawn.legs)]))


def assert_faithful(graph, drawn):
    """Each edge is one unbroken line between its own two points, and all is within the stated bounds."""
    node = [slot if vertex is None else len(graph.legs) + vertex for slot, vertex in enumerate(graph.slot_vertices)]
    assert len(drawn.points) == len(graph.legs) + len(graph.vertices)
    for (a, b), stroke in zip(graph.edges, drawn.strokes, strict=True):
        joints = [drawn.points[node[b]], *(end for arc in stroke.path for end in (arc.start, arc.end))]
        joints.append(drawn.points[node[a]])
        assert joints[::2] == pytest.approx(joints[1::2], abs=1e-6)
        assert all(0 < z.real < drawn.width and drawn.bottom < z.imag < drawn.top for z in samples(stroke))


def assert_distinct(drawn, room):
    """No two nodes meet, no line runs through a foreign node, and each line somewhere keeps clear of each other."""
    lines = [samples(stroke) for stroke in drawn.strokes]
    assert all(abs(a - b) > room for a, b in combinations(drawn.points, 2))
    for stroke, line in zip(drawn.strokes, lines, strict=True):
        foreign = [point for node, point in enumerate(drawn.points) if node not in stroke[:2]]
        assert all(abs(point - z) > room / 2 for point in foreign for z in line)
        for other in lines:
            assert other is line or any(all(abs(z - w) > room for w in other) for z in line[::3])


@pytest.mark.parametrize("family", SMALL)
def test_small_graphs_are_clear_and_cross_only_if_they_must(family):
    for graph in SMALL[family]():
        drawn = diagram(graph)
        assert_faithful(graph, drawn)
        assert_distinct(drawn, 0.2)
        assert not is_planar_with_legs_outside(drawn) or crossings(drawn) == 0, graph


def test_the_count_of_crossings_sees_those_of_a_graph_that_is_not_planar():
    assert crossings(diagram(scalar_graph(list(combinations(range(5), 2))))) > 0


@given(st.lists(st.tuples(*[st.integers(0, 5)] * 2), min_size=1, max_size=9), st.lists(st.integers(0, 5), max_size=5))
def test_every_edge_of_any_multigraph_is_visible(edges, legs):
    graph = scalar_graph(edges, legs)
    drawn = diagram(graph)
    assert_faithful(graph, drawn)
    assert_distinct(drawn, 0.04)


@pytest.mark.parametrize("edges", [[(0, 0)] * 6, [(0, 1)] * 8, [(0, 1), (0, 2), (0, 3), (0, 4)] * 2])
def test_many_self_loops_and_parallel_edges_stay_apart(edges):
    drawn = diagram(scalar_graph(edges))
    assert_distinct(drawn, 0.15)
    assert crossings(drawn) == 0


@pytest.mark.parametrize(
    "network",
    [nx.path_graph(80), nx.path_graph(200), nx.grid_2d_graph(6, 7), nx.complete_graph(12), nx.wheel_graph(20)],
)
def test_large_graphs_are_drawn(network):
    edges = list(nx.convert_node_labels_to_integers(network).edges)
    graph = scalar_graph([*edges, (0, 0)], [0, 1, len(network) - 1])
    assert_faithful(graph, diagram(graph))


def test_an_open_fermion_line_is_straight_and_runs_from_left_to_right():
    for graph in QED.graphs("psi psibar", loops=3):
        drawn = diagram(graph)
        onward = {stroke.start: stroke for stroke in drawn.strokes if stroke.arrow}
        node = 1  # ψ̄ creates the particle
        while node != 0:
            line, node = samples(onward[node]), onward[node].end
            assert all(abs(b.imag) < 1e-9 and a.real < b.real for a, b in pairwise(line)), graph


def test_a_closed_fermion_loop_is_a_circle():
    for graph in [*QED.graphs("psi psibar", loops=3), *QED.graphs("A A", loops=3, one_pi=True)]:
        fermions = [stroke for stroke in diagram(graph).strokes if stroke.arrow]
        for loop in nx.simple_cycles(nx.DiGraph([stroke[:2] for stroke in fermions])):
            points = [z for stroke in fermions if stroke.start in loop for z in samples(stroke)[:-1]]
            a, b, c = points[0], points[5], points[10]
            # Four points lie on a circle when their cross ratio is real.
            assert all(abs(((z - a) * (b - c) / ((z - c) * (b - a))).imag) < 1e-6 for z in points[11:]), graph


def test_a_box_is_a_square_with_its_legs_on_the_diagonals():
    drawn = diagram(scalar_graph([(0, 1), (1, 2), (2, 3), (3, 0)], range(4)))
    centre = sum(drawn.points) / 8
    angles = [math.degrees(cmath.phase(point - centre)) for point in drawn.points]
    assert angles == pytest.approx([45, -45, -135, 135] * 2)


@pytest.mark.parametrize(
    ("theory", "process", "loops"),
    [
        (QED, "psi psi -> psi psi", 1),
        (QED, "psi A -> psi A", 1),
        (QED, "psi -> psi A", 2),
        (QED, "psi -> psi", 0),
        (QED, "psi psibar ->", 0),
        (QED, "-> A A", 0),
        (QED, "psi psibar -> A", 1),
        (QED, "psi psibar ->", 1),
        (QCD, "q qbar -> g g g", 0),
        (PHI3, "phi -> phi phi phi phi", 0),
        (PHI4, "phi phi -> phi phi", 2),
        (PHI4, "phi phi phi -> phi phi phi", 0),
    ],
)
def test_the_legs_of_a_process_have_the_same_places_in_every_graph(theory, process, loops):
    outgoing = len(process.partition("->")[2].split())
    for graph in theory.graphs(process, loops=loops):
        drawn = diagram(graph)
        assert_faithful(graph, drawn)
        assert_distinct(drawn, 0.1)
        right, left = drawn.points[:outgoing], drawn.points[outgoing : drawn.legs][::-1]
        assert all(a.real < b.real for a in left for b in right)
        assert all(a.imag > b.imag for side in (left, right) for a, b in pairwise(side))


def test_a_single_leg_is_on_its_own_side():
    for process, side in (("A ->", -1), ("-> A", 1)):
        leg, vertex = diagram(QED.graphs(process, loops=1)[0]).points
        assert side * (leg - vertex).real > 0


def test_a_large_graph_keeps_the_places_of_a_process():
    plain = scalar_graph(list(nx.path_graph(90).edges), [0, 30, 60, 89])
    legs = SCALAR.graphs("phi phi -> phi phi", loops=0, vertices=1)[0].legs
    points = diagram(hq.Graph(SCALAR, legs, plain.kinds, plain.edges)).points
    assert points[2].real == points[3].real < min(z.real for z in points[4:])
    assert points[0].real == points[1].real > max(z.real for z in points[4:])


def test_in_a_crossed_box_the_photons_cross():
    crossed = []
    for graph in QED.graphs("psi psibar -> psi psibar", loops=1, one_pi=True):
        drawn = diagram(graph)
        photons = [samples(stroke, 7) for stroke in drawn.strokes if stroke.style == "wavy"]
        assert crossings(drawn) == polyline_crossings(*photons)
        crossed.append(crossings(drawn))
    assert sorted(crossed) == [0, 0, 1, 1]


def test_the_name_of_a_crossed_line_is_clearly_nearer_to_it_than_to_the_other():
    space = hq.FermionicSpace("e", conjugate="ebar") + hq.BosonicSpace("A") + hq.BosonicSpace("Z")
    theory = hq.Theory(space, [hq.Vertex("ebar e A"), hq.Vertex("ebar e Z")])
    boxes = [
        graph for graph in theory.graphs("e ebar -> e ebar", loops=1, one_pi=True) if {"A", "Z"} <= {*graph.slot_fields}
    ]
    assert len(boxes) == 8
    for graph in boxes:
        drawn = diagram(graph)
        lines = {graph.slot_fields[a]: stroke for (a, _), stroke in zip(graph.edges, drawn.strokes, strict=True)}
        for label in (label for label in drawn.labels if label.node is None):
            own, other = (
                min(abs(label.centre - z) for z in samples(lines[name], 40))
                for name in sorted("AZ", key=label.latex.__ne__)
            )
            assert other > 1.5 * own


def test_no_arrow_stands_on_a_crossing():
    for graph in QED.graphs("psi A -> psi A", loops=1, one_pi=True):
        strokes = diagram(graph).strokes
        for stroke in (stroke for stroke in strokes if stroke.arrow):
            head = stroke.path[0].at(stroke.arrow_at)
            assert all(abs(head - z) > 0.2 for other in strokes if other is not stroke for z in samples(other))


def test_legs_point_out_of_the_graph():
    for graph in [*SMALL["double boxes"](), *SMALL["vertex"]()]:
        drawn = diagram(graph)
        inner = [z for stroke in drawn.strokes if min(stroke[:2]) >= drawn.legs for z in samples(stroke)]
        for stroke in (stroke for stroke in drawn.strokes if min(stroke[:2]) < drawn.legs):
            tip, foot = (drawn.points[node] for node in sorted(stroke[:2]))
            assert all(((z - tip) / (tip - foot)).real < 0 for z in inner)


def is_mirror_symmetric(drawn):
    points = [z for stroke in drawn.strokes for z in samples(stroke, 4)]
    centre = complex(*((min(c) + max(c)) / 2 for c in ([z.real for z in points], [z.imag for z in points])))
    points = [z - centre for z in points]
    return any(all(min(abs(sign * z.conjugate() - w) for w in points) < 0.01 for z in points) for sign in (1, -1))


def test_symmetric_graphs_have_an_upright_or_level_mirror_axis():
    graphs = [*SMALL["quartic vacuum"](), *SMALL["cubic vacuum"](), *QED.graphs("A A", loops=2)]
    assert [graph for graph in graphs if not is_mirror_symmetric(diagram(graph))] == []


@given(st.integers())
def test_arcs_measure_as_their_sampled_points_do(seed):
    draw = random.Random(seed).uniform
    a, b = (Arc(complex(draw(-1, 1), draw(-1, 1)), complex(draw(-1, 1), draw(-1, 1)), draw(-2, 2)) for _ in "ab")
    first, second = ([arc.at(k / 80) for k in range(81)] for arc in (a, b))
    assert a.length == pytest.approx(sum(abs(p - q) for p, q in pairwise(first)), rel=1e-3)
    assert a.distance(b.start) == pytest.approx(min(abs(b.start - z) for z in first), abs=a.length / 150)
    assert a.crossings(b) == polyline_crossings(first, second)
