"""The map of `sample.coordinates`, from z to the parameters."""

import math

import numpy as np


def unfold(z: np.ndarray, pieces: np.ndarray, ranges: np.ndarray, spacing: float) -> tuple[np.ndarray, float]:
    """([theta, d theta / d z, d log(slope) / d z], the sum of the log slopes), for rows of z in one line.

    A row of `ranges` is (origin, width or NaN, the side of a half line or 0).
    """
    out, log_slopes = np.empty((3, len(z))), 0.0
    last = pieces.shape[1] - 1
    for at in range(len(z)):
        i = at % len(pieces)
        position = z[at] / spacing + (last + 1) / 2
        piece = int(min(position, last)) if position > 0 else 0
        t = position - piece
        a, b, c, d = pieces[i, piece, 0], pieces[i, piece, 1], pieces[i, piece, 2], pieces[i, piece, 3]
        u = a + t * (b + t * (c + t * d))
        slope = (b + t * (2 * c + 3 * t * d)) / spacing
        width, side = ranges[i, 1], ranges[i, 2]
        if not math.isnan(width):
            share, rest = 1 / (1 + math.exp(-u)), 1 / (1 + math.exp(u))
            offset, stretch, bend = width * share, width * share * rest, rest - share
        elif side != 0.0:
            stretch = math.exp(min(side * u, 300.0))
            offset, bend = side * stretch, side
        else:
            offset, stretch, bend = u, 1.0, 0.0
        out[0, at], out[1, at] = ranges[i, 0] + offset, slope * stretch
        out[2, at] = (2 * c + 6 * t * d) / (spacing * spacing * slope) + bend * slope
        log_slopes += math.log(slope * stretch)
    return out, log_slopes
