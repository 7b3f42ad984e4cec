"""Mend a painting's cracks and losses. The painting is made here, of strokes coloured from a photograph."""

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

damage = np.zeros((400, 400), np.uint8)
for start in rng.uniform(0, 400, (14, 2)):
    crack = start + np.cumsum(rng.normal(rng.normal(0, 5, 2), 4, (30, 2)), axis=0)
    cv2.polylines(damage, [crack.astype(np.int32)], False, 255, 2)
for x, y, radius in ((350, 70, 26), (70, 290, 22), (215, 150, 18)):
    turns, radii = np.linspace(0, 2 * np.pi, 12, endpoint=False), radius * rng.uniform(0.7, 1.3, 12)
    cv2.fillPoly(
        damage, [np.column_stack([x + radii * np.cos(turns), y + radii * np.sin(turns)]).astype(np.int32)], 255
    )
painting[damage > 0] = (232, 224, 204)

mended = lacuna.fill(painting, damage, grow=1)

save("mend_painting", painting, marked(painting, damage), mended)
