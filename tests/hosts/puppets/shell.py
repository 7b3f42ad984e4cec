"""Runs on the installed engine's Python: starts programs, photographs the screen, and calls Lacuna directly."""

import os
import subprocess
import time
import timeit

import cv2
import link
import numpy as np
from PIL import ImageGrab

import lacuna

staying, held = True, []


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=30).stdout


def start(command, log, **variables):
    with open(log, "w") as output:
        return subprocess.Popen(command, stdout=output, stderr=output, env={**os.environ, **variables}).pid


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


def hold(image, mask):
    held[:] = image, mask


def hold_spot(middle, radius):
    held[1] = cv2.circle(np.zeros_like(held[1]), middle, radius, 255, -1)


def seconds_to_fill():
    """Of what is held."""
    return timeit.timeit(lambda: lacuna.fill(*held), number=1)


def seconds_to_change(window, x, y, reach, first, then):
    """After xdotool's words `first`: from its words `then` until the screen changes round a place in a window."""
    pointer = run("xdotool", "mousemove", "--window", window, str(x), str(y), "getmouselocation")
    x, y = (int(part[2:]) for part in pointer.split()[:2])
    box = (x - reach, y - reach, x + reach, y + reach)
    run("xdotool", *first, "sleep", "0.2")
    before = ImageGrab.grab(box)
    began = time.perf_counter()
    run("xdotool", *then)
    while ImageGrab.grab(box) == before and time.perf_counter() - began < 30:
        time.sleep(0.01)
    return time.perf_counter() - began


def leave():
    global staying
    staying = False


subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL)
tests = link.connect()
while staying:
    link.answer(tests, globals())
