"""Krita's dialog under PyQt6, with the real engine. The stable bench has no Krita 6, so `krita` is a stand-in."""

import os
import sys
from unittest import mock

from PyQt6 import QtCore, QtTest, QtWidgets

application = QtWidgets.QApplication(["lacuna", "-platform", "offscreen"])
sys.modules["krita"] = mock.Mock(
    Extension=QtCore.QObject, DockWidget=QtWidgets.QDockWidget, Krita=mock.Mock(instance=lambda: application)
)
application.addExtension = application.addDockWidgetFactory = application.writeSetting = mock.Mock()
application.readSetting = lambda group, name, default: default
sys.path.append(sys.argv[1])

from lacuna_krita import dialog, docker, extension, progress, qt, settings  # noqa: E402

from lacuna_client.editor.document import Layer  # noqa: E402
from lacuna_client.pixels import RGBA, PixelFormat, Pixels, Rect  # noqa: E402

canvas = Rect(0, 0, 64, 64)
sample = Pixels(canvas, PixelFormat("uint8", "gray"), os.urandom(64 * 64))
document = mock.Mock(
    **{
        "canvas.return_value": canvas,
        "layer.return_value": Layer("Photo", canvas, canvas, False, False, ""),
        "selection.return_value": Rect(0, 0, 64, 4),
        "layer_names.return_value": [],
        "mark_names.return_value": [],
        "on_screen.side_effect": lambda pixels: Pixels.blank(pixels.box, RGBA),
        "picture_names.return_value": [],
        "read_layer.return_value": sample,
        "read_merged.return_value": sample,
        "read_selection.return_value": sample._replace(data=b"\xff" * 256 + bytes(64 * 60)),
    }
)
entry = settings.ENTRIES["fill"]
session = extension.work_for(extension.Engine(f"{sys.argv[1]}/lacuna_krita"), document, entry)
window = dialog.Dialog(session, entry.remembered({}), None)
window.show()
QtTest.QTest.qWait(50)
pane = window.findChild(QtWidgets.QWidget, "pane")
next(each for each in window.findChildren(QtWidgets.QPushButton) if each.objectName() == "add").click()
QtTest.QTest.mouseClick(pane, QtCore.Qt.MouseButton.LeftButton)
QtTest.QTest.keyClick(pane, QtCore.Qt.Key.Key_B)
assert session.waiting()
while session.is_busy:
    QtTest.QTest.qWait(50)
docker.Docker().grab()
window.grab()
window.accept()
waiting = progress.Progress(session, print, None)
QtTest.QTest.qWait(100)
document.add_layer.assert_called_once()
print(qt.QtCore.__name__.split(".")[0], "previewed")
