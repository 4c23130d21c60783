//! Label maps as they are written and read back. The readers are held to other programs' files in
//! `labels`.

use label_map::{Grid, LabelMap};

use crate::labels::{AFFINE, in_ras, is_near, listing, read, sample};
use crate::nifti::offset;
use crate::*;

const NAMES: [&str; 5] = ["a.nii", "a.NII.GZ", "a.nrrd", "a.seg.nrrd", "a.npy"];

/// The bytes of the file, and the warnings.
fn written(name: &str, map: &LabelMap, frame: &Frame) -> (Vec<u8>, Vec<String>) {
    let folder = Folder::new();
    let warnings = LabelOutput::new(&folder.path(name), None)
        .unwrap()
        .write(map, frame)
        .unwrap();
    (std::fs::read(folder.path(name)).unwrap(), warnings)
}

/// A map of two voxels, of which the second has `label`.
fn pair(affine: [[f64; 4]; 3], label: i64) -> LabelMap {
    LabelMap::from_voxels(Grid::from_affine([2, 1, 1], affine).unwrap(), &[0, label]).unwrap()
}

/// The bytes of `map` as NIfTI, with the default frame.
fn nifti(map: &LabelMap) -> Vec<u8> {
    written("a.nii", map, &Frame::default()).0
}

#[test]
fn voxels_keep_their_place_in_the_patient() {
    let given = read("a.nrrd", sample("itk.nrrd")).unwrap();
    for name in NAMES {
        let (bytes, warnings) = written(name, &given.map, &given.frame);
        let file = read(name, bytes).unwrap();
        assert_eq!(file.map.segments, given.map.segments, "{name}");

        if name == "a.npy" {
            assert_warned(&warnings, "their spacing and their place are lost");
            assert_eq!(written(name, &file.map, &file.frame).1, [""; 0]);
            continue;
        }

        let affine = in_ras(&file.map.grid, &file.frame).affine();
        assert!(is_near(affine.as_flattened(), AFFINE.as_flattened()));
        let space = if name.ends_with("nrrd") {
            Space::Lps
        } else {
            Space::Ras
        };
        assert_eq!(file.frame.space, Some(space));
        assert_eq!(file.frame.unit, Some(1.0));
        assert_eq!(warnings, [""; 0]);
    }
}

#[test]
fn the_type_is_the_smallest_that_holds_the_labels() {
    let cases = [
        (255, 1),
        (256, 2),
        (-128, 1),
        (-129, 2),
        (65_536, 4),
        (1 << 32, 8),
        (i64::MAX, 8),
        (i64::MIN, 8),
    ];
    for (label, size) in cases {
        let map = pair(AFFINE, label);
        assert_eq!(nifti(&map).len(), offset::VOXELS + 2 * size, "{label}");
        for name in NAMES {
            let (bytes, _) = written(name, &map, &Frame::default());
            assert_eq!(
                read(name, bytes).unwrap().map.segments,
                map.segments,
                "{name}"
            );
        }
    }
}

/// Each way to turn and mirror a voxel of 1 × 2 × 3, among which are the half turns.
fn turned_and_mirrored() -> Vec<[[f64; 4]; 3]> {
    let orders = [
        [0, 1, 2],
        [0, 2, 1],
        [1, 0, 2],
        [1, 2, 0],
        [2, 0, 1],
        [2, 1, 0],
    ];
    let mut affines = Vec::new();
    for order in orders {
        for signs in 0..8 {
            let mut affine = [[0.0, 0.0, 0.0, 7.0]; 3];
            for axis in 0..3 {
                let sign = if signs >> axis & 1 == 1 { -1.0 } else { 1.0 };
                affine[order[axis]][axis] = (axis + 1) as f64 * sign;
            }
            affines.push(affine);
        }
    }
    affines
}

#[test]
fn the_qform_agrees_with_the_sform_unless_the_grid_is_sheared() {
    for affine in [AFFINE].into_iter().chain(turned_and_mirrored()) {
        let mut bytes = nifti(&pair(affine, 1));
        // Without the code of the sform, the qform is read.
        bytes[offset::SFORM_CODE] = 0;
        let found = read("a.nii", bytes).unwrap().map.grid.affine();
        assert!(
            is_near(found.as_flattened(), affine.as_flattened()),
            "{affine:?} became {found:?}"
        );
    }

    let sheared = [
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 0.25, 0.0],
        [0.0, 0.0, 1.0, 0.0],
    ];
    let bytes = nifti(&pair(sheared, 1));
    assert_eq!(bytes[offset::QFORM_CODE..][..2], [0, 0]);
    assert_eq!(bytes[offset::SFORM_CODE..][..2], [1, 0]);
}

#[test]
fn only_a_long_side_needs_the_second_version_of_nifti() {
    for (width, mark_at, mark) in [(32_767, 344, b"n+1"), (32_768, 4, b"n+2")] {
        let grid = Grid::spaced([width, 1, 1], [1.0; 3]).unwrap();
        let map = LabelMap::from_voxels(grid, &vec![3u8; width as usize]).unwrap();
        let bytes = nifti(&map);
        assert_eq!(&bytes[mark_at..][..3], mark);
        assert_eq!(read("a.nii", bytes).unwrap().map, map);
    }
}

#[test]
fn a_map_that_compresses_a_thousandfold_is_read() {
    let map = LabelMap::new(Grid::spaced([512, 512, 100], [1.0; 3]).unwrap(), Vec::new());
    let (bytes, _) = written("a.nii.gz", &map, &Frame::default());
    assert!(bytes.len() < 50_000);
    assert_eq!(read("a.nii.gz", bytes).unwrap().map, map);
}

#[test]
fn a_unit_that_the_format_lacks_is_converted() {
    for (name, unit, written_unit) in [
        ("a.nii", 1e-6, 1e-3),
        ("a.nrrd", 1e-6, 1e-6),
        ("a.nrrd", 25.4, 1.0),
    ] {
        let frame = Frame {
            unit: Some(unit),
            ..Frame::default()
        };
        let (bytes, warnings) = written(name, &pair(AFFINE, 1), &frame);
        let expected_warnings = if name == "a.nii" { 1 } else { 0 };
        assert_eq!(warnings.len(), expected_warnings);

        let file = read(name, bytes).unwrap();
        assert_eq!(file.frame.unit, Some(written_unit));
        let spacing = file.map.grid.spacing().map(|x| x * written_unit / unit);
        assert!(is_near(&spacing, &[0.5, 2.0, 3.0]));
    }
}

#[test]
fn map_coordinates_in_32_bits_get_a_warning() {
    let far = pair(
        [
            [0.1, 0.0, 0.0, 5_000_000.2],
            [0.0, 0.1, 0.0, 0.0],
            [0.0, 0.0, 0.1, 0.0],
        ],
        1,
    );
    let (_, warnings) = written("a.nii", &far, &Frame::default());
    assert_warned(&warnings, "moves it by up to 2.00 voxels");

    let (bytes, _) = written("a.nrrd", &far, &Frame::default());
    assert_eq!(read("a.nrrd", bytes).unwrap().map, far);
}

#[test]
fn nrrd_carries_what_slicer_shows_and_a_name_stays_text() {
    let mut given = read("a.nrrd", sample("pynrrd-layers.seg.nrrd")).unwrap();
    given.map.segments.remove(2);
    given.map.segments[0].name = "Rücken\\n\ndata file: x".into();
    let (bytes, _) = written("a.seg.nrrd", &given.map, &given.frame);

    let header = String::from_utf8_lossy(&bytes);
    for line in [
        "Segment0_Extent:=0 2 0 1 0 0",
        "Segment1_Extent:=4 4 1 1 2 2",
        "Segment2_Extent:=0 -1 0 -1 0 -1",
    ] {
        assert!(header.lines().any(|own| own == line), "{line}");
    }

    let file = read("a.nrrd", &bytes).unwrap();
    assert_eq!(
        listing(&file),
        "1 Rücken\\n data file: x 6; 2 Marker 1; 4 Empty 0"
    );
    assert_eq!(file.map.segments[0].colour, Some([255, 128, 0]));
}

#[test]
fn a_bad_path_is_refused_before_any_work() {
    let folder = Folder::new();
    assert_refused(
        LabelOutput::new(&folder.path("a.gz"), None),
        "a label map is written as",
    );
    assert_refused(
        LabelOutput::new(&folder.path("lost/a.nii"), None),
        "there is no folder",
    );
    assert_refused(LabelOutput::new("-".as_ref(), None), "--to nii.gz");

    let input = folder.put("a.stl", "?");
    let output = LabelOutput::new(&input, Some(".nrrd")).unwrap();
    assert_refused(output.spares(&input), "also the input");
}
