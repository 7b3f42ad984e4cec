"""Runs on the installed engine's Python: starts programs, photographs the screen, and calls Lacuna directly."""

import ctypes
import functools
import os
import subprocess
import threading
import time

import cv2
import link
import numpy as np

import lacuna

staying = True


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=30).stdout


def start(command, log, **variables):
    with open(log, "a") as output:  # tests keep their place in it over a restart
        process = subprocess.Popen(command, stdout=output, stderr=output, env={**os.environ, **variables})
    threading.Thread(target=process.wait, daemon=True).start()  # as a desktop does, or its end would go unnoticed
    return process.pid


def pause_next_engine():
    wait = "until number=$(pgrep -f 'lacuna[.]server'); do sleep 0.05; done"
    subprocess.Popen(["sh", "-c", f"{wait}; kill -STOP $number"])


def write(path, text):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, "w") as file:
        file.write(text)


def screenshot(window="root"):
    # If the window has gone, `import` locks the screen for all programs and waits for a click.
    command = ["import", "-window", window, "-depth", "8", "ppm:-"]
    picture = subprocess.run(command, capture_output=True, check=True, timeout=20)
    return cv2.imdecode(np.frombuffer(picture.stdout, np.uint8), cv2.IMREAD_COLOR)[..., ::-1]


def engine(function, *arguments, **keywords):
    return getattr(lacuna, function)(*arguments, **keywords)


def seconds_to_settle(x, y, words, quiet):
    """From xdotool's words until the last change of the screen round this place, after which it is quiet so long."""
    box = (x - 4, y - 4, 8, 8)
    time.sleep(0.5)
    seen, began = _on_screen(*box), time.perf_counter()
    changed = began
    run("xdotool", *words)
    while time.perf_counter() - changed < (20 if changed == began else quiet):
        if (now := _on_screen(*box)) != seen:
            seen, changed = now, time.perf_counter()
        time.sleep(0.01)
    return changed - began


@functools.cache
def _screen():
    x11 = ctypes.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype, x11.XGetImage.restype = ctypes.c_void_p, ctypes.POINTER(ctypes.c_void_p)
    return x11, ctypes.c_void_p(x11.XOpenDisplay(None))


def _on_screen(x, y, width, height):
    """The bytes of this box alone. Pillow would fetch the whole screen, and take a core from what is timed."""
    (x11, display), all_planes, as_pixels = _screen(), ctypes.c_long(-1), 2
    image = x11.XGetImage(display, x11.XDefaultRootWindow(display), x, y, width, height, all_planes, as_pixels)
    data = ctypes.string_at(image[2], 4 * width * height)  # the pointer follows four ints
    x11.XDestroyImage(image)
    return data


def leave():
    global staying
    staying = False


subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL)
tests = link.connect()
while staying:
    link.answer(tests, globals())
