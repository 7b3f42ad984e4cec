"""The Krita side of Lacuna: read, ask the engine, write back."""

import importlib
import os
import sys

from krita import DockWidgetFactory, DockWidgetFactoryBase, Krita

from .qt import QtCore

os.environ["LACUNA_LANGUAGE"] = os.environ.get("LANGUAGE") or QtCore.QLocale().name()  # Krita sets both to its own

# The installer puts lacuna_client in this folder. All plug-ins share one Python, so it is on the path only briefly.
sys.path.insert(0, os.path.dirname(__file__))
try:
    importlib.import_module("lacuna_client")
finally:
    del sys.path[0]

from .docker import Docker
from .extension import Lacuna

# Krita 6 has moved the name.
_RIGHT = getattr(DockWidgetFactoryBase, "DockPosition", DockWidgetFactoryBase).DockRight

Krita.instance().addExtension(Lacuna(Krita.instance()))
Krita.instance().addDockWidgetFactory(DockWidgetFactory("lacuna_brush", _RIGHT, Docker))
