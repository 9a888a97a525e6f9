"""The Connes–Kreimer Hopf algebra of a theory, and BPHZ renormalisation in it or in any like it."""

from hopfqft.renormalization import divergences as _divergences  # noqa: F401 (it registers missing_counterterms)
