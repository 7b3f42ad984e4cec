"""Keep a line straight, or a curve round, with a guide."""

import cv2
import numpy as np
from figures import marked, save
from skimage import data

import lacuna

photo = data.camera()[200:, 150:470]
hole, guides = np.zeros((2, *photo.shape), np.uint8)
hole[190:, 172:290] = 255
cv2.line(guides, (162, 134), (258, 311), 1, 3)

unguided = lacuna.fill(photo, hole)
guided = lacuna.fill(photo, hole, guides=guides)

save("follow_line", unguided, marked(marked(photo, hole), guides, (0, 255, 0)), guided)
