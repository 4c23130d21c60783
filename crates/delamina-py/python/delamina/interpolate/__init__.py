"""Interpolation of scattered data, under the names of `scipy.interpolate`. SciPy itself is not needed.

`NaturalNeighbor2DInterpolator` and the method "natural" are additions.
"""

from ._griddata import griddata
from ._nearest import NearestNDInterpolator
from ._simplices import (
    CloughTocher2DInterpolator,
    GradientEstimationWarning,
    LinearNDInterpolator,
    NaturalNeighbor2DInterpolator,
    estimate_gradients_2d_global,
)

__all__ = [
    "CloughTocher2DInterpolator",
    "GradientEstimationWarning",
    "LinearNDInterpolator",
    "NaturalNeighbor2DInterpolator",
    "NearestNDInterpolator",
    "estimate_gradients_2d_global",
    "griddata",
]

# Pickles name a class by its module, which must outlast any move of the private ones.
for _name in __all__:
    globals()[_name].__module__ = __name__
