"""The first stage of a job by tiles: each worker reads its tiles, and says how many points are where."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from dask.delayed import Delayed

from .. import _native
from .._arrays import Reals, rows
from ._pieces import Piece, Task, several, with_local_paths
from ._stages import SERIES, Stages


@dataclass
class Inputs:
    """What the tiles hold together.

    Attributes:
        pieces: One for each tile that has points, which are in its file.
        width: The coordinates of a point.
        count: How many points there are.
        crs: The coordinate system that the files name.
    """

    pieces: list[Piece]
    width: int
    count: int
    crs: str | None

    def footprints(self, dimension: int) -> list[Reals]:
        """A few boxes around each tile, in its first `dimension` coordinates."""
        footprints = []
        for piece in self.pieces:
            boxes = np.reshape(piece.facts["boxes"], (-1, 2, self.width))
            projected = np.array(boxes[..., :dimension])
            footprints.append(_native.footprint(projected.reshape(-1, 2 * dimension)))
        return footprints

    def spanned(self, dimension: int) -> int:
        """How many dimensions the points span in their first `dimension` coordinates."""
        points = []
        for piece in self.pieces:
            points += piece.facts["spanning"][str(dimension)]
        basis = _native.spanning(np.array(points).reshape(-1, dimension))
        return max(len(basis) - 1, 0)


def read(stages: Stages, tiles: Any, classes: Sequence[int], crs: str | None, is_terrain: bool) -> Inputs:
    """Reads all `tiles`, and checks that they go together. `crs` takes the place of their own systems."""
    sources = _sources(tiles, stages.folder)
    pieces = _load_all(stages, sources, {"classes": list(classes), "is_terrain": is_terrain})
    if is_terrain:
        stages.warnings += _native.check_classes(_points_by_class(pieces), list(classes))

    # The tiles that have points, each with its name for messages.
    filled = []
    for number, (source, piece) in enumerate(zip(sources, pieces, strict=True)):
        if piece.facts["points"]:
            name = str(source) if isinstance(source, Path) else f"tile {number}"
            filled.append((name, piece))
    if not filled:
        raise ValueError("the tiles have no points")

    first, first_piece = filled[0]
    width = first_piece.facts["width"]
    for name, piece in filled:
        found = piece.facts["width"]
        if found != width:
            raise ValueError(f"the points of {name} have {found} coordinates, and those of {first} {width}")
    if crs is None:
        crs, messages = _native.common_crs([(name, piece.facts["crs"]) for name, piece in filled])
        stages.warnings += messages
    kept = [piece for _, piece in filled]
    return Inputs(kept, width, sum(piece.facts["points"] for piece in kept), crs)


def _load_all(stages: Stages, sources: list[Any], options: dict[str, Any]) -> list[Piece]:
    """Performs `_load` for each of `sources`, as one stage."""
    tasks = []
    blocks = {}
    for number, source in enumerate(sources):
        name = f"input-{number:06}"
        if isinstance(source, Delayed):
            # Its key stands for it in the record, so a block that is known is not computed.
            blocks[name] = source
            source = str(source.key)
        tasks.append(Task(name, _load, [source], options))
    return stages.perform(tasks, blocks)


def _points_by_class(pieces: list[Piece]) -> dict[int, int]:
    """How many LiDAR points of each class the tiles have together."""
    totals: dict[int, int] = {}
    for piece in pieces:
        for number, size in piece.facts["classes"]:
            totals[number] = totals.get(number, 0) + size
    return totals


def _sources(tiles: Any, folder: Path) -> list[Any]:
    """Each tile as a path, a function, an array or a delayed array."""
    if hasattr(tiles, "to_delayed"):
        if tiles.ndim != 2:
            raise ValueError(f"a Dask array must have a row for each point, and has the shape {tiles.shape}")
        whole_rows = tiles if tiles.numblocks[1] == 1 else tiles.rechunk({1: -1})
        return list(whole_rows.to_delayed().ravel())

    given = [tiles] if isinstance(tiles, np.ndarray) else map(with_local_paths, several(tiles))
    sources: list[Any] = []
    for source in given:
        if not isinstance(source, Path):
            sources.append(source)
        elif source.resolve() == folder.resolve():
            raise ValueError(
                f"{source} has the tiles, and the job's files would join them; choose another folder"
            )
        else:
            sources += _native.point_files([source])
    for source in sources:
        if isinstance(source, Path) and source.parent == folder and re.match(rf"{SERIES}-\d+\.", source.name):
            raise ValueError(f"{source} has the name of a file that this job writes; choose another folder")
    return sources


def _load(piece: Piece, folder: Path, sources: list[Any], classes: list[int], is_terrain: bool) -> None:
    """Runs on a worker: saves the points of one tile, and notes what later stages must know of them."""
    (source,) = sources
    piece.facts = {"classes": [], "crs": None}
    if isinstance(source, Path):
        loaded = _native.read_tile(source, classes, is_terrain)
        piece.facts = {"classes": [list(entry) for entry in loaded["classes"]], "crs": loaded["crs"]}
        piece.warnings = loaded["warnings"]
        given = loaded["points"]
    else:
        given = source() if callable(source) else source
    points = rows(given, "the tile", range(3, 4) if is_terrain else range(2, 4))
    is_finite = np.isfinite(points).all(axis=1)
    if not is_finite.all():
        raise ValueError(f"point {is_finite.argmin()} of the tile is not finite")

    path = folder / f"{piece.name}.points.npy"
    np.save(path, points)
    piece.files = [path]

    # Whether the job is in the plane or in space is not yet known. The keys are text, as in JSON.
    spanning = {}
    for dimension in 2, 3:
        leading = np.ascontiguousarray(points[:, :dimension])
        spanning[str(dimension)] = _native.spanning(leading).tolist()
    piece.facts |= {
        "points": len(points),
        "width": points.shape[1],
        "boxes": boxes_of(points),
        "spanning": spanning,
    }


def boxes_of(points: Reals) -> list[list[float]]:
    """A few boxes that hold `points`, each as its least coordinates and then its greatest."""
    # Each point is a box, whose least and greatest coordinates are the same.
    boxes: list[list[float]] = _native.footprint(np.tile(points, 2)).tolist()
    return boxes
