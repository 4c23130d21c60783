//! The forms of a NIfTI file that the samples lack, made by changing their bytes.

use std::io::Write;

use flate2::write::GzEncoder;

use crate::labels::{listing, read, sample};
use crate::*;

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
    let file = read(
        "a.nii",
        changed(&[(252, &[0; 4]), (80, &spacing), (123, &[3])]),
    )
    .unwrap();
    assert_warned(&file.warnings, "a.nii: it has neither an sform nor a qform");
    assert_eq!(file.map.grid.point([1.0; 3]), [0.5, 2.0, 3.0]);
    assert_eq!((file.frame.space, file.frame.unit), (None, Some(0.001)));
}

#[test]
fn two_dimensions_are_one_slice_and_four_are_only_a_grid() {
    let flat = read("a.nii", changed(&[(40, &shorts(&[2, 5, 4, 0]))])).unwrap();
    assert_eq!(
        (flat.map.grid.size(), listing(&flat)),
        ([5, 4, 1], "1 1 6".into())
    );

    let series = changed(&[(40, &shorts(&[4, 5, 4, 3, 20]))]);
    assert_refused(read("a.nii", &series), "it has 20 values for each voxel");
    assert_eq!(
        read_grid(&Folder::new().put("a.nii", &series[..348]))
            .unwrap()
            .grid
            .size(),
        [5, 4, 3]
    );
}

#[test]
fn a_size_past_the_limit_is_refused_from_the_header_and_a_short_body_says_so() {
    let huge = changed(&[(40, &shorts(&[3, 2000, 2000, 2000]))]);
    assert_refused(
        read("a.nii", &huge[..348]),
        "the grid is 2000 × 2000 × 2000 voxels",
    );
    let large = changed(&[(40, &shorts(&[3, 1000, 1000, 1000]))]);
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
    assert_refused(
        read("a.nii", changed(&[(112, &0.3f32.to_le_bytes())])),
        "a voxel has the value 0.3",
    );
    assert_refused(
        read("a.nii", changed(&[(70, &shorts(&[128]))])),
        "a colour image",
    );
    assert_refused(
        read("a.hdr", changed(&[(344, b"ni1")])),
        "a pair of .hdr and .img",
    );
    assert_refused(read("a.nii", changed(&[(344, &[0; 4])])), "Analyze");
    assert_refused(
        read("a.nii", changed(&[(280, &[0; 48])])),
        "no place or no volume",
    );
    assert_refused(
        read("a.nii", changed(&[(352, &Vec::from_iter(1..=60))])),
        "this is a grey image",
    );
}
