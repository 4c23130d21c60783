"""What a folder remembers of its pieces: which are finished, and which files are theirs to remove.

A finished piece has `NAME.done.json`. One that was begun again, or failed, has `NAME.partial.json`, which
only lists files.
"""

import json
import re
import uuid
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

from dask.base import tokenize

from .. import _native

_DONE = ".done.json"
_PARTIAL = ".partial.json"


def token_of(options: dict[str, Any], sources: list[Any]) -> str:
    """A digest that changes with the version, the options and the sources of a piece."""
    return tokenize(_native.VERSION, sorted(options.items()), [_state(source) for source in sources])


def _state(source: Any) -> Any:
    """What stands for `source` in a token. For a file, that is its path, its size and its time."""
    if isinstance(source, list) and source and all(isinstance(each, Path) for each in source):
        return [_state(each) for each in source]
    if not isinstance(source, Path):
        return source
    # A Shapefile's properties and coordinate system are in files of their own.
    state = list(_file_state(source))
    for other in _native.read_with(source):
        state += _file_state(other)
    return tuple(state)


def _file_state(path: Path) -> tuple[str, int, int]:
    status = path.stat()
    return str(path), status.st_size, status.st_mtime_ns


class Record:
    """The record of the piece `name` in `folder`."""

    def __init__(self, folder: Path, name: str) -> None:
        self.folder = folder
        self.name = name
        self.done = folder / f"{name}{_DONE}"
        self.partial = folder / f"{name}{_PARTIAL}"

    def finished(self, token: str) -> dict[str, Any] | None:
        """Its contents, if it is for this `token` and all its files are as they were."""
        try:
            known: dict[str, Any] = json.loads(self.done.read_text("utf-8"))
            sizes = {self.folder / file: size for file, size in known["files"].items()}
            is_kept = all(file.stat().st_size == size for file, size in sizes.items())
            is_valid = known["token"] == token and "facts" in known
            return known if is_valid and is_kept and _has_both_files_of_meshes(sizes) else None
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def has_facts(self, facts: dict[str, Any]) -> bool:
        """Whether the piece is finished, and with these `facts`."""
        try:
            return bool(json.loads(self.done.read_text("utf-8"))["facts"] == facts)
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def begin(self) -> None:
        """Marks the piece as unfinished. Its files stay its own, even if the work is killed."""
        if self.done.exists():
            self._write(self.partial, {"files": self._sizes(self._files())})
            self.done.unlink(missing_ok=True)

    def replace_files(self, files: list[Path], spared: set[Path]) -> None:
        """Removes what earlier runs of the piece wrote, unless it is among `files` or is to be `spared`."""
        kept = {*files, *spared}
        for stale in self._files():
            # Where case is ignored, a new name may be the old file.
            if stale not in kept and stale.is_file() and not any(map(stale.samefile, files)):
                stale.unlink()
        if files:
            self._write(self.partial, {"files": self._sizes(files)})
        else:
            self.partial.unlink(missing_ok=True)

    def finish(self, token: str, files: list[Path], facts: dict[str, Any], warnings: list[str]) -> None:
        """Records that the piece is whole."""
        contents = {"token": token, "files": self._sizes(files), "facts": facts, "warnings": warnings}
        self._write(self.done, contents)
        self.partial.unlink(missing_ok=True)

    def _files(self) -> list[Path]:
        """The files that either record lists. Only one that is named after the piece can be its own."""
        names: set[str] = set()
        for record in self.done, self.partial:
            with suppress(OSError, ValueError, KeyError, TypeError):
                names.update(map(str, json.loads(record.read_text("utf-8"))["files"]))
        own = re.compile(re.escape(self.name) + r"[./][^/\\]+")
        return [self.folder / name for name in sorted(names) if own.fullmatch(name)]

    def _sizes(self, files: list[Path]) -> dict[str, int]:
        return {
            file.relative_to(self.folder).as_posix(): file.stat().st_size for file in files if file.exists()
        }

    def _write(self, record: Path, contents: dict[str, Any]) -> None:
        # Renaming is atomic, so no reader sees half a record.
        draft = record.with_name(f".{uuid.uuid4().hex}")
        draft.write_text(json.dumps(contents), "utf-8")
        draft.replace(record)


def _has_both_files_of_meshes(files: Collection[Path]) -> bool:
    """Whether each `.ele` has its `.node`, and the reverse. A record of version 1 lists only one of them."""
    for file in files:
        is_half_of_mesh = file.suffix in (".ele", ".node")
        if is_half_of_mesh and not (file.with_suffix(".ele") in files and file.with_suffix(".node") in files):
            return False
    return True


def remove_others(folder: Path, series: str, names: set[str], spared: set[Path]) -> None:
    """Removes each recorded piece of this `series`, a pattern, that is not among `names`, with its files."""
    pattern = re.compile(rf"({series}-\d+)({re.escape(_DONE)}|{re.escape(_PARTIAL)})")
    matches = (pattern.fullmatch(path.name) for path in folder.glob("*-*.json"))
    for name in {match[1] for match in matches if match} - names:
        record = Record(folder, name)
        record.begin()
        record.replace_files([], spared)
