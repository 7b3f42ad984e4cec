"""Draws a trace: its panels in a grid, each under its title."""

import textwrap
import unicodedata

import cv2
import numpy as np

from lacuna.pixels.convert import Layout
from lacuna.pixels.space import Space
from lacuna.problem.trace import Kind, Trace

_WIDTH = 400  # of a panel
_LOWEST, _HIGHEST = 160, 480
_GAP, _LINE = 12, 18
_LETTERS_PER_LINE = 46
_PAPER, _INK, _NOTHING, _CURVE = (255, 255, 255), (30, 30, 30), (225, 225, 225), (30, 90, 190)
_SPELLED = str.maketrans({"×": "x", "−": "-", "–": "-", "’": "'"})  # OpenCV's font is ASCII


def draw(trace: Trace) -> np.ndarray:
    """The trace as one H×W×3 uint8 RGB picture. A "picture" panel that is uint8 RGB already is shown as it is."""
    if not trace.panels:
        return _cell("Nothing was filled", np.full((1, _WIDTH, 3), _PAPER, np.uint8), "")
    shapes = [values.shape for kind, _, values in trace.panels if kind != "curve" and values.size]
    height = int(np.clip(_WIDTH * shapes[0][0] / shapes[0][1], _LOWEST, _HIGHEST)) if shapes else _LOWEST
    cells = [_cell(title, *_panel(kind, values, height)) for kind, title, values in trace.panels]
    columns = min(len(cells), 4 if len(cells) in (4, 7, 8) or len(cells) > 9 else 3)
    cells += [np.full_like(cells[0], _PAPER)] * (-len(cells) % columns)
    return np.vstack([np.hstack(cells[start : start + columns]) for start in range(0, len(cells), columns)])


def _panel(kind: Kind, values: np.ndarray, height: int) -> tuple[np.ndarray, str]:
    """The panel, and a line that says how to read it."""
    if not np.isfinite(values).any():
        return np.full((height, _WIDTH, 3), _NOTHING, np.uint8), "nothing to show"
    if kind == "curve":
        return _curve(values.astype(np.float64).ravel(), height)
    image, legend = {"picture": _picture, "map": _map, "origins": _origins}[kind](values)
    return _fitted(image, height), legend


def _picture(pixels: np.ndarray) -> tuple[np.ndarray, str]:
    """Working pixels, read as RGB or grey. Alpha needs no drawing: they are premultiplied by it."""
    if pixels.dtype == np.uint8 and pixels.shape[2:] == (3,):
        return pixels, ""
    pixels = np.nan_to_num(np.atleast_3d(pixels))
    colors = 3 if pixels.shape[2] >= 3 else 1
    space = Space.fit(np.array([[0] * colors, [255] * colors], np.uint8), Layout(colors, has_alpha=False))
    shown = space.decode(pixels[..., :colors].reshape(-1, colors)).reshape(*pixels.shape[:2], colors)
    return np.repeat(shown, 3 // colors, axis=2), ""


def _map(values: np.ndarray) -> tuple[np.ndarray, str]:
    values = values.astype(np.float64)
    present = np.isfinite(values)
    low, high = values[present].min(), values[present].max()
    levels = np.where(present, values - low, 0) * (255 / (high - low or 1))
    image = cv2.applyColorMap(levels.astype(np.uint8), cv2.COLORMAP_VIRIDIS)[..., ::-1].copy()
    image[~present] = _NOTHING
    return image, f"purple {low:.4g} to yellow {high:.4g}"


def _origins(origins: np.ndarray) -> tuple[np.ndarray, str]:
    """Each place has a colour. A filled pixel takes its origin's, and what was never copied is paled."""
    origins = origins.astype(np.int64)
    filled = origins >= 0
    height, width = origins.shape
    ys, xs = np.indices((height, width), np.float32)
    across, down = xs / width - 0.5, ys / height - 0.5
    hue, reach = np.degrees(np.arctan2(down, across)) % 360, np.hypot(across, down)
    places = cv2.cvtColor(np.dstack([hue, np.full_like(hue, 0.85), (1.15 - reach).clip(0, 1)]), cv2.COLOR_HSV2RGB) * 255
    image = 205 + places / 5.2
    image.reshape(-1, 3)[origins[filled]] = 80 + places.reshape(-1, 3)[origins[filled]] / 1.5
    image[filled] = places.reshape(-1, 3)[origins[filled]]
    image[_seams(origins)] *= 0.5
    return image.astype(np.uint8), "each piece has the colour of its source"


def _seams(origins: np.ndarray) -> np.ndarray:
    """Filled pixels with a neighbour from elsewhere. Turned and scaled pieces count as whole."""
    padded = np.pad(origins, 1, mode="edge")
    ys, xs = np.divmod(origins, origins.shape[1])
    seams = np.zeros(origins.shape, bool)
    for neighbours in (padded[1:-1, 2:], padded[2:, 1:-1]):
        next_y, next_x = np.divmod(neighbours, origins.shape[1])
        seams |= (neighbours < 0) | (np.maximum(abs(next_y - ys), abs(next_x - xs)) > 2)
    return seams & (origins >= 0)


def _curve(values: np.ndarray, height: int) -> tuple[np.ndarray, str]:
    steps = np.flatnonzero(np.isfinite(values))
    low, high = values[steps].min(), values[steps].max()
    left, right, top, bottom = 72, _WIDTH - 6, 8, height - 8
    xs = left + (right - left) * steps / max(len(values) - 1, 1)
    ys = bottom - (bottom - top) * (values[steps] - low) / (high - low or 1)
    points = np.rint(np.column_stack([xs, ys])).astype(np.int32)
    image = np.full((height, _WIDTH, 3), _PAPER, np.uint8)
    cv2.rectangle(image, (left, top), (right, bottom), _NOTHING)
    cv2.polylines(image, [points], False, _CURVE, 2, cv2.LINE_AA)
    cv2.circle(image, points[-1].tolist(), 3, _CURVE, -1, cv2.LINE_AA)
    _write(image, f"{high:.4g}", 0, top + 8)
    _write(image, f"{low:.4g}", 0, bottom)
    return image, f"{len(values)} steps, ending at {values[steps[-1]]:.4g}"


def _fitted(image: np.ndarray, height: int) -> np.ndarray:
    scale = min(_WIDTH / image.shape[1], height / image.shape[0])
    size = max(1, round(image.shape[1] * scale)), max(1, round(image.shape[0] * scale))
    image = cv2.resize(image, size, interpolation=cv2.INTER_AREA if scale < 2 else cv2.INTER_NEAREST)
    return cv2.copyMakeBorder(image, 0, height - size[1], 0, _WIDTH - size[0], cv2.BORDER_CONSTANT, value=_PAPER)


def _cell(title: str, panel: np.ndarray, legend: str) -> np.ndarray:
    above = 2 * _LINE + _GAP
    cell = cv2.copyMakeBorder(panel, above, _LINE + _GAP // 2, _GAP, _GAP, cv2.BORDER_CONSTANT, value=_PAPER)
    for rise, line in enumerate(reversed(textwrap.wrap(title, _LETTERS_PER_LINE, max_lines=2, placeholder="..."))):
        _write(cell, line, _GAP, above - 7 - rise * _LINE, size=0.5)
    _write(cell, legend, _GAP, above + len(panel) + _LINE - 3)
    return cell


def _write(image: np.ndarray, text: str, x: int, y: int, size: float = 0.42) -> None:
    plain = unicodedata.normalize("NFKD", text.translate(_SPELLED)).encode("ascii", "ignore").decode()
    cv2.putText(image, plain, (x, y), cv2.FONT_HERSHEY_SIMPLEX, size, _INK, 1, cv2.LINE_AA)
