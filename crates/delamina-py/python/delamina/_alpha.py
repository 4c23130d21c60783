"""Alpha shapes, in the plane and in space."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Indices, Reals, rows, signed, thread_count, unsigned
from ._exports import Json, Meshed, Simplices, multipolygon, need_plane
from ._output import Parts, crs_text
from ._sketch import Sketch


@dataclass(frozen=True, eq=False)
class AlphaShape(Meshed):
    """What a disk or a ball leaves of the hull of some points. Corners are indices of those.

    Attributes:
        points: As they were given.
        radius: The one that was given or chosen.
        polygons: In the plane, the rings of each piece: its shell, and then its holes.
        cells: In space, the tetrahedra.
        triangles: In space, their boundary, facing outward.
        pinches: The number of edges along which that touches itself.
        outside: The points that are not in the shape.
    """

    points: Reals
    radius: float
    polygons: list[list[Indices]]
    cells: Indices
    triangles: Indices
    pinches: int
    outside: Indices

    def save(self, path: FilePath, *, crs: Any = None) -> None:
        """Writes the outline or the surface, as `delamina alpha` does, in this `crs`."""
        if self.points.shape[1] == 2:
            self._sketch(crs_text(crs)).save(path)
        else:
            Parts(self.points, unsigned(self.triangles), crs=crs_text(crs)).save(path)

    def _sketch(self, crs: str | None) -> Sketch:
        return Sketch(self.points, crs, pieces=[list(map(unsigned, rings)) for rings in self.polygons])

    @property
    def __geo_interface__(self) -> Json:
        need_plane(self.points)
        return multipolygon([self.points[ring] for ring in rings] for rings in self.polygons)

    def _simplices(self) -> Simplices:
        if self.points.shape[1] == 2:
            raise ValueError("an outline in the plane has no cells; its polygons are in __geo_interface__")
        return Simplices(self.points, self.cells)

    def _triangles(self) -> Simplices:
        return Simplices(self._simplices().points, self.triangles)

    def __repr__(self) -> str:
        in_plane = self.points.shape[1] == 2
        size = f"{len(self.polygons)} polygons" if in_plane else f"{len(self.triangles)} triangles"
        return f"<AlphaShape: {len(self.points)} points, radius {self.radius:.6g}, {size}>"

    def _repr_svg_(self) -> str | None:
        return self._sketch(None).draw() if self.points.shape[1] == 2 else None


def alpha_shape(
    points: ArrayLike, radius: float | None = None, *, fill_holes: bool = False, threads: int | None = None
) -> AlphaShape:
    """The concave outline of (n, 2) points, or the surface of (n, 3) points.

    Args:
        points: The points.
        radius: The shape has the Delaunay cells of at most this circumradius. By default it is the least at
            which the shape is one piece with all points.
        fill_holes: Keeps all that a disk or ball of that radius cannot reach from outside.
        threads: How many to use. The default is all.
    """
    given = rows(points, "points", range(2, 4)).copy()
    built = _native.alpha_shape(given, radius, bool(fill_holes), thread_count(threads, len(given)))
    return AlphaShape(
        points=given,
        radius=built["radius"],
        polygons=[list(map(signed, rings)) for rings in built["polygons"]],
        cells=signed(built["cells"]),
        triangles=signed(built["triangles"]),
        pinches=built["pinches"],
        outside=signed(built["outside"]),
    )
