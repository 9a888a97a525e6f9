"""What the commands share: the parsers of their options' values, and the exit codes."""

import re
from typing import Any

import click

FAILED_CHECK, BAD_INPUT = 1, 2

_NUMBER = r"([+-]?[0-9]{1,30})"


def span(text: str) -> int | tuple[int | None, int | None]:
    """``3``, ``1:3``, ``:3`` or ``1:``."""
    if re.fullmatch(_NUMBER, text):
        return int(text)
    if match := re.fullmatch(rf"{_NUMBER}?(?::|\.\.){_NUMBER}?", text):
        lower, upper = (None if side is None else int(side) for side in match.groups())
        return lower, upper
    raise ValueError(f"{text!r} is not a whole number N or a span LOW:HIGH.")


def order(text: str) -> tuple[str, Any]:
    """``e=4`` or ``e=:4``."""
    name, equals, value = text.rpartition("=")
    if not equals:
        raise ValueError(f"{text!r} is not NAME=N or NAME=LOW:HIGH.")
    if name.endswith(("<", ">", "=")):
        raise ValueError(f"{text!r} is a comparison. Write NAME=N for exactly N, NAME=:N for at most, or NAME=N:.")
    return name.strip(), span(value)


def shard(text: str) -> tuple[int, int]:
    """``2/16``."""
    if not (match := re.fullmatch(rf"{_NUMBER}/{_NUMBER}", text)):
        raise ValueError(f"{text!r} is not I/N, as in 1/16.")
    return int(match[1]), int(match[2])


def limit(text: str) -> float:
    """``1000``, ``1e12`` or ``none``."""
    try:
        return float("inf" if text.lower() == "none" else text)
    except ValueError:
        raise ValueError(f"{text!r} is not a number, or 'none'.") from None


limit_option = click.option(
    "--limit", type=limit, metavar="N", help="Raise or lower the limit on the size; 'none' lifts it."
)
