"""Interpolation in one call."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import reals
from ._base import coordinates, numbers
from ._line import on_line
from ._nearest import NearestNDInterpolator
from ._simplices import CloughTocher2DInterpolator, LinearNDInterpolator, NaturalNeighbor2DInterpolator


def griddata(
    points: Any,
    values: ArrayLike,
    xi: Any,
    method: str = "linear",
    fill_value: complex = np.nan,
    rescale: bool = False,
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """Interpolates scattered data in 1 to 6 dimensions.

    Args:
        points: An (n, d) array, or a tuple of arrays of each coordinate.
        values: Real or complex, with the shape (n, ...). Among equal points, that of the first is used.
        xi: The queries: an (..., d) array, or a tuple of arrays of each coordinate, which are broadcast.
        method: "linear" or "nearest". On a line or in the plane also "cubic", and in the plane "natural".
        fill_value: What a query outside the points' hull gets, except by "nearest".
        rescale: Scales each axis to a width of 1 first. Use it where the axes have different units.
        threads: How many to use. The default is all.
    """
    if method not in ("linear", "nearest", "cubic", "natural"):
        raise ValueError(f"Unknown interpolation method {method!r}; it is linear, nearest, cubic or natural")
    given = coordinates(points)
    if given.shape[-1:] == (1,) and method != "natural":
        if isinstance(xi, tuple) and len(xi) != 1:
            raise ValueError(f"invalid number of dimensions in xi: it has {len(xi)}, and the points have 1")
        queries = np.asarray(xi[0] if isinstance(xi, tuple) else xi, np.float64)
        return on_line(reals(given, "points").ravel(), numbers(values), queries, method, fill_value)
    if method == "nearest":
        return NearestNDInterpolator(given, values, rescale, threads=threads)(xi)
    if method == "cubic":
        return CloughTocher2DInterpolator(given, values, fill_value, rescale=rescale, threads=threads)(xi)
    kind = LinearNDInterpolator if method == "linear" else NaturalNeighbor2DInterpolator
    return kind(given, values, fill_value, rescale, threads=threads)(xi)
