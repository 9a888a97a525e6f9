"""Pictures of graphs: in a notebook, and as SVG, HTML and TikZ."""

from hopfqft.drawing.hooks import draw

__all__ = ["draw"]
