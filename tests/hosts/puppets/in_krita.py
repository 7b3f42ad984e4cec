"""Runs in Krita as a plug-in. Each call returns to Krita's main loop, as an artist's actions do."""

import gc
import json
import os
import sys
import time

import link
from krita import Krita, Selection

if "PyQt6.QtCore" in sys.modules:
    from PyQt6.QtCore import QEvent, QEventLoop, QMetaObject, QPointF, Qt, QTimer
    from PyQt6.QtGui import QPointingDevice, QTabletEvent
    from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QListView, QMessageBox, QTreeView, QWidget
else:
    from PyQt5.QtCore import QEvent, QEventLoop, QMetaObject, QPointF, Qt, QTimer
    from PyQt5.QtGui import QTabletEvent
    from PyQt5.QtWidgets import QDialog, QDialogButtonBox, QLabel, QListView, QMessageBox, QTreeView, QWidget

DEPTHS = {"uint8": "U8", "uint16": "U16", "float16": "F16", "float32": "F32"}
MODELS = {"rgb": "RGBA", "gray": "GRAYA", "cmyk": "CMYKA", "lab": "LABA", "xyz": "XYZA"}
PROFILES = {"rgb": "sRGB-elle-V2-{}.icc", "gray": "Gray-D50-elle-V2-{}.icc"}
krita = Krita.instance()
timings = []


def document():
    return krita.activeDocument()


def item(name):
    return document().nodeByName(name)


def _space(model, dtype, linear):
    return MODELS[model], DEPTHS[dtype], PROFILES.get(model, "").format("g10" if linear else "srgbtrc")


def new(width, height, model, dtype, linear):
    made = krita.createDocument(width, height, "Test", *_space(model, dtype, linear), 72.0)
    made.topLevelNodes()[0].setName("Blank")
    krita.activeWindow().addView(made)


def close_all():
    for dialog in _dialogs():
        dialog.close()
    for made in krita.documents():
        _let_dockers_catch_up(made)
        made.setModified(False)
        made.close()


def _let_dockers_catch_up(made):
    """Krita 5.2, with or without plug-ins, crashes if a picture closes while the Layers docker has an update queued."""
    made.waitForDone()
    pause = QEventLoop()
    QTimer.singleShot(400, pause.quit)
    pause.exec()
    made.waitForDone()
    QMetaObject.invokeMethod(
        _layers_view().model().sourceModel(), "processUpdateQueue", Qt.ConnectionType.DirectConnection
    )


def _add(node, parent=None):
    holder = item(parent) if parent else document().rootNode()
    siblings = [child for child in holder.childNodes() if not child.type().endswith("mask")]
    holder.addChildNode(node, siblings[-1] if siblings else None)
    if item("Blank"):
        item("Blank").remove()
    document().waitForDone()


def add_layer(name, data, box, has_alpha, parent):
    layer = document().createNode(name, "paintlayer")
    layer.setPixelData(data, 0, 0, *box[2:])
    layer.move(*box[:2])
    _add(layer, parent)


def add_special(kind, name, data=None):
    if kind == "group":
        _add(document().createGroupLayer(name))
    elif kind == "text":
        _add(document().createVectorLayer(name))
        item(name).addShapesFromSvg('<svg><rect x="0" y="0" width="400" height="400" fill="#808080"/></svg>')
    elif kind == "clone":
        _add(document().createCloneLayer(name, item("Photo")))
    elif kind == "mask":
        _add(document().createTransparencyMask(name), "Photo")
        item(name).setPixelData(data, 0, 0, *size())
    elif kind == "filter mask":
        selection = Selection()
        selection.setPixelData(data, 0, 0, *size())
        _add(document().createFilterMask(name, krita.filter("invert"), selection), "Photo")
    elif kind == "channel":
        mask, selection = document().createSelectionMask(name), Selection()
        selection.setPixelData(data, 0, 0, *size())
        mask.setSelection(selection)
        _add(mask, "Photo")


def convert_layer(name, model, dtype, linear):
    item(name).setColorSpace(*_space(model, dtype, linear))


def animate(name):
    item(name).enableAnimation()
    krita.action("add_duplicate_frame").trigger()


def go_to_frame(number):
    document().setCurrentTime(number)
    document().waitForDone()


def has_keyframe(name, number):
    return item(name).hasKeyframeAtTime(number)


def blend(name, mode="normal", opacity=100):
    item(name).setBlendingMode(mode)
    item(name).setOpacity(round(opacity * 2.55))


def set_flag(name, flag, value):
    getattr(item(name), {"visible": "setVisible", "locked": "setLocked", "alpha": "setAlphaLocked"}[flag])(value)


def activate(*names):
    document().setActiveNode(item(names[0]))
    if len(names) > 1:
        trigger("select_all_layers")


def active():
    return [node.name() for node in krita.activeWindow().activeView().selectedNodes()]


def select(data, box):
    selection = Selection()
    selection.setPixelData(data, *box)
    document().setSelection(selection)


def settle():
    document().refreshProjection()
    document().waitForDone()
    document().setModified(False)


def is_modified():
    return document().modified()


def _undo_view():
    document().waitForDone()
    views = krita.activeWindow().qwindow().findChildren(QListView)
    return next(view for view in views if view.metaObject().className() == "KisUndoView")


def undo_steps():
    return _undo_view().model().rowCount()


def undo_position():
    return _undo_view().currentIndex().row()


def size():
    return document().width(), document().height()


def layers():
    def walk(parent):
        for node in parent.childNodes():
            if not node.type().endswith("mask"):
                yield from [node.name()] * (node.name() != "Lacuna")  # the group of the fills
                yield from walk(node)

    document().waitForDone()
    return list(walk(document().rootNode()))


def read(name, box=None):
    document().waitForDone()
    return bytes(item(name).pixelData(*(box or (0, 0, *size()))))


def read_top():
    node = document().rootNode()
    while inner := [child for child in node.childNodes() if not child.type().endswith("mask")]:
        node = inner[-1]
    return bytes(node.pixelData(0, 0, *size()))


def read_selection():
    return document().selection() and bytes(document().selection().pixelData(0, 0, *size()))


def read_merged():
    document().waitForDone()
    return bytes(document().pixelData(0, 0, *size()))


def remove(name):
    item(name).remove()


def trigger(action):
    krita.action(action).trigger()


def choose_in_menu(*texts):
    holder = krita.activeWindow().qwindow().menuBar()
    for text in texts:
        action = next(each for each in holder.actions() if each.text().replace("&", "") == text)
        holder = action.menu()
    assert action.isEnabled()
    action.trigger()


def recall(task):
    return json.loads(krita.readSetting("lacuna", task, "{}"))


def remember(task, settings):
    krita.writeSetting("lacuna", task, json.dumps(settings))


def _dialogs():
    window = krita.activeWindow().qwindow()
    return [dialog for dialog in window.findChildren(QDialog) if dialog.isVisible()]


def press_ok():
    for dialog in _dialogs():
        if dialog.findChild(QWidget, "pane"):
            dialog.findChild(QDialogButtonBox).accepted.emit()


def has_dialog():
    return any(dialog.findChild(QWidget, "pane") for dialog in _dialogs())


def has_message():
    return any(isinstance(dialog, QMessageBox) for dialog in _dialogs())


def offered(name):
    field = _dialogs()[0].findChild(QWidget, name)
    return [field.itemText(number) for number in range(field.count())]


def _layers_view():
    views = krita.activeWindow().qwindow().findChildren(QTreeView)
    return next(view for view in views if view.metaObject().className() == "NodeView")


def rows():
    """The names that the Layers docker shows, from the top."""
    view = _layers_view()
    index, names = view.model().index(0, 0), []
    while index.isValid():
        names.append(index.data())
        index = view.indexBelow(index)
    return names


def _docker():
    return next(each for each in krita.dockers() if each.objectName() == "lacuna_brush")


def switch_canvas_brush(is_on, tool="remove"):
    for button in (_docker().findChild(QWidget, name) for name in ("thing", "remove", "lift")):
        if button.isChecked() != (is_on and button.objectName() == tool):
            button.click()
    if _docker().isHidden() == is_on:
        _docker().toggleViewAction().trigger()


def is_in_view_in_docker(name):
    return not _docker().findChild(QWidget, name).visibleRegion().isEmpty()


def is_canvas_brush_on():
    return _docker().findChild(QWidget, "remove").isChecked()


def place_in_dialog(name):
    """Of a setting, from the preview's corner."""
    dialog = _dialogs()[0]
    widget = dialog.findChild(QWidget, name)
    inside = widget.rect().center()
    inside.setX(widget.width() - 45)
    place = dialog.findChild(QWidget, "pane").mapFromGlobal(widget.mapToGlobal(inside))
    return place.x(), place.y()


def docker_setting(name, value=None):
    field = _docker().findChild(QWidget, name)
    if value is not None:
        field.setValue(value)
    return field.value()


def said():
    """By the labels of the dialog, or else of the docker."""
    return " ".join(label.text() for label in (*_dialogs(), _docker())[0].findChildren(QLabel))


def brush_size():
    return krita.activeWindow().activeView().brushSize()


def place_of_tool(name):
    button = next(each for each in krita.activeWindow().qwindow().findChildren(QWidget, name) if each.isVisible())
    middle = button.mapToGlobal(button.rect().center())
    return middle.x(), middle.y()


def press_pen(pressure):
    """What a tablet sends before the pointer's own event. The bench's screen has none."""
    place, left = QPointF(5, 5), Qt.MouseButton.LeftButton
    state = (pressure, 0, 0, 0.0, 0.0, 0, Qt.KeyboardModifier.NoModifier)
    if "PyQt6.QtCore" in sys.modules:
        event = QTabletEvent(
            QEvent.Type.TabletPress, QPointingDevice.primaryPointingDevice(), place, place, *state, left, left
        )
    else:
        event = QTabletEvent(
            QEvent.TabletPress, place, place, QTabletEvent.Stylus, QTabletEvent.Pen, *state, 1, left, left
        )
    _dialogs()[0].findChild(QWidget, "pane").event(event)


def turn_view(zoom, degrees, is_mirrored):
    canvas = krita.activeWindow().activeView().canvas()
    trigger("zoom_to_fit")  # which centres it
    canvas.setZoomLevel(zoom)
    canvas.setRotation(degrees)
    canvas.setMirror(is_mirrored)


def assign_profile(words):
    profile = next(each for each in krita.profiles("RGBA", document().colorDepth()) if words in each)
    document().setColorProfile(profile)


def shown_setting(name):
    return _dialogs()[0].findChild(QWidget, name).currentText()


def is_filling():
    return any(type(each).__name__ == "Progress" for each in krita.activeWindow().qwindow().findChildren(QDialog))


def take_message():
    for dialog in _dialogs():
        if isinstance(dialog, QMessageBox):
            text = dialog.text()
            dialog.close()
            return text
    return None


def start_timing(action):
    """The clock stops when the result is in the stack and Krita has composited it, before the canvas is redrawn."""
    edit, began = sys.modules["lacuna_client.editor.edit"].Edit, time.perf_counter()
    apply = edit.apply

    def timed(*arguments):
        apply(*arguments)
        timings.append(time.perf_counter() - began)
        edit.apply = apply

    edit.apply = timed
    trigger(action)
    press_ok()


def last_timing():
    return timings and timings.pop()


def import_plug_in(path):
    """With the code behind Import Python Plugin from File."""
    from plugin_importer.plugin_importer import PluginImporter

    assert len(PluginImporter(path, krita.getAppDataLocation(), lambda plugin: True).import_all()) == 1


def set_idle_time(milliseconds):
    """Krita 5.3 crashes when it is asked for its extensions a second time."""
    extension = next(extension for extension in gc.get_objects() if type(extension).__name__ == "Lacuna")
    extension.findChild(QTimer).setInterval(milliseconds)


def set_variables(variables):
    for name, value in variables.items():
        os.environ.pop(name) if value is None else os.environ.update({name: value})


def serve():
    sys.excepthook = sys.__excepthook__  # to the log, which the tests read
    krita.activeWindow().qwindow().showMaximized()  # newer versions start partly off the screen
    tests = link.connect()

    def tick():
        if tests.poll():
            link.answer(tests, globals())
        QTimer.singleShot(5, tick)

    tick()
