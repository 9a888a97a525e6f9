"""Writing a file so that it is either whole or untouched."""

import os
import re
import shutil
import stat
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from errno import EACCES, EEXIST
from typing import Any, BinaryIO, TypeAlias

from hopfqft.foundations.errors import InputError, KindError

FilePath: TypeAlias = str | os.PathLike[str]

_GZIP_LEVEL = 1  # graph lines shrink twentyfold already, and higher levels fall behind the generator
GZIP_WRAPPER = 31  # zlib's wbits for gzip
_MOST_LINKS = 40


def file_name(path: Any) -> str:
    """A path as text, with ``~`` expanded. Numbers, which ``open`` would take for descriptors, are refused."""
    if not isinstance(path, str | os.PathLike):
        raise KindError(f"A file is given by its path, as a string or a Path, not by {type(path).__name__}.")
    name = os.fsdecode(path)
    if not name or "\0" in name:
        raise InputError(f"{name!r} cannot be the path of a file.")
    return os.path.expanduser(name)


@contextmanager
def file_errors(action: str, name: str) -> Iterator[None]:
    """Report what the system refuses as the library's own error. A closed pipe is no fault of the input."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot {action} {name}: {error.strerror or error}.") from error


def write_atomically(path: FilePath, chunks: Iterable[bytes | memoryview]) -> None:
    """Write the chunks, gzipped if the name ends in ``.gz``. Whatever stops this early leaves the old file."""
    name = file_name(path)
    with file_errors("write", name), _opened(name) as file:
        for chunk in _gzipped(chunks) if name.lower().endswith(".gz") else chunks:
            file.write(chunk)


@contextmanager
def new_files(names: Sequence[str]) -> Iterator[list[BinaryIO]]:
    """Files that all get their names when the block ends, or else none does. Nothing is ever overwritten."""
    made: list[str] = []

    def place(scratch: str, name: str) -> None:
        try:
            os.link(scratch, name)  # unlike a renaming, it fails if the name has been taken meanwhile
        except OSError:  # some disks have no links
            _must_be_new(name)
            os.rename(scratch, name)
        made.append(name)

    try:
        with file_errors("write", " and ".join(names)), ExitStack() as stack:
            files = []
            for name in names:
                with file_errors("write", name):
                    _must_be_new(name)
                    files.append(stack.enter_context(_replacing(name, None, place)))
            yield files
    except BaseException:
        for name in made:
            with suppress(OSError):
                os.unlink(name)
        raise


def _must_be_new(name: str) -> None:
    try:
        os.lstat(name)
    except FileNotFoundError:
        return
    raise FileExistsError(EEXIST, "It exists, and is not overwritten. Remove it, or choose another name")


def _gzipped(chunks: Iterable[bytes | memoryview]) -> Iterator[bytes]:
    compressor = zlib.compressobj(_GZIP_LEVEL, wbits=GZIP_WRAPPER)  # it stamps no time, so equal runs give equal bytes
    yield from map(compressor.compress, chunks)
    yield compressor.flush()


def _opened(name: str) -> AbstractContextManager[BinaryIO]:
    """Streams and devices are written directly: they cannot be replaced."""
    if (descriptor := _descriptor(name)) is not None:
        sys.stdout.flush()
        return open(os.dup(descriptor), "wb")
    try:
        old = os.stat(name)
    except FileNotFoundError:
        if not os.path.basename(name):
            raise
        return _replacing(os.path.realpath(name), None)
    if not stat.S_ISREG(old.st_mode):
        return open(name, "wb")
    if not os.access(name, os.W_OK):
        raise PermissionError(EACCES, "The file is read-only")
    return _replacing(os.path.realpath(name), old)


def _descriptor(name: str) -> int | None:
    """The open file that a name such as ``/dev/stdout`` stands for. Behind it may be a file that a shell appends to."""
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if re.fullmatch("[0-9]{1,9}", last) and os.path.realpath(folder) in ("/dev/fd", f"/proc/{os.getpid()}/fd"):
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


@contextmanager
def _replacing(
    target: str, old: os.stat_result | None, place: Callable[[str, str], None] | None = None
) -> Iterator[BinaryIO]:
    """A new file beside the target, which takes the target's name, mode and owner once it is complete."""
    folder = os.path.dirname(target) or os.curdir
    scratch = os.path.join(folder, f".hopfqft-{os.urandom(8).hex()}.part")
    mode = 0o666 if old is None else 0o600
    try:
        with ExitStack() as files:
            nameless = _nameless(folder, mode)
            file = files.enter_context(nameless or _named(scratch, mode))
            yield file
            file.flush()
            if nameless and not _give_name(nameless, scratch):
                file = files.enter_context(_named(scratch, mode))
                nameless.seek(0)
                shutil.copyfileobj(nameless, file)
                file.flush()
            if old is not None:
                os.fsync(file.fileno())  # or a power cut could lose both the old file and the new
        if old is not None:
            _inherit(scratch, old)
        (place or os.replace)(scratch, target)
    finally:
        with suppress(OSError):
            os.unlink(scratch)


def _named(name: str, mode: int) -> BinaryIO:
    return open(name, "xb", opener=lambda path, flags: os.open(path, flags, mode))


def _nameless(folder: str, mode: int) -> BinaryIO | None:
    """A file that vanishes with the process, even after SIGKILL. Only Linux has them, and not on every disk."""
    try:
        return open(os.open(folder, os.O_TMPFILE | os.O_RDWR, mode), "r+b")
    except (AttributeError, OSError):
        return None


def _give_name(file: BinaryIO, name: str) -> bool:
    try:
        # A directory descriptor, though unused, makes Python call linkat, which alone follows the link in /proc.
        os.link(f"/proc/self/fd/{file.fileno()}", name, src_dir_fd=file.fileno())
    except OSError:
        return False
    return True


def _inherit(name: str, old: os.stat_result) -> None:
    """Take over the group, owner and mode, as far as the user and the disk may."""
    with suppress(AttributeError, OSError):
        os.chown(name, -1, old.st_gid)
        os.chown(name, old.st_uid, -1)
    with suppress(OSError):
        os.chmod(name, stat.S_IMODE(old.st_mode))
