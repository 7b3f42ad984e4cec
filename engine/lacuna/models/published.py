"""Runs the published models with ONNX Runtime. `training/graphs` makes their graphs, which hold no weights."""

import os
import threading
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from lacuna.compute import threads
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.models import Model

GRAPHS = Path(__file__).with_name("graphs")
MEAN, DEVIATION = np.array([[123.675, 116.28, 103.53], [58.395, 57.12, 57.375]], np.float32)  # ImageNet's
_NO_RUNTIME = _("the models need ONNX Runtime, which this Python lacks: install Lacuna with Python 3.10 to 3.14")

os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # or else it reports to its makers; it reads this as it is loaded


class Graph:
    """It is loaded when it is first run. Any number of threads may run it at once."""

    def __init__(self, name: str, model: Model, keeps_memory: bool = True) -> None:
        """Keeping its working memory makes the next run faster."""
        self._keeps_memory = keeps_memory
        self._name, self._model, self._lock = name, model, threading.Lock()
        self._sessions: dict[tuple[Path, int, int], Any] = {}

    def run(self, **inputs: np.ndarray) -> list[np.ndarray]:
        return list(self.loaded().run(None, {name: np.ascontiguousarray(each) for name, each in inputs.items()}))

    def loaded(self) -> Any:
        key = self._model.required(), threads.count(), os.getpid()  # its threads do not survive a fork
        with self._lock:
            if key not in self._sessions:
                self._sessions = {key: self._load(key[0])}
            return self._sessions[key]

    def _load(self, weights: Path) -> Any:
        require_runtime()
        import onnxruntime

        onnxruntime.disable_telemetry_events()  # older releases have another kind, on Windows
        options = onnxruntime.SessionOptions()
        options.log_severity_level, options.intra_op_num_threads = 4, threads.count()
        options.enable_cpu_mem_arena = self._keeps_memory
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        options.add_session_config_entry("session.model_external_initializers_file_folder_path", str(weights.parent))
        graph = (GRAPHS / f"{self._name}.onnx").read_bytes()
        return onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"])


def require_runtime() -> None:
    if find_spec("onnxruntime") is None:
        raise LacunaError(_NO_RUNTIME)


def is_usable(model: Model) -> bool:
    """For what can also be done without it."""
    return model.installed() is not None and find_spec("onnxruntime") is not None


def normalized(rgb: np.ndarray) -> np.ndarray:
    """H×W×3 levels, as the models take them."""
    return ((rgb.transpose(2, 0, 1) - MEAN[:, None, None]) / DEVIATION[:, None, None])[None]
