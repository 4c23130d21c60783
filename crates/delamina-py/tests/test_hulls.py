"""`ConvexHull`, `Voronoi`, and the lifted side of `Delaunay`, beside SciPy's and whatever their order."""

import itertools
import pickle

import delamina
import numpy as np
import pytest
import shapely
from scipy import spatial


def cloud(d, count=40):
    return np.random.default_rng(d).random((count if d < 7 else d + 6, d))


def by_corners(result, values):
    return dict(zip(map(frozenset, result.simplices.tolist()), values, strict=True))


def agree(ours, theirs):
    return ours.keys() == theirs.keys() and all(np.allclose(ours[key], theirs[key]) for key in ours)


@pytest.mark.parametrize("d", [2, 3, 5, 8])
def test_hull(d):
    ours = delamina.ConvexHull(cloud(d))
    theirs = spatial.ConvexHull(cloud(d))
    assert agree(by_corners(ours, ours.equations), by_corners(theirs, theirs.equations))
    assert np.allclose([ours.volume, ours.area], [theirs.volume, theirs.area], rtol=1e-11, atol=0)
    assert np.array_equal(ours.vertices, np.roll(theirs.vertices, -theirs.vertices.argmin()))
    for name in "simplices", "neighbors", "vertices", "coplanar":
        assert getattr(ours, name).dtype == getattr(theirs, name).dtype
        assert getattr(ours, name).shape == getattr(theirs, name).shape


@pytest.mark.parametrize("furthest", [False, True])
@pytest.mark.parametrize("d", [2, 3, 4, 7])
def test_equations(d, furthest):
    ours = delamina.Delaunay(cloud(d), furthest)
    theirs = spatial.Delaunay(cloud(d), furthest, qhull_options="Qc")
    assert agree(by_corners(ours, ours.equations), by_corners(theirs, theirs.equations))
    assert ours.plane_distance(cloud(d)).max() < 1e-9
    assert set(map(frozenset, ours.convex_hull.tolist())) == set(map(frozenset, theirs.convex_hull.tolist()))


@pytest.mark.parametrize("furthest", [False, True])
@pytest.mark.parametrize("d", [2, 3, 4])
def test_voronoi(d, furthest):
    ours = delamina.Voronoi(cloud(d), furthest)
    theirs = spatial.Voronoi(cloud(d), furthest)
    distances, names = spatial.KDTree(theirs.vertices).query(ours.vertices)
    assert len(ours.vertices) == len(theirs.vertices)
    assert distances.max() < 1e-7

    def renamed(vertices):
        return {-1 if vertex < 0 else names[vertex] for vertex in vertices}

    for site, region in enumerate(ours.regions):
        # Qhull's region of a site that is furthest from nowhere is not its own.
        assert not region or renamed(region) == set(theirs.regions[theirs.point_region[site]])
    ridges = {frozenset(sites): renamed(vertices) for sites, vertices in ours.ridge_dict.items()}
    expected = {frozenset(sites): set(vertices) for sites, vertices in theirs.ridge_dict.items()}
    assert expected.items() <= ridges.items()
    # Qhull leaves out some of the unbounded ones.
    assert all(-1 in ridges[sites] for sites in ridges.keys() - expected.keys())


@pytest.mark.parametrize("d", [2, 3, 4])
def test_volumes(d):
    points = cloud(d, 100)
    diagram = delamina.Voronoi(np.vstack([points, points[:5]]))
    theirs = spatial.Voronoi(points)
    regions = [theirs.regions[at] for at in theirs.point_region]
    expected = [
        np.inf if -1 in region else spatial.ConvexHull(theirs.vertices[region]).volume for region in regions
    ]
    assert np.allclose(diagram.volumes, expected + expected[:5])
    assert np.isfinite(expected).any()


@pytest.mark.parametrize("d", [2, 3, 4])
def test_the_regions_of_a_grid_are_its_boxes(d):
    points = np.array(list(itertools.product(range(4), repeat=d))) * 0.1
    diagram = delamina.Voronoi(points)
    is_inner = ((points > 0) & (points < 0.25)).all(axis=1)
    assert len(diagram.vertices) == 3**d
    assert len(diagram.ridge_points) == d * 3 * 4 ** (d - 1)
    assert np.allclose(np.linalg.norm(np.subtract(*points[diagram.ridge_points.T]), axis=1), 0.1)
    assert np.allclose(diagram.volumes, np.where(is_inner, 0.1**d, np.inf))
    assert all(len(diagram.regions[site]) == 2**d for site in np.flatnonzero(is_inner))


def test_regions_in_the_plane_are_counterclockwise():
    lattice = np.random.default_rng(1).integers(0, 9, (60, 2))
    for diagram in delamina.Voronoi(cloud(2)), delamina.Voronoi(lattice):
        features = diagram.__geo_interface__["features"]
        assert len(features) > 15
        for feature in features:
            cell = shapely.geometry.shape(feature["geometry"])
            assert cell.exterior.is_ccw
            assert np.isclose(cell.area, diagram.volumes[feature["properties"]["site"]])


@pytest.mark.parametrize("kind", [delamina.Delaunay, delamina.ConvexHull, delamina.Voronoi])
def test_points_are_added_until_it_is_closed(kind):
    points = cloud(2)
    grown = kind(points[:4], incremental=True)
    assert grown.max_bound[0] < points[:, 0].max()
    with pytest.raises(ValueError, match="point 4"):
        grown.add_points([[0, np.nan]])
    grown.add_points(points[4:])
    assert grown.max_bound[0] == points[:, 0].max()
    assert pickle.loads(pickle.dumps(grown)).__geo_interface__ == kind(points).__geo_interface__
    grown.close()
    with pytest.raises(RuntimeError, match="incremental"):
        grown.add_points(points)


def test_an_added_point_is_found():
    mesh = delamina.Delaunay(cloud(3), incremental=True)
    assert mesh.find_simplex([2, 2, 2]) == -1
    mesh.add_points([[2, 2, 2]])
    assert 40 in pickle.loads(pickle.dumps(mesh)).simplices[mesh.find_simplex([2, 2, 2])]
