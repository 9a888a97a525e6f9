"""The theory of a UFO model's folder."""

import os
from dataclasses import replace

from hopfqft.formats.assembly import assemble_theory
from hopfqft.formats.ufo.cards import find_card
from hopfqft.formats.ufo.declarations import REQUIRED, Declaration, Declarations, is_list
from hopfqft.formats.ufo.parameters import Parameters
from hopfqft.formats.ufo.particles import Particles, is_goldstone, is_massive_ghost
from hopfqft.formats.ufo.vertices import Vertices, orders_of
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.files import FilePath, file_errors
from hopfqft.graphs.model import DECLARED_ORDERS, Attributes, Species, Vertex
from hopfqft.graphs.record import MOST_SLOTS
from hopfqft.graphs.spins import GOLDSTONE_CODES
from hopfqft.theories.theory import Theory


def read_ufo(folder: str, restriction: FilePath | None, unitary_gauge: bool) -> Theory:
    """The theory, named as MadGraph names it: ``sm``, or ``sm-default`` with that card."""
    with file_errors("read", folder):
        _require_model(folder)
        card = None if restriction is None else find_card(folder, restriction)
    name = os.path.basename(os.path.abspath(folder))
    if card is not None:
        name += "-" + os.path.basename(card).removeprefix("restrict_").removesuffix(".dat")
    with collector_paused(True):
        return _theory(Declarations(folder), folder, card, unitary_gauge, name)


def _require_model(folder: str) -> None:
    def missing(path: str) -> list[str]:
        return [f"{name}.py" for name in REQUIRED if not os.path.isfile(os.path.join(path, f"{name}.py"))]

    if absent := missing(folder):
        inner = [name for name in sorted(os.listdir(folder)) if not missing(os.path.join(folder, name))]
        hint = f" Give one of the folders in it: {', '.join(inner[:20])}." if inner else ""
        raise InputError(f"{folder} is a folder, but not a UFO model: it has no {', '.join(absent)}.{hint}")


def _theory(declared: Declarations, folder: str, card: str | None, unitary_gauge: bool, name: str) -> Theory:
    objects = declared.objects
    parameters, particles = Parameters(objects["Parameter"], objects["Function"]), Particles(objects["Particle"])
    lines = _in_unitary_gauge(particles, declared, folder) if unitary_gauge else list(particles.lines)
    vanishing = set()
    if card is None:
        for coupling in objects["Coupling"]:
            parameters.checked(coupling)
    else:
        parameters.restrict(card)
        vanishing = set(filter(parameters.vanishes, objects["Coupling"]))
        lines = [_restricted(line, parameters) for line in lines]
    hierarchy = {order.text("name"): order.integer("hierarchy", None) for order in objects["CouplingOrder"]}
    hierarchy |= {order: hierarchy.get(order) for coupling in objects["Coupling"] for order in orders_of(coupling)}
    maker = Vertices(particles, {} if None in hierarchy.values() else hierarchy, vanishing)
    vertices = _vertices(objects["Vertex"], maker, {side for line in lines for side in (line.name, line.conjugate)})
    if not vertices:
        cause = "no vertex is left" if objects["Vertex"] else "no vertex is declared"
        raise InputError(f"{os.path.join(folder, 'vertices.py')}: {cause}.")
    return assemble_theory(lines, vertices, {**parameters.texts, DECLARED_ORDERS: tuple(sorted(hierarchy))}, name)


def _in_unitary_gauge(particles: Particles, declared: Declarations, folder: str) -> list[Species]:
    """Without the Goldstone bosons, and without the ghosts of the vectors that have eaten them."""
    gauges = declared.settings.get("gauge", (0,))
    if is_list(gauges, int) and 0 not in gauges:
        raise InputError(f"{os.path.join(folder, '__init__.py')}: the model's gauge = {list(gauges)} lacks 0, unitary.")
    for line, particle in particles.lines.items():
        if not is_goldstone(line) and line.attribute("pdg_code") in GOLDSTONE_CODES:
            particle.place.warn(f"{line.name} has the PDG code of a Goldstone boson, but is not marked, and is kept.")
    return [line for line in particles.lines if not is_goldstone(line) and not is_massive_ghost(line)]


def _restricted(line: Species, parameters: Parameters) -> Species:
    zeros = {key: 0 for key in ("mass", "width") if parameters.is_zero(str(line.attributes[key]))}
    return replace(line, attributes=Attributes({**line.attributes, **zeros}))


def _vertices(declarations: list[Declaration], maker: Vertices, fields: set[str]) -> list[Vertex]:
    vertices: list[Vertex] = []
    for declaration in declarations:
        vertices += [vertex for vertex in maker.of(declaration) if fields.issuperset(vertex.fields)]
        if len(vertices) >= MOST_SLOTS:
            raise declaration.place.error(f"split by their orders, the vertices reach the limit of {MOST_SLOTS:,}.")
    return vertices
