"""Printing diagrams, by running the instructions that ``keywords.py`` compiles from a style.

An instruction is five integers: its operation, two arguments, whether it refers to the other end of the line, and the
position of the fixed text that follows it. Each instruction refers to the present *slot*, a half-edge of the diagram. A
loop, such as ``<propagator_loop>``, runs its body once for each of several slots.
"""

from array import array
from collections.abc import Sequence
from itertools import accumulate

from hopfqft.formats.model_files.tokens import ModelError
from hopfqft.formats.qgraf.diagram import COLUMN_NUMBERS, Diagram
from hopfqft.foundations.arrays import integers, listed

OPERATIONS = ("text", "number", "value", "momentum", "back", "loop", "count", "sign", "symmetry", "index")
# Their numbers as C constants, which other modules cannot see, each with its arguments.
NUMBER = OPERATIONS.index("number")  # a column
VALUE = OPERATIONS.index("value")  # a column, and the text for the entry 0 in it
MOMENTUM = OPERATIONS.index("momentum")  # +1 or −1
BACK = OPERATIONS.index("back")  # its line in the style file
LOOP = OPERATIONS.index("loop")  # which loop, and the position after its last instruction
COUNT = OPERATIONS.index("count")  # which count
SIGN = OPERATIONS.index("sign")  # the text for +, which that for − follows
SYMMETRY = OPERATIONS.index("symmetry")  # the text before a number other than 1
INDEX = OPERATIONS.index("index")

#: In the order of `Diagram.members`.
LOOPS = ("in_loop", "out_loop", "propagator_loop", "vertex_loop", "ray_loop")
RAYS = 4
COUNTS = ("legs", "legs_in", "legs_out", "loops", "propagators", "vertices")
CHANGES = ("new_loops", "new_partition", "new_topology", "new_elinks")

DEGREE = COLUMN_NUMBERS["vertex_degree"]

#: The most bytes that one run of a section may print.
MOST_PRINTED = 64 * 2**20


class Printer:
    """Collects the text of diagrams. ``texts`` begins with the prefix of the loop momenta, and each leg's momentum."""

    def __init__(self, diagram: Diagram, code: list[int], texts: Sequence[bytes], offset: int, compares: bool) -> None:
        self.diagram = diagram
        self.code = listed(code)
        self.size = len(code)
        self.text = listed(list(b"".join(texts) + bytes(4)), "B")
        self.text_start = listed([0, *accumulate(map(len, texts))])
        self.longest_text = max(map(len, texts))
        self.longest_name = max(map(len, texts[: 1 + self.diagram.legs]))
        self.index = offset
        self.compares = compares
        self.previous = (None, None, None, None)
        self.counts = integers(len(COUNTS) + len(CHANGES))
        self.bounds = integers(len(LOOPS))
        self.output = self.buffer = array("B", [0])
        self.at = self.start = self.margin = 0

    def take(self) -> bytes:
        """The text since the last call."""
        text = bytes(memoryview(self.buffer)[: self.at])
        self.at = 0
        return text

    def add(self) -> int:
        """Print the diagram as it now is. Returns the number of bytes that wait to be taken."""
        diagram = self.diagram
        diagram.route()
        self.index += 1
        self.counts[0] = self.bounds[2] = diagram.legs
        self.counts[1] = self.bounds[1] = diagram.incoming
        self.counts[2] = diagram.legs - diagram.incoming
        self.counts[3] = diagram.loops
        self.counts[4] = diagram.propagators
        self.counts[5] = diagram.vertices
        self.bounds[3] = diagram.legs + diagram.propagators
        self.bounds[4] = self.bounds[3] + diagram.vertices
        if self.compares:
            self.compare()
        self.start = self.at
        self.margin = 2 * self.longest_text + diagram.width * (self.longest_name + 8) + 64  # for any one instruction
        self.run(0, self.size, 0)
        return self.at

    def compare(self) -> None:
        diagram = self.diagram
        topology = diagram.topology()
        keys = diagram.loops, diagram.partition(), topology, (topology, diagram.leg_vertices())
        for k in range(len(CHANGES)):
            self.counts[len(COUNTS) + k] = keys[k] != self.previous[k]
        self.previous = keys  # type: ignore[assignment]

    def run(self, position: int, stop: int, slot: int) -> None:
        while position < stop:
            if self.at + self.margin > len(self.output):
                self.enlarge(self.margin)
            operation = self.code[position]
            first = self.code[position + 1]
            second = self.code[position + 2]
            end = self.diagram.partner[slot] if self.code[position + 3] else slot
            following = self.code[position + 4]
            position += 5
            if operation == NUMBER:
                self.put_number(self.entry(first, end))
            elif operation == VALUE:
                self.put(second + self.entry(first, end))
            elif operation == MOMENTUM:
                self.put_momentum(slot, first)
            elif operation == BACK:
                self.back(first)
            elif operation == LOOP:
                self.repeat(first, position, second, slot)
                position = second
            elif operation == COUNT:
                self.put_number(self.counts[first])
            elif operation == SIGN:
                self.put(first + self.diagram.negative)
            elif operation == SYMMETRY:
                self.put_symmetry(first)
            elif operation == INDEX:
                self.put_number(self.index)
            self.put(following)

    def entry(self, column: int, slot: int) -> int:
        """As ``Diagram.get``, which a C compiler cannot inline from another module."""
        return self.diagram.table[self.diagram.columns * slot + column]

    def repeat(self, loop: int, position: int, stop: int, slot: int) -> None:
        if loop == RAYS:
            for k in range(slot, slot + self.entry(DEGREE, slot)):
                self.run(position, stop, k)
        else:
            for k in range(self.bounds[loop], self.bounds[loop + 1]):
                self.run(position, stop, self.diagram.members[k])
        if self.at + self.margin > len(self.output):
            self.enlarge(self.margin)

    def enlarge(self, more: int) -> None:
        if self.at - self.start > MOST_PRINTED:
            raise too_much_text()
        larger = array("B", bytes(min(2 * self.at, self.start + MOST_PRINTED) + 2 * more))
        larger[: self.at] = self.buffer[: self.at]
        self.output = self.buffer = larger

    def back(self, line: int) -> None:
        """``<back>``: delete the last character, which is a whole sequence of UTF-8 or else one byte."""
        if self.at == self.start:
            raise nothing_to_delete(line)
        size = 1
        while size < 4 and self.at - size > self.start and self.output[self.at - size] >> 6 == 2:
            size += 1
        leads = self.output[self.at - size] >> (7 - size) == (2 << size) - 2
        self.at -= size if leads else 1

    def put(self, text: int) -> None:
        at = self.at
        start = self.text_start[text]
        size = self.text_start[text + 1] - start
        for offset in range(0, size, 4):  # four bytes that are all read before any is written move as one word
            k = start + offset
            a, b, c, d = self.text[k], self.text[k + 1], self.text[k + 2], self.text[k + 3]
            k = at + offset
            self.output[k], self.output[k + 1], self.output[k + 2], self.output[k + 3] = a, b, c, d
        self.at = at + size

    def put_character(self, character: int) -> None:
        self.output[self.at] = character
        self.at += 1

    def put_number(self, number: int) -> None:
        if number < 0:
            self.put_character(45)
            number = -number
        if number >= 10:
            self.put_number(number // 10)
        self.put_character(48 + number % 10)

    def put_symmetry(self, prefix: int) -> None:
        if self.diagram.symmetry == 1:
            self.put_character(49)
        else:
            digits = str(self.diagram.symmetry).encode()
            if self.at + len(digits) + self.margin > len(self.output):
                self.enlarge(len(digits) + self.margin)
            self.put(prefix)
            for k in range(len(digits)):
                self.put_character(digits[k])

    def put_momentum(self, slot: int, sign: int) -> None:
        began = self.at
        sign *= self.diagram.direction[slot]
        plain = self.diagram.plain[slot]
        if plain >= 0:
            self.put_term(plain, sign, True)
            return
        row = (-1 - plain) * self.diagram.width
        for name in range(self.diagram.width):
            if self.diagram.flows[row + name]:
                self.put_term(name, sign * self.diagram.flows[row + name], self.at == began)
        if self.at == began:
            self.put_character(48)

    def put_term(self, name: int, sign: int, leading: bool) -> None:
        if sign < 0 or not leading:
            self.put_character(45 if sign < 0 else 43)
        if name < self.diagram.loops:
            self.put(0)
            self.put_number(name + 1)
        else:
            self.put(1 + name - self.diagram.loops)


def nothing_to_delete(line: int) -> ModelError:
    return ModelError(line, "<back> has nothing to delete. It cannot reach into the diagram or the section before.")


def too_much_text() -> ModelError:
    return ModelError(None, f"one run of a section prints more than the limit of {MOST_PRINTED >> 20} MiB.")
