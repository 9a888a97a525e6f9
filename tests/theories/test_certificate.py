import pytest
from support.theories import named, theory

import hopfqft as hq
from hopfqft.theories.certificates import certificate


def changed(graphs, terms):
    return hq.GraphSum(terms, request=graphs.request)


@pytest.mark.parametrize(
    ("name", "legs", "loops"),
    [("qed", "psi psibar", 2), ("phi4", "", 4), ("gross_neveu", "psi psibar psi psibar", 1), ("gaugino", "lam lam", 2)],
)
def test_an_expansion_passes_and_any_dropped_graph_or_flipped_sign_fails(name, legs, loops):
    graphs = named(name).graphs(legs, loops=loops)
    assert graphs.check().complete
    terms = graphs.terms()
    for index, (graph, weight) in enumerate(terms):
        dropped = changed(graphs, terms[:index] + terms[index + 1 :]).check()
        flipped = changed(graphs, [*terms[:index], (graph, -weight), *terms[index + 1 :]]).check()
        assert not dropped and not flipped and "FAILED" in str(flipped)
        assert [each.found == each.expected for each in flipped.comparisons] == [True, False]


def test_two_flips_that_cancel_in_the_count_are_seen():
    graphs = named("qed").graphs("psi psibar", loops=1)
    assert not changed(graphs, [(graph, -weight) for graph, weight in graphs.terms()]).check()


def test_the_values_compared_are_reported():
    report = named("phi4").graphs("phi phi", loops=3).check()
    signed = report.comparisons[1]
    assert "sum of 1/S: 11/8 = 11/8" in str(report) and f"{signed.found} = {signed.expected}" in str(report)
    assert abs(signed.found) > 10**30


@pytest.mark.parametrize(
    ("model", "options", "reason"),
    [
        (named("phi3"), {"one_pi": True}, "one_pi"),
        (named("phi3"), {"where": lambda graph: graph.bridges}, "where"),
        (named("phi3"), {"shard": (1, 2)}, "shard"),
        (named("phi3"), {"labelled": False}, "labelled legs"),
        (theory("phi+", "phi phi phi", notadpole="phi"), {}, "notadpole"),
    ],
)
def test_what_a_selection_leaves_unchecked_is_said(model, options, reason):
    graphs = model.graphs("phi phi", loops=2, **options)
    report = graphs.check()
    assert report and not report.complete and reason in str(report)
    assert not changed(graphs, [(graph, -weight) for graph, weight in graphs.terms()]).check()


def test_what_the_size_leaves_unchecked_is_said(monkeypatch):
    monkeypatch.setattr(certificate, "_STEPS", 10)
    report = named("qed").graphs("psi psibar", loops=2).check()
    assert report and len(report.unchecked) == 2 and all("size" in reason for reason in report.unchecked)


def test_a_graph_whose_value_is_zero_is_named(monkeypatch):
    # With one component a field, the four-fermion vertex vanishes.
    monkeypatch.setattr(certificate.Components, "_dimension", lambda *_: 1)
    report = named("gross_neveu").graphs("psi psibar", loops=1).check()
    assert report and "whose value is zero, counted from 1: 1" in str(report)
