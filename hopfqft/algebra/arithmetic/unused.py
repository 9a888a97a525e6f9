"""Forgetting the symbols that no coefficient holds any more, so that their memory is given back.

A monomial is an integer, and so keeps no symbol alive. Instead, the garbage collector lists all polynomials, and the
symbols that none of them holds are dropped. That happens after a collection, and only while no thread is inside the
package, since a calculation holds monomials outside of polynomials. Code that goes on holding them afterwards must call
``keep``. No prime is given out twice.
"""

import gc
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

from hopfqft.algebra.arithmetic import indeterminates
from hopfqft.algebra.arithmetic.indeterminates import BY_EXPRESSION, FACTORS, Indeterminate
from hopfqft.algebra.arithmetic.polynomials import Polynomial

#: So many symbols are not worth a search, and with more monomials in use a search would take too long.
_FEW_SYMBOLS, _MOST_MONOMIALS = 500, 200_000
_OLDEST_GENERATION = 2


class Sweeper:
    """It is called by the garbage collector. ``caches`` empty whatever remembers symbols or their residues."""

    def __init__(self, *caches: Callable[[], None]) -> None:
        self._caches, self._left = caches, 0

    def __call__(self, phase: str, info: dict[str, int]) -> None:
        """A search costs as much as a full collection. After any other, it waits until the symbols have doubled."""
        least = _FEW_SYMBOLS if info["generation"] == _OLDEST_GENERATION else 2 * max(_FEW_SYMBOLS, self._left)
        if phase == "stop" and len(BY_EXPRESSION) > least and not sys.is_finalizing() and _is_idle():
            indeterminates.retain(self._in_use)
            self._left = len(BY_EXPRESSION)

    def _in_use(self, symbols: list[Indeterminate]) -> set[Indeterminate] | None:
        for clear in self._caches:
            clear()
        # Another thread may have looked a symbol up meanwhile, and the collector does not list frozen objects.
        if not _is_idle() or gc.get_freeze_count():
            return None
        denominators = {id(each.inverse_of) for each in symbols}  # each is a copy, which only its symbol holds
        in_use: set[int] = {each.prime for each in symbols if each.is_kept}
        for each in gc.get_objects():
            if type(each) is Polynomial and id(each) not in denominators:
                if len(in_use) + len(each.terms) > _MOST_MONOMIALS:
                    return None
                in_use.update(each.terms)
        return _symbols_of(list(in_use))


def _symbols_of(monomials: list[int]) -> set[Indeterminate]:
    """With those of their rules and denominators."""
    found = set[Indeterminate]()
    while monomials:
        for symbol, _ in FACTORS[monomials.pop()]:
            if symbol not in found:
                found.add(symbol)
                monomials += [symbol.rule[0], *symbol.rule[1]] if symbol.rule else []
                monomials += symbol.inverse_of.terms if symbol.inverse_of is not None else []
    return found


def _is_idle() -> bool:
    """Whether no thread is inside the package, apart from this search."""
    frame: FrameType | Any
    for frame in sys._current_frames().values():
        while frame is not None:
            name = str(frame.f_globals.get("__name__"))
            if name.startswith("hopfqft.") and name != __name__ and frame.f_code is not indeterminates.retain.__code__:
                return False
            frame = frame.f_back
    return True
