"""The install record, as the releases wrote it, still opens whole. Both wrote the same file."""

import json
from dataclasses import asdict
from pathlib import Path

from lacuna_client.installation import RECORD_NAME, Record

RELEASED = Path(__file__).parents[1] / "released/292d099"


def test_it_loads_whole_and_is_saved_as_it_was(tmp_path):
    stored, record = json.loads((RELEASED / RECORD_NAME).read_text()), Record.load(RELEASED)
    assert {"format": 1, **asdict(record)} == stored
    record.save(tmp_path)
    assert json.loads((tmp_path / RECORD_NAME).read_text()) == stored


def test_an_upgrade_keeps_all_of_it_and_removal_then_leaves_nothing(computer):
    text = (RELEASED / RECORD_NAME).read_text().replace("/home/user", str(computer.home))
    stored, data = json.loads(text), computer.machine.data_folder
    for folder in (*stored["plugins"], data):
        Path(folder).mkdir(parents=True)
    (data / RECORD_NAME).write_text(text, "utf-8")
    computer.has("usr/bin/gimp-3.0", "usr/bin/krita")
    computer.install()
    upgraded = asdict(Record.load(data))
    assert all(set(stored[name]) <= set(paths) for name, paths in upgraded.items())
    assert upgraded["plugins"] == stored["plugins"]
    computer.install("--uninstall")
    assert list(computer.home.rglob("*")) == []
