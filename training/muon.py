"""The optimiser of the networks' convolutions."""

import torch
from torch import Tensor

_HAS_BFLOAT = torch.cpu._is_avx512_bf16_supported()  # up to three times as quick where it has, and far slower elsewhere


def reduced_precision() -> torch.autocast:
    return torch.autocast("cpu", torch.bfloat16, _HAS_BFLOAT)


@torch.no_grad()
def step(weights: list[torch.nn.Parameter], momenta: list[Tensor], rate: float, decay: float) -> None:
    """Momentum with every direction brought to the same length (Jordan et al.); it needs fewer steps than Adam."""
    for weight, momentum in zip(weights, momenta, strict=True):
        assert weight.grad is not None
        slopes = weight.grad.add(momentum.mul_(0.95).add_(weight.grad), alpha=0.95).permute(0, 2, 3, 1)
        change = (slopes.flatten(1) / (slopes.norm() + 1e-9)).to(torch.bfloat16 if _HAS_BFLOAT else torch.float32)
        for _ in range(5):
            square = change @ change.T
            change = change.addmm(square.addmm(square, square, beta=-4.775, alpha=2.0315), change, beta=3.4445)
        weight.mul_(1 - rate * decay).permute(0, 2, 3, 1).sub_(change.view(slopes.shape), alpha=rate)
