"""Text in and out: model files, saved expansions and exports."""

from hopfqft.formats import jsonl, table  # noqa: F401 (each registers its format)
from hopfqft.formats.model_files import load_theory, save_theory

__all__ = ["load_theory", "save_theory"]
