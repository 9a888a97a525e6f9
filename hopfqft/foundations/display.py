"""How objects reach SymPy's printers and a notebook."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from math import inf
from typing import Any, NoReturn

import sympy as sp
from sympy.core._print_helpers import Printable
from sympy.printing.pretty.stringpict import prettyForm

from hopfqft.foundations.abridging import PRINT_ALL, ellipsis, notebook_latex
from hopfqft.foundations.plugins import implementation_for


def mime_bundle(thing: Any) -> dict[str, str]:
    """The rich forms of an object by MIME type, from whichever layer or plug-in registered a ``"display"``."""
    kind: type = type(thing)
    return dict(display(thing)) if (display := implementation_for("display", kind)) else {}


def scrolling(table: str) -> str:
    """An HTML table that keeps its width, and scrolls sideways in a window that is narrower."""
    return f'<div style="max-width:100%;overflow-x:auto">{table}</div>'


def magnitude(count: int) -> str:
    """A count in full or, if it is large, to two digits."""
    return f"{count:,}" if count < 10**7 else f"{Decimal(count):.1e}".replace("e+", "e")


def signed_sum(
    terms: Sequence[tuple[sp.Expr, str]],
    total: int,
    *,
    latex: bool,
    show: Callable[[sp.Expr], str] | None = None,
    advice: str = PRINT_ALL,
    width: float = inf,
) -> str:
    """The first of ``total`` terms as a sum, with ``advice`` on how to see the others.

    A term is a coefficient and the text that it multiplies, if any. The sum ends once it has more than ``width``
    characters.
    """
    show = show or (sp.latex if latex else sp.sstr)
    text, count = "", 0
    for coefficient, body in terms:
        if len(text) > width:
            break
        count += 1
        negative = coefficient.could_extract_minus_sign() and not coefficient.is_Add
        term = _scaled(-coefficient if negative else coefficient, body, latex, show)
        text += (" - " if negative else " + ") + term if text else "-" * negative + term
    if total > count:
        text += " + " + ellipsis(total, latex=latex, advice=advice)
    return text or "0"


def starts_with_digit(latex: str) -> bool:
    """Whether a number in front of this formula would seem to run on into it."""
    return re.match(r"(?:\\(?:math|text)[a-z]*|[{\s])*\d", latex) is not None


def _scaled(coefficient: sp.Expr, body: str, latex: bool, show: Callable[[sp.Expr], str]) -> str:
    if coefficient == 1:
        return body or "1"
    number, rest = coefficient.as_coeff_Mul(rational=True)
    if latex:
        factor = rf"\left({show(coefficient)}\right)" if coefficient.is_Add else show(coefficient)
        if starts_with_digit(body):
            return rf"{factor} \cdot \left({body}\right)" if r"\otimes" in body else rf"{factor} \cdot {body}"
        return rf"{factor}\, {body}" if body else factor
    if not body:
        return f"({show(coefficient)})" if coefficient.is_Add else show(coefficient)
    if "⊗" in body:  # a denominator after the last factor would seem to belong to it alone
        return f"({show(coefficient)})*{body}" if coefficient.is_Add or number.q > 1 else f"{show(coefficient)}*{body}"
    above = coefficient * number.q if number.q > 1 and not rest.is_Add else coefficient
    factor = "" if above == 1 else f"({show(above)})*" if above.is_Add else f"{show(above)}*"
    return factor + body + (f"/{number.q}" if above is not coefficient else "")


def pretty_text(text: str, printer: Any) -> str:
    """The text for SymPy's pretty printer, which may be held to ASCII."""
    if printer._use_unicode:
        return text
    text = re.sub(r" ?⊗ ?", " (x) ", text)
    return "".join(each if each.isascii() else _ASCII.get(each) or _spelt(each) for each in text)


_ASCII = {
    "∘": " o ",
    "·": "*",
    "≥": ">=",
    "…": "...",
    "∫": "Int",
    "Σ": "Sum",
    "⟨": "<",
    "⟩": ">",
    "−": "-",
    "₀": "_0",
    "₊": "_+",
}
_ASCII["₋"] = "_-"


def _spelt(character: str) -> str:
    words = unicodedata.name(character, "").lower().split()
    if words[:1] != ["greek"]:
        return character.encode("ascii", "backslashreplace").decode()
    return words[-1].capitalize() if "capital" in words else words[-1]


class Displayed(Printable):  # type: ignore[misc]
    """Something with a text and a LaTeX form, which SymPy prints alone, in lists and in equations."""

    __slots__ = ()

    def _text(self) -> str:
        raise NotImplementedError

    def _tex(self) -> str:
        raise NotImplementedError

    def _sympystr(self, printer: Any) -> str:
        return self._text()

    def _pretty(self, printer: Any) -> Any:
        return prettyForm(pretty_text(self._text(), printer))

    def _latex(self, printer: Any) -> str:
        return self._tex()

    def _repr_latex_(self) -> str:
        return notebook_latex(self._tex())

    def _sympy_(self) -> Any:
        return _Opaque(self)


class _Opaque(sp.Atom):  # type: ignore[misc]
    """An object's stand-in inside ``Eq`` or ``Tuple``. It is no ``Expr``, so SymPy does no arithmetic with it."""

    __slots__ = ("shown",)

    def __new__(cls, shown: Displayed) -> Any:
        atom = sp.Atom.__new__(cls)
        atom.shown = shown
        return atom

    def __getnewargs__(self) -> tuple[Displayed]:
        return (self.shown,)

    def as_coeff_Add(self) -> NoReturn:
        """SymPy's Gaussian numbers ask this of a factor. The refusal makes them leave the product to it."""
        raise sp.CoercionFailed(self.shown)

    def _hashable_content(self) -> tuple[str, int]:
        return self.shown._text(), id(self.shown)

    def _sympystr(self, printer: Any) -> Any:
        return self.shown._text()

    def _pretty(self, printer: Any) -> Any:
        return self.shown._pretty(printer)

    def _latex(self, printer: Any) -> Any:
        return self.shown._tex()
