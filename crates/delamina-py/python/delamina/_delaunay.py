"""The stand-in for `scipy.spatial.Delaunay`."""

from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    FilePath,
    Indices,
    Reals,
    optional_count,
    reals,
    request,
    rows,
    signed,
    thread_count,
    unsigned,
)
from ._exports import Json, Meshed, Simplices, need_plane, triangle_collection
from ._locator import MOST_DIMENSIONS, locator
from ._output import Origin, Parts, Place, crs_text
from ._point_set import DIMENSIONS, PointSet


class _NoCoordinates(ValueError, IndexError):
    """A query is a single number, for which SciPy raises an `IndexError`."""


class Delaunay(PointSet, Meshed):
    """The exact Delaunay triangulation of points in 2 to 10 dimensions, with the attributes of SciPy's.

    Above six dimensions it is slow, and locates no points.

    Args:
        points: An (n, d) array-like of real numbers.
        furthest_site: Makes the simplices whose spheres hold all points, and not none.
        incremental: Allows `add_points`.
        qhull_options: Ignored, since there is no precision to manage.
        planes: A label for each point. Points with equal labels lie exactly on one plane, or above three
            dimensions on one flat. In three dimensions planes are otherwise detected.
        algorithm: "auto", or one of the command line's names.
        snap: How far a point may move to lie exactly on its plane. `points` then has the moved ones.
        max_cells: Fail beyond this many simplices.
        threads: How many to use. The default is all.

    Attributes:
        points: The (n, d) coordinates.
        simplices: The (t, d + 1) corners, positively oriented.
        neighbors: The simplex opposite each corner, or -1 on the rim.
        algorithm: The one that ran. For the furthest sites, or above six dimensions, it is "quickhull".

    Raises:
        ValueError: A point is not finite or is off its plane, or the points span too few dimensions.
    """

    furthest_site = False
    paraboloid_scale = 1.0
    paraboloid_shift = 0.0
    # Pickles that lack these get the defaults.
    _wanted = "auto"
    _max_cells: int | None = None
    _threads: int | None = None

    def __init__(
        self,
        points: ArrayLike,
        furthest_site: bool = False,
        incremental: bool = False,
        qhull_options: str | None = None,
        *,
        planes: ArrayLike | None = None,
        algorithm: str = "auto",
        snap: float | None = None,
        max_cells: int | None = None,
        threads: int | None = None,
    ) -> None:
        if incremental and (planes is not None or snap is not None):
            raise ValueError("incremental takes neither planes nor snap")
        self.furthest_site = bool(furthest_site)
        self._wanted = algorithm
        self._max_cells = optional_count(max_cells, "max_cells")
        self._threads = threads
        self._build(rows(points, "points", DIMENSIONS), planes, snap)
        self._is_open = bool(incremental)

    def _build(self, points: Reals, planes: ArrayLike | None = None, snap: float | None = None) -> None:
        if self.furthest_site or points.shape[1] > MOST_DIMENSIONS:
            if planes is not None or snap is not None or self._wanted != "auto":
                raise ValueError(
                    "planes, snap and algorithm are for the nearest sites, in up to 6 dimensions"
                )
            cells, neighbours, duplicates = _native.lifted(points, self.furthest_site, self._max_cells)
            self.algorithm = "quickhull"
        else:
            asked = request(points, planes, self._wanted, snap, self._max_cells, self._threads)
            built = _native.triangulate(asked)
            if built["dimension"] < points.shape[1]:
                raise ValueError(f"the points span only {built['dimension']} of {points.shape[1]} dimensions")
            points = asked.points
            cells = built["cells"]
            neighbours = built["neighbours"]
            duplicates = built["duplicates"]
            self.algorithm = built["algorithm"]
        self.points = points
        self.simplices: Indices = signed(cells)
        self.neighbors: Indices = signed(neighbours)
        self._duplicates = signed(duplicates)

    @property
    def nsimplex(self) -> int:
        """How many simplices there are."""
        return len(self.simplices)

    @cached_property
    def good(self) -> Indices:
        """1 for each simplex, as in SciPy without options."""
        return np.ones(self.nsimplex, np.int32)

    @cached_property
    def convex_hull(self) -> Indices:
        """The (f, d) corners of the facets on the rim."""
        cells, opposite = np.nonzero(self.neighbors < 0)
        is_kept = np.arange(self.ndim + 1) != opposite[:, None]
        return np.asarray(self.simplices[cells][is_kept]).reshape(-1, self.ndim)

    @cached_property
    def coplanar(self) -> Indices:
        """For each point that repeats an earlier one: its index, a simplex at it, and the earlier index."""
        if not len(self._duplicates):
            return np.empty((0, 3), np.int32)
        later, first = self._duplicates.T
        return np.column_stack([later, self.vertex_to_simplex[first], first])

    @cached_property
    def vertex_to_simplex(self) -> Indices:
        """A simplex at each point."""
        result = np.full(self.npoints, -1, np.int32)
        result[self.simplices] = np.arange(self.nsimplex, dtype=np.int32)[:, None]
        later, first = self._duplicates.T
        result[later] = result[first]
        return result

    @cached_property
    def vertex_neighbor_vertices(self) -> tuple[Indices, Indices]:
        """(indptr, indices): the points joined to point k are `indices[indptr[k]:indptr[k + 1]]`."""
        n = self.npoints
        corners = self.simplices.T.astype(np.int64)

        # Each directed edge is one number, so that sorting groups the edges by their tails.
        edges = np.concatenate([tail * n + head for tail, head in permutations(corners, 2)])
        edges.sort()
        is_new = np.diff(edges, prepend=-1) > 0
        edges = edges[is_new]

        indptr = np.searchsorted(edges, np.arange(n + 1) * n)
        heads = edges % n
        return indptr.astype(np.int32), heads.astype(np.int32)

    @cached_property
    def transform(self) -> Reals:
        """The (t, d + 1, d) maps to barycentric coordinates: `T[:d] @ (x - T[d])` gives the first d.

        They are NaN for a simplex thinner than rounding, which `find_simplex` passes over.
        """
        last = self.points[self.simplices[:, -1]]
        if self.ndim > MOST_DIMENSIONS:
            edges = self.points[self.simplices[:, :-1]] - last[:, None]
            inverses = np.linalg.pinv(edges.transpose(0, 2, 1))
            return np.concatenate([inverses, last[:, None]], axis=1)

        # The first d rows are the gradients of the first d weights. The last row is overwritten.
        gradients = self._locator.weight_gradients(thread_count(self._threads, self.nsimplex))
        result = gradients.reshape(self.nsimplex, self.ndim + 1, self.ndim)
        result[:, -1] = np.where(np.isnan(result[:, 0]), np.nan, last)
        return result

    @cached_property
    def equations(self) -> Reals:
        """The (t, d + 2) outward unit normals and offsets of the simplices, once lifted to the paraboloid."""
        threads = thread_count(self._threads, self.nsimplex)
        centres = _native.circumcentres(self.points, unsigned(self.simplices), threads)
        # The points of a sphere are lifted to a hyperplane whose slope is twice its centre.
        normals = np.column_stack([centres, np.full(self.nsimplex, -0.5)])
        lengths = np.hypot.reduce(normals, axis=1)[:, None]
        outward = -1 if self.furthest_site else 1
        normals /= lengths * outward
        corners = self.lift_points(self.points[self.simplices[:, 0]])
        return np.column_stack([normals, -(normals * corners).sum(axis=1)])

    def lift_points(self, x: ArrayLike) -> Reals:
        """The points of `x`, which has the shape (..., d), each with the square of its length appended."""
        points = self._queries(x)
        return np.concatenate([points, (points**2).sum(axis=-1, keepdims=True)], axis=-1)

    def plane_distance(self, xi: ArrayLike) -> Reals:
        """The (..., t) distances of each lifted point of `xi` beyond each hyperplane of `equations`."""
        return np.asarray(self.lift_points(xi) @ self.equations[:, :-1].T + self.equations[:, -1])

    def find_simplex(self, xi: ArrayLike, bruteforce: bool = False, tol: float | None = None) -> Indices:
        """A simplex that holds each point of `xi`, which has the shape (..., d), or -1 outside the hull.

        Args:
            xi: The points.
            bruteforce: Ignored, since the search never fails.
            tol: How far below zero a barycentric coordinate may be. With 0 the answer is exact. By default,
                as far as the rounding of the coordinates can explain.
        """
        queries = self._queries(xi)
        flat = queries.reshape(-1, self.ndim)
        tolerance = None if tol is None else max(tol, 0.0)
        found = self._locator.find(flat, tolerance, thread_count(self._threads, len(flat)))
        return signed(found).reshape(queries.shape[:-1])

    def _queries(self, xi: ArrayLike) -> Reals:
        if np.shape(xi) == ():
            raise _NoCoordinates(f"xi must have {self.ndim} coordinates, and has the shape ()")
        queries = reals(xi, "xi")
        if queries.shape[-1] != self.ndim:
            raise ValueError(f"xi must have {self.ndim} coordinates, and has the shape {queries.shape}")
        return queries

    @cached_property
    def _locator(self) -> "_native.Locator":
        return locator(self.points, self.simplices, self.neighbors, is_convex=True)

    def __getstate__(self) -> dict[str, Any]:
        # The native locator cannot be pickled, and is built again when it is needed.
        return {name: value for name, value in vars(self).items() if name != "_locator"}

    @property
    def __geo_interface__(self) -> Json:
        need_plane(self.points)
        return triangle_collection(self.points, self.simplices)

    def _simplices(self) -> Simplices:
        return Simplices(self.points, self.simplices)

    def save(
        self, path: FilePath, *, crs: Any = None, origin: Origin = None, per_triangle: bool = False
    ) -> Place | None:
        """Writes the mesh in the format of the extension, as `delamina delaunay --neighbours` does.

        `crs` is the coordinate system of the points. The rest is as for `Regions.save`.
        """
        parts = Parts(self.points, unsigned(self.simplices), unsigned(self.neighbors), crs=crs_text(crs))
        return parts.save(path, origin, per_triangle)

    def __repr__(self) -> str:
        return f"<Delaunay: {self.npoints} points in {self.ndim} dimensions, {self.nsimplex} simplices>"

    def _repr_svg_(self) -> str | None:
        return Parts(self.points, unsigned(self.simplices)).draw() if self.ndim == 2 else None
