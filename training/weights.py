"""A network's weights, out of the ONNX file that the engine runs and back into it."""

from pathlib import Path

import onnx
import torch
from torch import Tensor, nn


def prepare(model: nn.Module, earlier: Path | None) -> None:
    """Gives the model the earlier weights, if any, and the layout in memory that trains quickest."""
    if earlier is not None:
        stored = onnx.load(earlier).graph.initializer
        model.load_state_dict({each.name: torch.tensor(onnx.numpy_helper.to_array(each)) for each in stored})
    model.to(memory_format=torch.channels_last)  # type: ignore[call-overload]


def export(model: nn.Module, inputs: dict[str, Tensor], outputs: list[str], path: Path) -> None:
    """The first input is a picture, which may have any size."""
    partial = path.with_suffix(".part")
    torch.onnx.export(
        model,
        tuple(inputs.values()),
        partial,
        input_names=list(inputs),
        output_names=outputs,
        dynamic_axes={next(iter(inputs)): {2: "height", 3: "width"}},
        opset_version=13,
        dynamo=False,
    )
    partial.replace(path)
