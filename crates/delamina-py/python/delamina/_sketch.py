"""Polygons and lines on their way to files and pictures."""

import warnings
from dataclasses import dataclass, field

import numpy as np

from . import _native
from ._arrays import FilePath, Reals, Unsigned
from ._output import MOST_DRAWN


@dataclass
class Sketch:
    """Shapes of one kind: the cells of sites, the pieces of an outline, the lines of an axis, or isolines."""

    points: Reals
    crs: str | None
    edges: Reals = field(default_factory=lambda: np.empty((0, 4)))
    cells: list[tuple[int, list[list[Reals]]]] | None = None
    pieces: list[list[Unsigned]] | None = None
    lines: list[tuple[int, Unsigned]] = field(default_factory=list)
    radii: Reals = field(default_factory=lambda: np.empty(0))
    properties: list[tuple[str | None, str | None]] = field(default_factory=list)
    isolines: list[tuple[float, Reals]] | None = None

    def save(self, path: FilePath) -> None:
        """Writes the shapes. Warnings point at the caller of the result's `save`."""
        for message in _native.save_figure(self, path):
            warnings.warn(message, stacklevel=3)

    def draw(self) -> str | None:
        """The shapes as SVG, or None if they are too many."""
        if len(self.points) + len(self.edges) > MOST_DRAWN:
            return None
        return _native.draw_figure(self)
