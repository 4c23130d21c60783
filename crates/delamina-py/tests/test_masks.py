"""`delamina.mask`, with arrays in and out."""

import pickle

import delamina
import numpy as np
import pytest
import shapely

AFFINE = np.array([[0, -2.0, 0, 5], [1.5, 0, 0, 6], [0, 0, 1, 7], [0, 0, 0, 1]])


def rods(dtype=np.uint8, labels=(3, 7)):
    array = np.zeros((12, 10, 16), dtype)
    array[1:4, 2:8], array[6:10, 2:8] = labels
    return array


@pytest.mark.parametrize("dtype", ["u1", "i1", ">u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"])
def test_any_type_and_order_is_filled(dtype):
    sparse = rods(dtype) * (np.arange(16) % 5 == 0).astype(dtype)
    for array in sparse.astype(dtype), np.asfortranarray(sparse), sparse.repeat(2, axis=1)[:, ::2]:
        filled = delamina.mask(array, AFFINE, fill=True)
        assert np.array_equal(filled.labels, rods())
        assert np.array_equal(filled.affine, AFFINE)
        assert (filled.labels.dtype, filled.names, filled.space) == (np.uint8, {3: "3", 7: "7"}, None)


def test_large_and_negative_labels_keep_their_values():
    for labels in (-1, 300), (2**40, 5):
        array = rods(np.int64, labels)
        assert np.array_equal(delamina.mask(array, AFFINE).labels, array)
        assert set(delamina.mask(array, AFFINE, roi=labels[0]).labels.flat) == {0, labels[0]}


def test_rings_are_drawn_as_shapely_sees_them():
    rng = np.random.default_rng(0)
    turns = np.sort(rng.random((4, 30))) * 2 * np.pi
    flat = np.stack([np.cos(turns), np.sin(turns)], axis=-1) * rng.uniform(2, 9, (4, 30, 1)) + 10
    rings = np.concatenate([flat, np.broadcast_to(np.arange(4.0)[:, None, None], (4, 30, 1))], axis=-1)
    drawn = delamina.mask(rings, like=((100, 100, 4), np.diag([0.2, 0.2, 1, 1])))
    x, y = np.indices((100, 100)) * 0.2
    for k, ring in enumerate(flat):
        assert np.array_equal(drawn.labels[..., k], shapely.contains_xy(shapely.Polygon(ring), x, y))


def test_structures_keep_their_names_and_the_smaller_wins(structure_set, column, tmp_path):
    wide = np.array(column(0, 1, 2), float) * [3, 3, 1]
    path = structure_set(tmp_path / "rs.dcm", {"Wide": wide.tolist(), "Thin": column(0, 1, 2)})
    for source in path, delamina.read_structures(path):
        with pytest.warns(UserWarning, match="gave up 48 voxels"):
            image = delamina.mask(source, spacing=[0.5, 0.5, 1])
        assert (image.names, image.overlaps, image.space) == ({1: "Wide", 2: "Thin"}, {1: 48}, "LPS")
        assert np.bincount(image.labels.ravel())[1:].tolist() == [384, 48]

    pickle.loads(pickle.dumps(image)).save(tmp_path / "a.seg.nrrd")
    again = delamina.mask(tmp_path / "a.seg.nrrd")
    assert (again.names, again.colours) == (image.names, {1: (1, 0, 9), 2: (2, 0, 9)})
    solid = delamina.reconstruct(again, roi="thin")
    assert solid.volume_cm3 == pytest.approx(3 * (4 - 0.125) / 1000)


def test_sections_that_cut_each_other_are_fitted():
    turns = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    circle = 10 * np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])
    rings = [np.roll(circle, shift, axis=1) for shift in range(3)]
    with pytest.raises(ValueError, match=r"delamina\.mask fits"):
        delamina.reconstruct(rings)
    ball = delamina.mask(rings, spacing=0.5)
    assert ball.labels.sum() / 8 == pytest.approx(4000 / 3 * np.pi, rel=0.02)
    assert [(ring, mean < 0.05) for ring, mean, _ in ball.misfits[1]] == [(0, True), (1, True), (2, True)]


@pytest.mark.parametrize(
    ("arguments", "keywords", "words"),
    [
        ([np.random.default_rng(0).random((4, 4, 4))], {}, "grey image"),
        ([np.random.default_rng(0).integers(0, 900, (9, 9, 9))], {}, "grey image"),
        ([np.zeros((4, 4), int)], {}, "three dimensions"),
        ([rods(complex), AFFINE], {}, "whole numbers"),
        ([rods(), np.zeros((4, 4))], {}, "last row"),
        ([rods(), np.diag([1, 0, 1, 1])], {}, "no volume"),
        ([rods(), AFFINE], {"roi": 4}, "no structure"),
        ([rods(), AFFINE], {"smooth": -1}, "smoothing"),
        ([rods(), AFFINE], {"axis": 1}, "fill="),
        ([rods(), AFFINE], {"spacing": [1, 2]}, "one or three"),
        ([rods(), AFFINE], {"spacing": 1, "like": ((2, 2, 2), AFFINE)}, "not both"),
        ([[[[0, 0, 0], [1, 0, 0], [0, 1, 0]]]], {}, "like="),
        ([[[[0, 0, 0], [1, 0, 0], [0, 1, 0]]]], {"spacing": 1}, "thickness="),
    ],
)
def test_bad_input_is_named(arguments, keywords, words):
    with pytest.raises(ValueError, match=words):
        delamina.mask(*arguments, **keywords)
