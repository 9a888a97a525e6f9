"""Short formulas, from the package's own LaTeX to runs of Unicode, since SVG cannot typeset."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from hopfqft.foundations.notation import GREEK

#: The size of a label in the units of a layout, and that of a script next to it.
SIZE, SCRIPT = 0.42, 0.72

_MARKS = {
    "bar": "\u0304",
    "overline": "\u0305",
    "hat": "\u0302",
    "tilde": "\u0303",
    "widetilde": "\u0303",
    "vec": "\u20d7",
}
_UPRIGHT = {"mathrm", "text", "operatorname", "mathbf", "mathtt"}
_SILENT = {"left", "right", "mathit", "mathcal", "displaystyle", "limits", "!"}
_SYMBOLS = {
    **{"dagger": "†", "ast": "∗", "star": "⋆", "prime": "′", "pm": "±", "mp": "∓", "ell": "ℓ", "hbar": "ħ"},
    **{"backslash": "\\", "wedge": "^", "sim": "~", "cdot": "·", "cdots": "⋯", "otimes": "⊗", "infty": "∞"},
    **{"varphi": "φ", "phi": "ϕ", "varepsilon": "ε", "vartheta": "ϑ", "lambda": "λ", "Lambda": "Λ"},
    **{",": "\u2009", "int": "∫", "sum": "∑"},
}
_WIDTHS = {**dict.fromkeys("ijlft().,′/\u2009 ", 0.36), **dict.fromkeys("mwMW+−⊗⋯", 0.9)}


class Run(NamedTuple):
    """Text of one kind. The ``level`` is 1 in a superscript and −1 in a subscript."""

    text: str
    italic: bool = False
    level: int = 0


@lru_cache(maxsize=4096)
def runs(latex: str) -> tuple[Run, ...]:
    tokens = re.findall(r"\\[A-Za-z]+|\\.|\S", latex)[::-1]
    merged: list[Run] = []
    while tokens:
        for run in _atom(tokens, False):
            if merged and merged[-1][1:] == run[1:]:
                run = run._replace(text=merged.pop().text + run.text)
            merged.append(run)
    return tuple(merged)


def width(latex: str) -> float:
    """A generous estimate for a serif font, in the units of a layout."""
    return SIZE * sum(
        (SCRIPT if run.level else 1) * _WIDTHS.get(character, 0.74 if character.isupper() else 0.6)
        for run in runs(latex)
        for character in run.text
        if not unicodedata.combining(character)
    )


def _atom(tokens: list[str], upright: bool) -> Iterator[Run]:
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
    elif command in _MARKS:
        body = list(_atom(tokens, upright))
        mark = _MARKS["overline" if command == "bar" and sum(not run.level for run in body) > 1 else command]
        yield from (run if run.level else run._replace(text=run.text + mark) for run in body)
    elif command == "frac":
        yield from (*_grouped(tokens, upright), Run("/"), *_grouped(tokens, upright))
    elif command == "sqrt":
        yield from (Run("√"), *_grouped(tokens, upright))
    elif token != "}" and command not in _SILENT:
        text = _symbol(command) if command else {"-": "−", "'": "′"}.get(token, token)
        yield Run(text, not upright and len(text) == 1 and (text.islower() or (text.isascii() and text.isalpha())))


def _grouped(tokens: list[str], upright: bool) -> list[Run]:
    body = list(_atom(tokens, upright))
    simple = sum(not run.level for run in body) == 1 or all(run.text.isdigit() for run in body)
    return body if simple else [Run("("), *body, Run(")")]


def _symbol(command: str) -> str:
    if command in GREEK and command not in _SYMBOLS:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if command[0].isupper() else 'SMALL'} LETTER {command}")
    return _SYMBOLS.get(command, command)
