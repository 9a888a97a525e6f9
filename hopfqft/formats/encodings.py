"""Reading a file of limited size, and telling its text encoding from its first bytes."""

import codecs

from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.files import file_errors

GZIP_MARK = b"\x1f\x8b"

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Without a mark, the zero bytes of the first characters, which are ASCII, tell the wide encodings apart.
_ZEROS = {"x000": "utf-32-le", "000x": "utf-32-be", "x0": "utf-16-le", "0x": "utf-16-be"}


def read_bytes(path: str, most: int, kind: str, advice: str = "") -> bytes:
    """The content of a file. One of more than ``most`` bytes is refused, with its ``kind`` and the ``advice``."""
    with file_errors("read", path), open(path, "rb") as file:
        content = file.read(most + 1)
    if len(content) > most:
        raise LimitError(f"{path} is larger than {most >> 20} MiB, the limit for a {kind}. {advice}".rstrip())
    return content


def encoding_of(beginning: bytes) -> str:
    """The codec for a file that begins with these bytes. It drops the byte-order mark."""
    zeros = "".join("x" if byte else "0" for byte in beginning[:4])
    marked = (name for mark, name in _MARKS.items() if beginning.startswith(mark))
    unmarked = (name for pattern, name in _ZEROS.items() if zeros.startswith(pattern))
    return next(marked, None) or next(unmarked, "utf-8")
