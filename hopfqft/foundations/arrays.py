"""Flat arrays of integers for the compiled modules, in which Cython treats them as C arrays."""

from array import array


def integers(size: int, value: int = 0) -> "array[int]":
    """An array of C ``int``. It has at least one entry, since Cython cannot view an empty buffer."""
    return array("i", [value]) * max(size, 1)


def listed(values: "list[int]", code: str = "i") -> "array[int]":
    """The values as an array of the given C type."""
    return array(code, values or [0])


def enlarged(old: "array[int]", size: int, value: int = 0) -> "array[int]":
    """A longer copy of an array of C ``int``."""
    new = array("i")
    new.frombytes(bytes(memoryview(old)))
    return new + integers(size - len(new), value)


def pulse() -> None:
    """Do nothing, in the interpreter: compiled loops call this now and then so that Ctrl-C reaches them."""
