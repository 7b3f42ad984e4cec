"""`lacuna model`: download the layout model."""

from argparse import Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

from lacuna_client import model_file
from lacuna_client.errors import LacunaError

from .terminal import printable

_LICENCE = (
    "Licence: the model is Meta's, and no part of Lacuna. Its page at huggingface.co says Apache 2.0, "
    "but its authors' own repository says CC BY-NC 4.0, which forbids commercial use."
)


def model(arguments: Namespace) -> int:
    print(_LICENCE, flush=True)
    path = model_file.place()
    if not (path.is_file() and model_file.is_intact(path)):
        path.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=path.parent) as unfinished:
            _downloaded(unfinished).replace(path)
    print(f"The best quality now uses {printable(str(path))}. Delete that file to go without.")
    return 0


def _downloaded(folder: str) -> Path:
    try:
        from huggingface_hub import hf_hub_download
    except ImportError:
        raise LacunaError(
            "downloading needs huggingface-hub: run the installer with `--with model`, or `pip install huggingface-hub`"
        ) from None
    try:
        path = Path(hf_hub_download(model_file.REPOSITORY, model_file.NAME, local_dir=folder))
    except Exception as error:  # its errors are those of whichever HTTP library its version uses
        reason = str(error).partition("\n")[0]
        raise LacunaError(
            f"{model_file.REPOSITORY} could not be downloaded ({reason}): "
            "check the network and the free disk space, then try again"
        ) from error
    if not model_file.is_intact(path):
        raise LacunaError("what was downloaded is not the model that Lacuna knows: try again, or upgrade Lacuna")
    return path
