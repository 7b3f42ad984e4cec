"""The network. It works at half size and below, where a CPU is quick, and each of its cells answers for four pixels."""

from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn.functional import interpolate, pixel_shuffle, relu

from lacuna.damage import network

_WIDTHS = (24, 48, 64, 80)


def _layer(inputs: int, outputs: int, size: int, stride: int = 1) -> nn.Module:
    """Without the normalisation the coarse levels die early. The export folds it into the weights."""
    convolution = nn.Conv2d(inputs, outputs, size, stride, (size - 1) // 2, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs, momentum=0.01))


class UNet(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList(map(_layer, (network.FEATURES, *_WIDTHS), _WIDTHS, (4, 2, 2, 2), (2, 2, 2, 2)))
        self.kinds = nn.ModuleList(nn.Conv2d(len(network.KINDS), width, 1, bias=False) for width in _WIDTHS)
        self.encode = nn.ModuleList(_layer(width, width, 3) for width in _WIDTHS)
        self.up = nn.ModuleList(_layer(coarse, fine, 1) for fine, coarse in pairwise(_WIDTHS))
        self.decode = nn.ModuleList(_layer(width, width, 3) for width in _WIDTHS)
        self.last = _layer(_WIDTHS[0], 32, 3)
        self.head = nn.Conv2d(32, 4 * network.ANSWERS, 1)
        for layer in self.kinds:
            nn.init.ones_(layer.weight)  # type: ignore[arg-type]
        with torch.no_grad():
            self.head.weight *= 0.1
            self.head.bias[:8], self.head.bias[8:] = -3, 0  # type: ignore[index]

    def cells(self, features: Tensor, kind: Tensor) -> Tensor:
        levels, values = [], features
        for down, kinds, encode in zip(self.down, self.kinds, self.encode, strict=True):
            values = relu(down(values)) * kinds(kind)
            values = relu(values + encode(values))
            levels.append(values)
        for depth in reversed(range(len(levels))):
            if depth < len(self.up):
                values = levels[depth] + interpolate(self.up[depth](values), scale_factor=2)
            values = relu(values + self.decode[depth](values))
        return self.head(relu(self.last(values)))

    def forward(self, features: Tensor, kind: Tensor) -> Tensor:
        cells = self.cells(features, kind)
        return pixel_shuffle(cells, 2) if self.training else cells
