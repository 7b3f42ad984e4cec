"""The sum of squared differences over a rectangle of any size, in vector instructions."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lacuna.compute.lanes import F32, I16, I32, I64, paired_products, repeated, summed

from . import features

LARGEST_SIDE = 48  # more rows could overflow the sums
_STRIP = 8  # pixels in one vector
_LANES = 4 * _STRIP
_PER_LEVEL = np.float32(features.STEPS_PER_LEVEL**-2)


def comparable(quads: np.ndarray) -> np.ndarray:
    """H×W×4 working pixels as int16, followed in memory by the few pixels that `difference` reads and ignores."""
    height, width = quads.shape[:2]
    packed = np.zeros((height * width + _STRIP, 4), np.int16)[:-_STRIP].reshape(height, width, 4)
    for top in range(0, height, 64):  # in bands, which stay in the cache
        packed[top : top + 64] = features.quantize(quads[top : top + 64])
    return packed


def _first_columns(builder: Any, count: Any) -> Any:
    """All bits set in the lanes of the first `count` pixels of a strip."""
    strip = ir.VectorType(I16, _LANES)
    limit = repeated(builder, builder.trunc(count, I16), _LANES)
    columns = ir.Constant(strip, [lane // 4 for lane in range(_LANES)])
    return builder.sext(builder.icmp_signed("<", columns, limit), strip)


@intrinsic
def difference(typing: Any, packed: Any, a: Any, b: Any, rows: Any, columns: Any) -> Any:
    """Compare two rectangles of a `comparable` picture, given by their corners' pixel numbers, in working units."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(packed)(context, builder, args[0])
        width = builder.extract_value(array.shape, 1)
        strip = ir.VectorType(I16, _LANES)
        no_sums = ir.Constant(ir.VectorType(I32, _LANES // 2), None)
        no_totals = ir.Constant(ir.VectorType(F32, _LANES // 2), None)

        def read(corner: Any, step: Any) -> Any:
            address = builder.gep(array.data, [builder.mul(builder.add(corner, step), I64(4))])
            return builder.load(builder.bitcast(address, strip.as_pointer()), align=2)

        totals = cgutils.alloca_once_value(builder, no_totals)
        with cgutils.for_range_slice(builder, I64(0), args[4], I64(_STRIP)) as (left, _):
            wanted = _first_columns(builder, builder.sub(args[4], left))
            sums = cgutils.alloca_once_value(builder, no_sums)
            with cgutils.for_range(builder, args[3]) as row:
                step = builder.add(builder.mul(row.index, width), left)
                gap = builder.and_(builder.sub(read(args[1], step), read(args[2], step)), wanted)
                builder.store(builder.add(builder.load(sums), paired_products(builder, gap, gap)), sums)
            part = builder.sitofp(builder.load(sums), no_totals.type)
            builder.store(builder.fadd(builder.load(totals), part), totals)
        return builder.fmul(summed(builder, builder.load(totals)), F32(float(_PER_LEVEL)))

    return types.float32(packed, types.int64, types.int64, types.int64, types.int64), generate
