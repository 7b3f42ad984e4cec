"""Say with rough colour what goes where."""

import cv2
import numpy as np
from figures import marked, save
from skimage import data

import lacuna

grass = (data.grass()[:320, :360, None] * np.array([0.55, 0.95, 0.35])).astype(np.uint8)
gravel = (data.gravel()[:320, :360, None] * np.array([1.0, 0.92, 0.85])).astype(np.uint8)
garden = np.vstack([grass[:190], gravel[190:]])
hole, sketch = np.zeros((320, 360), np.uint8), np.zeros((320, 360, 4), np.uint8)
hole[30:220, 80:280] = 255
sketch[hole > 0] = (60, 120, 40, 255)
sketch[190:220, 80:280] = (135, 120, 110, 255)
cv2.polylines(sketch, [np.array([(130, 200), (150, 130), (220, 80)])], False, (135, 120, 110, 255), 56)

filled = lacuna.fill(garden, hole, sketch=sketch)

save("sketch_layout", marked(garden, hole), np.where(sketch[..., 3:] > 0, sketch[..., :3], garden), filled)
