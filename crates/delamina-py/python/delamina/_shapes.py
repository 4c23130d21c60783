"""Flattens rings, GeoJSON-like objects and segments into runs of one array of points."""

import json
import math
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Reals, Unsigned, rows
from ._output import crs_text

# Where the points of a ring, a line or some spots start and end in `Shapes.points`.
Run = tuple[int, int]


@dataclass
class Shapes:
    """A map, as the native module takes it.

    Attributes:
        polygons: For each, its feature and its rings.
        properties: The id and the properties of each feature, as JSON.
        regions: The x, y, attribute and greatest area of each seed.
        systems: For each coordinate system that was found, the place where, and the system.
    """

    points: Reals = field(default_factory=lambda: np.empty((0, 2)))
    polygons: list[tuple[int, list[Run]]] = field(default_factory=list)
    lines: list[Run] = field(default_factory=list)
    spots: list[Run] = field(default_factory=list)
    line_features: list[int] = field(default_factory=list)
    spot_features: list[int] = field(default_factory=list)
    properties: list[tuple[str | None, str | None]] = field(default_factory=list)
    segments: Unsigned = field(default_factory=lambda: np.empty((0, 2), np.uint32))
    holes: Reals = field(default_factory=lambda: np.empty((0, 2)))
    regions: Reals = field(default_factory=lambda: np.empty((0, 4)))
    systems: list[tuple[str, str | None]] = field(default_factory=list)


def spots(points: Reals) -> Shapes:
    """Points that are not joined, as one feature."""
    return Shapes(points, spots=[(0, len(points))], spot_features=[0], properties=[(None, None)])


def graph(
    vertices: ArrayLike, segments: ArrayLike | None, holes: ArrayLike | None, regions: ArrayLike | None
) -> Shapes:
    """Vertices with the segments between them, as in a `.poly` file."""
    points = rows(vertices, "vertices", range(2, 4))
    shapes = spots(points)
    ends = rows([] if segments is None else segments, "segments", range(2, 3))
    is_vertex = (ends >= 0) & (ends < len(points)) & (ends == np.floor(ends))
    if not is_vertex.all():
        at = int(is_vertex.all(axis=1).argmin())
        raise ValueError(
            f"segment {at} is {ends[at].tolist()}, and the vertices count from 0 to {len(points) - 1}"
        )
    shapes.segments = ends.astype(np.uint32)
    if holes is not None:
        shapes.holes = rows(holes, "holes", range(2, 3))
    if regions is not None:
        seeds = rows(regions, "regions", range(3, 5))
        shapes.regions = np.full((len(seeds), 4), np.inf)
        shapes.regions[:, : seeds.shape[1]] = seeds
        # As in Triangle, an area that is negative is no bound.
        has_bound = shapes.regions[:, 3] > 0
        shapes.regions[~has_bound, 3] = np.inf
    if not len(ends) and (len(shapes.holes) or len(shapes.regions)):
        raise ValueError("holes and regions spread up to segments, and there are none")
    return shapes


def flatten(source: Any) -> Shapes:
    """The map that `source` stands for; see `constrained`."""
    builder = _Builder()
    if _is_shape(source):
        builder.add(source)
        return builder.finish()
    is_numbers = isinstance(source, np.ndarray) and source.dtype != object
    items = source if is_numbers else listed(source)
    if _is_one_ring(items):
        builder.add({"type": "Polygon", "coordinates": [items]})
    elif all(_is_ring(item) for item in items):
        builder.add({"type": "Polygon", "coordinates": [_coordinates(ring) for ring in items]})
    else:
        for item in items:
            builder.add(item)
    return builder.finish()


def listed(source: Any) -> list[Any]:
    """The items of `source`."""
    if not isinstance(source, Iterable):
        raise ValueError(f"{type(source).__name__} is neither rings, a path, nor has __geo_interface__")
    return list(source)


def is_sequence(source: Any) -> bool:
    """Whether `source` is a list of things, and neither a shape nor an array of numbers."""
    is_numbers = isinstance(source, np.ndarray) and source.dtype.kind not in "OU"
    return isinstance(source, Iterable) and not _is_shape(source) and not is_numbers


def is_table(source: Any) -> bool:
    """Whether `source` is rows of numbers, and neither a path nor shapes."""
    if isinstance(source, str) or _is_shape(source) or not hasattr(source, "__len__"):
        return False
    return _is_one_ring(source if isinstance(source, list | tuple) else np.asarray(source))


def _is_shape(item: Any) -> bool:
    return isinstance(item, Mapping) or hasattr(item, "__geo_interface__")


def _is_null(item: Any) -> bool:
    """Whether `item` is a missing geometry, for which pandas has NaN."""
    return item is None or (isinstance(item, float) and math.isnan(item))


def _is_one_ring(items: Any) -> bool:
    """Whether the first of `items` is a point."""
    if len(items) == 0 or _is_shape(items[0]):
        return False
    return np.ndim(items[0]) == 1 and len(items[0]) > 0


def _is_ring(item: Any) -> bool:
    is_array = not _is_shape(item) and not _is_null(item)
    return is_array or type(item).__name__ == "LinearRing"


def _has_only_measures(item: Any) -> bool:
    """Whether a third coordinate of `item` is a measure, which in `__geo_interface__` looks like a height."""
    try:
        return bool(item.has_m) and not item.has_z
    except Exception:  # Most shapes lack the attribute, and Shapely raises its own error on an older GEOS.
        return False


def _coordinates(ring: Any) -> Any:
    if not _is_shape(ring):
        return ring
    points = ring.__geo_interface__["coordinates"]
    return [point[:2] for point in points] if _has_only_measures(ring) else points


def _plain(value: Any) -> Any:
    """`value` in the types of JSON, which has no NaN."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _text(value: Any) -> str | None:
    return None if value is None else json.dumps(_plain(value), default=str)


def _system(item: Any) -> str | None:
    """The coordinate system of a GeoDataFrame, a GeoJSON mapping, or a Shapely geometry with an SRID."""
    if isinstance(item, Mapping):
        member = item.get("crs")
        name = member
        if isinstance(member, Mapping):
            name = (member.get("properties") or {}).get("name")
        return None if name is None else str(name)
    # A Shapely geometry can exist only if Shapely has been imported, so it need not be imported here.
    shapely = sys.modules.get("shapely")
    if shapely is not None and isinstance(item, getattr(shapely, "Geometry", ())):
        srid = shapely.get_srid(item)
        return crs_text(srid) if srid > 0 else None
    return crs_text(getattr(item, "crs", None) or None)


class _Builder:
    """Collects shapes one by one. Their points are kept run by run, until `finish` joins them."""

    def __init__(self) -> None:
        self.runs: list[Reals] = []
        self.end = 0
        self.shapes = Shapes()

    def add(self, item: Any, original: Any = None) -> None:
        """Adds a geometry, a feature, a collection of features, or a feature without a geometry.

        `original` is the object that a feature's geometry was made from, which knows more than its mapping.
        """
        number = len(self.shapes.properties)
        if _is_null(item):
            self.shapes.properties.append((None, None))
            return
        shape = getattr(item, "__geo_interface__", item)
        if system := _system(item):
            self.shapes.systems.append((f"feature {number}", system))
        try:
            if shape["type"] == "FeatureCollection":
                originals = iter(getattr(item, "geometry", ()))
                for feature in shape["features"]:
                    self.add(feature, next(originals, None))
            elif shape["type"] == "Feature":
                feature_id = _text(shape.get("id"))
                properties = _text(shape.get("properties"))
                self.shapes.properties.append((feature_id, properties))
                self.geometry(original if _has_only_measures(original) else shape["geometry"], number)
            else:
                self.shapes.properties.append((None, None))
                self.geometry(item if _has_only_measures(item) else shape, number)
        except (KeyError, TypeError, IndexError) as error:
            raise ValueError(f"feature {number} is not laid out as GeoJSON: {error!r}") from None

    def geometry(self, item: Any, feature: int) -> None:
        """Adds the rings, lines or spots of a geometry that belongs to `feature`."""
        shape = getattr(item, "__geo_interface__", item)
        if shape is None:
            return
        kind = shape["type"]
        if kind == "GeometryCollection":
            for member in getattr(item, "geoms", shape["geometries"]):
                self.geometry(member, feature)
            return
        width = 2 if _has_only_measures(item) else 3
        parts = shape["coordinates"] if kind.startswith("Multi") else [shape["coordinates"]]
        match kind.removeprefix("Multi"):
            case "Polygon":
                for rings in parts:
                    runs = [self.run(ring, feature, width) for ring in rings]
                    self.shapes.polygons.append((feature, runs))
            case "LinearRing":
                for ring in parts:
                    self.shapes.polygons.append((feature, [self.run(ring, feature, width)]))
            case "LineString":
                self.shapes.lines += [self.run(line, feature, width) for line in parts]
                self.shapes.line_features += [feature] * len(parts)
            case "Point":
                points = [point for point in parts if len(point)]
                self.shapes.spots.append(self.run(points, feature, width))
                self.shapes.spot_features.append(feature)
            case _:
                raise ValueError(f"feature {feature} has the unknown type {kind!r}")

    def run(self, coordinates: Any, feature: int, width: int) -> Run:
        """Adds points, with at most `width` of their coordinates."""
        points = rows(coordinates, f"the coordinates of feature {feature}", range(2, 5))[:, :width]
        self.runs.append(points)
        start = self.end
        self.end += len(points)
        return start, self.end

    def finish(self) -> Shapes:
        """The shapes, with all points in one array. If only some have a height, the others get NaN."""
        has_heights = any(run.shape[1] == 3 for run in self.runs)
        points = np.full((self.end, 3 if has_heights else 2), np.nan)
        start = 0
        for run in self.runs:
            points[start : start + len(run), : run.shape[1]] = run
            start += len(run)
        self.shapes.points = points
        return self.shapes
