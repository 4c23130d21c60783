"""Interpolation along a line, where there is nothing to triangulate."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Reals


def on_line(
    knots: Reals, values: NDArray[Any], queries: Reals, method: str, fill_value: complex
) -> NDArray[Any]:
    """The values at `queries`: the nearest, linear ones, or those of the not-a-knot cubic spline."""
    if not np.isfinite(knots).all():
        raise ValueError(f"point {np.isfinite(knots).argmin()} is not finite")
    if len(values) != len(knots):
        raise ValueError(f"different number of values and points: {len(values)} and {len(knots)}")
    knots, firsts = np.unique(knots, return_index=True)
    needed = {"nearest": 1, "linear": 2, "cubic": 4}[method]
    if len(knots) < needed:
        raise ValueError(f"{method} interpolation needs {needed} distinct points, and there are {len(knots)}")

    heights = values[firsts].reshape(len(knots), -1)
    x = queries.ravel()
    if method == "nearest":
        result = heights[np.searchsorted(knots[:-1] / 2 + knots[1:] / 2, x)]
        result[np.isnan(x)] = np.nan
        return result.reshape(queries.shape + values.shape[1:])

    is_inside = (knots[0] <= x) & (x <= knots[-1])
    x = np.where(is_inside, x, knots[0])
    left = np.minimum(np.searchsorted(knots, x, side="right") - 1, len(knots) - 2)
    widths = np.diff(knots)[:, None]
    share = (x - knots[left])[:, None] / widths[left]
    result = (1 - share) * heights[left] + share * heights[left + 1]
    if method == "cubic":
        chords = np.diff(heights, axis=0) / widths
        slopes = _spline_slopes(widths[:, 0], chords)
        bend = (1 - share) * (slopes[left] - chords[left]) - share * (slopes[left + 1] - chords[left])
        result += widths[left] * share * (1 - share) * bend
    result[~is_inside] = fill_value
    return np.asarray(result).reshape(queries.shape + values.shape[1:])


def _spline_slopes(widths: Reals, chords: NDArray[Any]) -> NDArray[Any]:
    """The slopes at the knots that make the second derivative continuous, and the third beside each end."""

    def end(outer: int, inner: int) -> Any:
        near, far = widths[outer], widths[inner]
        return ((3 * near + 2 * far) * far * chords[outer] + near**2 * chords[inner]) / (near + far)

    before, after = widths[:-1], widths[1:]
    below = np.r_[0, after, widths[-1] + widths[-2]]
    diagonal = np.r_[widths[1], 2 * (before + after), widths[-2]]
    above = np.r_[widths[0] + widths[1], before, 0]
    sums = np.vstack(
        [end(0, 1), 3 * (after[:, None] * chords[:-1] + before[:, None] * chords[1:]), end(-1, -2)]
    )

    # The system is tridiagonal: eliminate downwards, and substitute upwards.
    for row in range(1, len(sums)):
        factor = below[row] / diagonal[row - 1]
        diagonal[row] -= factor * above[row - 1]
        sums[row] -= factor * sums[row - 1]
    sums[-1] /= diagonal[-1]
    for row in reversed(range(len(sums) - 1)):
        sums[row] = (sums[row] - above[row] * sums[row + 1]) / diagonal[row]
    return sums
