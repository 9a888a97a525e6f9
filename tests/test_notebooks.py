"""The notebooks are stored executed, and ``notebooks/refresh.py --check`` notices when they are stale."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from support.tools import package

FOLDER = Path(__file__).parents[1] / "notebooks"


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.name)
def test_a_notebook_was_executed_once_from_top_to_bottom(path):
    cells = [cell for cell in json.loads(path.read_text("utf-8"))["cells"] if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert any(cell["outputs"] for cell in cells)


def notebook(folder, source):
    package("nbclient")
    nbformat = package("nbformat")
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)]), folder / "test.ipynb")
    return folder / "test.ipynb"


def refresh(*arguments):
    return subprocess.run([sys.executable, FOLDER / "refresh.py", *arguments], capture_output=True, encoding="utf-8")


@pytest.mark.slow
def test_the_check_passes_after_a_refresh_and_fails_on_a_changed_output(tmp_path):
    path = notebook(tmp_path, "from tqdm import tqdm\nprint(set('hopf'))\nsum(tqdm([20, 22]))")
    assert refresh(path).returncode == 0
    assert refresh("--check", path).returncode == 0
    damaged = path.read_text("utf-8").replace('"42"', '"-42"')
    path.write_text(damaged, "utf-8")
    result = refresh("--check", path)
    assert result.returncode == 1 and '"-42"' in result.stdout and "python notebooks/refresh.py" in result.stderr
    assert path.read_text("utf-8") == damaged


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("import tempfile; tempfile.mkdtemp()", "which varies"),
        ("import sys; print(sys.executable)", "which varies"),
        ("object()", "which varies"),
        ("import warnings; warnings.warn('old')", "standard error"),
        ("assert 1 == 2", "AssertionError"),
    ],
)
def test_outputs_that_tell_of_the_machine_or_of_a_failure_are_not_stored(source, message, tmp_path):
    path = notebook(tmp_path, source)
    before = path.read_bytes()
    result = refresh(path)
    assert result.returncode == 1 and message in result.stderr
    assert path.read_bytes() == before
