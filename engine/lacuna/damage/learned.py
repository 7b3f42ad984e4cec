"""Dust, cracks and wires, which the network finds, tile by tile."""

from collections.abc import Iterator

import numpy as np

from lacuna.compute import threads
from lacuna.pixels import morphology
from lacuna.pixels.box import Box

from . import ground, prior, sizing, wires
from .evidence import Evidence
from .network import Network
from .prior import Seen
from .search import Search

_SIDE, _MARGIN = 480, 16  # of a tile, as the network sees it
_SIDE_FOR_WIRES = 720  # their margin is wider
_SHOULDER = 2.0  # a pixel beside damage has its log odds, less this
_MOST_AT_ONCE = 4  # tiles, for the sake of memory
_SAMPLED = 16  # tiles that stand for the whole picture


def find(search: Search) -> Iterator[Evidence]:
    idle: list[Network] = []  # one serves one thread at a time
    side, margin = (_SIDE_FOR_WIRES, wires.LEAST_LENGTH // 2) if search.kind == "wires" else (_SIDE, _MARGIN)

    def look(box: Box, step: int) -> Seen:
        up, back = (min(margin, edge // step) * step for edge in box[:2])
        wider = box.grown(margin * step, search.scan.shape)._replace(top=box.top - up, left=box.left - back)
        try:
            network = idle.pop()
        except IndexError:
            network = Network(search.kind)
        answers = network.answers(search.scan.view(wider, step))
        idle.append(network)
        odds = np.maximum(answers.odds, morphology.greatest(answers.odds, 1) - _SHOULDER)
        if search.kind == "wires":
            evidence, texture = wires.long_ones(Evidence.opaque(wider, step, odds)), np.zeros_like(odds)
        else:
            texture = ground.texture(answers)
            evidence = Evidence(wider, step, odds, ground.hidden(answers, texture, step), answers.change)
        return Seen.of(evidence.cut_to(box), texture[evidence.slices_of(box)])

    step = sizing.step_for(search, look)
    tiles, looked = _even_tiles(search.area, side * step, step), 0

    def in_turn(some: list[Box]) -> Iterator[Seen]:
        nonlocal looked
        for start, stop in threads.spans(len(some), min(threads.count(), _MOST_AT_ONCE)):
            search.progress(0.05 + 0.95 * looked / len(tiles))
            looked += stop - start
            yield from threads.each(lambda tile: look(tile, step), some[start:stop])

    sampled = dict(zip(_spread(tiles), in_turn(_spread(tiles)), strict=True))
    if search.like is None:
        shifts = prior.shifts(list(sampled.values()), search.kind)
    else:
        boxes = sizing.round_examples(search, step)
        shifts = prior.shifts_by_examples(
            [look(box, step) for box in boxes], [search.examples(box, step) for box in boxes]
        )
    others = in_turn([tile for tile in tiles if tile not in sampled])
    for tile in tiles:
        yield (sampled.pop(tile) if tile in sampled else next(others)).shifted(shifts)


def _even_tiles(area: Box, most: int, step: int) -> list[Box]:
    """Of one size as far as can be, since the network sets itself up anew for each."""
    height, width = (-(-side // (-(-side // most) * step)) * step for side in area.shape)
    return area.tiles(height, width)


def _spread(tiles: list[Box]) -> list[Box]:
    return [tiles[number] for number in np.random.default_rng(0).permutation(len(tiles))[:_SAMPLED]]
