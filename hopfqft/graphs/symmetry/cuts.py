"""Bridges and cut vertices of a connected multigraph, with the number of legs on either side.

While a graph is being built, its unfinished vertices count as one. Merging vertices creates no cut, so whatever is
found then is also in every graph that the search could go on to build.
"""

from hopfqft.foundations.arrays import integers

# What a scan can find, as bits.
BRIDGE = 1
TADPOLE = 2  # a bridge with a legless side
LEG_CORRECTION = 4  # a bridge with exactly one leg on a side
CUT_VERTEX = 8
SNAIL = 16  # a legless part that hangs on one vertex
SELF_ENERGY = 32  # two edges whose cut leaves a legless side


class Cuts:
    """Edge e joins ``ends[2 * e] < ends[2 * e + 1]``; self-loops are left out, as they cut nothing."""

    def __init__(self, size: int, edges: int, total_legs: int) -> None:
        self.size = size
        self.total_legs = total_legs
        self.ends = integers(2 * edges)
        self.legs = integers(size)
        self.kind = integers(edges)  # the bits that each edge earned in the last scan
        self.head = integers(size)  # the ends at a vertex form a list: head, then following, until -1
        self.following = integers(2 * edges)
        self.visited = integers(size)
        self.lowest = integers(size)
        self.below = integers(size)
        self.finished = self.clock = self.found = self.side_legs = 0
        self.omitted = -1

    def scan(self, finished: int, edges: int) -> int:
        """What the first edges hold, with every vertex from ``finished`` on merged into one."""
        self.finished = finished
        for vertex in range(min(finished + 1, self.size)):
            self.head[vertex] = -1
        for end in range(2 * edges):
            vertex = min(self.ends[end], finished)
            self.following[end] = self.head[vertex]
            self.head[vertex] = end
            self.kind[end >> 1] = 0
        if finished < self.size:
            self.legs[finished] = self.total_legs
            for vertex in range(finished):
                self.legs[finished] -= self.legs[vertex]
        return self.explore(0, -1, self.total_legs)

    def has_self_energy(self, edges: int) -> bool:
        """After a scan: whether leaving out some edge turns another into a tadpole."""
        for edge in range(edges):
            if self.kind[edge] & BRIDGE:
                for end in range(2 * edge, 2 * edge + 2):
                    root = min(self.ends[end], self.finished)
                    self.explore(root, edge, self.total_legs)  # only to count the legs on this side
                    if self.explore(root, edge, self.below[root]) & TADPOLE:
                        return True
            elif self.explore(0, edge, self.total_legs) & TADPOLE:
                return True
        return False

    def explore(self, root: int, omitted: int, side_legs: int) -> int:
        for vertex in range(min(self.finished + 1, self.size)):
            self.visited[vertex] = 0
        self.omitted = omitted
        self.side_legs = side_legs
        self.clock = self.found = 0
        self.visit(root, -1)
        return self.found

    def visit(self, vertex: int, via: int) -> None:
        """Tarjan's depth-first search, which also adds up the legs below each vertex."""
        self.clock += 1
        self.visited[vertex] = self.lowest[vertex] = self.clock
        self.below[vertex] = self.legs[vertex]
        parts = 0  # the pieces that remain when this vertex is taken out
        legs_above = self.side_legs - self.legs[vertex]
        legless_part = False
        end = self.head[vertex]
        while end >= 0:
            edge = end >> 1
            other = min(self.ends[end ^ 1], self.finished)
            end = self.following[end]
            if edge == via or edge == self.omitted:
                continue
            if self.visited[other]:
                self.lowest[vertex] = min(self.lowest[vertex], self.visited[other])
                continue
            self.visit(other, edge)
            self.lowest[vertex] = min(self.lowest[vertex], self.lowest[other])
            self.below[vertex] += self.below[other]
            if self.lowest[other] > self.visited[vertex]:
                self.record_bridge(edge, self.below[other])
            if self.lowest[other] >= self.visited[vertex]:
                parts += 1
                legs_above -= self.below[other]
                legless_part |= self.below[other] == 0
        if via >= 0:
            parts += 1
            legless_part |= legs_above == 0
        if vertex < self.finished:
            self.found |= (CUT_VERTEX if parts > 1 else 0) | (SNAIL if legless_part else 0)

    def record_bridge(self, edge: int, legs: int) -> None:
        kind = BRIDGE
        if legs == 0 or legs == self.side_legs:
            kind |= TADPOLE
        if legs == 1 or legs == self.side_legs - 1:
            kind |= LEG_CORRECTION
        self.found |= kind
        if self.omitted < 0:
            self.kind[edge] = kind


def cut_kinds() -> dict[str, int]:
    """The bits by name, for modules that cannot see this one's C constants."""
    return {
        "bridge": BRIDGE,
        "tadpole": TADPOLE,
        "leg_correction": LEG_CORRECTION,
        "cut_vertex": CUT_VERTEX,
        "snail": SNAIL,
        "self_energy": SELF_ENERGY,
    }


def find_bridges(size: int, edges: list[tuple[int, int]]) -> list[int]:
    """The positions of the bridges among the edges of a connected graph on the vertices 0 … size − 1."""
    if not edges:
        return []
    cuts = Cuts(size, len(edges), 0)
    for index, (u, w) in enumerate(edges):
        cuts.ends[2 * index] = u
        cuts.ends[2 * index + 1] = w
    cuts.scan(size, len(edges))
    return [index for index in range(len(edges)) if cuts.kind[index] & BRIDGE]
