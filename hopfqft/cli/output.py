"""The options that say where an expansion goes, and in which format."""

import sys
from collections.abc import Callable
from contextlib import closing
from typing import Any

import click

from hopfqft.graphs.expansion import FORMATS, Expansion, chunks_of


def output_options(command: Callable[..., Any]) -> Callable[..., Any]:
    command = click.option(
        "-o", "--output", metavar="FILE", help="Write to this file, replaced only when complete. .gz compresses it."
    )(command)
    return click.option(
        "--format",
        type=click.Choice(sorted(FORMATS)),
        help="The default is table or, with -o, what the file's suffix asks for (jsonl if it is unknown).",
    )(command)


def emit(expansion: Expansion, format: str | None, output: str | None) -> None:
    if output not in (None, "-"):
        expansion.save(output, format=format)
        return
    with closing(chunks_of(expansion, format or "table")) as chunks:
        for chunk in chunks:
            sys.stdout.buffer.write(chunk)
    sys.stdout.buffer.flush()
