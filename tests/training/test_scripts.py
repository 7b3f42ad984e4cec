"""Each training script runs for a few steps on a tiny stock, and writes weights that the engine can use."""

import pickle
import sys

import cv2
import numpy as np
import pytest

pytest.importorskip("torch", reason='the training scripts need PyTorch: pip install ".[train]"')

import lacuna
from engine.pictures import disc
from lacuna.damage import network as damage_network
from lacuna.light import cast_network, veil_network
from lacuna.methods.auto.finish import balance
from lacuna.methods.auto.guidance import line_network, network
from lacuna.methods.auto.repetition.correspondences import rating
from lacuna.models import published
from lacuna.models.network import Network
from lacuna.things import analysis
from lacuna_client.models import SELECTION
from training import artwork, correspondences, drawings, pictures, shapes, stock
from training.balance import train as balance_script
from training.damage import train as damage_script
from training.graphs import make as graphs
from training.guide import train as guide_script
from training.light import cast as cast_script
from training.light import figures
from training.light import veil as veil_script
from training.lines import train as lines_script

PHOTOGRAPHS = [pictures.read(path) for path in pictures.scikit(("astronaut.png", "coffee.png"))]
HOLE = disc((512, 512), 250, 250, 30)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a script with these flags, without Debian's packages. Returns the file that it wrote."""
    monkeypatch.setattr(pictures, "fetch", lambda *_: None)
    monkeypatch.setattr(pictures, "photographs", lambda folder: PHOTOGRAPHS)
    monkeypatch.setattr(stock, "photographs", lambda folder: PHOTOGRAPHS)

    def run(script, name, *flags):
        out = tmp_path / name
        monkeypatch.setattr(sys, "argv", ["train", "--work", str(tmp_path), "--out", str(out), *map(str, flags)])
        script.main()
        return out

    return run


def is_much_the_same(one, other):
    """As the answers of weights must be that have had only a few steps more."""
    return 0 < np.abs(one - other).mean() < 0.1 * np.abs(one).mean()


@pytest.mark.parametrize(("script", "module"), [(guide_script, network), (lines_script, line_network)])
def test_a_network_of_the_fill_learns_on_from_the_engines(script, module, run, tmp_path):
    rng = np.random.default_rng(0)
    made = {scene.__name__: [scene(PHOTOGRAPHS, rng)] for scene in stock._SCENES}
    inked = [drawings.on_paper(shapes.drawing(rng), rng)]
    made |= {"photographs": PHOTOGRAPHS, "clip art": made["layered"], "sketches": inked, "ink": inked}
    (tmp_path / "fill_stock.pickle").write_bytes(pickle.dumps(made))
    out = run(script, "new.onnx", "--minutes", 0.01, "--resume", module.WEIGHTS)
    clues = {"clues": rng.random((1, module.CLUES, 64, 80), np.float32)}
    assert is_much_the_same(*(Network(path).run(clues, ["cells"])[0] for path in (module.WEIGHTS, out)))


@pytest.mark.parametrize(("script", "module"), [(cast_script, cast_network), (veil_script, veil_network)])
def test_a_network_of_the_light_learns_on_from_the_engines(script, module, run, tmp_path):
    rng = np.random.default_rng(0)
    made = dict.fromkeys(("photographs", "printed", "textures"), PHOTOGRAPHS)
    (tmp_path / "light_stock.pickle").write_bytes(
        pickle.dumps(made | {"outlines": [make(rng) for make in figures.KINDS]})
    )
    out = run(script, "new.onnx", "--minutes", 0.01, "--resume", module.WEIGHTS)
    clues = rng.random((64, 80, module.CLUES), np.float32)
    assert is_much_the_same(*(Network(path).of_pixels(clues) for path in (module.WEIGHTS, out)))


def test_graphs_that_are_made_anew_select_as_the_shipped_ones_do(real_models, tmp_path, monkeypatch):
    real_models("selection")
    shipped = lacuna.select(PHOTOGRAPHS[0], [(200, 350)])
    graphs.selection(tmp_path)
    monkeypatch.setattr(published, "GRAPHS", tmp_path)
    for name in ("analysis", "readings"):
        monkeypatch.setattr(analysis, f"_{name.upper()}", published.Graph(name, SELECTION))
    monkeypatch.setattr(analysis, "_last", [])
    assert (lacuna.select(PHOTOGRAPHS[0], [(200, 350)]) != shipped).mean() < 0.001 < shipped.mean()


def test_the_damage_network_learns_on_from_the_engines(run, tmp_path):
    rng = np.random.default_rng(0)
    drawn = "specks crumbs scratches craquelure splits creases folds chips tears snowfall sparkles drawing brushwork"
    made = {name: [getattr(shapes, name)(rng)] for name in drawn.split()}
    made |= {"score": [artwork.score(rng)], "facade": [artwork.facade(rng)], "nets": made["craquelure"]}
    inked = "lettering", "page", "handwriting", "chart", "engraving", "sketch", "figures"
    made |= dict.fromkeys(inked, made["drawing"])
    made |= dict.fromkeys(("photographs", "paintings", "portraits", "stars", "clip art"), PHOTOGRAPHS)
    cut_out = cv2.cvtColor(PHOTOGRAPHS[0], cv2.COLOR_RGB2RGBA)
    made |= {"dirt": made["specks"], "sitters": [cut_out], "things": [cv2.resize(cut_out, (96, 96))]}
    (tmp_path / "damage_stock.pickle").write_bytes(pickle.dumps(made))
    unused = [word for name in ("photos", "paintings", "portraits", "overlays") for word in (f"--{name}", tmp_path)]
    out = run(damage_script, "new.onnx", "--steps", 3, "--resume", damage_network.WEIGHTS, *unused)
    features = damage_network.features(np.float32(PHOTOGRAPHS[0][:128, :128]))[0].transpose(2, 0, 1)[None]
    inputs = {"features": features, "kind": damage_network.one_hot("dust")[None, :, None, None]}
    assert is_much_the_same(*(Network(path).run(inputs, ["cells"])[0] for path in (damage_network.WEIGHTS, out)))


@pytest.mark.parametrize(
    ("script", "module", "count"), [(correspondences, rating, "--holes"), (balance_script, balance, "--fills")]
)
def test_a_small_network_gets_weights_that_a_fill_uses(script, module, count, run, monkeypatch):
    shipped = lacuna.fill(PHOTOGRAPHS[0], HOLE)
    with np.load(run(script, "new.npz", count, 3, "--steps", 6)) as stored:
        weights = dict(stored)
    assert all(np.isfinite(each).all() for each in weights.values())
    monkeypatch.setattr(module, "_weights", lambda: weights)
    assert not np.array_equal(lacuna.fill(PHOTOGRAPHS[0], HOLE), shipped)
