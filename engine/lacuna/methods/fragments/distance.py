"""The vector instructions of the search's inner loop, as portable LLVM."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lacuna.patches.features import STEPS_PER_LEVEL

LANES = 8  # int16 features of a pixel
BLOCK = 8  # pixels compared at once
FARTHEST = 255 * STEPS_PER_LEVEL  # no difference counts for more

_I16, _I32 = ir.IntType(16), ir.IntType(32)
_PIXEL, _NARROW, _WIDE = ir.VectorType(_I16, LANES), *(ir.VectorType(each, LANES * BLOCK) for each in (_I16, _I32))


@intrinsic
def block_distance(
    typing: Any, features: Any, centre: Any, offsets: Any, pose: Any, values: Any, turn: Any, weights: Any, first: Any
) -> Any:
    """Σ weights[i] × min(|features[centre + offsets[pose, i]] − values[turn, i]|, FARTHEST) over one block."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def read(argument: int, indices: list[Any], kind: Any) -> Any:
            array_type = signature.args[argument]
            array = context.make_array(array_type)(context, builder, args[argument])
            indices = indices + [args[1].type(0)] * (array_type.ndim - len(indices))
            pointer = cgutils.get_item_pointer(context, builder, array_type, array, indices)
            return builder.load(builder.bitcast(pointer, kind.as_pointer()), align=2)

        def pick(left: Any, right: Any, lanes: range) -> Any:
            return builder.shuffle_vector(left, right, ir.Constant(ir.VectorType(_I32, len(lanes)), list(lanes)))

        def call(name: str, result: Any, *operands: Any) -> Any:
            kind = ir.FunctionType(result, [operand.type for operand in operands])
            return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)

        index = args[1].type
        steps = [read(2, [args[3], builder.add(args[7], index(i))], index) for i in range(BLOCK)]
        parts = [read(0, [builder.add(args[1], step)], _PIXEL) for step in steps]
        while len(parts) > 1:
            parts = [pick(a, b, range(2 * a.type.count)) for a, b in zip(parts[::2], parts[1::2], strict=True)]
        difference = builder.sub(parts[0], read(4, [args[5], args[7]], _NARROW))
        size = call(f"llvm.abs.v{_NARROW.count}i16", _NARROW, difference, ir.IntType(1)(0))
        size = call(f"llvm.smin.v{_NARROW.count}i16", _NARROW, size, _NARROW([FARTHEST] * _NARROW.count))
        products = builder.mul(builder.sext(size, _WIDE), builder.sext(read(6, [args[7]], _NARROW), _WIDE))
        pairs = builder.add(*(pick(products, products, range(start, _WIDE.count, 2)) for start in (0, 1)))
        return call(f"llvm.vector.reduce.add.v{pairs.type.count}i32", _I32, pairs)

    index = types.int64
    return types.int32(features, index, offsets, index, values, index, weights, index), generate
