"""Decoding a model, control or style file, and putting the file's name into its errors."""

from collections.abc import Iterator
from contextlib import contextmanager

from hopfqft.formats.encodings import GZIP_MARK, encoding_of, read_bytes
from hopfqft.formats.model_files.tokens import LINE_END, ModelError
from hopfqft.foundations.errors import InputError

#: The limit for a model file.
MOST_BYTES = 8 * 2**20


@contextmanager
def faults_of(path: str) -> Iterator[None]:
    """Put the file's name and the line in front of a :class:`ModelError`."""
    try:
        yield
    except ModelError as error:
        place = path if error.line is None else f"{path}, line {error.line}"
        raise InputError(f"{place}: {error.cause}") from None


def read_model(path: str) -> str:
    advice = "If it is one, leave out the vertices that you do not need, or build the Theory in Python."
    return read_text(path, MOST_BYTES, "model file", advice)


def read_text(path: str, most_bytes: int, kind: str, advice: str = "") -> str:
    """The text of a file, whose ``kind`` is named in errors.

    Bytes that are not UTF-8 are kept as surrogate characters, since they do no harm in a comment.
    """
    content = read_bytes(path, most_bytes, kind, advice)
    if content.startswith(GZIP_MARK):
        raise ModelError(None, "the file is compressed. Unpack it with gunzip.")
    encoding = encoding_of(content)
    try:
        return content.decode(encoding, "surrogateescape" if encoding.startswith("utf-8") else "strict")
    except UnicodeDecodeError as error:
        line = len(LINE_END.split(content[: error.start].decode(encoding, "replace")))
        cause = f"the file begins as {encoding.upper()}, but here it is not. Save it as UTF-8."
        raise ModelError(line, cause) from None
