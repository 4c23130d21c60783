"""The value of the nearest point."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from .._arrays import Reals, signed
from .._locator import MOST_DIMENSIONS
from ._base import Interpolator


class NearestNDInterpolator(Interpolator):
    """The value of the nearest point, in 1 to 6 dimensions. Among equally near points, the first is taken.

    Args:
        x: The points: an (n, d) array, or a tuple of arrays of each coordinate.
        y: The values, with the shape (n, ...).
        rescale: Scales each axis to a width of 1 first.
        tree_options: Those that only tune SciPy's tree are ignored. `boxsize` is refused.
        threads: How many to use. The default is all.
    """

    def __init__(
        self,
        x: Any,
        y: ArrayLike,
        rescale: bool = False,
        tree_options: dict[str, Any] | None = None,
        *,
        threads: int | None = None,
    ) -> None:
        if tree_options and tree_options.get("boxsize") is not None:
            raise ValueError("a periodic box is not supported")
        self._take_points(x.points if hasattr(x, "simplices") else x, rescale)
        if not 1 <= self.points.shape[1] <= MOST_DIMENSIONS:
            raise ValueError(
                f"points must have 1 to {MOST_DIMENSIONS} coordinates, and have {self.points.shape[1]}"
            )
        self.values = np.asarray(y)
        self._check_count(self.values)
        self._threads = threads
        self._index  # noqa: B018 - bad points are reported now.

    @cached_property
    def _index(self) -> "_native.Nearest":
        return _native.Nearest(_planar(self.points))

    def __call__(
        self,
        *args: Any,
        p: float = 2,
        distance_upper_bound: float = math.inf,
        eps: float = 0,
        workers: int = 1,
        k: int = 1,
    ) -> NDArray[Any]:
        """The values at an array of points, or at arrays of each coordinate, which are broadcast.

        `p` chooses the norm. A query with no point nearer than `distance_upper_bound` gets NaN. The answer is
        always exact and uses `threads`, whatever `eps` and `workers` say.
        """
        if k != 1:
            raise ValueError(f"k must be 1, and is {k}")
        queries, shape, threads = self._queries(args)
        found = signed(self._index.find(_planar(queries), p, distance_upper_bound, threads))
        kind = self.values.dtype if np.iscomplexobj(self.values) else np.float64
        if len(self.values):
            result = self.values[found].astype(kind, copy=False)
        else:
            result = np.empty(found.shape + self.values.shape[1:], kind)
        result[found < 0] = np.nan
        return result.reshape(shape + self.values.shape[1:])


def _planar(points: Reals) -> Reals:
    """Points of a line become points of the plane."""
    return np.column_stack([points, np.zeros(len(points))]) if points.shape[1] == 1 else points
