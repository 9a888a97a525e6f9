"""A graph with QGRAF's indices and momenta, in flat arrays that are filled again for each graph.

A *slot* is a half-edge: first come the legs, then the fields of each vertex. ``table`` has a row for each slot, and a
*column* for each number that a style can print, such as the vertex index. The rows of the legs' own slots hold 0, which
is what QGRAF prints for the outer end of a leg.

QGRAF numbers the propagators k = 1, 2, …, and gives their ends the field indices 2k − 1 and 2k. For an edge ``(a, b)``
these are the slots a and b. A *ray* is a slot counted from 1 within its vertex.
"""

from array import array
from itertools import accumulate

from hopfqft.foundations.arrays import integers, listed
from hopfqft.graphs.model import Model
from hopfqft.graphs.process import Process
from hopfqft.graphs.record import OpenRecord

#: The columns by name. Those for "field" and "kind" hold positions in the model.
COLUMN_NUMBERS: dict[str, int] = {}
# The same as C constants, which other modules cannot see.
FIELD = COLUMN_NUMBERS["field"] = 0
KIND = COLUMN_NUMBERS["kind"] = 1
FIELD_INDEX = COLUMN_NUMBERS["field_index"] = 2
FIELD_TYPE = COLUMN_NUMBERS["field_type"] = 3
PROPAGATOR_INDEX = COLUMN_NUMBERS["propagator_index"] = 4
VERTEX_INDEX = COLUMN_NUMBERS["vertex_index"] = 5
VERTEX_DEGREE = COLUMN_NUMBERS["vertex_degree"] = 6
RAY_INDEX = COLUMN_NUMBERS["ray_index"] = 7
PLACE = COLUMN_NUMBERS["in_index"] = COLUMN_NUMBERS["out_index"] = 8  # among the incoming or the outgoing legs
LEG_INDEX = COLUMN_NUMBERS["leg_index"] = 9
COLUMNS = 10

# What a propagator can be, as bits.
CHORD = 1
REGULAR = 2  # a bridge with legs on both sides
SINGULAR = 4
CUT_BITS = CHORD, REGULAR, SINGULAR


class Diagram:
    """One graph at a time, of a given model and process. Legs are counted as in a control file, the incoming first.

    ``members`` lists the slots that a style's loops run over: for each leg the slot where it meets its vertex, then the
    first slot of each propagator, and then the first slot of each vertex.
    """

    def __init__(self, model: Model, process: Process) -> None:
        fields, vertices = model.fields, [vertex.fields for vertex in model.vertices]
        number = {field.name: index for index, field in enumerate(fields)}
        self.barred = listed([int(field.barred) for field in fields])
        self.odd = listed([int(field.odd) for field in fields])
        self.kind_fields = listed([number[name] for names in vertices for name in names])
        self.kind_start = listed([0, *accumulate(map(len, vertices))])
        incoming, outgoing = process.sides()
        self.leg_slot = listed([*incoming, *outgoing])
        self.legs = len(process)
        self.incoming = process.incoming
        # QGRAF's word has the legs in our order. Pairing n odd legs with their fields at vertices costs (−1)^(n/2), and
        # each barred one turns its pair round.
        odd = [fields[number[name]] for name in process if fields[number[name]].odd]
        self.turned = (len(odd) // 2 + sum([field.barred for field in odd])) % 2 == 1
        self.record = OpenRecord(0, 0)
        self.capacity = self.vertices = self.slots = self.propagators = self.loops = self.width = 0
        self.negative = self.routed = False
        self.symmetry = 1
        self.columns = COLUMNS
        self.flows = integers(0)
        self.reserve(0)

    def reserve(self, size: int) -> None:
        self.capacity = size
        self.table, self.members = integers(COLUMNS * size), integers(2 * size)
        self.partner, self.plain, self.direction = integers(size), integers(size), integers(size)
        self.up, self.order, self.below, self.cut = integers(size), integers(size), integers(size), integers(size)
        self.key = self.key_buffer = listed([0] * (2 * size), "H")

    def load(self, record: bytes, inverse_weight: int) -> None:
        """Fill the arrays for the graph with this record. ``inverse_weight`` is its sign × its symmetry factor."""
        self.negative = (inverse_weight < 0) != self.turned
        self.symmetry = abs(inverse_weight)
        self.routed = False
        self.record.load(record)
        self.vertices, self.slots = self.record.vertices, self.record.slots
        if 1 + self.vertices + self.slots > self.capacity:
            self.reserve(1 + self.vertices + self.slots)
        self.propagators = self.slots // 2 - self.legs
        self.loops = self.propagators - self.vertices + 1
        for slot in range(self.slots):
            self.partner[slot] = self.record.partner[slot]
        slot = self.legs
        for vertex in range(self.vertices):
            slot = self.number_vertex(vertex, self.record.kinds[vertex], slot)
        self.number_legs()
        self.number_propagators()

    def get(self, column: int, slot: int) -> int:
        return self.table[COLUMNS * slot + column]

    def put(self, column: int, slot: int, value: int) -> None:
        self.table[COLUMNS * slot + column] = value

    def owner(self, slot: int) -> int:
        """The vertex from 0, or −1 for a leg."""
        return self.get(VERTEX_INDEX, slot) - 1

    def number_vertex(self, vertex: int, kind: int, first: int) -> int:
        self.members[self.legs + self.propagators + vertex] = first
        degree = self.kind_start[kind + 1] - self.kind_start[kind]
        for ray in range(degree):
            self.put(FIELD, first + ray, self.kind_fields[self.kind_start[kind] + ray])
            self.put(KIND, first + ray, kind)
            self.put(VERTEX_INDEX, first + ray, vertex + 1)
            self.put(VERTEX_DEGREE, first + ray, degree)
            self.put(RAY_INDEX, first + ray, ray + 1)
        return first + degree

    def number_legs(self) -> None:
        for leg in range(self.legs):
            slot = self.members[leg] = self.partner[self.leg_slot[leg]]
            out = leg >= self.incoming
            place = leg + 1 - out * self.incoming
            self.put(FIELD_INDEX, slot, 1 - out - 2 * place)
            self.put(PROPAGATOR_INDEX, slot, 1 - out - 2 * place)
            self.put(FIELD_TYPE, slot, 1 + out)
            self.put(PLACE, slot, place)
            self.put(LEG_INDEX, slot, leg + 1)

    def number_propagators(self) -> None:
        k = 0
        for a in range(self.legs, self.slots):
            b = self.partner[a]
            if b >= self.legs and not self.barred[self.get(FIELD, a)] and (a < b or self.barred[self.get(FIELD, b)]):
                self.members[self.legs + k] = a
                k += 1
                self.put(FIELD_INDEX, a, 2 * k - 1)
                self.put(FIELD_INDEX, b, 2 * k)
                self.put(PROPAGATOR_INDEX, a, k)
                self.put(PROPAGATOR_INDEX, b, k)
                self.put(FIELD_TYPE, a, 3)
                self.put(FIELD_TYPE, b, 3)

    # Momenta. The basis is the loop momenta and then the legs' momenta, and a `name` is a position in it. Row v of
    # `flows` holds the coefficients of all that enters the subtree of vertex v. The momentum that flows into a vertex
    # at a slot is direction[slot] times the basis momentum plain[slot] or, if plain[slot] = −1 − v, times row v.

    def route(self) -> None:
        if not self.routed:
            self.find_momenta()

    def find_momenta(self) -> None:
        """Each propagator outside a spanning tree carries one loop momentum, and conservation gives the tree's."""
        self.routed = True
        self.width = self.loops + self.legs
        if self.vertices * self.width > len(self.flows):
            self.flows = integers(self.vertices * self.width)
        for k in range(self.vertices * self.width):
            self.flows[k] = 0
        self.grow_tree()
        for leg in range(self.legs):
            self.feed(self.members[leg], self.loops + leg, 1 if leg < self.incoming else -1)
            self.below[self.owner(self.members[leg])] += 1
        loop = 0
        for k in range(self.legs, self.legs + self.propagators):
            a = self.members[k]
            b = self.partner[a]
            if self.up[self.owner(a)] != a and self.up[self.owner(b)] != b:
                self.feed(a, loop, 1)
                self.feed(b, loop, -1)
                self.cut[a] = self.cut[b] = CHORD
                loop += 1
        for k in range(self.vertices - 1, 0, -1):
            self.pass_up(self.order[k])

    def grow_tree(self) -> None:
        """Breadth first from the last leg, which keeps momenta short. ``up`` is a vertex's slot towards the root."""
        for vertex in range(self.vertices):
            self.up[vertex] = -1
            self.below[vertex] = 0
        self.order[0] = self.owner(self.members[self.legs - 1]) if self.legs else 0
        self.up[self.order[0]] = self.slots
        found = 1
        for k in range(self.vertices):
            first = self.members[self.legs + self.propagators + self.order[k]]
            for slot in range(first, first + self.get(VERTEX_DEGREE, first)):
                vertex = self.owner(self.partner[slot])
                if vertex >= 0 and self.up[vertex] < 0:
                    self.up[vertex] = self.partner[slot]
                    self.order[found] = vertex
                    found += 1

    def feed(self, slot: int, name: int, direction: int) -> None:
        """Let ``direction`` (±1) times the basis momentum ``name`` flow into the vertex at this slot."""
        self.plain[slot] = name
        self.direction[slot] = direction
        self.flows[self.owner(slot) * self.width + name] += direction

    def pass_up(self, vertex: int) -> None:
        """Find the momentum of the tree's line from a vertex to its parent: the sum of all that enters its subtree.

        If the subtree has more than half of the legs, overall conservation is used to write that sum in terms of the
        other legs. The line is a bridge exactly if no loop momentum is left in it.
        """
        slot = self.up[vertex]
        other = self.partner[slot]
        row = vertex * self.width
        self.below[self.owner(other)] += self.below[vertex]
        for name in range(self.width):
            self.flows[self.owner(other) * self.width + name] += self.flows[row + name]
        if 2 * self.below[vertex] > self.legs:
            for leg in range(self.legs):
                self.flows[row + self.loops + leg] -= 1 if leg < self.incoming else -1
        cut = REGULAR if 0 < self.below[vertex] < self.legs else SINGULAR
        for name in range(self.loops):
            if self.flows[row + name]:
                cut = CHORD
        self.cut[slot] = self.cut[other] = cut
        self.plain[slot] = self.plain[other] = -1 - vertex
        self.direction[slot] = -1
        self.direction[other] = 1

    # What the conditions of a control file need to know

    def vertex_sum(self, weights: "array[int]") -> int:
        """The sum over the vertices of the weights of their kinds."""
        total = 0
        for vertex in range(self.vertices):
            total += weights[self.get(KIND, self.members[self.legs + self.propagators + vertex])]
        return total

    def line_sum(self, weights: "array[int]", cuts: int) -> int:
        """The sum of the weights of their fields, over the propagators that are one of the ``cuts``."""
        self.route()
        total = 0
        for k in range(self.legs, self.legs + self.propagators):
            if self.cut[self.members[k]] & cuts:
                total += weights[self.get(FIELD, self.members[k])]
        return total

    def has_bridge(self, side: "array[int]") -> bool:
        """Whether some bridge parts the legs for which ``side`` is 1 from those for which it is 0."""
        self.route()
        for k in range(1, self.vertices):
            vertex = self.order[k]
            if self.cut[self.up[vertex]] == REGULAR:
                agreed = 0
                for leg in range(self.legs):
                    agreed += (self.flows[vertex * self.width + self.loops + leg] != 0) == side[leg]
                if agreed == 0 or agreed == self.legs:
                    return True
        return False

    def has_odd_fermion_loop(self) -> bool:
        """Whether a closed fermion loop has an odd number of vertices. Each vertex must have no fermion, or two."""
        for k in range(self.legs, self.legs + self.propagators):
            start = self.members[k]
            if self.odd[self.get(FIELD, start)]:
                slot = self.partner[self.other_fermion(start)]
                length = 1
                while slot >= self.legs and slot != start:
                    slot = self.partner[self.other_fermion(slot)]
                    length += 1
                if slot == start and length % 2:
                    return True
        return False

    def other_fermion(self, slot: int) -> int:
        other = slot + 1 - self.get(RAY_INDEX, slot)
        while other == slot or not self.odd[self.get(FIELD, other)]:
            other += 1
        return other

    # Keys. The generator numbers the vertices of each topology in one way, so equal topologies have equal keys.

    def partition(self) -> bytes:
        """The degrees of the vertices in ascending order, 16 bits each."""
        for vertex in range(self.vertices):
            self.insert(0, vertex, self.get(VERTEX_DEGREE, self.members[self.legs + self.propagators + vertex]))
        return self.key_bytes(self.vertices)

    def topology(self) -> bytes:
        """For each vertex its degree and its neighbours, with no regard to fields or to which leg is which."""
        at = 0
        for vertex in range(self.vertices):
            first = self.members[self.legs + self.propagators + vertex]
            degree = self.key[at] = self.get(VERTEX_DEGREE, first)
            for ray in range(degree):
                self.insert(at + 1, at + 1 + ray, self.get(VERTEX_INDEX, self.partner[first + ray]))
            at += 1 + degree
        return self.key_bytes(at)

    def leg_vertices(self) -> list[int]:
        return [self.owner(self.members[leg]) for leg in range(self.legs)]

    def insert(self, start: int, stop: int, value: int) -> None:
        """One step of insertion sort: put the value into ``key[start:stop]``, which is sorted and grows by one."""
        while stop > start and self.key[stop - 1] > value:
            self.key[stop] = self.key[stop - 1]
            stop -= 1
        self.key[stop] = value

    def key_bytes(self, size: int) -> bytes:
        return self.key_buffer.tobytes()[: 2 * size]
