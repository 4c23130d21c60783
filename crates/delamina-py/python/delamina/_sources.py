"""The structures that `mask` and `mesh` start from."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import FilePath, reals
from ._labels import LabelMap, Voxels, voxels_of
from ._structures import Structure, checked_rings


@runtime_checkable
class Image(Protocol):
    """An image of nibabel, whose affine is in RAS."""

    dataobj: Any
    affine: Any


Source: TypeAlias = FilePath | LabelMap | Image | Structure | Iterable[Structure] | Iterable[ArrayLike]
Roi: TypeAlias = str | int | Iterable[str | int] | None


def names_of(roi: Roi) -> list[str]:
    """Each name, pattern or label as text."""
    if roi is None:
        return []
    if isinstance(roi, str | int | np.integer):
        return [str(roi)]
    return [str(name) for name in roi]


def source_argument(
    source: Source, affine: ArrayLike | None, roi: Roi, name_column: str | None
) -> FilePath | Voxels | list[Structure]:
    """`source` as the native module takes it."""
    if affine is not None:
        if isinstance(source, str | os.PathLike | LabelMap | Image | Structure):
            raise ValueError("an affine goes only with an array of labels")
        return voxels_of(LabelMap(np.asarray(source), reals(affine, "the affine")))
    if isinstance(source, str | os.PathLike):
        return source
    if isinstance(source, LabelMap):
        return voxels_of(source)
    if isinstance(source, Image):
        return voxels_of(LabelMap(np.asanyarray(source.dataobj), source.affine, "RAS"))
    if isinstance(source, np.ndarray) and not _is_array_of_rings(source):
        return voxels_of(LabelMap(source, np.eye(4)), has_spacing=False)

    if roi is not None or name_column is not None:
        raise ValueError("roi= and name_column= choose among the structures of a file or a label map")
    items: list[Any] = [source] if isinstance(source, Structure) else list(source)
    if not all(isinstance(item, Structure) for item in items):
        items = [Structure("1", items)]
    return [replace(each, rings=checked_rings(each.rings)) for each in items]


def _is_array_of_rings(array: NDArray[Any]) -> bool:
    """Rings of equal length make an array of three dimensions, as labels do, but of floats in threes."""
    return array.dtype.kind in "fO" and array.shape[2:] in ((), (3,))


def spacing_of(spacing: ArrayLike | None) -> list[float] | None:
    """The three sides of a voxel."""
    if spacing is None:
        return None
    steps = reals(spacing, "spacing").ravel()
    if len(steps) not in (1, 3) or not ((steps > 0) & np.isfinite(steps)).all():
        raise ValueError(f"spacing must be one or three lengths above zero, and is {spacing}")
    return [float(step) for step in np.broadcast_to(steps, 3)]
