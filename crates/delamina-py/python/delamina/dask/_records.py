"""What a folder remembers of its pieces: which are finished, and which files are theirs to remove.

A finished piece has `NAME.done.json`. One that was begun again, or failed, has `NAME.partial.json`, which
only lists files.
"""

import json
import re
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from dask.base import tokenize

from .. import _native

_DONE = ".done.json"
_PARTIAL = ".partial.json"


def token_of(options: dict[str, Any], sources: list[Any]) -> str:
    """What changes with the version, the options and the sources of a piece."""
    return tokenize(_native.VERSION, sorted(options.items()), [_state(source) for source in sources])


def _state(source: Any) -> Any:
    if isinstance(source, list) and source and all(isinstance(each, Path) for each in source):
        return [_state(each) for each in source]
    if not isinstance(source, Path):
        return source
    # A Shapefile's properties and coordinate system are in files of their own.
    others = [value for other in _native.read_with(source) for value in _file_state(other)]
    return *_file_state(source), *others


def _file_state(path: Path) -> tuple[str, int, int]:
    status = path.stat()
    return str(path), status.st_size, status.st_mtime_ns


class Record:
    """That of the piece `name` in `folder`."""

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
            # Version 1 lists only one of the files that a mesh of Triangle's has.
            pairs = (file for file in sizes if file.suffix in (".ele", ".node"))
            is_listed = all(file.with_suffix(end) in sizes for file in pairs for end in (".ele", ".node"))
            return known if known["token"] == token and "facts" in known and is_kept and is_listed else None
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
        self._write(
            self.done, {"token": token, "files": self._sizes(files), "facts": facts, "warnings": warnings}
        )
        self.partial.unlink(missing_ok=True)

    def _files(self) -> list[Path]:
        """Those that either record lists. Only one that is named after the piece can be its own."""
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
        draft = record.with_name(f".{uuid.uuid4().hex}")
        draft.write_text(json.dumps(contents), "utf-8")
        draft.replace(record)


def remove_others(folder: Path, series: str, names: set[str], spared: set[Path]) -> None:
    """Removes each recorded piece of this `series`, a pattern, that is not among `names`, with its files."""
    pattern = re.compile(rf"({series}-\d+)({re.escape(_DONE)}|{re.escape(_PARTIAL)})")
    matches = (pattern.fullmatch(path.name) for path in folder.glob("*-*.json"))
    for name in {match[1] for match in matches if match} - names:
        record = Record(folder, name)
        record.begin()
        record.replace_files([], spared)
