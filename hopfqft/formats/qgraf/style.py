"""Parsing a style file: the template for an output file.

Its three sections are the prologue, the text for each diagram, and the epilogue. Each is fixed text, mixed with
*keywords* such as ``<sign>``, *functions* of the model such as ``[mass]``, and *loops* such as ``<vertex_loop>`` …
``<end>``.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hopfqft.formats.model_files.text import faults_of, read_text
from hopfqft.formats.model_files.tokens import COMMENT, LINE_END, ModelError
from hopfqft.formats.qgraf.control import not_among, unconfirmed
from hopfqft.formats.qgraf.printer import CHANGES, COUNTS
from hopfqft.foundations.files import FilePath, file_name

MOST_BYTES = 2**20

_MARKS = ("<prologue>", "<diagram>", "<epilogue>", "<exit>")
_PIECE = re.compile(r"(<<|>>|\[\[|\]\])|<([\w-]+)>|\[((?:dual-)?\w+)\]|([^<>\[\]]+)|(.)")
_DROPPED = ("leg_loop", "sub_loop", "edge_index", "prologue_loop", "data")

_FRAME = ["prologue", "epilogue", "command_loop", "command_line_loop"]
#: The loops that run over fields, and those of them whose field may be the end of a propagator.
OVER_FIELDS = ["in_loop", "out_loop", "propagator_loop", "ray_loop"]
_OVER_ENDS = ["propagator_loop", "ray_loop"]
_DIAGRAM = ["diagram", "vertex_loop", *OVER_FIELDS]
#: For each keyword, the sections and loops in which it may stand directly.
_PLACES = {
    name: places
    for names, places in [
        ("back", _FRAME + _DIAGRAM),
        ("program full_time raw_time", _FRAME),
        ("command_loop", ["prologue", "epilogue"]),
        ("command_line_loop", ["command_loop"]),
        ("command_data", ["command_loop", "command_line_loop"]),
        ("diagram_index", ["epilogue", *_DIAGRAM]),
        (" ".join(["sign minus symmetry_factor symmetry_number", *COUNTS, *CHANGES]), _DIAGRAM),
        ("in_loop out_loop propagator_loop vertex_loop", ["diagram"]),
        ("ray_loop", ["vertex_loop"]),
        ("field dual-field field_index field_type field_sign momentum dual-momentum ray_index", OVER_FIELDS),
        ("vertex_index vertex_degree", [*OVER_FIELDS, "vertex_loop"]),
        ("propagator_index dual-field_index dual-vertex_index dual-vertex_degree dual-ray_index", _OVER_ENDS),
        ("in_index", ["in_loop"]),
        ("out_index leg_index", ["out_loop"]),
    ]
    for name in names.split()
}


class Keyword(NamedTuple):
    """``<name>``, or a loop with its ``body``."""

    line: int
    name: str
    body: "list[Piece] | None" = None


class Function(NamedTuple):
    """``[name]``"""

    line: int
    name: str


Piece = str | Keyword | Function


class Style(NamedTuple):
    path: str
    prologue: list[Piece]
    diagram: list[Piece]
    epilogue: list[Piece]


def load_style(source: FilePath) -> Style:
    """The style of a file. Bytes of an unknown code page are printed as they are."""
    path = file_name(source)
    with faults_of(path):
        return Style(path, *(_parsed(*section) for section in _sections(read_text(path, MOST_BYTES, "style file"))))


def _sections(text: str) -> Iterator[tuple[str, list[tuple[int, str]]]]:
    """Each section's name and numbered lines."""
    passed, lines = 0, list[tuple[int, str]]()
    for number, typed in enumerate(LINE_END.split(text), 1):
        line = typed.rstrip(" \t\x1a").lstrip("\ufeff")
        if "\0" in line:
            raise ModelError(number, "there is a zero byte. The file must be plain text.")
        if passed < len(_MARKS) and line == _MARKS[passed]:
            if passed:
                yield _MARKS[passed - 1][1:-1], lines
            passed, lines = passed + 1, []
        elif 0 < passed < len(_MARKS):
            lines.append((number, line + "\n"))
        elif not COMMENT.match(line):
            place = "after <exit>" if passed else "before <prologue>, which stands alone at the start of its line,"
            raise ModelError(number, f"{place} there may be only blank lines, and comments that begin with %, # or *.")
    if passed < len(_MARKS):
        raise ModelError(None, _misplaced_mark(_MARKS[passed]))


def _misplaced_mark(mark: str) -> str:
    return f"{mark} is missing or out of place. A style has the lines {', '.join(_MARKS)}: each alone, once, in order."


def _parsed(section: str, lines: list[tuple[int, str]]) -> list[Piece]:
    pieces: list[Piece] = []
    opened = [(Keyword(0, section), pieces)]
    for number, line in lines:
        for double, name, function, text, stray in _PIECE.findall(line):
            loop, body = opened[-1]
            if stray:
                raise ModelError(number, f"{stray!r} belongs to no keyword or function. To print it, write it twice.")
            if name == "end":
                if len(opened) == 1:
                    raise ModelError(number, "this <end> closes no loop.")
                opened.pop()
            elif name:
                _check_place(number, name, loop.name, section)
                body.append(keyword := Keyword(number, name, [] if name.endswith("_loop") else None))
                if keyword.body is not None:
                    opened.append((keyword, keyword.body))
            else:
                body.append(Function(number, function) if function else text or double[0])
    if len(opened) > 1:
        raise ModelError(opened[-1][0].line, f"<{opened[-1][0].name}> has no <end> in its section.")
    return pieces


def _check_place(line: int, name: str, place: str, section: str) -> None:
    if f"<{name}>" in _MARKS:
        raise ModelError(line, _misplaced_mark(f"<{name}>"))
    if name == "momentum_loop":
        raise unconfirmed(line, "<momentum_loop>")
    if name in _DROPPED:
        raise ModelError(line, f"<{name}> is a keyword of QGRAF 2, which version 3 dropped.")
    if name not in _PLACES:
        raise not_among(line, "keyword", name, ["end", *_PLACES])
    if place not in _PLACES[name] and (name, section) != ("diagram_index", "epilogue"):
        listing = ", ".join(f"<{each}>" for each in _PLACES[name])
        raise ModelError(line, f"<{name}> cannot stand directly in <{place}>, but only in {listing}.")
