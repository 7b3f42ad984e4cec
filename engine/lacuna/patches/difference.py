"""The sum of squared differences over a rectangle of any size, in vector instructions."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from . import features

LARGEST_SIDE = 48  # more rows could overflow the sums
_STRIP = 8  # pixels in one vector
_LANES = 4 * _STRIP
_I16, _I32, _I64 = ir.IntType(16), ir.IntType(32), ir.IntType(64)
_PER_LEVEL = np.float32(features.STEPS_PER_LEVEL**-2)


def comparable(quads: np.ndarray) -> np.ndarray:
    """H×W×4 working pixels as int16, followed in memory by the few pixels that `difference` reads and ignores."""
    height, width = quads.shape[:2]
    packed = np.zeros((height * width + _STRIP, 4), np.int16)[:-_STRIP].reshape(height, width, 4)
    for top in range(0, height, 64):  # in bands, which stay in the cache
        packed[top : top + 64] = features.quantize(quads[top : top + 64])
    return packed


def _lanes(builder: Any, vector: Any, chosen: Any) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_I32, len(chosen)), list(chosen)))


def _first_columns(builder: Any, count: Any) -> Any:
    """All bits set in the lanes of the first `count` pixels of a strip."""
    strip = ir.VectorType(_I16, _LANES)
    limit = builder.insert_element(ir.Constant(strip, None), builder.trunc(count, _I16), _I32(0))
    columns = ir.Constant(strip, [lane // 4 for lane in range(_LANES)])
    return builder.sext(builder.icmp_signed("<", columns, _lanes(builder, limit, [0] * _LANES)), strip)


@intrinsic
def difference(typing: Any, packed: Any, a: Any, b: Any, rows: Any, columns: Any) -> Any:
    """Compare two rectangles of a `comparable` picture, given by their corners' pixel numbers, in working units."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(packed)(context, builder, args[0])
        width = builder.extract_value(array.shape, 1)
        strip, wide = ir.VectorType(_I16, _LANES), ir.VectorType(_I32, _LANES)
        no_sums = ir.Constant(ir.VectorType(_I32, _LANES // 2), None)
        no_totals = ir.Constant(ir.VectorType(ir.FloatType(), _LANES // 2), None)

        def read(corner: Any, step: Any) -> Any:
            address = builder.gep(array.data, [builder.mul(builder.add(corner, step), _I64(4))])
            return builder.load(builder.bitcast(address, strip.as_pointer()), align=2)

        totals = cgutils.alloca_once_value(builder, no_totals)
        with cgutils.for_range_slice(builder, _I64(0), args[4], _I64(_STRIP)) as (left, _):
            wanted = _first_columns(builder, builder.sub(args[4], left))
            sums = cgutils.alloca_once_value(builder, no_sums)
            with cgutils.for_range(builder, args[3]) as row:
                step = builder.add(builder.mul(row.index, width), left)
                gap = builder.sext(builder.and_(builder.sub(read(args[1], step), read(args[2], step)), wanted), wide)
                square = builder.mul(gap, gap)
                pairs = builder.add(*(_lanes(builder, square, range(start, _LANES, 2)) for start in (0, 1)))
                builder.store(builder.add(builder.load(sums), pairs), sums)
            part = builder.sitofp(builder.load(sums), no_totals.type)
            builder.store(builder.fadd(builder.load(totals), part), totals)
        total = builder.load(totals)
        while (half := total.type.count // 2) > 0:
            total = builder.fadd(_lanes(builder, total, range(half)), _lanes(builder, total, range(half, 2 * half)))
        return builder.fmul(builder.extract_element(total, _I32(0)), ir.FloatType()(float(_PER_LEVEL)))

    return types.float32(packed, types.int64, types.int64, types.int64, types.int64), generate
