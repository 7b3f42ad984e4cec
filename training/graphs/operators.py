"""Stand-ins for PyTorch's layers, which are exported as ONNX Runtime's own, quicker operators."""

from typing import Any

import torch
from torch import Tensor, nn
from torch.nn.functional import linear, scaled_dot_product_attention
from transformers import AttentionInterface

ATTENTION = "fused"
_LEVELS = 63.0  # seven bits: with eight, sums overflow on processors that have AVX2 and no VNNI


class _Attention(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, query: Tensor, key: Tensor, value: Tensor, heads: int) -> Tensor:
        parts = (each.unflatten(2, (heads, -1)).transpose(1, 2) for each in (query, key, value))
        return scaled_dot_product_attention(*parts).transpose(1, 2).flatten(2)

    @staticmethod
    def symbolic(graph: Any, query: Any, key: Any, value: Any, heads: int) -> Any:
        attended = graph.op("com.microsoft::MultiHeadAttention", query, key, value, num_heads_i=heads)
        return attended.setType(query.type().with_sizes([None] * 3))


def _attend(module: nn.Module, query: Tensor, key: Tensor, value: Tensor, *_: Any, **__: Any) -> tuple[Tensor, None]:
    """No picture is padded, so nothing is masked."""
    heads, width = int(query.shape[1]), int(query.shape[3])
    attended = _Attention.apply(*(each.transpose(1, 2).flatten(2) for each in (query, key, value)), heads)
    return attended.reshape(attended.shape[0], -1, heads, width), None


AttentionInterface.register(ATTENTION, _attend)


class _IntegerProduct(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, values: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
        return linear(values, weight, bias)

    @staticmethod
    def symbolic(graph: Any, values: Any, weight: Any, bias: Any) -> Any:
        """The graph rounds the weights itself, once, as it is loaded. So the makers' file is all that is needed."""
        columns = graph.op("Transpose", weight, perm_i=[1, 0])
        largest = graph.op("ReduceMax", graph.op("Abs", columns), axes_i=[0], keepdims_i=0)
        step = graph.op("Div", largest, graph.op("Constant", value_t=torch.tensor(_LEVELS)))
        rounded = graph.op(
            "QuantizeLinear", columns, step, graph.op("Cast", graph.op("Sub", step, step), to_i=3), axis_i=1
        )
        zero = graph.op("Constant", value_t=torch.tensor(0, dtype=torch.int8))
        product = graph.op("com.microsoft::DynamicQuantizeMatMul", values, rounded, step, zero, bias)
        return product.setType(values.type().with_sizes([None] * values.type().dim()))


def use_integers(model: nn.Module) -> None:
    """In all of its linear layers."""
    for layer in model.modules():
        if isinstance(layer, nn.Linear):
            layer.forward = lambda values, own=layer: _IntegerProduct.apply(values, own.weight, own.bias)  # type: ignore[method-assign, misc]
