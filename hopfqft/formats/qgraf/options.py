"""QGRAF's options, such as ``onepi``, in terms of the filters of a request.

Where no filter says the same, an option has a test of the topology. Most options have a *dual*, such as ``onepr``,
which keeps exactly the graphs that the option drops.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from hopfqft.theories.certificates.definitions import DEFINITIONS, Network
from hopfqft.theories.request import Request

#: A test of a graph. Its request lists every field in ``skeleton``, so that this filter applies to all lines.
Test = Callable[[Network, Request], bool]


class Option(NamedTuple):
    """It keeps the graphs that pass all the ``filters`` and the ``test``, or as a ``dual`` all others."""

    filters: tuple[str, ...] = ()
    test: Test | None = None
    dual: bool = False

    def keeps(self, net: Network, request: Request) -> bool:
        passes = all(DEFINITIONS[name](net, request) for name in self.filters)
        return (passes and (self.test is None or self.test(net, request))) != self.dual


def _branches(net: Network, vertex: int) -> Iterator[tuple[int, int]]:
    """For each thing attached to a vertex, its number of legs and the number of lines' ends by which it is attached.

    The things are the vertex's own legs, its self-loops, and the connected parts that are left when it is removed.
    """
    yield from [(1, 1)] * net.legs[vertex]
    neighbours = [start + end - vertex for start, end, _ in net.lines if vertex in (start, end)]
    yield from [(0, 2)] * neighbours.count(vertex)
    for part in net.parts([line for line in net.lines if vertex not in line[:2]]):
        if part != [vertex]:
            yield sum(net.legs[each] for each in part), sum(map(neighbours.count, part))


def _no_contracted_leg_correction(net: Network, request: Request) -> bool:
    """Whether no vertex can be pulled apart into two, joined by a bridge that has exactly one leg on one side.

    Each of the two must have at least three fields. Otherwise the graph is a leg correction whose bridge has shrunk to
    a point, which ``onshellx`` drops.
    """
    for vertex, interaction in enumerate(net.vertices):
        if len(interaction.fields) > 3:
            branches = list(_branches(net, vertex))
            sides = {ends for legs, ends in branches if legs == 1}
            for more in (ends for legs, ends in branches if legs == 0):
                sides |= {ends + more for ends in sides}
            if any(2 <= ends <= len(interaction.fields) - 2 for ends in sides):
                return False
    return True


def _no_parallel_lines(net: Network, *, self_loops: bool) -> bool:
    bundles = Counter(frozenset(line[:2]) for line in net.lines)
    return all(size == 1 for ends, size in bundles.items() if self_loops or len(ends) == 2)


def _one_cyclic_block(net: Network, request: Request) -> bool:
    """The lines that are not bridges are one self-loop, or stay connected whichever vertex is taken out."""
    chords = [line for n, line in enumerate(net.lines) if len(net.sides(cut=[n])) == 1]
    if len(chords) > 1 and net.has_self_loop:
        return False
    touched = {vertex for line in chords for vertex in line[:2]}
    for out in touched:
        parts = net.parts([line for line in chords if out not in line[:2]])
        if sum(part[0] in touched and part != [out] for part in parts) > 1:
            return False
    return True


_PAIRS = {
    ("onepi", "onepr"): Option(("one_pi",)),
    ("notadpole", "tadpole"): Option(("no_tadpoles",)),
    ("onshell", "offshell"): Option(("on_shell",)),
    ("onshellx", "offshellx"): Option(("on_shell",), _no_contracted_leg_correction),
    ("nosnail", "snail"): Option(("no_snails",)),
    ("nosigma", "sigma"): Option(("on_shell", "skeleton")),
    ("noselfloop", "selfloop"): Option(("no_self_loops",)),
    ("nodiloop", "diloop"): Option((), lambda net, _: _no_parallel_lines(net, self_loops=False)),
    ("noparallel", "parallel"): Option((), lambda net, _: _no_parallel_lines(net, self_loops=True)),
    ("simple", "notsimple"): Option(("simple",)),
    ("bipart", "nonbipart"): Option(("bipartite",)),
    ("onevi", "onevr"): Option((), lambda net, _: not net.has_cut_vertex),
    ("cycli", "cyclr"): Option((), _one_cyclic_block),
}
OPTIONS = {name: option._replace(dual=name == pair[1]) for pair, option in _PAIRS.items() for name in pair}
# A test sees only the topology. So the selection itself takes care of notfloop, and of topol.
OPTIONS |= {"floop": Option(("furry",)), "notfloop": Option(), "topol": Option(), "notadpoles": OPTIONS["notadpole"]}

_WITH_ONE_LEG = {"nosnail": "onshellx", "snail": "offshellx"}
#: Each entry is some options that together imply a filter, that filter, and the option whose test it replaces.
_TOGETHER = [
    ({"cycli", "onepi"}, "vertex_irreducible", "cycli"),
    ({"onevi", "noselfloop"}, "vertex_irreducible", "onevi"),
    ({"nodiloop", "noselfloop"}, "simple", "nodiloop"),
    ({"noparallel", "noselfloop"}, "simple", "noparallel"),
]


def meaning(names: list[str], legs: int) -> tuple[set[str], list[Option]]:
    """The filters that the options imply, with ``skeleton`` for all fields, and what remains to be tested."""
    chosen = {name: OPTIONS[_WITH_ONE_LEG.get(name, name) if legs == 1 else name] for name in names}
    for group, together, name in _TOGETHER:
        if group <= chosen.keys():
            chosen[name] = Option((together,))
    filters = {name for option in chosen.values() if not option.dual for name in option.filters}
    rest = [option if option.dual else option._replace(filters=()) for option in chosen.values()]
    return filters, [option for option in rest if option.filters or option.test]
