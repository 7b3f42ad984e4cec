"""Lift a shadow, and keep the bricks under it."""

import cv2
import numpy as np
from figures import in_color, marked, save
from skimage import data

import lacuna

bricks = np.uint8(in_color(data.brick()[:328, :400]) * np.array([1.2, 1.0, 0.85]))
horse = cv2.GaussianBlur(np.float32(~data.horse()), (0, 0), 1.5)
shaded = np.uint8(bricks * (1 - horse[..., None] * np.array([0.55, 0.52, 0.45])))
loosely = cv2.dilate(horse, np.ones((15, 15))) > 0.3

lifted = lacuna.lift(shaded, loosely)

save("lift_shadow", shaded, marked(shaded, loosely), lifted)
