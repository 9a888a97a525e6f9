"""Restriction cards: files that give values to a model's external parameters.

They follow the SUSY Les Houches Accord (SLHA). A line ``Block MASS`` opens a block, and a line such as ``6 1.73e+02``
is an entry of it: some integer indices, and a value. A line ``DECAY 6 1.49`` gives a width.
"""

import os
import re
from collections.abc import Collection, Iterator

from hopfqft.formats.ufo.sources import Place, read_text
from hopfqft.foundations.arguments import unknown
from hopfqft.foundations.files import FilePath, file_name

#: A block in lower case, and the indices in it. Widths are in the block ``decay``.
Key = tuple[str, tuple[int, ...]]

_INDEX = re.compile(r"[+-]?[0-9]{1,18}")
_VALUE = re.compile(r"[+-]?([0-9]{1,99}\.?[0-9]{0,99}|\.[0-9]{1,99})(e[+-]?[0-9]{1,3})?")
#: Fortran writes d or q for e, and no letter at all before an exponent of three digits.
_EXPONENT = re.compile(r"(?<=[0-9.])[dq]|(?<=[0-9])(?=[+-][0-9]{3}$)")
#: Sections for other programs: cross sections, and widths at one loop.
_FOREIGN = ("xsection", "decay1l")


def find_card(folder: str, restriction: FilePath) -> str:
    """The path of ``restrict_NAME.dat`` in the folder if ``restriction`` is such a NAME, or else the path itself."""
    given = file_name(restriction)
    found = {match[1]: match[0] for name in os.listdir(folder) if (match := re.fullmatch(r"restrict_(.+)\.dat", name))}
    if isinstance(restriction, str) and given in found:
        return os.path.join(folder, found[given])
    if not os.path.isfile(given):
        raise unknown("restriction", given, sorted(found), f"No such file exists. The cards of {folder}")
    return given


def read_card(path: str, blocks: Collection[str]) -> dict[Key, float | None]:
    """The entries of these blocks, and the widths, where ``None`` is one that is left to be computed."""
    values: dict[Key, float | None] = {}
    block = None
    for number, line in _lines(path):
        place, words = Place(path, number), line.partition("#")[0].split()
        match words:
            case ["block", name, *_]:
                block = name
                continue
            case [keyword, *_] if keyword in _FOREIGN:
                block = ""
                continue
            case ["decay", *entry]:
                block, (key, value) = "", _entry("decay", entry, place)
            case [_, *_] if block in blocks:
                key, value = _entry(str(block), words, place)
            case [first, *_] if block is None or _number(first) is None:
                raise place.error("this is not understood. A card has lines 'Block NAME', their entries, and 'DECAY'.")
            case _:
                continue
        if values.setdefault(key, value) != value:
            raise place.error(f"{describe(key)} already has another value. Keep one.")
    return values


def _lines(path: str) -> Iterator[tuple[int, str]]:
    """The numbered lines in lower case. Of a banner or an event file, only those between its ``<slha>`` tags."""
    text, first = read_text(path).lower(), 1
    if opening := re.search(r"(?m)^[^#\n]*?<slha(\s[^<>]*)?>", text):
        first += text.count("\n", 0, opening.end())
        text, closing, _ = text[opening.end() :].partition("</slha>")
        if not closing:
            raise Place(path, first).error("<slha> is never closed by </slha>, so the card may be cut off.")
        text = text.replace("<![cdata[", "").replace("]]>", "")
    return enumerate(text.split("\n"), first)


def _entry(block: str, words: list[str], place: Place) -> tuple[Key, float | None]:
    *indices, text = words or [""]
    automatic = block == "decay" and text.startswith("auto")
    value = _number(text)
    if not all(map(_INDEX.fullmatch, indices)) or (value is None and not automatic):
        raise place.error(f"an entry of {block.upper()} is integers and then a number, as in '6 1.73e+02'.")
    return (block, tuple(map(int, indices))), value


def _number(text: str) -> float | None:
    text = _EXPONENT.sub("e", text)
    return float(text) if _VALUE.fullmatch(text) else None


def describe(key: Key) -> str:
    return " ".join([key[0].upper(), *map(str, key[1])])
