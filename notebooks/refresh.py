"""Execute the notebooks and store their outputs. The same code gives the same bytes on any machine."""

import difflib
import os
import re
import sys
import tempfile
from pathlib import Path

import click
import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

FOLDER = Path(__file__).resolve().parent
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def executed(path: Path) -> str:
    """The notebook's text after a run on this interpreter, whatever kernels and settings the user has."""
    notebook = nbformat.read(path, as_version=4)
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, km=manager, timeout=600, record_timing=False, coalesce_streams=True)
    with tempfile.TemporaryDirectory() as scratch:
        if os.name == "posix":  # no port need be opened
            manager.transport, manager.ip = "ipc", os.path.join(scratch, "kernel")
        # A count of progress appears only when a run happens to be slow.
        settings = {"IPYTHONDIR": scratch, "TMPDIR": scratch, "PYTHONHASHSEED": "0", "TQDM_DISABLE": "1"}
        client.execute(cwd=path.parent, env=os.environ | settings, cleanup_kc=True)
    places = (scratch, path.parent, FOLDER.parent, sys.prefix, sys.base_prefix, Path.home())
    local = re.compile("|".join([*(rf"(?<![\w/]){re.escape(str(place))}\b" for place in places), " at 0x[0-9a-f]+"]))
    for number, cell in enumerate(notebook.cells, 1):
        cell.metadata.pop("execution", None)
        for output in cell.get("outputs", ()):
            if output.get("name") == "stderr":
                raise click.ClickException(f"{path.name}, cell {number} writes to standard error: {output.text}")
            for text in map(str, [output.get("text", ""), *output.get("data", {}).values()]):
                if found := local.search(text):
                    raise click.ClickException(f"{path.name}, cell {number} shows {found[0]!r}, which varies.")
    notebook.metadata = nbformat.from_dict(METADATA)
    return nbformat.writes(notebook) + "\n"


@click.command(help=__doc__)
@click.argument("paths", nargs=-1, type=click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path))
@click.option("--check", is_flag=True, help="Write nothing, and fail if a stored output is not current.")
def refresh(paths: tuple[Path, ...], check: bool) -> None:
    stale = []
    for path in paths or sorted(FOLDER.glob("*.ipynb")):
        old, new = path.read_text("utf-8"), executed(path)
        click.echo(f"{path.name}: {'current' if new == old else 'out of date' if check else 'refreshed'}")
        if new != old and check:
            stale.append(path.name)
            changes = list(difflib.unified_diff(old.splitlines(), new.splitlines(), "stored", "now", n=1, lineterm=""))
            click.echo("\n".join(line[:160] for line in changes[:20]))
        elif new != old:
            path.write_text(new, "utf-8", newline="\n")
    if stale:
        raise click.ClickException(f"Out of date: {', '.join(stale)}. Run: python notebooks/refresh.py")


if __name__ == "__main__":
    refresh()
