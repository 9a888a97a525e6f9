"""Each class that a public call returns can be imported, from ``hopfqft`` or from ``hopfqft.types``."""

import inspect
import re
import sys
from typing import Any

import hopfqft as hq
from hopfqft import types
from hopfqft.algebra.raw import Coefficient
from hopfqft.foundations.members import hidden_members

OPERATORS = ("__getitem__", "__iter__", "__call__")


def returned_by(thing):
    """The annotations of what a function returns, or the documented members of a class do, as text."""
    if not inspect.isclass(thing):
        yield str(getattr(thing, "__annotations__", {}).get("return"))
        return
    hidden = hidden_members(thing) | {"request"}  # an expansion's request is the package's own record
    for base in (each for each in thing.__mro__ if each.__module__.startswith("hopfqft.")):
        annotations = inspect.get_annotations(base)
        for name in (annotations.keys() | vars(base).keys()) - hidden:
            if not name.startswith("_") or name in OPERATORS:
                member = vars(base).get(name)
                function = next(
                    (getattr(member, x) for x in ("fget", "func", "__func__") if hasattr(member, x)), member
                )
                yield from [str(annotations[name])] if name in annotations else returned_by(function)


def test_no_public_call_returns_a_class_that_cannot_be_imported():
    modules = [module for name, module in sys.modules.items() if name.startswith("hopfqft.")]
    ours = {x.__name__ for m in modules for x in vars(m).values() if inspect.isclass(x) and x.__module__ == m.__name__}
    public = {name: getattr(module, name) for module in (hq, types) for name in module.__all__}
    missing = {
        (name, word)
        for name, thing in public.items()
        for text in returned_by(thing)
        for word in re.findall(r"\w+", text)
        if word in ours and word not in public
    }
    assert not missing, sorted(missing)


def test_the_types_are_those_of_real_results_and_stay_out_of_the_main_names():
    qed = hq.load_theory("qed")
    (phi,) = hq.SymmetricAlgebra(hq.BosonicSpace("phi")).fields
    assert isinstance(qed.fields[0], types.Species) and isinstance(phi, types.FieldOperator)
    assert isinstance(phi(1).generators[0], types.Generator)
    assert isinstance(hq.load_theory("o_n").graphs(loops=2)[0].flows()[0], types.Flow)
    assert not {*types.__all__, "types"} & set(hq.__all__)
    assert Any not in (types.Scalar, Coefficient)
