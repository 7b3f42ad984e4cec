"""The Krita side of Lacuna: read, ask the engine, write back."""

import importlib
import os
import sys
import traceback

from krita import DockWidgetFactory, DockWidgetFactoryBase, Krita

from .qt import QtCore

os.environ["LACUNA_LANGUAGE"] = os.environ.get("LANGUAGE") or QtCore.QLocale().name()  # Krita sets both to its own

if sys.excepthook is sys.__excepthook__:  # PyQt would end Krita at any fault in a plug-in, with the work unsaved
    sys.excepthook = traceback.print_exception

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
