//! Label maps as other programs write them: whole, cut short, and changed at random.
//!
//! Each file in `tests/samples/labels` has the same 5 × 4 × 3 voxels, and is named after the
//! program that wrote it. A block of 3 × 2 voxels is in the corner of the first slice, and one
//! voxel, the marker, is at (4, 1, 2). The grid is oblique and mirrored, and its voxels are
//! 0.5 × 2 × 3 mm.

use label_map::{Grid, Segment};
use test_kit::Random;

use crate::*;

/// The affine that the samples were given, in RAS.
pub(crate) const AFFINE: [[f64; 4]; 3] = [
    [0.3, -1.28, -1.44, 10.0],
    [0.4, 0.96, 1.08, -20.0],
    [0.0, 1.2, -2.4, 30.0],
];
/// Where nibabel puts the marker, and the far corner of the block.
const MARKER: [f64; 3] = [7.04, -15.28, 26.4];
const CORNER: [f64; 3] = [9.32, -18.24, 31.2];

/// The samples that give their voxels a place in the patient.
const PLACED: [&str; 16] = [
    "nibabel-sform.nii",
    "nibabel-qform-big.nii",
    "nibabel-scaled.nii.gz",
    "nibabel-2-float.nii.gz",
    "nibabel-2-qform-big.nii.gz",
    "itk.nii.gz",
    "itk.nrrd",
    "pynrrd-text.nrrd",
    "pynrrd-big.nrrd",
    "pynrrd-layers.seg.nrrd",
    "pynrrd-layers-last.seg.nrrd",
    "highdicom-binary.dcm",
    "highdicom-deflated.dcm",
    "highdicom-fractional-rle.dcm",
    "highdicom-labelmap.dcm",
    "highdicom-labelmap-rle.dcm",
];
const ARRAYS: [&str; 3] = ["numpy-c.npy", "numpy-fortran.npy", "numpy-bool.npy"];

pub(crate) fn sample(name: &str) -> Vec<u8> {
    samples::bytes(&format!("labels/{name}"))
}

pub(crate) fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<LabelFile, Error> {
    InMemory::new(name, bytes.as_ref()).read_labels(&Selection::default())
}

/// Each segment's label, name and count of voxels.
pub(crate) fn listing(file: &LabelFile) -> String {
    let describe = |segment: &Segment| {
        let count = segment.mask.count();
        format!("{} {} {count}", segment.label, segment.name)
    };
    Vec::from_iter(file.map.segments.iter().map(describe)).join("; ")
}

/// `bytes` with the first `old` replaced.
#[track_caller]
pub(crate) fn replaced(bytes: &[u8], old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) -> Vec<u8> {
    let old = old.as_ref();
    let at = bytes
        .windows(old.len())
        .position(|window| window == old)
        .unwrap();
    [&bytes[..at], new.as_ref(), &bytes[at + old.len()..]].concat()
}

pub(crate) fn in_ras(grid: &Grid, frame: &Frame) -> Grid {
    if frame.space.unwrap() == Space::Lps {
        grid.half_turned()
    } else {
        *grid
    }
}

pub(crate) fn is_near(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-4)
}

/// Whether the block and the marker are where they belong in the patient.
fn is_right(file: &LabelFile) -> bool {
    let grid = in_ras(&file.map.grid, &file.frame);
    let has = |segment: &Segment, point: [f64; 3]| {
        let centre = |voxel: [usize; 3]| grid.point(voxel.map(|index| index as f64));
        segment
            .mask
            .voxels()
            .any(|voxel| is_near(&centre(voxel), &point))
    };
    let [block, marker, ..] = &file.map.segments[..] else {
        return false;
    };
    (block.mask.count(), marker.mask.count()) == (6, 1) && has(block, CORNER) && has(marker, MARKER)
}

#[test]
fn each_puts_the_marker_in_its_place_whatever_its_name() {
    let folder = Folder::new();
    for name in PLACED {
        for saved in [name.to_owned(), name.to_uppercase(), "unnamed".to_owned()] {
            let path = folder.put(&saved, sample(name));
            assert!(is_label_map(&path, &Selection::default()), "{name}");
            assert!(!may_hold_contours(&path, &Selection::default()), "{name}");

            let file = read_labels(&path, &Selection::default()).unwrap();
            assert!(is_right(&file), "{name}: {file:?}");
            assert_eq!(file.map.grid.size(), [5, 4, 3]);
            assert_eq!(file.frame.unit, Some(1.0));
            assert!(file.has_spacing);
            let expected_warnings = if name.contains("fractional") { 1 } else { 0 };
            assert_eq!(file.warnings.len(), expected_warnings, "{name}");

            let header = read_grid(&path).unwrap();
            assert_eq!(header.grid, file.map.grid, "{name}");
            assert_eq!(header.frame, file.frame, "{name}");
        }
    }
}

#[test]
fn the_axes_of_an_array_are_those_of_the_grid_in_either_order() {
    let block = [
        [0, 0, 0],
        [1, 0, 0],
        [2, 0, 0],
        [0, 1, 0],
        [1, 1, 0],
        [2, 1, 0],
    ];
    for name in ARRAYS {
        let file = read(name, sample(name)).unwrap();
        let voxels: Vec<_> = file
            .map
            .segments
            .iter()
            .flat_map(|segment| segment.mask.voxels())
            .collect();
        assert_eq!(voxels, [&block[..], &[[4, 1, 2]]].concat(), "{name}");

        let expected = if name.contains("bool") {
            "1 1 7"
        } else {
            "1 1 6; 2 2 1"
        };
        assert_eq!(listing(&file), expected);
        assert_eq!(file.map.grid, Grid::spaced([5, 4, 3], [1.0; 3]).unwrap());
        assert!(!file.has_spacing);
    }
}

#[test]
fn an_array_in_the_order_of_c_is_transposed_voxel_for_voxel() {
    let header = &sample("numpy-bool.npy")[..128];
    for seed in 0..50 {
        let mut random = Random::new(seed);
        let values: Vec<u8> = (0..60).map(|_| random.below(3) as u8).collect();
        let array = [&replaced(header, "b1", "u1"), &values[..]].concat();
        let file = read("a.npy", array).unwrap();

        let mut found = vec![0; 60];
        for segment in &file.map.segments {
            for [i, j, k] in segment.mask.voxels() {
                found[12 * i + 3 * j + k] += segment.label as u8;
            }
        }
        assert_eq!(found, values);
    }
}

#[test]
fn overlapping_segments_keep_their_names_and_colours() {
    for name in PLACED
        .into_iter()
        .filter(|name| name.contains("layers") || name.contains("dcm"))
    {
        let file = read(name, sample(name)).unwrap();
        let expected = match name {
            "highdicom-labelmap.dcm" => "1 Block 6; 2 Marker 1",
            "highdicom-labelmap-rle.dcm" => "1 Block 6; 300 Marker 1",
            _ => "1 Block 6; 2 Marker 1; 3 Overlap 2; 4 Empty 0",
        };
        assert_eq!(listing(&file), expected, "{name}");

        let colours = [0, 1].map(|at| file.map.segments[at].colour.unwrap());
        assert_eq!(colours, [[255, 128, 0], [0, 0, 255]], "{name}");
        assert_eq!(
            file.frame.reference.as_deref(),
            name.contains("dcm").then_some("2.25.4")
        );
    }
}

#[test]
fn a_segment_is_chosen_by_its_name_or_its_label() {
    let mut file = read("a.dcm", sample("highdicom-binary.dcm")).unwrap();
    assert_eq!(
        ["marker", "3", "*r*"].map(|wanted| file.choose(wanted).unwrap()),
        [vec![1], vec![2], vec![1, 2]]
    );
    assert_refused(file.choose("9"), "there is no structure \"9\"");

    file.map.segments[0].name = "3".into();
    assert_eq!(file.choose("3").unwrap(), [0]);
}

#[test]
fn the_readers_of_points_say_that_it_is_a_label_map() {
    for name in PLACED.into_iter().chain(ARRAYS) {
        for saved in [name, "unnamed"] {
            assert_refused(points(saved, sample(name)), "this is a label map");
            assert_refused(shapes(saved, sample(name)), "this is a label map");
            assert_refused(structures(saved, sample(name), None), "this is a label map");
        }
    }
    assert_refused(points("damaged.nii.gz", "1 2 3"), "this is a label map");
}

#[test]
fn other_files_are_no_label_maps() {
    let folder = Folder::new();
    for (name, words) in [
        ("numpy-half.npy", "a label map has three dimensions"),
        ("pydicom-explicit.dcm", "an RT structure set"),
        ("labels/series/IM1", "a grey image (CT)"),
        ("sheet.csv", "this is not a label map"),
    ] {
        let path = folder.put(&name.replace('/', "-"), samples::bytes(name));
        assert!(!is_label_map(&path, &Selection::default()), "{name}");
        assert_refused(read_labels(&path, &Selection::default()), words);
    }

    let mut selection = Selection::default();
    assert!(is_label_map(&folder.put("damaged.nii", "?"), &selection));
    for (format, expected) in [
        ("nii.gz", true),
        ("seg", true),
        ("NRRD", true),
        ("npy", false),
        ("csv", false),
    ] {
        selection.format = Some(format.into());
        assert_eq!(is_label_map("-".as_ref(), &selection), expected, "{format}");
    }
}

#[test]
fn a_name_is_split_before_its_whole_extension() {
    let cases = [
        ("a", ".nii.gz"),
        ("a.b", ".SEG.nrrd"),
        ("é", ".stl"),
        ("a", ""),
        (".hidden", ""),
        ("a.csv", ".gz"),
    ];
    for (stem, extension) in cases {
        assert_eq!(
            split_name(format!("x.y/{stem}{extension}").as_ref()),
            (stem.into(), extension.into())
        );
    }
}

#[test]
fn cut_short_at_any_length_each_is_refused_or_still_the_same() {
    for name in PLACED.into_iter().chain(ARRAYS) {
        let bytes = sample(name);
        let whole = read(name, &bytes).unwrap();
        for length in 0..bytes.len() {
            if let Ok(cut) = read(name, &bytes[..length]) {
                assert!(cut.map == whole.map, "{name} cut to {length}");
            }
        }
    }
}

#[test]
fn the_fuzz_target_on_seeded_changes() {
    let mut readable = 0;
    for name in PLACED.into_iter().chain(ARRAYS) {
        let bytes = sample(name);
        for seed in 0..400 {
            let changed = samples::mutated(&mut Random::new(seed), bytes.clone());
            if harness::labels(&changed) {
                readable += 1;
            }
        }
    }
    assert!(readable > 500, "too few were still readable: {readable}");
}
