"""The options, measures and warnings of `reconstruct`."""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import delamina
import numpy as np
import pytest


def square(x, y, side, z):
    return [[x, y, z], [x + side, y, z], [x + side, y + side, z], [x, y + side, z]]


def test_the_warnings_are_the_commands(tmp_path, structure_set, column):
    structures = {
        "Body": [*column(*range(12)), [[1, 1, 1]]],
        "Spots": column(0, 1, 2, 9, 10),
        "Sparse": column(0, 3, 6, 9),
        "Overlapping": [square(x, 0, 2, z) for x in (0, 1) for z in (0, 1)],
    }
    path = structure_set(tmp_path / "rs.dcm", structures)
    words = [Path(sys.executable).with_name("delamina"), "reconstruct", path, "--json"]
    reported = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["structures"]
    assert [each["name"] for each in reported] == list(structures)
    for each in reported:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            solid = delamina.reconstruct(path, roi=each["name"])
        assert [str(warning.message) for warning in caught] == list(solid.warnings) != []
        assert len(solid.warnings) == len(each["warnings"])
        assert (solid.volume, solid.volume_cm3) == (each["volume"], each["volume_cm3"])


def test_measures(tmp_path, structure_set, column):
    solid = delamina.reconstruct(structure_set(tmp_path / "rs.dcm", {"Liver": column(0, 1, 2)}), roi="liv*")
    assert (solid.volume, solid.area_x_spacing, solid.warnings) == (12, 12, ())
    assert solid.volume_cm3 == pytest.approx(0.012)
    assert solid.centroid == pytest.approx((1, 1, 1))
    assert delamina.reconstruct(column(0, 1)).volume_cm3 is None


def test_overlaps():
    rings = [square(x, 0, 2, z) for x in (0, 1) for z in (0, 1)]
    with pytest.warns(UserWarning, match='overlaps="union"'):
        assert delamina.reconstruct(rings).volume == pytest.approx(8)
    assert delamina.reconstruct(rings, overlaps="union").volume == pytest.approx(12)
    with pytest.raises(ValueError, match="xor"):
        delamina.reconstruct(rings, overlaps="sum")


def test_specks_are_dropped_and_filled():
    rings = [square(0, 0, 20, z) for z in range(5)] + [square(5, 5, 1, 2), square(40, 0, 1, 2)]
    whole = delamina.reconstruct(rings)
    clean = delamina.reconstruct(rings, min_volume=2)
    assert (whole.parts, whole.cavities, clean.parts, clean.cavities) == (2, 1, 1, 0)
    assert (clean.repairs["dropped_parts"], clean.repairs["filled_cavities"]) == (1, 1)
    assert clean.volume == pytest.approx(2000)


def test_round_caps_finish_a_ball():
    angles = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    rings = [np.column_stack([circle * np.sqrt(100 - z * z), np.full(90, z)]) for z in range(-9, 10, 2)]
    ball = delamina.reconstruct(rings, caps="round")
    assert np.linalg.norm(ball.points, axis=1).max() < 10.2
    assert np.linalg.norm(delamina.reconstruct(rings).points, axis=1).max() > 10.8


def test_a_column_names_the_structures(tmp_path):
    sides = {"cell": (0, 0, 4), "nucleus": (1, 1, 2)}
    rings = [(name, square(*side, z)) for name, side in sides.items() for z in (0, 1)]
    rows = [f"{name},{at},{x},{y},{z}" for at, (name, ring) in enumerate(rings) for x, y, z in ring]
    (tmp_path / "a.csv").write_text("\n".join(["organelle,contour,x,y,z", *rows]))
    structures = delamina.read_structures(tmp_path / "a.csv", name_column="organelle")
    assert {each.name: delamina.reconstruct(each).volume for each in structures} == {"cell": 32, "nucleus": 8}
