"""Saving and loading a dictionary of elements and scalars."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import dropwhile, takewhile
from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import Element, make
from hopfqft.formats.saved.documents import ELEMENTS, Document, write_document
from hopfqft.formats.saved.elements.algebras import DESCRIPTIONS, Algebras, with_parts
from hopfqft.formats.saved.elements.terms import TermReader, terms_data
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.errors import InputError, KindError, LimitError, MismatchError
from hopfqft.foundations.files import FilePath, file_name
from hopfqft.foundations.progress import tracked
from hopfqft.foundations.scalars import as_sympy, is_scalar

_Lines = Iterable[tuple[int, Any]]
_Reading = Callable[[int, str], AbstractContextManager[None]]


def save_elements(path: FilePath, elements: Mapping[str, Any]) -> None:
    """Write named elements and SymPy scalars to a text file, which :func:`load_elements` opens in every later version.

    ``elements`` is a dictionary from names to values. The file keeps their algebras, the assumptions of symbols and
    functions, sums over labels, and formal edges such as ``R_12``. Each value is read back before anything is written,
    and one that would not come back equal is refused.

    A ``path`` that ends in ``.gz`` gives a compressed file. An existing file is replaced only when the new one is
    complete.

    >>> hq.save_elements("result.jsonl", {"m": e * c * d, "edge": hq.R(S, 1, 2, vertices=2), "norm": sp.sqrt(2) / g})
    >>> hq.load_elements("result.jsonl")
    {'m': e*c*d, 'edge': R_12, 'norm': sqrt(2)/g}
    """
    file_name(path)
    if not isinstance(elements, Mapping) or not all(isinstance(name, str) for name in elements):
        raise KindError(
            f'The elements are given in a dictionary with names as its keys, such as {{"result": x}}, not as '
            f"{elements!r:.100}."
        )
    table, again, lines = Algebras(), Algebras(), list[dict[str, Any]]()
    for name, value in elements.items():
        with _saving(name):
            own = list(_lines_of(name, value, table))
            for data in table.written[len(again.listed) :]:
                again.admit(data, again.built(data), table.listed)
            copies = enumerate(json.loads(json.dumps(line)) for line in tracked(own, "save_elements", "terms"))
            _require_equal(value, _values(copies, again, lambda *_: nullcontext())[name])
        lines += own
    write_document(path, ELEMENTS, [*table.written, *lines])


@contextmanager
def _saving(name: str) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise InputError(f"Cannot save {name!r}: it is nested too deeply. Use symbols for its inner parts.") from None
    except (InputError, KindError, MismatchError, LimitError) as error:
        cause = str(error).replace("Cannot save this", "It holds this", 1)
        raise type(error)(f"Cannot save {name!r}. {cause}") from None


def _lines_of(name: str, value: Any, table: Algebras) -> Iterator[dict[str, Any]]:
    if isinstance(value, Element):
        yield {"element": name, "of": table.positions(value.algebra)}
        yield from terms_data(value, table.scalars)
    elif is_scalar(scalar := as_sympy(value)) and not scalar.is_Matrix:
        yield {"scalar": name, "value": table.scalars.tree(scalar)}
    else:
        raise KindError(
            f"It is a {type(value).__name__}, and neither an element nor a scalar. Give each entry of a list or a "
            "matrix a name of its own. Expansions have save, and theories save_theory."
        )


def _require_equal(value: Any, copy: Any) -> None:
    def exactly(each: Any) -> Any:
        return (each, make(each.algebra, each.exact_terms)) if isinstance(each, Element) else as_sympy(each)

    if exactly(value) != exactly(copy):
        raise InputError(
            "It would read back as something else. If it holds a function or a symbol of a class of your own, use a "
            "plain one in its place. Algebras of one class must differ in an attribute that is plain data."
        )


def load_elements(path: FilePath, algebra: GradedAlgebra | Sequence[GradedAlgebra] | None = None) -> dict[str, Any]:
    """Load the dictionary that :func:`save_elements` wrote. No code is run, and a cut or edited file is refused.

    Built-in algebras are built again from the file, and equal those that were saved. An algebra with code of your own,
    such as a plug-in, cannot be: pass it as ``algebra``, or several in a list. An algebra that you pass must match one
    in the file, or else the call is refused.

    >>> T = hq.RootedTrees()
    >>> hq.save_elements("trees.jsonl", {"antipode": T.antipode(T("[[]]"))})
    >>> hq.load_elements("trees.jsonl", T)["antipode"] + T("[[]]")
    []**2
    """
    several: Sequence[Any] = [] if algebra is None else algebra if isinstance(algebra, list | tuple) else [algebra]
    given = [list(with_parts(instance(each, GradedAlgebra, "The algebra"))) for each in several]  # type: ignore[type-abstract]
    file, table = Document(path, ELEMENTS), Algebras()
    for number, data in takewhile(_is_algebra, file.entries()):
        if str(data["algebra"]) not in DESCRIPTIONS:
            raise file.error(number, f"This version knows no algebra of the kind {data['algebra']!r}. Upgrade hopfqft.")
        with file.reading(number, "algebra"):
            built = table.built(data)
        try:
            table.admit(data, built, [part for parts in given for part in parts])
        except MismatchError as error:
            raise MismatchError(f"Cannot load {file.name}. {error}") from None
    for each in several:
        if table.listed and not any(factor in table.listed for factor in each.tensor_factors):
            raise MismatchError(
                f"{file.name} holds elements of {' and '.join(map(str, table.listed)):.500}, not of the given {each}. "
                "Algebras that print alike can differ in a propagator or a theory. Leave out the algebra to have it "
                "built from the file."
            )
    return _values(tracked(dropwhile(_is_algebra, file.entries()), "load_elements", "terms"), table, file.reading)


def _is_algebra(line: tuple[int, Any]) -> bool:
    return isinstance(line[1], dict) and "algebra" in line[1]


def _values(lines: _Lines, table: Algebras, reading: _Reading) -> dict[str, Any]:
    values: dict[str, Any] = {}
    current: TermReader | None = None
    for number, data in lines:
        with reading(number, "line"):
            match data:
                case {"coefficient": _} if current is not None:
                    current.add(data)
                case {"element": str(name), "of": [_, *_] as positions} if name not in values:
                    values[name] = current = TermReader(table.product(positions), table.scalars)
                case {"scalar": str(name), "value": tree} if name not in values:
                    values[name], current = table.scalars.scalar(tree), None
                case _:
                    raise InputError("It is neither a term of an element, nor an element or scalar with a new name.")
    return {name: value.element() if isinstance(value, TermReader) else value for name, value in values.items()}
