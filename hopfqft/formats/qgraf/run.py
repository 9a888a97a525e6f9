"""Running a control file: generating its diagrams, writing its output files, and reporting to the screen."""

import os
import re
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress

from hopfqft.formats.model_files.text import faults_of
from hopfqft.formats.model_files.tokens import ModelError
from hopfqft.formats.qgraf.conditions import checked
from hopfqft.formats.qgraf.control import VERSION_READ, Control
from hopfqft.formats.qgraf.declarations import DeclaredTheory
from hopfqft.formats.qgraf.listing import PROGRAM, Listing, default_momenta
from hopfqft.formats.qgraf.selection import Selection, process_of
from hopfqft.formats.qgraf.style import load_style
from hopfqft.foundations.errors import HopfQFTError
from hopfqft.foundations.files import FilePath, file_name, new_files
from hopfqft.graphs.batch import Batch
from hopfqft.graphs.process import Process
from hopfqft.graphs.record import kinds_in
from hopfqft.theories.theory import STREAMED_LIMIT, Theory

Report = Callable[[str], object]


def run_control_file(path: FilePath, report: Report, *, limit: float = STREAMED_LIMIT) -> int:
    """Run a control file, and give the number of diagrams. If it fails, none of its output files is written.

    ``report`` is called with each line for the screen. ``limit`` is the most graphs to generate at one loop order.
    """
    control = Control(file_name(path))

    def display(line: str) -> None:
        if "noinfo" not in control.config:
            report(re.sub("(?i)(err)o(r)", r"\1*\2", line))  # callers take this word for a failure, even in a path

    try:
        with faults_of(control.path):
            control.read()
            return _run(control, display, limit)
    except HopfQFTError as error:
        _log(control, f"error: {error}\n")
        raise


def _log(control: Control, message: str) -> None:
    """Add to the file for messages, unless that is one of the run's other files."""
    others = [control.path, control.model, *control.outputs, *control.styles]
    if control.messages and os.path.realpath(control.messages) not in map(os.path.realpath, others):
        with suppress(OSError), open(control.messages, "a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(message)


def _run(control: Control, display: Report, limit: float) -> int:
    display(f"{PROGRAM}, reading the files of QGRAF {VERSION_READ}\n")
    for statement in control.statements:
        display("\n".join(statement.lines))
    model = DeclaredTheory.read(control.model, control.submodel)
    theory = model.theory
    process = process_of(control, theory)
    checks = [checked(condition, control, model) for condition in control.conditions]
    listings = [_listing(control, number, model, process) for number in control.listed]
    if "verbose" in control.config or not (listings or "info" in control.config):
        display(_summary(theory))
    total = 0
    with new_files(_outputs(control)) as files:
        # The highest order comes first, so that a hopeless run is refused before the lower ones take their time.
        selections = {n: Selection(control, theory, process, checks, n, limit) for n in sorted(control.loops)[::-1]}
        outputs = list(zip(files, listings, strict=True))
        for file, listing in outputs:
            file.write(listing.prologue())
        display("\n  loops  diagrams  vertex degrees")
        for loops in control.loops:
            tally = Counter[str]()
            with closing(selections[loops].batches()) as batches:
                for batch in batches:
                    tally.update(_partitions(batch, theory))
                    for file, listing in outputs:
                        file.writelines(listing.diagrams(batch))
            for partition, count in tally.items():
                display(f"{loops:7}  {count:8}  {partition}")
            total += tally.total()
        for file, listing in outputs:
            file.write(listing.epilogue())
    display(f"\n  total =  {total} connected diagram{'s' * (total != 1)}")
    return total


def _outputs(control: Control) -> list[str]:
    names = [control.outputs[number] for number in control.listed]
    if len(set(map(os.path.realpath, names))) < len(names):
        raise ModelError(control.line["output"], "two outputs are the same file. Give each a name of its own.")
    if "delete" in control.config and (old := next(filter(os.path.lexists, names), None)):
        cause = f"{old} exists. That delete allows replacing it is unconfirmed, so it is not overwritten. Remove it."
        raise ModelError(control.line["config"], cause)
    return names


def _listing(control: Control, number: int, model: DeclaredTheory, process: Process) -> Listing:
    prefix, line = control.loop_momentum, control.line["loop_momentum"]
    momenta = [leg.momentum for leg in control.incoming + control.outgoing if leg.momentum] or default_momenta(process)
    if not prefix and max(control.loops):
        raise ModelError(line, "loop_momentum needs a name, as in loop_momentum = k;, unless the run only counts.")
    for name in (f"{prefix}{loop + 1}" for loop in range(max(control.loops))):
        if name in momenta:
            raise ModelError(line, f"{name} would be the momentum of both a loop and a leg. Choose another prefix.")
    statements = [statement.lines for statement in control.statements if statement.output in (None, number)]
    style = load_style(control.styles[number])
    return Listing(style, model, process, [prefix, *momenta], statements, control.index_offset)


def _summary(theory: Theory) -> str:
    lines = Counter("fermionic" if field.odd else "bosonic" for field in theory.fields if not field.barred)
    degrees = _powers([len(vertex.fields) for vertex in theory.vertices])
    return f"\n  propagators: {', '.join(f'{n} {kind}' for kind, n in lines.items())}\n  vertices by degree: {degrees}"


def _partitions(batch: Batch, theory: Theory) -> Counter[str]:
    """The number of diagrams for each *partition*, such as ``3^2 4^1``: two cubic vertices and one quartic.

    Diagrams of one partition are consecutive, so a batch whose first and last agree has only one.
    """

    def partition(record: bytes) -> str:
        return _powers([len(theory.vertices[kind].fields) for kind in kinds_in(record)])

    first, last = partition(batch.records[0]), partition(batch.records[-1])
    return Counter({first: len(batch)} if first == last else map(partition, batch.records))


def _powers(degrees: list[int]) -> str:
    return " ".join(f"{degree}^{count}" for degree, count in sorted(Counter(degrees).items()))
