"""Paths and measures that several suites share."""

from pathlib import Path

import shapely

FAULTS = Path(__file__).parents[2] / "delamina-cli" / "tests" / "faults"


def areas(mesh):
    return shapely.area(shapely.polygons(mesh.points[mesh.cells][..., :2]))
