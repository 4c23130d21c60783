"""Runs the pieces of a job, and remembers which are finished."""

import json
import os
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dask.base import tokenize
from distributed import Client, LocalCluster, default_client

from .. import _native
from .._arrays import FilePath


@dataclass
class Piece:
    """What became of one piece of a job.

    Attributes:
        name: What its files are named after.
        files: The files that it wrote.
        facts: Counts and measures, which depend on the job.
        errors: What went wrong, if anything did.
        skipped: Whether an earlier run had finished it.
        warnings: What the command would warn of.
    """

    name: str
    files: list[Path] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    skipped: bool = False
    warnings: list[str] = field(default_factory=list)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle may lack the warnings.
        self.__dict__.update({"warnings": []} | state)


@dataclass(frozen=True)
class Report:
    """The `pieces` of a job, in the order of its input."""

    pieces: list[Piece]

    @property
    def errors(self) -> list[str]:
        """The errors of all pieces."""
        return [f"{piece.name}: {error}" for piece in self.pieces for error in piece.errors]

    @property
    def warnings(self) -> list[str]:
        """The warnings of all pieces."""
        return [f"{piece.name}: {warning}" for piece in self.pieces for warning in piece.warnings]

    def __repr__(self) -> str:
        skipped = sum(piece.skipped for piece in self.pieces)
        return f"<Report: {len(self.pieces)} pieces, {skipped} skipped, {len(self.errors)} errors>"


def whole(report: Report) -> list[Piece]:
    """The pieces, if none failed."""
    if report.errors:
        raise ValueError(f"the pieces cannot be joined: {report.errors[0]}")
    return report.pieces


@dataclass(frozen=True)
class Task:
    """Calls `work(piece, folder, sources, **options)`, which fills in the piece."""

    name: str
    work: Callable[..., None]
    sources: list[Any]
    options: dict[str, Any]

    def perform(self, folder: Path) -> Piece:
        """Runs on a worker. The record is written last, so a piece that has one is whole."""
        piece, record = Piece(self.name), folder / f"{self.name}.done.json"
        try:
            options = sorted(self.options.items())
            token = tokenize(_native.VERSION, options, [_state(source) for source in self.sources])
            if finished := _finished(record, token, self.name):
                return finished
            folder.mkdir(parents=True, exist_ok=True)
            record.unlink(missing_ok=True)
            self.work(piece, folder, self.sources, **self.options)
            if not piece.errors:
                _record(record, token, piece)
        except Exception as error:  # A caller's loader may raise anything.
            piece.errors.append(f"{type(error).__name__}: {error}")
        return piece


def run(tasks: Sequence[Task], folder: FilePath, client: Client | None) -> Report:
    """Performs each task on the cluster, which repeats those that a lost worker took with it."""
    pieces = []
    with _connected(client) as cluster:
        futures = cluster.map(Task.perform, tasks, folder=Path(folder).absolute(), pure=False)
        for task, future in zip(tasks, futures, strict=True):
            error = future.exception()
            pieces.append(future.result() if error is None else Piece(task.name, errors=[repr(error)]))
    report = Report(pieces)
    for message in report.warnings:
        warnings.warn(message, stacklevel=3)
    if report.errors:
        warnings.warn(f"errors: {len(report.errors)}. The first is {report.errors[0]}", stacklevel=3)
    return report


def located(source: Any) -> Any:
    """`source`, as an absolute path if it is a path: a worker may be in another folder."""
    return Path(source).absolute() if isinstance(source, str | os.PathLike) else source


@contextmanager
def _connected(client: Client | None) -> Iterator[Client]:
    try:
        client = client or default_client()
    except ValueError:
        client = None
    if client is not None:
        yield client
        return
    with LocalCluster(dashboard_address=None) as cluster, Client(cluster, set_as_default=False) as local:
        yield local


def _state(source: Any) -> Any:
    """What tells whether `source` has changed."""
    if not isinstance(source, Path):
        return source
    status = source.stat()
    return str(source), status.st_size, status.st_mtime_ns


def _finished(record: Path, token: str, name: str) -> Piece | None:
    try:
        known = json.loads(record.read_text("utf-8"))
        sizes = {record.parent / file: size for file, size in known["files"].items()}
        if known["token"] == token and all(file.stat().st_size == size for file, size in sizes.items()):
            return Piece(name, list(sizes), known["facts"], skipped=True, warnings=known.get("warnings", []))
    except (OSError, ValueError, KeyError):
        pass
    return None


def _record(record: Path, token: str, piece: Piece) -> None:
    sizes = {file.relative_to(record.parent).as_posix(): file.stat().st_size for file in piece.files}
    draft = record.with_name(f".{uuid.uuid4().hex}")
    draft.write_text(
        json.dumps({"token": token, "files": sizes, "facts": piece.facts, "warnings": piece.warnings}),
        "utf-8",
    )
    draft.replace(record)
