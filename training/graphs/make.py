"""Writes the published models' graphs. They hold no weights, only their places in the makers' files."""

import io
import json
from pathlib import Path

import onnx
import torch
import transformers
from huggingface_hub import hf_hub_download
from torch import Tensor

from lacuna.models.published import GRAPHS
from lacuna_client.models import LAYOUT, PEOPLE, SELECTION, WEIGHTS, Model

from . import operators, parts


def main(folder: Path = GRAPHS) -> None:
    for make in (selection, people, layout):
        make(folder)


def selection(folder: Path) -> None:
    model = _loaded(transformers.Sam2Model, SELECTION)
    for block in model.vision_encoder.backbone.blocks:
        operators.use_integers(block)
    picture, levels = torch.zeros(1, 3, 256, 320), ["fine", "middle", "coarse"]
    _write(parts.Analysis(model), {"picture": picture}, levels, SELECTION, folder / "analysis.onnx")
    inputs = dict(zip(levels, parts.Analysis(model)(picture), strict=True))
    inputs |= {"grid": torch.zeros(16, 20, 2), "points": torch.zeros(3, 2), "labels": torch.zeros(3, dtype=torch.int64)}
    inputs |= {"hint": torch.zeros(1, 1, 64, 80), "has_hint": torch.zeros(1)}
    _write(parts.Readings(model), inputs, ["odds", "trust"], SELECTION, folder / "readings.onnx")


def people(folder: Path) -> None:
    """The makers' file names its ResNet's layers as `timm` does. Renaming them spares that library."""
    names = {
        r"model\.conv1": "model.embedder.embedder.convolution",
        r"model\.bn1": "model.embedder.embedder.normalization",
    }
    for stage in range(4):
        old, new = rf"layer{stage + 1}\.(\d)\.", rf"encoder.stages.{stage}.layers.\1."
        for number, (short, long) in enumerate((("conv", "convolution"), ("bn", "normalization"))):
            names[rf"{old}downsample\.{number}"] = f"{new}shortcut.{long}"
            names |= {f"{old}{short}{step + 1}": f"{new}layer.{step}.{long}" for step in range(3)}
    config = transformers.DetrConfig(backbone_config=transformers.ResNetConfig(out_features=["stage4"]), num_labels=91)
    model = _loaded(transformers.DetrForObjectDetection, PEOPLE, config=config, key_mapping=names)
    inputs = {"picture": torch.zeros(1, 3, 256, 320)}
    _write(parts.Detection(model), inputs, ["chances", "boxes"], PEOPLE, folder / "detection.onnx")


def layout(folder: Path) -> None:
    model = _loaded(transformers.ViTMAEForPreTraining, LAYOUT)
    inputs = {"picture": torch.zeros(1, 3, 224, 224), "shown": torch.arange(50), "ranks": torch.arange(196)}
    _write(parts.Guess(model), inputs, ["cells"], LAYOUT, folder / "layout.onnx")


def _loaded(kind: type[transformers.PreTrainedModel], model: Model, **options: object) -> torch.nn.Module:
    return kind.from_pretrained(
        model.repository, revision=model.revision, attn_implementation=operators.ATTENTION, **options
    )


def _write(part: parts.Part, inputs: dict[str, Tensor], outputs: list[str], model: Model, path: Path) -> None:
    free = {"grid": [0, 1], "points": [0], "labels": [0], "shown": [0], "ranks": [], "has_hint": []}
    axes = {name: free.get(name, [] if model is LAYOUT else [2, 3]) for name in inputs}
    with torch.no_grad(), io.BytesIO() as exported:
        options = {"input_names": list(inputs), "output_names": outputs, "dynamic_axes": axes, "opset_version": 17}
        torch.onnx.export(
            part.eval(), tuple(inputs.values()), exported, dynamo=False, do_constant_folding=False, **options
        )
        graph = onnx.load_from_string(exported.getvalue())
    _refer_to_makers_file(graph, model)
    _shorten_names(graph.graph)
    onnx.save(graph, path)


def _refer_to_makers_file(graph: onnx.ModelProto, model: Model) -> None:
    """A weight is known by its bytes, since `transformers` renames many."""
    stored = Path(hf_hub_download(model.repository, WEIGHTS, revision=model.revision)).read_bytes()
    start = 8 + int.from_bytes(stored[:8], "little")
    spans = [entry["data_offsets"] for name, entry in json.loads(stored[8:start]).items() if name != "__metadata__"]
    offsets = {stored[start + first : start + end]: start + first for first, end in spans}
    for weight in graph.graph.initializer:
        onnx.external_data_helper.set_external_data(
            weight, model.file_name, offsets[weight.raw_data], len(weight.raw_data)
        )
        weight.ClearField("raw_data")


def _shorten_names(graph: onnx.GraphProto) -> None:
    """They would be most of the file."""
    names = {each.name: each.name for each in (*graph.input, *graph.output, *graph.initializer)} | {"": ""}
    del graph.value_info[:]
    for node in graph.node:
        node.ClearField("name")
        for values in (node.input, node.output):
            values[:] = [names.setdefault(name, f"v{len(names)}") for name in values]


if __name__ == "__main__":
    main()
