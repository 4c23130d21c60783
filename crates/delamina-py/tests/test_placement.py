"""A marker on oblique and flipped grids is where nibabel, SimpleITK and pydicom say that it is."""

import delamina
import nibabel
import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from scipy.spatial.transform import Rotation

SHAPE = (9, 8, 6)
TO_RAS = np.diag([-1.0, -1, 1, 1])
# No turn or mirror takes it to itself.
MARKER = np.zeros(SHAPE, np.uint8)
MARKER[2:6, 1, 1] = MARKER[2, 1:4, 1] = MARKER[2, 1, 1:3] = 1


@pytest.fixture(params=[(0, 1, 1, 1), (1, 1, 1, 1), (2, -1, 1, 1), (3, 1, 1, -1), (4, -1, -1, -1)], ids=str)
def affine(request):
    """In LPS."""
    seed, *signs = request.param
    turn = Rotation.random(random_state=seed).as_matrix() if seed else np.eye(3)
    return nibabel.affines.from_matvec(turn * [0.7, 1.1, 2.5] * signs, [31.5, -120.25, 48])


def places(labels, affine):
    return nibabel.affines.apply_affine(affine, np.argwhere(labels))


def by_itk(image):
    indices = np.argwhere(sitk.GetArrayFromImage(image).T)
    return np.array([image.TransformIndexToPhysicalPoint(index.tolist()) for index in indices])


def by_nibabel(path):
    image = nibabel.load(path)
    return places(np.asarray(image.dataobj), TO_RAS @ image.affine)


def by_us(image):
    return places(image.labels, {"LPS": np.eye(4), "RAS": TO_RAS}[image.space] @ image.affine)


def assert_same(found, expected):
    apart = np.linalg.norm(found[:, None] - expected, axis=2)
    assert len(found) == len(expected) > 0
    assert max(apart.min(axis=0).max(), apart.min(axis=1).max()) < 1e-3


def dataset(**fields):
    result = pydicom.Dataset()
    result.update(fields)
    return result


def decimals(values):
    return [f"{value:.9f}" for value in np.ravel(values)]


def geometry(affine):
    """The attributes that say where pixels are. A row of pixels runs along i."""
    spacing = np.linalg.norm(affine[:3, :3], axis=0)
    return (
        {"ImageOrientationPatient": decimals((affine[:3, :2] / spacing[:2]).T)},
        {"PixelSpacing": decimals(spacing[1::-1]), "SliceThickness": f"{spacing[2]:.9f}"},
        [{"ImagePositionPatient": decimals(affine[:3] @ [0, 0, k, 1])} for k in range(SHAPE[2])],
    )


def save_dicom(path, kind, bits, pixels, **fields):
    image = dataset(
        SOPClassUID=kind,
        SOPInstanceUID=pydicom.uid.generate_uid(),
        SeriesInstanceUID="1.2.3",
        Rows=SHAPE[1],
        Columns=SHAPE[0],
        SamplesPerPixel=1,
        PhotometricInterpretation="MONOCHROME2",
        BitsAllocated=bits,
        BitsStored=bits,
        HighBit=bits - 1,
        PixelRepresentation=0,
        PixelData=pixels,
        **fields,
    )
    image.save_as(path, implicit_vr=True, little_endian=True, enforce_file_format=True)


def save_slices(folder, affine):
    folder.mkdir()
    orientation, measures, positions = geometry(affine)
    for k, name in enumerate("cafbed"):
        pixels = MARKER[:, :, k].T.astype("<u2").tobytes()
        fields = orientation | measures | positions[k]
        save_dicom(folder / f"{name}.dcm", pydicom.uid.CTImageStorage, 16, pixels, Modality="CT", **fields)


def test_nifti_from_nibabel(affine, tmp_path):
    for kind in nibabel.Nifti1Image, nibabel.Nifti2Image:
        for form in "set_sform", "set_qform":
            image = kind(MARKER.astype(np.int16), None)
            getattr(image, form)(TO_RAS @ affine, code=1)
            nibabel.save(image, tmp_path / "a.nii.gz")
            assert_same(by_us(delamina.mask(tmp_path / "a.nii.gz")), by_nibabel(tmp_path / "a.nii.gz"))
            assert_same(by_us(delamina.mask(image)), places(MARKER, affine))


@pytest.mark.parametrize("name", ["a.nii", "a.nrrd", "a.nhdr"])
def test_files_from_itk(affine, name, tmp_path):
    image = sitk.GetImageFromArray(MARKER.T.astype(np.uint32))
    spacing = np.linalg.norm(affine[:3, :3], axis=0)
    image.SetSpacing(spacing)
    image.SetDirection((affine[:3, :3] / spacing).ravel())
    image.SetOrigin(affine[:3, 3])
    sitk.WriteImage(image, tmp_path / name)
    assert_same(by_us(delamina.mask(tmp_path / name)), by_itk(image))


def test_a_segmentation_from_pydicom(affine, tmp_path):
    orientation, measures, positions = geometry(affine)
    order = [2, 0, 5, 1, 3, 4]
    frames = [
        dataset(
            PlanePositionSequence=[dataset(**positions[k])],
            SegmentIdentificationSequence=[dataset(ReferencedSegmentNumber=1)],
        )
        for k in order
    ]
    shared = dataset(
        PlaneOrientationSequence=[dataset(**orientation)], PixelMeasuresSequence=[dataset(**measures)]
    )
    save_dicom(
        tmp_path / "seg.dcm",
        pydicom.uid.SegmentationStorage,
        1,
        pydicom.pixels.pack_bits(MARKER.T[order]),
        Modality="SEG",
        SegmentationType="BINARY",
        NumberOfFrames=len(order),
        SegmentSequence=[dataset(SegmentNumber=1, SegmentLabel="Marker")],
        SharedFunctionalGroupsSequence=[shared],
        PerFrameFunctionalGroupsSequence=frames,
    )

    # PS3.3, equation C.7.6.2.1-1, from what pydicom reads back.
    stored = pydicom.dcmread(tmp_path / "seg.dcm")
    group = stored.SharedFunctionalGroupsSequence[0]
    across, down = np.reshape(group.PlaneOrientationSequence[0].ImageOrientationPatient, (2, 3))
    between_rows, between_columns = group.PixelMeasuresSequence[0].PixelSpacing
    expected = [
        stored.PerFrameFunctionalGroupsSequence[frame].PlanePositionSequence[0].ImagePositionPatient
        + across * column * between_columns
        + down * row * between_rows
        for frame, row, column in np.argwhere(stored.pixel_array)
    ]
    image = delamina.mask(tmp_path / "seg.dcm")
    assert image.names == {1: "Marker"}
    assert_same(by_us(image), np.array(expected))
    assert_same(by_us(image), places(MARKER, affine))


@pytest.mark.parametrize("space", ["LPS", "RAS"])
def test_what_we_write(affine, space, tmp_path):
    image = delamina.LabelMap(MARKER, TO_RAS @ affine if space == "RAS" else affine, space)
    for name in "a.nii", "a.nii.gz", "a.nrrd", "a.seg.nrrd":
        image.save(tmp_path / name)
        assert_same(by_itk(sitk.ReadImage(tmp_path / name)), places(MARKER, affine))
    assert_same(by_nibabel(tmp_path / "a.nii.gz"), places(MARKER, affine))
    with pytest.warns(UserWarning, match="a.npy"):
        image.save(tmp_path / "a.npy")
    assert np.array_equal(np.load(tmp_path / "a.npy"), MARKER)
    assert np.array_equal(delamina.mask(tmp_path / "a.npy", spacing=1).labels, MARKER)


def test_contours_land_on_the_voxels_of_each_kind_of_image(affine, structure_set, tmp_path):
    def ring(k, *corners):
        return (
            nibabel.affines.apply_affine(affine, [[i - 0.5, j - 0.5, k] for i, j in corners])
            .round(5)
            .tolist()
        )

    rings = [ring(1, (2, 1), (6, 1), (6, 2), (3, 2), (3, 4), (2, 4)), ring(2, (2, 1), (3, 1), (3, 2), (2, 2))]
    contours = structure_set(tmp_path / "rs.dcm", {"Marker": rings})
    save_slices(tmp_path / "ct", affine)
    scan = sitk.ReadImage(sitk.ImageSeriesReader.GetGDCMSeriesFileNames(str(tmp_path / "ct")))
    assert_same(by_itk(scan), places(MARKER, affine))
    sitk.WriteImage(scan, tmp_path / "ct.nrrd")
    nibabel.save(nibabel.Nifti1Image(MARKER, TO_RAS @ affine), tmp_path / "ct.nii")

    for like in tmp_path / "ct", tmp_path / "ct.nrrd", tmp_path / "ct.nii", nibabel.load(tmp_path / "ct.nii"):
        image = delamina.mask(contours, like=like)
        assert image.labels.shape == SHAPE
        image.save(tmp_path / "out.nii.gz")
        image.save(tmp_path / "out.nrrd")
        assert_same(by_nibabel(tmp_path / "out.nii.gz"), by_itk(scan))
        assert_same(by_itk(sitk.ReadImage(tmp_path / "out.nrrd")), by_itk(scan))
