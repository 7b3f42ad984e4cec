"""The bench's end of a test's calls."""

import os
import traceback
from multiprocessing.connection import Client


def connect():
    return Client(os.environ["LACUNA_LINK"])


def answer(link, functions):
    name, arguments, keywords = link.recv()
    try:
        link.send((functions[name](*arguments, **keywords), None))
    except Exception:
        link.send((None, traceback.format_exc()))
