"""A model's files are read as people save them, are never run, and are refused with a place if not understood."""

import codecs
import re
import sys
from random import Random

import pytest
from support.ufo import FILES, coupling, internal, lorentz, vertex, write_model

import hopfqft as hq

STEMS = [name.removesuffix(".py") for name in FILES if name.endswith(".py")]
SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace("    ", "\t").replace(" = ", "\t=\t").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "long lines": lambda text: text.replace(",\n", "," + " " * 20_000).encode(),
    "double quotes": lambda text: text.replace("'", '"').encode(),
    "marked utf-8": lambda text: codecs.BOM_UTF8 + ("# Gauß\n" + text).encode(),
    "latin-1": lambda text: ("# Gauß\n__author__ = 'José'\n" + text).encode("latin-1"),
    "false declaration": lambda text: ("# coding: nonsense\n# Gauß\n" + text).encode("latin-1"),
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-16", "utf-16-be", "utf-32", "utf-32-le")},
}


@pytest.mark.parametrize("way", SAVED)
def test_the_way_of_saving_does_not_matter(load, model, way):
    assert load(**{stem: SAVED[way](FILES[f"{stem}.py"]) for stem in STEMS}) == model("toy")


def test_a_name_in_a_code_page_needs_its_declaration(load):
    text = FILES["particles.py"].replace("'sv", "'µ")
    assert load(particles=b"# -*- coding: latin-1 -*-\n" + text.encode("latin-1")).field("µ~").barred
    with pytest.raises(hq.HopfQFTError, match=r"particles.py, line 37: name has a byte of an unknown code page"):
        load(particles=text.encode("latin-1"))


def test_python_2_is_read(load, model):
    old = "print 'loading'\ntry:\n\timport decays\n        import absent\nexcept ImportError, error:\n\tpass\n"
    assert load(__init__=old) == model("toy")
    assert load(particles=("texname='u',", r"texname='\upsilon',")).field("u").attribute("texname") == r"\upsilon"


@pytest.mark.parametrize(
    "changes",
    [
        {
            "particles": b"from fractions import Fraction\n"
            + FILES["particles.py"].replace("2/3", "Fraction(2, 3)").encode()
        },
        {"particles": "e.loop_particles = [[[e, a]]]\nParam.G.counterterm = {(1, 0): CTParam.z.value}\n"},
        {"particles": ("e_ = e.anti()", "e_ = Particle(-11, 'e+', 'e-', 2, 1, Param.ZERO, Param.ZERO, 'e+', 'e-', 1)")},
        {"parameters": "import particles, object_library\nall_parameters = object_library.all_parameters\n"},
        {
            "lorentz": (
                "name='FFV', spins=[], structure='Gamma(3,2,1)'",
                "'FFV', [], 'Gamma' + '(3,2,1)'",
            )
        },
        {"vertices": ("V_e_ea = ", '"""A bare string."""\n')},
        {
            "vertices": FILES["vertices.py"]
            .replace("import lorentz as L", "from lorentz import *")
            .replace("L.", "")
            .encode()
        },
        {"vertices": ("color=['1']", "type=['base', ()], color=('1',)")},
        {"function_library": "f = Function('f', ('a', 'z'), 'z', argstype=(bool, complex), defaults=[float])\n"},
        {"__init__": "if __name__ == '__main__':\n    for each in vertices.all_vertices: print(each)\n"},
        {"__init__": None, "function_library": None, "object_library": None},
    ],
)
def test_other_spellings_of_the_same_model(load, model, changes):
    assert load(**changes) == model("toy")


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("configuration.heavy", False),
        ("not configuration.heavy", True),
        ("flavours", True),
        ("flavours == 4 or scheme != 'MW'", False),
        ("3 < flavours <= 5 and scheme in ('MW', 'alpha')", True),
        ("3 < flavours < 5", False),
        ("configuration.heavy and never_evaluated", False),
        ("configuration.heavy is False and unset is None", True),
        ("(flavours if configuration.heavy else 0) or ''", False),
    ],
)
def test_the_branch_that_a_condition_chooses_is_followed(load, model, condition, holds):
    branches = f"if {condition}:\n {vertex('u_ u a', 'FFV up')}elif True:\n {vertex('ve_ ve a', 'FFV up')}else:\n 1/0\n"
    theory = load(
        configuration="heavy = False\nflavours = 5\nscheme = 'MW'\nunset = None\n",
        vertices="import configuration\nfrom .configuration import flavours, scheme, unset\n" + branches,
    )
    added = theory.vertices[len(model("toy").vertices) :]
    assert [each.fields for each in added] == [("u~", "u", "a") if holds else ("ve~", "ve", "a")]


def test_a_further_file_that_the_model_imports_is_read(load, model):
    more = "import particles as P, couplings as C, lorentz as L\n" + vertex("u_ u a", "FFV up")
    assert load(more=more) == model("toy")
    assert load(more=more, __init__="import more\n").vertices[-1].fields == ("u~", "u", "a")


@pytest.mark.parametrize("code", ["open({!r}, 'w')", "__import__('os').mkdir({!r})"])
@pytest.mark.parametrize("where", ["statement", "value", "unread"])
def test_nothing_is_run(load, tmp_path, code, where):
    code, modules = code.format(str(tmp_path / "trace")), set(sys.modules)
    if where == "unread":
        load("default", object_library=code.encode(), CT_vertices=code.encode())
    else:
        with pytest.raises(hq.HopfQFTError, match=r"couplings.py, line \d+: "):
            load("default", couplings=code if where == "statement" else coupling("bad", code))
    assert not (tmp_path / "trace").exists() and not (set(sys.modules) - modules) & {"toy", *STEMS}


def test_a_try_statement_does_not_hide_a_file_that_cannot_be_read(load):
    with pytest.raises(hq.HopfQFTError, match=r"more.py, line 1: absent is imported"):
        load(more="import absent\n", __init__="try:\n    import more\nexcept ImportError:\n    pass\n")


def _vertex_with(structure, particles="e_ e a"):
    return {"lorentz": lorentz("odd", structure), "vertices": vertex(particles, "odd up")}


FAULTS = [
    ({"vertices": "for k in range(3):\n    pass\n"}, "vertices", "statement is not understood"),
    ({"vertices": "import os; x = 1 if os.environ else 2\n"}, "vertices", "condition rests on environ"),
    ({"vertices": "if P.a:\n    pass\n"}, "vertices", "condition rests on a Particle"),
    ({"vertices": "if 1 in [2, int]:\n    pass\n"}, "vertices", "condition rests on int"),
    ({"vertices": "if 1 < 'a':\n    pass\n"}, "vertices", "cannot be compared"),
    ({"vertices": "if 1000 is 1000:\n    pass\n"}, "vertices", "cannot be compared"),
    ({"vertices": "if heavy:\n    pass\n"}, "vertices", "Unknown name 'heavy'"),
    ({"vertices": "x = eval('1')\n"}, "vertices", "call is not understood"),
    ({"vertices": "V_ggg.particles = []\n"}, "vertices", "statement is not understood"),
    ({"vertices": "globals()['V'] = 1\n"}, "vertices", "statement is not understood"),
    ({"vertices": "all_vertices.pop()\n"}, "vertices", "call is not understood"),
    ({"vertices": "x = [k for k in (1, 2)]\n"}, "vertices", "expression is not understood"),
    ({"__init__": "all_vertices = [vertices.V_ggg]\n"}, "__init__", "all_vertices is replaced"),
    ({"__init__": "import absent\n"}, "__init__", "has no file absent.py"),
    ({"lorentz": "3 = Lorentz()\n"}, "lorentz", "this is not Python"),
    ({"lorentz": "x = 1\0\n"}, "lorentz", "zero byte"),
    ({"lorentz": "x = " + "[" * 40 + "]" * 40}, "lorentz", "deeper than the limit of 32"),
    ({"lorentz": "x = " + "[" * 400 + "]" * 400}, "lorentz", "too many nested"),
    ({"lorentz": "x = " + "-" * 100_000 + "1"}, "lorentz", "too long or nests too deep"),
    ({"lorentz": "x = 1" + "+1" * 100_000}, "lorentz", "too long or nests too deep"),
    ({"lorentz": "x = 1/0\n"}, "lorentz", "divides by zero"),
    ({"lorentz": "x = 9" + "; x = x*x" * 40}, "lorentz", "300 digits"),
    ({"lorentz": "x = 'a'" + "; x = x + x" * 40}, "lorentz", "longer than the limit"),
    ({"lorentz": "x = Lorentz('x', name='y')\n"}, "lorentz", "name is given twice"),
    ({"vertices": vertex("e_ e Z", "FFV up")}, "vertices", "Unknown name 'Z'"),
    ({"vertices": vertex("e a a", "FFV up")}, "vertices", "the vertex is odd"),
    ({"vertices": vertex("ghG ghG a", "UUV up")}, "vertices", "one ghost and one antighost"),
    ({"vertices": vertex("ghG ghG_ ghG ghG_", "UUV up")}, "vertices", "one ghost and one antighost"),
    ({"vertices": "Vertex('V', [], ['1'], [L.FFV], {(0,0): C.up})"}, "vertices", "from 1 to 64 particles"),
    ({"vertices": "Vertex('V', [P.a, L.FFV], ['1'], [L.FFV], {})"}, "vertices", "must be a list of Particle"),
    ({"vertices": "Vertex('V', [P.a], ['1'], [L.FFV])"}, "vertices", "needs the argument couplings"),
    ({"vertices": "Vertex('V', [P.a], ['1'], [L.FFV], {(0,1): C.up})"}, "vertices", r"the key \(0, 1\)"),
    ({"vertices": "Vertex('V', [P.a], ['1'], [L.FFV], {(0,0): 'up'})"}, "vertices", "must be a Coupling"),
    ({"vertices": "Vertex('V', [P.a], ['1'], [L.FFV], {(0,0): C.up, (0,0): C.down})"}, "vertices", "occurs twice"),
    ({"vertices": "Vertex('V', [P.a], ['T(1,2,3)'], [L.FFV], {(0,0): C.up})"}, "vertices", "no place 2"),
    ({"vertices": "Vertex('V', colour=['1'])"}, "vertices", "no argument colour"),
    (_vertex_with("Gamma(4,2,1)"), "lorentz", "no place 4"),
    (_vertex_with("Gamma(3,2,-1)"), "lorentz", "must join the places 1, 2"),
    (_vertex_with("Gamma(3,2,-1)*ProjM(1,-1)"), "lorentz", "column of two"),
    (_vertex_with("Gamma(3,2)"), "lorentz", "takes 3 indices"),
    (_vertex_with("1/ProjM(2,1)"), "lorentz", "a denominator"),
    (_vertex_with("Gamma(3,2,1"), "lorentz", r"its end where '\)' should be"),
    (_vertex_with("C(2,1)*C(4,3) + C(2,3)*C(4,1)", "e_ e e_ e"), "lorentz", "different ways"),
    ({"couplings": coupling("x", "ee*gs")}, "couplings", "Unknown parameter 'gs'"),
    ({"couplings": coupling("x", "sinc(ee)")}, "couplings", "no function sinc"),
    ({"couplings": coupling("x", "ee G")}, "couplings", "a name where an operator should be"),
    ({"couplings": coupling("x", "(" * 40 + "1" + ")" * 40)}, "couplings", "deeper than the limit of 32"),
    ({"couplings": coupling("x", "1+" * 500_000 + "1")}, "couplings", "longer than the limit"),
    ({"couplings": coupling("x", "ee", QED=0.5)}, "couplings", "from names to integers"),
    ({"parameters": internal("gw", "2*ee")}, "parameters", "already has another value, in line 21"),
    ({"particles": "Particle(1, 'e+', 'x', 2, 1, 'M', 'W', '', '', 0)"}, "particles", "already declared, in line 20"),
    ({"particles": "Particle(1, 'e+', 'e-', 1, 1, 'M', 'W', '', '', 0)"}, "particles", "the spin and the mass"),
    ({"particles": "Particle(1, 'z z', 'z', 1, 1, 'M', 'W', '', '', 0)"}, "particles", "cannot name a field"),
    ({"particles": "Particle(1, 'z->', 'z', 1, 1, 'M', 'W', '', '', 0)"}, "particles", "cannot name a field"),
    ({"particles": "Particle(1, 'z', 'z', 0, 1, 'M', 'W', '', '', 0)"}, "particles", "spin must be"),
    ({"particles": "Particle(1, 'z', 'z', -1, 1, 'M', 'W', '', '', 0)"}, "particles", "differ from its antighost"),
    ({"particles": "Particle(1, 'z', 'z', 1, 1, 1.5, 'W', '', '', 0)"}, "particles", "mass must be a Parameter"),
    ({"particles": "Particle(1, 'z', 'z', 1, 1, 'M', 'W', '', '', 0, 'zigzag')"}, "particles", "line must be"),
]


@pytest.mark.parametrize(("changes", "stem", "cause"), FAULTS, ids=[cause for *_, cause in FAULTS])
def test_what_is_not_understood_is_refused_with_its_file_and_line(load, changes, stem, cause):
    line = FILES[f"{stem}.py"].count("\n") + 1
    with pytest.raises(hq.HopfQFTError, match=rf"toy.{stem}\.py, line {line}: .*{cause}"):
        load(**changes)


def test_a_sum_may_have_many_terms(load):
    theory = load("default", couplings=("'-G'", repr("+".join(["G"] * 5000))))
    assert str(theory.vertices[8].terms[0].factors()[2]) == "5000*G"


def test_sizes_have_limits(load):
    with pytest.raises(hq.LimitError, match=r"lorentz.py is larger than 16 MiB"):
        load(lorentz="#" * 2**24)
    with pytest.raises(hq.HopfQFTError, match=r"m\d+.py, line 1: imports and blocks nest deeper"):
        load(__init__="import m0\n", **{f"m{k}": f"import m{k + 1}\n" for k in range(40)})


def test_a_folder_that_is_no_model_is_refused(load, tmp_path):
    with pytest.raises(hq.HopfQFTError, match=r"not a UFO model: it has no lorentz.py"):
        load(lorentz=None)
    with pytest.raises(hq.HopfQFTError, match=r"vertices.py: no vertex is declared"):
        load(vertices=b"")
    with pytest.raises(hq.HopfQFTError, match="Give one of the folders in it: toy"):
        hq.load_theory(tmp_path)


@pytest.mark.parametrize("options", [{"submodel": "a"}, {"restriction": 1}, {"unitary_gauge": "no"}])
def test_options_that_do_not_fit_are_refused(tmp_path, options):
    with pytest.raises(hq.HopfQFTError):
        hq.load_theory(write_model(tmp_path / "toy"), **options)


def damaged(text, random):
    tokens = re.findall(r"\w+|\s+|.", text)
    strangers = ["None", "True", "[]", "{}", "()", "''", "-", "0", "1e999", "2j", "b'x'", "...", "**", "'", "\\", "é"]
    for _ in range(random.randint(1, 2)):
        at = random.randrange(len(tokens))
        tokens[at : at + random.choice([0, 1, 1, 1, 3])] = [random.choice(random.choice([tokens, strangers, [""]]))]
    return "".join(tokens).encode()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_damaged_model_loads_or_is_refused_by_name(tmp_path):
    random, folder, loaded = Random(0), write_model(tmp_path / "toy"), 0
    for _ in range(400):
        name = random.choice([name for name in FILES if name not in ("object_library.py", "CT_vertices.py")])
        (folder / name).write_bytes(damaged(FILES[name], random))
        try:
            theory = hq.load_theory(folder, restriction=random.choice([None, "default"]))
            loaded += bool([term.factors() for each in theory.vertices for term in each.terms])
        except hq.HopfQFTError as error:
            assert re.search(r"\.(py|dat), line \d+|cannot be made a SymPy", str(error))
        (folder / name).write_text(FILES[name])
    assert 20 < loaded < 380
