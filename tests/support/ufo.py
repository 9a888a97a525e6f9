"""A small UFO model, as text. It has one of most things that real ones have, and is no consistent physics."""


def _particle(variable, code, names, spin, color=1, mass="ZERO", charge=0, more=""):
    name, antiname = (names.split() * 2)[:2]
    anti = f"{variable}_ = {variable}.anti()\n" * (name != antiname)
    return (
        f"{variable} = Particle(pdg_code={code}, name={name!r}, antiname={antiname!r}, spin={spin}, color={color},\n"
        f"    mass=Param.{mass}, width=Param.ZERO, texname={name!r}, antitexname={antiname!r}, charge={charge}{more})\n"
        + anti
    )


def _external(name, value, block, code):
    return (
        f"{name} = Parameter(name={name!r}, nature='external', type='real', value={value}, texname={name!r},\n"
        f"    lhablock={block!r}, lhacode=[{code}])\n"
    )


def internal(name, value):
    return f"{name} = Parameter(name={name!r}, nature='internal', type='real', value={value!r}, texname={name!r})\n"


def coupling(name, value, **orders):
    return f"{name} = Coupling(name={name!r}, value={value!r}, order={orders})\n"


def lorentz(name, structure):
    return f"{name} = Lorentz(name={name!r}, spins=[], structure={structure!r})\n"


def vertex(particles, *terms, color="1"):
    """Each term is the name of a structure and that of a coupling."""
    structures = ", ".join(f"L.{term.split()[0]}" for term in terms)
    couplings = ", ".join(f"(0,{k}): C.{term.split()[1]}" for k, term in enumerate(terms))
    name = "V_" + particles.replace(" ", "")
    return (
        f"{name} = Vertex(name={name!r}, particles=[{', '.join('P.' + each for each in particles.split())}],\n"
        f"    color=[{color!r}], lorentz=[{structures}], couplings={{{couplings}}})\n"
    )


FILES = {
    "__init__.py": "import particles, vertices\ntry:\n    import CT_vertices\nexcept ImportError:\n    pass\n"
    "gauge = [0, 1]\nall_vertices = vertices.all_vertices\n",
    "object_library.py": "raise Exception, 'this file is never read'\n",
    "CT_vertices.py": "V_R2 = CTVertex(name='V_R2', type='R2', particles=[P.e_, P.e, P.a])\n",
    "function_library.py": "from object_library import all_functions, Function\nimport cmath\n"
    "cot = Function(name='cot', arguments=('z',), expression='1./cmath.tan(z)')\n"
    "cond = Function(name='cond', arguments=('c', 'y', 'n'), expression='(y if c==0.0 else n)')\n",
    "coupling_orders.py": "QED = CouplingOrder(name='QED', expansion_order=99, hierarchy=2)\n"
    "QCD = CouplingOrder('QCD', 99, 1)\nNP = CouplingOrder(name='NP', expansion_order=1, hierarchy=3)\n",
    "parameters.py": "from object_library import all_parameters, Parameter\n"
    + internal("ZERO", "0.0")
    + _external("ee", 0.3, "GAUGE", 1)
    + _external("G", 1.2, "GAUGE", 2)
    + _external("sw", 0.48, "GAUGE", 3)
    + _external("c", 1e-6, "NEW", "1, 1")
    + _external("y", -0.5, "NEW", "1, 2")
    + _external("MW", 80.0, "MASS", 24)
    + _external("Mn", 12, "MASS", 1000022)
    + _external("Ms", 20, "MASS", 1000011)
    + _external("Ws", 1, "DECAY", 1000011)
    + internal("gw", "ee/sw"),
    "particles.py": "from __future__ import division\nfrom object_library import all_particles, Particle\n"
    "import parameters as Param\n"
    + _particle("a", 22, "a", 3)
    + _particle("g", 21, "g", 3, 8)
    + _particle("W", 24, "W+ W-", 3, mass="MW", charge=1)
    + _particle("G", 251, "G+ G-", 1, mass="MW", charge=1, more=", goldstone=True")
    + _particle("ghG", 82, "ghG ghG~", -1, 8, more=", GhostNumber=1")
    + _particle("ghW", 83, "ghWp ghWp~", -1, mass="MW", charge=1, more=", GhostNumber=1")
    + _particle("e", 11, "e- e+", 2, charge=-1, more=", LeptonNumber=1")
    + _particle("ve", 12, "ve ve~", 2)
    + _particle("u", 2, "u u~", 2, 3, charge="2/3")
    + _particle("n", 1000022, "n1", 2, mass="Mn")
    + _particle("s", 1000011, "se- se+", 1, mass="Ms", charge=-1)
    + _particle("x", 1000024, "x1+ x1-", 2, charge=1)
    + _particle("sv", 1000012, "sv sv~", 1, mass="Ms"),
    "couplings.py": "from object_library import all_couplings, Coupling\n"
    + coupling("down", "-(ee*complex(0,1))", QED=1)
    + coupling("up", "ee*complex(0,1)", QED=1)
    + coupling("weak", "(ee*complex(0,1))/(sw*cmath.sqrt(2))", QED=1)
    + coupling("quark", "complex(0,1)*G", QCD=1)
    + coupling("glue", "-G", QCD=1)
    + coupling("contact", "complex(0,1)*c", NP=1, QED=-2)
    + coupling("yukawa", "complex(0,1)*y", NP=1),
    "lorentz.py": "from .object_library import all_lorentz, Lorentz\n"
    + lorentz("FFV", "Gamma(3,2,1)")
    + lorentz("FFVL", "Gamma(3,2,-1)*ProjM(-1,1)")
    + lorentz("left", "ProjM(2,1)")
    + lorentz("right", "ProjP(2,1)")
    + lorentz("UUV", "P(3,2) + P(3,3)")
    + lorentz("VSS", "P(1,2) - P(1,3)")
    + lorentz("VVV", "Metric(1,2)*(P(3,1) - P(3,2)) + Metric(2,3)*(P(1,2) - P(1,3)) + Metric(3,1)*(P(2,3) - P(2,1))")
    + lorentz("direct", "Gamma(-1,2,1)*Gamma(-1,4,3)")
    + lorentz("crossed", "Gamma(-1,2,3)*Gamma(-1,4,1)"),
    "vertices.py": "from object_library import all_vertices, Vertex\nimport particles as P\n"
    "from . import couplings as C\nimport lorentz as L\n"
    + vertex("e_ e a", "FFV down")
    + vertex("e_ ve W_", "FFVL weak")
    + vertex("ve_ e W", "FFVL weak")
    + vertex("e_ ve G_", "right weak")
    + vertex("ve_ e G", "left weak")
    + vertex("a G_ G", "VSS down")
    + vertex("ghW ghW_ a", "UUV up")
    + vertex("u_ u g", "FFV quark", color="T(3,2,1)")
    + vertex("g g g", "VVV glue", color="f(1,2,3)")
    + vertex("ghG ghG_ g", "UUV glue", color="f(1,2,3)")
    + vertex("e_ e e_ e", "direct contact", "crossed contact")
    + vertex("e_ n s", "left yukawa")
    + vertex("n e s_", "right yukawa")
    + vertex("x_ x a", "FFV up")
    + vertex("e_ x_ sv", "left yukawa")
    + vertex("x e sv_", "right yukawa"),
    "restrict_default.dat": "# no new physics\nBlock GAUGE\n 1 0.3\n 2 1.2e+00 # G\n 3 .48\n"
    "Block NEW\n 1 1 0.0\n 1 2 0.0\nBlock MASS\n 24 80\n 1000022 0\n 1000011 20\nDECAY 1000011 1.0\n",
}


def write_model(folder, **changes):
    """A change is a text to add to that file, a pair (old, new), the file's bytes, or ``None`` to leave it out."""
    files = dict(FILES)
    for stem, change in changes.items():
        name = stem + (".dat" if stem.startswith("restrict") else ".py")
        if isinstance(change, tuple):
            assert change[0] in files[name]
            change = files[name].replace(*change).encode()
        files[name] = files.get(name, "") + change if isinstance(change, str) else change
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        if content is None:
            (folder / name).unlink(missing_ok=True)
        else:
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder
