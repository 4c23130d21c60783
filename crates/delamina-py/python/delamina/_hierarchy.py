"""Regions within regions, which change."""

from typing import Any

import numpy as np

from . import _native
from ._arrays import MANY_POINTS, signed, thread_count
from ._constrained import Regions
from ._shapes import flatten


class Hierarchy:
    """Regions within regions, to any depth, each with a mesh of its own.

    The first ring of a child is a hole in its parent. After a change only the regions that it touches are
    triangulated again, and a small change is made in place. A region is named by a key: a whole number that
    holds until the region is removed, and then raises `KeyError`.

    Args:
        algorithm, crossings: As for `constrained`.
        threads: How many to use. The default is all.
    """

    def __init__(
        self, *, algorithm: str = "auto", crossings: str = "split", threads: int | None = None
    ) -> None:
        self._inner = _native.NativeHierarchy(algorithm, crossings)
        self._threads = thread_count(threads, MANY_POINTS)

    def insert(self, source: Any, *, within: int | None = None) -> int:
        """Adds a region, and cuts its first ring out of the region `within`.

        Args:
            source: Rings or shapes, as for `constrained`, but no path. They make one region: what lies inside
                an odd number of all the rings, with the lines as breaklines and the points as spots.
        """
        return self._inner.insert(flatten(source), within)

    def replace(self, key: int, source: Any) -> None:
        """Puts another region in the place of one. Its children stay."""
        self._inner.replace(key, flatten(source))

    def remove(self, key: int) -> None:
        """Removes a region and all within it, and closes its hole."""
        self._inner.remove(key)

    def keys(self) -> list[int]:
        """The keys of all regions."""
        return self._inner.keys()

    def parent(self, key: int) -> int | None:
        """The region that a region lies within."""
        return self._inner.parent(key)

    def triangulate(self) -> list[int]:
        """Brings all meshes up to date, and returns the regions that got a new one."""
        return self._inner.triangulate(self._threads)

    def mesh(self, key: int) -> Regions:
        """The mesh of a region, whose own points are followed by those of its children's first rings.

        If the region has changed, this calls `triangulate`. A height that was not given is NaN, and there is
        no third column if none was.
        """
        built = self._inner.mesh(key)
        while built is None:
            self.triangulate()
            built = self._inner.mesh(key)
        points = built["points"]
        return Regions(
            points=points[:, :2].copy() if np.isnan(points[:, 2]).all() else points,
            cells=signed(built["cells"]),
            neighbours=signed(built["neighbours"]),
            regions=np.zeros(len(built["cells"]), np.int32),
            depths=signed(built["depths"]),
            features=np.empty(0, np.int32),
            edges=signed(built["edges"]),
            edge_sources=signed(built["edge_sources"]),
            duplicates=signed(built["duplicates"]),
            _properties=[],
        )

    def __len__(self) -> int:
        return len(self.keys())

    def __repr__(self) -> str:
        return f"<Hierarchy: {len(self)} regions>"
