"""`delamina.mesh`, and its results in the programs that a user runs next."""

import json
import pickle

import delamina
import gmsh
import meshio
import numpy as np
import pytest
import skfem
import trimesh
from skfem.models import laplace


def ball(voxels):
    """The unit ball as labels, and their affine."""
    line = np.linspace(-1.1, 1.1, voxels)
    affine = np.diag([line[1] - line[0]] * 3 + [1])
    affine[:3, 3] = -1.1
    return (line[:, None, None] ** 2 + line[:, None] ** 2 + line**2 < 1).astype(np.uint8), affine


def volumes(points, cells):
    return np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) / 6


@pytest.fixture(scope="module")
def blocks():
    """Two blocks that touch, of 480 and 240 mm³, and their mesh."""
    labels = np.zeros((14, 10, 12), np.int16)
    labels[1:7, 1:9, 1:11] = 5
    labels[7:13, 3:7, 1:11] = 300
    names = {5: 'Left "big"', 300: "Röhre & co"}
    image = delamina.LabelMap(labels, np.eye(4), "RAS", names, {5: (255, 0, 16)}, unit=1.0)
    return delamina.mesh(image, size=2.5, cells=True)


def test_the_error_of_poissons_equation_falls_as_the_square_of_the_size():
    def error(size):
        # -∆u = 6 and u = 0 on the mesh's own surface, so the shape of that is tested too.
        made = delamina.mesh(*ball(130), size=size, tolerance=0.1, smooth=0.05, cells=True)
        mesh = skfem.MeshTet(np.ascontiguousarray(made.points.T), np.ascontiguousarray(made.cells.T))
        basis = skfem.Basis(mesh, skfem.ElementTetP1(), intorder=4)
        load = skfem.LinearForm(lambda v, _: 6 * v).assemble(basis)
        u = skfem.solve(*skfem.condense(laplace.assemble(basis), load, D=basis.get_dofs()))
        square = skfem.Functional(lambda w: (w.u - (1 - (w.x**2).sum(axis=0))) ** 2)
        return square.assemble(basis, u=basis.interpolate(u)) ** 0.5

    # The ball of voxels itself costs about 0.0015, so at smaller sizes the error levels off.
    sizes = [0.65, 0.45, 0.3, 0.2]
    errors = [error(size) for size in sizes]
    assert 1.8 < np.polyfit(np.log(sizes), np.log(errors), 1)[0] < 2.3, errors
    assert errors[-1] < 0.01


def test_a_mesh_has_its_materials_and_measures(blocks):
    assert list(blocks.surfaces) == [5, 300]
    for (label, surface), volume in zip(blocks.surfaces.items(), (480, 240), strict=True):
        assert (surface.input_volume, surface.parts, surface.holes, surface.cavities) == (volume, 1, 0, 0)
        assert surface.volume == pytest.approx(volume, rel=0.02)
        assert surface.volume_cm3 == pytest.approx(surface.volume / 1000)
        assert volumes(blocks.points, blocks.cells[blocks.materials == label]).sum() == pytest.approx(
            surface.volume
        )
        assert 0 < surface.mean_distance < surface.greatest_distance < 1
    assert np.unique(blocks.sides, axis=0).tolist() == [[5, 0], [300, 0], [300, 5]]
    assert (blocks.least_angle > 15, sum(blocks.histogram)) == (True, len(blocks.cells))
    assert np.array_equal(pickle.loads(pickle.dumps(blocks)).surfaces[5].points, blocks.surfaces[5].points)


def test_gmsh_sees_the_groups(blocks, tmp_path):
    blocks.save_cells(tmp_path / "a.msh")
    gmsh.initialize(interruptible=False)
    try:
        gmsh.open(str(tmp_path / "a.msh"))
        groups = {}
        for dimension, tag in gmsh.model.getPhysicalGroups():
            (entity,) = gmsh.model.getEntitiesForPhysicalGroup(dimension, tag)
            (elements,) = gmsh.model.mesh.getElements(dimension, entity)[1]
            groups[gmsh.model.getPhysicalName(dimension, tag)] = len(elements)
            assert gmsh.model.mesh.getElementQualities(elements).min() > 0.1
        assert [tag for _, tag in gmsh.model.getPhysicalGroups(3)] == [5, 300]
        assert gmsh.model.getBoundary([(3, 5)], oriented=True) == [(2, 1), (2, -3)]
    finally:
        gmsh.finalize()

    def between(*sides):
        return (blocks.sides == sides).all(axis=1).sum()

    assert groups == {
        "Left _big_": (blocks.materials == 5).sum(),
        "Röhre & co": (blocks.materials == 300).sum(),
        "Left _big__to_outside": between(5, 0),
        "Röhre & co_to_outside": between(300, 0),
        "Röhre & co_to_Left _big_": between(300, 5),
    }


@pytest.mark.parametrize("name", ["a.msh", "a.inp", "a.vtu"])
def test_meshio_opens_the_tetrahedra(blocks, tmp_path, name):
    blocks.save_cells(tmp_path / name)
    read = meshio.read(tmp_path / name)
    assert np.allclose(read.points, blocks.points, rtol=1e-13, atol=0)
    assert np.array_equal(read.cells_dict["tetra"], blocks.cells)
    if name == "a.inp":
        assert len(read.cell_sets_dict["R_hre___co"]["tetra"]) == (blocks.materials == 300).sum()
        shared = blocks.triangles[(blocks.sides == [300, 5]).all(axis=1)]
        assert np.array_equal(read.point_sets["R_hre___co_to_Left__big_"], np.unique(shared))
    else:
        key = "materials" if name == "a.vtu" else "gmsh:physical"
        assert np.array_equal(read.cell_data_dict[key]["tetra"], blocks.materials)


def test_numpy_opens_the_arrays(blocks, tmp_path):
    blocks.save_cells(tmp_path / "a.npz")
    with np.load(tmp_path / "a.npz") as arrays:
        for name in "points", "cells", "materials", "triangles", "sides":
            assert np.array_equal(arrays[name], getattr(blocks, name))
        assert json.loads(str(arrays["material_names"])) == {"5": 'Left "big"', "300": "Röhre & co"}


@pytest.mark.parametrize("extension", ["stl", "ply", "obj", "glb", "3mf"])
def test_trimesh_finds_each_surface_watertight(blocks, tmp_path, extension):
    surface = blocks.surfaces[5]
    surface.save(path := tmp_path / f"a.{extension}")
    read = trimesh.load(path, force="mesh")
    assert read.is_volume and read.volume == pytest.approx(surface.volume, rel=1e-12)


def test_3mf_holds_all_the_structures(blocks, tmp_path):
    blocks.save(tmp_path / "a.3mf")
    scene = trimesh.load(tmp_path / "a.3mf")
    assert {name: len(each.faces) for name, each in scene.geometry.items()} == {
        surface.name: len(surface.triangles) for surface in blocks.surfaces.values()
    }
    with pytest.raises(ValueError, match="holds one mesh"):
        blocks.save(tmp_path / "a.stl")


def test_files_structures_and_rings_give_the_same_mesh(tmp_path, structure_set, column):
    rings = column(0, 1, 2, 3)
    path = structure_set(tmp_path / "rs.dcm", {"Other": column(9, 10), "Column": rings})
    meshes = [
        delamina.mesh(path, roi="column"),
        delamina.mesh(delamina.read_structures(path)[1]),
        delamina.mesh(rings, threads=1),
    ]
    assert all(np.array_equal(each.points, meshes[0].points) for each in meshes)
    assert (len(meshes[0].cells), meshes[0].surfaces[1].volume) == (0, pytest.approx(16, rel=0.01))
    with pytest.raises(ValueError, match="cells=True"):
        meshes[0].save_cells(tmp_path / "a.vtu")


def test_bad_options_are_named():
    for options, words in [
        ({"size": 1e-4, "cells": True}, "would need about .* size="),
        ({"tolerance": -1}, "tolerance must be a length"),
        ({"smooth": float("nan")}, "smoothing"),
        ({"sizes": {"Liver": 1}}, "no structure .Liver"),
        ({"roi": [1, 2]}, "no structure .2"),
        ({"max_cells": 10}, "cells"),
        ({"caps": "flat"}, "for contours"),
    ]:
        with pytest.raises(ValueError, match=words):
            delamina.mesh(*ball(12), **options)
