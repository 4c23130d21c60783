"""Named contours, from files."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Reals, rows
from ._labels import LabelMap, voxels_of


@dataclass(frozen=True, eq=False)
class Declared:
    """What a file says of a structure beside its rings.

    Attributes:
        slices: For each structure in its frame of reference, three points of each ring.
        spacing: The thickness of its contours or the spacing of its images, if the file declares one.
        unit: The length of the coordinates' unit in millimetres.
        is_xor: Whether its contours are meant to cancel where they overlap.
        warnings: What is to be said of it when it is rebuilt.
        space: The directions of the axes in the patient, "LPS" or "RAS".
    """

    slices: list[Reals] = field(default_factory=list)
    spacing: float | None = None
    unit: float | None = None
    is_xor: bool = False
    warnings: list[str] = field(default_factory=list)
    space: str | None = None


# A default that stands on the class also serves pickles that lack the field.
UNDECLARED = Declared()


@dataclass(frozen=True, eq=False)
class Structure:
    """The contours of one organ or object.

    Attributes:
        name: Its name in the file.
        rings: Each closed contour, as an (n, 3) array.
        colour: Its red, green and blue, if the file gives them.
        skipped: How many of its contours are open or are points, and so are not among `rings`.
        spacing: That of the file's images, if it declares it or its structures show it.
    """

    name: str
    rings: list[Reals]
    colour: tuple[int, int, int] | None = None
    skipped: int = 0
    spacing: float | None = None
    _declared: Declared = UNDECLARED

    def __repr__(self) -> str:
        return f"<Structure {self.name!r}: {len(self.rings)} rings>"


@dataclass(frozen=True)
class Contents:
    """The chosen structures of a file.

    Attributes:
        stems: The name of each, in a form that is safe in the name of a file.
        errors: What is wrong with those that are malformed.
        warnings: What is to be said of the structures together, and of names that chose none.
    """

    structures: list[Structure]
    stems: list[str]
    errors: list[str]
    warnings: list[str]


def read_structures(path: FilePath, *, name_column: str | None = None) -> list[Structure]:
    """Reads a DICOM RT structure set, `.vtp` polylines, or a table with a `contour` column.

    It also reads IMOD models, ImageJ's regions and maps with heights, and traces the slices of a label map.
    A malformed structure is left out with a warning.

    Args:
        path: The file.
        name_column: The column of a table that names the structures, or "none". The default is `object`,
            `structure`, `roi`, `name` or `label`.
    """
    contents = read(path, name_column=name_column)
    for message in contents.errors + contents.warnings:
        warnings.warn(message, stacklevel=2)
    return contents.structures


def read(
    path: FilePath | LabelMap, roi: str | Sequence[str] | None = None, name_column: str | None = None
) -> Contents:
    """The structures that `roi` chooses, or all."""
    names = [roi] if isinstance(roi, str) else list(roi or [])
    source = voxels_of(path) if isinstance(path, LabelMap) else path
    found = _native.read_structures(source, names, name_column)

    structures = []
    for each in found["structures"]:
        slices, spacing_of_slices = found["frames"][each["frame"]]
        declared = Declared(
            slices=slices,
            spacing=each["spacing"],
            unit=each["unit"],
            is_xor=each["is_xor"],
            warnings=each["warnings"],
            space=each["space"],
        )
        structure = Structure(
            name=each["name"],
            rings=each["rings"],
            colour=each["colour"],
            skipped=each["skipped"],
            spacing=each["spacing"] or spacing_of_slices,
            _declared=declared,
        )
        structures.append(structure)
    stems = [each["stem"] for each in found["structures"]]
    return Contents(structures, stems, found["errors"], found["warnings"] + found["unmatched"])


def checked_rings(rings: Iterable[ArrayLike]) -> list[Reals]:
    """Each of `rings` as an (n, 3) array."""
    return [rows(ring, f"ring {index}", range(3, 4)) for index, ring in enumerate(rings)]
