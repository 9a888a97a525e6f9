"""Writing a theory as a model file that reads back equal, or saying why there is none."""

import re
from collections.abc import Iterator, Mapping, Sequence

from hopfqft.formats.assembly import KEYWORDS
from hopfqft.formats.model_files.reader import read_theory
from hopfqft.formats.model_files.text import MOST_BYTES
from hopfqft.formats.model_files.tokens import ModelError
from hopfqft.formats.saved.theory_files import write_saved_theory
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.files import FilePath, file_name, write_atomically
from hopfqft.foundations.products import NAME, product_text
from hopfqft.graphs.model import AttributeValue, Species, Vertex
from hopfqft.theories.theory import Theory

_WIDTH = 79  # QGRAF reads no longer lines
_PIECE = 32  # of a long string; its quotes may double


def save_theory(theory: Theory, path: FilePath) -> None:
    """Write a theory to a file from which :func:`load_theory` gives an equal one.

    By default this is a QGRAF model file. A theory that this format cannot hold is refused: each coupling, for
    instance, must be a product of rationals and integer powers of symbols without assumptions. A ``path`` that ends in
    ``.jsonl`` or ``.jsonl.gz`` gives JSON Lines instead, which hold such theories too. A UFO theory, with its terms and
    parameters, is written as JSON Lines under any name.

    An existing file is replaced only when the new one is complete.

    >>> qcd = hq.load_theory("qcd")
    >>> hq.save_theory(qcd, "copy.qgraf")
    >>> hq.load_theory("copy.qgraf") == qcd
    True
    """
    instance(theory, Theory, "The first argument of save_theory")
    name = file_name(path).lower()
    if name.removesuffix(".gz").endswith((".json", ".jsonl")) or any(vertex.places for vertex in theory.vertices):
        write_saved_theory(theory, path)
        return
    try:
        if name.endswith(".gz"):
            raise ModelError(None, "model files are not compressed. Choose a name without .gz.")
        text = "".join(_statements(theory))
        if read_theory(text) != theory:
            raise ModelError(None, "it would read back changed. Declare each field right before its conjugate.")
        if len(content := text.encode()) > MOST_BYTES:
            raise ModelError(None, f"it would be larger than the limit of {MOST_BYTES >> 20} MiB.")
    except ModelError as error:
        raise InputError(
            f"Cannot write {theory.name or 'the theory'} as a model file: {error.cause} A file named *.jsonl, which "
            "QGRAF does not read, has fewer limits."
        ) from None
    write_atomically(path, [content])


def _statements(theory: Theory) -> Iterator[str]:
    for name, value in theory.constants.items():
        yield _statement(_assignment(name, value))
    yield "% propagators\n"
    yield from (_propagator(field) for field in theory.fields if not field.barred)
    yield "% vertices\n"
    # QGRAF wants an attribute on every vertex or on none.
    couplings = any(vertex.coupling != 1 for vertex in theory.vertices)
    counterterms = any(vertex.loops for vertex in theory.vertices)
    for vertex in theory.vertices:
        if vertex.attributes.find("pairs") is not None:
            raise ModelError(None, "an attribute named pairs would read back as Vertex(pairs=). Rename it.")
        attributes: dict[str, AttributeValue] = {"coupling": _coupling(vertex)} if couplings else {}
        attributes |= {"loops": str(vertex.loops)} if counterterms else {}
        attributes |= {"pairs": ", ".join(f"{a} {b}" for a, b in vertex.pairs)} if theory.indexed else {}
        yield _with_attributes(vertex.fields, {**attributes, **vertex.attributes})


def _propagator(field: Species) -> str:
    keywords = [keyword for keyword in KEYWORDS if keyword in field.keywords]
    head = [_name(field.name), _name(field.conjugate), "-" if field.odd else "+", *keywords]
    return _with_attributes(head, field.attributes)


def _coupling(vertex: Vertex) -> str:
    if (text := product_text(vertex.coupling)) is None:
        raise ModelError(
            None,
            f"the coupling {vertex.coupling} of [{', '.join(vertex.fields)}] would read back as something else. A file "
            "holds products of rationals and integer powers of symbols without assumptions; I and pi would become "
            "symbols. Use a plain symbol, and substitute afterwards.",
        )
    return text


def _with_attributes(head: Sequence[str], attributes: Mapping[str, AttributeValue]) -> str:
    words = _joined([[word] for word in head])
    if attributes:
        words[-1] += ";"
    return _statement(words + _joined([_assignment(name, value) for name, value in attributes.items()]))


def _assignment(name: str, value: AttributeValue) -> list[str]:
    if isinstance(value, str):
        return [f"{_name(name)} =", *_strings(name, value)]
    if not value:
        raise ModelError(None, f"the attribute {name} is an empty list. Give it a value.")
    words = _joined([_strings(name, text) for text in value])
    words[0] = "(" + words[0]
    words[-1] += ")"
    return [f"{_name(name)} =", *words]


def _strings(name: str, text: str) -> list[str]:
    if re.search("[\r\n\0\ud800-\udfff]", text):
        raise ModelError(None, f"the attribute {name} holds a line break, a zero or a lone surrogate. Remove it.")
    pieces = [text[start : start + _PIECE] for start in range(0, len(text), _PIECE)] or [""]
    return ["'" + piece.replace("'", "''") + "'" for piece in pieces]


def _name(name: str) -> str:
    if not re.fullmatch(NAME, name):
        raise ModelError(None, f"{name!r} is not a name of letters, digits and underscores. Rename it.")
    return name


def _joined(items: list[list[str]]) -> list[str]:
    """The words of all items, with a comma after each item but the last."""
    for item in items[:-1]:
        item[-1] += ","
    return [word for item in items for word in item]


def _statement(words: list[str]) -> str:
    lines = ["[" + words[0]]
    for word in words[1:]:
        if len(lines[-1]) + len(word) + 2 > _WIDTH:
            lines.append("   ")
        lines[-1] += " " + word
    return "\n".join(lines) + "]\n"
