"""The group of commands, and how the program ends."""

import io
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

import click

from hopfqft.cli.algebra import omega, verify
from hopfqft.cli.convert import convert
from hopfqft.cli.graphs import graphs, theories
from hopfqft.cli.output import discard_output
from hopfqft.cli.parameters import BAD_INPUT
from hopfqft.cli.qgraf import qgraf
from hopfqft.foundations.errors import HopfQFTError
from hopfqft.foundations.version import VERSION
from hopfqft.theories.engine import build


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120})
@click.version_option(VERSION, message=f"hopfqft %(version)s ({build()})")
def program() -> None:
    """Connected Feynman graphs with exact signs and weights.

    Results go to standard output, and errors to standard error. Bad input exits with 2, a failed check with 1.
    """


for command in (graphs, theories, omega, verify, convert, qgraf):
    program.add_command(command)


def _show_warning(message: Warning | str, category: type[Warning], filename: str, lineno: int, *_: object) -> None:
    """Print a warning without Python's source line. Its file and line are shown only if they are a UFO model's."""
    is_code = any(getattr(module, "__file__", None) == filename for module in list(sys.modules.values()))
    place = "" if is_code else f"{filename}, line {lineno}: "
    click.echo(f"Warning: {place}{message}", err=True)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command line. Whatever ends it early unwinds the stack, which stops workers and removes partial files."""
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        given = list(sys.argv[1:] if arguments is None else arguments)
        with warnings.catch_warnings(), program.make_context("hopfqft", given) as context:
            warnings.showwarning = _show_warning  # type: ignore[assignment]
            program.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as stop:
        sys.exit(stop.exit_code)
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        discard_output()
    except (HopfQFTError, OSError) as error:
        click.echo(f"Error: {error}", err=True)
        if isinstance(error, OSError):
            discard_output()
        sys.exit(BAD_INPUT)
    sys.exit(0)
