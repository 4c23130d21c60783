"""One Delaunay triangulation, by tiles."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from distributed import Client

from .._arrays import FilePath, Indices, Reals, unsigned
from .._exports import Meshed, Simplices
from .._output import Origin, Parts, Place, crs_text
from ._inputs import read
from ._pieces import Report
from ._rounds import triangulate
from ._stages import checked_capacity, joinable, staged


def delaunay(
    tiles: Any,
    folder: FilePath,
    *,
    xy: bool = False,
    crs: Any = None,
    max_points: int = 2_000_000,
    client: Client | None = None,
) -> Report:
    """The Delaunay triangulation of the points of all tiles together, in the plane or in space.

    Args:
        tiles: Files of points, a folder of them, functions that return (n, 2) or (n, 3) arrays, or a Dask
            array of such rows. Each tile must fit in a worker. They may overlap, repeat points, and be empty.
        folder: Where the files go. Each `input-*.points.npy` has the points of a tile, which are numbered
            tile after tile. Each `round*.cells.npy` has some of the cells, as rows of those numbers.
        xy: Triangulates in x and y, and carries z as a height.
        crs: The coordinate system, in place of any that the files name.
        max_points: About the most points of the tiles' borders that a worker takes at once.
        client: The cluster.

    Returns:
        The pieces of all stages. The last is called "whole". Its facts are `points`, `cells`, `duplicates`,
        and `rounds`: how many points went into each. If a piece fails, the job ends after its stage, with
        a warning and with `errors` in the report.

    Raises:
        ValueError: The tiles do not go together, their points are flat, or their border does not shrink.
    """
    capacity = checked_capacity(max_points)
    system = crs_text(crs)
    with staged("delaunay", folder, client) as stages:
        inputs = read(stages, tiles, [], system, is_terrain=False)
        triangulate(stages, inputs, 2 if xy else inputs.width, capacity)
    return stages.report()


@dataclass(frozen=True, eq=False)
class Triangulation(Meshed):
    """The pieces of `delaunay` as one mesh.

    Attributes:
        points: Those of all tiles, in order. One that repeats an earlier one is no cell's corner.
        cells: The corners of each triangle or tetrahedron, positively oriented.
        crs: The coordinate system.
    """

    points: Reals
    cells: Indices
    crs: str | None

    def save(self, path: FilePath, *, origin: Origin = None, per_triangle: bool = False) -> Place | None:
        """Writes the mesh, as `Delaunay.save` does."""
        return Parts(self.points, unsigned(self.cells), crs=self.crs).save(path, origin, per_triangle)

    def _simplices(self) -> Simplices:
        return Simplices(self.points, self.cells)

    def __repr__(self) -> str:
        return f"<Triangulation: {len(self.points)} points, {len(self.cells)} cells>"


def join_delaunay(report: Report) -> Triangulation:
    """Reads the pieces of `delaunay` into one mesh, which must fit in this process's memory."""
    pieces, facts = joinable(report, "delaunay")
    if facts["points"] >= 2**31:
        raise ValueError("the points are too many for one mesh")
    filled = [piece for piece in pieces if piece.name.startswith("input") and piece.facts["points"]]
    built = [piece for piece in pieces if piece.name.startswith("round")]
    points = np.vstack([np.load(piece.files[0]) for piece in filled])
    cells = np.vstack([np.load(piece.files[0]).astype(np.int32) for piece in built])
    return Triangulation(points, cells, facts["crs"])
