"""Meshes on their way to files and pictures."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from . import _native
from ._arrays import FilePath, Indices, Reals, Unsigned, reals

Origin: TypeAlias = str | Sequence[float] | None
Place: TypeAlias = tuple[float, float, float]

MOST_DRAWN = 20_000  # More cells than this make a notebook slow.


def crs_text(crs: Any) -> str | None:
    """The text of a coordinate system that is given as text, as an EPSG number, or as a `pyproj.CRS`."""
    if crs is None:
        return None
    if hasattr(crs, "to_wkt"):
        # pyproj keeps the text that it was made from, which may be a short code.
        given = str(getattr(crs, "srs", ""))
        crs = given if given.upper().startswith(("EPSG:", "ESRI:", "OGC:")) else crs.to_wkt()
    return _native.checked_crs(f"EPSG:{crs}" if str(crs).isdigit() else str(crs))


@dataclass
class Parts:
    """All that a file can say of a mesh."""

    points: Reals
    cells: Unsigned
    neighbours: Unsigned | None = None
    slab_starts: list[int] | None = None
    regions: Unsigned | None = None
    depths: Unsigned | None = None
    features: Unsigned | None = None
    edges: Unsigned | None = None
    edge_sources: Unsigned | None = None
    properties: list[tuple[str | None, str | None]] | None = None
    name: str | None = None
    colour: tuple[int, int, int] | None = None
    crs: str | None = None
    space: str | None = None
    attributes: Reals | None = None
    point_markers: Indices | None = None
    point_attributes: Reals | None = None
    edge_markers: Indices | None = None
    origin: list[float] | None = None
    is_centred: bool = False
    per_triangle: bool = False
    unit: float | None = None
    # The material of each cell; each material with its name; the triangles between materials; and the
    # materials on the two sides of each of those.
    materials: tuple[Unsigned, list[tuple[int, str]], Unsigned, Unsigned] | None = None

    def write(self, path: FilePath) -> "_native.Saved":
        """Writes the mesh, and raises no warning."""
        return _native.save(self, path)

    def save(self, path: FilePath, origin: Origin = None, per_triangle: bool = False) -> Place | None:
        """Writes the mesh, and returns the origin. Warnings point at the caller of the result's `save`."""
        self.per_triangle = bool(per_triangle)
        self.is_centred = isinstance(origin, str) and origin == "auto"
        if origin is not None and not self.is_centred:
            if isinstance(origin, str) or len(origin) not in (2, 3):
                raise ValueError(f'origin must be "auto" or two or three numbers, and is {origin!r}')
            coordinates = reals(origin, "origin").tolist()
            self.origin = coordinates if len(coordinates) == 3 else [*coordinates, 0.0]
        saved = self.write(path)
        for message in saved["warnings"]:
            warnings.warn(message, stacklevel=3)
        return saved["origin"]

    def draw(self) -> str | None:
        """The triangles as SVG, or None if the cells are not triangles or are too many."""
        if self.cells.shape[1] != 3 or len(self.cells) > MOST_DRAWN:
            return None
        return _native.draw(self)
