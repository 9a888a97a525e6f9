"""``hopfqft omega`` and ``hopfqft verify``."""

from dataclasses import replace
from math import prod
from typing import Any

import click
import sympy as sp

from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.cli import parameters
from hopfqft.cli.output import emit, output_options
from hopfqft.formats.model_files import load_theory
from hopfqft.foundations.arguments import names
from hopfqft.graphs.from_tensors import graphs_of
from hopfqft.identities import verification
from hopfqft.identities.axioms import check_axioms
from hopfqft.identities.samples import CHECK_LIMIT
from hopfqft.identities.verdict import combined_verdict
from hopfqft.recursion.identities import paper_identities
from hopfqft.recursion.omega import OMEGA_LIMIT, Omega
from hopfqft.spaces.finite import FiniteSpace
from hopfqft.spaces.labelled import BosonicSpace
from hopfqft.spaces.sums import DirectSum
from hopfqft.theories.request import read_legs


@click.command()
@click.option("--loops", type=int, required=True, metavar="L", help="The loop number.")
@click.option("--vertices", type=int, required=True, metavar="V", help="The vertex number.")
@click.option("--legs", default="", metavar="FIELDS", help="The fields on the legs, which get the labels x1, x2, ….")
@click.option("--theory", help="Take the fields from this theory. Without one, every name is a real boson.")
@click.option("--recursion", type=click.Choice(["splitting", "gluing"]), default="splitting", show_default=True)
@click.option("--min-valence", type=int, default=0, metavar="K", help="Keep graphs whose valences are all K or more.")
@click.option(
    "--tensor", "as_tensor", is_flag=True, help="Print the tensor itself, a term a line, with ordered vertices."
)
@output_options
@parameters.limit_option
def omega(
    legs: str,
    theory: str | None,
    as_tensor: bool,
    format: str | None,
    output: str | None,
    limit: float | None,
    **options: Any,
) -> None:
    """Apply the paper's Omega to some legs: all connected graphs of any valences, with their weights."""
    if as_tensor and (format or output):
        raise click.UsageError("--tensor prints text, so it goes with neither --format nor -o.")
    if theory is None:
        fields = names(legs, "legs")
        algebra = SymmetricAlgebra(DirectSum(*map(BosonicSpace, dict.fromkeys(fields or ["phi"]))))
    else:
        model = load_theory(theory)
        fields, algebra = read_legs(model, legs), SymmetricAlgebra(model.space)
    operators = {field.name: field for field in algebra.fields}
    argument = prod((operators[name](sp.Symbol(f"x{leg}")) for leg, name in enumerate(fields, 1)), start=algebra.one)
    value = Omega(algebra, limit=OMEGA_LIMIT if limit is None else limit, **options)(argument)
    if as_tensor:
        for monomial, coefficient in value.terms():
            click.echo(f"{coefficient!s:>10}  {monomial}")
    else:
        emit(graphs_of(value), format, output)


@click.command()
@click.argument("theory", required=False)
@click.option("--degree", type=int, default=3, show_default=True, help="Check the axioms up to this degree.")
@click.option("--edges", type=click.IntRange(0), default=2, show_default=True, help="Take Omega up to so many edges.")
@parameters.limit_option
@click.pass_context
def verify(context: click.Context, /, theory: str | None, degree: int, edges: int, limit: float | None) -> None:
    """Check the Hopf axioms on the fields of THEORY, and prove the paper's identities for all degrees.

    Without a theory, the fields are one boson and two fermions.
    """
    if theory is None:
        algebra = SymmetricAlgebra(FiniteSpace(even="a", odd="c d", propagator=[[1, 0, 0], [0, 0, 1], [0, -1, 0]]))
    else:
        algebra = SymmetricAlgebra(load_theory(theory).space)
    limit = CHECK_LIMIT if limit is None else limit
    parts = list(check_axioms(algebra, degree=degree, limit=limit).parts)
    if all(parts):  # the proofs rest on the axioms
        identities = paper_identities(algebra, edges)
        parts += [replace(verification.verify(lhs, rhs, limit=limit), name=name) for name, lhs, rhs in identities]
    verdict = combined_verdict(parts, degree)
    click.echo(f"{algebra}\n{verdict}")
    context.exit(0 if verdict else parameters.FAILED_CHECK)
