"""What copying cannot do: a face, lettering, and the missing corner of a thing that occurs once."""

import numpy as np
from figures import save
from skimage import data

import lacuna

fills = []
for photo, top, left in ((data.chelsea(), 75, 130), (data.text(), 45, 140), (data.coffee(), 235, 185)):
    hole = np.zeros(photo.shape[:2], bool)
    hole[top : top + 80, left : left + 85] = True
    fills.append(lacuna.fill(photo, hole)[top - 45 : top + 145, left - 90 : left + 190])

save("limits", *fills)
