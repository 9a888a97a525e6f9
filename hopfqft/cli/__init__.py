"""The ``hopfqft`` command: arguments in, one library call, text out."""

from hopfqft.cli.program import main

__all__ = ["main"]
