"""The arguments that all interpolators share: points, values and queries in each form that SciPy takes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Reals, reals, thread_count


def coordinates(given: Any, ndim: int = 1) -> NDArray[Any]:
    """An array with the coordinates along its last axis. A tuple has an array for each, to be broadcast."""
    if isinstance(given, tuple) and len(given) == 1:
        given = given[0]
    if isinstance(given, tuple):
        return np.stack(np.broadcast_arrays(*given), axis=-1)
    array: NDArray[Any] = np.asanyarray(given)
    if array.ndim == 1 and len(array) % ndim == 0:
        return array.reshape(-1, ndim)
    return array


def numbers(values: ArrayLike) -> NDArray[Any]:
    """`values` as float64, or as complex128 if they are complex."""
    return np.ascontiguousarray(values, np.complex128 if np.iscomplexobj(values) else np.float64)


class Interpolator:
    """Points, which may be rescaled, and the checks of what is given with them."""

    points: Reals
    offset: Reals | None = None
    scale: Reals | None = None
    _threads: int | None = None

    def _take_points(self, points: Any, rescale: bool) -> None:
        self.points = reals(coordinates(points), "points")
        if self.points.ndim != 2:
            raise ValueError(f"points must have the shape (n, d), and have the shape {self.points.shape}")
        if rescale:
            extent = np.ptp(self.points, axis=0)
            self.offset = self.points.mean(axis=0)
            self.scale = np.where(extent > 0, extent, 1.0)
            self.points = (self.points - self.offset) / self.scale

    def _check_count(self, values: NDArray[Any]) -> None:
        if values.shape[:1] != self.points.shape[:1]:
            raise ValueError(
                f"different number of values and points: shapes {values.shape} and {self.points.shape}"
            )

    def _queries(self, args: tuple[Any, ...]) -> tuple[Reals, tuple[int, ...], int]:
        """The rows of the queries, their shape without the coordinates, and the threads to use."""
        ndim = self.points.shape[1]
        given = coordinates(args, ndim)
        if given.shape[-1:] != (ndim,):
            raise ValueError(
                f"number of dimensions in xi does not match x: shapes {given.shape} and (n, {ndim})"
            )
        queries = np.require(given, np.float64, ["C", "A", "E"]).reshape(-1, ndim)
        if self.scale is not None:
            queries = (queries - self.offset) / self.scale
        return queries, given.shape[:-1], thread_count(self._threads, len(queries))

    def __getstate__(self) -> dict[str, Any]:
        # The native index cannot be pickled, and is built again when it is needed.
        return {name: value for name, value in vars(self).items() if name != "_index"}
