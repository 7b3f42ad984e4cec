"""Runs on the installed engine's Python: starts programs, photographs the screen, and calls Lacuna directly."""

import os
import subprocess
import time

import cv2
import link
import numpy as np

import lacuna

staying = True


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
    picture = subprocess.run(["import", "-window", window, "-depth", "8", "ppm:-"], capture_output=True, check=True)
    return cv2.imdecode(np.frombuffer(picture.stdout, np.uint8), cv2.IMREAD_COLOR)[..., ::-1]


def engine(function, *arguments, **keywords):
    return getattr(lacuna, function)(*arguments, **keywords)


def seconds_to_fill(*arguments):
    began = time.perf_counter()
    lacuna.fill(*arguments)
    return time.perf_counter() - began


def leave():
    global staying
    staying = False


subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL)
tests = link.connect()
while staying:
    link.answer(tests, globals())
