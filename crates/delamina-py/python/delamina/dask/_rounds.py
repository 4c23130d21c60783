"""The rounds of a triangulation by tiles.

Each tile keeps the cells that no point of another tile can change. Its *border* is the sites that are
still needed for the other cells. Each round triangulates the borders of the one before, until none is left.

A border that is too large for one worker is cut anew, in three stages. One piece chooses the cuts from a
sample. Then a piece for each file of the border sorts its rows by their new tile. Each new tile then reads
its own rows of those files.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import _native
from .._arrays import Reals
from ._inputs import Inputs, boxes_of
from ._pieces import Piece, Task
from ._stages import Stages, Words, by_key, load_spans, save_groups

# The side of the square of pixels that one piece composes.
BLOCK = 2048


@dataclass(frozen=True)
class RasterSettings:
    """What the tiles of a terrain paint: the raster over `bounds`, with triangles up to `max_edge`."""

    bounds: list[list[float]]
    cell: float
    max_edge: float | None


@dataclass(frozen=True)
class _Tile:
    """One tile of a round.

    Attributes:
        files: The files that have its sites.
        options: The keywords of `_build` that say how to read those: `first`, or else `spans`.
        footprint: A few boxes that hold its sites.
    """

    files: list[Path]
    options: dict[str, Any]
    footprint: Reals


def triangulate(
    stages: Stages, inputs: Inputs, dimension: int, max_points: int, painting: RasterSettings | None = None
) -> list[Piece]:
    """Returns the pieces that have cells or pixels, and adds their counts to the job's facts."""
    if (spanned := inputs.spanned(dimension)) < dimension:
        advice = "; xy=True triangulates in x and y" if spanned == 2 else ""
        raise ValueError(f"the points span only {spanned} of {dimension} dimensions{advice}")

    tiles = _first_tiles(inputs, dimension)
    built: list[Piece] = []
    counts = [inputs.count]  # How many points go into each round.
    while True:
        pieces = _perform_round(stages, len(counts), tiles, dimension, painting)
        built += pieces
        bordered = [piece for piece in pieces if piece.facts["border"]]
        if not bordered:
            break
        counts.append(sum(piece.facts["border"] for piece in bordered))
        tiles = _next_tiles(stages, bordered, counts, dimension, max_points)

    stages.facts |= {"points": inputs.count, "dimension": dimension, "rounds": counts, "crs": inputs.crs}
    for key in "cells", "duplicates", "height_conflicts":
        stages.facts[key] = sum(piece.facts[key] for piece in built)
    if conflicts := stages.facts["height_conflicts"]:
        stages.warnings.append(
            f"points that differ only in height: {conflicts}. The first at each place is used"
        )
    return built


def _first_tiles(inputs: Inputs, dimension: int) -> list[_Tile]:
    """The tiles of the input, whose points are numbered tile after tile."""
    tiles = []
    first = 0
    for piece, footprint in zip(inputs.pieces, inputs.footprints(dimension), strict=True):
        tiles.append(_Tile(piece.files, {"first": first}, footprint))
        first += piece.facts["points"]
    return tiles


def _perform_round(
    stages: Stages, number: int, tiles: list[_Tile], dimension: int, painting: RasterSettings | None
) -> list[Piece]:
    """Saves the boxes of all `tiles`, and then builds each."""
    # Each row starts with the number of its tile.
    boxes = np.vstack([np.insert(tile.footprint, 0, index, axis=1) for index, tile in enumerate(tiles)])
    (saved_boxes,) = stages.perform([Task(f"boxes-{number:06}", _save_boxes, [boxes], {})])

    tasks = []
    for index, tile in enumerate(tiles):
        sources = [*saved_boxes.files, *tile.files]
        options = {"dimension": dimension, "painting": painting, **tile.options, "own": index}
        tasks.append(Task(f"round{number}-{index:06}", _build, sources, options))
    return stages.perform(tasks)


def _next_tiles(
    stages: Stages, bordered: list[Piece], counts: list[int], dimension: int, max_points: int
) -> list[_Tile]:
    """The tiles of the next round, which hold the borders of the `bordered` pieces."""
    borders = [piece.files[1] for piece in bordered]
    if counts[-1] <= max_points:
        spans = [[0, piece.facts["border"]] for piece in bordered]
        # The only tile has no others that would need its boxes.
        return [_Tile(borders, {"spans": spans}, np.empty((0, 2 * dimension)))]

    number = len(counts)
    stalls = _native.stalls(counts, dimension, max_points)
    options = {"count": counts[-1], "capacity": max_points, "stalls": stalls}
    (cuts,) = stages.perform([Task(f"cuts-{number:06}", _plan_cuts, borders, options)])

    tasks = []
    for index, path in enumerate(borders):
        tasks.append(Task(f"sorted{number}-{index:06}", _sort, [*cuts.files, path], {}))
    pieces = stages.perform(tasks)

    # A new tile has rows, and boxes around those, in several of the sorted files.
    boxes: dict[int, list[list[float]]] = {}
    for piece in pieces:
        for (tile, _, _), of_group in zip(piece.facts["groups"], piece.facts["boxes"], strict=True):
            boxes.setdefault(tile, []).extend(of_group)
    groups = [(piece.files[0], piece.facts["groups"]) for piece in pieces]
    tiles = []
    for tile, (paths, spans) in by_key(groups).items():
        tiles.append(_Tile(paths, {"spans": spans}, _native.footprint(np.array(boxes[tile]))))
    return tiles


def _positions(sites: Words) -> Reals:
    """The coordinates of `sites`, each of whose rows has three more words after those."""
    return np.ascontiguousarray(sites[:, :-3]).view(np.float64)


def _save_boxes(piece: Piece, folder: Path, sources: list[Reals]) -> None:
    """Writes the boxes to a file. Each tile needs all of them, which would be too much to send to each."""
    path = folder / f"{piece.name}.npy"
    np.save(path, sources[0])
    piece.files = [path]


def _build(
    piece: Piece,
    folder: Path,
    sources: list[Path],
    dimension: int,
    painting: RasterSettings | None,
    own: int,
    first: int = 0,
    spans: list[list[int]] | None = None,
) -> None:
    """Builds tile number `own`. The first source has the boxes of all tiles, and the others its sites.

    Those are input points that are numbered from `first`, or else these `spans` of borders.
    """
    boxes = np.load(sources[0])
    is_of_other = boxes[:, 0] != own
    other_boxes = np.ascontiguousarray(boxes[is_of_other, 1:])
    if spans is None:
        sites = _native.tile_sites(np.load(sources[1]), first, dimension)
    else:
        sites = load_spans(sources[1:], spans)
    built = _native.build_tile(sites, other_boxes, painting)

    result = folder / f"{piece.name}.{'pixels' if painting else 'cells'}.npy"
    border = folder / f"{piece.name}.border.npy"
    piece.files = [result, border]
    piece.facts = {
        "points": len(sites),
        "cells": built["cell_count"],
        "border": len(built["border"]),
        "duplicates": built["duplicates"],
        "height_conflicts": built["height_conflicts"],
    }
    np.save(border, built["border"])
    if painting is None:
        np.save(result, built["cells"].view(np.int64))
        return
    # The first word of a pixel has its row in the upper 32 bits and its column in the lower. BLOCK is a power
    # of two, so clearing the low bits of both gives the first pixel of its block, which names the block.
    within = BLOCK - 1
    offset_bits = np.uint64(within << 32 | within)
    blocks = built["pixels"][:, 0] & ~offset_bits
    piece.facts |= {"blocks": save_groups(result, built["pixels"], blocks), "extent": built["extent"]}


def _plan_cuts(
    piece: Piece, folder: Path, sources: list[Path], count: int, capacity: int, stalls: int
) -> None:
    """Chooses the cuts from a sample of the borders. The seed is fixed, so a second run cuts alike."""
    random = np.random.default_rng(0)
    share = min(_native.SAMPLE_OF_TILE / capacity, 1.0)
    parts = []
    for path in sources:
        sites = np.load(path, mmap_mode="r")
        chosen = random.choice(len(sites), random.binomial(len(sites), share), replace=False)
        parts.append(_positions(sites[np.sort(chosen)]))
    path = folder / f"{piece.name}.npy"
    np.save(path, _native.plan_cuts(np.vstack(parts), count, capacity, stalls))
    piece.files = [path]


def _sort(piece: Piece, folder: Path, sources: list[Path]) -> None:
    """Sorts one border by the new tile of each site, and notes the rows and the boxes of each tile."""
    cuts, sites = map(np.load, sources)
    path = folder / f"{piece.name}.npy"
    piece.files = [path]
    groups = save_groups(path, sites, _native.tiles_of(cuts, _positions(sites)))
    positions = _positions(np.load(path))
    boxes = [boxes_of(positions[start:end]) for _, start, end in groups]
    piece.facts = {"groups": groups, "boxes": boxes}
