"""The U-Net of both of the fill's networks. It works at half size and below, where a CPU is quick."""

from torch import Tensor, nn
from torch.nn.functional import relu

Counts = tuple[int, ...]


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

    def __init__(self, clues: int, answers: int, widths: Counts, down: Counts, up: Counts) -> None:
        """For each of four levels, finest first: its channels, and its blocks on the way down and on the way up."""
        super().__init__()
        self.clues, (fine, middle, coarse, wide) = clues, widths
        self.fine = nn.Sequential(nn.Conv2d(clues, fine, 4, 2, 1), _blocks(fine, down[0]))
        self.middle = nn.Sequential(nn.Conv2d(fine, middle, 2, 2), _blocks(middle, down[1]))
        self.coarse = nn.Sequential(nn.Conv2d(middle, coarse, 2, 2), _blocks(coarse, down[2]))
        self.wide = nn.Sequential(
            nn.Conv2d(coarse, wide, 2, 2), _blocks(wide, down[3]), nn.ConvTranspose2d(wide, coarse, 2, 2)
        )
        self.coarse_again = nn.Sequential(_blocks(coarse, up[2]), nn.ConvTranspose2d(coarse, middle, 2, 2))
        self.middle_again = nn.Sequential(_blocks(middle, up[1]), nn.ConvTranspose2d(middle, fine, 2, 2))
        self.fine_again, self.head = _blocks(fine, up[0]), nn.Conv2d(fine, answers, 3, padding=1, bias=False)
        self.head.weight.data *= 0.02

    def forward(self, clues: Tensor) -> Tensor:
        fine = self.fine(clues)
        middle = self.middle(fine)
        coarse = self.coarse(middle)
        middle = middle + self.coarse_again(coarse + self.wide(coarse))
        return self.head(self.fine_again(fine + self.middle_again(middle)))
