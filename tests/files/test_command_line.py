"""The flags, and that each reaches the engine."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import lacuna as engine
from lacuna.cli import terminal
from lacuna.cli.parser import parser
from lacuna_client import options

from .samples import ENVIRONMENT, HEIGHT, HOLE, WIDTH, load, run_process, save, scene

LEFT = np.broadcast_to(np.arange(WIDTH) < 40, (HEIGHT, WIDTH))
TOP = np.broadcast_to(np.arange(HEIGHT)[:, None] < 6, (HEIGHT, WIDTH))


def modules_loaded_by(*words):
    script = "import sys, lacuna.cli.main as m\ntry: m.main(sys.argv[1:])\nfinally: print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, *words], env=ENVIRONMENT, capture_output=True, text=True)
    return set(done.stdout.split())


def test_version():
    done = run_process("--version")
    assert (done.returncode, done.stdout) == (0, f"lacuna {engine.__version__}\n")


def test_a_command_imports_only_what_it_needs(lacuna):
    assert {"argparse", "numpy", "numba"} & modules_loaded_by("--version") == {"argparse"}
    loaded = modules_loaded_by("fill", "scene.png", "mask.png", "-o", "out.png")
    assert {"numba", "PIL", "tifffile", "distributed", "lacuna.cli.explain"} & loaded == {"numba"}


@pytest.mark.parametrize(
    ("command", "declared"),
    [
        ("fill", options.FILL),
        ("batch", options.FILL),
        ("extend", options.Margins.declared()),
        ("texture", options.TextureShape.declared()),
    ],
)
def test_every_declared_option_is_a_flag(command, declared):
    text = run_process(command, "--help").stdout
    assert [name for name in declared if "--" + name.replace("_", "-") not in text] == []


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--quality draft --seed 3 --grow 2 --feather 1.5", {"quality": "draft", "seed": 3, "grow": 2, "feather": 1.5}),
        ("--method energy --band 9 --adapt-color off", {"method": "energy", "band": 9, "adapt_color": False}),
        ("--mirror --direction toward --point -5,20.5", {"mirror": True, "direction": "toward", "point": (-5, 20.5)}),
        ("--linear", {"linear": True}),
        ("--source left.png", {"source": LEFT}),
        ("--avoid left.png", {"source": ~LEFT}),
        ("--source left.png --avoid top.png", {"source": LEFT & ~TOP}),
        ("--reference other.png", {"reference": scene(seed=1)[22:]}),
    ],
)
def test_flags_give_what_the_keywords_give(lacuna, flags, keywords):
    save("left.png", LEFT), save("top.png", TOP), save("other.png", scene(seed=1)[22:])
    lacuna.succeeds("fill", "scene.png", "-o", "out.png", "mask.png", *flags.split())
    assert np.array_equal(load("out.png"), engine.fill(scene(), HOLE, **keywords))


def test_guides_and_a_sketch_reach_the_engine(lacuna):
    layer = np.zeros((HEIGHT, WIDTH, 4), np.uint8)
    layer[13:15] = (40, 40, 90, 255)
    lacuna.fill("scene.png", "guided.png", "--guides", save("layer.png", layer))
    assert np.array_equal(load("guided.png"), engine.fill(scene(), HOLE, guides=layer[..., 3] // 255))
    lacuna.fill("scene.png", "sketched.png", "--sketch", "layer.png", "--sketch-strength", 90)
    assert np.array_equal(load("sketched.png"), engine.fill(scene(), HOLE, sketch=layer, sketch_strength=90))


def test_variations_are_numbered_and_take_the_next_seeds(lacuna):
    lacuna.fill("scene.png", "out.png", "--variations", 2, "--seed", 5)
    assert sorted(map(str, Path().glob("out*"))) == ["out-1.png", "out-2.png"]
    for number in (1, 2):
        assert np.array_equal(load(f"out-{number}.png"), engine.fill(scene(), HOLE, seed=4 + number))


@pytest.mark.parametrize("method", options.STEADY_METHODS)
def test_a_method_that_cannot_vary_says_so(lacuna, method):
    assert method in lacuna.refuses(
        "fill", "scene.png", "mask.png", "-o", "o.png", "--method", method, "--variations", 2
    )


@pytest.mark.parametrize("hole", [["scene.png", "mask.png"], ["erased.png", "--transparent"]])
def test_explain_draws_a_picture_and_leaves_the_fill_alone(lacuna, hole):
    save("erased.png", np.dstack([scene(), ~HOLE * np.uint8(255)]))
    lacuna.succeeds("fill", *hole, "-o", "plain.png")
    lacuna.succeeds("fill", *hole, "-o", "out.png", "--explain", "why.png")
    assert np.array_equal(load("out.png"), load("plain.png"))
    assert load("why.png").shape[1] > WIDTH


def test_extend(lacuna):
    lacuna.succeeds("extend", "scene.png", "--left", 5, "--bottom", 3, "--seed", 2, "-o", "out.png")
    assert np.array_equal(load("out.png"), engine.extend(scene(), left=5, bottom=3, seed=2))


def test_a_guide_may_lie_over_the_extended_picture(lacuna):
    line = np.zeros((HEIGHT, WIDTH + 12), np.uint8)
    line[30] = 1
    lacuna.succeeds("extend", "scene.png", "--right", 12, "--guides", save("line.png", line * 255), "-o", "out.png")
    assert np.array_equal(load("out.png"), engine.extend(scene(), right=12, guides=line))


def test_texture(lacuna):
    lacuna.succeeds("texture", "scene.png", "--width", 80, "--height", 70, "--tileable", "-o", "out.png")
    assert np.array_equal(load("out.png"), engine.texture(scene(), 80, 70, tileable=True))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "COMMAND"),
        ("fill scene.png mask.png", "-o"),
        ("fill scene.png -o out.png", "MASK"),
        ("fill scene.png mask.png --transparent -o out.png", "either"),
        ("fill scene.png --transparent --invert -o out.png", "--invert"),
        ("fill scene.png mask.png -o out.png --method magic", "offsets"),
        ("fill scene.png mask.png -o out.png --grow -1", "from 0 to 1000"),
        ("fill scene.png mask.png -o out.png --feather nan", "a number"),
        ("fill scene.png mask.png -o out.png --point 3", "two numbers"),
        ("fill scene.png mask.png -o out.png --direction around", "needs a point"),
        ("fill scene.png mask.png -o out.png --method offsets --rotate", "cannot honour"),
        ("fill scene.png mask.png -o out.png --sketch-strength 5", "--sketch"),
        ("fill scene.png mask.png -o out.png --variations 0", "above 0"),
        ("fill scene.png mask.png -o out.png --explain out.png", "a name of its own"),
        ("fill scene.png mask.png -o out.png --source mask.png", "no source pixels"),
        ("fill scene.png mask.png -o out.png --colour", "--colour"),
        ("extend scene.png -o out.png", "nothing to add"),
        ("extend scene.png -o out.webp --left 20000", "at most 16383"),
        ("texture scene.png -o out.png --width 90000 --height 90000", "500 megapixels"),
        ("texture scene.png -o out.png --grow 2", "--grow"),
    ],
)
def test_bad_input_gets_one_plain_line(lacuna, words, cause):
    assert cause in lacuna.refuses(*words.split())


def test_a_fault_of_our_own_is_no_traceback_either(lacuna, monkeypatch):
    monkeypatch.setattr("lacuna.pipeline.completion.run", lambda request: 1 / 0)
    result = lacuna("fill", "scene.png", "mask.png", "-o", "out.png")
    assert (result.code, result.err.count("\n")) == (1, 1)
    assert "LACUNA_DEBUG" in result.err


@pytest.mark.parametrize("on_terminal", [False, True])
def test_the_progress_bar_shows_on_a_terminal_only(lacuna, monkeypatch, on_terminal):
    monkeypatch.setattr(terminal, "_SECONDS_BETWEEN_DRAWINGS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    shown = lacuna.fill("scene.png", "out.png")
    assert ("####] 100%, 00:00 left" in shown) if on_terminal else shown == ""
    assert os.path.exists("out.png")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("--mirror a.png m.png -o o.png", ("on", None)),
        ("--mirror off a.png m.png -o o.png", ("off", None)),
        ("a.png --mirror --rotate m.png -o o.png", ("on", "on")),
        ("--rotate auto --mirror=off a.png m.png -o o.png", ("off", "auto")),
        ("-o o.png --mirror -- a.png m.png", ("on", None)),
        ("a.png m.png -o o.png --mirror", ("on", None)),
    ],
)
def test_a_switch_takes_no_files_name_for_its_value(words, expected):
    typed = parser().parse_args(["fill", *words.split()])
    assert (typed.image.name, typed.mask.name, typed.mirror, typed.rotate) == ("a.png", "m.png", *expected)
