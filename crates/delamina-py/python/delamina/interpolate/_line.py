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
        midpoints = knots[:-1] / 2 + knots[1:] / 2
        result = heights[np.searchsorted(midpoints, x)]
        result[np.isnan(x)] = np.nan
        return result.reshape(queries.shape + values.shape[1:])

    # Queries outside are moved to the first knot, and get `fill_value` at the end.
    is_inside = (knots[0] <= x) & (x <= knots[-1])
    x = np.where(is_inside, x, knots[0])
    left = np.minimum(np.searchsorted(knots, x, side="right") - 1, len(knots) - 2)
    widths = np.diff(knots)[:, None]
    share = (x - knots[left])[:, None] / widths[left]
    result = (1 - share) * heights[left] + share * heights[left + 1]
    if method == "cubic":
        # The cubic is the linear interpolant plus a term that is zero at both knots and corrects the slopes.
        chords = np.diff(heights, axis=0) / widths
        slopes = _spline_slopes(widths[:, 0], chords)
        bend = (1 - share) * (slopes[left] - chords[left]) - share * (slopes[left + 1] - chords[left])
        result += widths[left] * share * (1 - share) * bend
    result[~is_inside] = fill_value
    return np.asarray(result).reshape(queries.shape + values.shape[1:])


def _spline_slopes(widths: Reals, chords: NDArray[Any]) -> NDArray[Any]:
    """The slopes at the knots of the not-a-knot spline, whose intervals have these widths and chord slopes.

    Each inner knot gives an equation that makes the second derivative continuous. The first and the last
    equation make the third derivative continuous at the knots next to the ends.
    """

    def end(outer: int, inner: int) -> Any:
        near = widths[outer]
        far = widths[inner]
        return ((3 * near + 2 * far) * far * chords[outer] + near**2 * chords[inner]) / (near + far)

    # The three diagonals of the matrix, and the right-hand sides.
    before = widths[:-1]
    after = widths[1:]
    below = np.r_[0, after, widths[-1] + widths[-2]]
    diagonal = np.r_[widths[1], 2 * (before + after), widths[-2]]
    above = np.r_[widths[0] + widths[1], before, 0]
    inner_sums = 3 * (after[:, None] * chords[:-1] + before[:, None] * chords[1:])
    sums = np.vstack([end(0, 1), inner_sums, end(-1, -2)])

    # The system is tridiagonal: eliminate downwards, and substitute upwards.
    for row in range(1, len(sums)):
        factor = below[row] / diagonal[row - 1]
        diagonal[row] -= factor * above[row - 1]
        sums[row] -= factor * sums[row - 1]
    sums[-1] /= diagonal[-1]
    for row in reversed(range(len(sums) - 1)):
        sums[row] = (sums[row] - above[row] * sums[row + 1]) / diagonal[row]
    return sums
