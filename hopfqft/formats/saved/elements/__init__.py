"""Elements and scalars in a file that every later version opens.

``scalars`` writes SymPy expressions, and ``growth`` refuses those whose numbers would be too large to work out.
``algebras`` lists a file's algebras, each by a description of its kind, and ``kinds`` has those of the built-in ones.
``terms`` writes one term, and ``files`` puts it all together.
"""

from hopfqft.formats.saved.elements import kinds  # noqa: F401 (it registers the built-in algebras)
from hopfqft.formats.saved.elements.files import load_elements, save_elements

__all__ = ["load_elements", "save_elements"]
