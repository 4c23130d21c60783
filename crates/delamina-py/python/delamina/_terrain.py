"""Terrain from a survey: triangles, rasters and isolines."""

import operator
import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import (
    MANY_POINTS,
    FilePath,
    Indices,
    Reals,
    Unsigned,
    optional_count,
    rows,
    signed,
    thread_count,
    unsigned,
)
from ._exports import Json, Meshed, Simplices, collection, line_string, triangle_collection
from ._maps import prepare
from ._output import Origin, Parts, Place, crs_text
from ._shapes import Shapes, is_table, spots
from ._sketch import Sketch


@dataclass(frozen=True, eq=False)
class Dem:
    """Heights on square pixels.

    Attributes:
        heights: Rows from north to south, with NaN where there is no triangle.
        origin: x and y of the north-west corner.
        cell: The side of a pixel.
        crs: The coordinate system.
    """

    heights: NDArray[np.float32]
    origin: tuple[float, float]
    cell: float
    crs: str | None

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """West, east, south and north, as Matplotlib's `imshow` takes them."""
        west, north = self.origin
        height, width = (pixels * self.cell for pixels in self.heights.shape)
        return west, west + width, north - height, north

    def save(self, path: FilePath) -> None:
        """Writes a GeoTIFF, as `delamina terrain --dem` does."""
        heights = np.ascontiguousarray(self.heights, np.float32)
        for message in _native.save_dem(heights, self.origin, self.cell, self.crs, path):
            warnings.warn(message, stacklevel=2)

    def __repr__(self) -> str:
        return f"<Dem: {self.heights.shape[1]} by {self.heights.shape[0]} pixels of {self.cell}>"


@dataclass(frozen=True, eq=False)
class Isolines:
    """Lines of equal height, none of which cross or touch.

    Attributes:
        lines: The (n, 2) vertices of each, with the higher ground on the left. A ring ends where it starts.
        heights: The height of each, ascending.
        crs: The coordinate system.
    """

    lines: list[Reals]
    heights: Reals
    crs: str | None

    def save(self, path: FilePath) -> None:
        """Writes `.geojson`, `.fgb`, `.svg` or `.npz`, as `delamina terrain --isolines` does."""
        isolines = list(zip(self.heights.tolist(), self.lines, strict=True))
        Sketch(np.empty((0, 2)), self.crs, isolines=isolines).save(path)

    @property
    def __geo_interface__(self) -> Json:
        both = zip(self.lines, self.heights.tolist(), strict=True)
        return collection((line_string(line), {"height": height}) for line, height in both)

    def __repr__(self) -> str:
        return f"<Isolines: {len(self.lines)} lines on {len(set(self.heights.tolist()))} levels>"


@dataclass(frozen=True, eq=False)
class Terrain(Meshed):
    """The ground as triangles.

    Attributes:
        points: x, y and the height of each vertex.
        cells: The (t, 3) corners, counterclockwise.
        neighbours: The triangle opposite each corner, or -1 on the rim.
        edges: The sides that lie on breaklines and outlines.
        error: The most that a point which thinning left out is above or below the surface.
        classes: How many LiDAR points of each class were used.
        crs: The coordinate system.
    """

    points: Reals
    cells: Indices
    neighbours: Indices
    edges: Indices
    error: float
    classes: dict[int, int]
    crs: str | None

    def dem(
        self,
        cell: float,
        interpolation: str = "linear",
        *,
        max_pixels: int | None = None,
        threads: int | None = None,
    ) -> Dem:
        """The heights at the centres of pixels, whose edges are at multiples of `cell`.

        Args:
            cell: The side of a pixel.
            interpolation: "linear", or "natural" for natural neighbours.
            max_pixels: Allows this many, up to a billion. By default, 100 million or 100 for each point.
            threads: How many to use. The default is all.
        """
        limit = optional_count(max_pixels, "max_pixels")
        threads = thread_count(threads, MANY_POINTS)
        heights, origin = _native.rasterize(self._ground(), cell, interpolation, limit, threads)
        return Dem(heights, origin, float(cell), self.crs)

    def isolines(self, interval: float) -> Isolines:
        """The lines at each multiple of `interval`."""
        traced = _native.isolines(self._ground(), interval)
        lines = [line for _, line in traced]
        heights = np.array([height for height, _ in traced])
        return Isolines(lines, heights, self.crs)

    def save(self, path: FilePath, *, origin: Origin = None, per_triangle: bool = False) -> Place | None:
        """Writes the triangles, as `Regions.save` does."""
        points, cells, neighbours, edges = self._ground()
        parts = Parts(points, cells, neighbours, edges=edges if len(edges) else None, crs=self.crs)
        return parts.save(path, origin, per_triangle)

    @property
    def __geo_interface__(self) -> Json:
        return triangle_collection(self.points, self.cells)

    def _ground(self) -> tuple[Reals, Unsigned, Unsigned, Unsigned]:
        return self.points, unsigned(self.cells), unsigned(self.neighbours), unsigned(self.edges)

    def _simplices(self) -> Simplices:
        return Simplices(self.points, self.cells)

    def __repr__(self) -> str:
        return f"<Terrain: {len(self.points)} points, {len(self.cells)} cells>"


def checked_classes(classes: Iterable[int]) -> list[int]:
    """`classes`, which must be those of LiDAR points."""
    wanted = [operator.index(each) for each in classes]
    if not all(0 <= each <= 255 for each in wanted):
        raise ValueError(f"classes are from 0 to 255, and these are {wanted}")
    return wanted


def terrain(
    *sources: Any,
    classes: Iterable[int] = (),
    height_property: str | None = None,
    max_edge: float | None = None,
    tolerance: float | None = None,
    crs: Any = None,
    threads: int | None = None,
) -> Terrain:
    """Triangulates a survey.

    Args:
        sources: Each is an (n, 3) array of points, or the path of a LAS, LAZ, GeoTIFF, table or map, or
            shapes as `constrained` takes them. Lines are breaklines, and polygons are outlines.
        classes: Uses only the LiDAR points of these classes. 2 is the ground.
        height_property: The property that has the height of each feature, such as that of a contour line.
        max_edge: Removes the triangles with a longer side, at the rim and over voids.
        tolerance: Keeps few points, so that each of the others is within this height of the surface.
        crs: The coordinate system, in place of any that the sources name.
        threads: How many to use. The default is all.
    """
    wanted = checked_classes(classes)
    prepared: list[tuple[str, Shapes | list[FilePath], str | None]] = []
    messages: list[str] = []
    for number, source in enumerate(sources):
        name = str(source) if isinstance(source, str | os.PathLike) else f"source {number}"
        if is_table(source):
            points = rows(source, name, range(3, 4))
            prepared.append((name, spots(points), crs_text(crs)))
        else:
            given = prepare(source, crs, threads)
            prepared.append((name, given.source, given.crs))
            messages += given.warnings

    threads = thread_count(threads, MANY_POINTS)
    built = _native.terrain(prepared, wanted, height_property, max_edge, tolerance, threads)
    for message in messages + built["warnings"]:
        warnings.warn(message, stacklevel=2)
    return Terrain(
        points=built["points"],
        cells=signed(built["cells"]),
        neighbours=signed(built["neighbours"]),
        edges=signed(built["edges"]),
        error=built["error"],
        classes=dict(built["classes"]),
        crs=built["crs"],
    )
