"""A fill's arguments, checked."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np

from lacuna import methods
from lacuna.pixels.box import Box
from lacuna.pixels.convert import Layout
from lacuna.pixels.look import Look
from lacuna.problem import Method
from lacuna.problem.glimpse import Watcher
from lacuna.problem.trace import Trace
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.options import FillOptions

from .mask import Mask
from .reference import Reference

Sizes = list[tuple[int, ...]]

_DTYPES = ("uint8", "uint16", "uint32", "float16", "float32", "float64")
_COLORS_BY_CHANNELS = {"rgb": {1: 1, 2: 1, 3: 3, 4: 3}, "cmyk": {4: 4, 5: 4}, "lab": {3: 3, 4: 3}}

# The keywords of `steered`, `with_clues` and `watched`.
_STEERING = ("source", "avoid", "reference", "guides", "sketch")
_CLUES = ("within", "like", "marked", "infrared", "searches")
_WATCHERS = ("progress", "trace", "watcher")


class MissesTheHole(LacunaError):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.name = name

    def __str__(self) -> str:
        if self.name == "guides":
            return _("no guide touches the hole: draw it on across the hole, or remove it")
        return _("no part of the sketch touches the hole: paint over the hole, or remove the sketch")


@dataclass(frozen=True, eq=False)
class Clues:
    """What helps to find damage or a thing. Each array is H×W."""

    within: np.ndarray | None = None
    like: np.ndarray | None = None
    marked: np.ndarray | None = None  # is damage, whatever is found
    infrared: np.ndarray | None = None
    searches: dict[Any, Any] | None = None  # keeps the last search, for a caller who asks again with this `like`


@dataclass(frozen=True, eq=False)
class Request:
    image: np.ndarray
    layout: Layout
    mask: Mask
    method: Method
    options: FillOptions
    blend: bool  # without it, pixels that the mask touches at all hold the fill alone
    source: np.ndarray | None = None
    reference: Reference | None = None
    guides: np.ndarray | None = None
    sketch: np.ndarray | None = None
    clues: Clues = field(default_factory=Clues)
    progress: Callable[[float], object] | None = None
    trace: Trace | None = None
    watcher: Watcher | None = None

    @staticmethod
    def of(
        image: Any,
        mask: Any,
        options: FillOptions,
        method: Method | None = None,
        color_model: str | None = None,
        linear: bool = False,
        blend: bool = True,
    ) -> "Request":
        """A plain fill, with its arrays checked."""
        image = checked_picture(image, "image")
        layout, hole = layout_of(image, color_model, linear), _plane(mask, "mask", [image.shape[:2]])
        return Request(image, layout, Mask.of(hole, options), method or methods.resolve(options.method), options, blend)

    def steered(
        self,
        other_size: tuple[int, int] | None = None,
        source: Any = None,
        avoid: Any = None,
        reference: Any = None,
        guides: Any = None,
        sketch: Any = None,
    ) -> "Request":
        """What steers lies over the image, or has the `other_size` (rows, columns)."""
        sizes = [self.image.shape[:2], *filter(None, [other_size])]
        return replace(
            self,
            source=_source(source, avoid, sizes),
            reference=None if reference is None else _reference(reference, self.layout),
            guides=None if guides is None else _guides(guides, sizes),
            sketch=None if sketch is None else _sketch(sketch, sizes),
        )

    def with_clues(self, within: Any = None, like: Any = None, **others: Any) -> "Request":
        """The fields of `Clues`."""
        sizes = [self.image.shape[:2]]
        if isinstance(within, (tuple, list)) and len(within) == 4 and all(isinstance(each, Real) for each in within):
            within = _boxed(within, sizes[0])
        clues = Clues(_area(within, "mask `within`", sizes), _area(like, "mask `like`", sizes), **others)
        return replace(self, clues=clues)

    def watched(self, progress: Any = None, trace: Trace | None = None, watcher: Watcher | None = None) -> "Request":
        if progress is not None and not callable(progress):
            raise LacunaError("progress must be a function that takes the fraction done")
        return replace(self, progress=progress, trace=trace, watcher=watcher)

    def on(self, image: np.ndarray, mask: np.ndarray, **changes: Any) -> "Request":
        """The same wishes, for a picture and a mask that a task has made."""
        return replace(self, image=image, mask=Mask.of(mask, self.options), **changes)

    def progress_during(self, start: float, end: float) -> Callable[[float], object]:
        """A listener for a step that stands for this part of the whole."""
        listener = self.progress
        return lambda fraction: listener and listener(round(start + float(fraction) * (end - start), 9))

    @property
    def channels(self) -> np.ndarray:
        """The image as H×W×C, also when it is grey."""
        return np.atleast_3d(self.image)

    def look(self, box: Box | None = None) -> Look:
        """Of this part, or of all."""
        return Look(self.channels if box is None else self.channels[box.slices], self.layout)

    @property
    def is_local(self) -> bool:
        """Whether nothing asks for sources from afar."""
        is_plain = all(each is None for each in (self.source, self.reference, self.guides, self.sketch))
        return is_plain and (self.options.sampling, self.options.direction) == ("auto", "any")

    def amount(self) -> np.ndarray:
        """The grown and feathered mask of the whole picture."""
        return self.mask.amount(Box.whole(self.image.shape))


def from_keywords(
    image: Any, mask: Any, options: FillOptions, other_size: tuple[int, int] | None = None, **inputs: Any
) -> Request:
    """Hands each of the `inputs` to the step of `Request` that takes it."""
    steering, clues, watchers = (
        {name: inputs.pop(name) for name in names if name in inputs} for names in (_STEERING, _CLUES, _WATCHERS)
    )
    plain = Request.of(image, mask, options, **inputs)
    return plain.steered(other_size, **steering).with_clues(**clues).watched(**watchers)


def check_steering(request: Request) -> None:
    """Refuse guides and sketches that could have no effect."""
    for name, marks in (("guides", request.guides), ("sketch", request.sketch)):
        if marks is None or not request.mask.values.any():
            continue
        marks = marks if name == "guides" else marks[..., 3]
        if not marks.any():
            raise LacunaError(
                _("the sketch picture is empty: draw on it, or leave it out")
                if name == "sketch"
                else "the guides picture is empty: draw on it, or leave it out"
            )
        box = Box.around(marks)
        inside, marks = request.mask.amount(box) > 0, marks[box.slices]
        if not marks[inside].any():
            raise MissesTheHole(name)
        if name == "guides" and np.setdiff1d(marks[inside], marks[~inside]).any():
            raise LacunaError(_("a guide lies wholly inside the hole: draw it on over the line that it continues"))


def checked_picture(value: Any, name: str) -> np.ndarray:
    picture = _array(value, name)
    if picture.dtype.name not in _DTYPES:
        raise LacunaError(f"the {name} has dtype {picture.dtype}: convert it to one of {', '.join(_DTYPES)}")
    if picture.ndim not in (2, 3) or picture.size == 0:
        raise LacunaError(f"the {name} has shape {picture.shape}: it must be height×width or height×width×channels")
    return picture


def layout_of(picture: np.ndarray, color_model: str | None, linear: bool = False) -> Layout:
    model = "rgb" if color_model is None else color_model
    if not isinstance(model, str) or model not in _COLORS_BY_CHANNELS:
        raise LacunaError(f"color_model must be one of {', '.join(_COLORS_BY_CHANNELS)}, not {model!r}")
    channels, colors = np.atleast_3d(picture).shape[2], _COLORS_BY_CHANNELS[model]
    if channels not in colors:
        raise LacunaError(
            f"the picture has {channels} channels, but {model} has {min(colors)} to {max(colors)}: "
            "put the channels last, or give the right color_model"
        )
    return Layout(colors[channels], channels > colors[channels], model, bool(linear))


def _array(value: Any, name: str) -> np.ndarray:
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise LacunaError(f"the {name} is not an array: {error}") from error
    if array.ndim == 0:
        raise LacunaError(f"the {name} must be an array of pixels, not {type(value).__name__}")
    return array


def _check_size(array: np.ndarray, name: str, sizes: Sizes) -> None:
    if array.shape[:2] not in sizes:
        own, wanted = (f"{shape[1]}×{shape[0]} (shape {shape})" for shape in (array.shape, sizes[-1]))
        whose = "result" if len(sizes) > 1 else "image"
        raise LacunaError(f"the {name} is {own} but the {whose} is {wanted}: make them the same size")


def _plane(value: Any, name: str, sizes: Sizes) -> np.ndarray:
    plane = _array(value, name)
    if plane.ndim == 3 and plane.shape[2] == 1:
        plane = plane[..., 0]
    if plane.ndim != 2:
        raise LacunaError(f"the {name} has shape {plane.shape}: it must be height×width, with one value a pixel")
    _check_size(plane, name, sizes)
    return plane


def _area(value: Any, name: str, sizes: Sizes) -> np.ndarray | None:
    if value is None:
        return None
    marks = Mask.of(_plane(value, name, sizes))
    return marks.values if marks.values.dtype == bool else marks.values > marks.full / 2


def _boxed(corners: Any, shape: tuple[int, ...]) -> np.ndarray:
    left, top, right, bottom = corners
    rows, columns = np.ogrid[: shape[0], : shape[1]]
    return ((rows >= top) & (rows < bottom)) & ((columns >= left) & (columns < right))


def _source(source: Any, avoid: Any, sizes: Sizes) -> np.ndarray | None:
    allowed, barred = _area(source, "source", sizes), _area(avoid, "area to avoid", sizes)
    return allowed if barred is None else ~barred & (True if allowed is None else allowed)


def _reference(value: Any, layout: Layout) -> Reference:
    reference = checked_picture(value, "reference")
    return Reference.of(np.atleast_3d(reference), layout_of(reference, layout.color_model, layout.linear))


def _guides(value: Any, sizes: Sizes) -> np.ndarray:
    guides = _plane(value, "guides", sizes)
    if guides.dtype.kind not in "biu":
        raise LacunaError(f"the guides have dtype {guides.dtype}: give integers, one non-zero value for each guide")
    return guides


def _sketch(value: Any, sizes: Sizes) -> np.ndarray:
    sketch = checked_picture(value, "sketch")
    if sketch.ndim != 3 or sketch.shape[2] != 4:
        raise LacunaError(f"the sketch has shape {sketch.shape}: it must be RGBA, transparent where nothing is drawn")
    _check_size(sketch, "sketch", sizes)
    if not np.isfinite(sketch).all():
        raise LacunaError("the sketch holds NaN or infinity: make those pixels transparent")
    return sketch
