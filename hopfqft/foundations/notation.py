"""Turning the names of fields and symbols into LaTeX. Special characters are escaped, so no name runs as a command."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count

import sympy as sp
from sympy.printing.latex import LatexPrinter

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega varphi varepsilon vartheta"
)
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = frozenset(f"{_LOWER} {_UPPER}".split())
_ACCENTS = frozenset({"bar", "overline", "hat", "tilde", "widetilde", "vec", "mathrm", "mathcal", "mathbf", "mathit"})
_SYMBOLS = frozenset({"dagger", "ast", "star", "prime", "pm", "mp", "ell", "hbar"})

_ESCAPES = {
    **{character: "\\" + character for character in "_#$%&{}"},
    "\\": r"\backslash ",
    "^": r"\wedge ",
    "~": r"\sim ",
    " ": r"\ ",
    "<": r"{<}",
    ">": r"{>}",
    "'": r"\prime ",
}


def _character(character: str) -> str:
    if character.isascii():
        return _ESCAPES.get(character, character if character.isprintable() else r"\ ")
    if character in "ħℏ":
        return r"\hbar "
    words = unicodedata.name(character, "").lower().replace("lamda", "lambda").split()
    letter = words[-1].capitalize() if "capital" in words else "".join(words[-1:])
    if words[:1] == ["greek"] and letter in GREEK:
        return f"\\{letter} "
    base = unicodedata.normalize("NFKD", character)[0]
    return _character(base) if base.isascii() else "?"


def text_latex(text: str) -> str:
    """Any text, upright, for LaTeX's math mode."""
    return r"\mathrm{" + "".join(map(_character, text)) + "}"


def _word(word: str) -> str:
    if word in GREEK:
        return "\\" + word
    if word.isascii() and (word.isdigit() or (len(word) == 1 and word.isalpha())):
        return word
    return _character(word).strip() if len(word) == 1 and word.isalpha() else text_latex(word)


def name_latex(name: str, *, is_scalar: bool = False) -> str:
    r"""A name as one would write it: ``psibar_1`` is ``\bar{\psi}_{1}``. A scalar ``hbar`` is ħ."""
    match = re.fullmatch(r"([^\W\d_]+?)(bar)?(\d*)(bar)?(?:_([^\W_]+))?(?:\^([^\W_]+|[+*-]))?", name)
    if not match:
        return text_latex(name)
    stem, bar, digits, late_bar, below, above = match.groups()
    body = rf"\bar{{{_word(stem)}}}" if bar or late_bar else _word(stem)
    if is_scalar and (stem, bar, late_bar) == ("h", "bar", None):
        body = r"\hbar"
    subscript = ",".join(_word(part) for part in (digits, below) if part)
    if subscript:
        body += f"_{{{subscript}}}"
    if above:
        body += f"^{{{_word(above) if above.isalnum() else above}}}"
    return body


class _SafePrinter(LatexPrinter):  # type: ignore[misc]
    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return name_latex(expr.name, is_scalar=True)


def untrusted_latex(expression: sp.Expr) -> str:
    """LaTeX of an expression whose symbols were named by a file. SymPy would pass such names on as commands."""
    latex = str(_SafePrinter().doprint(expression))
    return re.sub(r"(\\mathrm\{\w+\}(?:[_^]\{-?\w+\})*) (?=\\mathrm\{)", r"\1\\,", latex)  # words must not run together


def is_plain_math(latex: str) -> bool:
    """Whether LaTeX from a file is just a symbol: letters, accents and scripts that are sure to compile."""
    tokens = re.findall(r"\\[A-Za-z]+|\S", latex)
    return 0 < len(tokens) <= 100 and _formula(tokens) and not tokens


def _formula(tokens: list[str]) -> bool:
    """Consume atoms, each with at most one script of either kind, up to a closing brace."""
    while tokens and tokens[0] != "}":
        if not _atom(tokens):
            return False
        scripts = {"^", "_"}
        if tokens[:1] == ["'"]:
            scripts.remove("^")
            tokens.pop(0)
        while tokens and tokens[0] in scripts:
            scripts.remove(tokens.pop(0))
            if (tokens and tokens[0][1:] in _ACCENTS) or not _atom(tokens):
                return False
    return True


def _atom(tokens: list[str]) -> bool:
    token = tokens.pop(0) if tokens else ""
    if token == "{":
        return _formula(tokens) and bool(tokens) and tokens.pop(0) == "}"
    if token[1:] in _ACCENTS:
        return not (tokens and tokens[0][1:] in _ACCENTS) and _atom(tokens)
    return token[1:] in GREEK | _SYMBOLS or re.fullmatch(r"[A-Za-z0-9+*(),-]", token) is not None


def unused_symbols(letter: str, taken: set[str]) -> Iterator[sp.Symbol]:
    """z1, z2, … for the letter z, without the names that are taken."""
    return (sp.Symbol(name) for number in count(1) if (name := f"{letter}{number}") not in taken)
