"""What version 1 of the formats stored still opens. `stored/version-1.pickle` was written by f1b907e."""

import pickle
from pathlib import Path

import delamina
import meshio
import pytest


@pytest.fixture
def stored():
    return pickle.loads((Path(__file__).parent / "stored" / "version-1.pickle").read_bytes())


def test_a_solid_is_whole_and_can_be_saved(stored, tmp_path):
    solid = stored["solid"]
    assert (solid.name, solid.colour, solid.volume, solid.parts) == ("Column", (1, 0, 9), 12, 1)
    assert (solid.volume_cm3, solid.warnings) == (None, ())
    solid.save_cells(tmp_path / "a.vtu")
    assert len(meshio.read(tmp_path / "a.vtu").cells_dict["tetra"]) == len(solid.cells) > 0
    for name in "a.stl", "a.ply":
        solid.save(tmp_path / name)
        assert meshio.read(tmp_path / name).points.max(axis=0).tolist() == [2, 2, 2.5]


def test_a_structure_can_be_rebuilt(stored):
    assert delamina.reconstruct(stored["structure"]).volume == 12


def test_a_report_keeps_its_errors(stored):
    assert (stored["report"].errors, stored["report"].warnings) == (["a: it failed"], [])


def test_regions_without_a_coordinate_system_can_be_saved(tmp_path):
    mesh = delamina.constrained([[0, 0], [1, 0], [0, 1]])
    for name in "crs", "attributes", "point_markers", "point_attributes", "edge_markers":
        del mesh.__dict__[name]
    mesh = pickle.loads(pickle.dumps(mesh))
    mesh.save(tmp_path / "a.vtu")
    assert (mesh.crs, len(meshio.read(tmp_path / "a.vtu").points)) == (None, 3)
