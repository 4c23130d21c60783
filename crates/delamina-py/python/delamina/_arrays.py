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

# For `thread_count`, where the size of the work is not known in advance.
MANY_POINTS = 2**31


def reals(values: ArrayLike, what: str) -> Reals:
    """`values` as float64 in C order, with no value changed. `what` names the argument in errors."""
    if np.ma.is_masked(values):
        raise ValueError(f"{what} has masked entries")
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "biufO":
            raise TypeError(f"its type is {given.dtype}")
        result: Reals = np.require(given, np.float64, ["C", "A"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{what} must be an array of real numbers: {error}") from None
    _check_unchanged(given, result, what)
    return result


def _check_unchanged(given: NDArray[Any], converted: Reals, what: str) -> None:
    """Raises if the conversion to float64 has rounded any of the `given` values."""
    # Only Python's objects, 64-bit integers and long doubles can have more digits than a float64.
    is_wide = given.dtype.itemsize >= 8 and given.dtype.newbyteorder("=") != np.float64
    if given.dtype.kind != "O" and not is_wide:
        return
    is_integer = given.dtype.kind in "iu"
    suspects = np.abs(converted) >= _EXACT if is_integer else np.isfinite(converted)

    # Python compares an integer with a float exactly, where NumPy would first round the integer.
    changed = given[suspects].astype(object) != converted[suspects].astype(object)
    if changed.any():
        place = tuple(np.argwhere(suspects)[changed.argmax()].tolist())
        raise ValueError(f"{what}{list(place)} is {given[place]!r}, which a float64 cannot hold exactly")


def rows(values: ArrayLike, what: str, widths: range) -> Reals:
    """`values` as a matrix whose number of columns is among `widths`."""
    result = reals(values, what)
    if result.shape == (0,):
        return result.reshape(0, widths[0])
    if result.ndim != 2 or result.shape[1] not in widths:
        allowed = f"{widths[0]} to {widths[-1]}" if len(widths) > 1 else widths[0]
        shape = f"{result.shape}" if result.ndim == 2 else f"{result.shape}, of {result.ndim} dimensions"
        raise ValueError(f"{what} must be rows of {allowed} coordinates, and has the shape {shape}")
    return result


def signed(indices: Unsigned) -> Indices:
    """A view of the same memory, in which the native module's mark for no neighbour reads as -1."""
    return indices.view(np.int32)


def unsigned(indices: NDArray[Any]) -> Unsigned:
    """The reverse of `signed`."""
    return np.ascontiguousarray(indices, np.int32).view(np.uint32)


def count(value: int, what: str, most: int = 2**63) -> int:
    """`value`, which must be a whole number above zero."""
    if not 0 < operator.index(value) <= most:
        raise ValueError(f"{what} must be from 1 to {most}, and is {value}")
    return operator.index(value)


def optional_count(value: int | None, what: str) -> int | None:
    """As `count`, for a limit that need not be given."""
    return None if value is None else count(value, what)


def thread_count(threads: int | None, points: int) -> int:
    """How many threads to use on so many points, with 0 for all."""
    if threads is not None:
        return count(threads, "threads", _MOST_THREADS)
    return 1 if points < _FEW else 0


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
    coordinates = rows(points, "points", range(2, 7))
    threads = thread_count(threads, len(coordinates))
    labels = None
    if planes is not None:
        if np.ndim(planes) != 1:
            raise ValueError("planes must have one label for each point")
        # Labels may be of any type, and the native module takes numbers.
        _, numbers = np.unique(np.asarray(planes), return_inverse=True)
        labels = numbers.astype(np.uint32)
    if snap is not None:
        coordinates, labels = _native.snap(coordinates, labels, snap, threads)
    limit = optional_count(max_cells, "max_cells")
    return Request(coordinates, labels, algorithm, limit, threads)
