"""Warnings that point at the user's own line, however deep in the package they arise."""

import sys
import warnings
from types import FrameType


def warn_caller(message: str) -> None:
    """Give a ``UserWarning`` at the innermost call from outside the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("hopfqft."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)
