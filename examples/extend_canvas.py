"""Extend a canvas."""

import numpy as np
from figures import marked, save
from skimage import data

import lacuna

photo = data.brick()[120:360, 130:390]

wider = lacuna.extend(photo, left=50, top=45, right=50, bottom=45)

margins = ((45, 45), (50, 50))
added = np.pad(np.zeros(photo.shape, bool), margins, constant_values=True)
save("extend_canvas", photo, marked(np.pad(photo, margins, constant_values=255), added), wider)
