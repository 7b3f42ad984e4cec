"""Getting a model's weights: from its makers' page, or from a folder. This is Lacuna's only use of the network."""

import os
import shutil
import ssl
import urllib.request
from collections.abc import Callable
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path

import truststore

from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.models import WEIGHTS, Model

_HUB, _PATIENCE, _BLOCK = "https://huggingface.co", 60, 1 << 20  # seconds; bytes


def download(model: Model, progress: Callable[[float], object]) -> None:
    """A download that was cut short is carried on. One that is there and sound is left."""
    if model.is_in(model.place()):
        return
    part = _unfinished(model)
    try:
        _fetch(model, part, progress)
    except (OSError, HTTPException) as error:
        raise LacunaError(
            _(
                "{name} could not be downloaded ({reason}): check the network and the free disk space, then try again"
            ).format(name=model.repository, reason=getattr(error, "reason", error))
        ) from error
    if not model.is_in(part):
        part.unlink()
        raise LacunaError(_("what was downloaded is not the model that Lacuna knows: try again, or upgrade Lacuna"))
    part.replace(model.place())


def copy_from(model: Model, folder: Path) -> None:
    """The file may have any name that ends in .safetensors, and lie at any depth. `folder` may be the file itself."""
    files = [folder] if folder.is_file() else sorted(folder.rglob("*.safetensors"))
    if (found := next(filter(model.is_in, files), None)) is None:
        alike = [path for path in files if path == folder or path.name in (WEIGHTS, model.file_name)]
        cause = f"{alike[0]} is damaged, or is another model" if alike else f"{folder} holds no {model.name} model"
        raise LacunaError(f"{cause}: get it from {address(model)}")
    shutil.copyfile(found, part := _unfinished(model))
    part.replace(model.place())


def address(model: Model) -> str:
    return f"{os.environ.get('HF_ENDPOINT', _HUB).rstrip('/')}/{model.repository}/resolve/{model.revision}/{WEIGHTS}"


def _unfinished(model: Model) -> Path:
    model.place().parent.mkdir(parents=True, exist_ok=True)
    return model.place().with_suffix(".part")


def _fetch(model: Model, part: Path, progress: Callable[[float], object]) -> None:
    done = part.stat().st_size if part.exists() else 0
    if done >= model.size:
        return
    request = urllib.request.Request(address(model), headers={"Range": f"bytes={done}-"} if done else {})
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    with urllib.request.urlopen(request, timeout=_PATIENCE, context=context) as answer:
        with part.open("ab" if answer.status == HTTPStatus.PARTIAL_CONTENT else "wb") as file:
            while file.tell() <= model.size and (block := answer.read(_BLOCK)):
                file.write(block)
                progress(min(file.tell() / model.size, 1))
        if answer.length and part.stat().st_size < model.size:
            raise ConnectionError(_("the connection was lost"))
