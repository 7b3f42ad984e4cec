"""Pieces of LLVM code that work across a vector's lanes."""

from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir

I16, I32, I64, F32 = ir.IntType(16), ir.IntType(32), ir.IntType(64), ir.FloatType()


def pick(builder: Any, vector: Any, lanes: Iterable[int]) -> Any:
    lanes = list(lanes)
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(I32, len(lanes)), lanes))


def repeated(builder: Any, value: Any, count: int) -> Any:
    """A vector with this value in every lane."""
    empty = ir.Constant(ir.VectorType(value.type, count), ir.Undefined)
    return pick(builder, builder.insert_element(empty, value, I32(0)), [0] * count)


def fold(builder: Any, vector: Any, lanes: int, add: Callable[..., Any]) -> Any:
    """Add the vector's halves until so many lanes are left."""
    while vector.type.count > lanes:
        half = vector.type.count // 2
        vector = add(pick(builder, vector, range(half)), pick(builder, vector, range(half, 2 * half)))
    return vector


def summed(builder: Any, floats: Any) -> Any:
    return builder.extract_element(fold(builder, floats, 1, builder.fadd), I32(0))


def paired_products(builder: Any, a: Any, b: Any) -> Any:
    """Of two int16 vectors: widen, multiply and add neighbouring lanes, which LLVM makes one instruction."""
    wide = ir.VectorType(I32, a.type.count)
    products = builder.mul(builder.sext(a, wide), builder.sext(b, wide))
    return builder.add(*(pick(builder, products, range(start, wide.count, 2)) for start in (0, 1)))
