"""``load_theory``: finding a model by its name or path, and choosing the reader for its format."""

import os
import re
from pathlib import Path

from hopfqft.formats.model_files.reader import read_theory
from hopfqft.formats.model_files.text import faults_of, read_model
from hopfqft.formats.saved.theory_files import is_saved_file, read_saved_theory
from hopfqft.formats.ufo import read_ufo
from hopfqft.foundations.arguments import instance, unknown
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.files import FilePath, file_name
from hopfqft.foundations.notices import warn_caller
from hopfqft.foundations.products import NAME
from hopfqft.theories.theory import Theory

_BUNDLE = Path(__file__).parents[1] / "models"
_WITH_SUBMODEL = re.compile(rf"({NAME}) +// +(.+)")


def bundled_theories() -> list[str]:
    """The names that :func:`load_theory` knows."""
    return sorted(path.stem for path in _BUNDLE.glob("*.qgraf"))


def load_theory(
    source: FilePath, *, submodel: str | None = None, restriction: FilePath | None = None, unitary_gauge: bool = False
) -> Theory:
    """Load a bundled theory by its name, or a theory from a file or a folder.

    ``source`` is one of these:

    - The name of a bundled theory: ``phi3``, ``phi4``, ``yukawa``, ``qed``, ``scalar_qed``, ``qcd``, ``gross_neveu`` or
      ``wess_zumino``; or of one whose fields carry an index: ``o_n``, ``gross_neveu_n`` or ``hubbard``. For a file of
      such a name, write ``"./qed"``.
    - A QGRAF model file. If it declares submodels, choose one with ``submodel``, or as in QGRAF, with the source
      ``"qed1 // leptons.qgraf"``.
    - A file that :func:`save_theory` wrote.
    - The folder of a UFO model, as FeynRules writes them. Its Python files are parsed, and never run.

    Two options are for UFO models only. ``restriction`` is a card of values for the parameters: a path, or a name such
    as ``"default"`` for the model's ``restrict_default.dat``. The terms of vertices that vanish for those values are
    left out. ``unitary_gauge`` leaves out the Goldstone bosons and the massive ghosts.

    An error in a file is reported with the file's name and the line.

    >>> hq.load_theory("qed").vertices
    (Vertex('psibar psi A', coupling=e),)
    """
    if isinstance(source, str) and submodel is None and (match := _WITH_SUBMODEL.fullmatch(source)):
        submodel, source = match.groups()
    path = _located(source)
    instance(unitary_gauge, bool, "unitary_gauge")
    if os.path.isdir(path):
        if submodel is not None:
            raise InputError(f"{path} is a folder, and only a QGRAF model file has submodels.")
        return read_ufo(path, restriction, unitary_gauge)
    if restriction is not None or unitary_gauge:
        raise InputError(f"A restriction and unitary gauge are for the folder of a UFO model, which {source} is not.")
    if is_saved_file(path):
        if submodel is not None:
            raise InputError(f"{path} holds JSON, and only a QGRAF model file has submodels.")
        return read_saved_theory(path)
    name = Path(path).stem if submodel is None else instance(submodel, str, "submodel")
    with faults_of(path):
        return read_theory(read_model(path), name, submodel)


def _located(source: FilePath) -> str:
    path = file_name(source)
    if isinstance(source, str) and source in bundled_theories():
        if os.path.isfile(path) or os.path.isfile(os.path.join(path, "vertices.py")):
            warn_caller(f"{path!r} means the bundled theory. For the file, write './{path}'.")
        return str(_BUNDLE / f"{source}.qgraf")
    if not os.path.lexists(path):
        raise unknown("theory", path, bundled_theories(), "No such file exists. Bundled theories")
    return path
