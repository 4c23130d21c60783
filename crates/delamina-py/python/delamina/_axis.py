"""The medial axis of polygons."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._arrays import FilePath, Indices, Reals, signed, unsigned
from ._exports import Json, collection, line_string
from ._maps import prepare
from ._sketch import Sketch


@dataclass(frozen=True, eq=False)
class Axis:
    """The centres of the largest disks in polygons, as joined lines.

    Attributes:
        points: The (n, 2) vertices.
        radii: The distance of each from the boundary.
        lines: The vertices of each line, from one end or fork to the next. A loop ends where it starts.
        regions: The polygon of each line.
        features: The feature of each polygon.
        crs: The coordinate system.
    """

    points: Reals
    radii: Reals
    lines: list[Indices]
    regions: Indices
    features: Indices
    crs: str | None
    _properties: list[tuple[str | None, str | None]]
    _edges: Reals

    def save(self, path: FilePath) -> None:
        """Writes `.geojson` or `.fgb`, with the radius as z, or `.svg` or `.npz`, as `delamina axis` does."""
        self._sketch().save(path)

    def _sketch(self) -> Sketch:
        lines = list(zip(self.regions.tolist(), map(unsigned, self.lines), strict=True))
        properties = [self._properties[feature] for feature in self.features]
        return Sketch(
            self.points, self.crs, self._edges, lines=lines, radii=self.radii, properties=properties
        )

    @property
    def __geo_interface__(self) -> Json:
        """A feature for each line, with the radius as z."""
        vertices = np.column_stack([self.points, self.radii])
        both = zip(self.lines, self.regions.tolist(), strict=True)
        return collection((line_string(vertices[line]), {"region": region}) for line, region in both)

    def __repr__(self) -> str:
        return f"<Axis: {len(self.lines)} lines, {len(self.points)} vertices>"

    def _repr_svg_(self) -> str | None:
        return self._sketch().draw()


def axis(
    source: Any,
    *,
    tolerance: float | None = None,
    prune: float | None = None,
    centre_line: bool = False,
    crs: Any = None,
    threads: int | None = None,
) -> Axis:
    """The medial axis of each polygon. It is connected, stays inside, and has a loop for each hole.

    Args:
        source: Polygons, in any form that `constrained` takes.
        tolerance: How far the lines may be from the true axis. By default, a hundredth of the radius there.
        prune: Removes the branches that reach less than this far beyond the disk at their fork.
        centre_line: Keeps one line from end to end of each polygon, which passes islands on their wider side.
        crs: The coordinate system, in place of any that the source names.
        threads: How many to use. The default is all.
    """
    given = prepare(source, crs, threads)
    bound = math.inf if tolerance is None else tolerance
    traced = _native.axis(given.source, given.crs, bound, prune, bool(centre_line), given.threads)
    for message in given.warnings + traced["warnings"]:
        warnings.warn(message, stacklevel=2)
    return Axis(
        points=traced["points"],
        radii=traced["radii"],
        lines=[signed(line) for line in traced["lines"]],
        regions=signed(traced["regions"]),
        features=signed(traced["features"]),
        crs=traced["crs"],
        _properties=traced["properties"],
        _edges=traced["edges"],
    )
