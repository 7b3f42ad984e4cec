"""From a window of the caller's picture to the problem that a method sees."""

from dataclasses import replace

import numpy as np

from lacuna.compute import threads
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.pixels.convert import Layout, Scale, from_srgb, opaque_in
from lacuna.pixels.space import Space
from lacuna.problem import Problem, Steering, padding
from lacuna_client.errors import LacunaError
from lacuna_client.language import _

from . import guides, sampling
from .request import Request

_SWITCHES = {"auto": None, "on": True, "off": False}
_RGBA = Layout(3, has_alpha=True)
_RIM = 3  # pixels round the hole that decide whether it lies in an opaque area
_NEARLY_KNOWN = np.float32(0.9999)  # 1 − a tiny amount would round to 1


class NoSources(LacunaError):
    """A window holds nothing to copy."""


def pose(request: Request, window: Box, amount: np.ndarray, rng: np.random.Generator) -> tuple[Problem, Space]:
    """The problem in a window where the mask is `amount`, and the space that its pixels are in."""
    picture = request.channels[window.slices]
    matte, sources = threads.both(lambda: _matte(amount), lambda: sampling.allowed(request, window, amount))
    if picture.dtype.kind == "f":  # NaN and infinity are filled like the hole, but never written back
        finite = np.isfinite(picture).all(axis=2)
        matte, sources = matte * finite, sources & finite
    known = _rows(picture, matte == 1)
    reference = request.reference
    if not sources.any() and reference is None:
        raise NoSources(_why_no_sources(request))

    lent = None if reference is None else (reference.like(known, request.layout), reference.copyable)
    samples = known if lent is None else np.concatenate([known, lent[0][lent[1]]])
    space = Space.fit(samples, request.layout)
    if space.alpha_varies:
        opaque = picture[..., -1] >= opaque_in(known[:, -1])
        rim = morphology.widened(amount > 0, _RIM) & (matte == 1)
        if opaque[rim].all() and (sources & opaque).any():  # a hole in an opaque area copies only what is opaque
            sources = sources & opaque
    pixels, steering = space.encode(picture, matte > 0), _steering(request, window)
    problem = Problem(pixels, matte, sources, rng, request.options.quality, steering, is_local=request.is_local)
    if request.sketch is not None:
        sketch, strength = request.sketch[window.slices], request.options.sketch_strength / 100
        problem = _with_sketch(problem, sketch, strength, space, Scale.of(samples, request.layout))
    if request.guides is not None:
        # A guide continues the picture's own line, even where all else comes from a reference.
        lines = matte == 1 if lent is not None and request.source is None else sources
        guided = replace(problem, guides=request.guides[window.slices].astype(np.int32, order="C"), sources=lines)
        problem = replace(guides.follow(guided), sources=sources)
    return padding.workable(problem, lent and (space.encode(*lent), lent[1])), space


def _matte(amount: np.ndarray) -> np.ndarray:
    matte = 1 - amount
    return np.minimum(matte, _NEARLY_KNOWN, out=matte, where=amount > 0)


def _rows(picture: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """`picture[chosen]`, several times faster."""

    def pick(rows: slice) -> np.ndarray:
        whole_pixels = np.ascontiguousarray(picture[rows]).view(f"V{picture.itemsize * picture.shape[2]}")
        return whole_pixels.ravel()[chosen[rows].ravel()].view(picture.dtype).reshape(-1, picture.shape[2])

    return np.concatenate(threads.by_rows(pick, chosen.shape))


def _why_no_sources(request: Request) -> str:
    if request.source is None:
        return _("everything is selected, so no source pixels are left to copy from: select less, or grow it less")
    if not request.source.any():
        return _("the source is empty, so no source pixels are left: mark an area to copy from")
    return _(
        "no source pixels are left: the source lies inside the hole or out of reach; mark an area outside the hole"
    )


def _steering(request: Request, window: Box) -> Steering:
    options = request.options.moved(-window.left, -window.top)
    switches = (_SWITCHES[value] for value in (options.mirror, options.rotate, options.scale, options.adapt_color))
    mirror, rotate, scale, adapt = switches
    return Steering(mirror, rotate, scale, adapt, options.direction, options.point)


def _with_sketch(problem: Problem, sketch: np.ndarray, strength: float, space: Space, scale: Scale) -> Problem:
    """The sketch as hints, where the picture itself gives none."""
    rgb, alpha = (np.clip(part, 0, 1).astype(np.float32) for part in Scale.of(sketch, _RGBA).to_unit(sketch))
    sketched = (problem.matte == 0) & (alpha[..., 0] > 0)
    colors = space.encode(scale.from_unit(from_srgb(rgb, space.layout), np.ones_like(alpha), space.dtype), sketched)
    weight = alpha[..., 0] * np.float32(min(strength, 0.99))  # 1 would make it known
    return replace(
        problem,
        pixels=np.where(sketched[..., None], colors, problem.pixels),
        matte=np.where(sketched, weight, problem.matte),
        sketched=sketched,
    )
