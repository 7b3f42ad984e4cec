"""A long straight edge that shows on one side only runs on until something ends it: a column under its beam."""

import numpy as np

from .levels import Level

_LEAST_LENGTH = 44  # pixels that it must show at full size; at a quarter of that or less, half as many
_MOST_PIERS = 24
_TO_CROSSING, _TO_RIM = 4.0, 1.5  # how far it may run, in its own lengths
_CROSSING = 0.35  # the sine of the least angle at which two edges meet
_STRONGER = 1.5  # one that is so many times longer is not ended by the other
_GRAZING = 4  # pixels; a bridge that gets no deeper may be the rim's own shape, and ends nothing
_BUSY = 0.4  # a rim can end it if it has this share of the edge's texture energy
_SIDE, _UNLIKE = 2.0, 0.4  # a step is read so many pixels to each side; one that differs by this share is another
_STEPS = np.linspace(0.2, _TO_CROSSING, 200)


def of(lone: np.ndarray, bridges: np.ndarray, level: Level) -> np.ndarray:
    """As bridges whose far ends are the same. `lone` holds edges' far ends, and where they meet the hole."""
    lengths = np.hypot(*(lone[:, 1] - lone[:, 0]).T)
    count = min(np.count_nonzero(lengths * min(np.sqrt(level.step), 2) >= _LEAST_LENGTH), _MOST_PIERS)
    far, rim = lone[np.argsort(-lengths, kind="stable")[:count]].swapaxes(0, 1)
    room = _to_rim(far, rim, level)
    depths = _at(level.depth, np.linspace(bridges[:, 1], bridges[:, 2], 5) - level.box[:2]).max(axis=0)
    met = _to_crossings(far, rim, room, bridges[depths > _GRAZING])
    beyond = rim + (rim - far) * (room + _SIDE / np.hypot(*(rim - far).T))[:, None]
    ends_there = (room < _TO_RIM) & _could_end((far + rim) / 2, beyond, level)
    reaches = np.select([_is_glimpsed(far, rim, beyond, level), met < room, ends_there], [room, met, room], 0)
    return np.stack([far, rim, rim + (rim - far) * reaches[:, None], far], axis=1)[reaches > 0]


def _to_rim(far: np.ndarray, rim: np.ndarray, level: Level) -> np.ndarray:
    """After how many of its lengths each leaves the hole."""
    places = rim[:, None] + (rim - far)[:, None] * _STEPS[:, None]
    inside = _at(level.hole, places - level.box[:2]) & _is_in(places, level.sources.shape)
    inside[:, -1] = False
    return _STEPS[inside.argmin(axis=1)]


def _is_glimpsed(far: np.ndarray, rim: np.ndarray, beyond: np.ndarray, level: Level) -> np.ndarray:
    """Whether the edge's own step shows again there."""
    across = _SIDE * (rim - far)[:, ::-1] * [1, -1] / np.hypot(*(rim - far).T)[:, None]
    own, there = (
        _at(level.values, each + across)[:, :3] - _at(level.values, each - across)[:, :3].astype(float)
        for each in ((far + rim) / 2, beyond)
    )
    is_seen = _at(level.sources, beyond + across) & _at(level.sources, beyond - across)
    return is_seen & (np.square(there - own).sum(axis=1) < _UNLIKE**2 * np.square(own).sum(axis=1))


def _could_end(middles: np.ndarray, beyond: np.ndarray, level: Level) -> np.ndarray:
    """Whether there is anything to hide behind. An edge that heads for a calm place ends before it."""
    energy = level.values[..., 3]
    return (_at(energy, beyond) > _BUSY * _at(energy, middles)) | ~_is_in(beyond, energy.shape)


def _to_crossings(far: np.ndarray, rim: np.ndarray, room: np.ndarray, bridges: np.ndarray) -> np.ndarray:
    """`room`, cut short where an edge meets a bridge or another edge. The nearest meetings come first."""
    starts, ways = np.concatenate([rim, bridges[:, 1]]), np.concatenate([rim - far, bridges[:, 2] - bridges[:, 1]])
    reaches, lengths, across = np.append(room, np.ones(len(bridges))), np.hypot(*ways.T), ways[:, ::-1] * [1, -1]
    turns, gaps = (ways[:, None] * across).sum(axis=2), ((starts - starts[:, None]) * across).sum(axis=2)
    crossing = np.abs(turns) > _CROSSING * np.outer(lengths, lengths)
    meetings = np.divide(
        gaps, turns, out=np.zeros(gaps.shape), where=crossing
    )  # how far each runs to each other's line
    lengths[len(room) :] = np.inf
    pairs = np.argwhere((meetings > 0) & (meetings.T > 0) & (lengths[:, None] < _STRONGER * lengths))
    for own, other in pairs[np.argsort(np.maximum(meetings, meetings.T)[tuple(pairs.T)], kind="stable")]:
        if meetings[own, other] <= reaches[own] and meetings[other, own] <= reaches[other]:
            reaches[own] = meetings[own, other]
    return reaches[: len(room)]


def _at(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    cells = np.rint(places).astype(int).clip(0, np.subtract(values.shape[:2], 1))
    return values[cells[..., 0], cells[..., 1]]


def _is_in(places: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return np.logical_and.reduce((places >= 0) & (places < shape), axis=-1)
