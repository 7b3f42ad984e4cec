"""Each named step of each paper takes part in a whole fill: without it, the fill is another.

The methods' own tests show that the steps are right. These fail if one is left out of the method.
"""

from functools import cache

import numpy as np
import pytest

import lacuna
from lacuna.methods import belief, directional, energy, fragments, offsets
from lacuna.patches.montage import Montage
from lacuna.problem import seams

from .patch_scenes import as_bytes, box_hole, grain

_YS, _XS = np.indices((190, 210))
IMAGE = as_bytes(90 + 0.3 * _XS + 60 * (_YS > 0.4 * _XS + 40) + grain(_YS.shape, 1, 4, 15) + grain(_YS.shape, 2, 1, 8))
HOLE = box_hole(IMAGE.shape, 60, 68, 64, 70)
BELIEF, DIRECTIONAL, ENERGY = lacuna.Belief, lacuna.Directional, lacuna.Energy
FRAGMENTS, OFFSETS = lacuna.Fragments, lacuna.Offsets


def no_steps(pixels, *rest):
    return np.zeros((len(rest[-1]), pixels.shape[2]), np.float32)


def first_labels(level, lattice, _):
    return belief.labels.first(level, lattice, 10**6)


def peeled(canvas, *_):
    return fragments.scale.order.inward(canvas)


def one_scale(problem, scales=fragments._coarse_to_fine):
    return scales(problem)[-1:]


SWITCHED_OFF = {
    "belief: pruning to the most labels": (BELIEF, {"most_labels": 100}),
    "belief: pruning of like labels": (BELIEF, {"similar": 0}),
    "belief: incoherence": (BELIEF, {"incoherence": 0}),
    "belief: further passes": (BELIEF, {"iterations": 1}),
    "belief: cuts": (BELIEF, {"composition": "blend"}),
    "directional: eigenspace": (DIRECTIONAL, {"energy": 1}),
    "directional: quantisation": (DIRECTIONAL, {"clusters": 1}),
    "directional: O-shaped pattern": (DIRECTIONAL, {"thickness": 7}),
    "directional: Hessian order": (DIRECTIONAL, {"hessian_order": False}),
    "energy: brightness": (ENERGY, {"brightness": False}),
    "energy: locality": (ENERGY, {"locality": False}),
    "energy: boundary weight": (ENERGY, {"falloff": 1}),
    "energy: shrinking window": (ENERGY, {"last_window": 9}),
    "fragments: approximation's levels": (FRAGMENTS, {"approximation_levels": 1}),
    "fragments: adaptive size": (FRAGMENTS, {"detail": 0}),
    "fragments: scales": (FRAGMENTS, {"scales": (1,)}),
    "fragments: most frequent match": (FRAGMENTS, {"neighbors": 1}),
    "fragments: Laplacian pyramid": (FRAGMENTS, {"bands": 1}),
    "fragments: coarser scale's share": (FRAGMENTS, {"fine_weight": 1}),
    "offsets: shortest offset": (OFFSETS, {"nearest": 0}),
    "offsets: smoothing": (OFFSETS, {"smoothing": 0}),
    "offsets: peaks": (OFFSETS, {"peak_window": 1}),
}
TAKEN_OUT = {
    "belief: coarse to fine": (BELIEF, belief.labels, "guided", first_labels),
    "belief: Poisson": (BELIEF, seams, "_seam_steps", no_steps),
    "directional: mapped matches": (DIRECTIONAL, directional.Atlas, "enlarged", lambda _, places, *__: places * 0 - 1),
    "directional: refinement": (DIRECTIONAL, directional, "_EFFORT", {"normal": (40_000, 32, 0)}),
    "energy: coarse to fine": (ENERGY, energy, "_COARSEST_DEPTH", 100),
    "energy: first values": (ENERGY, energy, "_boundary_means", lambda level: level.pixels[level.hole]),
    "energy: iteration": (ENERGY, energy, "_most_iterations", lambda *_: 1),
    "fragments: approximation": (FRAGMENTS, fragments.scale.approximation, "refine", lambda *_: []),
    "fragments: level sets": (FRAGMENTS, fragments.scale.order, "level_set", peeled),
    "fragments: coarse to fine": (FRAGMENTS, fragments, "_coarse_to_fine", one_scale),
    "offsets: graph cuts": (OFFSETS, offsets, "_EFFORT", {"normal": (4000, 0)}),
    "offsets: seams' refinement": (OFFSETS, Montage, "slide_seams", lambda *_: None),
}


@cache
def whole(kind):
    return lacuna.fill(IMAGE, HOLE, kind())


@pytest.mark.parametrize(("kind", "parameters"), SWITCHED_OFF.values(), ids=SWITCHED_OFF)
def test_switching_a_step_off_changes_the_fill(kind, parameters):
    assert not np.array_equal(lacuna.fill(IMAGE, HOLE, kind(**parameters)), whole(kind))


@pytest.mark.parametrize(("kind", "owner", "name", "stand_in"), TAKEN_OUT.values(), ids=TAKEN_OUT)
def test_taking_a_step_out_changes_the_fill(monkeypatch, kind, owner, name, stand_in):
    expected = whole(kind)
    monkeypatch.setattr(owner, name, stand_in)
    assert not np.array_equal(lacuna.fill(IMAGE, HOLE, kind()), expected)
