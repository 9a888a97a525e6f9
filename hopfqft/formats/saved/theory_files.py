"""A theory alone, as JSON. Unlike a model file, this holds any theory: also the terms of a UFO model."""

import os
from contextlib import suppress

from hopfqft.formats.saved.documents import THEORY, Document, write_document
from hopfqft.formats.saved.header import model_data, read_model
from hopfqft.formats.saved.source import Source, UnreadableError
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.files import FilePath
from hopfqft.theories.theory import Theory


def write_saved_theory(theory: Theory, path: FilePath) -> None:
    """Write the file that :func:`read_saved_theory` reads back equal."""
    write_document(path, THEORY, [{"theory": model_data(theory)}])


def is_saved_file(name: str) -> bool:
    """Whether the file begins with ``{``, as no model file can. A pipe is not looked at, since that would use it up."""
    with suppress(UnreadableError):
        return os.path.isfile(name) and Source(os.path.abspath(name)).begins_with_object()
    return False


def read_saved_theory(name: str) -> Theory:
    """The theory, with the name that it was saved with."""
    file = Document(name, THEORY)
    number, entry = next(file.entries(), (2, None))
    with file.reading(number, "theory"):
        if entry is None:
            raise InputError("There is none.")
        return instance(read_model(entry["theory"]), Theory, "What the file holds")
