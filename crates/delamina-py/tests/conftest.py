"""Inputs that several suites share."""

import pydicom
import pytest
from distributed import Client, LocalCluster


@pytest.fixture(scope="module")
def client():
    """A real cluster of two worker processes."""
    options = {"n_workers": 2, "threads_per_worker": 1, "processes": True, "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture
def structure_set():
    """Writes a DICOM file of named lists of rings."""

    def write(path, structures):
        def item(**fields):
            result = pydicom.Dataset()
            result.update(fields)
            return result

        def contour(ring):
            kind = "CLOSED_PLANAR" if len(ring) > 1 else "POINT"
            return item(ContourGeometricType=kind, ContourData=[x for point in ring for x in point])

        numbered = list(enumerate(structures.items(), 1))
        root = item(
            SOPClassUID=pydicom.uid.RTStructureSetStorage,
            SOPInstanceUID="1.2.3",
            StructureSetROISequence=[item(ROINumber=n, ROIName=name) for n, (name, _) in numbered],
            ROIContourSequence=[
                item(
                    ReferencedROINumber=n,
                    ROIDisplayColor=[n, 0, 9],
                    ContourSequence=list(map(contour, rings)),
                )
                for n, (_, rings) in numbered
            ],
        )
        path.parent.mkdir(exist_ok=True)
        root.save_as(path, implicit_vr=True, little_endian=True, enforce_file_format=True)
        return path

    return write


@pytest.fixture
def column():
    """Squares of area 4 at the given heights."""
    return lambda *heights: [[[0, 0, z], [2, 0, z], [2, 2, z], [0, 2, z]] for z in heights]
