"""Remove an object."""

from importlib.resources import files

import numpy as np
from figures import marked, save
from PIL import Image

import lacuna

photo = np.array(Image.open(str(files("lacuna") / "sample/photo.jpg")))
rocket = np.array(Image.open(str(files("lacuna") / "sample/mask.png")))

filled = lacuna.fill(photo, rocket)

save("remove_object", *(each[:, 130:510] for each in (photo, marked(photo, rocket), filled)))
