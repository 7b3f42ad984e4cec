"""The Krita side of Lacuna: read, ask the engine, write back."""

import importlib
import os
import sys

# The installer puts lacuna_client in this folder. All plug-ins share one Python, so it is on the path only briefly.
sys.path.insert(0, os.path.dirname(__file__))
try:
    importlib.import_module("lacuna_client")
finally:
    del sys.path[0]

from krita import Krita

from .extension import Lacuna

Krita.instance().addExtension(Lacuna(Krita.instance()))
