"""Small theories for tests, from a line of text."""

import random

from support.shared import real_model

import hopfqft as hq


def theory(lines, vertices, **options):
    """``lines`` is as in "psi/psibar- A+": a field, its conjugate if it has one, and its statistics."""
    spaces = []
    for line in lines.split():
        name, _, conjugate = line[:-1].partition("/")
        spaces.append({"+": hq.BosonicSpace, "-": hq.FermionicSpace}[line[-1]](name, conjugate=conjugate or None))
    if isinstance(vertices, str):
        vertices = [hq.Vertex(fields) for fields in vertices.split(",")]
    return hq.Theory(sum(spaces), vertices, **options)


SMALL = {
    "phi34": ("phi+", "phi phi phi, phi phi phi phi"),
    "phi6": ("phi+", "phi phi phi phi, phi phi phi phi phi phi"),
    "majorana": ("chi- phi+", "chi chi phi"),
    "gaugino": ("q/qbar- lam- s/sbar+", "qbar lam s, lam q sbar"),
    "ghosts": ("c/cbar- g+", "cbar g c, g g g"),
    "four_majorana": ("chi-", "chi chi chi chi"),
    "fermi": ("u/ubar- n/nbar-", "ubar u nbar n, ubar n nbar u, ubar ubar u u"),
}
BUNDLED = ["phi3", "phi4", "yukawa", "qed", "scalar_qed", "qcd", "gross_neveu", "wess_zumino"]
BUNDLED += ["o_n", "gross_neveu_n", "hubbard"]


def named(name):
    if name in SMALL:
        return theory(*SMALL[name])
    return hq.load_theory(name if name in BUNDLED else real_model(name))


def random_theory(seed, *, fermion_lines=False):
    """A theory with a request for it: (theory, legs, loops). With ``fermion_lines`` it conserves fermion number."""
    rng = random.Random(seed)
    choices = ["a+", "b+", "s/sbar+", "f/fbar-", "h/hbar-"] + ["m-"] * (not fermion_lines)
    lines = sorted({"a+", *rng.sample(choices, rng.randint(1, 3))}, key=choices.index)
    fields = theory(" ".join(lines), []).fields
    vertices = {}
    for _ in range(rng.randint(2, 5)):
        while True:
            picked = rng.choices(fields, k=rng.choice([3, 3, 3, 4, 4, 5]))
            odd = [field.barred for field in picked if field.odd]
            if sorted(odd) in ([], [False, True]) or (not fermion_lines and len(odd) % 2 == 0):
                break
        for names in ([field.name for field in picked], [field.conjugate for field in picked]):
            vertices.setdefault(tuple(sorted(names)), hq.Vertex(names))
    vertex, line = rng.choice(list(vertices.values())), rng.choice(fields)
    legs = rng.choice([[], [line.name, line.conjugate], list(vertex.fields), [line.name, line.conjugate, "a"], ["a"]])
    return theory(" ".join(lines), list(vertices.values())), legs, max(0, (6 - len(legs)) // 2)
