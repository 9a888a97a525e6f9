"""The algebras that a file of elements refers to.

Each is written as one line, by the ``Description`` for its class. On loading, a built-in algebra is built again from
that line. An algebra with code of the user's cannot be: the user gives it, and it is compared with the line.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, ClassVar

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.tensors import product_of
from hopfqft.algebra.raw import Element
from hopfqft.formats.saved.elements.scalars import Scalars
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.errors import InputError, MismatchError
from hopfqft.foundations.scalars import symbolic


class Description:
    """How one class of algebras and its basis keys are written as JSON. Defining a subclass registers it.

    Later versions must read what it writes. So it writes the arguments of the public constructor, and nothing internal.
    This base class serves any plug-in whose keys are *plain data*, as ``plain_data`` defines it.
    """

    #: The name in the file, and the class that it is for. A subclass of that is written alike, but never built.
    kind: ClassVar[str] = "plug-in"
    algebra_class: ClassVar[type[GradedAlgebra]] = GradedAlgebra  # type: ignore[type-abstract]
    #: The arguments of its constructor, if the algebra keeps them as attributes that are plain JSON.
    arguments: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        DESCRIPTIONS[cls.kind] = cls()

    def data(self, algebra: Any, table: "Algebras") -> dict[str, Any]:
        """What defines the algebra, as JSON."""
        return {name: getattr(algebra, name) for name in self.arguments}

    def build(self, data: dict[str, Any], table: "Algebras") -> GradedAlgebra | None:
        """The algebra, or ``None`` if it needs code of the user's."""
        if self.algebra_class is GradedAlgebra:
            return None
        return self.algebra_class(**{name: data[name] for name in self.arguments})

    def parts(self, algebra: Any) -> Sequence[GradedAlgebra]:
        """The algebras that it is made from. Its data refers to them by ``table.positions``."""
        return ()

    def key_data(self, algebra: Any, key: Any, scalars: Scalars) -> Any:
        """A basis key as JSON."""
        return plain_data(key, scalars)

    def read_key(self, algebra: Any, data: Any, scalars: Scalars) -> Element:
        """The element that a saved key stands for. It need not be a basis element, should the basis have changed."""
        return algebra.element({_read_plain(data, scalars): 1})  # type: ignore[no-any-return]


#: By kind.
DESCRIPTIONS: dict[str, Description] = {Description.kind: Description()}


def description_of(algebra: GradedAlgebra) -> Description:
    """The description for the algebra's class, or else for its nearest base class that has one."""
    by_class = {each.algebra_class: each for each in DESCRIPTIONS.values()}
    return next(by_class[each] for each in type(algebra).__mro__ if each in by_class)


def with_parts(algebra: GradedAlgebra) -> Iterator[GradedAlgebra]:
    """The algebra's tensor factors, and all the algebras that they are made from, such as H for the dual of H."""
    for factor in algebra.tensor_factors:
        yield factor
        yield from (inner for part in description_of(factor).parts(factor) for inner in with_parts(part))


class Algebras:
    """The list of a file's algebras, to which its elements refer by position.

    A tensor product is not listed, but is given by the positions of its factors. An algebra that is made from another,
    as a dual is, comes after that one.
    """

    def __init__(self, listed: Sequence[GradedAlgebra] = ()) -> None:
        self.listed = list(listed)
        #: The data of those that ``positions`` has added.
        self.written: list[dict[str, Any]] = []
        self.scalars = Scalars()

    def positions(self, algebra: GradedAlgebra) -> list[int]:
        """The position of each of the algebra's tensor factors. Those that are not yet listed are added."""
        for factor in algebra.tensor_factors:
            if factor not in self.listed:
                self.written.append(self._data(factor))
                self.listed.append(factor)
        return list(map(self.listed.index, algebra.tensor_factors))

    def product(self, positions: Sequence[Any]) -> GradedAlgebra:
        """The tensor product of the algebras at these positions."""
        return product_of([self.listed[whole_number(each, "The position of an algebra")] for each in positions])

    def _data(self, algebra: GradedAlgebra) -> dict[str, Any]:
        description = description_of(algebra)
        data = {"algebra": description.kind, "text": str(algebra), **description.data(algebra, self)}
        if type(algebra) is not description.algebra_class:
            data |= {
                "class": type(algebra).__name__,
                "attributes": plain_attributes(algebra.__getstate__(), self.scalars),
            }
        return json.loads(json.dumps(data))  # type: ignore[no-any-return]

    def built(self, data: dict[str, Any]) -> GradedAlgebra | None:
        """The algebra that a line describes, or ``None`` if the user must give it."""
        return None if "class" in data else DESCRIPTIONS[data["algebra"]].build(data, self)

    def admit(self, data: dict[str, Any], built: GradedAlgebra | None, given: Sequence[GradedAlgebra]) -> None:
        """Append the algebra of a line: the first ``given`` one that matches it, or else the one ``built`` from it."""
        if built is not None:
            self.listed.append(next((each for each in given if each == built), built))
            return
        differences = [_difference(data, Algebras(self.listed)._data(each) | {"text": None}) for each in given]
        if None in differences:
            self.listed.append(given[differences.index(None)])
            return
        faults = (f" {each} does not fit: {fault}." for each, fault in zip(given, differences, strict=True))
        raise MismatchError(
            f"It holds elements of {data.get('text')!s:.200}, which has code of your own, and so cannot be built from "
            f"a file. Give it as load_elements(path, algebra), or several in a list.{''.join(faults)}"
        )


def _difference(saved: dict[str, Any], own: dict[str, Any]) -> str | None:
    """The first entry in which two descriptions disagree. An attribute that only one has does not count."""
    if saved.get("class") != own.get("class"):
        return f"the class in the file is {saved.get('class', 'a built-in one')}"
    for key in saved:
        if isinstance(saved[key], dict) and isinstance(own.get(key), dict):
            if found := _difference(saved[key], own[key]):
                return found
        elif key in own and saved[key] != own[key] and (key, own[key]) != ("text", None):
            return f"it has {key} = {own[key]!s:.100}, and the file {saved[key]!s:.100}"
    return None


def plain_attributes(named: dict[str, Any], scalars: Scalars) -> dict[str, Any]:
    """Those of the ``named`` values that are plain data, as JSON. Private lists and dictionaries count as caches."""
    attributes = {}
    for name, value in sorted(named.items()):
        if isinstance(value, list | dict | set) and not name.startswith("_"):
            value = tuple(value) if isinstance(value, list) else _members(value)
        with suppress(InputError):
            attributes[name] = [plain_data(value, scalars)]
    return attributes


def _members(value: dict[Any, Any] | set[Any]) -> Any:
    with suppress(TypeError):  # it holds what cannot be hashed, and so is no plain data
        return frozenset(value.items() if isinstance(value, dict) else value)
    return value


def plain_data(value: Any, scalars: Scalars) -> Any:
    """A value as JSON. It must be *plain data*.

    That is a string, an integer, a truth value, ``None``, a fraction, a SymPy scalar, or a tuple or frozen set of
    these.
    """
    if value is None or type(value) in (str, int, bool):
        return value
    if type(value) is tuple:
        return [plain_data(each, scalars) for each in value]
    if type(value) is frozenset:
        return {"set": sorted((plain_data(each, scalars) for each in value), key=json.dumps)}
    if type(value) is Fraction:
        return {"fraction": [value.numerator, value.denominator]}
    if isinstance(value, sp.Expr) and value.is_commutative:
        return {"scalar": scalars.tree(symbolic(value))}
    raise InputError(
        f"Its basis key holds a {type(value).__name__}, which is no plain data. Make the keys of text, whole numbers, "
        "fractions, SymPy scalars, tuples and frozen sets."
    )


def _read_plain(data: Any, scalars: Scalars) -> Any:
    match data:
        case None | str() | int():
            return data
        case list():
            return tuple(_read_plain(each, scalars) for each in data)
        case {"set": list(members)}:
            return frozenset(_read_plain(members, scalars))
        case {"fraction": [int(numerator), int(denominator)]}:
            return Fraction(numerator, denominator)
        case {"scalar": tree}:
            return scalars.scalar(tree)
    raise InputError(f"{data!s:.60} is no basis key.")
