"""Qt as this Krita has it: 5 in Krita 5, and 6 in Krita 6. Loading the other one would crash it."""

import sys

# Krita has loaded its own before any plug-in.
if "PyQt6.QtCore" in sys.modules:
    from PyQt6 import QtCore, QtGui, QtWidgets
else:
    from PyQt5 import QtCore, QtGui, QtWidgets

__all__ = ["QtCore", "QtGui", "QtWidgets"]
