"""The stand-in for `scipy.spatial.ConvexHull`."""

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Indices, Reals, rows, signed
from ._exports import Json, Meshed, Simplices, need_plane, polygon
from ._point_set import DIMENSIONS, PointSet


class ConvexHull(PointSet, Meshed):
    """The exact convex hull of points in 2 to 10 dimensions, with the attributes of SciPy's.

    Args:
        points: An (n, d) array-like of real numbers.
        incremental: Allows `add_points`.
        qhull_options: Ignored, since there is no precision to manage.

    Attributes:
        points: The (n, d) coordinates.
        vertices: The true corners: counterclockwise in the plane, and otherwise ascending.
        simplices: The (f, d) corners of the facets. In space they are counterclockwise from outside.
        neighbors: The facet opposite each corner.
        equations: The outward unit normal of each facet, and then its offset.
        volume, area: Those of the hull. In the plane they are its area and its perimeter.
        coplanar, good: Empty and None, as in SciPy without options.

    Raises:
        ValueError: A point is not finite, or the points span too few dimensions.
    """

    good = None

    def __init__(
        self, points: ArrayLike, incremental: bool = False, qhull_options: str | None = None
    ) -> None:
        self._build(rows(points, "points", DIMENSIONS))
        self._is_open = bool(incremental)

    def _build(self, points: Reals) -> None:
        built = _native.convex_hull(points)
        self.points = points
        self.vertices: Indices = signed(built["vertices"])
        self.simplices: Indices = signed(built["facets"])
        self.neighbors: Indices = signed(built["neighbours"])
        self.equations: Reals = built["equations"]
        self.volume: float = built["volume"]
        self.area: float = built["area"]
        self.coplanar: Indices = np.empty((0, 3), np.int32)

    @property
    def nsimplex(self) -> int:
        """How many facets there are."""
        return len(self.simplices)

    @property
    def __geo_interface__(self) -> Json:
        need_plane(self.points)
        return polygon([self.points[self.vertices]])

    def _simplices(self) -> Simplices:
        return Simplices(self.points, self.simplices)

    def __repr__(self) -> str:
        return f"<ConvexHull: {len(self.vertices)} of {self.npoints} points in {self.ndim} dimensions>"
