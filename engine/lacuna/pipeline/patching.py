"""A patch: one whole piece of the picture is copied over the hole, aligned to its rim and blended into it."""

from dataclasses import replace
from itertools import product

import numpy as np

from lacuna.compute import threads
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.pixels.convert import is_finite
from lacuna.pixels.space import Space
from lacuna.problem import seams
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.reach import PATCH_SLACK

from . import completion
from .request import Request

_RIM = 6  # pixels round the hole that the piece is compared on
_MOST_SAMPLES = 4000
_GAINS = 0.4, 2.5
_CLEARLY = 0.85  # a shifted piece must leave less than this share of the error
_OUTLIER = 3.0  # times the rim's usual step; a larger one is a thing that ends there, and no change of light


def run(request: Request) -> np.ndarray:
    for name in ("source", "reference", "guides", "sketch"):
        if getattr(request, name) is not None:
            raise LacunaError(f"{name} has no meaning with patch_from: leave one of them out")
    patched = threads.copy(request.image)
    if not request.mask.values.any():
        return patched
    box = request.mask.box().grown(_RIM, patched.shape)
    amount, (theirs, usable) = request.mask.amount(box), _piece(request, box)
    hole, inner = amount > 0, (slice(PATCH_SLACK, -PATCH_SLACK),) * 2
    if usable[inner][hole].mean() < 0.5:
        raise LacunaError(_("the patch's source lies off the picture or inside the hole: take it from another place"))
    ours = request.channels[box.slices]
    rim = morphology.widened(hole, _RIM) & ~hole & is_finite(ours)
    space = Space.fit(np.concatenate([ours[rim], theirs[usable]]), request.layout)
    ours, theirs = space.encode(ours, rim), space.encode(theirs, usable)
    place = Box.whole(box.shape).moved(*_aligned(ours, rim, theirs, usable)).slices
    theirs, usable = theirs[place], usable[place]
    if request.options.adapt_color != "off" and (rim & usable).any():
        theirs = _adapted(theirs, ours, rim & usable, request.layout.colors)
    share = (amount if request.blend else np.ceil(amount)) * usable
    completion.write_back(np.atleast_3d(patched)[box.slices], theirs, share, space)
    if (hole & ~usable).any():
        rest = np.zeros(patched.shape[:2], np.float32)
        rest[box.slices] = amount * ~usable
        options = replace(request.options, patch_from=None, mirror="auto", grow=0, feather=0)
        return completion.run(replace(request, options=options).on(patched, rest), in_place=True)
    request.progress_during(0, 1)(1)
    return patched


def source(request: Request) -> np.ndarray:
    """Roughly where it copies from."""
    marked = np.zeros(request.image.shape[:2], bool)
    if request.mask.values.any():
        marked[request.mask.box().moved(*_shift(request)).clipped(marked.shape).slices] = True
    return marked


def _shift(request: Request) -> tuple[int, int]:
    right, down = request.options.patch_from or (0, 0)
    return round(down), round(right)


def _piece(request: Request, box: Box) -> tuple[np.ndarray, np.ndarray]:
    """The source's pixels, with room to shift them; and which of them may be copied."""
    hole, is_mirrored = request.mask.box(), request.options.mirror == "on"
    if is_mirrored:  # about the hole's own middle, even where the picture's edge has cut the box
        box = box.moved(0, hole.left + hole.right - box.left - box.right)
    wanted = Box(*np.add(box, PATCH_SLACK * np.array([-1, -1, 1, 1])).tolist()).moved(*_shift(request))
    pixels = np.zeros((*wanted.shape, request.channels.shape[2]), request.image.dtype)
    usable, there = np.zeros(wanted.shape, bool), wanted.clipped(request.image.shape)
    if there.area:
        pixels[there.within(wanted).slices] = request.channels[there.slices]
        usable[there.within(wanted).slices] = (request.mask.amount(there) == 0) & is_finite(
            request.channels[there.slices]
        )
    return (pixels[:, ::-1].copy(), usable[:, ::-1].copy()) if is_mirrored else (pixels, usable)


def _aligned(ours: np.ndarray, rim: np.ndarray, theirs: np.ndarray, usable: np.ndarray) -> tuple[int, int]:
    """The corner, within the slack, at which the rims are most alike but for their light."""
    ys, xs = (each[:: np.count_nonzero(rim) // _MOST_SAMPLES + 1] for each in np.nonzero(rim))

    def error(corner: tuple[int, ...]) -> float:
        kept = usable[ys + corner[0], xs + corner[1]]
        if kept.sum() < 2:
            return np.inf
        own, other = ours[ys, xs, 0][kept], theirs[ys + corner[0], xs + corner[1], 0][kept]
        return float(np.std((own - own.mean()) / (own.std() + 1) - (other - other.mean()) / (other.std() + 1)))

    asked = PATCH_SLACK, PATCH_SLACK
    down, right = min(product(range(2 * PATCH_SLACK + 1), repeat=2), key=error)
    return (down, right) if error((down, right)) < _CLEARLY * error(asked) else asked


def _adapted(theirs: np.ndarray, ours: np.ndarray, rim: np.ndarray, colours: int) -> np.ndarray:
    """One gain brings it to the rim's brightness, and a membrane hides the step that is left."""
    gain = np.clip((ours[rim, 0].mean() + 5) / (theirs[rim, 0].mean() + 5), *_GAINS)
    theirs = theirs * np.where(np.arange(theirs.shape[2]) < colours, gain, 1).astype(np.float32)
    steps = ours[rim] - theirs[rim]
    usual = np.median(steps, axis=0)
    limit = _OUTLIER * np.median(np.abs(steps - usual), axis=0) + 2
    field = np.zeros_like(theirs)
    field[rim] = steps.clip(usual - limit, usual + limit)
    return theirs + seams.membrane(field, ~rim)
