"""Checks that refuse a calculation in advance if it has too many terms for the memory, or too many digits or steps."""

import sys
from math import inf
from time import monotonic

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.display import magnitude
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.memory import free_memory

#: A term takes so many bytes with its share of the work on it, and so many more for each generator and tensor factor.
_TERM_BYTES, _ENTRY_BYTES = 500, 16
_SURELY_FITS = 10**8
#: Where the system does not tell.
_ASSUMED = 64 << 30
#: To multiply numbers of so many digits takes Python minutes, and so do so many steps on terms.
_MOST_DIGITS, _MOST_STEPS = 3 * 10**7, 10**8


@lru_cache(maxsize=1)
def _free(moment: int) -> int:
    """The free memory in bytes. Reading it takes a millisecond, so it is cached until ``moment``, a coarse time,
    changes.
    """
    return max(0, int(min(free_memory(), _ASSUMED if sys.platform != "linux" else inf)))


def check_size(what: str, terms: int, entries: int) -> None:
    """Refuse a result of so many terms, with about so many entries each, if it would not fit."""
    each = _TERM_BYTES + _ENTRY_BYTES * entries
    if terms * each > _SURELY_FITS and terms * each > (memory := _free(int(5 * monotonic()))):
        if each > memory:
            raise LimitError(
                f"{what} has terms of {magnitude(entries)} factors. The limit is the {memory / 2**30:.1f} GB of memory "
                "that is free, and one such term would not fit. Use a lower power."
            )
        raise LimitError(
            f"{what} has {magnitude(terms)} terms or more. The limit is {magnitude(memory // each)} terms of this "
            f"length, which fill the {memory / 2**30:.1f} GB of memory that is free. Work on a part at a "
            "time, drop what you do not need with a projection, or use a machine with more memory."
        )


def check_growth(terms: int, entries: int) -> None:
    """Stop a result whose size could not be known in advance."""
    check_size("The result", terms, entries)


def check_bits(bits: int) -> None:
    """Refuse a power that holds a number of so many binary digits."""
    if (digits := bits * 3 // 10) > _MOST_DIGITS:
        raise LimitError(
            f"The power has a coefficient of {magnitude(digits)} digits or more. The limit is "
            f"{magnitude(_MOST_DIGITS)} digits. Use a lower power, or a symbol in place of the number."
        )


def check_steps(what: str, steps: int, way_out: str) -> None:
    """Refuse work that would fit in memory, but would not come to an end."""
    if steps > _MOST_STEPS:
        raise LimitError(
            f"{what} takes {magnitude(steps)} steps or more. The limit is {magnitude(_MOST_STEPS)} steps. {way_out}"
        )
