"""The first line of a saved expansion: the theory and the request."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from hopfqft.formats.assembly import KEYWORDS, assemble_theory
from hopfqft.formats.saved.documents import GRAPHS
from hopfqft.formats.saved.expressions import expression_data, read_expression
from hopfqft.formats.saved.vertex_terms import read_term, term_data
from hopfqft.foundations.arguments import instance, whole_number
from hopfqft.foundations.cache import cache
from hopfqft.foundations.errors import InputError
from hopfqft.graphs.model import Attributes, BareModel, Model, Species, Vertex
from hopfqft.graphs.process import Process
from hopfqft.renormalization.marks import MarkedTheory
from hopfqft.theories.request import Request
from hopfqft.theories.theory import Theory


class Header(NamedTuple):
    """What the first line says: the release that made the graphs, their theories, and the request.

    If the expansion is ``weighted``, as after ``2 * graphs``, each line gives its own theory, legs and weight.
    Otherwise all graphs have the request's theory and legs, and the weight sign/S, where S is the symmetry factor.
    """

    made_by: str
    models: tuple[Model, ...]
    request: Request | None
    weighted: bool
    #: Whether a graph may have a part or a marked vertex. Only then does the file need version 2 of the format.
    marked: bool

    def data(self) -> dict[str, Any]:
        models = [model_data(model) for model in self.models]
        data: dict[str, Any] = {"format": GRAPHS.name, "version": 2 if self.marked else 1, "made_by": self.made_by}
        data |= {"theory": models[0] if models else None, "request": self.request and self.request.arguments()}
        if self.request and isinstance(self.request.legs, Process):
            # Beside the request, since earlier releases ignore an unknown key here and refuse one there.
            data["incoming"] = self.request.legs.incoming
        return data | ({"weighted": True, "other_theories": models[1:]} if self.weighted else {})

    @classmethod
    def of(cls, data: dict[str, Any], known: Model | None = None) -> "Header":
        """The header with this JSON ``data``. ``known`` is its theory, if another shard has given that already."""
        first = [] if data["theory"] is None else [known or read_model(data["theory"])]
        models = (*first, *map(read_model, data.get("other_theories", [])))
        request = None if data["request"] is None else Request.of(models[0], **data["request"])
        if request is None and not data.get("weighted"):
            raise InputError("There is no request.")
        if request is not None and "incoming" in data:
            request = replace(request, legs=read_process(request.legs, data["incoming"]))
        return cls(str(data.get("made_by")), models, request, bool(data.get("weighted")), data["version"] > 1)


def read_process(legs: Sequence[str], incoming: Any) -> Process:
    """The process with these legs, of which ``incoming`` is the number that come in."""
    if whole_number(incoming, "The number of incoming legs") > len(legs):
        raise InputError(f"There are {incoming} incoming legs, but only {len(legs)} legs.")
    return Process(legs, incoming)


def model_data(model: Model) -> dict[str, Any]:
    """A theory as JSON."""
    data: dict[str, Any] = {"name": model.name, "constants": dict(model.constants)} if isinstance(model, Theory) else {}
    data["fields"] = [
        {"name": each.name, "conjugate": each.conjugate, "odd": each.odd, "barred": each.barred}
        | {"keywords": sorted(each.keywords), "attributes": dict(each.attributes)}
        for each in model.fields
    ]
    texts: dict[str, int] = {}
    coupling = cache(expression_data)
    data["vertices"] = [
        {"fields": each.fields, "coupling": coupling(each.coupling), "loops": each.loops}
        | {"attributes": dict(each.attributes)}
        | ({"pairs": each.pairs} if each.pairs else {})
        | ({"places": each.places, "terms": [term_data(term, texts) for term in each.terms]} if each.places else {})
        for each in model.vertices
    ]
    data |= {"texts": list(texts)} if texts else {}
    data |= {"marked": len(model.marks)} if isinstance(model, MarkedTheory) else {}
    read_model(data)  # a file that cannot be read is never written
    return data


def read_model(data: dict[str, Any]) -> Model:
    """The inverse of ``model_data``. Data without ``constants`` gives a ``BareModel``, as the graphs of Ω have."""
    fields = tuple(map(_read_field, data["fields"]))
    product = cache(read_expression)  # thousands of vertices may share a few couplings
    vertices = [
        Vertex(
            each["fields"],
            coupling=(product if isinstance(each["coupling"], str) else read_expression)(each["coupling"]),
            loops=each["loops"],
            attributes=each["attributes"],
            pairs=each.get("pairs", ()),
            places=each.get("places", ()),
            terms=[read_term(term, data["texts"], len(each["fields"])) for term in each.get("terms", ())],
        )
        for each in data["vertices"]
    ]
    if "constants" not in data:
        return BareModel(fields, vertices)
    name = None if data["name"] is None else str(data["name"])
    theory = assemble_theory([field for field in fields if not field.barred], vertices, data["constants"], name)
    if theory.fields != fields:
        raise InputError("A saved theory must declare each field right before its conjugate.")
    if "marked" not in data:
        return theory
    own = len(vertices) - whole_number(data["marked"], "The number of marked vertices")
    if (with_marks := MarkedTheory(theory.with_vertices(vertices[:own]))) != theory:
        raise InputError("The marked vertices are not those of the theory's propagators.")
    return with_marks


def _read_field(data: dict[str, Any]) -> Species:
    name, conjugate = (instance(data[key], str, key) for key in ("name", "conjugate"))
    odd, barred = (instance(data[key], bool, key) for key in ("odd", "barred"))
    if not set(data["keywords"]) <= set(KEYWORDS):
        raise InputError(f"The field {name} has an unknown keyword.")
    return Species(name, conjugate, odd, barred, frozenset(data["keywords"]), Attributes(data["attributes"]))
