"""Constrained triangulation of polygons, lines and spots."""

import json
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Indices, Reals, signed, unsigned
from ._exports import Json, Meshed, Simplices, triangle_collection
from ._maps import prepare
from ._output import Origin, Parts, Place


@dataclass(frozen=True, eq=False)
class Regions(Meshed):
    """The constrained Delaunay triangles of a map.

    Attributes:
        points: The input's points in order, then those that were added. A third column is height.
        cells: The (t, 3) corners, counterclockwise.
        neighbours: The triangle opposite each corner, or -1 at the rim of its region, or of all if welded.
        regions: The polygon of each triangle. Each part of a multipolygon counts.
        depths: How many holes lie around each triangle.
        features: The feature of each polygon.
        edges: The sides of triangles that lie on rings and lines.
        edge_sources: The input edge that each of those is a part of.
        duplicates: Each point that repeats an earlier one of its region in x and y, and that one.
        crs: The coordinate system, as a code such as "EPSG:25832" or as WKT.
        attributes: That of the region seed that reaches each triangle, or 0. None without such seeds.
        point_markers, point_attributes, edge_markers: Those of a `.poly` or `.node` file, or None.
        min_angle: The least angle that refinement pursued, less than was asked if its budget ran out.
        poor, large: The triangles that miss the bounds on the angle and on the size. None without refinement.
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
    # Pickles that lack these fields get the defaults.
    crs: str | None = None
    attributes: Reals | None = None
    point_markers: Indices | None = None
    point_attributes: Reals | None = None
    edge_markers: Indices | None = None
    min_angle: float | None = None
    poor: Indices | None = None
    large: Indices | None = None

    def save(self, path: FilePath, *, origin: Origin = None, per_triangle: bool = False) -> Place | None:
        """Writes the mesh in the format of the extension, and warns of what that cannot hold.

        Args:
            path: The file. `.geojson` and `.fgb` keep the features' properties.
            origin: What is subtracted from each point in `.stl`, `.glb`, `.ply` or `.obj`, so that map
                coordinates survive in float32. "auto" takes the middle of the points.
            per_triangle: Give GeoJSON a feature for each triangle, as `.fgb` always has.

        Returns:
            The origin, if one was asked for.
        """
        return self._parts().save(path, origin, per_triangle)

    def _parts(self) -> Parts:
        parts = Parts(
            points=self.points,
            cells=unsigned(self.cells),
            neighbours=unsigned(self.neighbours),
            regions=unsigned(self.regions),
            depths=unsigned(self.depths),
            edges=unsigned(self.edges),
            edge_sources=unsigned(self.edge_sources),
            crs=self.crs,
            attributes=self.attributes,
            point_markers=self.point_markers,
            point_attributes=self.point_attributes,
            edge_markers=self.edge_markers,
        )
        if len(self.features):
            parts.features = unsigned(self.features)
            parts.properties = self._properties
        return parts

    @property
    def __geo_interface__(self) -> Json:
        """A feature for each triangle, with its region and the properties of that polygon's feature."""
        of_regions = []
        for region, feature in enumerate(self.features):
            _, text = self._properties[feature]
            inherited = json.loads(text or "null") or {}
            of_regions.append({**inherited, "region": region})
        # Without polygons, the convex hull is the one region.
        if not of_regions:
            of_regions.append({"region": 0})
        return triangle_collection(self.points, self.cells, [of_regions[region] for region in self.regions])

    def _simplices(self) -> Simplices:
        return Simplices(self.points, self.cells, {"region": self.regions})

    def __repr__(self) -> str:
        return f"<Regions: {len(self.points)} points, {len(self.features)} polygons, {len(self.cells)} cells>"

    def _repr_svg_(self) -> str | None:
        return self._parts().draw()


@dataclass(frozen=True)
class Bounds:
    """The keywords of `constrained` that ask for a quality mesh."""

    min_angle: float | None = None
    max_area: float | None = None
    area_property: str | None = None
    size: Callable[[float, float], float] | None = None
    conforming: bool = False
    keep_edges: str | None = None
    smooth: int = 0
    weld: bool = False


def constrained(
    source: Any,
    *,
    segments: ArrayLike | None = None,
    holes: ArrayLike | None = None,
    regions: ArrayLike | None = None,
    crs: Any = None,
    algorithm: str = "auto",
    crossings: str = "split",
    threads: int | None = None,
    min_angle: float | None = None,
    max_area: float | None = None,
    area_property: str | None = None,
    size: Callable[[float, float], float] | None = None,
    conforming: bool = False,
    keep_edges: str | None = None,
    smooth: int = 0,
    weld: bool = False,
) -> Regions:
    """Triangulates each polygon's even-odd region. Lines are breaklines, and points are spot heights.

    Points without a height, beside others with one, are draped on those.

    Args:
        source: One ring, or the rings of one polygon, as arrays or `LinearRing`s. Or anything with
            `__geo_interface__`, a GeoJSON mapping, or a sequence of those, in which None is a feature without
            a geometry. Or the path of a map, or several. Without polygons, the convex hull is filled.
        segments: Pairs of indices into `source`, which is then an array of vertices. They are walls, as in a
            `.poly` file: what they do not shut off from the outside is removed. `source` may also be a
            mapping with `vertices`, and any of `segments`, `holes` and `regions`.
        holes: With segments, a point in each hole.
        regions: With segments, the x, y and attribute of a point in each region. A fourth column is the
            greatest area there, which holds once any bound is set.
        crs: The coordinate system, in place of any that the source names: a code, WKT, or a `pyproj.CRS`.
            Nothing is reprojected.
        algorithm: "auto", "hierarchical" or "insertion".
        crossings: "split" adds a point where edges cross, and "reject" raises `ValueError`.
        threads: How many to use. The default is all.
        min_angle: Adds points until no angle has fewer degrees. Above 30 it is tried under a budget.
        max_area: Adds points until no triangle is larger.
        area_property: The property that gives each polygon its own greatest area.
        size: `size(x, y)` is the greatest length of the sides of a triangle with its centroid there.
        conforming: Splits edges until the mesh is truly Delaunay, with its circumcentres inside.
        keep_edges: Adds no points on the "boundary", or on "all" constrained edges.
        smooth: Evens out the added points in so many passes, within the bounds.
        weld: Makes one mesh of all polygons, with shared points and neighbours across their borders.
    """
    if segments is not None or holes is not None or regions is not None:
        source = {"vertices": source, "segments": segments, "holes": holes, "regions": regions}
    if smooth < 0:
        raise ValueError(f"smooth is a number of passes, and cannot be {smooth}")
    bounds = Bounds(
        min_angle, max_area, area_property, size, bool(conforming), keep_edges, smooth, bool(weld)
    )
    mesh, messages = build(source, crs, algorithm, crossings, threads, bounds)
    if isinstance(source, Mapping) and "vertices" in source:
        for key in "vertex_markers", "vertex_attributes", "segment_markers":
            if source.get(key) is not None:
                messages.append(f"{key} is ignored; to keep it, give a .poly file")
    for message in messages:
        warnings.warn(message, stacklevel=2)
    return mesh


def build(
    source: Any, crs: Any, algorithm: str, crossings: str, threads: int | None, bounds: Bounds | None = None
) -> tuple[Regions, list[str]]:
    """Does the work of `constrained`, and returns the warnings instead of raising them."""
    given = prepare(source, crs, threads)
    bounds = bounds or Bounds()
    built = _native.constrained(given.source, given.crs, algorithm, crossings, bounds, given.threads)
    mesh = Regions(
        points=built["points"],
        cells=signed(built["cells"]),
        neighbours=signed(built["neighbours"]),
        regions=signed(built["regions"]),
        depths=signed(built["depths"]),
        features=signed(built["features"]),
        edges=signed(built["edges"]),
        edge_sources=signed(built["edge_sources"]),
        duplicates=signed(built["duplicates"]),
        _properties=built["properties"],
        crs=built["crs"],
        attributes=built["attributes"],
        point_markers=built["point_markers"],
        point_attributes=built["point_attributes"],
        edge_markers=built["edge_markers"],
        min_angle=built["min_angle"],
        poor=None if built["poor"] is None else signed(built["poor"]),
        large=None if built["large"] is None else signed(built["large"]),
    )
    return mesh, given.warnings + built["warnings"]
