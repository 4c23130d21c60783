"""Exact Delaunay triangulation, and watertight solids from contours.

`Delaunay`, `ConvexHull` and `Voronoi` stand in for those of `scipy.spatial`, and `delamina.interpolate` for
SciPy's interpolation of scattered data. `delamina.dask` spreads work over a cluster.
"""

from . import _native
from . import interpolate as interpolate
from ._alpha import AlphaShape, alpha_shape
from ._axis import Axis, axis
from ._cells import Cells, voronoi_within
from ._constrained import Regions, constrained
from ._delaunay import Delaunay
from ._dual import Voronoi
from ._editable import Editable
from ._hierarchy import Hierarchy
from ._hull import ConvexHull
from ._labels import LabelMap
from ._mask import mask
from ._mesh import Mesh, Surface, mesh
from ._solid import Solid, reconstruct
from ._stacks import Slabs, slabs, stream
from ._structures import Structure, read_structures
from ._terrain import Dem, Isolines, Terrain, terrain
from ._voronoi import Diagram, voronoi

__version__ = _native.VERSION
__all__ = [
    "AlphaShape",
    "Axis",
    "Cells",
    "ConvexHull",
    "Delaunay",
    "Dem",
    "Diagram",
    "Editable",
    "Hierarchy",
    "Isolines",
    "LabelMap",
    "Mesh",
    "Regions",
    "Slabs",
    "Solid",
    "Structure",
    "Surface",
    "Terrain",
    "Voronoi",
    "alpha_shape",
    "axis",
    "constrained",
    "mask",
    "mesh",
    "read_structures",
    "reconstruct",
    "slabs",
    "stream",
    "terrain",
    "voronoi",
    "voronoi_within",
]

# Pickles name a class by its module, which must outlast any move of the private ones.
for _name in __all__:
    globals()[_name].__module__ = __name__
