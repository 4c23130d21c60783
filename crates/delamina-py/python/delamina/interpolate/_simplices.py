"""The interpolators that work cell by cell."""

import math
import warnings
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from .._arrays import Reals, reals, thread_count
from .._delaunay import Delaunay
from .._exports import Meshed
from .._locator import locator
from ._base import Interpolator, numbers


class GradientEstimationWarning(Warning):
    """The gradients had not converged after the most steps that were allowed."""


def _is_mesh(source: Any) -> bool:
    return isinstance(source, Meshed) or hasattr(source, "simplices")


def _points_of(mesh: Any) -> Reals:
    """The points of `mesh`, without any heights."""
    if not isinstance(mesh, Meshed):
        return reals(mesh.points, "points")
    arrays = mesh._simplices()
    return arrays.points[:, : arrays.cells.shape[1] - 1]


def _locator_of(mesh: Any, has_walls: bool = False) -> "_native.Locator":
    """The locator of `mesh`. With `has_walls`, natural neighbours do not see past its constrained edges."""
    if isinstance(mesh, Delaunay):
        return mesh._locator
    if not isinstance(mesh, Meshed):
        # SciPy's simplices have either orientation, and may be flat or overlap by a rounding.
        return locator(mesh.points, mesh.simplices, mesh.neighbors, is_oriented=False)
    arrays = mesh._simplices()
    walls = getattr(mesh, "edges", None) if has_walls else None
    return locator(arrays.points, arrays.cells, getattr(mesh, "neighbours", None), walls)


class _OnSimplices(Interpolator):
    """Values at the points of a mesh."""

    # Whether the method works only in the plane.
    _is_planar = True

    def __init__(
        self,
        points: Any,
        values: ArrayLike,
        fill_value: complex = np.nan,
        rescale: bool = False,
        *,
        threads: int | None = None,
    ) -> None:
        if not _is_mesh(points):
            self._take_points(points, rescale)
        elif rescale:
            raise ValueError(
                "Rescaling is not supported when passing a Delaunay triangulation as ``points``."
            )
        else:
            self.points = _points_of(points)
        if self._is_planar and self.points.shape[1] != 2:
            raise ValueError(
                f"this interpolates in the plane, and the points have the shape {self.points.shape}"
            )

        given = numbers(values)
        self._check_count(given)
        self.values_shape = given.shape[1:]
        self.values = given.reshape(len(given), math.prod(self.values_shape))
        self.is_complex = np.iscomplexobj(given)
        self.fill_value = np.asarray(fill_value, given.dtype).item()
        self._threads = threads
        self.tri = points if _is_mesh(points) else Delaunay(self.points, threads=threads)

    @cached_property
    def _index(self) -> "_native.Locator":
        return _locator_of(self.tri)

    def __call__(self, *args: Any) -> NDArray[Any]:
        """The values at an array of points, or at arrays of each coordinate, which are broadcast."""
        queries, shape, threads = self._queries(args)
        # A new array of values may have been assigned, which spares another triangulation.
        values = numbers(self.values)
        self._check_count(values)
        fill = complex(self.fill_value)
        if not values.size:
            return np.empty(shape + self.values_shape, values.dtype)
        result = self._evaluate(values, "real", queries, fill.real, threads)
        if np.iscomplexobj(values):
            result = result.astype(complex)
            result.imag = self._evaluate(values, "imag", queries, fill.imag, threads)
        return result.reshape(shape + self.values_shape)

    def _evaluate(
        self, values: NDArray[Any], part: str, queries: Reals, fill: float, threads: int
    ) -> NDArray[Any]:
        """The real or the imaginary `part` of the result, flat."""
        raise NotImplementedError


class LinearNDInterpolator(_OnSimplices):
    """Linear interpolation in the simplices of 2 to 6 dimensions.

    A point gets exactly its own value, and no value is outside those of its simplex.

    Args:
        points: An (n, d) array, or a tuple of arrays of each coordinate. Or a mesh: a `Delaunay`, ours or
            SciPy's, the result of `constrained` or `terrain`, or one with tetrahedra.
        values: Real or complex, with the shape (n, ...). Among equal points, that of the first is used.
        fill_value: What a query outside the mesh gets.
        rescale: Scales each axis to a width of 1 first. Use it where the axes have different units.
        threads: How many to use. The default is all.
    """

    _is_planar = False

    def _evaluate(self, values: NDArray[Any], part: str, queries: Reals, fill: float, threads: int) -> Reals:
        return self._index.linear(getattr(values, part).ravel(), queries, fill, threads)


class NaturalNeighbor2DInterpolator(_OnSimplices):
    """Sibson's natural-neighbour interpolation in the plane: smooth but at the points, with no overshoot.

    The arguments are those of `LinearNDInterpolator`. No point has any weight beyond a constrained edge.
    """

    @cached_property
    def _index(self) -> "_native.Locator":
        return _locator_of(self.tri, has_walls=True)

    def _evaluate(self, values: NDArray[Any], part: str, queries: Reals, fill: float, threads: int) -> Reals:
        return self._index.natural(getattr(values, part).ravel(), queries, fill, threads)


class CloughTocher2DInterpolator(_OnSimplices):
    """Piecewise cubic interpolation in the plane, whose first derivatives are continuous.

    Args:
        points, values, fill_value, rescale, threads: As for `LinearNDInterpolator`.
        tol, maxiter: When the estimation of the gradients ends.

    Attributes:
        grad: The (n, k, 2) gradients of the k values at each point. Known ones may be put in their place.
    """

    def __init__(
        self,
        points: Any,
        values: ArrayLike,
        fill_value: complex = np.nan,
        tol: float = 1e-6,
        maxiter: int = 400,
        rescale: bool = False,
        *,
        threads: int | None = None,
    ) -> None:
        super().__init__(points, values, fill_value, rescale, threads=threads)
        self.grad = _gradients(self._index, self.values, maxiter, tol, threads)

    def _evaluate(self, values: NDArray[Any], part: str, queries: Reals, fill: float, threads: int) -> Reals:
        gradients = getattr(numbers(self.grad), part).ravel()
        return self._index.clough_tocher(getattr(values, part).ravel(), gradients, queries, fill, threads)


def estimate_gradients_2d_global(
    tri: Any, y: ArrayLike, maxiter: int = 400, tol: float = 1e-6
) -> NDArray[Any]:
    """The gradients that bend the edges of the mesh `tri` least, for the values `y`, on a new last axis."""
    values = numbers(y)
    if len(values) != len(_points_of(tri)):
        raise ValueError(f"y has {len(values)} values for {len(_points_of(tri))} points")
    return _gradients(_locator_of(tri), values, maxiter, tol, None)


def _gradients(
    index: "_native.Locator", values: NDArray[Any], maxiter: int, tol: float, threads: int | None
) -> NDArray[Any]:
    if not values.size:
        return np.empty((*values.shape, 2), values.dtype)
    if np.iscomplexobj(values):
        real, imaginary = (
            _gradients(index, part, maxiter, tol, threads) for part in (values.real, values.imag)
        )
        return np.asarray(real + 1j * imaginary)
    vectors, has_converged = index.gradients(values.ravel(), tol, maxiter, thread_count(threads, len(values)))
    if not has_converged:
        message = f"Gradient estimation did not converge in {maxiter} steps, so the results may be inaccurate"
        warnings.warn(message, GradientEstimationWarning, stacklevel=3)
    return vectors.reshape(*values.shape, 2)
