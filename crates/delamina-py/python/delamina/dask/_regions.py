"""A map, by partitions. Each polygon is a region of its own, so the pieces need only be put side by side."""

import json
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from distributed import Client

from .. import _native
from .._arrays import FilePath, Indices, Reals, signed
from .._constrained import Regions, build
from ._pieces import Piece, Report, Task, complete_pieces, run, several, with_local_paths, written


def regions(
    partitions: Sequence[Any] | FilePath,
    folder: FilePath,
    *,
    format: str = "npz",
    algorithm: str = "auto",
    crossings: str = "split",
    client: Client | None = None,
) -> Report:
    """Triangulates each partition of a map, as `delamina.constrained` does, into a file of its own.

    Args:
        partitions: For each, the path of a map, or a function that returns what `constrained` takes.
            One path is one partition.
            Lines and spots reach only the polygons of their own partition.
        folder: Where the files go.
        format: Their extension. `join_regions` needs "npz".
        algorithm, crossings: As for `constrained`.
        client: The cluster.

    Returns:
        The partitions. Their facts are `points`, `cells` and `polygons`.
    """
    options = {"extension": format, "algorithm": algorithm, "crossings": crossings}
    sources = [with_local_paths(partition) for partition in several(partitions)]
    tasks = [Task(f"part-{at:06}", _triangulate, [source], options) for at, source in enumerate(sources)]
    return run(tasks, folder, client, series="part")


def _triangulate(piece: Piece, folder: Path, sources: list[Any], extension: str, **options: Any) -> None:
    source = sources[0]() if callable(sources[0]) else sources[0]
    mesh, piece.warnings = build(source, crs=None, threads=1, **options)
    path = folder / f"{piece.name}.{extension}"
    saved = mesh._parts().write(path)
    piece.files = written(path, saved)
    piece.warnings += saved["warnings"]
    piece.facts = {"points": len(mesh.points), "cells": len(mesh.cells), "polygons": len(mesh.features)}
    if extension == "npz":
        # `join_regions` also needs these, which the `.npz` does not hold.
        rest = {"duplicates": mesh.duplicates.tolist(), "properties": mesh._properties}
        piece.files.append(folder / f"{piece.name}.features.json")
        piece.files[1].write_text(json.dumps(rest), "utf-8")


def join_regions(report: Report) -> Regions:
    """Reads the partitions of `regions` into one mesh, which must fit in this process's memory.

    Points, polygons and features are numbered partition by partition. Depths count holes of one partition.

    Raises:
        ValueError: A piece failed, or the coordinate systems of two partitions differ.
    """
    pieces = complete_pieces(report)
    if not pieces or any(piece.files[0].suffix != ".npz" for piece in pieces):
        raise ValueError("only partitions in the format npz can be joined")
    parts = [_load(*piece.files) for piece in pieces]
    systems = [(piece.name, part.crs) for piece, part in zip(pieces, parts, strict=True)]
    crs, messages = _native.common_crs(systems)
    for message in messages:
        warnings.warn(message, stacklevel=2)

    def joined(name: str, sizes: list[int]) -> Indices:
        """The arrays `name` of all parts. Each part's indices are shifted by the `sizes` of those before."""
        arrays = []
        first = 0
        for part, size in zip(parts, sizes, strict=True):
            indices = getattr(part, name)
            arrays.append(np.where(indices < 0, -1, indices + first))
            first += size
        return np.concatenate(arrays)

    point_counts = [len(part.points) for part in parts]
    return Regions(
        points=_joined_points(parts),
        cells=joined("cells", point_counts),
        neighbours=joined("neighbours", [len(part.cells) for part in parts]),
        regions=joined("regions", [len(part.features) for part in parts]),
        depths=np.concatenate([part.depths for part in parts]),
        features=joined("features", [len(part._properties) for part in parts]),
        edges=joined("edges", point_counts),
        edge_sources=joined("edge_sources", point_counts),
        duplicates=joined("duplicates", point_counts),
        _properties=[each for part in parts for each in part._properties],
        crs=crs,
    )


def _joined_points(parts: list[Regions]) -> Reals:
    """The points of all `parts`. If only some have heights, the others get NaN."""
    width = max(part.points.shape[1] for part in parts)
    padded = []
    for part in parts:
        missing = width - part.points.shape[1]
        padded.append(np.pad(part.points, ((0, 0), (0, missing)), constant_values=np.nan))
    return np.vstack(padded)


def _load(mesh: Path, features: Path) -> Regions:
    rest = json.loads(features.read_text("utf-8"))
    with np.load(mesh) as arrays:
        if "features" not in arrays and len(arrays["cells"]):
            raise ValueError(f"{mesh}: a partition without polygons cannot be joined")
        names = "cells", "neighbours", "regions", "depths", "features", "edges", "edge_sources"
        indices: dict[str, Any] = {name: signed(arrays.get(name, np.empty(0, np.uint32))) for name in names}
        return Regions(
            points=arrays["points"],
            **indices,
            duplicates=np.array(rest["duplicates"], np.int32).reshape(-1, 2),
            _properties=[(name, properties) for name, properties in rest["properties"]],
            crs=str(arrays["crs"]) if "crs" in arrays else None,
        )
