"""Explicit vector instructions, written as portable LLVM code.

The matrices here have a few dozen rows, where a BLAS call costs as much as its arithmetic and the compiler's
own vectorisation reaches a quarter of the processor's speed. LLVM maps these vectors to whatever the
processor has. Every entry of a product is summed in the same order at any vector width.
"""

from typing import Any

from llvmlite import binding, ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic


def _has_wide_vectors() -> bool:
    chosen = vars(config)["CPU_FEATURES"]
    return "+avx512f" in (binding.get_host_cpu_features().flatten() if chosen is None else chosen)


LANES = 8 if _has_wide_vectors() else 4
TILE_ROWS = 4
# The sums of one tile must fit in the registers: 32 with AVX-512, 16 with AVX2.
TILE_VECTORS = 4 if LANES == 8 else 3

# Callers omit the first argument of an intrinsic, which type checkers cannot know.
_intrinsic: Any = intrinsic
_INT, _LANE, _DOUBLE = ir.IntType(64), ir.IntType(32), ir.DoubleType()
_VECTOR = ir.VectorType(_DOUBLE, LANES)


def _splat(builder: Any, value: Any) -> Any:
    single = builder.insert_element(ir.Constant(ir.VectorType(value.type, LANES), None), value, _LANE(0))
    return builder.shuffle_vector(single, single, ir.Constant(ir.VectorType(_LANE, LANES), None))


def _fused(builder: Any, a: Any, b: Any, c: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{LANES}f64")
    return builder.call(function, [a, b, c])


def _pointer(builder: Any, address: Any, offset: Any, kind: Any = _VECTOR) -> Any:
    first = builder.inttoptr(address, ir.IntType(8).as_pointer())
    return builder.bitcast(builder.gep(first, [offset]), kind.as_pointer())


def _first_lanes(builder: Any, count: Any) -> Any:
    lanes = ir.Constant(ir.VectorType(_INT, LANES), list(range(LANES)))
    return builder.icmp_signed("<", lanes, _splat(builder, count))


def _store_first(builder: Any, value: Any, pointer: Any, count: Any) -> None:
    """Store the first `count` lanes only."""
    kept = builder.load(pointer, align=8)
    builder.store(builder.select(_first_lanes(builder, count), value, kept), pointer, align=8)


def _row_operation(accumulate: bool) -> Any:
    @_intrinsic
    def operation(typing: Any, out: Any, factor: Any, source: Any, offset: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
            target = _pointer(builder, args[0], args[3])
            factors = _splat(builder, args[1])
            values = builder.load(_pointer(builder, args[2], args[3]), align=8)
            if accumulate:
                result = _fused(builder, factors, values, builder.load(target, align=8))
            else:
                result = builder.fmul(factors, values)
            builder.store(result, target, align=8)

        return types.void(types.int64, types.float64, types.int64, types.int64), generate

    return operation


# One vector at `offset` bytes past two addresses: out += factor * source, and out = factor * source.
add_vector = _row_operation(accumulate=True)
put_vector = _row_operation(accumulate=False)


@_intrinsic
def mix_vectors(typing: Any, out: Any, kept: Any, factor: Any, one: Any, other: Any) -> Any:
    """One vector at each of three addresses: out = kept * out + factor * one * other."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        places = [_pointer(builder, args[i], _INT(0)) for i in (0, 3, 4)]
        old, a, b = (builder.load(place, align=8) for place in places)
        # These flags let the compiler drop a `kept` of 0 or 1.
        old = builder.fmul(_splat(builder, args[1]), old, flags=("nnan", "nsz"))
        builder.store(_fused(builder, builder.fmul(_splat(builder, args[2]), a), b, old), places[0], align=8)

    return types.void(types.int64, types.float64, types.float64, types.int64, types.int64), generate


@_intrinsic
def largest_bits(typing: Any, address: Any, count: Any, negligible: Any) -> Any:
    """The bits of the largest absolute value in a vector's first `count` lanes, which order like the values.

    NaN comes out above infinity. Values below `negligible` are set to zero.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = ir.VectorType(_INT, LANES)
        pointer, zeros = _pointer(builder, args[0], _INT(0), bits), ir.Constant(bits, None)
        values = builder.load(pointer, align=8)
        sizes = builder.and_(values, _splat(builder, _INT(2**63 - 1)))
        inside = _first_lanes(builder, args[1])
        small = builder.icmp_signed("<", sizes, _splat(builder, builder.bitcast(args[2], _INT)))
        builder.store(builder.select(builder.and_(inside, small), zeros, values), pointer, align=8)
        kind, name = ir.FunctionType(_INT, [bits]), f"llvm.vector.reduce.smax.v{LANES}i64"
        largest = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(largest, [builder.select(inside, sizes, zeros)])

    return types.int64(types.int64, types.int64, types.float64), generate


@_intrinsic
def vector_dot(typing: Any, one: Any, other: Any, count: Any) -> Any:
    """The sum of the products of `count` entries from two addresses."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        total = cgutils.alloca_once_value(builder, ir.Constant(_VECTOR, None))
        with cgutils.for_range_slice(builder, _INT(0), args[2], _INT(LANES)) as (done, _):
            offset, sums = builder.mul(done, _INT(8)), builder.load(total)
            a, b = (builder.load(_pointer(builder, address, offset), align=8) for address in args[:2])
            inside = _first_lanes(builder, builder.sub(args[2], done))
            builder.store(builder.select(inside, _fused(builder, a, b, sums), sums), total)
        kind, name = ir.FunctionType(_DOUBLE, [_DOUBLE, _VECTOR]), f"llvm.vector.reduce.fadd.v{LANES}f64"
        summed = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(summed, [_DOUBLE(0), builder.load(total)], fastmath=("reassoc",))

    return types.float64(types.int64, types.int64, types.int64), generate


def tile_product(vectors: int) -> Any:
    """out = start + left right, for up to TILE_ROWS rows and `vectors` vectors, summed in registers.

    The argument holds addresses, strides in bytes and sizes: (out, stride, start, stride, left, row stride,
    column stride, right, stride, rows, columns, depth). A `start` of 0 stands for a matrix of zeros.
    """

    @_intrinsic
    def product(typing: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
            fields = cgutils.unpack_tuple(builder, args[0])
            out, out_step, start, start_step, left, left_step, left_across, right, right_step = fields[:9]
            n_rows, n_columns, depth = fields[9:]
            # A short tile repeats its last row, which is cheaper than a variant for each height.
            last = builder.sub(n_rows, _INT(1))
            rows = [
                builder.select(builder.icmp_signed("<", _INT(r), last), _INT(r), last)
                for r in range(TILE_ROWS)
            ]
            cells = [(r, v) for r in range(TILE_ROWS) for v in range(vectors)]
            sums = {cell: cgutils.alloca_once_value(builder, ir.Constant(_VECTOR, None)) for cell in cells}

            def at(address: Any, row: Any, step: Any, v: int) -> Any:
                return _pointer(builder, address, builder.add(builder.mul(row, step), _INT(8 * LANES * v)))

            with builder.if_then(builder.icmp_signed("!=", start, _INT(0))):
                for r, v in cells:
                    builder.store(builder.load(at(start, rows[r], start_step, v), align=8), sums[r, v])
            with cgutils.for_range(builder, depth) as loop:
                loaded = [builder.load(at(right, loop.index, right_step, v), align=8) for v in range(vectors)]
                across = builder.mul(loop.index, left_across)
                for r in range(TILE_ROWS):
                    offset = builder.add(builder.mul(rows[r], left_step), across)
                    factor = _splat(builder, builder.load(_pointer(builder, left, offset, _DOUBLE)))
                    for v in range(vectors):
                        builder.store(
                            _fused(builder, factor, loaded[v], builder.load(sums[r, v])), sums[r, v]
                        )
            remainder = builder.sub(n_columns, _INT(LANES * (vectors - 1)))
            for r, v in cells:
                if v < vectors - 1:
                    builder.store(builder.load(sums[r, v]), at(out, rows[r], out_step, v), align=8)
            with builder.if_else(builder.icmp_signed("<", remainder, _INT(LANES))) as (partial, whole):
                with partial:
                    for r in range(TILE_ROWS):
                        target = at(out, rows[r], out_step, vectors - 1)
                        _store_first(builder, builder.load(sums[r, vectors - 1]), target, remainder)
                with whole:
                    for r in range(TILE_ROWS):
                        target = at(out, rows[r], out_step, vectors - 1)
                        builder.store(builder.load(sums[r, vectors - 1]), target, align=8)

        return types.void(types.UniTuple(types.int64, 12)), generate

    return product
