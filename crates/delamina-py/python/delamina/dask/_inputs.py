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
from ._pieces import Piece, Task, located, several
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
        """The boxes of each tile, in the first coordinates."""
        both = (np.reshape(piece.facts["boxes"], (-1, 2, self.width)) for piece in self.pieces)
        corners = (own[..., :dimension] for own in both)
        return [_native.footprint(np.array(own).reshape(-1, 2 * dimension)) for own in corners]

    def spanned(self, dimension: int) -> int:
        """How many dimensions the first coordinates span."""
        points = [point for piece in self.pieces for point in piece.facts["spanning"][str(dimension)]]
        return max(len(_native.spanning(np.array(points).reshape(-1, dimension))) - 1, 0)


def read(stages: Stages, tiles: Any, classes: Sequence[int], crs: str | None, is_terrain: bool) -> Inputs:
    """Reads all `tiles`, and checks that they go together. `crs` takes the place of their own systems."""
    sources = _sources(tiles, stages.folder)
    options = {"classes": list(classes), "is_terrain": is_terrain}
    tasks, blocks = [], {}
    for number, source in enumerate(sources):
        name = f"input-{number:06}"
        if isinstance(source, Delayed):
            # Its key stands for it in the record, so a block that is known is not computed.
            blocks[name] = source
            source = str(source.key)
        tasks.append(Task(name, _load, [source], options))
    pieces = stages.perform(tasks, blocks)

    names = [str(each) if isinstance(each, Path) else f"tile {number}" for number, each in enumerate(sources)]
    filled = [(name, piece) for name, piece in zip(names, pieces, strict=True) if piece.facts["points"]]
    totals: dict[int, int] = {}
    for piece in pieces:
        for number, size in piece.facts["classes"]:
            totals[number] = totals.get(number, 0) + size
    if is_terrain:
        stages.warnings += _native.check_classes(totals, list(classes))
    if not filled:
        raise ValueError("the tiles have no points")
    first, first_piece = filled[0]
    width = first_piece.facts["width"]
    for name, piece in filled:
        if (own := piece.facts["width"]) != width:
            raise ValueError(f"the points of {name} have {own} coordinates, and those of {first} {width}")
    if crs is None:
        crs, doubts = _native.common_crs([(name, piece.facts["crs"]) for name, piece in filled])
        stages.warnings += doubts
    kept = [piece for _, piece in filled]
    return Inputs(kept, width, sum(piece.facts["points"] for piece in kept), crs)


def _sources(tiles: Any, folder: Path) -> list[Any]:
    """Each tile as a path, a function, an array or a delayed array."""
    if hasattr(tiles, "to_delayed"):
        if tiles.ndim != 2:
            raise ValueError(f"a Dask array must have a row for each point, and has the shape {tiles.shape}")
        whole_rows = tiles if tiles.numblocks[1] == 1 else tiles.rechunk({1: -1})
        return list(whole_rows.to_delayed().ravel())
    sources: list[Any] = []
    for source in [tiles] if isinstance(tiles, np.ndarray) else map(located, several(tiles)):
        if isinstance(source, Path) and source.resolve() == folder.resolve():
            raise ValueError(
                f"{source} has the tiles, and the job's files would join them; choose another folder"
            )
        sources += _native.point_files([source]) if isinstance(source, Path) else [source]
    for source in sources:
        if isinstance(source, Path) and source.parent == folder and re.match(rf"{SERIES}-\d+\.", source.name):
            raise ValueError(f"{source} has the name of a file that this job writes; choose another folder")
    return sources


def _load(piece: Piece, folder: Path, sources: list[Any], classes: list[int], is_terrain: bool) -> None:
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
    if not (is_finite := np.isfinite(points).all(axis=1)).all():
        raise ValueError(f"point {is_finite.argmin()} of the tile is not finite")

    np.save(path := folder / f"{piece.name}.points.npy", points)
    piece.files = [path]
    width = points.shape[1]
    leading = {str(count): np.ascontiguousarray(points[:, :count]) for count in (2, 3)}
    piece.facts |= {
        "points": len(points),
        "width": width,
        "boxes": boxes_of(points),
        "spanning": {count: _native.spanning(own).tolist() for count, own in leading.items()},
    }


def boxes_of(points: Reals) -> list[list[float]]:
    """A few boxes that hold `points`, each as its least coordinates and then its greatest."""
    boxes: list[list[float]] = _native.footprint(np.tile(points, 2)).tolist()
    return boxes
