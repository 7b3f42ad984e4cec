"""Pictures for the tests to save, and ways to run the command."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms

from lacuna.pixels.convert import nominal_white

HEIGHT, WIDTH = 48, 64
HOLE = np.zeros((HEIGHT, WIDTH), bool)
HOLE[8:20, 12:28] = True
ICC = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
COMMAND = [sys.executable, "-m", "lacuna"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(__file__).resolve().parents[2] / "engine")}


def scene(channels=3, dtype="uint8", seed=0):
    """Dark, grainy ramps, with something bright under HOLE. An alpha channel is nearly opaque."""
    rows, columns = np.mgrid[:HEIGHT, :WIDTH]
    values = (0.1 + rows / 400 + columns / 500)[..., None] + np.arange(channels) / 100
    values += np.random.default_rng(seed).random((HEIGHT, WIDTH, 1)) / 30
    values[HOLE] = 0.95
    if channels in (2, 4):
        values[..., -1] = 0.8 + rows / 400
    return (values * nominal_white(np.dtype(dtype))).astype(dtype).squeeze()


def assert_filled(before, after, exact=True):
    """Same depth and channels, the bright thing gone, and the rest as it was."""
    assert (after.shape, after.dtype) == (before.shape, before.dtype)
    old, new = (np.atleast_3d(pixels) / nominal_white(pixels.dtype) for pixels in (before, after))
    assert np.abs(new - old)[HOLE][:, 0].mean() > 0.4
    if exact:
        assert np.array_equal(after[~HOLE], before[~HOLE])
    else:
        assert np.abs(new - old)[~HOLE].mean() < 0.02


def xmp_of(properties="", attributes=""):
    namespaces = {
        "dc": "http://purl.org/dc/elements/1.1/",
        "dcterms": "http://purl.org/dc/terms/",
        "xmp": "http://ns.adobe.com/xap/1.0/",
        "tiff": "http://ns.adobe.com/tiff/1.0/",
        "xmpGImg": "http://ns.adobe.com/xap/1.0/g/img/",
        "hdrgm": "http://ns.adobe.com/hdr-gain-map/1.0/",
        "GImage": "http://ns.google.com/photos/1.0/image/",
        "GCamera": "http://ns.google.com/photos/1.0/camera/",
        "new": "urn:example:new/",
    }
    declared = " ".join(f'xmlns:{prefix}="{address}"' for prefix, address in namespaces.items())
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f'<rdf:Description rdf:about="" {declared} {attributes}><dc:source>a caption</dc:source>{properties}'
        "</rdf:Description></rdf:RDF></x:xmpmeta>"
    ).encode()


def exiftool(*words):
    if not shutil.which("exiftool"):
        pytest.skip("needs exiftool: apt install libimage-exiftool-perl")
    return subprocess.run(["exiftool", *map(str, words)], check=True, capture_output=True).stdout


def camera_exif(orientation=1):
    exif = Image.Exif()
    exif.update({0x010F: "Maker", 0x0112: orientation, 0x8298: "Somebody"})
    exif[0x8769] = {0x9003: "2020:01:02 03:04:05", 0xA002: WIDTH, 0xA003: HEIGHT}
    exif[0x8825] = {1: "N"}
    return exif.tobytes()


def save(path, pixels, **keywords):
    Image.fromarray(pixels).save(path, **keywords)
    return path


def load(path, mode=None):
    with Image.open(path) as image:
        return np.array(image.convert(mode) if mode else image)


def run_process(*words, **keywords):
    return subprocess.run([*COMMAND, *map(str, words)], env=ENVIRONMENT, capture_output=True, text=True, **keywords)
