//! RT structure sets in the forms that planning systems write. The samples have the other transfer
//! syntaxes.

use crate::dicom_tags::*;
use crate::*;

/// An element in explicit little-endian, or in implicit if `kind` is empty.
pub(crate) fn element(tag: u32, kind: &str, value: impl AsRef<[u8]>) -> Vec<u8> {
    let value = value.as_ref();
    // The group comes first, then the element.
    let tag = tag.rotate_left(16).to_le_bytes();
    let length = (value.len() as u32).to_le_bytes();
    match kind {
        "" => [&tag, &length, value].concat(),
        "SQ" | "UN" => [&tag, kind.as_bytes(), &[0, 0], &length, value].concat(),
        _ => [&tag, kind.as_bytes(), &length[..2], value].concat(),
    }
}

pub(crate) fn sequence(tag: u32, items: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let items = items.into_iter().flat_map(|item| element(ITEM, "", item));
    element(tag, "SQ", Vec::from_iter(items))
}

/// A structure's name, and the type and data of each contour.
pub(crate) type Roi<'a> = (&'a [u8], &'a [(&'a str, &'a str)]);

/// A bare data set. A structure without contours is only named.
pub(crate) fn structure_set(charset: &str, rois: &[Roi<'_>]) -> Vec<u8> {
    let mut entries = Vec::new();
    let mut drawings = Vec::new();
    for (i, &(name, contours)) in rois.iter().enumerate() {
        let number = |tag| element(tag, "IS", format!(" {i} "));
        entries.push([number(ROI_NUMBER), element(ROI_NAME, "LO", name)].concat());
        if !contours.is_empty() {
            let colour = element(ROI_DISPLAY_COLOUR, "IS", format!("255\\{}\\0", 128 * i));
            let contours = sequence(CONTOUR_SEQUENCE, contours.iter().map(contour));
            drawings.push([colour, contours, number(REFERENCED_ROI_NUMBER)].concat());
        }
    }

    // In opposite orders, names and drawings can be matched only by their numbers.
    entries.reverse();
    [
        element(SPECIFIC_CHARACTER_SET, "CS", charset),
        sequence(STRUCTURE_SET_ROI_SEQUENCE, entries),
        sequence(ROI_CONTOUR_SEQUENCE, drawings),
    ]
    .concat()
}

fn contour(&(kind, data): &(&str, &str)) -> Vec<u8> {
    // The length of a "DS" has only 16 bits.
    let representation = if data.len() > 0xfffe { "UN" } else { "DS" };
    [
        element(CONTOUR_GEOMETRIC_TYPE, "CS", kind),
        element(CONTOUR_DATA, representation, data),
    ]
    .concat()
}

const ONE: &[(&str, &str)] = &[("POINT", "1\\2\\3")];

fn named(bytes: &[u8], name: &str) -> Result<PointFile, Error> {
    let mut selection = Selection::default();
    selection.structure = Some(name.into());
    read_points(&Folder::new().put("RS.1.2.246", bytes), &selection)
}

#[test]
fn without_preamble_meta_information_or_extension() {
    for name in [
        "pydicom-implicit.dcm",
        "pydicom-explicit.dcm",
        "pydicom-big.dcm",
    ] {
        let file = samples::bytes(name);
        let first_name = if name.contains("explicit") {
            "心臓"
        } else {
            "Rücken"
        };

        // The mark "DICM" is at byte 128, and the meta information at 132. Byte 140 says how much
        // meta information there is from byte 144 on.
        let data_set = 144 + usize::from(file[140]);
        for start in [0, 128, 132, data_set] {
            let all = points("unnamed", &file[start..]).unwrap();
            assert_eq!(all.place(3), "structure \"Mark\", contour 1, point 1");
            assert_eq!(all.coordinates, samples::POINTS);
            assert_eq!(all.structures[0].name, first_name);

            let mark = named(&file[start..], "Mark").unwrap();
            assert_eq!(mark.coordinates, samples::POINTS[9..]);
        }
    }
}

#[test]
fn names_in_any_character_set() {
    let cases: [(_, &[u8], _); 9] = [
        ("", b"R\xfccken", "Rücken"),
        ("", "Rücken".as_bytes(), "Rücken"),
        ("ISO_IR 101", b"P\xb3uco ", "Płuco"),
        ("ISO_IR 144", b"\xbb\xee\xda", "Люк"),
        ("ISO_IR 192", "心臓".as_bytes(), "心臓"),
        ("GB18030", b"\xcd\xf5\0", "王"),
        ("ISO_IR 13", b"\xd4\xcf", "ﾔﾏ"),
        ("\\ISO 2022 IR 87", b"a\x1b$B;3ED\x1b(Bb", "a山田b"),
        ("\\ISO 2022 IR 149", b"\x1b$)C\xc8\xab", "홍"),
    ];
    for (charset, bytes, name) in cases {
        let set = structure_set(charset, &[(bytes, ONE)]);
        assert_eq!(named(&set, name).unwrap().count(), 1);
    }
}

#[test]
fn padded_numbers_and_data_too_long_for_its_representation() {
    let long = ["1.5"; 18_000].join("\\");
    let contours = [("POINT ", " +1.0 \\2E0\\ -.5\0"), ("CLOSED_PLANAR ", &long)];
    let file = points("s.dcm", structure_set("", &[(b"a", &contours)])).unwrap();
    assert_eq!(file.coordinates[..4], [1.0, 2.0, -0.5, 1.5]);
    assert_eq!(file.structures[0].contours, [1, 6000]);
}

#[test]
fn structures_of_one_name_are_not_merged() {
    let set = structure_set("", &[(b"Lung", ONE), (b"Lung", &[("POINT", "4\\5\\6")])]);
    assert_refused(
        named(&set, "Lung"),
        "2 structures are named \"Lung\"; choose one with --roi, from \"Lung#1\"",
    );
    assert_eq!(named(&set, "Lung#2").unwrap().coordinates, [4.0, 5.0, 6.0]);
    assert_eq!(structures("s.dcm", &set, Some("Lung")).unwrap().len(), 2);
}

#[test]
fn a_malformed_structure_does_not_lose_the_others() {
    let kinds =
        ["CLOSED_PLANAR", "POINT", "CLOSEDPLANAR_XOR", "OPEN_PLANAR"].map(|kind| (kind, "1\\2\\3"));
    let rois: [Roi<'_>; 5] = [
        (b"Short", &[("CLOSED_PLANAR", "1\\2")]),
        (b"Heart", &kinds),
        (b"Named", &[]),
        (b"Odd", &[("POINT", "1\\2\\nan")]),
        (b"Dull", ONE),
    ];
    let set = structure_set("", &rois);

    let [short, heart, odd, dull, named] =
        structures("s.dcm", &set, None).unwrap().try_into().unwrap();
    assert_refused(short, "structure \"Short\", contour 1: its 2 coordinates");
    assert_refused(
        odd,
        "structure \"Odd\", contour 1, point 1: the coordinate NaN",
    );
    assert_eq!(
        summary(&heart.unwrap()),
        "Heart Some([255, 128, 0]) [1, 1, 1, 1] [true, false, true, false]"
    );
    assert_eq!(
        [dull, named].map(|file| summary(&file.unwrap())),
        ["Dull None [1] [false]", "Named None [] []"]
    );
    assert_refused(
        structures("s.dcm", &set, Some("Lung")),
        "are [\"Short\", \"Heart\", \"Odd\",",
    );
}

#[test]
fn a_file_that_breaks_off_says_where() {
    let file = samples::bytes("pydicom-implicit.dcm");
    let at = file.windows(4).position(|text| text == b"0.25").unwrap();
    assert_refused(
        points("s.dcm", &file[..at + 2]),
        "structure \"Rücken\", contour 1",
    );
    assert_refused(
        points("s.dcm", &file[..at + 2]),
        &format!("cut short: 14 bytes should follow byte {at}, and 2 do"),
    );
}

#[test]
fn images_and_doses_are_named_as_what_they_are() {
    for (modality, words) in [
        ("CT", "an image (CT)"),
        ("RTDOSE", "an RT dose"),
        ("RTPLAN", "an RT plan"),
    ] {
        let file = [
            element(MODALITY, "", modality),
            element(PIXEL_DATA, "", [9; 40]),
        ]
        .concat();
        assert_refused(
            points("IM0001", file),
            &format!("this is {words}, not an RT structure set"),
        );
    }
}
