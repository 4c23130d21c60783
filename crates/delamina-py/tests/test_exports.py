"""Results in Shapely, meshio and Matplotlib."""

import json

import delamina
import meshio
import numpy as np
import pytest
import shapely
from matplotlib import tri

POINTS = np.random.default_rng(0).random((60, 3))
FLAT = POINTS[:, :2]
YARD = shapely.box(0, 0, 1, 1) - shapely.box(0.4, 0.4, 0.6, 0.6)


def shapes(result):
    return shapely.from_geojson(json.dumps(result.__geo_interface__))


def test_maps_have_a_geo_interface():
    hull = shapely.MultiPoint(FLAT).convex_hull
    assert shapely.geometry.shape(delamina.ConvexHull(FLAT)).equals(hull)
    for result, area in [
        (delamina.Delaunay(FLAT), hull.area),
        (delamina.terrain(POINTS), hull.area),
        (delamina.alpha_shape(FLAT, 1e9), hull.area),
        (delamina.constrained(YARD), YARD.area),
        (delamina.voronoi(FLAT, box=(0, 0, 2, 1)), 2),
        (delamina.voronoi_within(FLAT, YARD), YARD.area),
    ]:
        assert shapes(result).area == pytest.approx(area), result
    assert YARD.buffer(1e-9).contains(shapely.union_all(shapes(delamina.axis(YARD)).geoms))
    assert not hasattr(delamina.Delaunay(POINTS), "__geo_interface__")


def test_triangles_keep_the_properties_of_their_feature():
    mesh = delamina.constrained(
        {"type": "Feature", "geometry": YARD.__geo_interface__, "properties": {"use": "yard"}}
    )
    assert mesh.__geo_interface__["features"][3]["properties"] == {"use": "yard", "region": 0, "cell": 3}


def test_meshes_go_to_meshio_and_matplotlib(tmp_path, column):
    solid = delamina.reconstruct(column(0, 1, 2), cells=True)
    smooth = delamina.mesh(np.pad(np.full((6, 6, 6), 3, np.uint8), 2), np.eye(4), size=3, cells=True)
    for result, kind, cells in [
        (mesh := delamina.Delaunay(POINTS), "tetra", mesh.simplices),
        (hull := delamina.ConvexHull(POINTS), "triangle", hull.simplices),
        (ground := delamina.terrain(POINTS), "triangle", ground.cells),
        (solid, "tetra", solid.cells),
        (smooth.surfaces[3], "triangle", smooth.surfaces[3].triangles),
        (smooth, "tetra", smooth.cells),
    ]:
        result.to_meshio().write(tmp_path / "mesh.vtu")
        read = meshio.read(tmp_path / "mesh.vtu")
        assert np.array_equal(read.cells_dict[kind], cells)
        assert cells.max() < len(read.points)
    assert set(read.cell_data["material"][0]) == {3}

    heights = tri.LinearTriInterpolator(ground.to_matplotlib(), ground.points[:, 2])(0.5, 0.5)
    assert heights == pytest.approx(delamina.interpolate.griddata(FLAT, POINTS[:, 2], (0.5, 0.5)))
    assert np.array_equal(solid.to_matplotlib().triangles, solid.triangles)
    with pytest.raises(ValueError, match="triangles"):
        mesh.to_matplotlib()
