"""Stacks slab by slab, and cells that are not held."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Indices, Reals, count, request, rows, signed, unsigned
from ._exports import Meshed, Simplices
from ._output import Parts


@dataclass(frozen=True, eq=False)
class Slabs(Meshed):
    """The Delaunay cells of each pair of consecutive planes of a stack, as one mesh.

    Attributes:
        points: The (n, 3) coordinates.
        planes: The plane of each point, counted from the lowest.
        cells: The (t, 4) corners, positively oriented.
        neighbours: The cell opposite each corner, or -1 on the rim.
        starts: The cells between planes i and i + 1 are `cells[starts[i]:starts[i + 1]]`.
    """

    points: Reals
    planes: Indices
    cells: Indices
    neighbours: Indices
    starts: list[int]

    def save(self, path: FilePath) -> None:
        """Writes the mesh in the format of the extension, as `delamina delaunay --slabs` does."""
        Parts(self.points, unsigned(self.cells), unsigned(self.neighbours), self.starts).save(path)

    def _simplices(self) -> Simplices:
        return Simplices(self.points, self.cells)

    def __repr__(self) -> str:
        return f"<Slabs: {len(self.points)} points, {len(self.starts) - 1} slabs, {len(self.cells)} cells>"


def slabs(
    points: ArrayLike,
    *,
    planes: ArrayLike | None = None,
    snap: float | None = None,
    max_cells: int | None = None,
    threads: int | None = None,
) -> Slabs:
    """Triangulates each slab of a parallel stack on its own. The keywords are those of `Delaunay`."""
    asked = request(points, planes, "auto", snap, max_cells, threads)
    built, starts, labels = _native.slabs(asked)
    return Slabs(asked.points, signed(labels), signed(built["cells"]), signed(built["neighbours"]), starts)


def stream(
    points: ArrayLike,
    *,
    chunk: int = 1 << 16,
    slabs: bool = False,
    planes: ArrayLike | None = None,
    algorithm: str = "auto",
    snap: float | None = None,
    threads: int | None = None,
    observer: ArrayLike | None = None,
    queries: str = "auto",
) -> Iterator[Indices]:
    """The Delaunay cells in arrays of `chunk` rows, in memory that is linear in the points.

    With `slabs` they are the cells of `delamina.slabs`. With an `observer`, a place in space, the cells near
    it come first. `queries="paper"` shells by the paper's own queries. The other keywords are those of
    `Delaunay`. Errors in the points are raised by the iterator. Dropping it ends the work.
    """
    asked = request(points, planes, algorithm, snap, None, threads)
    asked.queries = queries
    if observer is not None:
        if np.shape(observer) != (3,):
            raise ValueError("observer must be one place, of three coordinates")
        asked.observer = rows([np.asarray(observer)], "observer", range(3, 4))[0].tolist()
    return map(signed, _native.Stream(asked, count(chunk, "chunk"), slabs))
