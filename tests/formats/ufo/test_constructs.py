"""One small model with the constructs that only some published ones have."""

import pytest
import sympy as sp
from support.ufo import FILES, coupling, internal, lorentz, vertex, write_model

import hopfqft as hq

MORE = {
    "configuration": "# Choose here.\nwith_graviton = True\nwith_axion = False\n",
    "running": "raise Exception('this file is never read')\n",
    "__init__": "import running, propagators, write_param_card\n"
    "all_running_elements = running.all_running_elements\n"
    "try:\n   import form_factors\nexcept ImportError:\n   pass\nelse:\n"
    "   all_form_factors = form_factors.all_form_factors\n"
    '__version__= "2"\n',
    "coupling_orders": "GR = CouplingOrder(name='GR', expansion_order=-1, hierarchy=4, perturbative_expansion=1)\n",
    "function_library": "part = Function(name='part', arguments=('z'), expression='z.imag')\n"
    "keep = Function(name= 'keep', arguments=('whole','z'), argstype  = (bool, complex),\n"
    "                expression='(z if whole else z.real)')\n"
    "part = Function(name='part', arguments=('z'), expression='(0.0 if z.real==0.0 else z.real + 0*math.pi*1j)')\n",
    "parameters": "import configuration\n"
    "if configuration.with_axion:\n    \n"
    "    fa = Parameter(name='fa', nature='external', type='real', value=1, lhablock='AX', lhacode=[1])\n"
    "kappa = Parameter(name='kappa', nature='external', type='real', value=1.e-10, texname='\\\\kappa',\n"
    "                  lhablock='New', lhacode=[ 2, 1 ], scale=91.2)\n"
    + internal("pole", "MW**2 - complex(0,1)*MW*Ws"),
    "particles": "import propagators as Prop\n"
    "y = Particle(39, 'y', 'y', 5, 1, Param.Ms, Param.ZERO, 'y', 'y', 0, propagator={0: Prop.Y0, 1: Prop.Y1})\n"
    "six = Particle(9000006, 'six', 'six~', 1, 6, Param.Ms, Param.ZERO, 'six', 'six~', 1.3333333333333333)\n"
    "six_ = six.anti()\n"
    "grv = Particle(1000039, 'grv', 'grv', 4, 1, Param.Mn, Param.ZERO, 'grv', 'grv', 0, GoldstoneBoson=False)\n"
    "u.counterterm = {(1, 0, 0): CTParam.wave.value}\n",
    "couplings": coupling("gravity", "-0.25*complex(0,1)*kappa", GR=1)
    + coupling("shift", "part(MW)", GR=1, QED=1)
    + coupling("loss", "im(keep(0, pole))", GR=2),
    "lorentz": "try:\n   import form_factors as ForFac\nexcept ImportError:\n   pass\n"
    + lorentz("VVT", "Metric(1,1003)*Metric(2,2003) + Metric(1,2003)*Metric(2,1003)")
    + lorentz("FRV", "P(-1,3)*Gamma(-1,2,-2)*Gamma(3,-2,-3)*Gamma(1,-3,1)")
    + lorentz("loop", "C00(P(-1,1)**2, P(-1,2)**2)*Gamma(3,2,-2)*ProjP(-2,1)")
    + lorentz("dual", "Epsilon(1,2,3,-1)*P(-1,1)"),
    "vertices": "import configuration\nif configuration.with_graviton:\n "
    + vertex("a a y", "VVT gravity", "VVT shift", "VVT loss")
    + "if configuration.with_axion:\n "
    + vertex("a a axion", "absent absent")
    + vertex("u u six_", "right up", color="K6(3,1,2)")
    + vertex("u_ u_ six", "left up", color="K6Bar(3,2,1)")
    + vertex("grv n a", "FRV gravity")
    + vertex("u_ u g", "loop gravity", color="T(3,2,1)")
    + vertex("W_ W a", "dual gravity"),
    "restrict_default": b"<slha>\n"
    + FILES["restrict_default.dat"].encode()
    + b"Block QNUMBERS 39 # y\n 1 0\n 2 5\nBLOCK new Q= 91.2\n 2 1 1.00000000-120\n"
    b"XSECTION 1.4e4 2212 2212 1 39\n 0 0 0 1 1 0 2.0 Tool\n</slha>\n",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_model(tmp_path_factory.mktemp("rich"), **MORE)


def test_the_fields_are_those_declared(folder):
    theory = hq.load_theory(folder)
    assert [theory.field("six~").attribute(key) for key in ("color", "charge")] == ["-6", "-4/3"]
    assert [(theory.field(name).odd, theory.field(name).attribute("spin")) for name in ("y", "grv")] == [
        (False, "5"),
        (True, "4"),
    ]
    assert "fa" not in theory.constants and theory.constants["kappa"] == "1e-10"


def test_the_graphs_are_those_found_by_hand(folder):
    theory, (GR, QED, QCD) = hq.load_theory(folder), sp.symbols("GR QED QCD")
    assert {graph.coupling for graph in theory.graphs("y -> a a", loops=0)} == {GR, GR * QED, GR**2}
    assert {graph.coupling for graph in theory.graphs("g -> u u~", loops=0)} == {QCD, GR}
    # The diquark in one channel, and in each of the other two a gluon with either of two vertices at its ends.
    graphs = theory.graphs("u u -> u u", loops=0)
    assert len(graphs) == 1 + 2 * 4 and graphs.check().complete
    assert theory.count_graphs("grv -> n1 a", loops=0, orders={"WEIGHTED": 4}) == 1


def test_a_card_evaluates_the_last_definition_of_a_function(folder):
    theory = hq.load_theory(folder, restriction="default")
    [terms] = zip(*(each.terms for each in theory.vertices if "y" in each.fields), strict=True)
    assert [term.coupling for term in terms] == ["gravity", "shift"] and theory.constants["kappa"] == "1e-120"


def test_a_form_factor_stays_a_function(folder):
    [term] = hq.load_theory(folder).vertices[-2].terms
    color, structure, value = term.factors()
    assert (str(color), value, term.chains) == ("T(3, 2, 1)", -sp.I * sp.Symbol("kappa") / 4, ((0, 1),))
    assert str(structure) == "C00(P(-1, 1)**2, P(-1, 2)**2)*Gamma(3, 2, -2)*ProjP(-2, 1)"
