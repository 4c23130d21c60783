"""What the stand-ins for SciPy's `Delaunay`, `ConvexHull` and `Voronoi` have in common."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Reals, rows

DIMENSIONS = range(2, 11)


class PointSet:
    """Points, and something that is built of them."""

    points: Reals
    _is_open = False

    def _build(self, points: Reals) -> None:
        """Sets `points` and all other attributes, or raises and sets none."""
        raise NotImplementedError

    @property
    def ndim(self) -> int:
        """How many coordinates a point has."""
        return int(self.points.shape[1])

    @property
    def npoints(self) -> int:
        """How many points there are, duplicates included."""
        return len(self.points)

    @cached_property
    def min_bound(self) -> Reals:
        """The least of each coordinate."""
        return np.asarray(self.points.min(axis=0))

    @cached_property
    def max_bound(self) -> Reals:
        """The greatest of each coordinate."""
        return np.asarray(self.points.max(axis=0))

    def add_points(self, points: ArrayLike, restart: bool = False) -> None:
        """Adds (n, d) points, if this was made with `incremental=True`.

        All is built again, whatever `restart` says, so add many at once. `Editable` takes points in the plane
        one by one.
        """
        if not self._is_open:
            raise RuntimeError("incremental mode not enabled or already closed")
        added = rows(points, "points", range(self.ndim, self.ndim + 1))
        self._build(np.concatenate([self.points, added]))

        # What was cached is of the old points.
        for name in list(vars(self)):
            if isinstance(getattr(type(self), name, None), cached_property):
                delattr(self, name)

    def close(self) -> None:
        """Ends the incremental mode."""
        self._is_open = False
