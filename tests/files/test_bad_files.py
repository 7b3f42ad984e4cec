"""Files that cannot be filled, and outputs that cannot be written."""

import os
import signal
import struct
import subprocess
import sys
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

from lacuna.files import formats

from .samples import COMMAND, ENVIRONMENT, HOLE, assert_filled, load, run_process, save, scene
from .test_formats import write_png

SUFFIXES = [known.suffixes[0] for known in formats.FORMATS]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on a process")


def refusal(lacuna, name, *flags):
    return lacuna.refuses("fill", name, "mask.png", "-o", "result.png", *flags)


def capped(kind, size):
    import resource

    return lambda: resource.setrlimit(getattr(resource, kind), (size, size))


@pytest.mark.parametrize("share", [0.02, 0.6, 0.9])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_truncated_file_is_named_as_such(lacuna, suffix, share):
    path = Path("in" + suffix)
    lacuna.fill("scene.png", path)
    path.write_bytes(path.read_bytes()[: max(20, int(share * path.stat().st_size))])
    assert "truncated" in refusal(lacuna, path)


@pytest.mark.parametrize(("content", "cause"), [(b"", "empty"), (b"BM, said the text", "not a picture")])
def test_what_is_no_picture(lacuna, content, cause):
    Path("in.png").write_bytes(content)
    assert cause in refusal(lacuna, "in.png")


def test_a_missing_file_and_a_folder(lacuna):
    assert "no such file" in refusal(lacuna, "absent.png")
    assert "directory" in refusal(lacuna, ".")


@pytest.mark.parametrize("suffix", ["png", "tif", "webp", "avif", "gif", "jxl"])
def test_several_pages_or_frames_are_refused(lacuna, suffix):
    if suffix == "jxl":
        Path("in.jxl").write_bytes(imagecodecs.jpegxl_encode(np.stack([scene(), 255 - scene()])))
    else:
        save(f"in.{suffix}", scene(), save_all=True, append_images=[Image.fromarray(255 - scene())])
    assert "animated" in refusal(lacuna, f"in.{suffix}")


def test_a_cameras_jpeg_with_a_preview_inside_is_filled(lacuna):
    save("in.jpg", scene(), format="MPO", save_all=True, append_images=[Image.fromarray(scene()[::2, ::2])])
    assert "further pictures" in lacuna.fill("in.jpg", "out.jpg")
    assert_filled(scene(), load("out.jpg"), exact=False)


def claim_a_huge_size(suffix):
    path = Path("in" + suffix)
    if suffix == ".png":
        write_png(scene(), 8, 2, size=(10**6, 10**6))
    elif suffix == ".tif":
        with tifffile.TiffFile(save(path, scene()), mode="r+b") as tiff:
            for name in ("ImageWidth", "ImageLength"):
                tiff.pages[0].tags[name].overwrite(10**6, dtype=4)
    elif suffix == ".jxl":  # not small; a height of 30 bits; square; all else default
        path.write_bytes(b"\xff\x0a" + (3 << 1 | (10**6 - 1) << 3 | 1 << 33 | 1 << 36).to_bytes(40, "little"))
    else:
        data = bytearray(save(path, scene()).read_bytes())
        if suffix == ".bmp":
            struct.pack_into("<II", data, 18, 10**6, 10**6)
        else:
            struct.pack_into(">HH", data, data.index(b"\xff\xc0") + 5, 65_000, 65_000)  # the most it can claim
        path.write_bytes(data)
    return path


@linux_only
@pytest.mark.parametrize("suffix", [".png", ".tif", ".bmp", ".jpg", ".jxl"])
def test_a_header_of_a_million_pixels_a_side_is_refused_in_1_gb_and_2_seconds(lacuna, suffix):
    def limits():
        capped("RLIMIT_AS", 10**9)()
        capped("RLIMIT_CPU", 2)()  # processor time, so a busy machine does not count

    done = run_process("fill", claim_a_huge_size(suffix), "mask.png", "-o", "out.png", preexec_fn=limits)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "over the limit of 500 megapixels" in done.stderr


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_limit_is_a_flag(lacuna, suffix):
    lacuna.fill("scene.png", "in" + suffix)
    assert "64×48 pixels is over" in refusal(lacuna, "in" + suffix, "--max-megapixels", 0.003)
    lacuna.fill("in" + suffix, "out.png", "--max-megapixels", 0.004)


@linux_only
def test_running_out_of_memory_is_a_plain_error(lacuna):
    write_png(scene(4, "uint16"), 16, 6, size=(20_000, 20_000))
    done = run_process("fill", "in.png", "mask.png", "-o", "out.png", preexec_fn=capped("RLIMIT_AS", 10**9))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "out of memory" in done.stderr


def test_a_file_is_replaced_only_with_force_even_the_input(lacuna):
    Path("scene.png").chmod(0o640)
    assert "--force" in lacuna.refuses("fill", "scene.png", "mask.png", "-o", "scene.png")
    assert np.array_equal(load("scene.png"), scene())
    lacuna.fill("scene.png", "scene.png", "--force")
    assert_filled(scene(), load("scene.png"))
    assert os.name == "nt" or Path("scene.png").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    ("output", "cause"), [("absent/out.png", "no folder"), ("out.xyz", ".png"), ("folder.png", "not a plain file")]
)
def test_an_output_that_cannot_be_written_is_refused(lacuna, output, cause):
    Path("folder.png").mkdir()
    assert cause in lacuna.refuses("fill", "scene.png", "mask.png", "-o", output, "--force")


@linux_only
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_full_disk_leaves_the_old_file(lacuna, suffix):
    output = Path("old" + suffix)
    output.write_text("old")
    save("nothing.png", HOLE & False)
    before = sorted(os.listdir())
    words = ["fill", "scene.png", "nothing.png", "-o", output, "--force"]
    done = run_process(*words, preexec_fn=capped("RLIMIT_FSIZE", 200))
    assert (done.returncode, done.stderr.splitlines()[1:]) == (2, [done.stderr.splitlines()[-1]]), done.stderr
    assert "cannot write" in done.stderr
    assert (output.read_text(), sorted(os.listdir())) == ("old", before)


def test_ctrl_c_while_writing_leaves_the_old_file(lacuna, monkeypatch):
    def interrupted(picture, file):
        file.write(b"half")
        raise KeyboardInterrupt

    monkeypatch.setattr("lacuna.files.formats.png.write", interrupted)
    result = lacuna("fill", "scene.png", "mask.png", "-o", "scene.png", "--force")
    assert (result.code, result.err, sorted(os.listdir())) == (130, "lacuna: stopped\n", ["mask.png", "scene.png"])
    assert np.array_equal(load("scene.png"), scene())


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_command_without_a_traceback(lacuna, number):
    words = ["fill", "scene.png", save("small.png", HOLE[::2, ::2]), "-o", "out.png", "--variations", "1000"]

    def heed_ctrl_c():  # a shell's background jobs ignore it
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen([*COMMAND, *words], env=ENVIRONMENT, stderr=subprocess.PIPE, preexec_fn=heed_ctrl_c) as run:
        assert b"scaled" in run.stderr.readline()
        run.send_signal(number)
        assert (run.wait(), run.stderr.read()) == (130, b"lacuna: stopped\n")
    assert not list(Path().glob(".*"))


def test_an_interrupt_within_generated_code_has_the_same_exit_code(lacuna):
    """Libraries run such code as they load, to make their dataclasses and named tuples."""
    Path("stopping.py").write_text(
        "from lacuna.cli import main\nmain.parser = lambda: exec('raise KeyboardInterrupt')\nmain.run()"
    )
    run = subprocess.run([sys.executable, "-m", "stopping"], env=ENVIRONMENT, capture_output=True)
    assert (run.returncode, run.stderr.strip()) == (130, b"lacuna: stopped")


def test_a_name_with_control_characters_cannot_garble_the_terminal(lacuna):
    message = refusal(lacuna, "a\x1b[2J\nb\r\x9b\u202e.png")
    assert r"a\x1b[2J\nb\r\x9b\u202e.png" in message
