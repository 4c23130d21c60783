"""The rounds of a triangulation by tiles. Each has the borders of the one before, until none is left.

A border that is too large for one worker is cut anew. One piece chooses the cuts from a sample, one for each
part of the border sorts it by them, and each new tile then reads its own rows of those files.
"""

from dataclasses import dataclass
from itertools import accumulate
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
class Painting:
    """What the tiles of a terrain paint: the raster over `bounds`, with triangles up to `max_edge`."""

    bounds: list[list[float]]
    cell: float
    max_edge: float | None


def triangulate(
    stages: Stages, inputs: Inputs, dimension: int, max_points: int, painting: Painting | None = None
) -> list[Piece]:
    """Returns the pieces that have cells or pixels, and adds their counts to the job's facts."""
    if (spanned := inputs.spanned(dimension)) < dimension:
        advice = "; xy=True triangulates in x and y" if spanned == 2 else ""
        raise ValueError(f"the points span only {spanned} of {dimension} dimensions{advice}")
    firsts = accumulate((piece.facts["points"] for piece in inputs.pieces), initial=0)
    both = zip(inputs.pieces, firsts, strict=False)
    tiles = [(piece.files, {"first": first}) for piece, first in both]
    footprints = inputs.footprints(dimension)

    built: list[Piece] = []
    counts = [inputs.count]
    while True:
        number = len(counts)
        # Each row starts with the number of its tile.
        boxes = np.vstack([np.insert(own, 0, tile, axis=1) for tile, own in enumerate(footprints)])
        (plan,) = stages.perform([Task(f"boxes-{number:06}", _save_boxes, [boxes], {})])
        shared = {"dimension": dimension, "painting": painting}
        tasks = [
            Task(f"round{number}-{own:06}", _build, [*plan.files, *files], {**shared, **where, "own": own})
            for own, (files, where) in enumerate(tiles)
        ]
        pieces = stages.perform(tasks)
        built += pieces
        bordered = [piece for piece in pieces if piece.facts["border"]]
        if not bordered:
            break
        counts.append(sum(piece.facts["border"] for piece in bordered))
        tiles, footprints = _next_tiles(stages, bordered, counts, dimension, max_points)

    stages.facts |= {"points": inputs.count, "dimension": dimension, "rounds": counts, "crs": inputs.crs}
    for key in "cells", "duplicates", "height_conflicts":
        stages.facts[key] = sum(piece.facts[key] for piece in built)
    if conflicts := stages.facts["height_conflicts"]:
        stages.warnings.append(
            f"points that differ only in height: {conflicts}. The first at each place is used"
        )
    return built


def _next_tiles(
    stages: Stages, bordered: list[Piece], counts: list[int], dimension: int, max_points: int
) -> tuple[list[tuple[list[Path], dict[str, Any]]], list[Reals]]:
    """The files and the rows of each tile of the next round, and the boxes of the tiles."""
    borders = [piece.files[1] for piece in bordered]
    if counts[-1] <= max_points:
        spans = [[0, piece.facts["border"]] for piece in bordered]
        # The only tile has no others that would need its boxes.
        return [(borders, {"spans": spans})], [np.empty((0, 2 * dimension))]

    number = len(counts)
    stalls = _native.stalls(counts, dimension, max_points)
    options = {"count": counts[-1], "capacity": max_points, "stalls": stalls}
    (cuts,) = stages.perform([Task(f"cuts-{number:06}", _plan_cuts, borders, options)])
    tasks = [
        Task(f"sorted{number}-{at:06}", _sort, [*cuts.files, path], {}) for at, path in enumerate(borders)
    ]
    pieces = stages.perform(tasks)

    boxes: dict[int, list[list[float]]] = {}
    for piece in pieces:
        for (tile, _, _), own in zip(piece.facts["groups"], piece.facts["boxes"], strict=True):
            boxes.setdefault(tile, []).extend(own)
    parts = by_key([(piece.files[0], piece.facts["groups"]) for piece in pieces])
    footprints = [_native.footprint(np.array(boxes[tile])) for tile in parts]
    return [(paths, {"spans": spans}) for paths, spans in parts.values()], footprints


def _positions(sites: Words) -> Reals:
    """A site has three words after its coordinates."""
    return np.ascontiguousarray(sites[:, :-3]).view(np.float64)


def _save_boxes(piece: Piece, folder: Path, sources: list[Reals]) -> None:
    """Each tile needs all boxes, which would be too much to send to each."""
    np.save(path := folder / f"{piece.name}.npy", sources[0])
    piece.files = [path]


def _build(
    piece: Piece,
    folder: Path,
    sources: list[Path],
    dimension: int,
    painting: Painting | None,
    own: int,
    first: int = 0,
    spans: list[list[int]] | None = None,
) -> None:
    """One tile: of points that are numbered from `first`, or else of these `spans` of borders."""
    boxes = np.load(sources[0])
    parts = sources[1:]
    sites = (
        _native.tile_sites(np.load(parts[0]), first, dimension) if spans is None else load_spans(parts, spans)
    )
    built = _native.build_tile(sites, np.ascontiguousarray(boxes[boxes[:, 0] != own, 1:]), painting)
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
    # The first word of a pixel has its row above its column. Without their low bits they name its block.
    within = BLOCK - 1
    blocks = built["pixels"][:, 0] & ~np.uint64(within << 32 | within)
    piece.facts |= {"blocks": save_groups(result, built["pixels"], blocks), "extent": built["extent"]}


def _plan_cuts(
    piece: Piece, folder: Path, sources: list[Path], count: int, capacity: int, stalls: int
) -> None:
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
    cuts, sites = map(np.load, sources)
    path = folder / f"{piece.name}.npy"
    piece.files = [path]
    groups = save_groups(path, sites, _native.tiles_of(cuts, _positions(sites)))
    positions = _positions(np.load(path))
    boxes = [boxes_of(positions[start:end]) for _, start, end in groups]
    piece.facts = {"groups": groups, "boxes": boxes}
