"""Other people's model files, which are read from beside the checkout and never copied into it.

The repository of each UFO model is named in ``tests/formats/data/ufo_counts.json``; ``loop_qcd_qed_sm`` is from
mg5amcnlo/UFOmodeldb. The folder for QGRAF has:

================  =========================  ==============================================================
Subfolder         Repository on GitHub       Its content is that of
================  =========================  ==============================================================
Feynfeld          tobiasosborne/Feynfeld.jl  refs/qgraf/v4.0.6/qgraf-4.0.6.dir/golden_masters
MatchMakerParser  johngarg/MatchMakerParser  mm/SMEFT_Green_Bpreserving_MM/QGRAF, and matchmakereft's my.sty
alphaloop         alphal00p/alphaloop        alpha_loop
GWAmplitudes      lcnbr/GWAmplitudes         the root
LoopScalla        FeynCalc/LoopScalla        the root
feynhelpers       FeynCalc/feynhelpers       the root
gosam             gudrunhe/gosam             models/sm, and from templates form.sty, topolopy.sty, pyxo.sty
alibrary          magv/alibrary              the file qgraf-stylefile
================  =========================  ==============================================================
"""

import os
from pathlib import Path

import pytest

MODELS = Path(os.environ.get("HOPFQFT_MODELS", Path(__file__).parents[3] / "shared" / "models"))
UFO_MODELS = Path(os.environ.get("HOPFQFT_UFO", MODELS.parent / "ufo"))
QGRAF = Path(os.environ.get("HOPFQFT_QGRAF", MODELS.parent / "qgraf"))


def real_model(name):
    """The path of a third-party model file. The test is skipped where it is absent."""
    path = MODELS / f"{name}.qgraf"
    if not path.exists():
        pytest.skip(f"{path.name} is not distributed with hopfqft; set HOPFQFT_MODELS to a folder that has it")
    return path


def real_ufo(name):
    """The folder of a third-party UFO model. The test is skipped where it is absent."""
    if not (UFO_MODELS / name).is_dir():
        pytest.skip(f"the UFO model {name} is not distributed with hopfqft; set HOPFQFT_UFO to a folder that has it")
    return UFO_MODELS / name


def real_qgraf(name):
    """The path of a third-party file or folder that was made for QGRAF, or by it."""
    path = QGRAF / name
    if not path.exists():
        pytest.skip(f"{name} is not distributed with hopfqft; set HOPFQFT_QGRAF to a folder that has it")
    return path
