"""An artist's desktop in the bench: a home with Lacuna installed, a screen, and programs that tests call into."""

import json
import os
import pickle
import re
import shutil
import socket
import subprocess
import tempfile
import time
from multiprocessing.connection import Connection
from pathlib import Path

from . import bench

HOME = "/home/Zoë Artist"
GIMP_FOLDER = f"{HOME}/.config/GIMP/{bench.version('gimp').rpartition('.')[0]}"
KRITA_FOLDER = f"{HOME}/.local/share/krita"
PLUGIN_FOLDERS = {"gimp": f"{GIMP_FOLDER}/plug-ins/lacuna-fill", "krita": f"{KRITA_FOLDER}/pykrita/lacuna_krita"}
PUPPETS = f"{HOME}/puppets"
CHECKOUT = Path(__file__).parents[2]
QUESTION = "^Lacuna( . Krita)?$"  # the title of its window
PATIENCE = 60  # seconds


def outside(path):
    """Where a path in the bench lies on this system."""
    return Path(f"{bench.ROOT}{path}")


def wait_for(condition, what, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(0.02)
    return result


def install():
    """As an ordinary user with an empty home: run install.py, then delete the checkout."""
    if os.environ.get("LACUNA_KEEP_INSTALL") and outside(PLUGIN_FOLDERS["krita"]).exists():
        return
    shutil.rmtree(outside(HOME), ignore_errors=True)
    copy = outside(f"{HOME}/lacuna")
    shutil.copytree(CHECKOUT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    bench.share_network()
    hand_over()
    subprocess.run(bench.inside("python3", "lacuna/install.py", user="artist", home=HOME), check=True, timeout=1800)
    shutil.rmtree(copy)


def hand_over():
    subprocess.run(bench.inside("chown", "-R", "artist:artist", HOME), check=True)


class Puppet:
    """A program in the bench. Calling `puppet.name(...)` calls the function of that name in it."""

    is_lost = False  # hung or dead: later calls fail at once, and do not each wait for it

    def __init__(self, start):
        with tempfile.TemporaryDirectory(dir=outside("/tmp")) as folder, socket.socket(socket.AF_UNIX) as listener:
            listener.bind(f"{folder}/link")
            for path in (folder, f"{folder}/link"):
                os.chmod(path, 0o777)
            listener.listen()
            listener.settimeout(PATIENCE)
            start(f"/tmp/{Path(folder).name}/link")
            self._link = Connection(listener.accept()[0].detach())

    def __getattr__(self, name):
        def call(*arguments, **keywords):
            assert not self.is_lost, "an earlier call got no answer"
            self.is_lost = True
            self._link.send_bytes(pickle.dumps((name, arguments, keywords), 4))
            assert self._link.poll(2 * PATIENCE), f"no answer to {name}"
            result, failure = self._link.recv()
            self.is_lost = False
            assert failure is None, failure
            return result

        return call


class Desktop:
    def __init__(self, screen="1366x768"):
        self._screen, self._corners = screen, {}
        shutil.rmtree(outside(PUPPETS), ignore_errors=True)
        shutil.copytree(Path(__file__).with_name("puppets"), outside(PUPPETS))
        self.python = json.loads(outside(f"{PLUGIN_FOLDERS['krita']}/engine.json").read_text())["python"]
        self.shell = Puppet(self._start)

    def _start(self, link):
        screen = ("xvfb-run", "-a", "-s", f"-screen 0 {self._screen}x24")
        command = bench.inside(*screen, self.python, f"{PUPPETS}/shell.py", user="artist", home=HOME, LACUNA_LINK=link)
        self._process = subprocess.Popen(command)

    def close(self):
        self.shell.leave()
        self._process.wait(PATIENCE)

    def xdotool(self, *arguments):
        return self.shell.run("xdotool", *map(str, arguments))

    def keys(self, *keys):
        self.xdotool("key", "--delay", 60, *keys)

    def window(self, title):
        """The largest visible window whose title matches, or None. Krita's tooltips are called Krita too."""
        windows = self.xdotool("search", "--onlyvisible", "--class", ".").split()
        matching = [each for each in windows if re.search(title, self.xdotool("getwindowname", each))]
        return max(matching, key=self._area, default=None)

    def _area(self, window):
        size = re.search(r"Geometry: (\d+)x(\d+)", self.xdotool("getwindowgeometry", window))
        return int(size[1]) * int(size[2]) if size else 0

    def corner_of(self, window):
        """Found by way of the pointer, since the frame confuses xdotool's geometry."""
        if window not in self._corners:
            said = self.xdotool("mousemove", "--window", window, 0, 0, "getmouselocation")
            self._corners[window] = [int(part[2:]) for part in said.split()[:2]]
        return self._corners[window]

    def focus(self, title):
        window = wait_for(lambda: self.window(title), f"the window {title!r}")
        self.xdotool("windowactivate", "--sync", window)
        return window

    def engines(self):
        """The running engines' process numbers. The desktop sees only its own processes."""
        return self.shell.run("pgrep", "-f", "lacuna[.]server").split()

    def signal_engines(self, name):
        for number in self.engines():
            self.shell.run("kill", f"-{name}", number)

    def kill_engines(self):
        numbers = ",".join(self.engines())
        self.signal_engines("KILL")
        # A dying engine loses its name before its last thread ends, and until then its parent takes it for alive.
        wait_for(lambda: set(self.shell.run("ps", "-L", "-o", "s=", "-p", numbers).split()) <= {"Z"}, "their end")
