//! The forms of a NIfTI file that the samples lack, made by changing their bytes.

use std::io::Write;

use flate2::write::GzEncoder;

use crate::labels::{listing, read, sample};
use crate::*;

/// Where the fields of a header of version 1 start.
pub(crate) mod offset {
    pub(crate) const DIM: usize = 40;
    pub(crate) const DATATYPE: usize = 70;
    /// `pixdim[1]`, the first of the three spacings.
    pub(crate) const SPACING: usize = 80;
    pub(crate) const SCL_SLOPE: usize = 112;
    pub(crate) const XYZT_UNITS: usize = 123;
    pub(crate) const QFORM_CODE: usize = 252;
    pub(crate) const SFORM_CODE: usize = 254;
    pub(crate) const SROW_X: usize = 280;
    pub(crate) const MAGIC: usize = 344;
    /// Where the voxels start, if the header has no extensions.
    pub(crate) const VOXELS: usize = 352;
}

const HEADER_SIZE: usize = 348;

/// The little-endian sample of version 1, with these bytes at these offsets.
fn changed(changes: &[(usize, &[u8])]) -> Vec<u8> {
    let mut file = sample("nibabel-sform.nii");
    for &(at, bytes) in changes {
        file[at..][..bytes.len()].copy_from_slice(bytes);
    }
    file
}

fn shorts(numbers: &[i16]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn several_members_of_gzip_are_one_stream_and_a_wrong_checksum_is_damage() {
    let file = changed(&[]);
    let members = [
        gzipped(&file[..100]),
        gzipped(&[]),
        gzipped(&file[100..380]),
        gzipped(&file[380..]),
        vec![0; 30],
    ];
    assert_eq!(
        listing(&read("unnamed", members.concat()).unwrap()),
        "1 1 6; 2 2 1"
    );

    let mut packed = gzipped(&file);
    let checksum = packed.len() - 8;
    packed[checksum] ^= 1;
    assert_refused(read("a.nii.gz", packed), "the compressed data is damaged");
}

#[test]
fn without_a_form_only_the_spacing_is_known() {
    let spacing = [0.5f32, 2.0, 3.0].map(f32::to_le_bytes).concat();
    let formless = changed(&[
        (offset::QFORM_CODE, &[0; 2]),
        (offset::SFORM_CODE, &[0; 2]),
        (offset::SPACING, &spacing),
        (offset::XYZT_UNITS, &[3]), // Micrometres.
    ]);

    let file = read("a.nii", formless).unwrap();
    assert_warned(&file.warnings, "a.nii: it has neither an sform nor a qform");
    assert_eq!(file.map.grid.point([1.0; 3]), [0.5, 2.0, 3.0]);
    assert_eq!((file.frame.space, file.frame.unit), (None, Some(0.001)));
}

#[test]
fn two_dimensions_are_one_slice_and_four_are_only_a_grid() {
    let flat = read("a.nii", changed(&[(offset::DIM, &shorts(&[2, 5, 4, 0]))])).unwrap();
    assert_eq!(flat.map.grid.size(), [5, 4, 1]);
    assert_eq!(listing(&flat), "1 1 6");

    let series = changed(&[(offset::DIM, &shorts(&[4, 5, 4, 3, 20]))]);
    assert_refused(read("a.nii", &series), "it has 20 values for each voxel");
    let header = read_grid(&Folder::new().put("a.nii", &series[..HEADER_SIZE])).unwrap();
    assert_eq!(header.grid.size(), [5, 4, 3]);
}

#[test]
fn a_size_past_the_limit_is_refused_from_the_header_and_a_short_body_says_so() {
    let huge = changed(&[(offset::DIM, &shorts(&[3, 2000, 2000, 2000]))]);
    assert_refused(
        read("a.nii", &huge[..HEADER_SIZE]),
        "the grid is 2000 × 2000 × 2000 voxels",
    );

    let large = changed(&[(offset::DIM, &shorts(&[3, 1000, 1000, 1000]))]);
    assert_refused(
        read("a.nii", large),
        "cut short: its voxels end in slice 1 of 1000",
    );
    assert_refused(
        read("a.nii", &changed(&[])[..400]),
        "cut short: its voxels end in slice 3 of 3",
    );
}

#[test]
fn what_is_no_label_map_is_named() {
    let scaled = changed(&[(offset::SCL_SLOPE, &0.3f32.to_le_bytes())]);
    assert_refused(read("a.nii", scaled), "a voxel has the value 0.3");
    assert_refused(
        read("a.nii", changed(&[(offset::DATATYPE, &shorts(&[128]))])),
        "a colour image",
    );
    assert_refused(
        read("a.hdr", changed(&[(offset::MAGIC, b"ni1")])),
        "a pair of .hdr and .img",
    );
    assert_refused(
        read("a.nii", changed(&[(offset::MAGIC, &[0; 4])])),
        "Analyze",
    );
    assert_refused(
        read("a.nii", changed(&[(offset::SROW_X, &[0; 48])])),
        "no place or no volume",
    );
    let all_different = changed(&[(offset::VOXELS, &Vec::from_iter(1..=60))]);
    assert_refused(read("a.nii", all_different), "this is a grey image");
}
