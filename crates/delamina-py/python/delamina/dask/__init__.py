"""Work that outgrows one machine, on `dask.distributed`. Install it with `pip install delamina[dask]`.

A job is cut into pieces. Each worker reads its own part and writes its own files, into a folder that all can
reach, so no process holds the whole. A piece that fails is reported, and all that do not need it go on. A
second run skips the pieces whose input, options and files are as they were, and removes its own stale files.

With no `client`, the current one is used, or else a local cluster is started for the call. A script must
then guard its entry with `if __name__ == "__main__":`.
"""

try:
    import distributed as _distributed  # noqa: F401
except ImportError as error:
    raise ImportError("delamina.dask needs dask.distributed: pip install 'delamina[dask]'") from error

from ._cohort import cohort
from ._delaunay import Triangulation, delaunay, join_delaunay
from ._pieces import Piece, Report
from ._regions import join_regions, regions
from ._stack import join_stack, stack
from ._terrain import join_terrain, terrain

__all__ = [
    "Piece",
    "Report",
    "Triangulation",
    "cohort",
    "delaunay",
    "join_delaunay",
    "join_regions",
    "join_stack",
    "join_terrain",
    "regions",
    "stack",
    "terrain",
]

for _name in __all__:
    globals()[_name].__module__ = __name__
