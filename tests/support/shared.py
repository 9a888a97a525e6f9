"""Other people's model files, which are read from beside the checkout and never copied into it."""

import os
from pathlib import Path

import pytest

MODELS = Path(os.environ.get("HOPFQFT_MODELS", Path(__file__).parents[3] / "shared" / "models"))


def real_model(name):
    """The path of a third-party model file. The test is skipped where it is absent."""
    path = MODELS / f"{name}.qgraf"
    if not path.exists():
        pytest.skip(f"{path.name} is not distributed with hopfqft; set HOPFQFT_MODELS to a folder that has it")
    return path
