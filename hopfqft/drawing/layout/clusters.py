"""*Clusters*: the parts of a block that look best as small round drawings of their own.

These are self-energy insertions and closed fermion loops. Each is shrunk to one node, its *hub*, while the rest of the
block is laid out.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator

from hopfqft.drawing.layout.network import Links, continuations, follow_line, incidence, nodes_of, pieces, within
from hopfqft.foundations.connectivity import connected_parts

Cluster = frozenset[int]


def clusterings(links: Links, ports: Collection[int]) -> list[list[Cluster]]:
    """The sets of disjoint clusters that are worth trying. The first is empty."""
    insertions = list(_insertions(links, ports))
    loops = sorted(_closed_lines(links, ports), key=lambda loop: (len(loop.intersection(ports)), len(loop)))
    found: list[list[Cluster]] = [[]]
    for clusters in (insertions, insertions + loops[:-1], insertions + loops):
        chosen: list[Cluster] = []
        for cluster in sorted(clusters, key=len, reverse=True):
            fits = len(cluster.intersection(ports)) < 2 and all(map(cluster.isdisjoint, chosen))
            if fits and _is_block(within(links, cluster)):
                chosen.append(cluster)
        if chosen not in found and _is_block(contracted(links, chosen)):
            found.append(chosen)
    return found


def contracted(links: Links, clusters: list[Cluster]) -> Links:
    """The graph in which each cluster has shrunk to its first node."""
    hub = {node: min(cluster) for cluster in clusters for node in cluster}
    moved = {e: k._replace(start=hub.get(k.start, k.start), end=hub.get(k.end, k.end)) for e, k in links.items()}
    return {edge: link for edge, link in moved.items() if link.start != link.end}


def _is_block(links: Links) -> bool:
    return len(links) > 1 and len(pieces(links)[0]) == len(links)


def _insertions(links: Links, ports: Collection[int]) -> Iterator[Cluster]:
    """The parts without ports that two links cut off. One on a fermion line or another charged line is left alone."""
    nodes = nodes_of(links)
    for series in _series(links):
        if len(series) > 1 and not any(links[edge].rank for edge in series):
            for part in connected_parts(nodes, [link for edge, link in links.items() if edge not in series]):
                minor = len(ports) > 1 or 2 * len(part) <= len(nodes)
                if len(part) > 1 and minor and not any(node in ports for node in part):
                    yield frozenset(part)


def _series(links: Links) -> list[list[int]]:
    """The links in classes that carry the same loop momenta. Removing any two of one class disconnects the block."""
    around = incidence(links)
    order = [min(around)]
    route = {order[0]: 0}  # the links of a spanning tree from its root to each node, as bits
    for node in order:
        for edge in around[node]:
            if (other := links[edge].other(node)) not in route:
                route[other] = route[node] | 1 << edge
                order.append(other)
    circuits = [bits for edge, link in links.items() if (bits := route[link.start] ^ route[link.end] ^ 1 << edge)]
    classes = defaultdict(list)
    for edge in links:
        classes[tuple(circuit >> edge & 1 for circuit in circuits)].append(edge)
    return list(classes.values())


def _closed_lines(links: Links, ports: Collection[int]) -> Iterator[Cluster]:
    """Each closed line, with the parts that lie wholly within it."""
    through, nodes = continuations(links), nodes_of(links)
    seen: set[int] = set()
    for node, (edge, last) in through.items():
        line, edges = follow_line(links, through, node, edge)
        if node not in seen and edges[-1] == last:
            seen.update(line)
            rest = connected_parts((other for other in nodes if other not in line), links.values())
            rest.sort(key=lambda part: (sum(other in ports for other in part), len(part)))
            inner = [part for part in rest[:-1] if not any(other in ports for other in part)]
            yield frozenset(line).union(*inner)
