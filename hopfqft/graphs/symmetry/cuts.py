"""Bridges, cut vertices and self-energies of a connected multigraph, with the number of legs on either side.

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
        self.via = integers(size)  # the edge by which the search came to each vertex
        self.order = integers(size)  # the vertices as they were visited
        self.last = integers(size)  # the time of the last visit below each vertex
        self.finished = self.clock = self.found = self.bridges = 0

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
        for vertex in range(min(finished + 1, self.size)):
            self.visited[vertex] = 0
        self.clock = self.found = self.bridges = 0
        self.visit(min(finished, self.size - 1), -1)
        return self.found

    def visit(self, vertex: int, via: int) -> None:
        """Tarjan's depth-first search, which also adds up the legs below each vertex."""
        self.via[vertex] = via
        self.order[self.clock] = vertex
        self.clock += 1
        self.visited[vertex] = self.lowest[vertex] = self.clock
        self.below[vertex] = self.legs[vertex]
        parts = 0  # the pieces that remain when this vertex is taken out
        legs_above = self.total_legs - self.legs[vertex]
        legless_part = False
        end = self.head[vertex]
        while end >= 0:
            edge = end >> 1
            other = min(self.ends[end ^ 1], self.finished)
            end = self.following[end]
            if edge == via:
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
        self.last[vertex] = self.clock
        if via >= 0:
            parts += 1
            legless_part |= legs_above == 0
        if vertex < self.finished:
            self.found |= (CUT_VERTEX if parts > 1 else 0) | (SNAIL if legless_part else 0)

    def record_bridge(self, edge: int, legs: int) -> None:
        kind = BRIDGE
        if legs == 0 or legs == self.total_legs:
            kind |= TADPOLE
        if legs == 1 or legs == self.total_legs - 1:
            kind |= LEG_CORRECTION
        self.found |= kind
        self.kind[edge] = kind
        self.bridges += 1


class SelfEnergies:
    """The pairs of edges that are all that joins a connected legless part to the rest, read off the tree of a scan.

    An edge outside the tree *spans* the tree's edges between its ends. Two edges cut the graph when one is the only
    edge that spans the other, or when the same edges span both. Along one branch, an edge that stops spanning ends
    lower than any that starts to. So the spanning edges are the same if their number and their ``heights`` are.
    """

    def __init__(self, cuts: Cuts) -> None:
        self.cuts = cuts
        size = self.cuts.size
        self.pairs = integers(size * (size + 1))  # pair k is the edges pairs[2 * k] and pairs[2 * k + 1]
        self.count = 0
        # Of the edges that span the way to each vertex: how many, and the sums of their tops' times and their numbers.
        self.spanning = integers(size)
        self.heights = integers(size)
        self.numbers = integers(size)

    def find(self, edges: int, rest_is_connected: bool) -> int:
        """After a scan, list the pairs and count them. The tree's root holds the unfinished rest of the graph."""
        cuts = self.cuts
        self.span(edges)
        self.count = 0
        whole = cuts.total_legs if rest_is_connected else 0  # if one side has these legs, the other is a self-energy
        for k in range(1, cuts.clock):
            upper = cuts.order[k]
            legs = cuts.below[upper]
            spanning = self.spanning[upper]
            if spanning == 1 and (legs == 0 or legs == whole):
                self.add(cuts.via[upper], self.numbers[upper])
            for later in range(k + 1, cuts.last[upper] if spanning else cuts.clock):
                lower = cuts.order[later]
                if self.spanning[lower] == spanning and self.heights[lower] == self.heights[upper]:
                    beyond = legs if later < cuts.last[upper] else cuts.total_legs - legs
                    between = beyond - cuts.below[lower]
                    if between == 0 or (spanning > 0 and between == whole):
                        self.add(cuts.via[upper], cuts.via[lower])
        return self.count

    def span(self, edges: int) -> None:
        cuts = self.cuts
        for vertex in range(cuts.clock):
            self.spanning[vertex] = self.heights[vertex] = self.numbers[vertex] = 0
        for edge in range(edges):
            top = cuts.ends[2 * edge]
            bottom = min(cuts.ends[2 * edge + 1], cuts.finished)
            if cuts.visited[top] > cuts.visited[bottom]:
                top, bottom = bottom, top
            if cuts.via[bottom] != edge:
                self.book(bottom, 1, cuts.visited[top], edge)
                self.book(top, -1, -cuts.visited[top], -edge)
        for k in range(cuts.clock - 1, 0, -1):
            vertex = cuts.order[k]
            edge = cuts.via[vertex]
            parent = cuts.ends[2 * edge] + min(cuts.ends[2 * edge + 1], cuts.finished) - vertex
            self.book(parent, self.spanning[vertex], self.heights[vertex], self.numbers[vertex])

    def book(self, vertex: int, spanning: int, heights: int, numbers: int) -> None:
        self.spanning[vertex] += spanning
        self.heights[vertex] += heights
        self.numbers[vertex] += numbers

    def add(self, first: int, second: int) -> None:
        self.pairs[2 * self.count] = first
        self.pairs[2 * self.count + 1] = second
        self.count += 1


def cut_kinds() -> dict[str, int]:
    """The bits by name, for modules that cannot see this one's C constants."""
    return {
        "bridge": BRIDGE,
        "tadpole": TADPOLE,
        "leg_correction": LEG_CORRECTION,
        "cut_vertex": CUT_VERTEX,
        "snail": SNAIL,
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
