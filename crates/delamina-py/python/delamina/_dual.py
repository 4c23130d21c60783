"""The stand-in for `scipy.spatial.Voronoi`."""

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Indices, Reals, Unsigned, rows, signed, thread_count, unsigned
from ._delaunay import Delaunay
from ._exports import Json, collection, need_plane, polygon
from ._point_set import DIMENSIONS, PointSet


class Voronoi(PointSet):
    """The Voronoi diagram of points in 2 to 10 dimensions, with the attributes of SciPy's, and `volumes`.

    In a list of vertices, -1 stands for infinity, and comes first. `voronoi` clips cells to a box.

    Args:
        points: An (n, d) array-like of real numbers.
        furthest_site: Gives each place to the site that is furthest from it.
        incremental: Allows `add_points`.
        qhull_options: Ignored, since there is no precision to manage.
        threads: How many to use. The default is all.

    Attributes:
        points: The (n, d) sites.
        vertices: The centres of the empty spheres. Sites that are exactly on one sphere make one vertex.
        ridge_points: The two sites of each ridge.
        point_region: The place of each point's region in `regions`. Equal points share one.

    Raises:
        ValueError: A point is not finite, or the points span too few dimensions.
    """

    def __init__(
        self,
        points: ArrayLike,
        furthest_site: bool = False,
        incremental: bool = False,
        qhull_options: str | None = None,
        *,
        threads: int | None = None,
    ) -> None:
        self.furthest_site = bool(furthest_site)
        self._threads = threads
        self._build(rows(points, "points", DIMENSIONS))
        self._is_open = bool(incremental)

    def _build(self, points: Reals) -> None:
        mesh = Delaunay(points, self.furthest_site, threads=self._threads)
        threads = thread_count(self._threads, len(points))
        self._arrays = _native.dual(points, unsigned(mesh.simplices), unsigned(mesh.neighbors), threads)
        self.points = points
        self.vertices: Reals = self._arrays["vertices"]
        self.ridge_points: Indices = signed(self._arrays["ridge_sites"])
        self.point_region: NDArray[np.intp] = np.arange(len(points))
        later, first = mesh._duplicates.T
        self.point_region[later] = first

    @cached_property
    def regions(self) -> list[list[int]]:
        """The vertices of each region. In the plane they are counterclockwise."""
        return _lists(*self._arrays["regions"])

    @cached_property
    def ridge_vertices(self) -> list[list[int]]:
        """The vertices of each ridge. In space they are in their order around it."""
        return _lists(*self._arrays["ridges"])

    @cached_property
    def ridge_dict(self) -> dict[tuple[int, ...], list[int]]:
        """The vertices of each ridge, by its two sites."""
        return dict(zip(map(tuple, self.ridge_points.tolist()), self.ridge_vertices, strict=True))

    @cached_property
    def volumes(self) -> Reals:
        """The volume of each point's region, or in the plane its area. An unbounded one has infinity."""
        threads = thread_count(self._threads, self.npoints)
        return _native.region_volumes(self.points, self._arrays, threads)[self.point_region]

    @property
    def __geo_interface__(self) -> Json:
        """The regions that are bounded."""
        need_plane(self.points)
        features = []
        for site, region in enumerate(self.regions):
            # An unbounded region starts with -1.
            if region and region[0] >= 0:
                features.append((polygon([self.vertices[region]]), {"site": site}))
        return collection(features)

    def __repr__(self) -> str:
        return f"<Voronoi: {self.npoints} points in {self.ndim} dimensions, {len(self.vertices)} vertices>"


def _lists(starts: NDArray[Any], items: Unsigned) -> list[list[int]]:
    flat = signed(items).tolist()
    return [flat[start:end] for start, end in pairwise(starts.tolist())]
