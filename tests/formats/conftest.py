import pytest

import hopfqft as hq


@pytest.fixture
def load(tmp_path):
    """Loads a model file that has the given text or bytes."""

    def load(content, **options):
        path = tmp_path / "model.qgraf"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return hq.load_theory(path, **options)

    return load
