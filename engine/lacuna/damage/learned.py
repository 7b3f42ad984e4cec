"""Dust, cracks and wires, which the network finds, tile by tile."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from lacuna.compute import threads
from lacuna.models.network import Network
from lacuna.pixels import morphology
from lacuna.pixels.box import Box

from . import ground, network, prior, sizing, wires
from .evidence import Evidence
from .prior import Seen
from .search import Search
from .sizing import Look

_SIDE, _MARGIN = 480, 16  # of a tile, as the network sees it
_WIRES_MARGIN = wires.LEAST_LENGTH // 2
_ODDS_STEPS = 8  # in one log odd, when they are kept as bytes
_SHOULDER = 2.0  # a pixel beside damage has its log odds, less this
_AT_ONCE = 6  # tiles; fewer leave threads waiting, and more take memory
_SAMPLED = 16  # tiles that stand for the whole picture
_SIZING, _FOLLOWING = 0.05, 0.1  # shares of the progress: finding the size, and following wires


def find(search: Search) -> Iterator[Evidence]:
    plain = partial(_look, search, Network(network.WEIGHTS))  # it holds much memory, so it lasts only for one search
    look = partial(_along_wires, search, plain) if search.kind == "wires" else plain
    step, done = sizing.step_for(search, look), _SIZING
    search.progress(done)
    boxes = [] if search.like is None else sizing.round_examples(search, step)
    examples = [look(box, step) for box in boxes], [search.examples(box, step) for box in boxes]
    if search.kind == "wires":
        look, done = partial(_along_wires, search, _seen_once(search, plain, step)), 1 - _FOLLOWING
    tiles = _even_tiles(search.area, _SIDE * step, step)
    spread = _spread(tiles)
    order = spread + [tile for tile in tiles if tile not in spread]
    seen = _in_turn(look, order, step, lambda share: search.progress(done + (1 - done) * share))
    sampled = {tile: next(seen) for tile in spread}
    shifts = prior.shifts_by_examples(*examples) if boxes else prior.shifts(list(sampled.values()), search.kind)
    is_swarm = not boxes and prior.is_swarm(list(sampled.values()))
    for tile in tiles:
        yield (sampled.pop(tile) if tile in sampled else next(seen)).shifted(shifts)._replace(is_swarm=is_swarm)


def _look(search: Search, finder: Network, box: Box, step: int) -> Seen:
    wider = _with_margin(search, box, _MARGIN, step)
    answers = network.answers(finder, search.kind, search.scan.levels(wider, step))
    odds = np.maximum(answers.odds, morphology.greatest(answers.odds, 1) - _SHOULDER)
    if search.kind == "wires":
        return Seen.opaque(Evidence.opaque(wider, step, odds).cut_to(box))
    texture, strength = ground.texture(answers), ground.strength(answers.change)
    evidence = Evidence(wider, step, odds, ground.hidden(answers, strength, texture, step), answers.change)
    inner = evidence.slices_of(box)
    return Seen.of(evidence.cut_to(box), strength[inner], texture[inner], answers.swarms[inner])


def _along_wires(search: Search, look: Look, box: Box, step: int) -> Seen:
    return Seen.opaque(wires.long_ones(look(_with_margin(search, box, _WIRES_MARGIN, step), step).evidence).cut_to(box))


def _seen_once(search: Search, look: Look, step: int) -> Look:
    """The same look, from memory. Wires need such wide margins that the network would see most pixels twice."""
    area = _with_margin(search, search.area, _WIRES_MARGIN, step)
    tiles, kept = _even_tiles(area, _SIDE * step, step), np.empty([-(-side // step) for side in area.shape], np.int8)
    for seen in _in_turn(
        look, tiles, step, lambda share: search.progress(_SIZING + (1 - _SIZING - _FOLLOWING) * share)
    ):
        kept[seen.evidence.box.cells(area, step)] = np.rint(seen.evidence.odds * _ODDS_STEPS).clip(-127, 127)
    return lambda box, step: Seen.opaque(
        Evidence.opaque(box, step, kept[box.cells(area, step)] / np.float32(_ODDS_STEPS))
    )


def _in_turn(look: Look, tiles: list[Box], step: int, progress: Callable[[float], None]) -> Iterator[Seen]:
    return threads.in_batches(lambda tile: look(tile, step), tiles, _AT_ONCE, progress)


def _with_margin(search: Search, box: Box, margin: int, step: int) -> Box:
    """Grown by whole steps, so that the reduced pixels stay in their places."""
    up, back = (min(margin, edge // step) * step for edge in box[:2])
    return box.grown(margin * step, search.scan.shape)._replace(top=box.top - up, left=box.left - back)


def _even_tiles(area: Box, most: int, step: int) -> list[Box]:
    """Of one size as far as can be, since the network sets itself up anew for each."""
    height, width = (-(-side // (-(-side // most) * step)) * step for side in area.shape)
    return area.tiles(height, width)


def _spread(tiles: list[Box]) -> list[Box]:
    return [tiles[number] for number in np.random.default_rng(0).permutation(len(tiles))[:_SAMPLED]]
