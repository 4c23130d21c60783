"""Checks what users pass, and turns it into what the native module takes."""

import operator
import os
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Reals: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]
Unsigned: TypeAlias = NDArray[np.uint32]
FilePath: TypeAlias = str | os.PathLike[str]

_EXACT = 2**53  # Every smaller whole number is a float64.
_FEW = 2000  # Fewer points than this do not repay a second thread.
_MOST_THREADS = 1024


def reals(values: ArrayLike, what: str) -> Reals:
    """`values` as float64 in C order, with no value changed."""
    if np.ma.is_masked(values):
        raise ValueError(f"{what} has masked entries")
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "biufO":
            raise TypeError(f"its type is {given.dtype}")
        result: Reals = np.require(given, np.float64, ["C", "A"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{what} must be an array of real numbers: {error}") from None
    if given.dtype.kind == "O" or (given.dtype.itemsize >= 8 and given.dtype.newbyteorder("=") != np.float64):
        suspects = np.abs(result) >= _EXACT if given.dtype.kind in "iu" else np.isfinite(result)
        changed = given[suspects].astype(object) != result[suspects].astype(object)
        if changed.any():
            place = tuple(np.argwhere(suspects)[changed.argmax()].tolist())
            raise ValueError(f"{what}{list(place)} is {given[place]!r}, which a float64 cannot hold exactly")
    return result


def rows(values: ArrayLike, what: str, widths: range) -> Reals:
    """`values` as a matrix with one of `widths`."""
    result = reals(values, what)
    if result.shape == (0,):
        return result.reshape(0, widths[0])
    if result.ndim != 2 or result.shape[1] not in widths:
        allowed = f"{widths[0]} to {widths[-1]}" if len(widths) > 1 else widths[0]
        shape = f"{result.shape}" if result.ndim == 2 else f"{result.shape}, of {result.ndim} dimensions"
        raise ValueError(f"{what} must be rows of {allowed} coordinates, and has the shape {shape}")
    return result


def signed(indices: Unsigned) -> Indices:
    """The same memory, in which the rim reads as -1."""
    return indices.view(np.int32)


def unsigned(indices: NDArray[Any]) -> Unsigned:
    """The reverse of `signed`."""
    return np.ascontiguousarray(indices, np.int32).view(np.uint32)


def count(value: int, what: str, most: int = 2**63) -> int:
    """`value`, which must be a whole number above zero."""
    if not 0 < operator.index(value) <= most:
        raise ValueError(f"{what} must be from 1 to {most}, and is {value}")
    return operator.index(value)


def thread_count(threads: int | None, points: int) -> int:
    """How many threads to use on so many points, with 0 for all."""
    return int(points < _FEW) if threads is None else count(threads, "threads", _MOST_THREADS)


@dataclass
class Request:
    """Points, and how to triangulate them."""

    points: Reals
    labels: Unsigned | None
    algorithm: str
    max_cells: int | None
    threads: int
    observer: list[float] | None = None
    queries: str = "auto"


def request(
    points: ArrayLike,
    planes: ArrayLike | None,
    algorithm: str,
    snap: float | None,
    max_cells: int | None,
    threads: int | None,
) -> Request:
    """Checks the arguments, and snaps a copy of the points if that is asked for."""
    coordinates, labels = rows(points, "points", range(2, 7)), None
    threads = thread_count(threads, len(coordinates))
    if planes is not None:
        if np.ndim(planes) != 1:
            raise ValueError("planes must have one label for each point")
        labels = np.unique(np.asarray(planes), return_inverse=True)[1].astype(np.uint32)
    if snap is not None:
        coordinates, labels = _native.snap(coordinates, labels, snap, threads)
    limit = None if max_cells is None else count(max_cells, "max_cells")
    return Request(coordinates, labels, algorithm, limit, threads)
