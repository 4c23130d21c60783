//! The grids of DICOM's slices and frames, where they are irregular.

use crate::dicom::{element, sequence};
use crate::dicom_tags::*;
use crate::labels::{AFFINE, in_ras, is_near, listing, read, replaced, sample};
use crate::*;

/// The elements of an image of 3 × 1 pixels that a slice and a segmentation share.
fn image(modality: &str, series: &str) -> Vec<u8> {
    [
        element(MODALITY, "CS", modality),
        element(SLICE_THICKNESS, "DS", "2.5"),
        element(SERIES_INSTANCE_UID, "UI", series),
        element(IMAGE_ORIENTATION, "DS", "1\\0\\0\\0\\1\\0"),
        element(ROWS, "US", [1, 0]),
        element(COLUMNS, "US", [3, 0]),
        element(PIXEL_SPACING, "DS", "1\\1"),
    ]
    .concat()
}

fn position(y: f64, z: f64) -> Vec<u8> {
    element(IMAGE_POSITION, "DS", format!("0\\{y}\\{z}"))
}

/// The grid of a folder of slices, each with its series, its y and its z. They are named `0`, `1`
/// and so on.
fn grid(slices: &[(&str, f64, f64)]) -> Result<GridFile, Error> {
    let folder = Folder::new();
    for (name, &(series, y, z)) in slices.iter().enumerate() {
        folder.put(
            &name.to_string(),
            [image("CT", series), position(y, z)].concat(),
        );
    }
    read_grid(&folder.path(""))
}

/// The grid of one series, whose slices are straight above one another at these `heights`.
fn upright(heights: &[f64]) -> Result<GridFile, Error> {
    grid(&Vec::from_iter(heights.iter().map(|&z| ("1", 0.0, z))))
}

/// A binary segmentation of one segment, with frames at these `heights`.
fn segmentation(heights: &[f64], pixels: &[u8]) -> Vec<u8> {
    let frame = |&z: &f64| {
        let number = element(REFERENCED_SEGMENT_NUMBER, "US", [1, 0]);
        let segment = sequence(SEGMENT_IDENTIFICATION_SEQUENCE, [number]);
        let place = sequence(PLANE_POSITION_SEQUENCE, [position(0.0, z)]);
        [place, segment].concat()
    };
    [
        image("SEG", "1"),
        element(BITS_ALLOCATED, "US", [1, 0]),
        element(SEGMENTATION_TYPE, "CS", "BINARY"),
        sequence(PER_FRAME_GROUPS_SEQUENCE, heights.iter().map(frame)),
        element(PIXEL_DATA, "UN", pixels),
    ]
    .concat()
}

#[test]
fn compressed_slices_are_sorted_and_other_files_passed_over() {
    let folder = Folder::new();
    for name in ["IM1", "IM2", "IM3"] {
        folder.put(name, sample(&format!("series/{name}")));
    }
    folder.put("._IM1", sample("series/IM1"));
    folder.put("seg.dcm", sample("highdicom-binary.dcm"));
    folder.put("rs.dcm", samples::bytes("pydicom-deflated.dcm"));
    folder.put(
        "dose.dcm",
        [image("RTDOSE", "2"), position(0.0, 0.0)].concat(),
    );
    folder.put("notes.txt", "seen");

    let file = read_grid(&folder.path("")).unwrap();
    assert_eq!(file.grid.size(), [5, 4, 3]);
    assert_eq!(file.frame.reference.as_deref(), Some("2.25.4"));
    assert_eq!(file.warnings, [""; 0]);
    // The samples' slices descend along their normal, so the last comes first.
    let expected = AFFINE.map(|[i, j, k, origin]| [i, j, -k, origin + 2.0 * k]);
    let affine = in_ras(&file.grid, &file.frame).affine();
    assert!(is_near(affine.as_flattened(), expected.as_flattened()));

    assert_refused(read_grid(&folder.path("IM1")), "name the folder");
    folder.put("IM1", &sample("series/IM1")[..500]);
    assert_refused(read_grid(&folder.path("")), "IM1: the file is cut short");
}

#[test]
fn a_tilted_gantry_shears_the_grid_and_one_slice_has_its_thickness() {
    let tilted = grid(&[("1", 1.0, 4.0), ("1", 0.0, 0.0), ("1", 0.5, 2.0)]).unwrap();
    assert_eq!(tilted.grid.steps()[2], [0.0, 0.5, 2.0]);
    assert_eq!(upright(&[7.0]).unwrap().grid.steps()[2], [0.0, 0.0, 2.5]);
    assert_eq!(
        upright(&[0.0, 0.63, 1.25, 1.88, 2.5]).unwrap().grid.steps()[2],
        [0.0, 0.0, 0.625]
    );
}

#[test]
fn irregular_slices_are_named() {
    assert_refused(
        upright(&[0.0, 2.0, 6.0, 8.0]),
        "slices are missing: 1 and 2 are 4.000 mm apart",
    );
    assert_refused(
        upright(&[0.0, 2.0, 4.0, 7.0]),
        "the spacing is uneven: 2 and 3",
    );
    assert_refused(upright(&[0.0, 2.0, 2.0]), "1 and 2 are at the same place");
    assert_refused(upright(&[0.0, 2.0, 4.0, 6.3, 8.6]), "2 does not line up");
    assert_refused(
        grid(&[("1", 0.0, 0.0), ("1", 3.0, 1.0), ("1", 0.0, 2.0)]),
        "1 does not line up",
    );
    assert_refused(upright(&[]), "there are no DICOM slices");
}

#[test]
fn a_series_is_chosen_only_beside_scouts() {
    let series = |uid, count| (0..count).map(move |z| (uid, 0.0, f64::from(z)));
    let file = grid(&Vec::from_iter(series("1", 1).chain(series("2", 5)))).unwrap();
    assert_warned(&file.warnings, "taken for scouts, and passed over: 0");
    assert_eq!(file.grid.size(), [3, 1, 5]);

    let both = grid(&Vec::from_iter(series("1", 4).chain(series("2", 5))));
    assert_refused(both, "2 series or orientations: 0 and 3 more, 4 and 4 more");
}

#[test]
fn the_bits_of_frames_run_together_or_are_padded() {
    for pixels in [&[0b0001_0100, 0b1][..], &[0b100, 0b010, 0b100, 0]] {
        let file = read("a.dcm", segmentation(&[10.0, 0.0, 2.5], pixels)).unwrap();
        assert_eq!(
            Vec::from_iter(file.map.segments[0].mask.voxels()),
            [[1, 0, 0], [2, 0, 1], [2, 0, 4]]
        );
        assert_eq!(file.map.grid.size(), [3, 1, 5]);
        assert_eq!(file.warnings, [""; 0]);
    }
}

#[test]
fn frames_that_do_not_fit_their_thickness_give_their_own_spacing() {
    let file = read("a.dcm", segmentation(&[0.0, 1.0, 3.0], &[0xff; 2])).unwrap();
    assert_warned(&file.warnings, "taken to be 1.000 mm apart");
    assert_eq!(file.map.grid.size(), [3, 1, 4]);
    assert_eq!(listing(&file), "1 1 9");
}

#[test]
fn a_structure_of_the_number_zero_is_not_lost_in_silence() {
    let sample = sample("highdicom-labelmap.dcm");
    let label = |text: &str| element(SEGMENT_LABEL, "LO", text);
    let renamed = replaced(&sample, label("Background"), label("Whole body"));
    let file = read("a.dcm", renamed).unwrap();
    assert_warned(&file.warnings, "\"Whole body\" has the number 0");
}

#[test]
fn a_segmentation_that_cannot_be_read_says_why() {
    let refused = |heights: &[f64], pixels: &[u8], words| {
        assert_refused(read("a.dcm", segmentation(heights, pixels)), words);
    };
    refused(&[0.0, 1.0, 2.5], &[0; 2], "from 1.000 to 1.500 mm apart");
    refused(
        &[0.0, 2.5, 250_000.0],
        &[0; 2],
        "the grid is 3 × 1 × 100001 voxels",
    );
    refused(
        &[0.0, 2.5, 5.0],
        &[0],
        "3 frames take 2 bytes, and it has 1",
    );

    let uid = |text: &str| element(TRANSFER_SYNTAX_UID, "UI", text);
    let rle = sample("highdicom-labelmap-rle.dcm");
    let other = replaced(
        &rle,
        uid("1.2.840.10008.1.2.5\0"),
        uid("1.2.840.10008.1.2.4.80"),
    );
    assert_refused(read("a.dcm", other), "compressed as JPEG-LS");
}
