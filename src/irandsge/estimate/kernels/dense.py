"""Small dense matrices: products, row operations and linear systems.

Vector instructions read a little past the last column asked for, so every operand must be a matrix from
`matrix`, or a view of one.
"""

import numpy as np

from irandsge.estimate.kernels.jit import inlined, kernel, leaf
from irandsge.estimate.kernels.vectors import (
    LANES,
    TILE_ROWS,
    TILE_VECTORS,
    add_vector,
    largest_bits,
    mix_vectors,
    put_vector,
    tile_product,
    vector_dot,
)

_tile_1, _tile_2, _tile_3, _tile_widest = (tile_product(vectors) for vectors in (1, 2, 3, TILE_VECTORS))
# Entries below this are set to zero before they become subnormal, which is a hundred times slower.
_NEGLIGIBLE = 1e-100


@inlined
def padded(columns: int) -> int:
    return (columns + LANES - 1) & -LANES


@kernel
def matrix(rows: int, columns: int) -> np.ndarray:
    """Zeros, with aligned rows of whole vectors and one spare row at the end."""
    width = padded(max(columns, 1))
    size = (rows + 1) * width
    memory = np.zeros(size + LANES)
    skip = (-np.int64(memory.ctypes.data) // 8) % LANES
    return memory[skip : skip + size].reshape((rows + 1, width))


@kernel
def as_matrix(values: np.ndarray) -> np.ndarray:
    """`values` as a `matrix`, with room for one more column."""
    out = matrix(len(values), values.shape[1] + 1)
    for i in range(len(values)):
        for j in range(values.shape[1]):
            out[i, j] = values[i, j]
    return out


@inlined
def _address(a: np.ndarray) -> np.int64:
    return np.int64(a.ctypes.data)


@inlined
def entry(a: np.ndarray, i: int, j: int) -> float:
    """a[i, j], without the test for negative indices."""
    return a[np.uint64(i), np.uint64(j)]


@leaf
def _sweep(operands: tuple[int, ...]) -> None:
    out, out_step, start, start_step, left, left_step, across, right, right_step, rows, columns, depth = (
        operands
    )
    j = 0
    while j < columns:
        remaining = (columns - j + LANES - 1) // LANES
        # A tile of one vector is slow, so five vectors go as three and two.
        vectors = TILE_VECTORS - 1 if remaining == TILE_VECTORS + 1 else min(remaining, TILE_VECTORS)
        for i in range(0, rows, TILE_ROWS):
            tile = (
                out + i * out_step + 8 * j,
                out_step,
                start + i * start_step + 8 * j if start else 0,
                start_step,
                left + i * left_step,
                left_step,
                across,
                right + 8 * j,
                right_step,
                rows - i,
                columns - j,
                depth,
            )
            if vectors == TILE_VECTORS:
                _tile_widest(tile)
            elif vectors == 3:
                _tile_3(tile)
            elif vectors == 2:
                _tile_2(tile)
            else:
                _tile_1(tile)
        j += vectors * LANES


@inlined
def multiply_add(out: np.ndarray, start: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    """out = start + left right. Sizes are as in `multiply`, and `start` may be `out`."""
    places = (_address(out), out.strides[0], _address(start), start.strides[0], _address(left))
    steps = (left.strides[0], left.strides[1], _address(right), right.strides[0])
    _sweep(places + steps + (left.shape[0], right.shape[1], left.shape[1]))


@inlined
def multiply(out: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    """out = left right. `left` sets the rows and the depth, `right` the columns."""
    places = (_address(out), out.strides[0], np.int64(0), np.int64(0), _address(left))
    steps = (left.strides[0], left.strides[1], _address(right), right.strides[0])
    _sweep(places + steps + (left.shape[0], right.shape[1], left.shape[1]))


@inlined
def add_row(out: np.ndarray, i: int, factor: float, source: np.ndarray, k: int, first: int) -> None:
    """out[i] += factor source[k], from the vector that holds column `first` to the end of out's row."""
    target, origin = _address(out) + i * out.strides[0], _address(source) + k * source.strides[0]
    offset = 8 * (first & -LANES)
    while offset < out.strides[0]:
        add_vector(target, factor, origin, offset)
        offset += 8 * LANES


@inlined
def put_row(out: np.ndarray, i: int, factor: float, source: np.ndarray, k: int, first: int) -> None:
    """Like `add_row`, but out[i] = factor source[k]."""
    target, origin = _address(out) + i * out.strides[0], _address(source) + k * source.strides[0]
    offset = 8 * (first & -LANES)
    while offset < out.strides[0]:
        put_vector(target, factor, origin, offset)
        offset += 8 * LANES


@inlined
def mix_rows(
    out: np.ndarray, i: int, kept: float, factor: float, a: np.ndarray, j: int, b: np.ndarray, k: int
) -> None:
    """out[i] = kept out[i] + factor a[j] b[k], entry by entry. The three have rows of the same length."""
    step = out.strides[0]
    target, one, other = _address(out) + i * step, _address(a) + j * step, _address(b) + k * step
    offset = 0
    while offset < step:
        mix_vectors(target + offset, kept, factor, one + offset, other + offset)
        offset += 8 * LANES


@leaf
def copy_block(out: np.ndarray, source: np.ndarray) -> None:
    multiply_add(out, source, source[:, :0], source)


@kernel
def transposed(a: np.ndarray) -> np.ndarray:
    out = matrix(a.shape[1], a.shape[0])
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            out[j, i] = entry(a, i, j)
    return out


@inlined
def dot(a: np.ndarray, i: int, b: np.ndarray, k: int, first: int, end: int) -> float:
    """The sum of a[i, j] b[k, j] for j from `first` up to `end`."""
    one, other = _address(a) + i * a.strides[0], _address(b) + k * b.strides[0]
    return vector_dot(one + 8 * first, other + 8 * first, end - first)


@leaf
def mirror(a: np.ndarray, first: int, end: int) -> None:
    """Complete the symmetric block a[first:end, first:end] from its upper triangle."""
    for i in range(first, end):
        for j in range(first, i):
            a[np.uint64(i), np.uint64(j)] = entry(a, j, i)


@leaf
def largest_entry(a: np.ndarray) -> float:
    """The largest absolute entry, or infinity if one is NaN. Negligible entries are set to zero."""
    largest = np.int64(0)
    for j in range(0, a.shape[1], LANES):
        for i in range(a.shape[0]):
            bits = largest_bits(_address(a) + i * a.strides[0] + 8 * j, a.shape[1] - j, _NEGLIGIBLE)
            largest = max(largest, bits)
    result = np.int64(largest).view(np.float64)
    return np.inf if np.isnan(result) else float(result)


@leaf
def solve_in_place(work: np.ndarray, n: int) -> bool:
    """With A = work[:n, :n] and B = work[:n, padded(n):], replace B by A^-1 B. False if A is singular.

    Gaussian elimination that skips zeros. A row keeps its turn unless another's pivot is much larger, so an
    order chosen to keep A sparse mostly survives.
    """
    spare = work.shape[0] - 1
    for k in range(n):
        best, largest = k, 0.0
        for i in range(k + 1, n):
            if abs(entry(work, i, k)) > largest:
                best, largest = i, abs(entry(work, i, k))
        if abs(work[k, k]) < 0.1 * largest:
            put_row(work, spare, 1.0, work, k, k)
            put_row(work, k, 1.0, work, best, k)
            put_row(work, best, 1.0, work, spare, k)
        if not abs(work[k, k]) > 0.0:
            return False
        put_row(work, k, 1.0 / work[k, k], work, k, k)
        if largest > 0.0:
            for i in range(k + 1, n):
                if entry(work, i, k) != 0.0:
                    add_row(work, i, -entry(work, i, k), work, k, k)
    first = padded(n)
    for i in range(n - 2, -1, -1):
        for k in range(n - 1, i, -1):
            if entry(work, i, k) != 0.0:
                add_row(work, i, -entry(work, i, k), work, k, first)
    return True
