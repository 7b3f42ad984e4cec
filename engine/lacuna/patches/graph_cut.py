"""Minimum cuts, by PyMaxflow. It is installed only where it has wheels, so it loads on first use."""

from importlib import import_module
from types import ModuleType

import numpy as np

from lacuna_client.errors import LacunaError
from lacuna_client.language import _

METHODS = ("offsets", "belief")  # those that cut
MISSING = "PyMaxflow is not installed; it has wheels for Python 3.10 to 3.13, but none for Linux on ARM"


def library() -> ModuleType:
    """A method that cuts calls this before it starts."""
    try:
        return import_module("maxflow")
    except ModuleNotFoundError as error:
        raise LacunaError(
            _("offsets and belief need graph cuts, and PyMaxflow is not installed for this Python: use the auto method")
        ) from error


def is_available() -> bool:
    try:
        library()
    except LacunaError:
        return False
    return True


def minimum(excess: np.ndarray, ends: np.ndarray, capacities: np.ndarray) -> np.ndarray:
    """Which nodes to take. Each costs its `excess`, and an edge that is cut costs its capacity in that direction."""
    graph = library().GraphFloat(len(excess), len(ends))
    nodes = graph.add_nodes(len(excess))
    graph.add_grid_tedges(nodes, np.maximum(excess, 0), np.maximum(-excess, 0))
    if len(ends):
        graph.add_edges(*ends.T, *capacities.T)
    graph.maxflow()
    return graph.get_grid_segments(nodes)
