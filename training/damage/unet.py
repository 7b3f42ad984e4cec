"""The network. It works at half size and below, where a CPU is quick, and each of its cells answers for four pixels."""

from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn.functional import avg_pool2d, interpolate, relu

from lacuna.damage import network

_WIDTHS = (24, 48, 64, 80)
_MORE = (0, 0, 1, 2)  # further layers on each level; on the coarse ones they cost little
_CONTEXT, _AROUND = 128, 11  # features that tell what kind of picture it is, as a mean over so many coarsest cells


def _layer(inputs: int, outputs: int, size: int, stride: int = 1) -> nn.Conv2d:
    return nn.Conv2d(inputs, outputs, size, stride, (size - 1) // 2)


class UNet(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList(map(_layer, (network.FEATURES, *_WIDTHS), _WIDTHS, (4, 2, 2, 2), (2, 2, 2, 2)))
        self.kinds = nn.ModuleList(nn.Conv2d(len(network.KINDS), width, 1, bias=False) for width in _WIDTHS)
        self.encode = nn.ModuleList(_layer(width, width, 3) for width in _WIDTHS)
        self.more = nn.ModuleList(
            nn.ModuleList(_layer(width, width, 3) for _ in range(count))
            for width, count in zip(_WIDTHS, _MORE, strict=True)
        )
        self.gather, self.weigh = _layer(_WIDTHS[-1], _CONTEXT, 1), _layer(_CONTEXT, _CONTEXT, 1)
        self.tell = nn.ModuleList(_layer(_CONTEXT, width, 1) for width in _WIDTHS[-2:])
        self.up = nn.ModuleList(_layer(coarse, fine, 1) for fine, coarse in pairwise(_WIDTHS))
        self.decode = nn.ModuleList(_layer(width, width, 3) for width in _WIDTHS)
        self.last = _layer(_WIDTHS[0], 32, 3)
        self.head = nn.Conv2d(32, 4 * network.ANSWERS, 1)
        self.head_of_swarms = nn.Conv2d(_CONTEXT, 1, 1)
        with torch.no_grad():
            for weight in self.kinds.parameters():
                weight.fill_(1)
            for weight in (*self.more.parameters(), *self.tell.parameters(), *self.head.parameters()):
                weight *= 0.02
            self.head.bias[:8] = -3  # type: ignore[index]

    def forward(self, features: Tensor, kind: Tensor) -> tuple[Tensor, Tensor]:
        """The answers of each cell; and for each coarsest one, the log odds that it shows stars or snowfall."""
        levels, values = [], features
        for down, kinds, encode, more in zip(self.down, self.kinds, self.encode, self.more, strict=True):
            values = relu(down(values)) * kinds(kind)
            for layer in (encode, *more):  # type: ignore[misc]
                values = relu(values + layer(values))
            levels.append(values)
        context = avg_pool2d(relu(self.gather(values)), _AROUND, 1, _AROUND // 2, count_include_pad=False)
        context = relu(self.weigh(context))
        values = values + self.tell[1](context)
        levels[-2] = levels[-2] + interpolate(self.tell[0](context), scale_factor=2)
        for depth in reversed(range(len(levels))):
            if depth < len(self.up):
                values = levels[depth] + interpolate(self.up[depth](values), scale_factor=2)
            values = relu(values + self.decode[depth](values))
        return self.head(relu(self.last(values))), self.head_of_swarms(context)
