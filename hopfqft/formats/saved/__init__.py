"""Saving and loading expansions, theories and elements.

Each file is JSON Lines, that is, one JSON value a line: a header, the content, and a last line with a count and
checksums. ``source`` reads the lines, and ``documents`` checks the first and the last. An expansion is a ``header`` and
``graph_lines``, which ``writer`` writes, ``reader`` checks and ``loading`` merges. Theories are in ``theory_files``,
and elements in ``elements``.
"""

from hopfqft.formats.saved.elements import load_elements, save_elements
from hopfqft.formats.saved.loading import load_graphs, stream_graphs

__all__ = ["load_elements", "load_graphs", "save_elements", "stream_graphs"]
