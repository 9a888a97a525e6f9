"""Graphs as nodes and edges with attributes, for networkx."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import sympy as sp

from hopfqft.foundations.arguments import instance
from hopfqft.foundations.errors import MissingPackageError
from hopfqft.graphs.expansion import Expansion
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.slots import interactions_of, species_of

if TYPE_CHECKING:
    import networkx


def node_link(graph: Graph, weight: sp.Expr) -> dict[str, Any]:
    """The graph in networkx's node-link layout. An edge points along the arrow, from its second slot to its first."""
    legs, species = len(graph.legs), species_of(graph)
    ends = [f"x{slot + 1}" if vertex is None else f"v{vertex + 1}" for slot, vertex in enumerate(graph.slot_vertices)]
    nodes: list[dict[str, Any]] = [{"id": ends[leg], "leg": True, "field": graph.legs[leg]} for leg in range(legs)]
    nodes += [
        {"id": f"v{number}", "leg": False, "kind": kind, "fields": vertex.fields, "loops": vertex.loops}
        for number, (kind, vertex) in enumerate(zip(graph.kinds, interactions_of(graph), strict=True), 1)
    ]
    edges = [
        {"source": ends[b], "target": ends[a], "key": key, "slots": (a, b), "field": species[a].name}
        | {"odd": species[a].odd, "charged": species[a].charged}
        for key, (a, b) in enumerate(graph.edges)
    ]
    whole = {"sign": graph.sign, "symmetry_factor": graph.symmetry_factor, "weight": weight, "coupling": graph.coupling}
    part, marks = graph.markings()
    whole |= {"part": part} if part else {}
    for vertex, mark in marks.items():
        nodes[legs + vertex]["mark"] = mark
    return {"directed": True, "multigraph": True, "graph": whole, "nodes": nodes, "edges": edges}


def to_networkx(graph: Graph) -> "networkx.MultiDiGraph":
    """The graph as a ``networkx.MultiDiGraph``, with the legs ``x1``, ``x2``, … and the vertices ``v1``, ``v2``, ….

    An edge points along its arrow, and has a ``field``. The direction means nothing unless the edge is ``charged``.

    >>> network = hq.to_networkx(hq.load_theory("qed").graphs("A", loops=1)[0])
    >>> list(network.edges(data="field")), network.graph["weight"]
    ([('v1', 'v1', 'psi'), ('v1', 'x1', 'A')], -1)
    """
    data = node_link(instance(graph, Graph, "The argument of to_networkx"), graph.weight)
    try:
        import networkx
    except ImportError:
        raise MissingPackageError("to_networkx needs networkx. Install it with: pip install networkx") from None
    network = networkx.MultiDiGraph(**data["graph"])
    network.add_nodes_from((node.pop("id"), node) for node in data["nodes"])
    network.add_edges_from((edge.pop("source"), edge.pop("target"), edge.pop("key"), edge) for edge in data["edges"])
    return network


def write(expansion: Expansion) -> Iterator[str]:
    return (json.dumps(node_link(graph, weight), default=str) + "\n" for graph, weight in expansion.weighted())
