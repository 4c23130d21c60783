"""The stand-in for `scipy.spatial.Delaunay`."""

from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Indices, Reals, reals, request, signed, unsigned
from ._output import Origin, Parts, Place, crs_text


class Delaunay:
    """The exact Delaunay triangulation of points in 2 to 6 dimensions, with the attributes of SciPy's.

    Args:
        points: An (n, d) array-like of real numbers.
        furthest_site, incremental: Must be false.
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
        algorithm: The one that ran.

    Raises:
        ValueError: A point is not finite or is off its plane, or the points span too few dimensions.
    """

    furthest_site = False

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
        if furthest_site or incremental:
            raise ValueError("furthest_site and incremental are not supported")
        asked = request(points, planes, algorithm, snap, max_cells, threads)
        built = _native.triangulate(asked)
        self.points: Reals = asked.points
        if built["dimension"] < self.ndim:
            raise ValueError(f"the points span only {built['dimension']} of {self.ndim} dimensions")
        self.simplices: Indices = signed(built["cells"])
        self.neighbors: Indices = signed(built["neighbours"])
        self.algorithm: str = built["algorithm"]
        self._duplicates = signed(built["duplicates"])

    @property
    def ndim(self) -> int:
        """The coordinates of a point."""
        return int(self.points.shape[1])

    @property
    def npoints(self) -> int:
        """How many points there are, duplicates included."""
        return len(self.points)

    @property
    def nsimplex(self) -> int:
        """How many simplices there are."""
        return len(self.simplices)

    @cached_property
    def min_bound(self) -> Reals:
        """The least of each coordinate."""
        return np.asarray(self.points.min(axis=0))

    @cached_property
    def max_bound(self) -> Reals:
        """The greatest of each coordinate."""
        return np.asarray(self.points.max(axis=0))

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
        result[self._duplicates[:, 0]] = result[self._duplicates[:, 1]]
        return result

    @cached_property
    def vertex_neighbor_vertices(self) -> tuple[Indices, Indices]:
        """(indptr, indices): the points joined to point k are `indices[indptr[k]:indptr[k + 1]]`."""
        corners, n = self.simplices.T.astype(np.int64), self.npoints
        keys = np.concatenate([tail * n + head for tail, head in permutations(corners, 2)])
        keys.sort()
        keys = keys[np.diff(keys, prepend=-1) > 0]
        return np.searchsorted(keys, np.arange(n + 1) * n).astype(np.int32), (keys % n).astype(np.int32)

    @cached_property
    def transform(self) -> Reals:
        """The (t, d + 1, d) maps to barycentric coordinates: `T[:d] @ (x - T[d])` gives the first d.

        They are rounded, and are NaN for a simplex too thin for that.
        """
        corners = self.points[self.simplices]
        result = np.full(corners.shape, np.nan)
        with np.errstate(all="ignore"):
            edges = (corners[:, :-1] - corners[:, -1:]).transpose(0, 2, 1)
            is_regular = np.linalg.cond(edges, 1) < 1 / np.finfo(float).eps
        result[is_regular, :-1] = np.linalg.inv(edges[is_regular])
        result[is_regular, -1] = corners[is_regular, -1]
        return result

    def find_simplex(self, xi: ArrayLike, bruteforce: bool = False, tol: float | None = None) -> Indices:
        """A simplex that holds each point of `xi`, which has the shape (..., d), or -1 outside the hull.

        The answer is exact, so `bruteforce` and `tol` are ignored.
        """
        queries = reals(xi, "xi")
        if queries.shape[-1:] != (self.ndim,):
            raise ValueError(f"xi must have {self.ndim} coordinates, and has the shape {queries.shape}")
        is_finite = np.isfinite(queries).all(axis=-1)
        mesh = self.points, unsigned(self.simplices), unsigned(self.neighbors)
        result = np.full(queries.shape[:-1], -1, np.int32)
        result[is_finite] = signed(_native.locate(*mesh, queries[is_finite]))
        return result

    def close(self) -> None:
        """Does nothing: there is no incremental mode to end."""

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
