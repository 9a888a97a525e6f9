from functools import cache

import pytest
from support.shared import real_ufo
from support.ufo import write_model

import hopfqft as hq


@pytest.fixture
def load(tmp_path):
    """Loads the small model, with changes to its files."""

    def load(restriction=None, unitary_gauge=False, **changes):
        folder = write_model(tmp_path / "toy", **changes)
        return hq.load_theory(folder, restriction=restriction, unitary_gauge=unitary_gauge)

    return load


@pytest.fixture(scope="session")
def model(tmp_path_factory):
    """The small model as ``"toy"``, or a public one by its name."""

    @cache
    def model(name, **options):
        return hq.load_theory(
            write_model(tmp_path_factory.mktemp(name)) if name == "toy" else real_ufo(name), **options
        )

    return model
