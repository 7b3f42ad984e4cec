"""Every task through every front end, at 1 and 24 megapixels: sudo python -m benchmarks.front_ends PICTURE

The same drawn things lie in the middle of both sizes. It needs the bench of tests/hosts, and installs Lacuna into it.
Engines are warm, and both models must be there. The command line's files are uncompressed. A tool's clock runs from
lifting the pen until the preview has stopped changing, and a command's until the pixels are on the layer.
"""

import argparse
import contextlib
import io
import os
import shutil
import sys
import tempfile
import time
import warnings
from pathlib import Path

import cv2
import numpy as np
import tifffile

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import lacuna
from engine import damage_scenes, street
from engine.pictures import away_from, disc
from hosts.desktop import HOME, Desktop, install, outside
from hosts.editors import Gimp, Krita
from hosts.window import Window
from lacuna.cli.main import main as command_line
from lacuna.files.reading import read_picture
from lacuna_client import reach
from lacuna_client.models import PEOPLE

SIZES = {"1 MP": (1224, 816), "24 MP": (6000, 4000)}
SHIRT, STAIN, SPOT = (150, 135), (330, 80), (60, 60)  # in the drawn part
RUNS = 3


class Scene:
    def __init__(self, photograph, size):
        self.corner = np.subtract(size, street.SHAPE[::-1]) // 2
        self.picture = cv2.cvtColor(cv2.resize(photograph, size, interpolation=cv2.INTER_AREA), cv2.COLOR_BGR2RGBA)
        stain = disc(street.SHAPE, *STAIN[::-1], 40)
        drawn, thing, _ = street.sunny(street.shaded(street.pavement(), stain))
        specks = damage_scenes.specks(street.SHAPE)
        self._part(self.picture)[..., :3] = damage_scenes.laid(drawn, specks, 250)
        self._part(self.picture)[disc(street.SHAPE, *SPOT[::-1], 10), :3] = 0, 255, 0
        self.thing = lacuna.select(self.picture, [self.at(*SHIRT)]) * np.uint8(255)  # as the editors will find it
        self.halo, self.loose = reach.halo(np.count_nonzero(self.thing)), self.mask(away_from(thing) < 12)
        self.stain, self.spot = self.mask(away_from(stain) < 15), self.mask(disc(street.SHAPE, *SPOT[::-1], 15))
        self.torn = self.picture * (self.stain == 0)[..., None]
        self.sample = self._part(self.picture)[:200, :100]
        gallery, points = street.gallery()
        self.gallery = cv2.cvtColor(cv2.resize(gallery, size), cv2.COLOR_RGB2RGBA)
        self.bystander = np.multiply(points[1], size) // gallery.shape[1::-1]

    def at(self, x, y):
        return int(self.corner[0] + x), int(self.corner[1] + y)

    def mask(self, marked):
        whole = np.zeros(self.picture.shape[:2], np.uint8)
        self._part(whole)[marked] = 255
        return whole

    def _part(self, values):
        return values[self.corner[1] :, self.corner[0] :][: street.SHAPE[0], : street.SHAPE[1]]


def timed(work):
    """The quickest run, since cold caches and a shared machine only ever add time."""
    times = []
    while len(times) < (2 if sum(times) > 5 else RUNS):
        began = time.perf_counter()
        own = work()
        times.append(own if isinstance(own, float) else time.perf_counter() - began)
    return min(times)


def in_python(scene):
    picture, whole = scene.picture, {"grow": scene.halo, "cover_fringe": True, "cover_shadow": True}
    return {
        "Fill a selection": lambda: lacuna.fill(picture, scene.loose),
        "Brush a spot": lambda: lacuna.fill(picture, scene.spot, cover_fringe=True),
        "Click a thing": lambda: lacuna.fill(picture, lacuna.select(picture, [scene.at(*SHIRT)]), **whole),
        "Lift a stain": lambda: lacuna.lift(picture, scene.stain),
        "Move a thing": lambda: lacuna.move(picture, scene.thing, 100, 0, exact=True, **whole),
        "Patch": lambda: lacuna.fill(picture, scene.spot, patch_from=(0, 80)),
        "Find people": lambda: lacuna.find_people(scene.gallery),
        "Heal transparency": lambda: lacuna.heal_transparency(scene.torn),
        "Uncrop": lambda: lacuna.extend(picture, right=100),
        "Texture": lambda: lacuna.texture(scene.sample, 512, 512),
        "Mend dust": lambda: lacuna.mend(picture),
    }


def on_the_command_line(scene, folder):
    """Less the time that reading its files takes."""
    names = "picture", "torn", "sample", "gallery", "thing", "loose", "stain", "spot"
    files = {name: getattr(scene, name) for name in names}
    for name, pixels in files.items():
        tifffile.imwrite(folder / f"{name}.tif", pixels)
    commands = {
        "Fill a selection": "fill picture loose",
        "Brush a spot": "fill picture spot --cover-fringe",
        "Click a thing": "remove picture --at {},{}".format(*scene.at(*SHIRT)),
        "Lift a stain": "lift picture stain",
        "Move a thing": f"move picture thing --dx 100 --exact --grow {scene.halo} --cover-fringe --cover-shadow",
        "Patch": "fill picture spot --patch-from 0,80",
        "Find people": "select gallery --people",
        "Heal transparency": "fill torn --transparent",
        "Uncrop": "extend picture --right 100",
        "Texture": "texture sample --width 512 --height 512",
        "Mend dust": "mend picture",
    }

    def run(words):
        paths = [folder / f"{word}.tif" if word in files else word for word in words.split()]
        began = time.perf_counter()
        with contextlib.redirect_stderr(io.StringIO()):
            assert command_line([*map(str, paths), "-o", str(folder / "out.tif"), "--force"]) == 0
        done = time.perf_counter()
        for path in paths:
            _ = isinstance(path, Path) and read_picture(path, 500)
        return done - began - (time.perf_counter() - done)

    return {name: timed(lambda words=words: run(words)) for name, words in commands.items()}


def with_tools(editor, scene):
    window, times = Window(editor, "Remove Thing"), {}
    window.actual_size()
    shirt, spot, stain = (scene.at(*each) for each in (SHIRT, SPOT, STAIN))
    loop = [scene.at(*np.add(STAIN, 42 * np.array([np.cos(a), np.sin(a)]))) for a in np.linspace(0, 6.2, 9)]
    jobs = {  # the tool's key, a first stroke, the one that is timed, and where the result shows
        "Click a thing": ("t", [], [shirt], shirt),
        "Brush a spot": ("r", [], [spot], spot),
        "Lift a stain": ("l", [], loop, stain),
        "Move a thing": ("m", [shirt], [shirt, (shirt[0] + 100, shirt[1])], shirt),
        "Patch": ("j", [spot], [spot, (spot[0], spot[1] + 80)], spot),
    }
    time.sleep(5)

    def run(key, first, stroke, place):
        editor.desktop.keys(key)
        if first:
            window.stroke(*first)
            time.sleep(0.7)
        seconds = window.seconds_after(stroke, place)
        editor.desktop.keys("ctrl+z")
        time.sleep(0.5)  # the pointer lights the thing up again
        return seconds

    for name, job in jobs.items():
        times[name] = timed(lambda job=job: run(*job))
    editor.desktop.keys("Escape")
    time.sleep(0.5)
    editor.tidy()
    return times


def in_editor(editor, scene):
    """Less the time that GIMP takes to start the plug-in's process."""

    def opened(picture, mask=None):
        editor.close_all()
        editor.open(picture)
        editor.prepare(mask)

    def command(task, picture, mask=None, **settings):
        def run():
            picture[0, 0, 0] += 1  # or the engine would remember the damage that it found
            opened(picture, mask)
            return editor.seconds_to_run(task, **settings) - start

        return timed(run)

    def find_people():
        opened(scene.gallery)
        window = Window(editor, "Remove Thing")
        window.whole_picture()
        time.sleep(3)
        seconds = window.seconds_to_answer("p", scene.bystander)
        window.discard()
        return seconds

    editor.forget_settings()
    opened(scene.picture)
    start = timed(editor.run) if editor.name == "gimp" else 0  # with no selection, it ends at once
    return with_tools(editor, scene) | {
        "Fill a selection": command("fill", scene.picture, scene.loose),
        "Find people": timed(find_people),
        "Heal transparency": command("heal", scene.torn),
        "Uncrop": command("uncrop", scene.picture, right=100),
        "Texture": command("texture", scene.sample, width=512, height=512),
        "Mend dust": command("mend", scene.picture),
    }


def measured(end, scenes):
    if end == "python":
        return {size: {name: timed(work) for name, work in in_python(each).items()} for size, each in scenes.items()}
    if end == "command-line":
        with tempfile.TemporaryDirectory() as folder:
            return {size: on_the_command_line(each, Path(folder)) for size, each in scenes.items()}
    install()
    shutil.copy(PEOPLE.required(), outside(f"{HOME}/.local/share/lacuna/models"))
    with contextlib.closing(Desktop()) as desktop:
        editor = {"gimp": Gimp, "krita": Krita}[end](desktop)
        return {size: in_editor(editor, each) for size, each in scenes.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--sizes", nargs="*", default=list(SIZES))
    parser.add_argument("--ends", nargs="*", default=["python", "command-line", "gimp", "krita"])
    arguments = parser.parse_args()
    scenes = {name: Scene(cv2.imread(str(arguments.picture)), SIZES[name]) for name in arguments.sizes}
    warnings.simplefilter("ignore")
    columns = {}
    for end in arguments.ends:
        columns[end] = measured(end, scenes)
        print(end, columns[end], file=sys.stderr, flush=True)
    print(f"| Task | {' | '.join(columns)} |", f"|{' --- |' * (len(columns) + 1)}", sep=os.linesep)
    for name in in_python(scenes[arguments.sizes[0]]):
        cells = ("; ".join(f"{own[name]:.2f}" for own in column.values() if name in own) for column in columns.values())
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
