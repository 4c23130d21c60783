"""Maps on their way to the native module, as paths or as shapes."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from . import _native
from ._arrays import MANY_POINTS, FilePath, thread_count
from ._output import crs_text
from ._shapes import Shapes, flatten, graph, is_sequence, listed


@dataclass(frozen=True)
class PreparedMap:
    """A map as the native module takes it.

    Attributes:
        source: Its shapes, or the files that have them.
        crs: The coordinate system that the user or the shapes named. Files are not yet read.
        warnings: What there is to say of the coordinate systems of the shapes.
        threads: How many to use, with 0 for all.
    """

    source: Shapes | list[FilePath]
    crs: str | None
    warnings: list[str]
    threads: int


def prepare(source: Any, crs: Any, threads: int | None) -> PreparedMap:
    """Checks a `source` in any form that `constrained` takes."""
    shapes = _shapes_or_paths(source)
    system = crs_text(crs)
    if not isinstance(shapes, Shapes):
        return PreparedMap(shapes, system, [], thread_count(threads, MANY_POINTS))

    messages: list[str] = []
    if system is None:
        system, messages = _native.common_crs(shapes.systems)
    return PreparedMap(shapes, system, messages, thread_count(threads, len(shapes.points)))


def _shapes_or_paths(source: Any) -> Shapes | list[FilePath]:
    if isinstance(source, str | os.PathLike):
        return [source]
    if isinstance(source, Mapping) and "vertices" in source and "type" not in source:
        return graph(source["vertices"], source.get("segments"), source.get("holes"), source.get("regions"))
    if not is_sequence(source):
        return flatten(source)
    items = listed(source)
    are_paths = bool(items) and all(isinstance(item, str | os.PathLike) for item in items)
    return items if are_paths else flatten(items)
