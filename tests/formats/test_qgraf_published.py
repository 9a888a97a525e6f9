"""Against what QGRAF itself has written, and on the control and style files of real calculations."""

import ast
import json
import re
import shutil
from collections import Counter
from fractions import Fraction
from itertools import groupby
from pathlib import Path

import pytest
from support.qgraf import Listed, Ray, census, check_momenta, control, defined_sign, diagrams, diagrams_in, run, write
from support.shared import real_qgraf
from support.styles import Declared, after_prologue

import hopfqft as hq
from hopfqft.formats.qgraf import run_control_file

#: Totals of the outputs of QGRAF 4.0.6 in tobiasosborne/Feynfeld.jl.
RUNS = json.loads((Path(__file__).parent / "data" / "qgraf_runs.json").read_text())
HALF = Fraction(1, 2)

LEPTONS = """[submodels :: qed1, qed2, qed3]
[p_sectors :: pm, pt]
[v_sectors :: vm, vt]
[e_minus, e_plus, -]
[photon, photon, +]
sector[pm] [mu_minus, mu_plus, -] end[pm]
sector[pt] [tau_minus, tau_plus, -] end[pt]
[e_plus, e_minus, photon]
sector[vm] [mu_plus, mu_minus, photon] end[vm]
sector[vt] [tau_plus, tau_minus, photon] end[vt]
submodel[qed1] [exclude :: pm, vm, pt, vt] end[qed1]
submodel[qed2] [exclude :: pt, vt] end[qed2]
submodel[qed3] [include :: pm, vm, pt, vt] end[qed3]
"""
QCD = """[quark, antiquark, -] [ghost, antighost, -] [gluon, gluon, +]
[antiquark, quark, gluon] [antighost, ghost, gluon] [gluon, gluon, gluon] [gluon, gluon, gluon, gluon]
"""
LEPTON_NAMES = [f"{name}_{sign}" for name in ("e", "mu", "tau") for sign in ("minus", "plus")]
FERMIONS = [*LEPTON_NAMES, "quark", "antiquark", "ghost", "antighost"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def enter(name):
    """Work in a copy of a real folder."""
    shutil.copytree(real_qgraf(name), ".", dirs_exist_ok=True)


def rerun(text):
    """The number of diagrams."""
    write(control=text)
    return run_control_file("control", lambda line: None)


def echoed(published, mark):
    """The control file that an output repeats in its prologue."""
    return "\n".join(re.findall(rf"(?m)^{re.escape(mark)} (.*;)$", published))


def layout(text):
    """The lines of an output, byte for byte but for what a generator may choose: numbers, momenta, signs and order."""
    text = re.sub(r"(qgraf|hopfqft)-[\d.]+", "program", text)
    text = re.sub(r"[+-]?\b[kpq]\d+([+-][kpq]\d+)*|[+-]?\d+", "0", text)
    return Counter("".join(sorted(part)) for part in re.split(r"([*;,]?\n)", text))


def prologue(text):
    return re.sub(r"(qgraf|hopfqft)-[\d.]+", "program", text[: text.index("\n", text.index("options"))])


def assert_equivalent(ours, published, fermions, read=diagrams_in):
    """The same diagrams one by one, with signs and factors, in the same layout."""
    listing = read(ours)
    assert census(listing, fermions) == census(read(published), fermions)
    assert layout(ours) == layout(published)
    return listing


def assert_conventions(listing, fermions):
    for diagram in listing:
        assert diagram.weight * defined_sign(diagram, fermions) > 0
        check_momenta(diagram)


@pytest.mark.parametrize(
    "row", RUNS, ids=lambda row: "-".join(map(str, [*row["in"], "to", *row["out"], row["loops"], *row["options"]]))
)
def test_totals_are_those_of_qgraf(row):
    listing = diagrams(
        row["theory"], *(", ".join(row[side]) for side in ("in", "out")), row["loops"], ", ".join(row["options"])
    )
    assert (len(listing), sum(diagram.weight for diagram in listing)) == (row["diagrams"], Fraction(row["signed_sum"]))


def feynfeld(path):
    """Run again what this output of 4.0.6 came from. Its models are not published, and its style is one of 3.4.2's."""
    published = path.read_text()
    style = real_qgraf("GWAmplitudes/styles/array.sty").read_text().replace("file generated", "generated")
    for name in ("models", "styles", f"golden_masters/{path.parent.name}"):
        Path(name).mkdir(parents=True, exist_ok=True)
    files = {"models/qedx": LEPTONS, "models/qcd": QCD, "models/phi3": "[phi, phi, +] [phi, phi, phi]"}
    frame = re.split(r"(?s)(<diagram>.*<epilogue>)", style)
    write(**files, **{"styles/array.sty": frame[0].replace("*", "%") + frame[1] + frame[2].replace("*", "%")})
    rerun(echoed(published, "%"))
    return Path("golden_masters", path.parent.name, re.search(r"output = '(.*)'", published)[1]).read_text(), published


@pytest.mark.parametrize("large", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_outputs_of_version_4_are_reproduced(large):
    paths = [path for path in real_qgraf("Feynfeld").glob("*/*.out") if (path.stat().st_size > 50_000) == large]
    assert len(paths) > 3
    for path in sorted(paths):
        ours, published = feynfeld(path)
        assert prologue(ours) == prologue(published)
        listing = assert_equivalent(ours, published, FERMIONS)
        assert len(listing) == published.count(":=")
        assert_conventions(listing + diagrams_in(published), FERMIONS)


def _exchanged(text, a, b):
    return re.sub(f"{re.escape(a)}|{re.escape(b)}", lambda match: b if match[0] == a else a, text)


DAMAGE = {
    "a sign": lambda text: text.replace("(+1)", "(-1)", 1),
    "two signs": lambda text: text.replace("(+1)", "(#1)", 1).replace("(-1)", "(+1)", 1).replace("#1", "-1"),
    "a factor": lambda text: text.replace("(-1)", "(-1/2)", 1),
    "a lost diagram": lambda text: re.sub(r"(?s) \n a\(3\).*?;\n", "", text),
    "a repeated diagram": lambda text: re.sub(
        r"(?s)a\(3\)(.*?;\n \n a\(4\)).*?;", lambda m: "a(3)" + m[1] + m[1].split(";")[0] + ";", text
    ),
    "two legs": lambda text: _exchanged(text[: len(text) // 2], "(-2,", "(-3,") + text[len(text) // 2 :],
    "a blank": lambda text: text.replace(";\n \n", ";\n\n", 1),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_the_comparison_notices_damage(damage):
    ours, published = feynfeld(real_qgraf("Feynfeld/qed1/eminus_eplus_TO_eminus_eplus_1L.out"))
    assert_equivalent(ours, published, FERMIONS)
    with pytest.raises(AssertionError):
        assert_equivalent(DAMAGE[damage](ours), published, FERMIONS)


def julia_diagrams(text):
    found = []
    for *lists, sign, factor in re.findall(
        r"(?s)\nH += \[(.*?)\].*?vertex += \[(.*?)\].*?field += \[(.*?)\].*?\((..)\)\*1//(\d+)", text
    ):
        rows = zip(*(each.split(",") for each in lists), strict=True)
        vertices = [
            tuple(Ray(field, int(index)) for index, _, field in group) for _, group in groupby(rows, lambda row: row[1])
        ]
        found.append(Listed(Fraction(int(sign), int(factor)), tuple(vertices)))
    return found


@pytest.mark.parametrize(
    "name", ["0lSQED", "1lSQED", "2lSQED", "1lGR", "2lGR", pytest.param("3lSQED", marks=pytest.mark.slow)]
)
def test_outputs_of_gravitational_scattering_are_reproduced(name):
    enter("GWAmplitudes")
    path = Path(f"QGRAFout/julia/{name}.jl")
    published = path.read_text()
    path.unlink()
    total = rerun(Path("qgraf.dat").read_text() if name == "3lSQED" else echoed(published, "#"))
    assert prologue(path.read_text()) == prologue(published)
    assert len(assert_equivalent(path.read_text(), published, [], julia_diagrams)) == total == published.count("ID ")


def drawn_diagrams(text):
    """From the lines of pictures for TikZ, which show no weights."""
    found = []
    for picture in text.split("feynmandiagram")[1:]:
        vertices = {}
        lines = re.findall(r"(\w+)(?: \[\w+\])? -- \[qg(\w+)Style[^]]*\] (\w+)", picture)
        for k, (start, field, end) in enumerate(lines):
            index = {"in1": -1, "out1": -2}
            vertices.setdefault(end, []).append(Ray(field, index.get(start, 2 * k + 1)))
            vertices.setdefault(start, []).append(Ray(field + "bar" * (field != "Gl"), index.get(end, 2 * k + 2)))
        found.append(Listed(1, tuple(tuple(rays) for name, rays in vertices.items() if name.startswith("v"))))
    return found


@pytest.mark.parametrize("loops", [1, 2])
def test_three_outputs_of_one_run_are_reproduced(loops):
    enter("LoopScalla/Projects/ExampleQCD/QGRAF")
    enter("LoopScalla/QGRAF")
    template = Path("Input/qgraf.dat.GlToGl").read_text()
    total = rerun(template.replace("'xxx'", "'Models/TwoFlavorQCD'").replace("xxx", str(loops)))
    ours = [Path(f"lsclTemp{name}.out").read_text() for name in ("Amps", "TeX", "Graphs")]
    published = [
        Path(f"Output/Files/GlToGl.TwoFlavorQCD.{loops}.{end}").read_text() for end in ("amps", "tex", "graphs")
    ]
    fermions = [name + bar for name in ("Qi", "Qj", "Gh") for bar in ("", "bar")]
    assert_conventions(assert_equivalent(ours[0], published[0], fermions), fermions)
    assert len(assert_equivalent(ours[1], published[1], [], drawn_diagrams)) == total > 0
    assert list(map(prologue, ours[:2])) == list(map(prologue, published[:2]))
    assert layout(ours[2]) == layout(published[2])


def test_the_output_of_feynhelpers_is_reproduced():
    enter("feynhelpers/ExternalTools/QGRAF/Models")
    enter("feynhelpers/ExternalTools/QGRAF/Styles")
    published = real_qgraf("feynhelpers/Tests/QGRAF/Samples/qcd-diagrams-raw-v1.tex").read_text()
    total = rerun(echoed(published, "%"))
    ours = Path("diagrams-raw.tex").read_text()
    assert len(assert_equivalent(ours, published, [], drawn_diagrams)) == total == published.count("diaProlog")


def test_outputs_with_four_fermion_vertices_are_reproduced():
    enter("MatchMakerParser")
    fermions = [field.name for field in hq.load_theory("model").fields if field.odd]
    logs = sorted(Path("proc_0loop").glob("*.log"))
    assert len(logs) == 78
    for log in logs:
        screen = log.read_text()
        text = re.sub(r"(?s)style=.*?;", "style= 'my.' \n 'sty';", re.search(r"(?s) +output=.*;", screen)[0])
        assert rerun(text) == int(re.search(r"total = +(\d+)", screen)[1])
        listing = assert_equivalent(Path("OUTPUTFILE").read_text(), log.with_suffix(".qgf").read_text(), fermions)
        assert_conventions(listing, fermions)
        Path("OUTPUTFILE").unlink()


def python_graphs(path="output.py"):
    """The syntax tree of each graph's dictionary. The style is someone else's, so its output is parsed and not run."""
    nodes = (node for node in ast.walk(ast.parse(Path(path).read_text())) if isinstance(node, ast.Dict))
    return [node for node in nodes if "edges" in map(_constant, node.keys)]


def _constant(node):
    return getattr(node, "value", None)


@pytest.mark.parametrize("process", ["epem_ttx", "epem_a_ttxhgg_LO"])
def test_the_processes_of_alphaloop_run(process):
    enter(f"alphaloop/hardcoded_processes/{process}")
    total = rerun(Path("qgraf.dat").read_text())
    assert len(python_graphs()) == total > 0
    for graph in python_graphs():
        inner = Counter(map(int, re.findall(r"'PDG': [-+]?(\d+), 'type': 'virtual'", ast.unparse(graph))))
        assert inner[22] == 2 and inner[25] == (process != "epem_ttx") and inner[6] >= 2


@pytest.mark.parametrize("template", ["SE", "amp", "epem", "no_s"])
def test_the_templates_of_alphaloop_run(template):
    enter("alphaloop/Templates/qgraf")
    shutil.copy("SM_amp.dat" if template == "amp" else "SM.dat", "model.dat")
    entries = {"incoming_states": "in = eplus[p1], eminus[p2];", "outgoing_states": "out = eplus[p1], eminus[p2];"}
    entries |= {"n_loops": 2, "coupling_order": "true=vsum[QCD_QED,204,204];", "final_states": "true=iprop[d,1,30];"}
    total = rerun(Path(f"qgraf_{template}.dat").read_text() % (entries | {"vetos": "true=iprop[u,0,0];"}))
    assert len(python_graphs()) == total > 0


#: Processes at one loop, and the weights of their diagrams, found by hand.
#: Two boxes, four vertex corrections, and the loops of the gluon, the ghost and six quarks.
TOP_PAIR = ("U[p1], Ubar[p2]", "T[q1], Tbar[q2]", ", nosnail", "true = vsum[QED, 0, 0];"), [1] * 6 + [HALF] + [-1] * 7
#: A gluon between the quarks, and the vertex of three gluons.
GLUON = ("Qi, Qibar", "Gl", "", ""), [1, 1]
#: A gluon or a photon between the quarks.
PHOTON = ("photon", "d, dbar", "", ""), [1, 1]
#: Two triangles, two bubbles of a scalar and a graviton, one of two gravitons, and a graviton's self-loop.
GRAVITON = ("Phi1", "Phi1, Graviton", "", ""), [1, 1, 1, 1, HALF, HALF]


@pytest.mark.parametrize(
    ("styles", "count", "model", "process"),
    [
        ("gosam/templates", 3, "gosam/models/sm", TOP_PAIR),
        ("feynhelpers/ExternalTools/QGRAF/Styles", 5, "LoopScalla/QGRAF/Models/QCDTwoFlavors", GLUON),
        ("LoopScalla/QGRAF/Styles", 4, "LoopScalla/QGRAF/Models/QCDTwoFlavors", GLUON),
        ("GWAmplitudes/styles", 10, "alphaloop/Templates/qgraf/SM.dat", PHOTON),
        ("alibrary", 1, "GWAmplitudes/qgraf/gravity", GRAVITON),
    ],
)
def test_real_styles_run(styles, count, model, process):
    """The diagrams are those found by hand, and each style prints them as its rules say, byte for byte."""
    paths = [path for path in real_qgraf(styles).rglob("*") if path.is_file()]
    assert len(paths) >= count
    declarations = real_qgraf(model).read_text().replace("gvattrib=", "order=0, gvattrib=")  # for feyncalc-eft.sty
    (incoming, outgoing, options, more), weights = process
    text = control(incoming, outgoing, 1, f"onshell, notadpole{options}", more)
    listing, declared = diagrams_in(run(declarations, text)), Declared(declarations)
    assert Counter(diagram.weight for diagram in listing) == Counter(weights)
    assert_conventions(listing, declared.fermions)
    for path in paths:
        output = run(declarations, text, path.read_bytes())
        assert output.endswith(after_prologue(path.read_text(), listing, declared)), path.name
        if path.name in ("topolopy.sty", "pyxo.sty", "orientedGraphPython.sty"):
            compile(output, path.name, "exec")
