"""Small model, control and style files that are written the way real calculations write theirs."""

import re
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
from support.qgraf import RAYS, check_momenta, control, defined_sign, diagrams_in, run, write
from support.styles import Declared, after_prologue

import hopfqft as hq
from hopfqft.formats.qgraf import run_control_file

HALF = Fraction(1, 2)

MODEL = """\
  *codes: top -> 6, anti-top -> -6
[ model = 'Tops and glue' ]
**************
% lines
[top, topbar,     -; SPIN=1, MASS='mt', code=('+6', '-6'),
                     look=', arrow=forward, width=2']
 [ fp, fpbar, -, notadpole ; SPIN=0, MASS='0', code=('82','-82'), look='']
[glue,glue,+;SPIN=2,MASS='0',code=('21'),look=', shape=coil']
[lep, lepbar, - , external; SPIN=1, MASS='0', code= ('+11', '-11'), look='']
[light, light, +; SPIN=2, MASS='0', code=('22'), look=', shape=wave']

# vertices
[topbar,glue,top; both='100', strong='+1', weak='0']
[fpbar, glue, fp; both='100', strong='+1', weak='0']
[glue, glue, glue; both='100', strong='+1', weak='0']
[glue, glue, glue, glue; both='200', strong='+2', weak='0']
[topbar, top, light; both='1', strong='0', weak='+1']
[lepbar, lep, light; both='1', strong='0', weak='+1']
[topbar, top, topbar, top; both='10000', strong='0', weak='0']
[glue,glue,glue,glue,glue,glue; both='20000', strong='0', weak='0']
*[light, glue, glue]
"""

STYLES = {
    "algebra": """\
% for a program that folds its input

<prologue>
* <<[model]>> by <program>
<command_loop><command_line_loop>* <command_data>
<back><end><end>*--#[[ all:
<diagram>
*--#[[ n<diagram_index>:
  <back>
L n<diagram_index> = (<sign>1)*(<symmetry_factor>)
<in_loop><back> *
  ket([[f.<field>]],<in_index>,v<vertex_index>r<ray_index>s[SPIN],
<back> <momentum>,[MASS])
<end><back>
<out_loop><back> *
  bra([[f.<field>]],<out_index>,<leg_index>,<momentum>,[[[code]]])
<end><back>
<propagator_loop>  *line(<field>(<field_index>,<momentum>),
<back> <dual-field>(<dual-field_index>,<dual-momentum>),[dual-code])
<end>
<back><back>
<vertex_loop>  *v<vertex_degree>(<ray_loop><field>(<propagator_index>), <end><back><back>)*g^[strong]*
<end><back><back>;
*--#]] n<diagram_index>:
<epilogue>
#define COUNT "<diagram_index>"

<exit>

""",
    "markup": """\
<prologue>
<<list>>
<diagram>
<<graph id="<diagram_index>" weight="<minus>1/<symmetry_number>">>
<<!-- <legs> = <legs_in> + <legs_out>; <loops>, <propagators>, <vertices> -->>
<propagator_loop>
<back> <<edge from="<dual-vertex_index>.<dual-ray_index>/<dual-vertex_degree>"
<back> to="<vertex_index>.<ray_index>" kind="<field_type><field_sign>[look]"/>>
<end><back>
<vertex_loop> <<node>><ray_loop>
<back><field_index>:<dual-field_index>:<dual-field>:<field_type>,
<back><end><back><</node>>
<end><</graph>>
<epilogue>
<</list>>
<exit>""",
    "lists": """\
<prologue>
{
<diagram>
 D[["<in_loop><field><end>", "<out_loop><field><end>", <sign><symmetry_factor>,
  {<propagator_loop>
   P[[[code], <momentum>]],
<back><end><back>},
  {<vertex_loop>"<ray_loop><field><end>", <end><back><back>}]],
<epilogue>
}
<exit>
""".replace(",\n", ",   \n"),  # blanks at the end of a line are dropped
}

#: At one loop, without the vertices of four tops and of six gluons. The weights were found by hand.
PROCESSES = {
    # The loops of the top and the ghost, the gluon's bubble, and its self-loop.
    "gluon": (("glue", "glue", 1, "onepi", "true = vsum[both, 200, 200];"), [-1, -1, HALF, HALF]),
    # A gluon between the tops, and a loop of tops that turns the photon into a gluon.
    "tops": (("lep, lepbar", "top, topbar", 1, "onshell, notadpole", "true=vsum[both,202,202];"), [1, -1]),
    # No propagator, so a loop runs zero times.
    "contact": (("top, topbar", "light", 0), [1]),
    # All legs come in. One graph has the vertex of four gluons, and three have a gluon in a channel.
    "incoming": (("glue,glue,glue,glue", "", 0), [1] * 4),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_model_has_what_it_declares():
    write(model=MODEL)
    theory = hq.load_theory("model")
    assert [theory.field(name).attribute("code") for name in ("top", "topbar", "glue")] == ["+6", "-6", "21"]
    assert [theory.field(name).attribute("look") for name in ("topbar", "fp")] == [", arrow=forward, width=2", ""]
    assert [theory.field(name).keywords for name in ("fp", "lepbar")] == [{"notadpole"}, {"external"}]
    assert [len(vertex.fields) for vertex in theory.vertices] == [3, 3, 3, 4, 3, 3, 4, 6]
    assert theory.constants == {"model": "Tops and glue"}


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize("style", STYLES)
def test_a_style_prints_the_diagrams_as_its_rules_say(style, process):
    (arguments, weights), declared = PROCESSES[process], Declared(MODEL)
    listing = diagrams_in(run(MODEL, control(*arguments)))
    assert Counter(diagram.weight for diagram in listing) == Counter(weights)
    for diagram in listing:
        assert diagram.weight * defined_sign(diagram, declared.fermions) > 0
        check_momenta(diagram)
    assert run(MODEL, control(*arguments), STYLES[style]).endswith(after_prologue(STYLES[style], listing, declared))


def test_one_diagram_written_out():
    text = run(MODEL, control("top[a], topbar[b]", "light[c]", 0), STYLES["lists"])
    assert text == '{\n D["toptopbar", "light", +1,\n  },\n  {"topbartoplight"}],\n}\n'


def test_a_control_file_with_three_outputs_joined_strings_and_long_statements():
    Path("my styles").mkdir()
    write(**{"my styles/algebra.sty": STYLES["algebra"], "rays": RAYS, "lists": STYLES["lists"], "model.dat": MODEL})
    text = """
output= './first.frm' ;
*output= './unused' ;
 style= './my sty'
 'les/algebra.sty' ;
 output = 'second' ;
 style = 'rays' ;
 output = 'third' ;
 style = 'lists' ;
model= './model.dat';
* one name for two legs
in = lepbar[p1], lep[p2];
out = lepbar[p1],  lep[p2];
 loops=           1 ;
loop_momentum= k;
options=  notadpoles,nosnail,onshell ;
true = bridge[top, fp,
 glue, 0 , 0];
true=chord[light, 0,  0];
true=iprop[top,1,30];
false = plink[-1, -2];
*true=iprop[light,0,0];
"""
    write(control=text)
    screen = []
    # Of the top's loop in the photons of the two channels, the one with the annihilation is left.
    assert run_control_file("control", screen.append) == 1
    assert re.search(r"total = +1 connected diagram\b", "\n".join(screen))
    [diagram] = diagrams_in(Path("second").read_text())
    assert diagram.weight == -1 and diagram.owner[-1] == diagram.owner[-3]
    first = Path("first.frm").read_text()
    assert first.startswith("* <Tops and glue> by hopfqft-") and first.endswith('#define COUNT "1"\n\n')
    assert "*  style= './my sty'\n*  'les/algebra.sty' ;\n* model= './model.dat';\n* in = " in first
    assert Counter(re.findall(r"P\[([+\d]+)", Path("third").read_text())) == {"22": 2, "+6": 2}
    assert not Path("unused").exists()


def test_a_vertex_of_four_equal_fermions_has_the_sign_of_its_printed_indices():
    """Two tops annihilate through a bubble, or exchange one in either of two channels."""
    listing = diagrams_in(run(MODEL, control("top, top", "top, top", 1, "onepi", "true = vsum[both, 20000, 20000];")))
    assert sorted(abs(diagram.weight) for diagram in listing) == [HALF, 1, 1]
    assert all(diagram.weight * defined_sign(diagram, ["top", "topbar"]) > 0 for diagram in listing)
