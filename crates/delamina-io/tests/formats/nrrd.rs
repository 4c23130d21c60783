//! The forms of an NRRD file that the samples lack.

use crate::labels::{listing, read, replaced, sample};
use crate::*;

/// A file of 2 × 2 × 1 voxels as text, unless the `fields` say otherwise.
fn nrrd(fields: &str, body: &str) -> Result<LabelFile, Error> {
    let defaults = "NRRD0005\ntype: uchar\ndimension: 3\nsizes: 2 2 1\nencoding: text";
    read("a.nrrd", format!("{defaults}\n{fields}\n\n{body}"))
}

#[test]
fn a_detached_header_finds_its_voxels_only_beside_or_below_it() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("scan/data")).unwrap();
    let voxels = sample("itk.raw");
    let header = sample("itk.nhdr");
    let naming = |name: &str| folder.put("scan/a.nhdr", replaced(&header, "itk.raw\n", name));
    let labels = |name: &str| read_labels(&naming(name), &Selection::default());

    folder.put("scan/data/a b.raw", &voxels);
    assert_eq!(listing(&labels("data/a b.raw").unwrap()), "1 1 6; 2 2 1");
    let held = InMemory::new("a.nhdr", &header)
        .beside("raw", &voxels)
        .read_labels(&Selection::default());
    assert_eq!(
        held.unwrap().map,
        read("a.nrrd", sample("itk.nrrd")).unwrap().map
    );

    let wrapped = folder.put("scan/a.npy", [b"title\n123", &voxels[..]].concat());
    for skips in ["line skip: 1\nbyteskip: 3", "byte skip: -1"] {
        assert_eq!(
            listing(&labels(&format!("a.npy\n{skips}\n")).unwrap()),
            "1 1 6; 2 2 1"
        );
    }
    let output = LabelOutput::new(&wrapped, None).unwrap();
    assert_refused(output.spares(&naming("a.npy")), "also the input");

    let outside = folder.put("outside.raw", &voxels);
    for name in ["../outside.raw", outside.to_str().unwrap()] {
        assert_refused(labels(name), "outside the folder of the header");
    }
    assert_refused(labels("LIST\na.raw\n"), "several files");
    assert_refused(labels("lost.raw"), "data file \"lost.raw\"");
}

#[test]
fn spacings_give_a_grid_without_a_place() {
    let fields = "spacings: 2 3 nan\naxis mins: 10 20 nan\nunits: \"um\" \"um\" \"\"";
    let file = nrrd(fields, "0 1,1\t0").unwrap();
    assert_warned(&file.warnings, "only the spacing of its voxels is known");
    assert_eq!(file.map.grid.point([1.0; 3]), [13.0, 24.5, 1.0]);
    assert_eq!(file.frame.space, None);
    assert_eq!(file.frame.unit, Some(0.001));
    assert!(file.has_spacing);

    assert!(!nrrd("# no spacing", "0 1 1 0").unwrap().has_spacing);
}

#[test]
fn two_dimensions_and_the_line_ends_of_windows() {
    let text = "NRRD0004\r\nType: short\r\ndimension: 2\r\nsizes: 2 1\r\nencoding: ASCII\r\nspace \
        dimension: 2\r\nspace directions: ( 0, 2 ) (3,0)\r\nspace origin: (1,1)\r\n\r\n0 -4\r\n";
    let file = read("a.nrrd", text).unwrap();
    assert_eq!(listing(&file), "-4 -4 1");
    assert_eq!(file.map.grid.point([1.0; 3]), [4.0, 3.0, -1.0]);
}

#[test]
fn older_segmentations_have_a_layer_for_each_segment() {
    let fields = "dimension: 4\nsizes: 2 2 1 1\nkinds: list domain domain domain\n\
                  Segment0_Name:=a: b\\\\n\nSegment1_Name:=c:=d";
    assert_eq!(
        listing(&nrrd(fields, "1 255  0 255").unwrap()),
        r"1 a: b\n 1; 2 c:=d 2"
    );
}

#[test]
fn what_cannot_be_read_is_named() {
    let layered = |count: u32| {
        format!("dimension: 4\nsizes: {count} 1 1 1\nkinds: list domain domain domain")
    };
    let cases = [
        (
            "sizes: 70000 1 1".to_owned(),
            "the grid is 70000 × 1 × 1 voxels",
        ),
        (
            "sizes: 2 2 2".to_owned(),
            "cut short: its voxels end in slice 2 of 2",
        ),
        ("sizes: 2 2".to_owned(), "for each `dimension`"),
        ("encoding: bzip2".to_owned(), "the encoding \"bzip2\""),
        ("encoding: raw\ntype: short".to_owned(), "no field `endian`"),
        (
            "space directions: (1,0,0) (0,1,0) (0,x,1)".to_owned(),
            "(0,x,1)",
        ),
        (
            "Segment0_LabelValue:=1\nSegment0_Layer:=1".to_owned(),
            "segment 0 is in layer 1",
        ),
        ("nonsense".to_owned(), "line 6"),
        (layered(3), "it has 3 values for each voxel"),
        (
            layered(5000) + "\nSegment0_Name:=a",
            "it has 5000 layers, and the limit is 1024",
        ),
    ];
    for (fields, words) in cases {
        assert_refused(nrrd(&fields, "0 1 1 0"), words);
    }
    assert_refused(
        nrrd("type: float", "0 0.5 1 0"),
        "a voxel has the value 0.5",
    );
}
