"""Checks of what users pass in, each with an error that says what to pass instead."""

import difflib
import operator
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from hopfqft.foundations.errors import InputError, KindError, OutOfRangeError

_T = TypeVar("_T")
_LISTED = 60


def whole_number(value: Any, name: str, *, minimum: int | None = 0) -> int:
    """The value as an ``int``. Booleans, floats and fractions are refused."""
    wanted = "a whole number" if minimum is None else f"a whole number of at least {minimum}"
    try:
        number = operator.index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool) or (minimum is not None and number < minimum):
        raise InputError(f"{name} must be {wanted}, not {value!r}.")
    return number


def factor_index(value: Any, factors: int) -> int:
    """The position, from 0, of the tensor factor that users number from 1."""
    index = whole_number(value, "The index of a tensor factor", minimum=None)
    if not 1 <= index <= factors:
        raise OutOfRangeError(f"The index {index} is out of range: factors count from 1, and there are {factors}.")
    return index - 1


def size_limit(value: Any) -> float:
    """A limit on a size: a positive number, or ``None`` for no limit."""
    if value is None:
        return float("inf")
    if isinstance(value, float) and value >= 1:
        return value
    return whole_number(value, "limit", minimum=1)


def instance(value: Any, kind: type[_T], name: str) -> _T:
    """The value, which must be of the given class."""
    if not isinstance(value, kind):
        raise KindError(f"{name} must be of type {kind.__name__}, not {type(value).__name__}.")
    return value


def no_dictionary(value: _T, what: str) -> _T:
    """The value, which is about to be read as a list. That would drop the values of a dictionary."""
    if isinstance(value, Mapping):
        raise KindError(
            f"{what} cannot be a dictionary, whose values would be ignored. Give a list, not {value!r:.200}."
        )
    return value


def names(value: Any, what: str) -> tuple[str, ...]:
    """Names given as a sequence, or as one string with commas or spaces between them."""
    if isinstance(value, str):
        return tuple(re.findall(r"[^\s,]+", value))
    if isinstance(value, Iterable) and not isinstance(value, set | frozenset | bytes):
        found: tuple[Any, ...] = tuple(getattr(item, "name", item) for item in no_dictionary(value, what))
        if all(isinstance(item, str) for item in found):
            return found
    raise KindError(f"{what} must be names, in one string or in a list, not {value!r}.")


def unknown(what: str, name: str, known: Iterable[str], heading: str) -> InputError:
    """The error for a name that is not among the known ones, with the nearest of them."""
    known = list(known)
    by_folded = {choice.casefold(): choice for choice in known}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.5)
    hint = f" Did you mean {by_folded[nearest[0]]!r}?" if nearest else ""
    listing = ", ".join(known[:_LISTED]) + (f", … ({len(known)} in all)" if len(known) > _LISTED else "")
    return InputError(f"Unknown {what} {name!r}.{hint} {heading}: {listing or 'none'}.")


def characters(value: Any, what: str) -> tuple[str, ...]:
    """Distinct characters, sorted. They are given as one string, or in a list."""
    found = tuple(no_dictionary(value, what)) if isinstance(value, Iterable) else (value,)
    if not all(isinstance(each, str) for each in found):
        raise KindError(f"{what} must be characters, in one string or in a list, not {value!r}.")
    if len({each for each in found if len(each) == 1 and each.isprintable() and each not in " ,*[]"}) < len(found):
        raise InputError(
            f"{what} must be distinct single characters, as in 'ab', with no space, comma, * or bracket, not {value!r}."
        )
    return tuple(sorted(found))
