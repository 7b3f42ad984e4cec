"""The other free fill tools, each called as its own front end would: on a crop round the hole, at its defaults."""

import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image

from lacuna.pixels.box import Box

_HEAL_SELECTION_BAND = 50


def gmic_command(picture: Path, mask: Path, output: Path) -> list[str]:
    """G'MIC's Inpaint [Multi-Scale] filter."""
    steps = ["inpaint_matchpatch[0]", "[1],0,9,10,5,1", "keep[0]", "cut", "0,255", "round", "output", str(output)]
    return ["gmic", "-v", "0", str(picture), str(mask), *steps]


def _gmic(image: np.ndarray, hole: np.ndarray) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        picture, mask, output = (Path(folder, name) for name in ("picture.ppm", "mask.pgm", "filled.bmp"))
        Image.fromarray(image).save(picture)
        Image.fromarray(hole.view(np.uint8)).save(mask)
        subprocess.run(gmic_command(picture, mask, output), check=True, capture_output=True)
        return np.array(Image.open(output).convert("RGB"))


def _resynthesizer(image: np.ndarray, hole: np.ndarray) -> np.ndarray:
    from resynthesizer import resynthesizer as library

    parameters = library.getDefaultParams()
    as_heal_selection = {
        "patchSize": 16,
        "maxProbeCount": 500,
        "isMakeSeamlesslyTileableHorizontally": 0,
        "isMakeSeamlesslyTileableVertically": 0,
    }
    for name, value in as_heal_selection.items():
        setattr(parameters, name, value)
    return np.array(library.resynthesize(Image.fromarray(image), Image.fromarray(hole), parameters))


def _pypatchmatch(image: np.ndarray, hole: np.ndarray) -> np.ndarray:
    import patchmatch.patch_match

    return patchmatch.patch_match.inpaint(image, hole.view(np.uint8), patch_size=3)


_TOOLS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "resynthesizer": _resynthesizer,
    "pypatchmatch": _pypatchmatch,
    "gmic": _gmic,
}
NAMES = tuple(_TOOLS)


def fill(name: str, image: np.ndarray, hole: np.ndarray) -> np.ndarray:
    box = Box.around(hole)
    crop = box.grown(max(_HEAL_SELECTION_BAND, 0 if name == "resynthesizer" else max(box.shape)), hole.shape).slices
    filled = image.copy()
    np.copyto(filled[crop], _TOOLS[name](image[crop].copy(), hole[crop].copy()), where=hole[crop][..., None])
    return filled
