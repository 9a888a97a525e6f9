"""The API pages: which members a class shows, what it extends, and links to the source and to SymPy's manual."""

import inspect
import pydoc
from functools import cache

import sympy as sp
from docutils import nodes
from sphinx.errors import PycodeError
from sphinx.pycode import ModuleAnalyzer
from sphinx.util.logging import getLogger

import hopfqft

PUBLIC = {getattr(hopfqft, name) for name in hopfqft.__all__}

#: The page of SymPy's manual for each class, as in its ``doc/src``. The anchor is the class's full name.
SYMPY_PAGES = {
    **dict.fromkeys([sp.Basic, sp.Expr, sp.Symbol, sp.Dummy, sp.Number, sp.Rational, sp.Integer], "core"),
    **dict.fromkeys([sp.Add, sp.Mul, sp.Function, sp.Tuple], "core"),
    sp.Idx: "tensor/indexed",
    sp.Matrix: "matrices/dense",
    sp.MatrixBase: "matrices/matrices",
    sp.Order: "series/series",
    sp.Poly: "polys/reference",
}


def full_name(kind):
    return f"{kind.__module__}.{kind.__qualname__}"


def sympy_address(kind):
    return f"https://docs.sympy.org/latest/modules/{SYMPY_PAGES[kind]}.html#{full_name(kind)}"


def link_to_sympy(app, env, node, text):
    """An annotation that Python cannot evaluate arrives as it was written, with ``sp.`` for ``sympy.``."""
    package, _, name = node["reftarget"].partition(".")
    if node.get("refdomain") != "py" or package not in ("sympy", "sp"):
        return None
    if (kind := pydoc.locate(f"sympy.{name}")) not in SYMPY_PAGES:
        getLogger(__name__).warning(f"sympy.{name} has no link. Add its page to SYMPY_PAGES.", location=node)
        return None
    return nodes.reference("", "", text, internal=False, refuri=sympy_address(kind), reftitle="In SymPy's manual")


def skip_what_stands_elsewhere(app, what, name, member, skip, options):
    """A class shows its own members, and those of bases that have no entry of their own."""
    shown = getattr(hopfqft, app.env.current_document.autodoc_class, None)
    for base in getattr(shown, "__mro__", ()):
        if name in vars(base) or name in inspect.get_annotations(base):
            foreign = not base.__module__.startswith("hopfqft") or inspect.isbuiltin(member)
            return True if foreign or (base is not shown and base in PUBLIC) else None
    return None


def name_the_bases(app, what, name, value, options, lines):
    if what not in ("class", "exception") or not isinstance(value, type):
        return
    known = [base for base in value.__mro__[1:] if base in PUBLIC or base in SYMPY_PAGES]
    nearest = [base for base in known if not any(other is not base and issubclass(other, base) for other in known)]
    if nearest:
        lines += ["", f"Extends {' and '.join(f':class:`~{full_name(base)}`' for base in nearest)}.", ""]


def home(name):
    """The class whose body defines ``Class.member``, if it is one of ours."""
    top, _, member = name.partition(".")
    bases = getattr(getattr(hopfqft, top, None), "__mro__", ())
    base = next((base for base in bases if member in vars(base)), None)
    return base if base and base.__module__.startswith("hopfqft") else None


def module_of_member(app, module, name):
    if inspect.isfunction(function := getattr(hopfqft, name, None)):
        return inspect.unwrap(function).__module__
    return getattr(home(name), "__module__", None)


@cache
def source_with_heirs(app, module):
    """A module's code and the lines of each definition, also under the names of the public classes that inherit it."""
    try:
        analyzer = ModuleAnalyzer.for_module(module)
    except PycodeError:  # it is compiled
        return None
    analyzer.find_tags()
    tags = dict(analyzer.tags)
    for definition, lines in analyzer.tags.items():
        owner, _, member = definition.partition(".")
        for name in (f"{heir}.{member}" for heir in hopfqft.__all__):
            if (base := home(name)) and full_name(base) == f"{module}.{owner}":
                tags[name] = lines
    return analyzer.code, tags


def keep_signatures_as_written():
    """Some methods list all their ``**options`` for a notebook's Tab. Here the docstring describes those."""
    for kind in filter(inspect.isclass, PUBLIC):
        for method in filter(inspect.isfunction, vars(kind).values()):
            vars(method).pop("__signature__", None)


def setup(app):
    keep_signatures_as_written()
    app.connect("viewcode-follow-imported", module_of_member)
    app.connect("viewcode-find-source", source_with_heirs)
    app.connect("missing-reference", link_to_sympy)
    app.connect("autodoc-skip-member", skip_what_stands_elsewhere)
    app.connect("autodoc-process-docstring", name_the_bases)
    return {"parallel_read_safe": True}
