#!/usr/bin/env python3
"""Lacuna for GIMP 3. GIMP runs this file anew for each fill."""

import contextlib
import os
import sys

from lacuna_client.errors import LacunaError
from lacuna_client.process import Engine

engine = Engine(os.path.dirname(os.path.abspath(__file__)))
if "-run" in sys.argv:
    # The engine loads while GIMP's bindings do. If it cannot, the fill will say why.
    with contextlib.suppress(LacunaError):
        engine.running()

from lacuna_gimp.procedures import main  # noqa: E402

main(engine)
