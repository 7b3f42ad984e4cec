"""The public functions. They take arrays or Pillow images, and give back the same kind."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from .pipeline import completion, growth
from .pipeline.request import Request
from .pixels import pillow, strokes

Picture = TypeVar("Picture")


def fill(
    image: Picture,
    mask: Any,
    method: Any = "auto",
    quality: str = "normal",
    seed: int = 0,
    *,
    source: Any = None,
    grow: int = 0,
    feather: float = 0,
    color_model: str | None = None,
    linear: bool = False,
    progress: Callable[[float], object] | None = None,
    mirror: bool | str | None = None,
    rotate: bool | str | None = None,
    scale: bool | str | None = None,
    adapt_color: bool | str | None = None,
    sampling: str = "auto",
    band: int | None = None,
    reference: Any = None,
    guides: Any = None,
    sketch: Any = None,
    sketch_strength: int | None = None,
    direction: str = "any",
    point: tuple[float, float] | None = None,
) -> Picture:
    """A copy of `image` in which the masked pixels are replaced with ones that fit the rest.

    Args:
        image: H×W or H×W×C; uint8, uint16, uint32, float16, float32 or float64; or a Pillow image. C is 1 grey,
            2 grey and alpha, 3 RGB, 4 RGBA.
        mask: H×W, how much of each pixel to replace. Bool; float 0 to 1; uint16 0 to 65535; other integers 0 to 255,
            or only 0 and 1. Where it is 0, the pixel comes back bit for bit.
        method: "auto", "offsets", "energy", "fragments", "belief", "directional", or such as `Energy(...)`.
        quality: "draft", "normal" or "best".
        seed: The same one gives the same bytes; another gives a variation.
        source: H×W bool, where pixels may be copied from.
        grow, feather: Pixels by which the mask is first widened, and softened outward.
        color_model: "cmyk" or "lab", if the channels are not grey or RGB.
        linear: The values are linear light.
        progress: Called with the fraction done. An exception raised in it cancels the fill.
        mirror, rotate, scale, adapt_color: Force these changes to copied pieces on or off.
        sampling, band: Copy from the "whole" picture, or from a "band" this many pixels wide.
        reference: Another picture to copy from instead; with `source`, as well.
        guides: H×W integers. Each non-zero value is a line along which the picture is carried across the hole.
        sketch, sketch_strength: H×W×4 RGBA, rough colours for the fill to follow, and how closely (1 to 100).
        direction, point: Copy "horizontal", "vertical", "around" the point (x, y), or "toward" it.

    Raises:
        LacunaError: Whenever the fill cannot be done; it says why.

    >>> filled = lacuna.fill(photo, lamp_post, grow=3)
    """
    return _on_arrays(_fill, **locals())


def heal_transparency(image: Picture, **options: Any) -> Picture:
    """`image` made opaque, by filling in behind whatever is transparent. Takes `fill`'s options."""
    return _on_arrays(_heal, image, **options)


def extend(image: Picture, left: int = 0, top: int = 0, right: int = 0, bottom: int = 0, **options: Any) -> Picture:
    """`image` with margins of these widths added and filled. Takes `fill`'s options.

    `source` and `guides` have the size of `image` or of the result, and `sketch` that of the result. A guide that ends
    at `image`'s edge is carried straight on. `point` counts from `image`'s corner.
    """
    margins = {"left": left, "top": top, "right": right, "bottom": bottom}
    return _on_arrays(growth.extend, image, margins=margins, **options)


def texture(sample: Picture, width: int, height: int, tileable: bool = False, **options: Any) -> Picture:
    """A picture of this size grown from `sample`; if `tileable`, it repeats without a seam. Takes `fill`'s options.

    `source` has the size of `sample`, and marks the part of it to use.
    """
    return _on_arrays(
        growth.texture, sample, wanted={"width": width, "height": height, "tileable": tileable}, **options
    )


def _fill(image: Any, mask: Any, **options: Any) -> np.ndarray:
    return completion.run(Request.of(image, mask, **options))


def _heal(image: Any, **options: Any) -> np.ndarray:
    return _fill(*growth.transparency_as_mask(image, options.get("color_model")), **options)


def _on_arrays(task: Callable[..., np.ndarray], image: Any, **options: Any) -> Any:
    pixels = image
    if pillow.is_image(image):
        pixels, options["color_model"] = pillow.to_array(image)
    from_pillow: dict[str, Callable[[Any], np.ndarray]] = {
        "mask": pillow.to_mask,
        "source": pillow.to_mask,
        "reference": lambda other: pillow.to_model(other, options.get("color_model") or "rgb"),
        "guides": lambda other: strokes.to_guides(pillow.to_model(other, "rgb")),
        "sketch": pillow.to_rgba,
    }
    options |= {name: read(options[name]) for name, read in from_pillow.items() if pillow.is_image(options.get(name))}
    result = task(pixels, **options)
    return pillow.from_array(result, image) if pillow.is_image(image) else result
