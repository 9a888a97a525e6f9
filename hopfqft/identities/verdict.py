"""What a check of an identity found."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from textwrap import wrap
from typing import Any

from hopfqft.foundations.abridging import abridged
from hopfqft.foundations.display import Displayed
from hopfqft.foundations.notation import text_latex


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Verdict(Displayed):
    """The result of :func:`verify` or :func:`check_axioms`. It is true if the identity holds.

    A true verdict holds up to ``degree``. It is ``proved`` if it holds in all degrees, and ``assumptions`` says whether
    that used that the algebra is commutative or cocommutative. If the identity is known to fail at a higher degree,
    ``refutation`` is the false verdict there.

    A false verdict has the smallest ``counterexample``, the values ``lhs`` and ``rhs`` on it, and their ``difference``.
    If it is not known whether that difference vanishes, the verdict is not ``decided``, and has ``undecided_on`` in
    place of the counterexample. In a :class:`GenericHopfAlgebra` the three values are normal forms.

    A verdict on several identities has them as ``parts``, and takes its counterexample from the first that fails.

    >>> verdict = hq.verify(S.antipode, S.identity)
    >>> verdict.counterexample, verdict.difference
    (a, -2*a)
    """

    holds: bool
    proved: bool = False
    decided: bool = True
    degree: int | None = None
    counterexample: Any = None
    undecided_on: Any = None
    lhs: Any = None
    rhs: Any = None
    difference: Any = None
    name: str | None = None
    scope: str = ""
    sides: tuple[Any, ...] = ()
    parts: tuple["Verdict", ...] = ()
    assumptions: tuple[str, ...] = ()
    refutation: "Verdict | None" = None
    #: What is said after "proved" or "holds", or in place of "fails".
    reason: str = ""

    def __bool__(self) -> bool:
        return self.holds

    @property
    def _status(self) -> str:
        if not self.holds:
            return self.reason or ("fails" if self.decided else UNDECIDED)
        if self.proved:
            return f"proved {self.reason}".strip()
        checked = "holds" if self.degree is None else f"holds up to degree {self.degree}{self.scope}"
        if self.refutation is not None:
            return f"{checked}, but fails at degree {self.refutation.degree}"
        return f"{checked}, and {self.reason}" if self.reason else checked

    def _evidence(self) -> list[tuple[str, Any]]:
        if self.holds:
            return [] if self.refutation is None else self.refutation._evidence()
        arguments = [("counterexample", self.counterexample), ("undecided on", self.undecided_on)] if self.sides else []
        values = [("left side", self.lhs), ("right side", self.rhs), ("difference", self.difference)]
        return [(label, value) for label, value in arguments + values if value is not None]

    @property
    def _rank(self) -> int:
        """The worse the news, the lower."""
        return int(not self.decided) if not self.holds else 2 + (self.refutation is None) + self.proved

    def __str__(self) -> str:
        return self._written(str)

    def _text(self) -> str:
        return self._written(partial(abridged, latex=False))

    def _written(self, show: Callable[[Any], str]) -> str:
        """The status follows a short claim, and comes before a long one."""
        if self.parts:
            failed = dict.fromkeys(str(part.name) for part in self.parts if not part)
            heading = [f"{_WORD.split(self._status)[1]}: {', '.join(failed)}"] if failed else []
            return "\n".join(heading + [part._written(show) for part in self.parts])
        claim = " = ".join(map(show, self.sides))
        is_long = len(claim) > _SHORT_CLAIM
        heading = [": ".join(filter(None, [self.name, "" if is_long else claim, self._status]))]
        rows = [("claim", claim)] * is_long + [(label, show(value)) for label, value in self._evidence()]
        return "\n".join(heading + [f"  {label + ':':<16}{text}" for label, text in rows])

    def _tex(self) -> str:
        """One column, since only the left edge of a formula is sure to be on the screen. The worst news is on top."""
        groups: dict[str, list[Verdict]] = {}
        for part in sorted(self.parts or [self], key=lambda part: part._rank):
            groups.setdefault(part._status, []).append(part)
        rows = [
            row
            for status, parts in groups.items()
            for row in _status_rows(status) + [rf"\quad {row}" for part in parts for row in part._rows()]
        ]
        return r"\begin{array}{l}" + r" \\ ".join(rows) + r"\end{array}"

    def _rows(self) -> list[str]:
        claim = " = ".join(abridged(side, latex=True) for side in self.sides)
        rows = [(self.name, claim)] if self.name or claim else []
        rows += [(label, abridged(value, latex=True)) for label, value in self._evidence()]
        return [rf"{text_latex(label)}{{:}}\; {formula}" if label else formula for label, formula in rows]


def _status_rows(status: str) -> list[str]:
    """The words that decide in bold, and then the remarks, in lines that fit a narrow window."""
    pieces = _WORD.split(status.replace("…", "..."))
    remarks = "".join(pieces[::2]).strip(",; ")
    bold = [r"\mathbf" + text_latex(word.lstrip(", ")).removeprefix(_UPRIGHT) for word in pieces[1::2]]
    return bold + [text_latex(line) for line in wrap(remarks, _LINE)]


def combined_verdict(parts: list[Verdict], degree: int | None) -> Verdict:
    """One verdict on several identities."""
    failed = min((part for part in parts if not part), key=lambda part: not part.decided, default=None)
    evidence = {} if failed is None else {key: getattr(failed, key) for key in _EVIDENCE}
    proved = all(part.proved for part in parts)
    return Verdict(holds=failed is None, proved=proved, degree=degree, parts=tuple(parts), **evidence)


UNDECIDED = "undecided, since it is not known whether the difference vanishes"
#: The parts of a status that decide.
_WORD = re.compile(r"(^proved|^holds(?: up to degree \d+)?|^[^,;]+|, but fails at degree \d+)")
#: In characters: the longest claim that stands before its status in text, and a line of remarks in LaTeX.
_SHORT_CLAIM, _LINE = 60, 35
_UPRIGHT = r"\mathrm"
_EVIDENCE = ("decided", "undecided_on", "counterexample", "lhs", "rhs", "difference")
