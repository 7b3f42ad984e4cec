"""How unlike two pictures look, by the features of a ResNet-18 (timm's, Apache 2.0). It is used only in training."""

from functools import cache

import torch
from huggingface_hub import hf_hub_download
from safetensors.torch import load_file
from torch import Tensor
from torch.nn.functional import adaptive_avg_pool2d, batch_norm, conv2d, cosine_similarity, max_pool2d, relu


def distance(fill: Tensor, truth: Tensor, hole: Tensor) -> Tensor:
    """Over the H×W hole, between 3×H×W pictures from 0 to 255."""
    parts = []
    for own, wanted in zip(_stages(fill), _stages(truth), strict=True):
        weights = adaptive_avg_pool2d(hole[None], list(own.shape[2:]))
        parts.append(((1 - cosine_similarity(own, wanted)) * weights).sum() / weights.sum())
    return torch.stack(parts).mean()


def _stages(picture: Tensor) -> list[Tensor]:
    values = ((picture[None] - 115) / 58).contiguous(memory_format=torch.channels_last)
    values, stages = max_pool2d(relu(_layer(values, "conv1", "bn1", 2)), 3, 2, 1), []
    for stage in (1, 2, 3):
        for block in (0, 1):
            name, stride = f"layer{stage}.{block}.", 2 if stage > 1 and block == 0 else 1
            inner = _layer(relu(_layer(values, name + "conv1", name + "bn1", stride)), name + "conv2", name + "bn2", 1)
            if stride > 1:
                values = _layer(values, name + "downsample.0", name + "downsample.1", stride)
            values = relu(values + inner)
        stages.append(values)
    return stages


def _layer(values: Tensor, convolution: str, norm: str, stride: int) -> Tensor:
    kernel = _weights()[f"{convolution}.weight"]
    terms = (_weights()[f"{norm}.{each}"] for each in ("running_mean", "running_var", "weight", "bias"))
    return batch_norm(conv2d(values, kernel, None, stride, kernel.shape[2] // 2), *terms)  # type: ignore[arg-type]


@cache
def _weights() -> dict[str, Tensor]:
    stored = load_file(hf_hub_download("timm/resnet18.a1_in1k", "model.safetensors"))
    return {
        name: each.contiguous(memory_format=torch.channels_last) if each.ndim == 4 else each
        for name, each in stored.items()
    }
