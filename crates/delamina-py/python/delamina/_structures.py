"""Named contours, from files."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from . import _native
from ._arrays import FilePath, Reals


@dataclass(frozen=True, eq=False)
class Structure:
    """The contours of one organ or object.

    Attributes:
        name: Its name in the file.
        rings: Each closed contour, as an (n, 3) array.
        colour: Its red, green and blue, if the file gives them.
        skipped: How many of its contours are open or are points, and so are not among `rings`.
        spacing: That of the file's images, if its structures show it.
    """

    name: str
    rings: list[Reals]
    colour: tuple[int, int, int] | None = None
    skipped: int = 0
    spacing: float | None = None

    def __repr__(self) -> str:
        return f"<Structure {self.name!r}: {len(self.rings)} rings>"


def read_structures(path: FilePath) -> list[Structure]:
    """Reads a DICOM RT structure set, `.vtp` polylines, or a table with a `contour` column.

    A malformed structure is left out with a warning.
    """
    structures, errors = read(path)
    for error in errors:
        warnings.warn(error, stacklevel=2)
    return structures


def read(path: FilePath, roi: str | None = None) -> tuple[list[Structure], list[str]]:
    """The structures, or the one named `roi`, and the errors of those that are malformed."""
    drawn, errors = _native.read_structures(path, roi)
    structures = [_structure(path, each) for each in drawn]
    if roi is None:
        largest_first = sorted((each.rings for each in structures), key=len, reverse=True)
        spacing = next(filter(None, map(_native.spacing, largest_first)), None)
    else:
        spacing = next((each.spacing for each in read(path)[0]), None)
    return [replace(each, spacing=spacing) for each in structures], errors


def _structure(path: FilePath, drawn: "_native.Drawn") -> Structure:
    if drawn["points"].shape[1] != 3:
        raise ValueError(f"{path}: contours need three coordinates")
    contours = np.split(drawn["points"], np.cumsum(drawn["sizes"], dtype=int))[:-1]
    rings = [ring for ring, is_closed in zip(contours, drawn["closed"], strict=True) if is_closed]
    return Structure(drawn["name"], rings, drawn["colour"], len(contours) - len(rings))
