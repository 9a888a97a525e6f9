"""FORM's diagram generator as a peer: its input for a request, and what it finds."""

import re
import shutil
import subprocess
import sysconfig
import tempfile
import time
from fractions import Fraction
from pathlib import Path

FILTERS = {
    "one_pi": ["OnePI"],
    "no_tadpoles": ["NoTadpole"],
    "on_shell": ["OnShell"],
    "no_snails": ["NoSnail"],
    "no_self_energies": ["NoSigma", "NoTadpole"],
    "simple": ["Simple"],
    "bipartite": ["Bipart"],
    "furry": ["Floop"],
}


def executable():
    return shutil.which("form", path=sysconfig.get_path("scripts")) or shutil.which("form")


def source(theory, legs, loops, filters, *, fermions=True):
    """FORM refuses some fermionic vertices. Without ``fermions`` all fields are bosons, which keeps counts and 1/S."""
    name = {field.name: f"f{n}" for n, field in enumerate(theory.fields)}
    lines = ["Symbol e;", "Vector k1,...,k20,p1,...,p60;", "Set ext:k1,...,k20;", "Set int:p1,...,p60;", "Model M;"]
    for field in theory.fields:
        if not field.barred:
            pair = ",".join(dict.fromkeys([name[field.name], name[field.conjugate]]))
            lines.append(f"Particle {pair},{'-2' if field.odd and fermions else '+1'};")
    for vertex in theory.vertices:
        # FORM wants a vertex to start with its antifermion and its fermion.
        fields = sorted(map(theory.field, vertex.fields), key=lambda field: (not field.odd, not field.barred))
        lines.append(f"Vertex {','.join(name[field.name] for field in fields)}:e^{len(fields) - 2};")
    options = "+".join(f"`{option}_'" for option in {"WithoutNodes", *(o for each in filters for o in FILTERS[each])})
    stubs = ",".join(name[theory.field(leg).conjugate] for leg in legs)
    lines += [
        "EndModel;",
        f"Local F = diagrams_(M,{{{stubs}{',' * (len(legs) == 1)}}},{{}},ext,int,{loops},{options});",
    ]
    return "\n".join([*lines, "id topo_(?a) = 1;", "if (Coefficient < 0) Multiply -1;", "Print;", ".end", ""])


def execute(text, timeout=None):
    """What FORM prints, and the seconds that its process took."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input.frm").write_text(text)
        began = time.perf_counter()
        done = subprocess.run(
            [executable(), "-q", "-w1", "input.frm"], cwd=folder, capture_output=True, timeout=timeout
        )
        seconds = time.perf_counter() - began
    output = done.stdout.decode(errors="replace")
    if done.returncode:
        raise RuntimeError(f"FORM failed: {output[-1000:]}")
    return output, seconds


def totals(output):
    """(the number of graphs, Σ 1/S)."""
    return int(re.findall(r"Generated terms =\s*(\d+)", output)[-1]), Fraction(re.search(r"F =\s*([\d/]+);", output)[1])
