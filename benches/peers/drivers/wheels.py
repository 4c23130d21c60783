"""`wheels.py triangle|pythoncdt DIM THREADS POINTS.f64 [EDGES.u32]`: prints "SECONDS TRIANGLES"."""

import importlib
import sys
import time

import numpy as np

name, _, _, points_file, *edges_file = sys.argv[1:]
library = importlib.import_module(name)
points = np.fromfile(points_file, "<f8").reshape(-1, 2)
edges = np.fromfile(edges_file[0], "<u4").reshape(-1, 2) if edges_file else np.empty((0, 2), "<u4")
start = time.perf_counter()
if name == "pythoncdt":
    order = library.VertexInsertionOrder.AUTO
    crossings = library.IntersectingConstraintEdges.DONT_CHECK
    mesh = library.Triangulation(order, crossings, 0.0)
    mesh.insert_vertices(points)
    mesh.insert_edges(edges)
    mesh.erase_outer_triangles_and_holes()
    count = mesh.triangles_count()
elif edges_file:
    graph = {"vertices": points, "segments": edges.view("<i4")}
    count = len(library.triangulate(graph, "pQNBP")["triangles"])
else:
    count = len(library.triangulate({"vertices": points}, "QNB")["triangles"])
print(f"{time.perf_counter() - start:.6f} {count}")
