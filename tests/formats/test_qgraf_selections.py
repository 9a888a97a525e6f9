"""Options and conditions, each against its definition applied to the list of all diagrams."""

import random
from collections import Counter
from functools import cache
from itertools import combinations, groupby, pairwise

import networkx as nx
import pytest
from support.qgraf import MODELS, census, check_momenta, control, defined_sign, diagrams, other_end, run, walks, write

import hopfqft as hq
from hopfqft.formats.qgraf import run_control_file
from hopfqft.theories.running.stream import Run

FERMIONS = {"psi", "psibar", "q", "qbar", "c", "cbar", "f", "F", "Q", "x"}
everything = cache(diagrams)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def network(owner):
    """Vertices with their legs, and for each propagator an edge whose key is its first index."""
    graph = nx.MultiGraph()
    graph.add_nodes_from((v, {"legs": {i for i in owner if i < 0 and owner[i] == v}}) for v in owner.values())
    graph.add_edges_from((owner[i], owner[i + 1], i) for i in owner if i > 0 and i % 2)
    return graph


def sides(graph, *cut):
    rest = nx.restricted_view(graph, [], cut)
    return [(part, set().union(*(graph.nodes[v]["legs"] for v in part))) for part in nx.connected_components(rest)]


def bridges(graph):
    """The legs on the two sides, by the propagator's first index."""
    parted = {edge[2]: [legs for _, legs in sides(graph, edge)] for edge in graph.edges(keys=True)}
    return {index: legs for index, legs in parted.items() if len(legs) == 2}


def has_bridge_with(graph, legs):
    return any(legs in map(len, both) for both in bridges(graph).values())


def splits_off(diagram, legs):
    """Whether a bridge with so many legs on a side exists, or arises when a vertex is split in two."""
    owner = diagram.owner
    for number, rays in enumerate(diagram.vertices):
        for moved in (each for size in range(2, len(rays) - 1) for each in combinations(rays, size)):
            split = network(owner | {ray.index: -1 for ray in moved})
            if not nx.has_path(split, number, -1) and legs in [len(each) for _, each in sides(split)]:
                return True
    return has_bridge_with(network(owner), legs)


def has_self_energy(graph):
    for pair in combinations(graph.edges(keys=True), 2):
        for part, legs in sides(graph, *pair):
            if not legs and all((u in part) != (v in part) for u, v, _ in pair):
                return True
    return has_bridge_with(graph, 1)


def cyclic_blocks(graph):
    blocks = nx.biconnected_components(nx.Graph((u, v) for u, v in graph.edges() if u != v))
    return nx.number_of_selfloops(graph) + sum(len(b) > 2 or graph.number_of_edges(*b) > 1 for b in blocks)


def has_odd_fermion_loop(diagram, graph):
    lines = graph.edge_subgraph(edge for edge in graph.edges(keys=True) if diagram.rays[edge[2]].field in FERMIONS)
    return not nx.is_bipartite(lines)


#: What the second of each pair of options keeps.
DUALS = {
    ("onepi", "onepr"): lambda d, g: bool(bridges(g)),
    ("notadpole", "tadpole"): lambda d, g: has_bridge_with(g, 0),
    ("onshell", "offshell"): lambda d, g: has_bridge_with(g, 1),
    ("onshellx", "offshellx"): lambda d, g: splits_off(d, 1),
    ("nosnail", "snail"): lambda d, g: splits_off(d, 0),
    ("nosigma", "sigma"): lambda d, g: has_self_energy(g),
    ("noselfloop", "selfloop"): lambda d, g: nx.number_of_selfloops(g) > 0,
    ("nodiloop", "diloop"): lambda d, g: any(u != v and g.number_of_edges(u, v) > 1 for u, v in g.edges()),
    ("noparallel", "parallel"): lambda d, g: any(g.number_of_edges(u, v) > 1 for u, v in g.edges()),
    ("simple", "notsimple"): lambda d, g: any(g.number_of_edges(u, v) > (u != v) for u, v in g.edges()),
    ("bipart", "nonbipart"): lambda d, g: not nx.is_bipartite(g),
    ("onevi", "onevr"): lambda d, g: bool(list(nx.articulation_points(nx.Graph(g)))),
    ("cycli", "cyclr"): lambda d, g: cyclic_blocks(g) > 1,
    ("floop", "notfloop"): has_odd_fermion_loop,
}


@cache
def options_met(diagram):
    graph = network(diagram.owner)
    return {pair[has(diagram, graph)] for pair, has in DUALS.items()}


def assert_selects(process, options, more="", keeps=lambda diagram: True):
    """The number of diagrams kept. Selections change neither the order of the diagrams nor their text."""
    expected = [each for each in everything(*process) if set(options) <= options_met(each) and keeps(each)]
    assert diagrams(*process, ", ".join(options), more) == expected, (options, more)
    return len(expected)


PROCESSES = [
    ("phi345", "phi", "", 1),
    ("phi345", "phi", "", 3),
    ("phi345", "phi", "phi", 2),
    ("phi345", "phi, phi", "phi", 1),
    ("phi345", "phi, phi", "phi, phi", 1),
    ("mixed", "s", "s", 2),
    ("qcd", "q", "q, g", 1),
    ("qed", "A", "A, A", 2),
]


@pytest.mark.parametrize("pair", DUALS, ids="-".join)
def test_an_option_and_its_dual_keep_what_their_definitions_say(pair):
    processes = [process for process in PROCESSES if "floop" not in pair or process[0] != "phi345"]
    for option in pair:
        assert sum([assert_selects(process, [option]) for process in processes]) > 0


@pytest.mark.parametrize("process", PROCESSES[1:3] + PROCESSES[5:6], ids=str)
def test_options_hold_together(process):
    rng, pairs = random.Random(1), list(DUALS)[:-1]
    chosen = [[rng.choice(pair) for pair in rng.sample(pairs, rng.randint(2, 3))] for _ in range(15)]
    chosen += [["cycli", "onepi"], *([name, "noselfloop"] for name in ("onevi", "nodiloop", "noparallel"))]
    assert sum([assert_selects(process, options) > 0 for options in chosen]) > 8


@pytest.mark.parametrize(
    ("model", "outgoing", "options", "more", "count"),
    [
        ("phi3", "phi", "nosigma", "", 2),
        ("phi3", "phi", "nosigma, notadpoles", "", 1),
        ("phi3", "", "nosnail", "", 1),
        ("phi3", "", "", "true = sbridge[phi, 0, 0];", 1),
        ("[phi, phi, +, NOTADPOLE] [phi, phi, phi]", "", "", "", 0),
        ("[phi, phi, +, notadpole] [phi, phi, phi]", "phi", "", "", 1),
        ("[phi, phi, +] [phi, phi, phi; loops = 1, coupling = (a, b), pairs = no]", "phi", "", "", 2),
    ],
)
def test_names_have_qgrafs_meaning_where_the_packages_differs(model, outgoing, options, more, count):
    assert len(diagrams(model, "phi", outgoing, 1, options, more)) == count


WEIGHTS = {"f": 1, "s": -2, "A": 0}
ORDERS = {"FfA": 1, "Fsf": -1, "sss": 2, "ssAA": 0, "ssss": 3}
SINGLE_VERTICES = MODELS["mixed"].rpartition("\n")[0]


def quantity(operator, arguments, diagram):
    graph, rays = network(diagram.owner), diagram.rays
    cuts, lines = bridges(graph), [index for index in rays if index > 0 and index % 2]
    if operator == "vsum":
        return sum(ORDERS["".join(ray.field for ray in vertex)] for vertex in diagram.vertices)
    if operator == "psum":
        return sum(WEIGHTS[rays[index].field] for index in lines)
    if operator == "plink":
        return int(any(set(arguments) in both for both in cuts.values()))
    if operator == "elink":
        used = {diagram.owner[leg] for leg in arguments[:-1]}
        crowded = any(graph.nodes[vertex]["legs"] - set(arguments) for vertex in used)
        return 0 if arguments[-1] == "excl" and crowded else len(used)
    counted = {
        "iprop": lines,
        "bridge": cuts,
        "chord": set(lines) - set(cuts),
        "sbridge": [index for index in cuts if not all(cuts[index])],
        "rbridge": [index for index in cuts if all(cuts[index])],
    }[operator]
    names = [{rays[index].field, rays[other_end(index)].field} for index in counted]
    return sum(argument in both for both in names for argument in arguments) if arguments else len(names)


def random_condition(rng, operator, listing):
    """Its text and its definition, with bounds near the values that occur."""
    legs = [index for index in listing[0].rays if index < 0]
    arguments = {
        "vsum": ["g"],
        "psum": ["w"],
        "plink": rng.sample(legs, rng.randint(1, len(legs) - 1)),
        "elink": [*rng.sample(legs, rng.randint(1, len(legs))), rng.choice(["incl", "excl"])],
    }.get(operator, rng.choices(["f", "F", "s", "A"], k=rng.randint(0, 3)))
    lower, upper = sorted(quantity(operator, arguments, rng.choice(listing)) for _ in range(2))
    if operator.endswith("link"):
        lower, upper = (1, 1) if operator == "plink" else (max(lower, 1), max(upper, 1))
    elif rng.random() < 0.4:
        lower, upper = rng.choice([(0, 0), (0, 1), (1, 1), (1, 99)])
    wanted, bounds = rng.random() < 0.6, [lower, upper] * (operator != "plink")
    text = f"{str(wanted).lower()} = {operator}[{', '.join(map(str, arguments + bounds))}];"
    return text, lambda diagram: (lower <= quantity(operator, arguments, diagram) <= upper) == wanted


OPERATORS = ["iprop", "bridge", "chord", "sbridge", "rbridge", "vsum", "psum", "elink", "plink"]


@pytest.mark.parametrize("operator", OPERATORS)
def test_conditions_keep_what_their_definitions_say(operator):
    rng, sharp = random.Random(operator), 0
    for legs in [("f, F", "s, s", 0), ("f", "f", 2), ("s, f", "f", 1)] * 8:
        process = SINGLE_VERTICES, *legs
        operators = [operator, *rng.choices([operator, rng.choice(OPERATORS)], k=rng.random() < 0.4)]
        texts, tests = zip(*(random_condition(rng, each, everything(*process)) for each in operators), strict=True)
        options = rng.choice([[], [], [], ["onepi"], ["notadpole"], ["nosnail"]])
        kept = assert_selects(process, options, "\n".join(texts), lambda d, tests=tests: all(test(d) for test in tests))
        sharp += 0 < kept < len(everything(*process))
    assert sharp > 4


def test_vetoes_hold_together_and_with_the_keywords_of_the_model():
    rng = random.Random(2)
    for keyword in ["", ", notadpole", ", external"] * 12:
        process = SINGLE_VERTICES.replace("A, A, +", "A, A, +" + keyword), "f", "f", 2
        vetoes = [(rng.choice(OPERATORS[1:5]), rng.sample(["f", "s", "A"], rng.randint(0, 2))) for _ in range(2)]
        text, test = random_condition(rng, rng.choice(OPERATORS[:5]), everything(*process))
        more = "".join(f"true = {name}[{', '.join([*fields, '0', '0'])}];\n" for name, fields in vetoes)
        assert_selects(process, [], more, lambda d, vetoes=vetoes: not any(quantity(*veto, d) for veto in vetoes))
        assert_selects(
            process, [], more + text, lambda d, v=vetoes, t=test: t(d) and not any(quantity(*x, d) for x in v)
        )


@pytest.mark.parametrize(
    ("arguments", "options", "condition"),
    [
        ({"no_snails": True}, "nosnail", None),
        ({"no_self_energies": True}, "nosigma notadpole", None),
        ({"on_shell": True, "skeleton": "f s A"}, "nosigma", None),
        ({"vertex_irreducible": True, "one_pi": True}, "cycli onepi", None),
        ({"vertex_irreducible": True, "no_self_loops": True}, "onevi noselfloop", None),
        ({"orders": {"g": (0, 2)}}, "", ("vsum", ["g"], 0, 2)),
        ({"lines": {"f": (1, 3)}}, "", ("iprop", ["f"], 1, 3)),
        ({"bridges": {"s": 1}}, "", ("bridge", ["s"], 1, 1)),
        ({"internal": "f A"}, "", ("iprop", ["s"], 0, 0)),
    ],
    ids=str,
)
def test_the_manuals_table_of_selections_is_exact(arguments, options, condition):
    def keeps(diagram):
        return not condition or condition[2] <= quantity(*condition[:2], diagram) <= condition[3]

    write(model=SINGLE_VERTICES)
    theory = hq.load_theory("model")
    for incoming, outgoing, loops in ("s", "s", 2), ("f, s", "f, s", 0), ("f, s", "f", 1):
        listing = everything(SINGLE_VERTICES, incoming, outgoing, loops)
        expected = sum(set(options.split()) <= options_met(each) and keeps(each) for each in listing)
        assert theory.count_graphs(f"{incoming} -> {outgoing}", loops=loops, **arguments) == expected


def test_plinks_of_all_single_legs_are_onshell():
    process, conditions = ("qed", "psi", "psi, A", 2), [f"false = plink[{leg}];" for leg in (-1, -2, -4)]
    assert diagrams(*process, more="\n".join(conditions)) == diagrams(*process, "onshell")
    assert len(diagrams(*process, more="\n".join(conditions[1:]))) > len(diagrams(*process, "onshell"))


def degrees(diagram):
    return Counter(map(len, diagram.vertices))


@pytest.mark.parametrize(
    ("partition", "keeps"),
    [
        ("3^2", lambda n: n[3] == 2),
        ("3^(2)  4 ^ (1 +)", lambda n: n[3] == 2 and n[4] >= 1),
        ("5^(1+) 3^(1-) 7^0", lambda n: n[5] >= 1 and n[3] <= 1),
    ],
)
def test_a_partition_bounds_the_vertices_of_each_degree(partition, keeps):
    assert assert_selects(("phi345", "phi", "phi", 2), [], f"partition = {partition};", lambda d: keeps(degrees(d)))


def shape(diagram):
    """The topology, with legs unlabelled: only their number at each vertex counts."""
    graph = network(diagram.owner)
    return nx.relabel_nodes(nx.MultiGraph([*graph.edges(), *((v, i) for i, v in diagram.owner.items() if i < 0)]), str)


@pytest.mark.parametrize("more", ["", "true = elink[-1, -2, incl, 1, 1];", "true = bridge[1, 2];"])
def test_topol_keeps_one_diagram_of_each_topology(more):
    process = "phi345", "phi, phi", "phi, phi", 1
    whole, kept, shapes = diagrams(*process, more=more), diagrams(*process, "topol", more), []
    for graph in map(shape, whole):
        shapes += [] if any(nx.is_isomorphic(graph, other) for other in shapes) else [graph]
    assert census(kept) <= census(whole) and len(kept) < len(whole)
    assert [sum(nx.is_isomorphic(graph, shape(each)) for each in kept) for graph in shapes] == [1] * len(shapes)


def test_the_keywords_for_what_is_new_follow_the_list():
    style = "<prologue>\n<diagram>\n<new_loops><new_partition><new_topology><new_elinks>\n<epilogue>\n<exit>"
    process = "mixed", "s, s", "s", "1 thru 0"
    flags, listing = run(process[0], control(*process[1:]), style).split(), diagrams(*process)
    expected = ["1111"]
    for old, new in pairwise(listing):
        loops = [network(each.owner).number_of_edges() - len(each.vertices) for each in (old, new)]
        other = not nx.is_isomorphic(shape(old), shape(new))
        moved = not nx.is_isomorphic(network(old.owner), network(new.owner), node_match=dict.__eq__)
        expected.append(
            "".join(str(int(x)) for x in (loops[0] != loops[1], degrees(old) != degrees(new), other, moved))
        )
    assert flags == expected and set(flags) == {"1111", "0111", "0011", "0001", "0000"}


@pytest.mark.parametrize(
    "process",
    [
        ("exotic", "q, Q", "x, x", 1),
        ("exotic", "x", "x", 2),
        ("exotic", "q, q", "s", 1),
        ("exotic", "x, q", "s", 1),
        ("exotic", "", "Q, Q, s", 1),
        ("exotic", "q, Q, x", "q, Q, x", 0),
        ("qcd", "g, c", "c", 2),
        ("mixed", "s", "", 2),
    ],
    ids=str,
)
def test_signs_factors_and_momenta_follow_from_the_printed_indices(process):
    """With Majorana fields, four fermions at a vertex, and legs whose fermion numbers do not balance."""
    listing = diagrams(SINGLE_VERTICES if process[0] == "mixed" else process[0], *process[1:])
    assert len({diagram.weight > 0 for diagram in listing}) == 2
    for diagram in listing:
        assert diagram.weight * len(walks(diagram)[1]) == defined_sign(diagram, FERMIONS)
        check_momenta(diagram)


@pytest.mark.parametrize(
    ("options", "more"),
    [
        ("onepi, floop, bipart", ""),
        ("nosigma, nosnail, onshell, notadpole", ""),
        ("cycli, onepi", ""),
        ("", "true = bridge[f, A, 0, 0];\ntrue = chord[A, 0, 0];\ntrue = sbridge[s, 0, 0];"),
        ("", "true = iprop[f, F, A, 2, 6];\nfalse = iprop[s, 0, 1];"),
        ("", "partition = 4^1;\ntrue = vsum[g, 1, 2];\ntrue = psum[w, -3, 3];"),
        ("", "true = bridge[s, A, 0, 0];\ntrue = bridge[f, 1, 1];"),
        (
            "notadpole",
            "true = rbridge[f, 1, 1];\nfalse = plink[-1];\nfalse = plink[-3];\nfalse = plink[-2];\nfalse = plink[-4];",
        ),
        ("onepi", "true = chord[A, 1, 1];\ntrue = sbridge[s, 0, 0];"),
    ],
)
def test_common_selections_leave_the_engine_nothing_to_throw_away(options, more, monkeypatch):
    made, pieces = [], Run.pieces

    def counted(self, job):
        for count, payload in pieces(self, job):
            made.append(count)
            yield count, payload

    monkeypatch.setattr(Run, "pieces", counted)
    assert len(diagrams("mixed", "f, s", "f, s", 2, options, more)) == sum(made) > 0


def test_the_screen_counts_each_partition():
    process, lines = ("phi345", "phi, phi", "phi", "1 to 2"), []
    listing = diagrams(*process)
    write(control=control(*process[1:], head=""))
    assert run_control_file("control", lines.append) == len(listing)
    groups = groupby(listing, lambda each: " ".join(f"{d}^{n}" for d, n in sorted(degrees(each).items())))
    expected = [[str(len(list(group))), partition] for partition, group in groups]
    assert [line.split(None, 2)[1:] for line in lines[-1 - len(expected) : -1]] == expected
