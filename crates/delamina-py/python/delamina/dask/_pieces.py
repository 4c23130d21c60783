"""Runs the pieces of a job on a cluster."""

import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster, default_client

from .. import _native
from .._arrays import FilePath
from ._records import Record, remove_others, token_of

# A drive of Windows has one letter, and `Path` drops one of the two slashes.
_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+(:/|::)")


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
        piece = Piece(self.name)
        record = Record(folder, self.name)
        try:
            token = token_of(self.options, self.sources)
            if known := record.finished(token):
                files = [folder / file for file in known["files"]]
                return Piece(
                    self.name, files, known["facts"], skipped=True, warnings=known.get("warnings", [])
                )
            folder.mkdir(parents=True, exist_ok=True)
            record.begin()
            try:
                self.work(piece, folder, self.sources, **self.options)
            finally:
                record.replace_files(piece.files, spared=self.inputs())
            if not piece.errors:
                record.finish(token, piece.files, piece.facts, piece.warnings)
        except Exception as error:  # A caller's loader may raise anything.
            piece.errors.append(f"{type(error).__name__}: {error}")
        return piece

    def inputs(self) -> set[Path]:
        """The sources that are files."""
        sources = (
            each for source in self.sources for each in (source if isinstance(source, list) else [source])
        )
        return {source for source in sources if isinstance(source, Path)}


def run(tasks: Sequence[Task], folder: FilePath, client: Client | None, series: str | None = None) -> Report:
    """Performs each task on the cluster, which repeats those that a lost worker took with it.

    If the tasks are all the pieces of a `series`, such as "part", any others of it in the folder are removed.
    """
    place = local(folder)
    pieces = []
    with _connected(client) as cluster:
        if series is not None and tasks:
            names = {task.name for task in tasks}
            inputs = {path for task in tasks for path in task.inputs()}
            # The folder need only be where the workers reach it.
            cluster.submit(partial(remove_others, place, series, names, inputs), pure=False).result()
        futures = cluster.map(Task.perform, tasks, folder=place, pure=False)
        for task, future in zip(tasks, futures, strict=True):
            error = future.exception()
            pieces.append(future.result() if error is None else Piece(task.name, errors=[repr(error)]))
    report = Report(pieces)
    for message in report.warnings:
        warnings.warn(message, stacklevel=3)
    if report.errors:
        warnings.warn(f"errors: {len(report.errors)}. The first is {report.errors[0]}", stacklevel=3)
    return report


def local(path: FilePath) -> Path:
    """`path` made absolute, since a worker may be in another folder."""
    if _URL.match(os.fspath(path)):
        raise ValueError(f"{path} is a URL; give a path that all workers reach, such as a mounted share")
    return Path(path).absolute()


def located(source: Any) -> Any:
    """`source`, with its paths made `local` if it is one or a list of them."""
    if isinstance(source, list | tuple) and source and all(map(_is_path, source)):
        return [local(path) for path in source]
    return local(source) if _is_path(source) else source


def several(sources: Any) -> list[Any]:
    """`sources` as a list. One path or function is one source, and not one for each of its letters."""
    return [sources] if _is_path(sources) or callable(sources) else list(sources)


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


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


def written(path: Path, saved: "_native.Saved") -> list[Path]:
    """All the files of an output, with `path` first."""
    return [path, *(file for file in saved["files"] if file != path)]
