"""Saving elements of algebras, and SymPy scalars, in a file that every later version opens.

``scalars`` writes SymPy expressions, and ``growth`` refuses those whose numbers would be too large to work out.
``algebras`` writes the algebras of the elements, ``kinds`` and ``presentations`` the built-in ones. ``terms``
writes one term of an element, and ``files`` puts it all together.
"""

from hopfqft.formats.saved.elements import derived, kinds, presentations  # noqa: F401 (they register the built-in algebras)
from hopfqft.formats.saved.elements.files import load_elements, save_elements

__all__ = ["load_elements", "save_elements"]
