"""Theories as QGRAF model files.

``text`` decodes a file, ``tokens`` cuts the text up, ``statements`` parses it, ``submodels`` resolves the additions of
QGRAF 3.6 into plain statements, and ``reader`` makes a theory of those. ``writer`` goes the other way.
"""

from hopfqft.formats.model_files.loading import bundled_theories, load_theory
from hopfqft.formats.model_files.writer import save_theory

__all__ = ["bundled_theories", "load_theory", "save_theory"]
