"""Take dust and hairs off a photograph. They are laid on it here."""

import cv2
import numpy as np
from figures import marked, save
from skimage import data

import lacuna

rng = np.random.default_rng(1)
photo = data.rocket()[20:420, 120:520]
dirt = np.zeros((1600, 1600), np.uint8)
for x, y in rng.integers(0, 1600, (170, 2)).tolist():
    cv2.ellipse(dirt, (x, y), rng.integers(2, 8, 2).tolist(), rng.uniform(0, 180), 0, 360, 255, -1)
for start in rng.uniform(0, 1600, (9, 2)):
    angles = rng.uniform(0, 7) + np.cumsum(rng.normal(0, 0.3, 25))
    hair = start + 8 * np.cumsum(np.column_stack([np.cos(angles), np.sin(angles)]), axis=0)
    cv2.polylines(dirt, [hair.astype(np.int32)], False, 255, 4)
opacity = cv2.resize(dirt, (400, 400), interpolation=cv2.INTER_AREA)[..., None] / 255
scan = np.uint8(photo + opacity * (255 - photo))

found = lacuna.find_damage(scan, "dust")
mended = lacuna.mend(scan, "dust")

save("mend_photograph", scan, marked(scan, found), mended)
