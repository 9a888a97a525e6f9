"""Shortening long sums for display. A shortened sum says how many terms it has, and how to see them all."""

import re
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

#: A longer sum is cut short wherever it is displayed.
SHOWN_TERMS = 100
#: One display has room for so many terms in all of its sums together. A sum of a few terms is never cut.
_ROOM, _FEW = 500, 8
#: A displayed sum also ends after so many operations and atoms, or characters of LaTeX. MathJax's rounding errors add
#: up along a line, and shift a wider formula off the left edge.
_MOST_NODES, WIDEST = 1000, 5000
PRINT_ALL = "print() shows all"

_LATEX_NOTE = re.compile(r"\\cdots \\quad \(\\text\{([^{}]*)\}\)")


def ellipsis(total: int, *, latex: bool, noun: str = "terms", advice: str = PRINT_ALL) -> str:
    """What stands in place of the rest, where there are ``total`` in all."""
    note = f"{total} {noun}; {advice}"
    return rf"\cdots \quad (\text{{{note}}})" if latex else f"… ({note})"


def more_rows(total: int, shown: int) -> list[str]:
    """The line under the first rows of a sequence, if it has more."""
    return [f"… and {total - shown} more. {next_page(shown)}"] * (total > shown)


def next_page(shown: int) -> str:
    """How to see what follows the first items of a sequence."""
    return f"Slice for more, as in [{shown}:{2 * shown}]."


def notebook_latex(latex: str) -> str:
    """A formula as a notebook's output. The note of a cut is far off the screen, so it is repeated underneath."""
    if notes := _LATEX_NOTE.findall(latex):
        size, _, advice = notes[-1].partition("; ")
        latex = rf"\begin{{array}}{{l}}{latex} \\ \text{{Cut short from {size};}} \\ \text{{{advice}.}}\end{{array}}"
    return f"$\\displaystyle {latex}$"


class Abridging:
    """Makes one of SymPy's printers cut the sums for which it has no room."""

    room = _ROOM

    def _print_Add(self, expr: sp.Add, order: str | None = None) -> str:
        whole: Any = super()._print_Add  # type: ignore[misc]
        sizes = accumulate(map(_nodes, expr.args[: max(min(self.room, SHOWN_TERMS), 0)]))
        most = max(sum(size <= _MOST_NODES for size in sizes), _FEW)
        self.room -= min(len(expr.args), most)
        if len(expr.args) <= most:
            return str(whole(expr, order))
        first = whole(sp.Add(*expr.args[:most], evaluate=False), order)
        return f"{first} + {ellipsis(len(expr.args), latex=isinstance(self, LatexPrinter))}"


def _nodes(term: sp.Basic) -> int:
    """A sum inside counts as one, since it is cut in its turn."""
    return 1 if term.is_Add else 1 + sum(map(_nodes, term.args))


class _Text(Abridging, StrPrinter):  # type: ignore[misc]
    pass


class _Latex(Abridging, LatexPrinter):  # type: ignore[misc]
    pass


def abridger(*, latex: bool) -> Callable[[Any], str]:
    """A function like ``sympy.latex`` or ``sympy.sstr`` that cuts long sums. All its calls share one display's room."""
    return (_Latex() if latex else _Text()).doprint  # type: ignore[no-any-return]


def abridged(value: Any, *, latex: bool) -> str:
    """A value as LaTeX or as text, with its long sums cut."""
    return abridger(latex=latex)(value)


class _Long:
    """Makes a sum or a product show cut short in IPython. For ``str`` and all of SymPy it is the plain one."""

    __slots__ = ()
    func: Any
    args: tuple[sp.Expr, ...]

    def __new__(cls, *args: Any, **options: Any) -> Any:
        return cls.func(*args, **options)

    @classmethod
    def _from_args(cls, *args: Any, **options: Any) -> Any:
        return cls.func._from_args(*args, **options)

    def _plain(self) -> Any:
        return self._from_args(self.args)

    def __eq__(self, other: object) -> Any:
        return self._plain() == (other._plain() if isinstance(other, _Long) else other)

    def __hash__(self) -> int:
        return hash(self._plain())

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self.func._from_args, (self.args,)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(abridged(self, latex=False))

    def _repr_latex_(self) -> str:
        return notebook_latex(abridged(self, latex=True))

    def _repr_png_(self) -> None:
        """``init_printing`` would have TeX set the whole of it."""

    _repr_svg_ = _repr_png_


# SymPy sorts, hashes and prints by the name of a class, so these have the names of their bases.
class Add(_Long, sp.Add):  # type: ignore[misc]
    __slots__ = ()
    func = sp.Add


class Mul(_Long, sp.Mul):  # type: ignore[misc]
    __slots__ = ()
    func = sp.Mul


def cut_in_notebooks(value: sp.Expr) -> sp.Expr:
    """The same value. If it is a SymPy expression with a long sum, a notebook shows only the first terms."""
    kind = _KINDS.get(type(value))
    if kind is None or _terms(value, 3) <= SHOWN_TERMS:
        return value
    long = sp.Expr.__new__(kind, *value.args)
    long.is_commutative = value.is_commutative
    return long


_KINDS: dict[type, type] = {sp.Add: Add, sp.Mul: Mul}


def _terms(value: sp.Expr, depth: int) -> int:
    """About how many terms are written, down to a depth. It stops counting once they are too many to show."""
    total = 0
    if depth and (value.is_Add or value.is_Mul or value.is_Pow):
        for each in value.args:
            total += max(_terms(each, depth - 1), int(value.is_Add))
            if total > SHOWN_TERMS:
                break
    return total
