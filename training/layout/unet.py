"""The network: a U-Net that begins at half size, since the guess need not be sharp."""

from torch import Tensor, nn
from torch.nn.functional import relu

from lacuna.methods.auto.layout_network import ANSWERS, CLUES

_FINE, _MIDDLE, _COARSE = 48, 96, 128  # channels


class _Residual(nn.Module):
    def __init__(self, channels: int) -> None:
        super().__init__()
        self.wide, self.mix = nn.Conv2d(channels, channels, 3, padding=1), nn.Conv2d(channels, channels, 1, bias=False)
        self.mix.weight.data *= 0.3

    def forward(self, values: Tensor) -> Tensor:
        return values + self.mix(relu(self.wide(values)))


def _blocks(channels: int, count: int) -> nn.Sequential:
    return nn.Sequential(*(_Residual(channels) for _ in range(count)))


class UNet(nn.Module):
    """Its answers have half the clues' size."""

    def __init__(self) -> None:
        super().__init__()
        self.fine = nn.Sequential(nn.Conv2d(CLUES, _FINE, 4, 2, 1), _blocks(_FINE, 1))
        self.middle = nn.Sequential(nn.Conv2d(_FINE, _MIDDLE, 2, 2), _blocks(_MIDDLE, 2))
        self.coarse = nn.Sequential(
            nn.Conv2d(_MIDDLE, _COARSE, 2, 2), _blocks(_COARSE, 4), nn.ConvTranspose2d(_COARSE, _MIDDLE, 2, 2)
        )
        self.middle_again = nn.Sequential(_blocks(_MIDDLE, 3), nn.ConvTranspose2d(_MIDDLE, _FINE, 2, 2))
        self.fine_again, self.head = _blocks(_FINE, 1), nn.Conv2d(_FINE, ANSWERS, 3, padding=1, bias=False)
        self.head.weight.data *= 0.02

    def forward(self, clues: Tensor) -> Tensor:
        fine = self.fine(clues)
        middle = self.middle(fine)
        return self.head(self.fine_again(fine + self.middle_again(middle + self.coarse(middle))))
