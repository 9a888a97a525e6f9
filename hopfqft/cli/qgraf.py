"""``hopfqft qgraf``."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from hopfqft.cli import parameters
from hopfqft.cli.output import discard_output
from hopfqft.formats.qgraf import VERSION_READ, run_control_file
from hopfqft.foundations.version import VERSION


def _say(line: str) -> None:
    """The results go to files, so a run goes on when nobody reads its report."""
    try:
        print(line, flush=True)
    except OSError:
        discard_output()


@contextmanager
def _failures_on_standard_output() -> Iterator[None]:
    """That is where QGRAF's callers look for the word ``error``. A terminal shows standard error already."""
    try:
        yield
    except click.exceptions.Exit:
        raise
    except BaseException as failure:
        if sys.stdout and not sys.stdout.isatty():
            _say(f"error: {failure if isinstance(failure, Exception) else 'the run was interrupted.'}")
        raise


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _failures_on_standard_output():
            return super().parse_args(ctx, args)


@click.command(cls=_Command)
@click.argument("control_file", default="qgraf.dat")
@parameters.limit_option
@click.version_option(
    VERSION,
    "--version",
    "-version",
    message=f"qgraf-{VERSION_READ}\nhopfqft %(version)s reads the files of that version.",
    help="Show the version of QGRAF whose files are read.",
)
def qgraf(control_file: str, limit: float | None) -> None:
    """Run a QGRAF control file, by default qgraf.dat, and write what its style files ask for.

    Standard output ends with the total or, if the run fails, has the word "error". A file that exists is not
    overwritten, and a failed run leaves none.
    """
    with _failures_on_standard_output():
        run_control_file(control_file, _say, **({} if limit is None else {"limit": limit}))
