"""A pytest plugin that puts our names in the place of SciPy's, so that SciPy's own tests try ours."""

import delamina
import scipy.interpolate
import scipy.interpolate._interpnd
import scipy.spatial
import scipy.spatial._qhull

for module in scipy.spatial, scipy.spatial._qhull:
    for name in "ConvexHull", "Delaunay", "Voronoi":
        setattr(module, name, getattr(delamina, name))
for module in scipy.interpolate, scipy.interpolate._interpnd:
    for name in delamina.interpolate.__all__:
        setattr(module, name, getattr(delamina.interpolate, name))
