"""What the theory of a UFO model holds, and what can be done with it."""

import json
import pickle
import re
import subprocess
from collections import Counter
from xml.etree import ElementTree

import pytest
import sympy as sp
from support.tools import hopfqft, program
from support.ufo import FILES, coupling, lorentz, vertex, write_model

import hopfqft as hq
from hopfqft.graphs.expansion import FORMATS

QED, QCD, NP = sp.symbols("QED QCD NP")


def named(theory, name):
    return [each for each in theory.vertices if each.attributes["name"] == name]


def test_fields_keep_what_the_model_says_of_them(model):
    toy = model("toy")
    assert [each.name for each in toy.fields][:6] == ["a", "g", "W+", "W-", "G+", "G-"]
    assert {each.name for each in toy.fields if each.odd and not each.barred} == {
        "ghG",
        "ghWp",
        "e-",
        "ve",
        "u",
        "n1",
        "x1+",
    }
    keys = ["pdg_code", "spin", "color", "charge", "mass", "width", "texname", "style"]
    assert [toy.field("u~").attribute(key) for key in keys] == ["-2", "2", "-3", "-2/3", "0", "0", "u~", "straight"]
    assert toy.field("e+").attribute("LeptonNumber") == "-1" and toy.field("W-").attribute("mass") == "MW"
    styles = [toy.field(name).attribute("style") for name in ("a", "g", "G+", "ghG", "n1")]
    assert styles == ["wavy", "curly", "dashed", "dotted", "swavy"]
    assert toy.constants["gw"] == "ee/sw" and toy.constants["y"] == "-0.5"


@pytest.mark.parametrize(
    ("texnames", "latex"),
    [
        ("texname='ve', antitexname='ve~'", [r"\mathrm{ve}", r"\overline{\mathrm{ve}}"]),
        (r"texname=r'\nu_e', antitexname=r'\bar{\nu}_e'", [r"\nu_e", r"\bar{\nu}_e"]),
        (r"texname=r'\nu', antitexname=r'\nu'", [r"\mathrm{ve}", r"\overline{\mathrm{ve}}"]),
        (r"texname=r'\input{x}', antitexname='v'", [r"\mathrm{ve}", r"\overline{\mathrm{ve}}"]),
    ],
)
def test_tex_names_are_shown_if_they_are_harmless_and_tell_the_fields_apart(load, texnames, latex):
    theory = load(particles=("texname='ve', antitexname='ve~'", texnames))
    assert [theory.field(name).latex for name in ("ve", "ve~")] == latex


def test_madgraphs_names_for_standard_particles_are_understood(load):
    theory = load(particles=FILES["particles.py"].replace("'e-'", "'el'").replace("'e+'", "'El'").encode())
    options = {"loops": 0, "internal": "ve a", "lines": {"w-": 0}}
    graphs = theory.graphs("e- e+ -> w+ w-", **options)
    assert len(graphs) == 1 and graphs[0].legs == ("W+", "W-", "el", "El")
    with pytest.raises(hq.HopfQFTError, match="Unknown field 'mu-'"):
        theory.graphs("mu- mu+", loops=0)
    with pytest.raises(hq.HopfQFTError, match="under two names"):
        theory.graphs("a a", loops=1, lines={"w-": 0, "W-": 2})


def test_a_models_own_name_comes_before_madgraphs(load):
    theory = load(particles=FILES["particles.py"].replace("'a'", "'A'").replace("'n1'", "'a'").encode())
    assert theory.graphs("a a", loops=0)[0].legs == ("a", "a")


def test_a_name_may_begin_with_a_tilde_and_exports_make_it_legal(load, tmp_path):
    names = {"'n1'": "'~chi'", "'se-'": "'~1-'", "'se+'": "'~1+'"}
    theory = load(particles=re.sub("'n1'|'se.'", lambda match: names[match[0]], FILES["particles.py"]).encode())
    assert [theory.field(name).latex for name in ("~chi", "~1+")] == [r"\tilde{\chi}", r"{\tilde{\mathrm{1}}}^{+}"]
    graphs = theory.graphs("e- e+ -> ~chi ~chi", loops=0)
    assert len(graphs) == 2 and graphs.check().complete
    code = re.sub(r"(?m)^\*.*", "", graphs.export("form"))
    assert "~" not in code and "barchi" in code and "bar1m" in code
    assert all(graphs.export(name) for name in FORMATS)
    graphs.save(tmp_path / "graphs.jsonl")
    assert hq.load_graphs(tmp_path / "graphs.jsonl").terms() == graphs.terms()


def test_further_arguments_of_a_particle_are_kept(load):
    more = "LeptonNumber=1, line='double', propagating=False, potential=Param.y, unset=None, propagator=Prop.F"
    changed = (
        "import propagators as Prop\n" + "z = Particle(7, 'z', 'z~', 1, 6, 'Mz', 'ZERO', 'z', 'z', 0, " + more + ")\n"
    )
    field = load(particles=changed).field("z~")
    keys = ["style", "propagating", "potential", "propagator", "mass", "color", "unset"]
    assert [field.attribute(key) for key in keys] == ["double", "0", "y", "F", "Mz", "-6", None]


def test_an_auxiliary_field_runs_on_internal_lines(load):
    assert (
        load(particles=("antitexname='a', charge=0", "antitexname='a', charge=0, propagating=False")).count_graphs(
            "e- x1+ -> e- x1+", loops=0, internal="a"
        )
        == 1
    )


def test_a_vertex_has_the_conjugate_fields_and_says_where_each_was(model):
    [weak], [ghost], [contact] = (named(model("toy"), name) for name in ("V_e_veW_", "V_ghGghG_g", "V_e_ee_e"))
    assert (weak.fields, weak.places, weak.coupling) == (("ve~", "e-", "W+"), (2, 1, 3), QED)
    assert (ghost.fields, ghost.places) == (("ghG~", "ghG", "g"), (1, 2, 3))
    assert (contact.fields, contact.places) == (("e+", "e-", "e+", "e-"), (2, 1, 4, 3))
    assert [(term.sign, term.chains) for term in contact.terms] == [(1, ((0, 1), (2, 3))), (-1, ((0, 3), (2, 1)))]


def test_a_term_has_its_texts_and_exact_expressions(model):
    [term] = named(model("toy"), "V_e_veW_")[0].terms
    assert (term.color, term.lorentz, term.coupling) == ("1", "Gamma(3,2,-1)*ProjM(-1,1)", "weak")
    (ee, sw), gamma, left = sp.symbols("ee sw"), sp.Function("Gamma"), sp.Function("ProjM")
    assert term.factors() == (1, gamma(3, 2, -1) * left(-1, 1), sp.I * ee / (sw * sp.sqrt(2)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-ee**2/3. + .25e1*G", "-ee**2/3 + 5*G/2"),
        ("2**-1**2*ee/G/sw*y - -1", "ee*y/(2*G*sw) + 1"),
        ("2j*cmath.pi*complexconjugate(y) + y.conjugate() + abs(y).real", "(2*I*pi + 1)*conjugate(y) + Abs(y)"),
        ("ee if y > 1 and G else cmath.sqrt (sw)", "Piecewise((ee, (y > 1) & Ne(G, 0)), (sqrt(sw), True))"),
        ("cond(y, 1, 2)*cot(G)", "cond(y, 1, 2)*cot(G)"),
    ],
)
def test_a_value_is_read_with_pythons_precedence(load, text, expected):
    [term] = named(load(couplings=("'-G'", repr(text))), "V_ggg")[0].terms
    assert sp.expand(term.factors()[2] - sp.sympify(expected)) == 0


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("-0.3333333333333333", "-1/3"),
        ("0.6666666666666666", "2/3"),
        ("0.666666666666667", "2/3"),
        ("0.16666666666666666", "1/6"),
        ("1.3333333333333333", "4/3"),
        ("0.006944444444444444", "1/144"),
        ("3.3333333333333335e-05", "1/30000"),
        ("0.30000000000000004", "3/10"),
        ("0.9999999999999999", "1"),
        *((text, text) for text in ("0.3333", "0.333333333333", "0.3333333333333343", "1.000000000000001", "1e-20")),
        *((text, text) for text in ("3.141592653589793", "0.7071067811865475", "1234567890123456.5", "1.1e-300")),
    ],
)
def test_a_decimal_that_rounds_a_small_fraction_to_a_double_is_that_fraction(load, text, meant):
    [term] = named(load(couplings=("'-G'", repr(f"{text}*G"))), "V_ggg")[0].terms
    assert term.factors()[2] == sp.Rational(meant) * sp.Symbol("G")


def test_a_charge_may_be_such_a_decimal(load, model):
    assert load(particles=("2/3", "0.6666666666666666")) == model("toy")


def test_a_huge_power_is_not_computed(load):
    [term] = named(load(couplings=("'-G'", "'9**9**9**9'")), "V_ggg")[0].terms
    with pytest.raises(hq.HopfQFTError, match="a power is too large"):
        term.factors()


def test_old_ways_to_write_a_chain_mean_the_usual_one(load):
    structures = lorentz("one", "Identity(1,2) + Gamma5(2,1)") + lorentz("two", "ProjM('s1',1)*Gamma(3,2,'s1')")
    theory = load(lorentz=structures, vertices=vertex("u_ u a", "one up", "two up"))
    assert [(term.sign, term.chains) for term in theory.vertices[-1].terms] == [(1, ((0, 1),))] * 2


def test_a_transposed_chain_is_taken_as_written_with_a_warning(load):
    with pytest.warns(UserWarning, match="This chain has its row at the first fermion"):
        [term] = load(lorentz=("'Gamma(3,2,1)'", "'Gamma(3,1,2) + P(3,1)*Identity(1,2)'")).vertices[0].terms
    assert (term.sign, term.chains) == (-1, ((1, 0),))


def test_a_vertex_is_split_by_orders_and_by_nothing_else(load):
    mixed = vertex("u_ u a", "FFV up", "FFVL yukawa", "FFVL down").replace("C.up", "[C.up, C.quark]")
    parts = named(load(vertices=mixed), "V_u_ua")
    found = [(each.coupling, [term.coupling for term in each.terms], each.attributes["WEIGHTED"]) for each in parts]
    assert found == [(QED, ["up", "down"], "2"), (QCD, ["quark"], "1"), (NP, ["yukawa"], "3")]


def test_counterterms_are_left_out(load, model):
    typed = vertex("e_ e a", "FFV up").replace("color=", "type=['R2', ()], color=")
    assert load(vertices=typed + "from object_library import CTVertex\nV = CTVertex(name='V')\n") == model("toy")


def test_orders_differ_by_letter_case_and_need_not_be_names(load, tmp_path):
    theory = load(couplings=coupling("odd", "y", qed=1, **{"1": 2}), vertices=vertex("u_ u a", "FFV odd"))
    counts = [theory.count_graphs("u u~ a", loops=0, orders=each) for each in ({"QED": 1}, {"qed": 1}, {"1": 2})]
    assert counts == [0, 1, 1]
    theory.graphs("u u~ a", loops=0).save(tmp_path / "odd.jsonl")
    assert hq.load_graphs(tmp_path / "odd.jsonl")[0].theory == theory


@pytest.mark.parametrize("span", [-2, 0, 2, (None, -1), (-1, 2), (1, None), -4, -5])
def test_negative_orders_prune_nothing_that_belongs(model, span):
    toy, process = model("toy"), "e- e+ -> e- e+"
    low, high = span if isinstance(span, tuple) else (span, span)
    options = {"loops": 1, "internal": "e- a", "no_tadpoles": True}
    powers = {graph: graph.coupling.as_powers_dict()[QED] for graph in toy.graphs(process, **options)}
    assert set(powers.values()) == {-4, 0, 4}
    wanted = [g for g, n in powers.items() if (low is None or low <= n) and (high is None or n <= high)]
    graphs = toy.graphs(process, orders={"QED": span}, **options)
    assert Counter(graphs) == Counter(wanted)
    assert graphs.check().complete


def test_a_certificate_with_negative_orders_notices_a_missing_graph_even_by_relations(model):
    graphs = model("toy").graphs("e- e+", loops=3, internal="e- a", one_pi=True, orders={"QED": (-6, -2)})
    certificate = graphs.check(limit=40_000)
    assert certificate and "relations" in certificate.comparisons[0].source
    assert not graphs[1:].check(limit=40_000)


def test_a_negative_order_bounds_insertions_only_from_below(load):
    theory = load(couplings=coupling("mass", "Mn", QED=-1), vertices=vertex("e_ e", "left mass"))
    options = {"loops": 0, "internal": "e-"}
    # The photon's vertex has the order 1, and k insertions lie on its two sides in k + 1 ways.
    graphs = theory.graphs("e- e+ a", orders={"QED": (-2, None)}, **options)
    assert len(graphs) == 1 + 2 + 3 + 4 and graphs.check().complete
    with pytest.raises(hq.HopfQFTError, match="infinitely many"):
        theory.graphs("e- e+ a", orders={"QED": (None, 1)}, **options)


def test_terms_survive_saving_pickling_and_workers(model, tmp_path):
    toy = model("toy")
    graphs = toy.graphs("e- e+ -> e- e+", loops=1, on_shell=True)
    graphs.save(tmp_path / "graphs.jsonl")
    copies = [hq.load_graphs(tmp_path / "graphs.jsonl"), pickle.loads(pickle.dumps(graphs))]
    for copy in [*copies, toy.graphs("e- e+ -> e- e+", loops=1, on_shell=True, workers=2)]:
        assert copy.terms() == graphs.terms()
        assert [(v.places, v.terms) for v in copy[0].theory.vertices] == [(v.places, v.terms) for v in toy.vertices]


def test_theories_differ_if_a_term_does(load, model):
    assert load() == model("toy") != load(lorentz=("ProjM(2,1)", "Gamma5(2,1)"))


@pytest.mark.parametrize(
    "term", [[0, 1, 2, 999, 1, []], [0, 1, 2, -1, 1, []], [0, 1, 2, 3, 2, []], [0, 1, 2, 3, 1, [[0, 3]]], 7]
)
def test_a_damaged_term_in_a_saved_file_is_refused(model, tmp_path, term):
    header, graph, _ = model("toy").graphs("e- e+ a", loops=0).export("jsonl").splitlines()
    data = json.loads(header)
    data["theory"]["vertices"][0]["terms"] = [term]
    (tmp_path / "bad.jsonl").write_text("\n".join([json.dumps(data), graph, '{"count": 1}']))
    with pytest.raises(hq.HopfQFTError, match="line 1: The header is damaged"):
        hq.load_graphs(tmp_path / "bad.jsonl")


@pytest.mark.parametrize(
    "arguments", [{"places": (1, 1, 2)}, {"places": (0, 1, 2)}, {"places": "123"}, {"terms": ["1"]}]
)
def test_a_vertex_refuses_places_and_terms_that_do_not_fit(arguments):
    with pytest.raises(hq.HopfQFTError, match="must"):
        hq.Vertex("a b c", **arguments)


@pytest.mark.parametrize("name", ["toy.jsonl", "toy.jsonl.gz", "toy.qgraf"])
def test_a_saved_theory_keeps_its_terms_places_orders_and_parameters(model, name, tmp_path):
    for toy in model("toy"), model("toy").with_counterterms(loops=1, missing=[]):
        hq.save_theory(toy, tmp_path / name)
        again = hq.load_theory(tmp_path / name)
        assert again == toy
        assert (again.name, dict(again.constants)) == (toy.name, dict(toy.constants))
        assert [(v.places, v.terms) for v in again.vertices] == [(v.places, v.terms) for v in toy.vertices]
        assert again.count_graphs("", loops=2) == toy.count_graphs("", loops=2) > 0


def test_the_interaction_as_an_element_cannot_hold_the_terms(model):
    with pytest.raises(hq.HopfQFTError, match="structures of a UFO model"):
        model("toy").interaction()


def test_counterterms_can_be_added_and_selected(model):
    toy = model("toy")
    assert toy.count_graphs("a a", loops=0, orders={"QED": 0}) == 1
    assert toy.with_counterterms(loops=1).count_graphs("a a", loops=1, orders={"delta1_a_a": 1}) == 1


@pytest.mark.parametrize("name", sorted(FORMATS))
def test_every_format_writes_every_graph(model, name):
    graphs = model("toy").graphs("e- e+ -> W+ W- a", loops=0)
    marks = {
        "svg": 'class="diagram"',
        "html": 'class="diagram"',
        "tikz": r"\begin{feynman}",
        "form": "Local ",
        "dot": "digraph",
    }
    beside = {"table": 3, "jsonl": 2}.get(name, 0)
    assert graphs.export(name).count(marks.get(name, "\n")) == len(graphs) + beside > beside


def test_a_picture_has_the_models_lines_and_readable_orders(model):
    graphs = model("toy").graphs("e- e+ -> e- e+ a", loops=0)
    styles = {path.get("class") for path in ElementTree.fromstring(graphs.export("svg")).iterfind(".//{*}path")}
    assert styles >= {"plain", "wavy"}
    assert "{e}^{+}" in graphs.export("tikz")
    assert r"\mathrm{NP}\,\mathrm{QED}" in model("toy").graphs("e- e+ -> n1 n1 a", loops=0).export("tikz").replace(
        "^{2}", ""
    )


def test_form_runs_the_export_with_names_that_tell_the_charges_apart(model, tmp_path):
    model("toy").graphs("e- e+ -> W+ W-", loops=0, internal="ve").save(tmp_path / "graphs.frm")
    (tmp_path / "run.frm").write_text("#-\n#include graphs.frm\nPrint;\n.end\n")
    done = subprocess.run([program("form"), "-q", "run.frm"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert set(re.findall(r"leg\((\w+)", re.sub(r"\s", "", done.stdout))) == {"em", "ep", "Wp", "Wm"}


def test_the_command_takes_a_folder_a_card_and_the_gauge(tmp_path):
    folder = write_model(tmp_path / "toy")
    command = ["graphs", folder, "--legs", "e- ve~ -> e- ve~", "--loops", 0, "--count"]
    assert [hopfqft(*command, *more).stdout for more in ([], ["--unitary-gauge"])] == ["2\n", "1\n"]
    command[3] = "e- e- -> e- e-"
    options = [], ["--order", "QED=-2"], ["--restriction", "default"]
    assert [hopfqft(*command, *more).stdout for more in options] == ["3\n", "1\n", "2\n"]
    refused = hopfqft("graphs", "qed", "--loops", 2, "--unitary-gauge")
    assert refused.returncode == 2 and "folder of a UFO model" in refused.stderr
