"""The two real editors behind one interface, in arrays."""

import time

import cv2
import numpy as np

from lacuna_client.editor.menu import ENTRIES, FOLLOW, FORMAT, LAYER_OPTIONS, TOOL_OPTIONS

from . import bench
from .desktop import GIMP_FOLDER, HOME, KRITA_FOLDER, PUPPETS, QUESTION, Puppet, outside, wait_for

COLOR_CHANNELS = {"gray": 1, "rgb": 3, "lab": 3, "xyz": 3, "cmyk": 4}


class Editor:
    """A document's first layer is called Photo. Whatever is not defined here is the puppet's."""

    def __init__(self, desktop):
        self.desktop = desktop
        self._log = f"{HOME}/{self.name}.log"
        desktop.shell.write(self._log, "")
        self.puppet = Puppet(lambda link: self._start(LACUNA_LINK=link))

    def restart(self, **variables):
        """A second Krita would hand over to the first, so there is only ever one."""
        self.quit()
        time.sleep(1)
        self.puppet = Puppet(lambda link: self._start(LACUNA_LINK=link, **variables))

    def __getattr__(self, name):
        return getattr(self.puppet, name)

    def log(self):
        return outside(self._log).read_text(errors="replace")

    def tidy(self):
        """So that one failure does not fail the tests after it."""
        self.desktop.signal_engines("CONT")
        dialogs = f"^({'|'.join(entry.title for entry in (*ENTRIES, FOLLOW))})"
        for title, key in ((QUESTION, "Escape"), (dialogs, "alt+F4"), (QUESTION, "alt+d")):
            if dialog := self.desktop.window(title):
                self.desktop.xdotool("windowactivate", "--sync", dialog, "key", key, "sleep", 1)
        self.close_all()
        if len(self.desktop.engines()) > 1:  # so that the next test can count them
            self.desktop.kill_engines()

    def quit(self):
        self.desktop.shell.run("kill", "-9", str(self.pid))

    def open(self, photo, model="rgb", linear=False, at=(0, 0), canvas=None):
        self.dtype, self.model = photo.dtype, model
        self.puppet.new(*(canvas or photo.shape[1::-1]), model, photo.dtype.name, linear)
        self.add("Photo", photo, at)

    def add(self, name, pixels, at=(0, 0), parent=None):
        has_alpha = pixels.shape[2] > COLOR_CHANNELS[self.model]
        self.puppet.add_layer(name, self._ordered(pixels).tobytes(), (*at, *pixels.shape[1::-1]), has_alpha, parent)

    def prepare(self, mask=None, active=("Photo",), at=(0, 0)):
        """Select, pick the layer, and call the document saved."""
        if mask is not None:
            self.puppet.select(mask.tobytes(), (*at, *mask.shape[::-1]))
        wait_for(lambda: self._activated(active), f"{active} to be active", 10)
        self.puppet.settle()

    def _activated(self, names):
        self.puppet.activate(*names)
        time.sleep(0.05)
        return len(self.active()) == len(names) and (len(names) > 1 or names[0].lower() in self.active()[0].lower())

    def pixels(self, name="Photo", box=None, dtype=None):
        return self._array(self.puppet.read(name, box), box, dtype)

    def top_pixels(self):
        return self._array(self.puppet.read_top())

    def merged(self):
        return self._array(self.puppet.read_merged())

    def selection(self):
        """From 0 to 1. GIMP keeps it in the picture's own precision."""
        mask = self._array(self.read_selection(), dtype=self.dtype if self.name == "gimp" else "uint8")[..., 0]
        return mask.astype(np.float32) / np.float32(np.iinfo(mask.dtype).max if mask.dtype.kind == "u" else 1)

    def state(self):
        """All that an undo must restore."""
        layers = self.layers()
        return self.size(), layers, [hash(self.puppet.read(name)) for name in layers], hash(self.read_selection())

    def _array(self, data, box=None, dtype=None):
        width, height = box[2:] if box else self.size()
        return self._ordered(np.frombuffer(data, dtype or self.dtype).reshape(height, width, -1))

    def _ordered(self, pixels):
        return pixels


class Gimp(Editor):
    name = "gimp"
    title = "GIMP$|GNU Image Manipulation"
    repeat_key = "ctrl+f"
    _read = 0  # of the log, where --console-messages sends what an artist would see in a window

    def _start(self, settings=(), **variables):
        shell = self.desktop.shell
        settings = [
            f'config-version "{bench.version("gimp")}"',
            "show-welcome-dialog no",
            "check-updates no",
            "action-history-size 0",  # or a search would offer the last command first
            *settings,
        ]
        shell.write(f"{GIMP_FOLDER}/gimprc", "".join(f"({each})\n" for each in settings))
        batch = f"import sys; sys.path.append({PUPPETS!r}); import in_gimp; in_gimp.serve()"
        command = ["gimp", "-n", "-s", "--console-messages", "--batch-interpreter=python-fu-eval", "-b", batch]
        self.pid = shell.start(command, self._log, NO_AT_BRIDGE="1", **variables)

    def place_of_icon(self, row, column):
        """From the preview's corner."""
        return 36 * column - 63, 36 * row + 17

    def place_of_setting(self, window, name):
        """The tool that pans is in hand, and rows have one height."""
        front = [each for each in window.entry.front if each not in TOOL_OPTIONS]
        tab = next((list(each) for each in window.entry.tabs.values() if name in each), None)
        top = 100 + 38 * len(front)
        return window.box.width + 290, 100 + 38 * front.index(name) if tab is None else top + 85 + 38 * tab.index(name)

    def run(self, task="fill", **settings):
        return self.puppet.run(task, settings)

    def store(self, task, text, kind="last"):
        self.desktop.shell.write(self._stored(task, kind), text)

    def recall(self, task, kind="last"):
        return outside(self._stored(task, kind)).read_text()

    def _stored(self, task, kind):
        return f"{GIMP_FOLDER}/plug-in-settings/GimpProcedureConfigRun-python-fu-lacuna-{task}.{kind}"

    def forget_settings(self):
        self.desktop.shell.run("sh", "-c", 'rm -f "$0"/plug-in-settings/*lacuna*', GIMP_FOLDER)

    def run_as_artist(self, task="fill"):
        """With the defaults that an artist meets, as Repeat has them."""
        return self.puppet.run(task, {}, "WITH_LAST_VALS")

    def redo(self):
        self.undo("ctrl+y")

    def undo(self, key="ctrl+z"):
        before = self.state()
        self.desktop.focus(self.title)
        self.desktop.keys(key)
        wait_for(lambda: self.state() != before, "the undo", 10)

    def paint(self, mask):
        self.puppet.paint(cv2.boundingRect(mask))

    def press_cancel(self):
        """The button in the status bar."""
        window = self.desktop.focus(self.title)
        height, width = self.desktop.shell.screenshot(window).shape[:2]
        self.desktop.xdotool("mousemove", "--window", window, width - 280, height - 18, "sleep", 0.2, "click", 1)

    def dismiss_message(self, words):
        wait_for(lambda: words in self.log()[self._read :], f"the message {words!r}", 20)
        self._read = len(self.log())

    def speak(self, language):
        self.restart(settings=[f'language "{language}"'] * bool(language))

    def seconds_to_run(self, task, **settings):
        began = time.perf_counter()
        assert (said := self.run(task, **settings)) is None, said
        return time.perf_counter() - began

    def open_dialog(self, label="Content-Aware Fill", title=None):
        self.desktop.focus(self.title)
        self.desktop.keys("slash")
        self.desktop.focus("Search Actions")
        self.desktop.xdotool("type", label)
        time.sleep(1)
        self.desktop.keys("Return")
        return self.desktop.focus(f"^{title or label}$")


class Krita(Editor):
    name = "krita"
    title = "^Krita$"
    repeat_key = "shift+71"  # F5 by its code: with new keyboard maps, xdotool adds modifiers to its name

    def _start(self, **variables):
        shell = self.desktop.shell
        entry = "Type=Service\nServiceTypes=Krita/PythonPlugin\nX-KDE-Library=puppet\nX-Python-2-Compatible=false"
        shell.write(f"{KRITA_FOLDER}/pykrita/puppet.desktop", f"[Desktop Entry]\n{entry}\nName=Puppet\n")
        shell.write(
            f"{KRITA_FOLDER}/pykrita/puppet/__init__.py",
            "import os, sys; sys.path.append(os.path.expanduser('~/puppets')); import in_krita\n"
            "notifier = in_krita.krita.notifier()\nnotifier.setActive(True)\n"
            "notifier.windowCreated.connect(lambda: in_krita.QTimer.singleShot(500, in_krita.serve))\n",
        )
        settings = outside(f"{HOME}/.config/kritarc").read_text()
        if "enable_puppet" not in settings:
            shell.write(f"{HOME}/.config/kritarc", settings.replace("[python]", "[python]\nenable_puppet=true"))
        shell.write(f"{HOME}/.config/kritadisplayrc", "[General]\nOpenGLRenderer=none\n")  # Xvfb's is very slow
        shell.run("sh", "-c", "rm -f ~/.krita-*-autosave.kra ~/krita-*-autosave.kra")
        self.pid = shell.start(["krita", "--nosplash"], self._log, **variables)

    def place_of_icon(self, row, column):
        return 36 * column - 59, 36 * row + 17

    def place_of_setting(self, window, name):
        return self.puppet.place_in_dialog(name)

    def forget_settings(self):
        for task in (*(entry.name for entry in ENTRIES), "canvas", "workspace"):
            self.remember(task, {})

    def begin(self, task="fill", **settings):
        self.remember(task, {"format": FORMAT, **settings} if settings else {})
        # A repeated fill leaves out what belongs to one fill.
        is_plain = task == "fill" and not settings.keys() & {*LAYER_OPTIONS, "seed", "point_x"}
        self.trigger("lacuna_fill" if is_plain else f"lacuna_{task}_dialog")
        self.press_ok()
        wait_for(lambda: not self.has_dialog(), "OK")
        if task == "fill" and self.read_selection() is None:  # it waits a moment for one
            wait_for(self.has_message, "the message")

    def paint(self, mask):
        self.select(mask.tobytes(), (0, 0, *mask.shape[::-1]))
        self.trigger("fill_selection_foreground_color")
        time.sleep(0.5)

    def press_cancel(self):
        self.desktop.focus("^Lacuna is filling")
        self.desktop.keys("alt+c")

    def dismiss_message(self, words):
        assert words in self.finish()

    def finish(self):
        """The message shown, or None."""
        wait_for(lambda: not self.is_filling(), "the fill")
        return self.take_message()

    def run(self, task="fill", **settings):
        self.begin(task, **settings)
        return self.finish()

    run_as_artist = run

    def redo(self):
        self.undo("edit_redo")

    def undo(self, action="edit_undo"):
        before, position = self.state(), self.undo_position()

        def is_taken():
            """Krita drops an undo that comes while it is busy, if only with a thumbnail."""
            self.trigger(action)
            time.sleep(0.3)
            return self.undo_position() != position

        wait_for(is_taken, "Krita to take the undo", 10)
        wait_for(lambda: self.state() != before, "the undo", 10)

    def speak(self, language):
        """As its own Switch Application Language does."""
        chosen = f"[Language]\nkrita=@ByteArray({language}:en_US)\n" if language else ""
        self.desktop.shell.write(f"{HOME}/.config/klanguageoverridesrc", chosen)
        self.restart()

    def seconds_to_run(self, task, **settings):
        self.remember(task, {"format": FORMAT, **settings})
        self.start_timing("lacuna_fill" if task == "fill" else f"lacuna_{task}_dialog")
        seconds = wait_for(lambda: not time.sleep(0.3) and self.last_timing(), "the result")
        assert self.finish() is None
        return seconds

    def open_dialog(self, label="Content-Aware Fill", title=None):
        self.desktop.focus(self.title)
        self.choose_in_menu("Tools", "Lacuna", f"{label}…")
        return self.desktop.focus(f"^{title or label}")

    def _ordered(self, pixels):
        is_bgra = self.model == "rgb" and pixels.dtype.kind == "u" and pixels.shape[2] == 4
        return pixels[..., [2, 1, 0, 3]] if is_bgra else pixels
