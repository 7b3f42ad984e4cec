"""Make a texture that tiles."""

import numpy as np
from figures import save
from skimage import data

import lacuna

sample = data.gravel()[:160, :160]

tile = lacuna.texture(sample, 300, 200, tileable=True)

save("make_texture", sample, tile, np.tile(tile, (2, 2)))
