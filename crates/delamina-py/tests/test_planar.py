"""Quality meshes in a solver, and axes, cells and alpha shapes beside Shapely."""

import json
import pickle

import delamina
import gmsh
import meshio
import numpy as np
import pytest
import shapely
import skfem
from helpers import areas
from skfem.models.poisson import laplace

PLATE = shapely.box(0, 0, 8, 4).difference(shapely.Polygon([[3, 1], [5, 1], [4, 3]]))


def feature(geometry, **properties):
    return {"type": "Feature", "properties": properties, "geometry": geometry.__geo_interface__}


def test_two_welded_materials_conduct_as_they_should(tmp_path):
    bar = [
        feature(shapely.box(0, 0, 1, 1), name="soft", most=0.002),
        feature(shapely.box(1, 0, 3, 1), name="hard"),
    ]
    mesh = delamina.constrained(bar, weld=True, min_angle=30, area_property="most", smooth=2)
    assert areas(mesh)[mesh.regions == 0].max() <= 0.002 < areas(mesh).max()
    mesh.save(tmp_path / "bar.msh")

    gmsh.initialize()
    gmsh.open(str(tmp_path / "bar.msh"))
    names = {gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()}
    gmsh.finalize()
    assert names == {"soft", "hard", "soft_to_hard", "soft_to_outside", "hard_to_outside"}

    grid = skfem.Mesh.load(tmp_path / "bar.msh")
    parts = [skfem.Basis(grid, skfem.ElementTriP1(), elements=name) for name in ("soft", "hard")]
    matrix = laplace.assemble(parts[0]) + 2 * laplace.assemble(parts[1])
    x = grid.p[0]
    heat = skfem.solve(*skfem.condense(matrix, x=(x == 3) * 2.0, D=np.flatnonzero((x == 0) | (x == 3))))
    assert np.allclose(heat, np.where(x < 1, x, 1 + (x - 1) / 2))


def test_a_size_function_is_kept_and_its_exception_comes_through():
    mesh = delamina.constrained(PLATE, size=lambda x, y: 0.1 + 0.1 * x, min_angle=25)
    corners = mesh.points[mesh.cells]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    assert (longest <= 0.1 + 0.1 * corners[..., 0].mean(axis=1) + 1e-12).all()
    assert (mesh.min_angle, len(mesh.poor), len(mesh.large)) == (25, 0, 0)
    with pytest.raises(ZeroDivisionError):
        delamina.constrained(PLATE, size=lambda x, y: 1 / 0)
    for keywords in {"size": lambda x, y: -1}, {"min_angle": 70}, {"smooth": 2}, {"keep_edges": "some"}:
        with pytest.raises(ValueError):
            delamina.constrained(PLATE, **keywords)


def test_the_areas_of_regions_hold_only_under_a_bound_and_heights_are_draped():
    square = {"vertices": [[0, 0, 0], [2, 0, 2], [2, 2, 2], [0, 2, 0]], "regions": [[1, 0.5, 7, 0.01]]}
    square["segments"] = [[0, 1], [1, 2], [2, 3], [3, 0]]
    assert delamina.constrained(square).poor is None
    assert areas(delamina.constrained(square, min_angle=0)).max() <= 0.01

    survey = shapely.MultiPoint([[-9, -9, -9], [20, -9, 20], [0, 20, 0]])
    with pytest.warns(UserWarning, match="outside every region"):
        mesh = delamina.constrained([PLATE, survey], max_area=0.1)
    assert np.allclose(mesh.points[:, 2], mesh.points[:, 0])


def test_an_axis_is_inside_and_has_its_distance_for_a_radius(tmp_path):
    axis = pickle.loads(pickle.dumps(delamina.axis(feature(PLATE, name="plate"), tolerance=1e-3)))
    assert np.allclose(shapely.distance(shapely.points(axis.points), PLATE.boundary), axis.radii)
    lines = shapely.MultiLineString([axis.points[line] for line in axis.lines])
    assert PLATE.covers(lines) and len(shapely.polygonize([lines]).geoms) == 1
    axis.save(tmp_path / "axis.geojson")
    written = json.loads((tmp_path / "axis.geojson").read_text())["features"]
    assert {line["properties"]["name"] for line in written} == {"plate"}
    assert sum(line["properties"]["length"] for line in written) == pytest.approx(lines.length)
    axis.save(tmp_path / "axis.npz")
    arrays = np.load(tmp_path / "axis.npz")
    assert np.array_equal(arrays["radii"][: arrays["starts"][1]], axis.radii[axis.lines[0]])
    assert axis._repr_svg_().startswith("<svg")
    with pytest.raises(ValueError, match="tolerance"):
        delamina.axis(PLATE, tolerance=0)


@pytest.mark.filterwarnings("ignore:sites that have no part")
def test_cells_are_shapelys_cut_to_the_polygon_and_valid_behind_walls(tmp_path):
    sites = np.random.default_rng(0).random((40, 2)) * [8, 4]
    theirs = shapely.voronoi_polygons(shapely.MultiPoint(sites), extend_to=PLATE, ordered=True).geoms

    def shapes(cells):
        return [shapely.MultiPolygon([(rings[0], rings[1:]) for rings in parts]) for parts in cells.polygons]

    for ours, other in zip(shapes(delamina.voronoi_within(sites, PLATE)), theirs, strict=True):
        assert ours.symmetric_difference(other.intersection(PLATE)).area < 1e-9
    walled = delamina.voronoi_within(sites, PLATE, walls=True)
    assert shapely.is_valid(shapes(walled)).all() and shapely.area(shapes(walled)).sum() == pytest.approx(
        PLATE.area
    )
    walled.save(tmp_path / "cells.npz")
    assert np.load(tmp_path / "cells.npz")["holes"].dtype == bool


def test_alpha_shapes_run_from_nothing_to_the_hull(tmp_path):
    points = np.random.default_rng(1).random((300, 3))
    [[shell]] = delamina.alpha_shape(points[:, :2], np.inf).polygons
    assert shapely.Polygon(points[shell, :2]).equals(shapely.MultiPoint(points[:, :2]).convex_hull)
    ragged = delamina.alpha_shape(points[:, :2], 0.04)
    ragged.save(tmp_path / "ragged.geojson")
    assert len(ragged.outside) > 0 and len(ragged.polygons) > 1
    assert shapely.is_valid(shapely.from_geojson((tmp_path / "ragged.geojson").read_text()).geoms).all()

    solid = delamina.alpha_shape(points)
    solid.save(tmp_path / "solid.ply")
    assert len(solid.outside) == 0 and len(meshio.read(tmp_path / "solid.ply").cells[0]) == len(
        solid.triangles
    )
