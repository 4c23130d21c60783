"""Runs the pieces of a job on a cluster.

A `Task` says what is to be done, a `Piece` says what became of it, and a `Record` on disk lets a later run
skip it.
"""

import os
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from dask.delayed import delayed
from distributed import Client, LocalCluster, default_client

from .. import _native
from .._arrays import FilePath
from ._records import Record, remove_others, token_of

# A scheme has two letters or more, unlike a Windows drive. One slash will do, as `Path` drops the other.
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


def complete_pieces(report: Report) -> list[Piece]:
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

    def finished(self, folder: Path) -> Piece | None:
        """The piece, if an earlier run has left all of it."""
        return self._recorded(folder, token_of(self.options, self.sources))

    def _recorded(self, folder: Path, token: str) -> Piece | None:
        known = Record(folder, self.name).finished(token)
        if not known:
            return None
        files = [folder / file for file in known["files"]]
        return Piece(self.name, files, known["facts"], skipped=True, warnings=known.get("warnings", []))

    def perform(self, folder: Path, *computed: Any) -> Piece:
        """Runs on a worker. The record is written last, so a piece that has one is whole.

        For a block of a Dask array, `sources` has only the block's key, and `computed` has its values.
        """
        piece = Piece(self.name)
        record = Record(folder, self.name)
        try:
            token = token_of(self.options, self.sources)
            if known := self._recorded(folder, token):
                return known
            folder.mkdir(parents=True, exist_ok=True)
            record.begin()
            try:
                self.work(piece, folder, list(computed) or self.sources, **self.options)
            finally:
                record.replace_files(piece.files, spared=self.inputs())
            if not piece.errors:
                record.finish(token, piece.files, piece.facts, piece.warnings)
        except Exception as error:  # A caller's loader may raise anything.
            piece.errors.append(f"{type(error).__name__}: {error}")
        return piece

    def inputs(self) -> set[Path]:
        """The sources that are files."""
        paths: set[Path] = set()
        for source in self.sources:
            items = source if isinstance(source, list) else [source]
            paths.update(item for item in items if isinstance(item, Path))
        return paths


def run(tasks: Sequence[Task], folder: FilePath, client: Client | None, series: str | None = None) -> Report:
    """Performs each task on the cluster, which repeats those that a lost worker took with it.

    If the tasks are all the pieces of a `series`, such as "part", any others of it in the folder are removed.
    """
    place = local(folder)
    with connected(client) as cluster:
        if series is not None and tasks:
            names = {task.name for task in tasks}
            inputs = {path for task in tasks for path in task.inputs()}
            # A worker does this, since the client may not be able to reach the folder.
            cluster.submit(partial(remove_others, place, series, names, inputs), pure=False).result()
        pieces = perform_all(cluster, tasks, place, {})
    return reported(pieces)


def perform_all(
    cluster: Client, tasks: Sequence[Task], folder: Path, blocks: Mapping[str, Any]
) -> list[Piece]:
    """The piece of each task. One whose name is among `blocks` works on that delayed array."""
    plain = [task for task in tasks if task.name not in blocks]
    on_blocks = [task for task in tasks if task.name in blocks]

    # Computing a block may be costly, so first ask which of their pieces are finished already.
    known = cluster.gather(cluster.map(Task.finished, on_blocks, folder=folder, pure=False))
    pieces = {piece.name: piece for piece in known if piece is not None}
    waiting = [task for task in on_blocks if task.name not in pieces]

    futures = cluster.map(Task.perform, plain, folder=folder, pure=False)
    # In one graph, what the blocks share is computed once.
    calls = [delayed(partial(task.perform, folder), pure=False)(blocks[task.name]) for task in waiting]
    futures += cluster.compute(calls)
    for task, future in zip([*plain, *waiting], futures, strict=True):
        error = future.exception()
        pieces[task.name] = future.result() if error is None else Piece(task.name, errors=[repr(error)])
    return [pieces[task.name] for task in tasks]


def reported(pieces: list[Piece]) -> Report:
    """The report of `pieces`. Its warnings go to the caller of the job, which is two calls up."""
    report = Report(pieces)
    for message in report.warnings:
        warnings.warn(message, stacklevel=4)
    if report.errors:
        warnings.warn(f"errors: {len(report.errors)}. The first is {report.errors[0]}", stacklevel=4)
    return report


def local(path: FilePath) -> Path:
    """`path` made absolute, since a worker may be in another folder."""
    if _URL.match(os.fspath(path)):
        raise ValueError(f"{path} is a URL; give a path that all workers reach, such as a mounted share")
    return Path(path).absolute()


def with_local_paths(source: Any) -> Any:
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
def connected(client: Client | None) -> Iterator[Client]:
    """`client`, or else the current one, or else that of a local cluster which ends with the job."""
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
