"""Label maps as arrays."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import FilePath, Reals, reals

# The types that the native module reads, from the smallest.
_TYPES = (np.uint8, np.int16, np.int32, np.int64, np.float32, np.float64)


@dataclass(frozen=True, eq=False)
class LabelMap:
    """An image whose voxels say which structure they are in. 0 is the background.

    Attributes:
        labels: The array. As in nibabel, its axes are i, j and k.
        affine: The (4, 4) matrix that takes `[i, j, k, 1]` to the centre of that voxel.
        space: The directions of x, y and z in the patient, "LPS" or "RAS", where that is known.
        names, colours: Those of each label.
        overlaps: How many voxels each label gave up to smaller structures, if any.
        misfits: For each label that was fitted to sections that are not parallel, a row for each section:
            the position of its first ring, and its mean and its greatest distance from the fit.
        warnings: What `mask` warned of.
        unit: The length of the coordinates' unit in millimetres, where that is known.
    """

    labels: NDArray[Any]
    affine: Reals
    space: str | None = None
    names: dict[int, str] = field(default_factory=dict)
    colours: dict[int, tuple[int, int, int]] = field(default_factory=dict)
    overlaps: dict[int, int] = field(default_factory=dict)
    misfits: dict[int, list[tuple[int, float, float]]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    unit: float | None = None

    def save(self, path: FilePath) -> None:
        """Writes `.nii.gz`, `.nii`, `.seg.nrrd`, `.nrrd` or `.npy`. NIfTI is in RAS, so LPS is converted."""
        for message in _native.save_labels(voxels_of(self), path):
            warnings.warn(message, stacklevel=2)

    def __repr__(self) -> str:
        return f"<LabelMap of shape {self.labels.shape}: {len(self.names)} labels>"


@dataclass(frozen=True)
class PlacedGrid:
    """A grid, with the first three rows of its affine."""

    shape: list[int]
    affine: list[list[float]]
    space: str | None = None
    unit: float | None = None


@dataclass(frozen=True)
class Voxels:
    """A label map for the native module. In `values`, i changes fastest."""

    values: NDArray[Any]
    placed: PlacedGrid
    has_spacing: bool
    names: dict[int, str]
    colours: dict[int, tuple[int, int, int]]


def placed(
    shape: ArrayLike, affine: ArrayLike, space: str | None = None, unit: float | None = None
) -> PlacedGrid:
    """Checks a grid."""
    sides = np.asarray(shape)
    if sides.shape != (3,) or sides.dtype.kind not in "iu" or (sides < 0).any():
        raise ValueError(f"a label map has three dimensions, and this has the shape {shape!r}")
    matrix = reals(affine, "the affine")
    if matrix.shape not in ((3, 4), (4, 4)) or (matrix[3:] != [0, 0, 0, 1]).any():
        raise ValueError("the affine must be a (4, 4) matrix whose last row is 0, 0, 0, 1")
    if space not in (None, "LPS", "RAS"):
        raise ValueError(f'space cannot be {space!r}; it is "LPS", "RAS" or None')
    return PlacedGrid(sides.tolist(), matrix[:3].tolist(), space, unit)


def voxels_of(image: LabelMap, has_spacing: bool = True) -> Voxels:
    """Checks `image`. Its array is copied only if its type or its order calls for that."""
    array = np.asarray(image.labels)
    grid = placed(array.shape, image.affine, image.space, image.unit)
    if array.dtype.kind == "u" and array.dtype.itemsize == 8 and array.max(initial=0) < 2**63:
        # NumPy casts no uint64 to int64 safely, but these values fit.
        array = array.astype(np.int64)
    values = np.require(array, _native_type(array.dtype), ["F", "A"]).ravel(order="F")
    return Voxels(values, grid, has_spacing, image.names, image.colours)


def _native_type(given: np.dtype[Any]) -> type[np.number[Any]]:
    """The smallest of `_TYPES` that holds every value of the `given` type. Integers stay integers."""
    kinds = "f" if given.kind == "f" else "iu"
    for candidate in _TYPES:
        if np.dtype(candidate).kind in kinds and np.can_cast(given, candidate):
            return candidate
    raise ValueError(f"the labels must be whole numbers of up to 63 bits, and have the type {given}")
