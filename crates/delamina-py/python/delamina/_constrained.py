"""Constrained triangulation of polygons, lines and spots."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._arrays import FilePath, Indices, Reals, signed, thread_count, unsigned
from ._output import Parts
from ._shapes import flatten


@dataclass(frozen=True, eq=False)
class Regions:
    """The constrained Delaunay triangles of a map.

    Attributes:
        points: The input's points in order, then those added at crossings. A third column is height.
        cells: The (t, 3) corners, counterclockwise.
        neighbours: The triangle opposite each corner, or -1 at the rim of its region.
        regions: The polygon of each triangle. Each part of a multipolygon counts.
        depths: How many holes lie around each triangle.
        features: The feature of each polygon.
        edges: The sides of triangles that lie on rings and lines.
        edge_sources: The input edge that each of those is a part of.
        duplicates: Each point that repeats an earlier one of its region in x and y, and that one.
    """

    points: Reals
    cells: Indices
    neighbours: Indices
    regions: Indices
    depths: Indices
    features: Indices
    edges: Indices
    edge_sources: Indices
    duplicates: Indices
    _properties: list[tuple[str | None, str | None]]

    def save(self, path: FilePath) -> None:
        """Writes the mesh in the format of the extension. GeoJSON keeps the features' properties."""
        self._parts().save(path)

    def _parts(self) -> Parts:
        parts = Parts(self.points, unsigned(self.cells), unsigned(self.neighbours))
        parts.regions, parts.depths = unsigned(self.regions), unsigned(self.depths)
        parts.edges, parts.edge_sources = unsigned(self.edges), unsigned(self.edge_sources)
        if len(self.features):
            parts.features, parts.properties = unsigned(self.features), self._properties
        return parts

    def __repr__(self) -> str:
        return f"<Regions: {len(self.points)} points, {len(self.features)} polygons, {len(self.cells)} cells>"

    def _repr_svg_(self) -> str | None:
        return self._parts().draw()


def constrained(
    source: Any, *, algorithm: str = "auto", crossings: str = "split", threads: int | None = None
) -> Regions:
    """Triangulates each polygon's even-odd region. Lines are breaklines, and points are spot heights.

    Args:
        source: One ring, the rings of one polygon, anything with `__geo_interface__`, a GeoJSON mapping, a
            sequence of those last two, or the path of a map. Without polygons, the convex hull is filled.
        algorithm: "auto", "hierarchical" or "insertion".
        crossings: "split" adds a point where edges cross, and "reject" raises `ValueError`.
        threads: How many to use. The default is all.
    """
    shapes = flatten(source)
    built = _native.constrained(shapes, algorithm, crossings, thread_count(threads, len(shapes["points"])))
    for lost, what in (built["empty"], "polygons without area"), (built["outside"], "points in no region"):
        if lost:
            warnings.warn(f"{what} are in no triangle: {len(lost)}. The first is {lost[0]}", stacklevel=2)
    return Regions(
        points=built["points"],
        cells=signed(built["cells"]),
        neighbours=signed(built["neighbours"]),
        regions=signed(built["regions"]),
        depths=signed(built["depths"]),
        features=np.array(shapes["features"], np.int32),
        edges=signed(built["edges"]),
        edge_sources=signed(built["edge_sources"]),
        duplicates=signed(built["duplicates"]),
        _properties=shapes["properties"],
    )
