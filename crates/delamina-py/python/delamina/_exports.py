"""Results as other libraries take them. None of those is imported before it is asked for."""

import importlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Indices, Reals, Unsigned

Json = dict[str, Any]


@dataclass
class Simplices:
    """The points and the cells of a result. The cells fill their space, or else are a surface in it."""

    points: Reals
    cells: Indices | Unsigned
    cell_data: dict[str, NDArray[Any]] = field(default_factory=dict)


class Meshed:
    """A result that has cells, and so can be exported."""

    def _simplices(self) -> Simplices:
        """Its cells of the highest dimension."""
        raise NotImplementedError

    def to_meshio(self) -> Any:
        """A `meshio.Mesh` of the tetrahedra, or without any of the triangles."""
        mesh = self._simplices()
        kind = {2: "line", 3: "triangle", 4: "tetra"}.get(mesh.cells.shape[1])
        if kind is None or mesh.points.shape[1] > 3:
            raise ValueError(f"meshio has no meshes of {mesh.points.shape[1]} dimensions")
        data = {name: [values] for name, values in mesh.cell_data.items()}
        return importlib.import_module("meshio").Mesh(mesh.points, [(kind, mesh.cells)], cell_data=data)

    def to_matplotlib(self) -> Any:
        """A `matplotlib.tri.Triangulation`, for `triplot`, `tricontourf` or `plot_trisurf`."""
        mesh = self._triangles()
        if mesh.cells.shape[1] != 3:
            raise ValueError(
                f"Matplotlib draws triangles, and these cells have {mesh.cells.shape[1]} corners"
            )
        x, y = mesh.points.T[:2]
        return importlib.import_module("matplotlib.tri").Triangulation(x, y, mesh.cells)

    def _triangles(self) -> Simplices:
        """Its triangles. A result that also has tetrahedra overrides this."""
        return self._simplices()


def need_plane(points: Reals) -> None:
    """Makes `hasattr(result, "__geo_interface__")` false for what is no map."""
    if points.shape[1] != 2:
        raise AttributeError(
            f"only a result in the plane has __geo_interface__, and this has {points.shape[1]} dimensions"
        )


def closed(rings: Iterable[Reals]) -> list[Any]:
    """The coordinates of a GeoJSON polygon, in which each ring ends with its first point again."""
    coordinates = []
    for ring in rings:
        corners = ring.tolist()
        if corners:
            coordinates.append([*corners, corners[0]])
    return coordinates


def polygon(rings: Iterable[Reals]) -> Json:
    return {"type": "Polygon", "coordinates": closed(rings)}


def multipolygon(parts: Iterable[Iterable[Reals]]) -> Json:
    return {"type": "MultiPolygon", "coordinates": [closed(rings) for rings in parts]}


def line_string(points: Reals) -> Json:
    return {"type": "LineString", "coordinates": points.tolist()}


def collection(features: Iterable[tuple[Json, Json]]) -> Json:
    """The feature collection of geometries, each with its properties."""
    listed = [{"type": "Feature", "geometry": shape, "properties": own} for shape, own in features]
    return {"type": "FeatureCollection", "features": listed}


def triangle_collection(points: Reals, cells: Indices, properties: Sequence[Json] | None = None) -> Json:
    """A feature for each triangle, with its number and any further `properties`."""
    rings = points[np.column_stack([cells, cells[:, 0]])].tolist()
    features = []
    for cell, ring in enumerate(rings):
        inherited = properties[cell] if properties else {}
        features.append(({"type": "Polygon", "coordinates": [ring]}, {**inherited, "cell": cell}))
    return collection(features)
