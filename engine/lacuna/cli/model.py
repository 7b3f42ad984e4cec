"""`lacuna model`: get a model. Other commands offer one that they need."""

import sys
from argparse import Namespace
from pathlib import Path

from lacuna_client.models import MODELS, PEOPLE, SELECTION, Model
from lacuna_client.options import Pointing, TaskOptions

from .terminal import ProgressBar, printable


def model(arguments: Namespace) -> int:
    _get(MODELS[arguments.name], arguments.folder)
    return 0


def provide(own: TaskOptions) -> None:
    """Raises if a model that these options need is missing, and nobody is there to accept it."""
    if isinstance(own, Pointing):
        has_people = own.people or own.everyone
        for needed in [SELECTION] * bool(own.at or own.not_at or has_people) + [PEOPLE] * has_people:
            if needed.installed() is None and sys.stdin and sys.stdin.isatty() and sys.stderr.isatty():
                question = f"This needs the {needed.name} model ({needed.megabytes} MB). Download it now? [y/N] "
                print(question, end="", file=sys.stderr, flush=True)
                if sys.stdin.readline().lower().startswith("y"):
                    _get(needed)
            needed.required()


def _get(wanted: Model, folder: Path | None = None) -> None:
    from lacuna.models import store
    from lacuna.models.published import require_runtime

    require_runtime()
    print(f"Licence: the model is Meta's, and no part of Lacuna. {wanted.licence}", flush=True)
    if folder is None:
        with ProgressBar() as bar:
            store.download(wanted, bar.show)
    else:
        store.copy_from(wanted, folder)
    print(f"Lacuna now uses {printable(str(wanted.place()))}. Delete that file to go without.")
