"""The fast building blocks, against slow and plain versions."""

import threading
import weakref

import numba
import numpy as np
import pytest

from lacuna.compute import simd, threads
from lacuna.compute.multigrid import Laplacian
from lacuna.pixels import morphology
from lacuna.pixels.convert import Layout
from lacuna.pixels.space import Space
from lacuna.problem import Problem, seams

from .pictures import disc, ramp


@numba.njit
def differences(a, b, weights):
    weighted, weighted_sums = simd.weighted_difference(a, 1, 12, b, 14, 12, weights)
    lanes = np.empty((1, 4), np.float32)
    simd.store(lanes, 0, weighted_sums)
    return weighted, lanes[0]


@pytest.mark.parametrize("extreme", [False, True])
def test_patch_differences_equal_numpys(extreme):
    rng = np.random.default_rng(0)
    a, b = rng.integers(-simd.FEATURE_LIMIT, simd.FEATURE_LIMIT, (2, 12, 12, 4), np.int16)
    weights = rng.integers(0, simd.FULL_WEIGHT + 1, a.shape, np.int16)
    if extreme:
        a[:], b[:], weights[:] = simd.FEATURE_LIMIT, -simd.FEATURE_LIMIT, simd.FULL_WEIGHT
    gap, weight = a[:8, 1:9].astype(int) - b[1:9, 2:10], weights[:8, 1:9]
    squares, lanes = differences(a, b, weights)
    assert squares == pytest.approx((weight * gap**2).sum(), rel=1e-3)
    assert lanes == pytest.approx((weight * gap).sum(axis=(0, 1)), rel=1e-3, abs=64)


@pytest.mark.parametrize("share", [0.2, 0.6, 0.97])
def test_multigrid_solves_the_plain_system(share):
    rng = np.random.default_rng(0)
    hole = rng.random((19, 23)) < share
    places = np.argwhere(hole)
    touching = np.abs(places[:, None] - places).sum(axis=2) == 1
    neighbours = (places > 0).sum(axis=1) + (places < np.subtract(hole.shape, 1)).sum(axis=1)
    right = rng.normal(size=(len(places), 5)).astype(np.float32)
    expected = np.linalg.solve(np.diag(neighbours) - touching, right)
    assert Laplacian(hole).solve(right, 1e-4) == pytest.approx(expected, abs=0.01)


def test_composing_hides_the_step_to_a_piece_from_elsewhere():
    pixels, hole = ramp((90, 90)).astype(np.float32), disc((90, 90), 60, 60, 15)
    problem = Problem(pixels * ~hole[..., None], np.float32(~hole), ~hole, np.random.default_rng(0))
    origins = np.arange(90 * 90, dtype=np.int32).reshape(90, 90) - 35 * 91
    assert seams.compose(problem, origins) == pytest.approx(pixels, abs=0.2)


@pytest.mark.parametrize("pixels", [1, 4])
def test_deeper_than_agrees_with_the_distances(pixels):
    marked = np.random.default_rng(0).random((70, 90)) > 0.01
    assert np.array_equal(morphology.deeper_than(marked, pixels), morphology.depth(marked) > pixels)


def test_a_failure_on_any_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        threads.each(lambda number: 1 / (number - 7), range(20))


@pytest.mark.parametrize("count", [2, 5])
def test_idle_threads_join_in_a_job_within_a_job(monkeypatch, count):
    monkeypatch.setattr(threads, "_count", count)
    meeting = threading.Barrier(2, timeout=20)  # opens only if both inner jobs run at once
    arrivals, _ = threads.both(lambda: threads.each(lambda _: meeting.wait(), range(2)), lambda: None)
    assert sorted(arrivals) == [0, 1]


@pytest.mark.parametrize("count", [2, 5])
def test_jobs_within_jobs_finish_in_order_when_every_thread_is_busy(monkeypatch, count):
    monkeypatch.setattr(threads, "_count", count)
    table = threads.each(lambda row: threads.each(lambda column: row * column, range(9)), range(30))
    assert np.array_equal(table, np.outer(range(30), range(9)))


def test_a_finished_job_is_let_go_although_every_thread_is_busy(monkeypatch):
    monkeypatch.setattr(threads, "_count", 2)
    meeting = threading.Barrier(2, timeout=20)

    def is_let_go():
        meeting.wait()
        results = [weakref.ref(each) for each in threads.each(np.zeros, (5, 6))]
        is_gone = all(each() is None for each in results)
        meeting.wait()
        return is_gone

    assert threads.both(is_let_go, lambda: (meeting.wait(), meeting.wait()))[0]


def test_an_opaque_picture_decodes_as_opaque_whatever_memory_held(monkeypatch):
    space = Space.fit(np.uint8([[10, 20, 30, 255], [200, 100, 50, 255]]), Layout(3, has_alpha=True))
    monkeypatch.setattr(np, "empty", lambda shape, dtype=float: np.full(shape, np.nan).astype(dtype))
    assert (space.decode(np.full((50, 3), 60, np.float32))[:, 3] == 255).all()


def test_depth_is_exact_to_the_bit():
    ys, xs = np.indices((61, 83)) - np.reshape([30, 40], (2, 1, 1))
    assert np.array_equal(morphology.depth((ys != 0) | (xs != 0)), np.hypot(ys, xs).astype(np.float32))


@pytest.mark.parametrize("place", [np.s_[4:15, 9:22], np.s_[:9, 18:], np.s_[:0]], ids=["inside", "corner", "empty"])
def test_depth_counts_unmarked_pixels_but_not_the_edge(place):
    marked = np.zeros((20, 30), bool)
    marked[place] = True
    gaps = np.argwhere(np.ones_like(marked))[:, None] - np.argwhere(~marked)
    assert morphology.depth(marked).ravel() == pytest.approx(np.linalg.norm(gaps, axis=2).min(axis=1))
