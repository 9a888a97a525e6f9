"""Text in and out: model files, QGRAF's control and style files, saved expansions and elements, and exports."""

from hopfqft.formats import table  # noqa: F401 (it registers its format)
from hopfqft.formats.exports import from_nickel, to_networkx, to_nickel, to_pysecdec
from hopfqft.formats.model_files import load_theory, save_theory
from hopfqft.formats.saved import load_elements, load_graphs, save_elements, stream_graphs

__all__ = [
    "from_nickel",
    "load_elements",
    "load_graphs",
    "load_theory",
    "save_elements",
    "save_theory",
    "stream_graphs",
    "to_networkx",
    "to_nickel",
    "to_pysecdec",
]
