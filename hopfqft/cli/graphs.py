"""``hopfqft graphs`` and ``hopfqft theories``."""

import sys
from collections.abc import Callable
from typing import Any

import click

from hopfqft.cli import parameters
from hopfqft.cli.output import emit, output_options
from hopfqft.formats.model_files import bundled_theories, load_theory
from hopfqft.graphs.sums import CHECK_LIMIT
from hopfqft.theories.request import FILTERS


def _filter_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for name, condition in reversed(FILTERS.items()):
        command = click.option(f"--{name.replace('_', '-')}", is_flag=True, help=f"Keep graphs with {condition}.")(
            command
        )
    return command


def _spans_option(*names: str, help: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def by_name(context: click.Context, option: click.Parameter, pairs: tuple[tuple[str, Any], ...]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise click.UsageError(f"{names[0]} has the same NAME twice. Give both bounds at once, as in NAME=2:4.")
        return dict(pairs)

    help += " May be repeated."
    return click.option(*names, type=parameters.order, multiple=True, callback=by_name, metavar="NAME=SPAN", help=help)


@click.command(epilog=f"Bundled theories: {', '.join(bundled_theories())}.")
@click.argument("theory")
@click.option("--legs", default="", metavar="FIELDS", help="'psi,psibar', or a process such as 'psi A -> psi A'.")
@click.option("--loops", type=int, required=True, metavar="N", help="The loop order.")
@click.option("--restriction", metavar="CARD", help="For a UFO model: a card's name, such as 'default', or its path.")
@click.option("--unitary-gauge", is_flag=True, help="For a UFO model: leave out Goldstone bosons and massive ghosts.")
@_filter_options
@click.option("--vertices", type=parameters.span, metavar="SPAN", help="The number of vertices.")
@_spans_option(
    "--order", "--orders", "orders", help="The power of a coupling, or the sum of an integer vertex attribute."
)
@_spans_option("--lines", help="The number of a field's internal lines.")
@_spans_option("--bridges", help="The number of a field's internal lines that are bridges.")
@click.option("--skeleton", metavar="FIELDS", help="No two lines of these fields may cut off a legless part.")
@click.option("--internal", metavar="FIELDS", help="The fields that may run on internal lines.")
@click.option("--fermion-loops", type=parameters.span, metavar="SPAN", help="The number of closed fermion loops.")
@click.option("--unlabelled", is_flag=True, help="Do not tell legs of the same field apart.")
@click.option("--disconnected", is_flag=True, help="Add the products of graphs in which each part has a leg.")
@output_options
@click.option("--style", metavar="FILE", help="Write the graphs as this QGRAF style file says.")
@click.option("--count", is_flag=True, help="Print only the number of graphs.")
@click.option("--check", is_flag=True, help="Certify the expansion against the recursion that makes no graphs.")
@click.option(
    "--check-limit", type=parameters.limit, metavar="N", help="The steps that each sum of --check may take, or 'none'."
)
@click.option("--workers", type=int, metavar="N", help="Use N local processes.")
@click.option("--shard", type=parameters.shard, metavar="I/N", help="Make only part I of N, counted from 1.")
@parameters.limit_option
@click.pass_context
def graphs(
    context: click.Context,
    /,
    theory: str,
    unlabelled: bool,
    disconnected: bool,
    format: str | None,
    output: str | None,
    style: str | None,
    count: bool,
    check: bool,
    check_limit: float | None,
    **options: Any,
) -> None:
    """Generate the graphs of THEORY, which is a bundled name, a QGRAF model file or a UFO model's folder.

    A SPAN is a number, or LOW:HIGH with either side left out.
    """
    if count and (check or format or output):
        raise click.UsageError("--count prints one number, so it goes with neither --check, --format nor -o.")
    if style is not None and (count or format):
        raise click.UsageError("--style is a format of its own, so it goes with neither --format nor --count.")
    if check_limit is not None and not check:
        raise click.UsageError("--check-limit bounds the work of --check, so it needs that option.")
    model = load_theory(theory, restriction=options.pop("restriction"), unitary_gauge=options.pop("unitary_gauge"))
    options = {name: value for name, value in options.items() if value is not None}
    options |= {"labelled": not unlabelled, "connected": not disconnected}
    if count:
        click.echo(model.count_graphs(**options))
    elif check:
        expansion = model.graphs(**options)
        emit(expansion, format, output, style)
        certificate = expansion.check(limit=CHECK_LIMIT if check_limit is None else check_limit)
        click.echo(certificate, err=True)
        context.exit(0 if certificate else parameters.FAILED_CHECK)
    else:
        rows_on_screen = output is None and sys.stdout.isatty()
        emit(model.iter_graphs(**options, progress=False if rows_on_screen else None), format, output, style)


@click.command()
def theories() -> None:
    """List the bundled theories."""
    for name in bundled_theories():
        click.echo(load_theory(name))
