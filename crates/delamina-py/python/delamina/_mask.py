"""Label maps from contours, and from other label maps."""

import os
import warnings
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import MANY_POINTS, FilePath, thread_count
from ._labels import LabelMap, PlacedGrid, placed
from ._sources import Image, Roi, Source, names_of, source_argument, spacing_of

Like: TypeAlias = FilePath | LabelMap | Image | tuple[ArrayLike, ArrayLike]


@dataclass(frozen=True)
class MaskKeywords:
    """The options of `mask`, checked."""

    roi: list[str]
    name_column: str | None
    like: FilePath | PlacedGrid | None
    spacing: list[float] | None
    fill: bool
    axis: int | None
    smooth: float
    caps: str | None
    overlaps: str | None
    max_gap: float | None
    thickness: float | None
    snap: float | None
    threads: int


def mask(
    source: Source,
    affine: ArrayLike | None = None,
    *,
    roi: Roi = None,
    like: Like | None = None,
    spacing: ArrayLike | None = None,
    fill: bool = False,
    axis: int | None = None,
    smooth: float = 0.0,
    caps: str | None = None,
    overlaps: str | None = None,
    max_gap: float | None = None,
    thickness: float | None = None,
    snap: float | None = None,
    name_column: str | None = None,
    threads: int | None = None,
) -> LabelMap:
    """Makes a label map from contours on any planes, or fills, smooths or resamples one.

    With no options, it reads a label map. Contours get the labels 1, 2 and so on, in the order of `roi` or
    else of the source. Where structures overlap, the smaller gets the voxel.

    Args:
        source: A file of contours or a label map; a `Structure`, or several; rings, each an (n, 3)
            array-like; a `LabelMap`; an image of nibabel; or an array of labels with the axes i, j and k.
        affine: For an array of labels, the (4, 4) matrix that takes `[i, j, k, 1]` to a voxel's centre.
        roi: Which structures of a file or of a label map, by name, pattern or label.
        like: The grid of the result: a NIfTI or NRRD file, a folder of DICOM slices, a `LabelMap`, or an
            image of nibabel. LPS and RAS are converted. Or `(shape, affine)` in the source's own coordinates.
        spacing: Or else the size of a voxel: one length, or three. It is also that of an array without an
            affine.
        fill: Fill the empty slices of each label, and change no given one.
        axis: The axis across which those lie. The default is the one with the most.
        smooth: Smooth away what is smaller than this length, and keep each volume.
        caps, overlaps, max_gap, thickness, snap: As for `reconstruct`. A filled label map has flat ends.
        name_column: As for `read_structures`.
        threads: How many to use. The default is all.
    """
    if axis not in (None, 0, 1, 2):
        raise ValueError(f"axis must be 0, 1 or 2, and is {axis}")
    keywords = MaskKeywords(
        roi=names_of(roi),
        name_column=name_column,
        like=_grid(like),
        spacing=spacing_of(spacing),
        fill=bool(fill),
        axis=axis,
        smooth=smooth,
        caps=caps,
        overlaps=overlaps,
        max_gap=max_gap,
        thickness=thickness,
        snap=snap,
        threads=thread_count(threads, MANY_POINTS),
    )
    drawn = _native.mask(source_argument(source, affine, roi, name_column), keywords)
    for message in drawn["warnings"]:
        warnings.warn(message, stacklevel=2)

    def by_label(key: Literal["colour", "overlap", "misfits"]) -> dict[int, Any]:
        """That fact of each segment that has one."""
        return {each["label"]: each[key] for each in drawn["segments"] if each[key]}

    return LabelMap(
        labels=drawn["values"].reshape(drawn["shape"], order="F"),
        affine=np.vstack([drawn["affine"], [0, 0, 0, 1]]),
        space=drawn["space"],
        names={each["label"]: each["name"] for each in drawn["segments"]},
        colours=by_label("colour"),
        overlaps=by_label("overlap"),
        misfits=by_label("misfits"),
        warnings=tuple(drawn["warnings"]),
        unit=drawn["unit"],
    )


def _grid(like: Like | None) -> FilePath | PlacedGrid | None:
    """`like` as the native module takes it."""
    if like is None or isinstance(like, str | os.PathLike):
        return like
    if isinstance(like, LabelMap):
        return placed(like.labels.shape, like.affine, like.space, like.unit)
    if isinstance(like, Image):
        return placed(like.dataobj.shape[:3], like.affine, "RAS")
    if not isinstance(like, tuple | list) or len(like) != 2:
        raise ValueError("like= takes a path, a LabelMap, an image of nibabel, or (shape, affine)")
    return placed(*like)
