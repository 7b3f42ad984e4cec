"""Mend a painting's cracks. They are drawn here, over a reproduction that is too small to show its own."""

from pathlib import Path

import cv2
import numpy as np
from figures import marked, save
from PIL import Image

import lacuna

rng = np.random.default_rng(3)
painting = np.array(Image.open(Path(__file__).with_name("mona_lisa.jpg")).convert("RGB"))[20:420, :400]

seeds = np.ones((400, 400), np.uint8)
seeds[tuple(rng.integers(0, 400, (2, 130)))] = 0
cells = cv2.distanceTransformWithLabels(seeds, cv2.DIST_L2, 5)[1].astype(np.float32)
wobble = (cv2.resize(rng.normal(0, 1.2, (60, 60)), (400, 400)) for _ in range(2))
ys, xs = (np.float32(each + by) for each, by in zip(np.indices((400, 400)), wobble, strict=True))
cells = cv2.remap(cells, xs, ys, cv2.INTER_NEAREST, borderMode=cv2.BORDER_REPLICATE)
cracks = cv2.GaussianBlur(
    np.float32(cv2.dilate(cells, np.ones((2, 2))) != cv2.erode(cells, np.ones((2, 2)))), (0, 0), 0.5
)
painting = np.uint8(painting * (1 - 0.85 * cracks[..., None]))

found = lacuna.find_damage(painting, "cracks")
mended = lacuna.mend(painting, "cracks")

save("mend_painting", painting, marked(painting, found), mended)
