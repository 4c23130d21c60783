"""Voronoi diagrams, Euclidean and hyperbolic."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Indices, Reals, rows, signed, thread_count
from ._exports import Json, collection, polygon
from ._output import MOST_DRAWN, crs_text


@dataclass(frozen=True, eq=False)
class Sites:
    """All that a diagram is built from."""

    points: Reals
    metric: str
    box: tuple[float, float, float, float] | None


@dataclass(frozen=True, eq=False)
class Diagram(Sites):
    """A Voronoi diagram in the plane.

    Attributes:
        points, metric, box: As they were given.
        vertices: The points that are equally near to three sites or more, and no nearer to any other.
        vertex_sites: The three least sites of each.
        edge_sites: The sites on the left and on the right of each edge.
        edge_vertices: The vertices at which it starts and ends, or -1 for an end at infinity.
        ideal_ends: Those ends in their order: a direction, or a point of the hyperbolic plane's boundary.
        duplicates: Each point that repeats an earlier one, and that one.
    """

    vertices: Reals
    vertex_sites: Indices
    edge_sites: Indices
    edge_vertices: Indices
    ideal_ends: Reals
    duplicates: Indices

    @cached_property
    def polygons(self) -> list[Reals]:
        """The corners of each point's cell, counterclockwise. Euclidean cells are clipped to the box."""
        corners, starts = _native.polygons(self)
        return [corners[start:end] for start, end in pairwise(starts)]

    def nearest(self, points: ArrayLike) -> Indices:
        """A site nearest to each of `points`, exactly. Each call builds the diagram, so ask for many."""
        return signed(_native.nearest(self, rows(points, "points", range(2, 3))))

    def save(self, path: FilePath, *, crs: Any = None) -> None:
        """Writes `.svg`, `.geojson`, `.fgb` or `.npz`, as `delamina voronoi` does, in this `crs`."""
        for message in _native.save_diagram(self, path, crs_text(crs)):
            warnings.warn(message, stacklevel=2)

    @property
    def __geo_interface__(self) -> Json:
        cells = [(site, corners) for site, corners in enumerate(self.polygons) if len(corners)]
        return collection((polygon([corners]), {"site": site}) for site, corners in cells)

    def __repr__(self) -> str:
        return f"<Diagram, {self.metric}: {len(self.points)} points, {len(self.vertices)} vertices>"

    def _repr_svg_(self) -> str | None:
        return _native.draw_diagram(self) if len(self.points) <= MOST_DRAWN else None


def voronoi(
    points: ArrayLike,
    *,
    metric: str = "euclidean",
    box: tuple[float, float, float, float] | None = None,
    threads: int | None = None,
) -> Diagram:
    """The Voronoi diagram of (n, 2) points. `voronoi_within` keeps the cells within polygons.

    Args:
        points: The sites.
        metric: "euclidean", "half-plane" for sites with y > 0, or "disk" for sites within the unit circle.
        box: (x0, y0, x1, y1): what polygons are clipped to and pictures show. By default, all sites.
        threads: How many to use. The default is all.
    """
    sites = Sites(rows(points, "points", range(2, 3)).copy(), metric, box)
    built = _native.voronoi(sites, thread_count(threads, len(sites.points)))
    return Diagram(
        points=sites.points,
        metric=metric,
        box=box,
        vertices=built["vertices"],
        vertex_sites=signed(built["vertex_sites"]),
        edge_sites=signed(built["edge_sites"]),
        edge_vertices=signed(built["edge_vertices"]),
        ideal_ends=built["ideal_ends"],
        duplicates=signed(built["duplicates"]),
    )
