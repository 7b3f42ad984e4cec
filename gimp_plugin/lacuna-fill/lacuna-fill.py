#!/usr/bin/env python3
"""Lacuna for GIMP 3. GIMP runs this file anew for each command."""

import contextlib
import os
import sys

_SPOKEN = next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "")
os.environ["LACUNA_LANGUAGE"] = _SPOKEN  # GIMP passes its own language on in these

from lacuna_client.errors import LacunaError  # noqa: E402
from lacuna_client.process import Engine  # noqa: E402

folder = os.path.dirname(os.path.abspath(__file__))
engine = Engine(folder, note=os.path.join(folder, "waiting"))
if "-run" in sys.argv:
    # The engine loads while GIMP's bindings do. If it cannot, the command will say why.
    with contextlib.suppress(LacunaError):
        engine.running()

from lacuna_gimp.procedures import main  # noqa: E402

main(engine)
