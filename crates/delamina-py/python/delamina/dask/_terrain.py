"""A raster of heights without seams, by tiles."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from distributed import Client

from .. import _native
from .._arrays import FilePath, optional_count
from .._output import crs_text
from .._terrain import Dem, checked_classes
from ._inputs import read
from ._pieces import Piece, Report, Task
from ._rounds import BLOCK, RasterSettings, triangulate
from ._stages import by_key, checked_capacity, joinable, load_spans, staged


def terrain(
    tiles: Any,
    folder: FilePath,
    cell: float,
    *,
    classes: Iterable[int] = (),
    max_edge: float | None = None,
    crs: Any = None,
    max_pixels: int | None = None,
    max_points: int = 2_000_000,
    client: Client | None = None,
) -> Report:
    """The raster that `delamina.terrain(...).dem(cell)` would give for all tiles together.

    Args:
        tiles: As for `delaunay`, with heights: a folder of LAZ files, for one.
        folder: Where the files go. Each `raster-*.tif` is a block of up to 2048 by 2048 pixels. A block that
            has no height has no file.
        cell: The side of a pixel.
        classes: Uses only the LiDAR points of these classes. 2 is the ground.
        max_edge: Removes the triangles with a longer side, at the rim and over voids.
        crs: The coordinate system, in place of any that the files name.
        max_pixels: Allows this many in all. By default, 100 million or 100 for each point.
        max_points: As for `delaunay`.
        client: The cluster.

    Returns:
        The pieces of all stages, as for `delaunay`.
    """
    wanted = checked_classes(classes)
    capacity = checked_capacity(max_points)
    limit = optional_count(max_pixels, "max_pixels")
    system = crs_text(crs)
    for name, length in ("cell", cell), ("max_edge", max_edge):
        if length is not None and not 0 < length < math.inf:
            raise ValueError(f"{name} must be a length above zero, and is {length}")

    with staged("terrain", folder, client) as stages:
        inputs = read(stages, tiles, wanted, system, is_terrain=True)
        painting = RasterSettings(_around(inputs.footprints(2)), float(cell), max_edge)
        # Trimming may leave a much smaller area. Without it, a raster that is too large is refused now.
        early_limit = limit if max_edge is None else 2**63
        _native.raster_window(painting, painting.bounds, inputs.count, early_limit)

        pieces = triangulate(stages, inputs, 2, capacity, painting)
        built = [piece for piece in pieces if piece.facts["cells"]]
        if not built:
            raise ValueError("every triangle has a side that is longer than is allowed")
        extent = _around([piece.facts["extent"] for piece in built])
        window = _native.raster_window(painting, extent, inputs.count, limit)

        tasks = []
        blocks = by_key([(piece.files[0], piece.facts["blocks"]) for piece in built])
        for number, (block, (paths, spans)) in enumerate(blocks.items()):
            options = {
                "spans": spans,
                "painting": painting,
                "window": _within(block, window),
                "crs": inputs.crs,
            }
            tasks.append(Task(f"raster-{number:06}", _compose, paths, options))
        stages.perform(tasks)
        stages.facts |= {"painting": asdict(painting), "window": window}
    return stages.report()


def _around(boxes: list[Any]) -> list[list[float]]:
    """The least x and y of all corners of `boxes`, and the greatest."""
    corners = np.vstack(boxes).reshape(-1, 2)
    return [corners.min(axis=0).tolist(), corners.max(axis=0).tolist()]


def _compose(
    piece: Piece,
    folder: Path,
    sources: list[Path],
    spans: list[list[int]],
    painting: RasterSettings,
    window: list[list[int]],
    crs: str | None,
) -> None:
    """Writes one block of the raster, from the pixels that all tiles have painted in it."""
    heights, origin = _native.compose(painting, window, load_spans(sources, spans))
    path = folder / f"{piece.name}.tif"
    piece.warnings = _native.save_dem(heights, origin, painting.cell, crs, path)
    piece.files = [path]


def join_terrain(report: Report) -> Dem:
    """The raster of `terrain` in one piece, which must fit in this process's memory."""
    pieces, facts = joinable(report, "terrain")
    painting = RasterSettings(**facts["painting"])
    window = facts["window"]
    west, north = window[0]
    # With no pixels, this gives a raster that has no heights yet.
    heights, origin = _native.compose(painting, window, np.empty((0, 2), np.uint64))

    built = [(piece.files[0], piece.facts["blocks"]) for piece in pieces if piece.name.startswith("round")]
    for block, (paths, spans) in by_key(built).items():
        block_window = _within(block, window)
        (left, top), (right, bottom) = block_window
        part, _ = _native.compose(painting, block_window, load_spans(paths, spans))
        heights[top - north : bottom - north, left - west : right - west] = part
    return Dem(heights, origin, painting.cell, facts["crs"])


def _within(block: int, window: list[list[int]]) -> list[list[int]]:
    """The part of `window` that is in `block`, which is named by its first row and column."""
    row, column = divmod(block, 2**32)
    square = [[column, row], [column + BLOCK, row + BLOCK]]
    corners: list[list[int]] = np.clip(square, window[0], window[1]).tolist()
    return corners
