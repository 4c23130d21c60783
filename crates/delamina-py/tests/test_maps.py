"""What a map means is kept from Python as it is from the command."""

import json
import pickle
import struct

import delamina
import meshio
import numpy as np
import pytest
import shapely
from helpers import FAULTS, areas

SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]
HOLE = [[1, 1], [2, 1], [2, 2], [1, 2]]
SIDES = [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4]]


def test_a_poly_file_keeps_its_markers_and_attributes(tmp_path):
    mesh = delamina.constrained(FAULTS / "markers.poly")
    assert mesh.attributes.tolist() == [7, 7]
    assert mesh.point_markers.tolist() == [1, 1, 2, 2]
    assert mesh.point_attributes.tolist() == [[20], [21], [22], [23]]
    assert mesh.points[:, 2].tolist() == [1.5, 2.5, 3.5, 4.5]
    marked = dict(zip(map(frozenset, mesh.edges.tolist()), mesh.edge_markers.tolist(), strict=True))
    assert [marked[frozenset(side)] for side in SIDES[:4]] == [10, 20, 30, 40]
    mesh.save(tmp_path / "a.vtu")
    assert meshio.read(tmp_path / "a.vtu").point_data["point_markers"].ravel().tolist() == [1, 1, 2, 2]


def test_a_seed_on_a_wall_is_warned_of():
    with pytest.warns(UserWarning) as caught:
        delamina.constrained(FAULTS / "seed-on-wall.poly")
    assert any("seed" in str(warning.message) for warning in caught)


def test_a_linear_ring_is_a_ring():
    assert areas(delamina.constrained(shapely.LinearRing(SQUARE))).sum() == 16
    polygon = shapely.Polygon(SQUARE, [HOLE])
    assert areas(delamina.constrained([polygon.exterior, *polygon.interiors])).sum() == 15
    # A line would have its convex hull filled.
    dart = shapely.LinearRing([[0, 0], [4, 0], [1, 1], [0, 4]])
    assert areas(delamina.constrained(dart)).sum() == 4


@pytest.mark.parametrize("wrap", [lambda shape: shape, lambda shape: [shape]])
def test_a_measure_is_no_height(wrap):
    measured = shapely.from_wkt("POLYGON M ((0 0 7, 4 0 8, 0 4 9, 0 0 7))")
    assert delamina.constrained(wrap(measured)).points.tolist() == [[0, 0], [4, 0], [0, 4], [0, 0]]
    both = shapely.from_wkt("POLYGON ZM ((0 0 1 7, 4 0 2 8, 0 4 3 9, 0 0 1 7))")
    assert delamina.constrained(wrap(both)).points[:, 2].tolist() == [1, 2, 3, 1]


def test_a_null_geometry_keeps_its_number():
    mesh = delamina.constrained([None, shapely.Polygon(SQUARE), None, shapely.box(5, 0, 6, 1)])
    assert (mesh.features.tolist(), areas(mesh).sum()) == ([1, 3], 17)


def test_vertices_with_segments():
    assert areas(delamina.constrained(SQUARE + HOLE, segments=SIDES)).sum() == 16
    graph = {"vertices": SQUARE + HOLE, "segments": SIDES, "holes": [[1.5, 1.5]]}
    assert areas(delamina.constrained(graph)).sum() == 15
    with pytest.warns(UserWarning, match="segment_markers is ignored"):
        delamina.constrained({**graph, "segment_markers": [1] * len(SIDES)})
    mesh = delamina.constrained(SQUARE + HOLE, segments=SIDES, regions=[[1.5, 1.5, 3], [3, 3, 5]])
    assert [areas(mesh)[mesh.attributes == value].sum() for value in (3, 5)] == [1, 15]
    with pytest.raises(ValueError, match="segment 1 "):
        delamina.constrained(SQUARE, segments=[[0, 1], [1, 4]])


def test_an_outline_is_draped_on_the_spots_of_another_file(tmp_path):
    (tmp_path / "outline.wkt").write_text(shapely.Polygon(HOLE).wkt)
    np.savetxt(tmp_path / "spots.xyz", [[x, y, 10 + x + 2 * y] for x, y in SQUARE])
    with pytest.warns(UserWarning):
        mesh = delamina.constrained([tmp_path / "outline.wkt", tmp_path / "spots.xyz"])
    x, y, z = mesh.points[np.unique(mesh.cells)].T
    assert len(z) == 4
    assert np.allclose(z, 10 + x + 2 * y)


def test_a_coordinate_system_passes_through(tmp_path):
    mesh = delamina.constrained(FAULTS / "geojson-utm32-crs.geojson")
    assert mesh.crs == "EPSG:25832"
    mesh.save(tmp_path / "a.fgb")
    assert delamina.constrained(tmp_path / "a.fgb").crs == "EPSG:25832"
    with pytest.warns(UserWarning, match="EPSG:25832"):
        mesh.save(tmp_path / "a.obj")
    assert pickle.loads(pickle.dumps(mesh)).crs == "EPSG:25832"

    delamina.Delaunay(SQUARE).save(tmp_path / "b.geojson", crs=2056)
    delamina.voronoi(SQUARE).save(tmp_path / "c.geojson", crs="EPSG:2056")
    for name in "b.geojson", "c.geojson":
        assert json.loads((tmp_path / name).read_text())["crs"]["properties"]["name"].endswith("2056")


def test_systems_that_differ_are_both_named():
    shapes = [shapely.set_srid(shapely.Polygon(SQUARE), srid) for srid in (25832, 2056)]
    assert delamina.constrained(shapes[0]).crs == "EPSG:25832"
    with pytest.raises(ValueError, match=r"25832.*2056"):
        delamina.constrained(shapes)
    assert delamina.constrained(shapes, crs="EPSG:3857").crs == "EPSG:3857"


def test_geojson_has_a_feature_for_each_triangle_on_request(tmp_path):
    mesh = delamina.constrained([SQUARE, HOLE])
    for per_triangle, count in (False, 1), (True, 8):
        mesh.save(tmp_path / "a.geojson", per_triangle=per_triangle)
        assert len(json.loads((tmp_path / "a.geojson").read_text())["features"]) == count


def test_an_origin_keeps_map_coordinates_in_float32(tmp_path):
    far = np.array([500_000, 5_400_000]) + np.array(SQUARE) / 64
    mesh = delamina.constrained(far)
    with pytest.warns(UserWarning, match="origin="):
        assert mesh.save(tmp_path / "a.stl") is None
    origin = mesh.save(tmp_path / "a.stl", origin="auto")
    corners = struct.unpack_from("<9f", (tmp_path / "a.stl").read_bytes(), 96)
    restored = np.reshape(corners, (3, 3)) + origin
    assert np.abs(restored[:, :2] - mesh.points[mesh.cells[0]]).max() < 1e-8


def test_an_unknown_height_is_not_written_as_0_in_silence(tmp_path):
    mesh = delamina.constrained([[x, y, 9] for x, y in SQUARE])
    mesh.points[0, 2] = np.nan
    with pytest.warns(UserWarning, match="written at 0"):
        mesh.save(tmp_path / "a.stl")
