"""Text in and out: model files, saved expansions and exports."""

from hopfqft.formats import table  # noqa: F401 (each registers its format)
from hopfqft.formats.model_files import load_theory, save_theory
from hopfqft.formats.saved import load_graphs, stream_graphs

__all__ = ["load_graphs", "load_theory", "save_theory", "stream_graphs"]
