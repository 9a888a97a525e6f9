"""The options that say where an expansion goes, and in which format."""

import os
import sys
from collections.abc import Callable
from contextlib import closing
from typing import Any

import click

from hopfqft.formats.qgraf import styled
from hopfqft.foundations.files import write_atomically
from hopfqft.graphs.expansion import FORMATS, Expansion, chunks_of, format_of


def output_options(command: Callable[..., Any]) -> Callable[..., Any]:
    command = click.option(
        "-o", "--output", metavar="FILE", help="Write to this file, replaced only when complete. .gz compresses it."
    )(command)
    return click.option(
        "--format",
        type=click.Choice(sorted(FORMATS)),
        help="The default is table or, with -o, what the file's suffix asks for (jsonl if it is unknown).",
    )(command)


def emit(expansion: Expansion, format: str | None, output: str | None, style: str | None = None) -> None:
    """Write an expansion to the file ``output``, or to standard output if that is ``None`` or ``-``."""
    file = None if output == "-" else output
    format = format or ("table" if file is None else format_of(file))
    with closing(chunks_of(expansion, format) if style is None else styled(expansion, style)) as chunks:
        if file is not None:
            write_atomically(file, chunks)
            return
        for chunk in chunks:
            sys.stdout.buffer.write(chunk)
    sys.stdout.buffer.flush()


def discard_output() -> None:
    """Send standard output to the null device, after writing to it has failed.

    Otherwise Python would try again at exit to write what is buffered, and print an error.
    """
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
