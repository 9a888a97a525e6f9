"""Writing a file so that it is either whole or untouched."""

import os
from collections.abc import Iterable
from pathlib import Path

from hopfqft.foundations.errors import InputError


def write_atomically(path: str | os.PathLike[str], chunks: Iterable[bytes | memoryview]) -> None:
    """Write beside the target, then rename."""
    target = Path(path)
    scratch = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        with scratch.open("wb") as file:
            for chunk in chunks:
                file.write(chunk)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from error
    finally:
        scratch.unlink(missing_ok=True)
