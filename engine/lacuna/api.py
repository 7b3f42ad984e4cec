"""The public functions. They take arrays or Pillow images, and give back the same kind."""

import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

import numpy as np

from lacuna_client import tasks
from lacuna_client.errors import LacunaError
from lacuna_client.limits import check_size
from lacuna_client.options import FILL, FillOptions, TaskOptions
from lacuna_client.pixels import Rect
from lacuna_client.tasks import Scope, Task

from . import methods
from .compute import memory
from .pipeline.request import checked_picture, from_keywords, layout_of
from .pixels import pillow, strokes
from .pixels.look import Look
from .tasks import Result

_INPUTS = ("mask", "color_model", "linear", "source", "reference", "guides", "sketch", "progress")
_CLUES = ("within", "like")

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
    cover_fringe: bool = False,
    cover_shadow: bool = False,
    patch_from: tuple[int, int] | None = None,
    wrap: str = "none",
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
        cover_fringe: First widen the mask by as much of the object's own soft edge as lies outside it.
        cover_shadow: Also take away the shadow that the selected thing casts, and its reflection.
        patch_from: Copy one whole piece, from (dx, dy) pixels away. With `mirror`, its left and right are swapped.
        wrap: The picture's edges join: "horizontal" for a 360° panorama, "both" for a tile.

    Raises:
        LacunaError: Whenever the fill cannot be done; it says why.

    >>> filled = lacuna.fill(photo, lamp_post, grow=3)
    """
    return _called(tasks.FILL, {}, **locals())


def heal_transparency(image: Picture, **options: Any) -> Picture:
    """`image` made opaque, by filling in behind whatever is transparent. Takes `fill`'s options."""
    return _called(tasks.HEAL, {}, image, **options)


def extend(image: Picture, left: int = 0, top: int = 0, right: int = 0, bottom: int = 0, **options: Any) -> Picture:
    """`image` with margins of these widths added and filled. Takes `fill`'s options.

    `source` and `guides` have the size of `image` or of the result, and `sketch` that of the result. A guide that ends
    at `image`'s edge is carried straight on. `point` counts from `image`'s corner.
    """
    return _called(tasks.EXTEND, {"left": left, "top": top, "right": right, "bottom": bottom}, image, **options)


def texture(sample: Picture, width: int, height: int, tileable: bool = False, **options: Any) -> Picture:
    """A picture of this size grown from `sample`; if `tileable`, it repeats without a seam. Takes `fill`'s options.

    `source` has the size of `sample`, and marks the part of it to use.
    """
    return _called(tasks.TEXTURE, {"width": width, "height": height, "tileable": tileable}, sample, **options)


def find_damage(
    image: Any,
    kind: str = "dust",
    *,
    sensitivity: float = 50,
    size: float | None = None,
    within: Any = None,
    like: Any = None,
    color_model: str | None = None,
    linear: bool = False,
    progress: Callable[[float], object] | None = None,
) -> np.ndarray:
    """An H×W bool array that marks the damage. `image` and the last three arguments are as for `fill`.

    Args:
        kind: "dust", "cracks", "losses", "spots" or "wires".
        sensitivity: From 0 to 100. A higher one finds all that a lower one does, and more.
        size: The damage's width in pixels. By default it is found from the picture.
        within: A mask of where to look.
        like: A mask over a few examples of the damage. "losses" needs it.
    """
    given = {"within": within, "like": like, "color_model": color_model, "linear": linear, "progress": progress}
    return _called(tasks.FIND, _damage(kind, sensitivity, size), image, **given)


def mend(
    image: Picture,
    kind: str = "dust",
    *,
    sensitivity: float = 50,
    size: float | None = None,
    within: Any = None,
    like: Any = None,
    **options: Any,
) -> Picture:
    """A copy of `image` without the damage that `find_damage` finds. Takes its options, and `fill`'s.

    Pixels more than 3 from the damage come back bit for bit, unless `grow` or `feather` reach them.

    >>> clean = lacuna.mend(scan, "cracks")
    """
    return _called(tasks.MEND, _damage(kind, sensitivity, size), image, within=within, like=like, **options)


def select(
    image: Any,
    points: Any = (),
    not_points: Any = (),
    *,
    within: Any = None,
    reading: int = 0,
    color_model: str | None = None,
    linear: bool = False,
) -> np.ndarray:
    """An H×W bool array that marks a thing. `image` and the last two arguments are as for `fill`.

    Args:
        points, not_points: Lists of (x, y) that are on the thing, and that are not. They need the selection model.
        within: A mask that loosely holds the thing, or a box (left, top, right, bottom).
        reading: What the first point means: 0 is the whole thing, such as a shirt's wearer; 1 and 2 are parts.

    >>> clean = lacuna.fill(photo, lacuna.select(photo, [(320, 200)]), cover_fringe=True, cover_shadow=True)
    """
    own = {"at": points, "not_at": not_points, "reading": reading}
    return _called(tasks.SELECT, own, image, within=within, color_model=color_model, linear=linear)


def find_people(image: Any, *, color_model: str | None = None, linear: bool = False) -> np.ndarray:
    """An H×W array of integers: 0 is nobody, 1 the most prominent person, 2 the next. It needs both models."""
    from .things import people

    with memory.said_plainly():
        if pillow.is_image(image):
            image, color_model = pillow.to_array(image)
        image = checked_picture(image, "image")
        look = Look(np.atleast_3d(image), layout_of(image, color_model, linear))
        return people.labels_of(people.found(look, lambda done: None), look.shape)


def lift(image: Picture, mask: Any, strength: int = 100, **options: Any) -> Picture:
    """A copy of `image` without the shadow, stain or fog that `mask` loosely selects. The picture under it stays.

    `strength` is in per cent. Of `fill`'s options it takes `grow`, `feather`, `seed`, `quality`, `color_model`,
    `linear` and `progress`.
    """
    return _called(tasks.LIFT, {"strength": strength}, image, mask=mask, **options)


def move(
    image: Picture, mask: Any, dx: int, dy: int, keep: bool = False, exact: bool = False, **options: Any
) -> Picture:
    """A copy of `image` in which the thing that `mask` loosely selects lies so far to the right and down.

    Its old place is filled, with `fill`'s options, unless `keep`. With `exact`, all that is selected is the thing.
    """
    return _called(tasks.MOVE, {"dx": dx, "dy": dy, "keep": keep, "exact": exact}, image, mask=mask, **options)


def _damage(kind: str, sensitivity: float, size: float | None) -> dict[str, Any]:
    if isinstance(size, (int, float)) and size == 0:
        raise LacunaError("size must be above 0: leave it out, and it is found from the picture")
    return {"kind": kind, "sensitivity": sensitivity, "size": size}


def perform(task: Task, image: Any, options: FillOptions, own: TaskOptions, mask: Any = None, **inputs: Any) -> Result:
    """Carry out a task whose options are checked. The functions above, the command line and the server all call this.

    `inputs` go to `request.from_keywords`.
    """
    for name in task.refused:
        if getattr(options, name) != FILL[name].default if name in FILL else inputs.get(name) is not None:
            raise LacunaError(f"{name} has no meaning for a {task.name}: leave it out")
    image = checked_picture(image, "image")
    picture = Rect(0, 0, image.shape[1], image.shape[0])
    frame = own.frame(picture)
    if frame != picture:
        check_size(frame.width, frame.height)
    if task.scope is not Scope.SELECTION:
        if mask is not None:
            raise LacunaError(f"{task.name} takes no mask: leave it out, or use fill")
        mask = np.broadcast_to(False, image.shape[:2])
    other_size = (frame.height, frame.width) if task.scope is Scope.MARGINS else None
    if not task.makes_mask:  # the result; a larger one also takes a mask of its own
        memory.require(frame.width * frame.height * (image[0, 0].nbytes + (frame != picture)))
    with memory.said_plainly():
        request = from_keywords(image, mask, options, other_size, **inputs)
        return import_module(f"lacuna.tasks.{task.name}").run(request, own)


def _called(task: Task, own: dict[str, Any], /, image: Any, method: Any = None, **given: Any) -> Any:
    """A public function's arguments, checked and carried out."""
    names = _INPUTS + _CLUES * (task.scope in (Scope.DAMAGE, Scope.THINGS))
    inputs, solver = {name: given.pop(name) for name in names if name in given}, methods.resolve(method)
    options = FillOptions.of({**given, "method": solver.name})
    if inputs.get("sketch") is None and given.get("sketch_strength") is not None:
        raise LacunaError("sketch_strength has no meaning without a sketch: give one")
    with memory.said_plainly():
        pixels = image
        if pillow.is_image(image):
            pixels, inputs["color_model"] = pillow.to_array(image)
        result = perform(task, pixels, options, task.options.of(own), method=solver, **_as_arrays(inputs))
        made, notices = result.pixels, list(result.notices)
        if pillow.is_image(image) and not task.makes_mask:
            made = _as_image(made, image, notices)
    for notice in notices:
        warnings.warn(notice, stacklevel=3)
    return made


def _as_image(pixels: np.ndarray, like: Any, notices: list[str]) -> Any:
    from .metadata import in_one_line, pillow_info

    image, left_out = pillow.from_array(pixels, like), list[str]()
    image.info = pillow_info.rebuilt(like.info, image.size, left_out)
    if left_out:
        notices.append(f"the result's info drops {in_one_line(left_out)}")
    return image


def _as_arrays(inputs: dict[str, Any]) -> dict[str, Any]:
    from_pillow: dict[str, Callable[[Any], np.ndarray]] = {
        **dict.fromkeys(("mask", "source", *_CLUES), pillow.to_mask),
        "reference": lambda image: pillow.to_model(image, inputs.get("color_model") or "rgb"),
        "guides": lambda image: strokes.to_guides(pillow.to_model(image, "rgb")),
        "sketch": pillow.to_rgba,
    }
    return inputs | {
        name: read(inputs[name]) for name, read in from_pillow.items() if pillow.is_image(inputs.get(name))
    }
