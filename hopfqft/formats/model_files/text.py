"""The text of a file as people save it, and errors that name the file."""

from collections.abc import Iterator
from contextlib import contextmanager

from hopfqft.formats.encodings import GZIP_MARK, encoding_of
from hopfqft.formats.model_files.tokens import LINE_END, ModelError
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.files import file_errors


@contextmanager
def faults_of(path: str) -> Iterator[None]:
    """Put the file's name and the line in front of a :class:`ModelError`."""
    try:
        yield
    except ModelError as error:
        place = path if error.line is None else f"{path}, line {error.line}"
        raise InputError(f"{place}: {error.cause}") from None


def read_text(path: str, most_bytes: int, kind: str) -> str:
    """The text of a ``kind`` of file. Bytes of an unknown code page are kept as surrogates, for comments."""
    with file_errors("read", path), open(path, "rb") as file:
        content = file.read(most_bytes + 1)
    if len(content) > most_bytes:
        raise LimitError(f"{path} is larger than {most_bytes >> 20} MiB, the limit for a {kind}.")
    if content.startswith(GZIP_MARK):
        raise ModelError(None, "the file is compressed. Unpack it with gunzip.")
    encoding = encoding_of(content)
    try:
        return content.decode(encoding, "surrogateescape" if encoding.startswith("utf-8") else "strict")
    except UnicodeDecodeError as error:
        line = len(LINE_END.split(content[: error.start].decode(encoding, "replace")))
        cause = f"the file begins as {encoding.upper()}, but here it is not. Save it as UTF-8."
        raise ModelError(line, cause) from None
