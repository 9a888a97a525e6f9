"""An error as IPython shows it: the user's own lines, and the message."""

import linecache
import sys
import traceback
from collections.abc import Iterator
from types import FrameType

#: The frames of these packages tell a user nothing.
_LIBRARIES = ("hopfqft", "sympy", "multipledispatch", "IPython", "ipykernel", *sys.stdlib_module_names)
_MOST_FRAMES = 6


def short_traceback(error: BaseException) -> list[str]:
    """The lines to show. A cause is among them if the user's own code raised it."""
    shell = sys.modules["IPython"].get_ipython()
    if shell.InteractiveTB.mode == "Verbose":
        return list(shell.InteractiveTB.structured_traceback(type(error), error, error.__traceback__))
    lines = []
    if (cause := error.__cause__) is not None and (places := list(_places(cause, shell))):
        lines += [*places[-_MOST_FRAMES:], _message(cause), "", "That caused:"]
    return [*lines, *list(_places(error, shell))[-_MOST_FRAMES:], _message(error)]


def _is_own(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).partition(".")[0] not in _LIBRARIES


def _places(error: BaseException, shell: object) -> Iterator[str]:
    for frame, number in traceback.walk_tb(error.__traceback__):
        if _is_own(frame):
            file, function = frame.f_code.co_filename, frame.f_code.co_name
            place = " ".join(shell.compile.format_code_name(file) or ("File", file))  # type: ignore[attr-defined]
            within = "" if function == "<module>" else f", in {function}"
            yield f"{place}, line {number}{within}\n    {linecache.getline(file, number).strip()}"


def _message(error: BaseException) -> str:
    return "\n".join([f"\x1b[31m{type(error).__name__}\x1b[0m: {error}", *getattr(error, "__notes__", ())])
