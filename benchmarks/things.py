"""Analysing, clicking and lifting in 24 megapixels: python -m benchmarks.things PICTURE"""

import argparse
import resource
import time
from importlib.resources import files
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

import lacuna
from lacuna_client.models import SELECTION

from .cases import Case
from .scaling import seconds


def plain_model(picture: np.ndarray) -> float:
    """Without its preprocessor, which is to its advantage."""
    import torch
    from transformers import Sam2Model

    model = Sam2Model.from_pretrained(SELECTION.repository, revision=SELECTION.revision)
    small = torch.from_numpy(cv2.resize(picture, (1024, 1024)) / np.float32(128) - 1).permute(2, 0, 1)[None]
    return seconds(lambda: model.get_image_embeddings(small), 3)


def lifting_against_filling(picture: np.ndarray, radius: int) -> float:
    """A round shadow, selected loosely."""
    shadow, loose = (
        cv2.circle(np.zeros(picture.shape[:2], np.uint8), (3000, 2000), each, 1, -1) > 0
        for each in (radius, round(1.15 * radius) + 4)
    )
    shaded = np.where(shadow[..., None], picture // 2, picture)
    return seconds(lambda: lacuna.lift(shaded, loose), 3) / seconds(lambda: lacuna.fill(shaded, loose), 3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path)
    picture = np.array(Image.open(parser.parse_args().picture).convert("RGB").resize((6000, 4000)))
    sample = Case("", *(Path(str(files("lacuna") / "sample" / name)) for name in ("photo.jpg", "mask.png"))).load()
    fill = seconds(lambda: lacuna.fill(*sample))

    def timed(point: tuple[int, int]) -> float:
        began = time.perf_counter()
        lacuna.select(picture, [point])
        return time.perf_counter() - began

    first, wholes = timed((3000, 2000)), []
    for _ in range(5):
        picture[:50, :50] += 40  # so that it is analysed anew
        wholes.append(timed((3000, 2000)) - timed((3000, 2000)))
    clicks = [timed((x, y)) for x in range(500, 6000, 1000) for y in range(500, 4000, 1000)]
    lacuna.find_people(picture)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    lifting = {radius: lifting_against_filling(picture, radius) for radius in (20, 100, 300, 800)}
    plain = plain_model(picture)
    print(f"the first click, with loading the model: {first:.2f} s")
    print(f"analysing: {np.median(wholes):.2f} s, {np.median(wholes) / plain:.2f} of the plain model's")
    print(f"a click: {np.median(clicks) / fill:.2f} of the sample's fill; at worst {max(clicks) / fill:.2f}")
    print(f"peak, with finding people: {peak:.0f} MB")
    for radius, ratio in lifting.items():
        print(f"lifting a shadow {2 * radius} pixels wide: {ratio:.2f} of the fill's time")


if __name__ == "__main__":
    main()
