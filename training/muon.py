"""The optimiser of the networks' convolutions."""

import torch
from torch import Tensor


@torch.no_grad()
def step(weights: list[torch.nn.Parameter], momenta: list[Tensor], rate: float, decay: float) -> None:
    """Momentum with every direction brought to the same length (Jordan et al.); it needs fewer steps than Adam."""
    for weight, momentum in zip(weights, momenta, strict=True):
        assert weight.grad is not None
        change = weight.grad.add(momentum.mul_(0.95).add_(weight.grad), alpha=0.95).flatten(1)
        change = change / (change.norm() + 1e-9)
        for _ in range(5):
            square = change @ change.T
            change = 3.4445 * change + (2.0315 * square @ square - 4.775 * square) @ change
        weight.mul_(1 - rate * decay).sub_(change.view(weight.shape), alpha=rate)
