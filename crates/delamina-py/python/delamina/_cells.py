"""Voronoi cells within polygons, and behind walls."""

import warnings
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Indices, Reals, rows, signed, thread_count
from ._exports import Json, collection, multipolygon
from ._maps import prepare
from ._sketch import Sketch


@dataclass(frozen=True, eq=False)
class Cells:
    """An area, shared among sites. A polygon is a list of rings: its shell, and then its holes.

    Attributes:
        points: The sites, as they were given.
        polygons: For each site, the polygons of its cell. There may be none, or several.
        unseen: The polygons from which no site can be seen.
        duplicates: Each point that repeats an earlier one, and that one.
        crs: The coordinate system.
    """

    points: Reals
    polygons: list[list[list[Reals]]]
    unseen: list[list[Reals]]
    duplicates: Indices
    crs: str | None
    _edges: Reals

    def save(self, path: FilePath) -> None:
        """Writes `.geojson`, `.fgb`, `.svg` or `.npz`, as `delamina voronoi --within` does."""
        self._sketch().save(path)

    def _sketch(self) -> Sketch:
        repeats = set(self.duplicates[:, 0].tolist())
        cells = [(site, parts) for site, parts in enumerate(self.polygons) if site not in repeats]
        return Sketch(self.points, self.crs, self._edges, cells=cells)

    @property
    def __geo_interface__(self) -> Json:
        cells = self._sketch().cells or []
        return collection((multipolygon(parts), {"site": site}) for site, parts in cells)

    def __repr__(self) -> str:
        return f"<Cells: {len(self.points)} points, {sum(map(len, self.polygons))} polygons>"

    def _repr_svg_(self) -> str | None:
        return self._sketch().draw()


def voronoi_within(
    points: ArrayLike,
    within: Any,
    *,
    walls: bool = False,
    box: tuple[float, float, float, float] | None = None,
    crs: Any = None,
    threads: int | None = None,
) -> Cells:
    """The Voronoi cells of (n, 2) points, within polygons.

    Args:
        points: The sites.
        within: The polygons, and any lines, in a form that `constrained` takes.
        walls: Gives each place to the nearest site that it can see, past all edges and lines.
        box: (x0, y0, x1, y1): what is shared if there are walls and no polygons. By default it holds all.
        crs: The coordinate system, in place of any that the polygons name.
        threads: How many to use. The default is all.
    """
    sites = rows(points, "points", range(2, 3)).copy()
    area = prepare(within, crs, threads)
    # 0 stands for all threads, so all are used if either the map or the sites are large.
    threads = min(area.threads, thread_count(threads, len(sites)))
    built = _native.cells(sites, area.source, area.crs, bool(walls), box, threads)
    for message in area.warnings + built["warnings"]:
        warnings.warn(message, stacklevel=2)
    return Cells(
        points=sites,
        polygons=built["polygons"],
        unseen=built["unseen"],
        duplicates=signed(built["duplicates"]),
        crs=built["crs"],
        _edges=built["edges"],
    )
