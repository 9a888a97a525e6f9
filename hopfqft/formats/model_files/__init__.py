"""Theories as model files in the format of the diagram generator QGRAF.

Such a file lists propagators, as in ``[psi, psibar, -]``, and vertices, as in ``[psibar, psi, A]``. ``text`` decodes
it, ``tokens`` cuts the text into words, and ``statements`` parses those. ``submodels`` resolves the additions of QGRAF
3.6 into *plain statements*: constants, propagators and vertices. ``reader`` makes a theory of these, and ``writer``
goes the other way.
"""

from hopfqft.formats.model_files.loading import bundled_theories, load_theory
from hopfqft.formats.model_files.writer import save_theory

__all__ = ["bundled_theories", "load_theory", "save_theory"]
