"""Vector instructions for kernels, written as portable LLVM so that x86 and ARM each get their own.

numba does not vectorise across a pixel's channels, nor loops as short as a patch's row. Arrays here are
C-contiguous with four channels a pixel, and are indexed by flat pixel number.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from .lanes import F32, I16, I32, fold, paired_products, repeated, summed

PATCH = 8  # a row of this many int16 pixels is one 512-bit vector
FEATURE_LIMIT = 2047  # features and weights within these cannot overflow a patch's sums
FULL_WEIGHT = 7

_QUAD = ir.VectorType(F32, 4)
_ROW = ir.VectorType(I16, 4 * PATCH)


class Quad(types.Type):
    """Four float32 values in one register. Quads and numbers mix under +, − and ×."""

    def __init__(self) -> None:
        super().__init__(name="Quad")


quad = Quad()


@register_model(Quad)
class _QuadModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _QUAD)


def _address(context: Any, builder: Any, array_type: Any, array: Any, pixel: Any, vector: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [builder.mul(pixel, pixel.type(4))]), vector.as_pointer())


def _as_quad(context: Any, builder: Any, value_type: Any, value: Any) -> Any:
    if value_type == quad:
        return value
    return repeated(builder, context.cast(builder, value, value_type, types.float32), 4)


@intrinsic
def splat(typing: Any, number: Any) -> Any:
    """A quad of four times this number."""
    return quad(number), lambda context, builder, signature, args: _as_quad(context, builder, number, args[0])


@intrinsic
def colors_and_energy(typing: Any, color: Any, energy: Any) -> Any:
    """A quad of three times the first number, then the second."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        last = context.cast(builder, args[1], energy, types.float32)
        return builder.insert_element(_as_quad(context, builder, color, args[0]), last, I32(3))

    return quad(color, energy), generate


@intrinsic
def load(typing: Any, array: Any, pixel: Any) -> Any:
    """A pixel of a float32 or int16 array."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        stored = _QUAD if array.dtype == types.float32 else ir.VectorType(I16, 4)
        value = builder.load(_address(context, builder, array, args[0], args[1], stored), align=2)
        return value if stored is _QUAD else builder.sitofp(value, _QUAD)

    return quad(array, types.int64), generate


@intrinsic
def store(typing: Any, array: Any, pixel: Any, value: Any) -> Any:
    """Set a pixel of a float32 array, or of an int16 one, to the nearest value."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        stored = args[2]
        if array.dtype == types.int16:  # conversion rounds toward zero, so do it well above zero
            raised = builder.fptosi(builder.fadd(stored, ir.Constant(_QUAD, [65536.5] * 4)), ir.VectorType(I32, 4))
            stored = builder.trunc(raised, ir.VectorType(I16, 4))
        builder.store(stored, _address(context, builder, array, args[0], args[1], stored.type), align=2)

    return types.none(array, types.int64, quad), generate


@intrinsic
def total(typing: Any, value: Any) -> Any:
    """The sum of a quad's four values."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return summed(builder, args[0])

    return types.float32(quad), generate


def _define(operation: Callable[..., Any], in_place: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            quads = [_as_quad(context, builder, *pair) for pair in zip(signature.args, args, strict=True)]
            return getattr(builder, instruction)(*quads, flags=["contract"])

        return quad(left, right), generate

    def choose(left: Any, right: Any) -> Any:
        def on_quads(left: Any, right: Any) -> Any:
            return apply(left, right)

        return on_quads if quad in (left, right) else None

    overload(operation)(choose)
    overload(in_place)(choose)


_define(operator.add, operator.iadd, "fadd")
_define(operator.sub, operator.isub, "fsub")
_define(operator.mul, operator.imul, "fmul")


def _compare(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """The code of `weighted_difference`."""

    def row(array: int, place: int, y: int) -> Any:
        pixel = builder.add(args[place], builder.mul(args[place + 1], args[place].type(y)))
        return builder.load(_address(context, builder, signature.args[array], args[array], pixel, _ROW), align=2)

    def constant(value: int) -> Any:
        return ir.Constant(_ROW, [value] * _ROW.count)

    wide = ir.VectorType(I32, _ROW.count)
    sums, squares = constant(0), ir.Constant(ir.VectorType(I32, _ROW.count // 2), None)
    for y in range(PATCH):
        difference = builder.sub(row(0, 1, y), row(3, 4, y))
        scaled = builder.mul(difference, row(6, 1, y))
        # Weighted sums fit 16 bits only as eighths.
        sums = builder.add(sums, builder.ashr(builder.add(scaled, constant(4)), constant(3)))
        squares = builder.add(squares, paired_products(builder, difference, scaled))
    ssd = summed(builder, builder.sitofp(squares, ir.VectorType(F32, _ROW.count // 2)))
    sums = builder.sitofp(fold(builder, builder.sext(sums, wide), 4, builder.add), _QUAD)
    sums = builder.fmul(sums, ir.Constant(_QUAD, [8.0] * 4))
    return context.make_tuple(builder, signature.return_type, [ssd, sums])


@intrinsic
def weighted_difference(
    typing: Any, a: Any, a_corner: Any, a_width: Any, b: Any, b_corner: Any, b_width: Any, weights: Any
) -> Any:
    """Compare 8×8 patches of two int16 arrays, given by the pixel numbers of their top left corners.

    Returns the sum of squared differences, and a quad of each channel's summed difference, a − b. Each term counts
    as often as `weights` says: an int16 array shaped like `a`, from 0 to FULL_WEIGHT.
    """
    index = types.int64
    return types.Tuple([types.float32, quad])(a, index, index, b, index, index, weights), _compare


@intrinsic
def clamp(typing: Any, value: Any, limit: Any) -> Any:
    """A quad with each value cut to ± that of the quad `limit`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        floor = builder.fneg(args[1])
        capped = builder.select(builder.fcmp_ordered("<", args[0], args[1]), args[0], args[1])
        return builder.select(builder.fcmp_ordered(">", capped, floor), capped, floor)

    return quad(quad, quad), generate
