"""Setting short LaTeX formulas as Unicode text, since SVG cannot typeset.

A formula becomes a sequence of *runs*: pieces of text that each have one slant, one height and the same accents.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.notation import GREEK

#: The size of a label in the units of a layout, and that of a script next to it.
SIZE, SCRIPT = 0.42, 0.72

#: Each accent as a line through points: across from −1 to 1, and upwards in twentieths of the size of a letter.
_BAR, _TILDE = (-1, 1), (-1, -0.5 + 1.5j, 0.5, 1 + 1.5j)
_ACCENTS: dict[str, tuple[complex, ...]] = {
    **{"bar": _BAR, "overline": _BAR, "tilde": _TILDE, "widetilde": _TILDE},
    **{"hat": (-0.8, 3j, 0.8), "vec": (-1 + 1j, 1 + 1j, 0.5 + 2.5j, 1 + 1j, 0.5 - 0.5j)},
}
_SHORT = frozenset("acegmnopqrsuvwxyzαγεηικμνπρστυφχω")
_UPRIGHT = {"mathrm", "text", "operatorname", "mathbf", "mathtt"}
_SILENT = {"left", "right", "mathit", "mathcal", "displaystyle", "limits", "!"}
_SYMBOLS = {
    **{"dagger": "†", "ast": "∗", "star": "⋆", "prime": "′", "pm": "±", "mp": "∓", "ell": "ℓ", "hbar": "ħ"},
    **{"backslash": "\\", "wedge": "^", "sim": "~", "cdot": "·", "cdots": "⋯", "otimes": "⊗", "infty": "∞"},
    **{"varphi": "φ", "phi": "ϕ", "varepsilon": "ε", "vartheta": "ϑ", "lambda": "λ", "Lambda": "Λ"},
    **{",": "\u2009", "int": "∫", "sum": "∑"},
}
_WIDTHS = {**dict.fromkeys("ijlft().,′/\u2009 ", 0.36), **dict.fromkeys("mwMW+−⊗⋯", 0.9)}


class TextRun(NamedTuple):
    """Text of one kind. The ``level`` is 1 in a superscript and −1 in a subscript."""

    text: str
    italic: bool = False
    level: int = 0
    accents: tuple[str, ...] = ()


@lru_cache(maxsize=4096)
def runs(latex: str) -> tuple[TextRun, ...]:
    tokens = re.findall(r"\\[A-Za-z]+|\\.|\S", latex)[::-1]
    merged: list[TextRun] = []
    while tokens:
        for run in _atom(tokens, False):
            if merged and merged[-1][1:] == run[1:]:
                run = run._replace(text=merged.pop().text + run.text)
            merged.append(run)
    return tuple(merged)


def text_width(run: TextRun) -> float:
    """A generous estimate of a run's width in a serif font, in the units of a layout."""
    letters = (character for character in run.text if not unicodedata.combining(character))
    return _size(run) * sum(_WIDTHS.get(letter, 0.74 if letter.isupper() else 0.6) for letter in letters)


def width(latex: str) -> float:
    return sum(map(text_width, runs(latex)))


def accent_lines(run: TextRun) -> list[list[complex]]:
    """The points of each of a run's accents, from the middle of its baseline."""
    size, half = _size(run), text_width(run) / 2 - 0.06 * _size(run)
    start = size * complex(0.08 * run.italic, 0.68 if _SHORT.issuperset(run.text) else 0.9)
    return [
        [start + complex(point.real * half, (point.imag + 5 * k) * size / 20) for point in _ACCENTS[accent]]
        for k, accent in enumerate(run.accents)
    ]


def _size(run: TextRun) -> float:
    return SIZE * (SCRIPT if run.level else 1)


def _atom(tokens: list[str], upright: bool) -> Iterator[TextRun]:
    """Consume a character, a group, or a command with its arguments, from the end of the list."""
    token = tokens.pop() if tokens else "}"
    command = token[1:] if token.startswith("\\") else None
    if token == "{":
        while tokens and tokens[-1] != "}":
            yield from _atom(tokens, upright)
        del tokens[-1:]
    elif token in "^_":
        yield from (run._replace(level=1 if token == "^" else -1) for run in _atom(tokens, upright))
    elif command in _UPRIGHT:
        yield from _atom(tokens, True)
    elif command in _ACCENTS:
        body = list(_atom(tokens, upright))
        yield from (run if run.level else run._replace(accents=(*run.accents, command)) for run in body)
    elif command == "frac":
        yield from (*_grouped(tokens, upright), TextRun("/"), *_grouped(tokens, upright))
    elif command == "sqrt":
        yield from (TextRun("√"), *_grouped(tokens, upright))
    elif token != "}" and command not in _SILENT:
        text = _symbol(command) if command else {"-": "−", "'": "′"}.get(token, token)
        yield TextRun(text, not upright and len(text) == 1 and (text.islower() or (text.isascii() and text.isalpha())))


def _grouped(tokens: list[str], upright: bool) -> list[TextRun]:
    body = list(_atom(tokens, upright))
    simple = sum(not run.level for run in body) == 1 or all(run.text.isdigit() for run in body)
    return body if simple else [TextRun("("), *body, TextRun(")")]


def _symbol(command: str) -> str:
    if command in GREEK and command not in _SYMBOLS:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if command[0].isupper() else 'SMALL'} LETTER {command}")
    return _SYMBOLS.get(command, command)
