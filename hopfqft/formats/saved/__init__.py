"""Expansions, theories and elements as JSON Lines: a header, the content, and a last line with count and checksums."""

from hopfqft.formats.saved.elements import load_elements, save_elements
from hopfqft.formats.saved.loading import load_graphs, stream_graphs

__all__ = ["load_elements", "load_graphs", "save_elements", "stream_graphs"]
