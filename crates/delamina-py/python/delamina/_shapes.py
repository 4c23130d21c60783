"""Flattens rings and GeoJSON-like objects into runs of one array of points."""

import json
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _native
from ._arrays import Reals, rows


def flatten(source: Any) -> "_native.Map":
    """The map that `source` stands for; see `constrained`."""
    if isinstance(source, str | os.PathLike):
        return _native.read_shapes(source)
    builder = _Builder()
    if _is_shape(source):
        builder.add(source)
        return builder.finish()
    items = source if isinstance(source, np.ndarray) and source.dtype != object else _listed(source)
    if len(items) and _is_shape(items[0]):
        for item in items:
            builder.add(item)
    else:
        is_one_ring = len(items) > 0 and np.ndim(items[0]) == 1 and len(items[0]) > 0
        builder.add({"type": "Polygon", "coordinates": [items] if is_one_ring else items})
    return builder.finish()


def _listed(source: Any) -> list[Any]:
    if not isinstance(source, Iterable):
        raise ValueError(f"{type(source).__name__} is neither rings, a path, nor has __geo_interface__")
    return list(source)


def _is_shape(item: Any) -> bool:
    return isinstance(item, Mapping) or hasattr(item, "__geo_interface__")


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


class _Builder:
    def __init__(self) -> None:
        self.runs: list[Reals] = []
        self.end = 0
        self.map: _native.Map = {
            "points": np.empty((0, 2)),
            "polygons": [],
            "lines": [],
            "spots": [],
            "features": [],
            "properties": [],
        }

    def add(self, item: Any) -> None:
        """Adds a geometry, a feature, or a collection of features."""
        shape, number = getattr(item, "__geo_interface__", item), len(self.map["properties"])
        try:
            if shape["type"] == "FeatureCollection":
                for feature in shape["features"]:
                    self.add(feature)
            elif shape["type"] == "Feature":
                self.map["properties"].append((_text(shape.get("id")), _text(shape.get("properties"))))
                self.geometry(shape["geometry"], number)
            else:
                self.map["properties"].append((None, None))
                self.geometry(shape, number)
        except (KeyError, TypeError) as error:
            raise ValueError(f"feature {number} is not laid out as GeoJSON: {error!r}") from None

    def geometry(self, item: Any, feature: int) -> None:
        shape = getattr(item, "__geo_interface__", item)
        if shape is None:
            return
        kind = shape["type"]
        if kind == "GeometryCollection":
            for member in shape["geometries"]:
                self.geometry(member, feature)
            return
        parts = shape["coordinates"] if kind.startswith("Multi") else [shape["coordinates"]]
        match kind.removeprefix("Multi"):
            case "Polygon":
                self.map["polygons"] += [[self.run(ring, feature) for ring in rings] for rings in parts]
                self.map["features"] += [feature] * len(parts)
            case "LineString" | "LinearRing":
                self.map["lines"] += [self.run(line, feature) for line in parts]
            case "Point":
                self.map["spots"].append(self.run([point for point in parts if len(point)], feature))
            case _:
                raise ValueError(f"feature {feature} has the unknown type {kind!r}")

    def run(self, coordinates: Any, feature: int) -> tuple[int, int]:
        points = rows(coordinates, f"the coordinates of feature {feature}", range(2, 5))[:, :3]
        self.runs.append(points)
        self.end += len(points)
        return self.end - len(points), self.end

    def finish(self) -> "_native.Map":
        """Points without a height, beside others with one, get NaN."""
        points, start = np.full((self.end, max([2, *(run.shape[1] for run in self.runs)])), np.nan), 0
        for run in self.runs:
            points[start : start + len(run), : run.shape[1]] = run
            start += len(run)
        self.map["points"] = points
        return self.map
