"""Pictures of graphs: in a notebook, and as SVG, HTML and TikZ.

``layout`` places a graph's vertices and lines, and ``diagram`` adds the line ``styles`` and the labels. ``svg`` and
``tikz`` write the result, and ``pages`` puts pictures into HTML. ``hooks`` registers all this with the rest of the
package.
"""

from hopfqft.drawing.hooks import draw

__all__ = ["draw"]
