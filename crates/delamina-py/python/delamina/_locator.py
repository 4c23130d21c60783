"""Meshes on their way to the native locator."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._arrays import Reals, Unsigned, reals, unsigned

MOST_DIMENSIONS = 6


@dataclass
class Queried:
    """A mesh, as the native locator takes it.

    Attributes:
        walls: Facets that natural neighbours do not see through.
        is_convex: Whether the cells fill their hull.
        is_oriented: Whether they are known to be positively oriented.
    """

    points: Reals
    cells: Unsigned
    neighbours: Unsigned
    walls: Unsigned
    is_convex: bool
    is_oriented: bool


def locator(
    points: Any,
    cells: Any,
    neighbours: Any = None,
    walls: Any = None,
    *,
    is_convex: bool = False,
    is_oriented: bool = True,
) -> "_native.Locator":
    """The locator of `cells`. Coordinates beyond their dimension, such as heights, are left out."""
    dimension = cells.shape[1] - 1
    if dimension > MOST_DIMENSIONS:
        raise ValueError(
            f"points are located in at most {MOST_DIMENSIONS} dimensions, and these have {dimension}"
        )
    if neighbours is None:
        neighbours = np.empty((0, dimension + 1))
    if walls is None:
        walls = np.empty((0, dimension))
    mesh = Queried(
        points=reals(points[:, :dimension], "points"),
        cells=unsigned(cells),
        neighbours=unsigned(neighbours),
        walls=unsigned(walls),
        is_convex=is_convex,
        is_oriented=is_oriented,
    )
    return _native.Locator(mesh)
