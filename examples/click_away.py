"""Remove a thing with one click. It needs the selection model: `lacuna model selection`."""

from importlib.resources import files

import numpy as np
from figures import marked, save
from PIL import Image

import lacuna

photo = np.array(Image.open(str(files("lacuna") / "sample/photo.jpg")))

thing = lacuna.select(photo, [(452, 280)])
clean = lacuna.fill(photo, thing, grow=3, cover_fringe=True, cover_shadow=True)

save("click_away", *(each[:, 220:540] for each in (photo, marked(photo, thing), clean)))
