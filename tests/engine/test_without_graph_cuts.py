"""Where PyMaxflow has no wheel."""

import sys

import numpy as np
import pytest

import lacuna

from .pictures import METHODS, disc, grass

SHAPE = (80, 80)


@pytest.mark.parametrize("method", METHODS)
def test_a_method_gives_the_same_fill_or_names_what_it_lacks(method, monkeypatch):
    arguments = grass(SHAPE), disc(SHAPE, 40, 40, 10), method
    usual = None if method in ("offsets", "belief") else lacuna.fill(*arguments)
    monkeypatch.setitem(sys.modules, "maxflow", None)
    if usual is None:
        with pytest.raises(lacuna.LacunaError, match=f"{method}.*PyMaxflow.*use the auto method"):
            lacuna.fill(*arguments)
    else:
        assert np.array_equal(lacuna.fill(*arguments), usual)
