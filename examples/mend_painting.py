"""Mend a painting's cracks. The painting is made here, of strokes coloured from a photograph."""

import cv2
import numpy as np
from figures import marked, save
from skimage import data

import lacuna

rng = np.random.default_rng(3)
model = data.coffee()[:, 60:460]
painting = model.copy()
for x, y, angle in rng.uniform(0, (400, 400, 0.9), (22_000, 3)):
    color = model[int(y), int(x)] * rng.uniform(0.9, 1.1)
    end = (int(x + 9 * np.cos(angle)), int(y - 9 * np.sin(angle)))
    cv2.line(painting, (int(x), int(y)), end, color.tolist(), 2, cv2.LINE_AA)
painting = cv2.GaussianBlur(painting, (0, 0), 0.8)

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
