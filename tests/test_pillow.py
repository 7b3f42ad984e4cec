import numpy as np
import pytest
from PIL import Image

from lacuna.pixels import pillow

MODES = ["1", "L", "LA", "La", "P", "PA", "RGB", "RGBA", "RGBa", "RGBX", "CMYK", "LAB", "HSV", "YCbCr", "I", "F"]


def picture(mode):
    random = np.random.default_rng(0)
    size = len(Image.new(mode, (40, 32)).tobytes())
    image = Image.frombytes(mode, (40, 32), random.bytes(size))
    if mode == "F":
        image = Image.fromarray(random.random((32, 40), np.float32))
    if mode in ("P", "PA"):
        image.putpalette(random.bytes(768))
    image.info["dpi"] = (300, 300)
    return image


@pytest.mark.parametrize("mode", [*MODES, "I;16", "I;16B"])
def test_every_mode_comes_back_as_it_was(mode):
    image = picture(mode)
    again = pillow.from_array(pillow.to_array(image)[0], image)
    assert (again.mode, again.info, again.getpalette()) == (mode, image.info, image.getpalette())
    assert again.tobytes() == image.tobytes()


def test_a_transparent_palette_entry_becomes_alpha_and_comes_back():
    image = picture("P")
    image.info["transparency"] = image.getpixel((0, 0))
    pixels, _ = pillow.to_array(image)
    assert pixels[0, 0, 3] == 0
    assert pillow.from_array(pixels, image).tobytes() == image.tobytes()


def test_neutral_lab_lies_in_the_middle_of_the_range():
    pixels, model = pillow.to_array(Image.new("RGB", (2, 2), "gray").convert("LAB"))
    assert (model, *pixels[0, 0, 1:]) == ("lab", 128, 128)
