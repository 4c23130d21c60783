"""A stack, by runs of slabs.

Two runs share a plane. The tie rule gives that plane the same triangles in both, so their cells meet exactly.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from distributed import Client
from numpy.typing import ArrayLike

from .. import _native
from .._arrays import FilePath, Indices, Reals, count, rows, signed
from .._stacks import Slabs, slabs
from ._pieces import Piece, Report, Task, complete_pieces, run, several, with_local_paths


def stack(
    planes: Sequence[FilePath | Callable[[], ArrayLike]],
    folder: FilePath,
    *,
    slabs_per_run: int = 16,
    client: Client | None = None,
) -> Report:
    """Triangulates each slab of a stack, as `delamina.slabs` does, into one `.npz` for each run of slabs.

    Args:
        planes: For each plane, lowest first, a file of its points or a function that returns them as (n, 3).
            The planes are exactly parallel.
        folder: Where the files go. Each has the points of its own planes, in order, and numbers them from 0.
        slabs_per_run: How many slabs a worker holds at once. Each run triangulates its first plane again.
        client: The cluster.

    Returns:
        The runs. Their facts are `sizes`, the points of each plane, and `starts`, as in `Slabs`.
    """
    step = count(slabs_per_run, "slabs_per_run")
    sources = [with_local_paths(plane) for plane in several(planes)]
    if len(sources) < 2:
        raise ValueError("a stack needs two planes or more")
    tasks = [
        Task(f"run-{first:06}", _triangulate, sources[first : first + step + 1], {"first": first})
        for first in range(0, len(sources) - 1, step)
    ]
    return run(tasks, folder, client, series="run")


def _triangulate(piece: Piece, folder: Path, sources: list[Any], first: int) -> None:
    planes = [_load(piece, source, number) for number, source in enumerate(sources, first)]
    sizes = [len(plane) for plane in planes]
    labels = np.repeat(np.arange(len(planes)), sizes)
    mesh = slabs(np.vstack(planes), planes=labels, threads=1)
    if not np.array_equal(mesh.planes, labels):
        raise ValueError(f"planes {first} to {first + len(planes) - 1} are not distinct and lowest first")
    path = folder / f"{piece.name}.npz"
    mesh.save(path)
    piece.files = [path]
    piece.facts = {"sizes": sizes, "starts": mesh.starts}


def _load(piece: Piece, source: Any, number: int) -> Reals:
    if isinstance(source, Path):
        points, messages = _native.read_points(source)
        piece.warnings += messages
    else:
        points = source()
    plane = rows(points, f"plane {number}", range(3, 4))
    if not len(plane) or not np.isfinite(plane).all():
        raise ValueError(f"plane {number} is empty, or has a point that is not finite")
    return plane


def join_stack(report: Report) -> Slabs:
    """Reads the runs of `stack` into one mesh, which must fit in this process's memory."""
    pieces = complete_pieces(report)
    # Each run but the first starts with the last plane of the run before, which is kept only once.
    sizes = [pieces[0].facts["sizes"][0]]
    for piece in pieces:
        sizes += piece.facts["sizes"][1:]
    cell_count = sum(piece.facts["starts"][-1] for piece in pieces)
    if max(sum(sizes), cell_count) >= 2**31:
        raise ValueError("the stack is too large for one mesh")

    points = []
    cells = []
    neighbours = []
    starts = [0]
    first_point = 0
    for index, piece in enumerate(pieces):
        run_sizes = piece.facts["sizes"]
        shared_points = run_sizes[0] if index > 0 else 0
        first_cell = starts[-1]
        with np.load(piece.files[0]) as arrays:
            points.append(arrays["points"][shared_points:])
            cells.append(signed(arrays["cells"]) + first_point)
            across = signed(arrays["neighbours"])
        neighbours.append(np.where(across < 0, -1, across + first_cell))
        starts += [first_cell + start for start in piece.facts["starts"][1:]]
        first_point += sum(run_sizes[:-1])

    planes = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    mesh = Slabs(np.vstack(points), planes, np.vstack(cells), np.vstack(neighbours), starts)
    _link(mesh.cells, mesh.neighbours)
    return mesh


def _link(cells: Indices, neighbours: Indices) -> None:
    """Makes neighbours of the cells that have the same facet on their runs' rims."""
    cell, corner = np.nonzero(neighbours < 0)
    is_on_facet = np.arange(4) != corner[:, None]
    facets = np.sort(cells[cell][is_on_facet].reshape(-1, 3))

    # Sorting puts equal facets next to each other.
    order = np.lexsort(facets.T)
    is_twin = (facets[order[:-1]] == facets[order[1:]]).all(axis=1)
    one = order[:-1][is_twin]
    other = order[1:][is_twin]
    neighbours[cell[one], corner[one]] = cell[other]
    neighbours[cell[other], corner[other]] = cell[one]
