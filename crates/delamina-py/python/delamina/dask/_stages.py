"""A job of several stages, each of whose pieces read the files of the stage before."""

import operator
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from distributed import Client
from numpy.typing import NDArray

from .._arrays import FilePath
from ._pieces import Piece, Report, Task, complete_pieces, connected, local, perform_all, reported
from ._records import Record, remove_others

# What the names of the pieces start with.
SERIES = r"(?:input|boxes|cuts|sorted\d+|round\d+|raster)"

_LEAST_POINTS = 500

Words = NDArray[np.uint64]


class _StageFailedError(Exception):
    """A piece has failed, so no later stage can start."""


@dataclass
class Stages:
    """The pieces so far, and what there is to say of the job as a whole."""

    cluster: Client
    folder: Path
    pieces: list[Piece] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def perform(self, tasks: Sequence[Task], blocks: Mapping[str, Any] | None = None) -> list[Piece]:
        """The pieces of one stage. If any fails, the others still end, and then the job does."""
        pieces = perform_all(self.cluster, tasks, self.folder, blocks or {})
        self.pieces += pieces
        if any(piece.errors for piece in pieces):
            raise _StageFailedError
        return pieces

    def report(self) -> Report:
        """All pieces, and last the one called "whole", which has no files. It warns the job's caller."""
        last = Piece("whole", facts=self.facts, warnings=self.warnings)
        last.skipped = all(piece.skipped for piece in self.pieces)
        return reported([*self.pieces, last])


@contextmanager
def staged(job: str, folder: FilePath, client: Client | None) -> Iterator[Stages]:
    """Ends at the first stage that fails. If none does, the pieces that other runs left are removed."""
    place = local(folder)
    with connected(client) as cluster:
        stages = Stages(cluster, place, facts={"job": job})
        try:
            yield stages
        except _StageFailedError:
            return
        names = {piece.name for piece in stages.pieces}
        cluster.submit(partial(remove_others, place, SERIES, names, set()), pure=False).result()


def joinable(report: Report, job: str) -> tuple[list[Piece], dict[str, Any]]:
    """The pieces and the facts of a `job` whose files are still its own."""
    if not isinstance(report, Report) or not report.pieces or report.pieces[-1].facts.get("job") != job:
        raise ValueError(f"this needs the report that delamina.dask.{job} returned")
    *pieces, last = complete_pieces(report)
    for piece in pieces:
        folder = piece.files[0].parent
        if not Record(folder, piece.name).has_facts(piece.facts):
            raise ValueError(f"{folder} has changed since this report, at {piece.name}; run the job again")
    return pieces, last.facts


def checked_capacity(max_points: int) -> int:
    """`max_points`, if it leaves room for more than a tile's own border."""
    if operator.index(max_points) < _LEAST_POINTS:
        raise ValueError(f"max_points must be at least {_LEAST_POINTS}, and is {max_points}")
    return operator.index(max_points)


def save_groups(path: Path, rows: Words, keys: Words) -> list[list[int]]:
    """Saves `rows` in the order of their `keys`. Returns each key, with where its rows start and end."""
    order = np.argsort(keys, kind="stable")
    np.save(path, rows[order])
    ordered = keys[order]
    if not len(keys):
        return []
    changes = np.flatnonzero(ordered[1:] != ordered[:-1]) + 1
    bounds = [0, *changes.tolist(), len(keys)]
    return [[int(ordered[start]), start, end] for start, end in pairwise(bounds)]


def by_key(groups: Sequence[tuple[Path, list[list[int]]]]) -> dict[int, tuple[list[Path], list[list[int]]]]:
    """For each key in order, the files that have rows of it, and where those start and end in each file.

    `groups` has the path of each file, with what `save_groups` returned for it.
    """
    found: dict[int, tuple[list[Path], list[list[int]]]] = {}
    for path, of_file in groups:
        for key, start, end in of_file:
            paths, spans = found.setdefault(key, ([], []))
            paths.append(path)
            spans.append([start, end])
    return dict(sorted(found.items()))


def load_spans(paths: Sequence[Path], spans: Sequence[Sequence[int]]) -> Words:
    """The rows of each file from the start to the end of its span. No other rows are read."""
    parts = []
    for path, (start, end) in zip(paths, spans, strict=True):
        # Each part is copied at once, since a memory map keeps its file open.
        parts.append(np.array(np.load(path, mmap_mode="r")[start:end]))
    return np.concatenate(parts)
