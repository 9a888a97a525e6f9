"""``hopfqft convert``."""

import click

from hopfqft.cli.output import emit, output_options
from hopfqft.formats import stream_graphs


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@output_options
@click.option("--partial", is_flag=True, help="Convert one shard without the others.")
def convert(files: tuple[str, ...], format: str | None, output: str | None, partial: bool) -> None:
    """Write a saved expansion in another format, or merge its shards.

    FILE is JSON Lines, gzipped or not; - is standard input. Several files must be all the shards of one request.
    """
    if partial and len(files) > 1:
        raise click.UsageError("--partial takes one file. Shards merge only when all of them are given.")
    emit(stream_graphs(files[0] if partial else files), format, output)
