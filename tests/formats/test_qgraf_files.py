"""The two languages: what each statement and keyword does, what is refused, and files as people save them."""

import gzip
import os
import random
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest
from support.qgraf import MODELS, RAYS, control, diagrams_in, run, write

import hopfqft as hq
from hopfqft.formats.qgraf import keywords, listing, printer, run_control_file

MODEL = "[title = 'it''s <mine>']\n" + MODELS["mixed"]
COMPTON = control("f[a], A[b]", "f[c], s[d]", 0, more="true = plink[-1, -3];")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def style(diagram="", prologue="", epilogue=""):
    """A section with no text has no line."""
    sections = {"prologue": prologue, "diagram": diagram, "epilogue": epilogue, "exit": ""}
    return "".join(f"<{name}>\n" + f"{text}\n" * bool(text) for name, text in sections.items())


def printed(diagram, text=COMPTON):
    return run(MODEL, text, style(diagram)).removesuffix("\n")


def refusal(text, style=RAYS, model=MODEL):
    with pytest.raises(hq.HopfQFTError) as error:
        run(model, text, style)
    assert set(os.listdir()) == {"control", "model", "style"}
    return str(error.value)


@pytest.fixture
def vertex():
    """The numbers of X = [F(2), f(-1), A(-3)] and Y = [F(-2), s(-4), f(1)], which a generator is free to choose."""
    first = printed("<in_loop><vertex_index><end><back>")
    return {"X": first, "Y": str(3 - int(first))}


@pytest.mark.parametrize(
    ("keyword", "incoming", "outgoing", "propagator", "rays"),
    [
        ("<field>", "f A", "f s", "f", "F f A F s f"),
        ("<dual-field>", "F A", "F s", "F", "f F A f s F"),
        ("<field_index>", "-1 -3", "-2 -4", "1", "2 -1 -3 -2 -4 1"),
        ("<dual-field_index>", None, None, "2", "1 0 0 0 0 2"),
        ("<field_type>", "1 1", "2 2", "3", "3 1 1 2 2 3"),
        ("<field_sign>", "- +", "- +", "-", "- - + - + -"),
        ("<momentum>", "a b", "c d", "a+b", "-a-b a b -c -d a+b"),
        ("<dual-momentum>", "-a -b", "-c -d", "-a-b", "a+b -a -b c d -a-b"),
        ("<in_index>", "1 2", None, None, None),
        ("<out_index>", None, "1 2", None, None),
        ("<leg_index>", None, "3 4", None, None),
        ("<propagator_index>", None, None, "1", "1 -1 -3 -2 -4 1"),
        ("<vertex_index>", "X X", "Y Y", "Y", "X X X Y Y Y"),
        ("<vertex_degree>", "3 3", "3 3", "3", "3 3 3 3 3 3"),
        ("<ray_index>", "2 3", "1 2", "3", "1 2 3 1 2 3"),
        ("<dual-vertex_index>", None, None, "X", "Y 0 0 0 0 X"),
        ("<dual-vertex_degree>", None, None, "3", "3 0 0 0 0 3"),
        ("<dual-ray_index>", None, None, "1", "3 0 0 0 0 1"),
        ("[m]", "mf 0", "mf m's", "mf", "mf mf 0 mf m's mf"),
        ("[dual-m]", None, None, None, None),
        ("[Q]", "-1 0", "-1 0", "-1", "+1 -1 0 +1 0 -1"),
        ("[dual-Q]", "+1 0", "+1 0", "+1", "-1 +1 0 -1 0 +1"),
        ("[tag]", "e e", "y y", "y", "e e e y y y"),
        ("[dual-tag]", None, None, "e", None),
        ("<legs_out>", "2 2", "2 2", "2", "2 2 2 2 2 2"),
    ],
)
def test_a_keyword_in_each_loop(keyword, incoming, outgoing, propagator, rays, vertex):
    if rays and vertex["X"] == "2":
        rays = " ".join(rays.split()[3:] + rays.split()[:3])
    loops = {
        "<in_loop>": incoming,
        "<out_loop>": outgoing,
        "<propagator_loop>": propagator,
        "<vertex_loop><ray_loop>": rays,
    }
    for loop, expected in loops.items():
        text = f"{loop}{keyword} {'<end>' * loop.count('_loop')}<back>"
        if expected is None:
            assert refusal(COMPTON, style(text)).startswith(f"style, line 3: {keyword} cannot stand")
        else:
            assert printed(text) == expected.translate(str.maketrans(vertex))


def test_keywords_of_the_whole_diagram():
    text = "<diagram_index>: <sign> (<minus>) <symmetry_factor> <symmetry_number>"
    text += (
        " <legs> <legs_in> <legs_out> <loops> <propagators> <vertices> [title]<vertex_loop> [tag]<vertex_degree><end>"
    )
    assert printed(text, control("s", "", 1, more="index_offset = 98;")).splitlines() == [
        "99: - (-) 1 1 1 1 0 1 1 1 it's <mine> y3",
        "100: + () 1/2 2 1 1 0 1 1 1 it's <mine> h3",
    ]


def test_a_symmetry_factor_of_any_size_is_printed():
    model = f"[a, a, +] [{', '.join('a' * 52)}]"
    expected = 2**25 * 15511210043330985984000000  # 25! for the order of the self-loops
    assert run(model, control("a", "a", 25), style("<symmetry_factor>")) == f"1/{expected}\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<<a>> [[[title]]] <<<legs>>>", "<a> [it's <mine>] <4>"),
        ("a \t \n<back>b", "ab"),
        ("a\n  <back>\nb", "a\n \nb"),
        ("% no comment\n* nor this", "% no comment\n* nor this"),
        ("x<legs>é<back><back>𝜓<legs><back><back>", "x"),
        ("(<in_loop><field>,\n<end><back><back>)", "(f,\nA)"),
        ("ab<in_loop><back><end>c", "c"),
        ("x" * 100_000 + "<legs>", "x" * 100_000 + "4"),
    ],
    ids=range(8),
)
def test_text_is_printed_as_it_is_but_for_doubles_and_backs(text, expected):
    assert printed(text) == expected


def test_back_after_a_loop_that_never_ran_deletes_what_is_before_it():
    assert printed("a(<propagator_loop><field>,<end><back>)", control("f", "f, A", 0)) == "a)"


def test_the_prologue_repeats_the_statements_of_its_own_output():
    head = "\ufeff% first\nconfig = lf;  % why\n style = 'style';\n output = 'o'\n\n*\n\t'ut';  "
    head += "\noutput='two';\nstyle='style';"
    frame = style(
        "",
        "<program> [title]\n<command_loop>{<command_line_loop>|<command_data><back><end>}<end>",
        "<command_loop><command_data><end><diagram_index>",
    )
    text = run(MODEL, control("s", "", "1 to 1", more="index_offset = 5;", head=head), frame)
    rest = [
        "model = 'model';",
        "in = s;",
        "out = ;",
        "loops = 1 to 1;",
        "loop_momentum = k;",
        "options = ;",
        "index_offset = 5;",
    ]
    assert text.split("\n") == [
        f"hopfqft-{hq.__version__} it's <mine>",
        "{|config = lf;}{| style = 'style';}{| output = 'o'|\t'ut';}" + "".join(f"{{|{line}}}" for line in rest),
        *["config = lf;", " style = 'style';", " output = 'o'", "\t'ut';", *rest, "2", ""],
    ]
    assert "{|config = lf;}{|output='two';}{|style='style';}{|model" in Path("two").read_text()


def test_the_times_are_those_of_the_run():
    before = datetime.now(UTC).replace(microsecond=0)
    full, raw = run(MODEL, COMPTON, style(prologue="<full_time>\n<raw_time>")).splitlines()
    assert re.fullmatch(r"\d{4}/\d\d/\d\d \d\d:\d\d:\d\d\.\d{3} [+-]\d{4}", full) and len(raw) == len(full) - 4
    assert before <= datetime.strptime(raw, "%Y%m%d %H%M%S.%f %z") <= datetime.now(UTC)


def test_with_no_diagram_the_file_has_the_prologue_and_the_epilogue():
    assert run(MODEL, control("f", "s, s", 0), style("never", "first", "<diagram_index>")) == "first\n0\n"


def test_loop_orders_run_either_way_and_are_numbered_through():
    for span, expected in ("0 to 2", "0" + "1" * 6 + "2" * 50), ("1 thru 0", "1" * 6 + "0"):
        rows = run("qed", control("A", "psi, psibar", span), style("<diagram_index> <loops>")).splitlines()
        assert rows == [f"{number} {loops}" for number, loops in enumerate(expected, 1)]


@pytest.mark.parametrize(
    "head",
    [
        "",
        "output = '';\nstyle = 'absent';",
        "output = ;\nstyle = ;",
        "config = nolist;\noutput = 'out';\nstyle = 'style';",
    ],
)
def test_a_run_may_only_count(head):
    write(model=MODELS["qed"], control=control("A", "psi, psibar", 2, head=head).replace("= k;", "= ;"))
    assert run_control_file("control", print) == 50 and set(os.listdir()) == {"model", "control"}


def test_folders_submodels_and_blanks_in_names():
    os.mkdir("in")
    model = "[submodels :: a, b] [v_sectors :: v] [s, s, +] [s, s, s] sector[v] [s, s, s, s] end[v]"
    write(**{"in/m": model + "submodel[a] [exclude :: v] end[a] submodel[b] [include :: v] end[b]", "in/s": RAYS})
    for name, choice, count in ("a", "a // ' m '", 3), ("b", "b//'m'", 4):
        head = "config = noblanks, delete, flush;\nmodel_dir = 'in';\nstyle_dir = 'in/';\noutput_dir = 'i n/';"
        head += f"\noutput = '{name} .gz';\nstyle = 's';"
        write(control=control("s, s", "s, s", 0, head=head).replace("'model'", choice))
        assert run_control_file("control", print) == len(diagrams_in(Path(f"in/{name}.gz").read_text())) == count
    with pytest.raises(hq.HopfQFTError, match=r"line 1: in/b\.gz exists\. That delete .* is unconfirmed"):
        run_control_file("control", print)


VALID = control("f, F", "s, s", 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("options = ", "options = onshel", "line 8: unknown option 'onshel'. Did you mean 'onshell'"),
        ("options = ", "options = onepi,\nnobridge", "line 9: nobridge is not part of QGRAF 3.6.10"),
        ("options = ", "options = nosbridge", "nosbridge is not part"),
        ("options = ", "zero_momentum = z;\noptions = ", "line 8: zero_momentum is not part"),
        ("options = ", "options = topol", "line 8: topol is for models of one neutral field"),
        ("options = ;", "", "control: the statement options is due"),
        ("options = ;", "options = ", "line 8: expected a name, but the file ends"),
        ("in = f, F;", "in = f, F", "line 5: expected the ';' that ends the statement in, but found 'out'"),
        ("in = f, F;", "", "line 5: the statement in is due"),
        ("in = f, F;\n", "in = f, F; ", "line 4: found 'out' after ';'"),
        ("in = f", "IN = f", "line 4: unknown statement 'IN'. Did you mean 'in'"),
        ("in = f", "in = e", "line 4: unknown field 'e'"),
        ("in = f", "in = f[p]", "line 4: F has no momentum"),
        ("in = f", "in = f[-p]", "line 4: expected the name of a momentum"),
        ("f, F;\nout = s, s", ";\nout = ", "line 4: a process needs from 1 to 100 legs"),
        ("f, F", "s, " * 99 + "s", "and this has 102"),
        ("out = s, s;\nloops = 1", "out = ;\nloops = 1 to 0", "line 6: legs + 2 * loops must be at least 3"),
        ("loops = 1", "loops = -1", "line 6: loops cannot be negative"),
        ("loops = 1", "loops = 1.0", "line 6: expected a whole number, but found '1.0'"),
        ("loops = 1", "loops = " + "9" * 5000, "at most 18 digits"),
        ("loops = 1", "loops = 0 to 101", "at most 100 loops"),
        ("loops = 1", "loops = 0 to 40", "beyond reach"),
        ("loops = 1;", "loops = 1;\nloops = 2;", "line 7: loops is already given in line 6"),
        ("loops = 1;", "loops = 1;\nconfig = ;", "line 7: the statement config must come before loops"),
        ("= k;", "= ;", "line 7: loop_momentum needs a name"),
        ("= k;", "= q;", "line 7: q1 would be the momentum of both a loop and a leg"),
        ("style = 'style';", "", "each output statement needs one style statement"),
        ("style = 'style';", "style = '';", "line 2: the output out needs a style file"),
        ("'style';", "'style';\noutput = './out';\nstyle = 'style';", "line 3: two outputs are the same file"),
        ("'style';", "'style';" + "\noutput = '';\nstyle = '';" * 4, "line 9: there can be at most 4 outputs"),
        ("'style'", "'absent'", "Cannot read absent"),
        ("'out'", "'absent/out'", "Cannot write absent/out"),
        ("'model'", "'qed'", "Cannot read qed"),
        ("'model'", "model", "line 3: the model is given as"),
        ("'model'", "‘model’", "line 3: the model is given as"),
        ("'model'", "'model", "line 3: a string has no closing quote"),
        ("output", "config = info, noinfo;\noutput", "line 1: config takes only one of"),
        *(
            ("options = ;", f"options = ;\n{statement};", f"line 9: {message}")
            for statement, message in [
                ("partition = 3^1 3^2", "a partition names degrees"),
                ("partition = 2^1", "a partition names degrees"),
                ("partition = 4^1+", "a partition names degrees"),
                ("partition = ", "a partition names degrees"),
                ("true = prop[0, 0]", "unknown operator 'prop'"),
                ("true = iprop[t, 0, 0]", "unknown field 't'"),
                ("true = iprop[f, 0]", "iprop[…, a, b] must end in two whole numbers"),
                ("true = iprop[f, 2, 1]", "iprop[…, a, b] must end in two whole numbers"),
                ("true = chord[f, -1, 1]", "chord counts propagators"),
                ("true = iprop[[f], 0, 1]", "expected a name or a whole number, but found '['"),
                ("true = vsum[G, 0, 1]", "unknown vertex function 'G'"),
                ("true = vsum[0, 1]", "vsum takes one function"),
                ("true = vsum[tag, 0, 1]", "the vertex function tag must be an integer"),
                ("true = psum[Q, 0, 1]", "unknown propagator function 'Q'"),
                ("true = plink[-1, -2, -3, -4]", "plink cannot list all the legs"),
                (
                    "true = plink[-5]",
                    "list legs by their indices, each at most once. Those of this process are -1, -3,",
                ),
                ("true = elink[-1, -1, incl, 1, 1]", "list legs by their indices"),
                ("true = elink[-1, -2, 1, 1]", "elink needs incl or excl"),
                ("true = elink[-1, -2, excl, 1, 3]", "the bounds of this elink must lie from 1 to 2"),
            ]
        ),
        ("options = ;", "options = ;" + "\ntrue = iprop[0, 9];" * 1001, "line 1009: there are more conditions than"),
        ("options = ;", "options = ;\n%" + " " * 2**20, "larger than 1 MiB, the limit for a control file"),
    ],
    ids=lambda text: text[:30],
)
def test_a_faulty_control_file_is_refused_with_its_line(old, new, message):
    assert old in VALID and message in refusal(VALID.replace(old, new, 1))


@pytest.mark.parametrize(
    ("model", "text", "style", "message"),
    [
        ("[s, s, +]\n[s, s]", control("s", "s", 1), RAYS, "model, line 2: a control file needs three fields or more"),
        ("[s, s, +, internal] [s, s, s]", control("s", "s", 1), RAYS, "control, line 4: s cannot be a leg"),
        ("phi3", control("phi", "phi", 1, "floop"), RAYS, "floop needs a model with an anticommuting field"),
        ("exotic", control("q", "q", 1, "notfloop"), RAYS, "notfloop needs a model"),
        (
            MODEL + "[A, A, A]",
            control("s", "s", 1, more="true = vsum[g, 0, 1];"),
            RAYS,
            "no value of g for the vertex [A, A, A]",
        ),
        (
            MODEL + "[B, B, +]",
            VALID,
            style("<in_loop>[m]<end>"),
            "style, line 3: the model has no value of m for the field B",
        ),
        (MODEL + "[m = 1]", VALID, style("<in_loop>[m]<end>"), "the model gives m to a constant and to a field"),
    ],
    ids=range(7),
)
def test_what_does_not_suit_the_model_is_refused(model, text, style, message):
    assert message in refusal(text, style, model)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (style("<momentum_loop><end>"), "line 3: <momentum_loop> is not part of QGRAF 3.6.10"),
        (style("<leg_loop><end>"), "line 3: <leg_loop> is a keyword of QGRAF 2"),
        (style("<symetry_factor>"), "line 3: unknown keyword 'symetry_factor'. Did you mean 'symmetry_factor'"),
        (style("[titel]"), "line 3: unknown function or constant 'titel'. Did you mean 'title'"),
        (style("[tag]"), "line 3: [tag] cannot stand here"),
        (style("<vertex_loop>[m]<end>"), "line 3: [m] cannot stand here"),
        (style(epilogue="[m]"), "line 4: [m] cannot stand here"),
        (style("<vertex_loop><field><end>"), "<field> cannot stand directly in <vertex_loop>"),
        (style("<in_loop>" * 10_000), "<in_loop> cannot stand directly in <in_loop>"),
        (style("<ray_loop><end>"), "<ray_loop> cannot stand directly in <diagram>"),
        (style("<program>"), "<program> cannot stand directly in <diagram>"),
        (style(prologue="<diagram_index>"), "line 2: <diagram_index> cannot stand directly in <prologue>"),
        (style(prologue="<command_data>"), "<command_data> cannot stand directly in <prologue>"),
        (style("<in_loop>\nx"), "line 3: <in_loop> has no <end>"),
        (style("x\n<end>"), "line 4: this <end> closes no loop"),
        (style("a -> b"), "line 3: '>' belongs to no keyword or function. To print it, write it twice"),
        (style("f[x, y]"), "line 3: '[' belongs to no keyword"),
        (style("<back>", "text"), "line 4: <back> has nothing to delete"),
        (style("x<loops>\n<back><back><back><back>"), "line 4: <back> has nothing to delete"),
        (style("x", epilogue="<back>"), "line 5: <back> has nothing to delete"),
        (style("<diagram>"), "line 3: <diagram> is missing or out of place"),
        (style().replace("<exit>", ""), "style: <exit> is missing or out of place"),
        (" " + style(), "line 1: before <prologue>"),
        (style() + "text", "line 5: after <exit>"),
        (style("\0"), "line 3: there is a zero byte"),
        (style("x" * 2**20), "larger than 1 MiB, the limit for a style file"),
        (gzip.compress(RAYS.encode()), "style: the file is compressed"),
    ],
    ids=lambda text: repr(text[11:45]),
)
def test_a_faulty_style_is_refused_with_its_line(text, message):
    assert message in refusal(VALID, text)


@pytest.mark.parametrize(
    ("module", "text"),
    [
        (keywords, style("[title]" * 100)),
        (printer, style(f"<in_loop>{'<momentum>' * 1000}<end>")),
        (listing, style(prologue=f"<command_loop>{'<command_data>' * 20}<end>")),
    ],
    ids=["compiling", "a diagram", "the prologue"],
)
def test_the_text_of_one_section_is_limited(module, text, monkeypatch):
    monkeypatch.setattr(module, "MOST_PRINTED", 1000)
    assert "style: one run of a section prints more than the limit" in refusal(VALID, text)


SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1 in a comment": lambda text: f"% Müller\n{text}".encode("latin-1"),
    "trailing tabs": lambda text: text.replace("\n", " \t\n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: (text + "\x1a").encode(),
    "a long line": lambda text: f"{text}\n#{'-' * 200_000}".encode(),
}


@pytest.mark.parametrize("saved", SAVED)
def test_files_as_people_save_them_give_the_same_bytes(saved):
    frame = RAYS.replace("<diagram>", "α" * ("latin" not in saved) + "\t<command_loop><command_data><end>\n<diagram>")
    text = VALID.replace(" = ", "\t=\t")
    expected = run(MODEL, text, frame)
    assert "in\t=\tf, F;\n" in expected and diagrams_in(expected)
    assert run(*(SAVED[saved](each) for each in (MODEL, text, frame))) == expected


def test_a_style_in_a_legacy_code_page_keeps_its_bytes():
    run(MODEL, COMPTON, style("ü°<legs>°<back>ü<legs><back><back>", "é°<back>").encode("latin-1"))
    assert Path("out").read_bytes() == "é\nü°4\n".encode("latin-1")


FUZZED = {
    "control": control(
        "f[a], F[b]",
        "s[c]",
        "0 to 1",
        "nosigma, cycli",
        "index_offset = 3;\npartition = 3^(1+) 4^0;\ntrue = psum[w, -4, 4];\nfalse = elink[-1, -2, excl, 1, 1];\n"
        "false = bridge[f, s, 1, 1];\nfalse = plink[-3];",
        "config = info;\noutput = 'out';\nstyle = 'style';",
    ),
    "style": style(
        "<sign><in_loop>[[[Q]<back>]]<end><propagator_loop>[dual-tag]<dual-momentum>\n<end><back><new_elinks>"
        "<vertex_loop><<[g]<ray_loop><dual-ray_index>,<end>>><end>",
        "[title]<command_loop><command_line_loop><command_data><back><end><end>",
        "<diagram_index>",
    ),
}


@pytest.mark.parametrize("name", FUZZED)
def test_a_mangled_file_is_run_or_refused_and_never_crashes(name):
    rng, outcomes = random.Random(name), []
    words = re.findall(r"<[\w-]+>|\w+|\s+|.", FUZZED[name])
    spare = [*words, "\0", "\r", "\udcff", "é", "²", "٣", "-1", "0", "1/2", "9" * 30, "''", "//", "\u2028"]
    for _ in range(400):
        mangled = list(words)
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(mangled))
            mangled[at : at + rng.randint(0, 2)] = rng.choices(spare, k=rng.randint(0, 2))
        files = FUZZED | {"model": MODEL, name: "".join(mangled).encode(errors="surrogateescape")}
        for old in os.listdir():
            os.unlink(old)
        write(**files)
        try:
            outcomes.append(run_control_file("control", lambda line: None, limit=1000))
        except hq.HopfQFTError:
            outcomes.append(None)
            assert set(os.listdir()) == set(files)
    assert outcomes.count(None) > 100 and sum(map(bool, outcomes)) > 10
