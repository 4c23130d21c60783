//! LAS and LAZ.

use std::io::Cursor;

use crate::*;
use las::{Builder, Point, Transform, Vector, Vlr, Writer};

// Where the header has the start of the points, the size of a record, and the number of records.
const START_OF_POINTS: usize = 96;
const RECORD_SIZE: usize = 105;
const RECORD_COUNT: usize = 107;

fn expected(count: u32) -> Vec<[f64; 3]> {
    let point = |i: f64| [1e6 + 0.25 * i, -7.0 - 0.5 * (i % 9.0), 0.125 * (i % 100.0)];
    (0..count).map(f64::from).map(point).collect()
}

/// A file of version 1.2 for the point formats below 6, and else of 1.4 with an extended record.
fn cloud(format: u8, is_compressed: bool, count: u32) -> Vec<u8> {
    let mut builder = Builder::from((1, if format < 6 { 2 } else { 4 }));
    let extra_bytes = if matches!(format, 3 | 8) { 2 } else { 0 };
    builder.point_format = las::point::Format {
        is_compressed,
        extra_bytes,
        ..las::point::Format::new(format).unwrap()
    };
    let [x, y, z] =
        [(0.25, 1e6), (0.5, -7.0), (0.125, 0.0)].map(|(scale, offset)| Transform { scale, offset });
    builder.transforms = Vector { x, y, z };
    if format >= 6 {
        builder.evlrs.push(Vlr {
            data: vec![1; 5],
            ..Vlr::default()
        });
    }

    let mut writer = Writer::new(Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for [x, y, z] in expected(count) {
        let color = matches!(format, 3 | 8).then(Default::default);
        let nir = (format == 8).then_some(0);
        let point = Point {
            x,
            y,
            z,
            gps_time: Some(0.0),
            color,
            nir,
            extra_bytes: vec![7; extra_bytes.into()],
            ..Point::default()
        };
        writer.write_point(point).unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

#[test]
fn scale_and_offset_are_applied() {
    for (format, is_compressed) in [
        (1, false),
        (1, true),
        (3, true),
        (6, false),
        (6, true),
        (8, true),
    ] {
        for count in [0, 1, 60_000] {
            let file = points("a.laz", cloud(format, is_compressed, count)).unwrap();
            assert!(
                file.coordinates == expected(count).concat(),
                "{format} {is_compressed} {count}"
            );
        }
    }

    assert_eq!(
        points("a.las", cloud(1, false, 3)).unwrap().place(2),
        "record 3"
    );
    assert_eq!(
        outline(&shapes("a.las", cloud(1, false, 3)).unwrap()),
        "0 Points(0..3)"
    );
}

#[test]
fn a_count_beyond_the_data_is_refused() {
    for (is_compressed, words) in [
        (false, "cut short at record 6 of 200000000"),
        (true, "declares 200000000"),
    ] {
        let mut bytes = cloud(1, is_compressed, 5);
        bytes[RECORD_COUNT..][..4].copy_from_slice(&200_000_000u32.to_le_bytes());
        assert_refused(points("a.las", bytes), words);
    }
    assert_refused(points("a.las", "x,y\n1,2\n"), "not a readable LAS file");
}

#[test]
fn damage_is_no_panic() {
    for (format, is_compressed) in [(1, false), (1, true), (6, false), (6, true)] {
        for bytes in damaged(&cloud(format, is_compressed, 5)) {
            drop(points("a.las", bytes));
        }
    }
}

/// Compressed data that decodes to the last symbol of each alphabet. For a GPS time that is "switch
/// to another sequence", for which the decoder calls itself.
fn endless_switches() -> Vec<u8> {
    let mut data = vec![0xff; 100];
    data[3] = 0xfe;
    data
}

/// A LAZ file of five points, in whose chunk `data` follows the first record.
fn with_chunk(format: u8, data: &[u8]) -> Vec<u8> {
    let sound = cloud(format, true, 5);
    let start = u32::from_le_bytes(sound[START_OF_POINTS..][..4].try_into().unwrap()) as usize;
    let record_size = usize::from(sound[RECORD_SIZE]);

    // The points start with the offset of the table of chunks, which moves to the end of `data`.
    let table = u64::from_le_bytes(sound[start..][..8].try_into().unwrap()) as usize;
    let mut bytes = [&sound[..start + 8 + record_size], data].concat();
    let moved_table = bytes.len() as u64;
    bytes[start..][..8].copy_from_slice(&moved_table.to_le_bytes());
    bytes.extend(&sound[table..]);
    bytes
}

#[test]
fn damaged_times_do_not_overflow_the_stack() {
    for format in [1, 3] {
        let bytes = with_chunk(format, &endless_switches());
        assert_refused(
            points("a.laz", bytes),
            "records 1 to 5 cannot be read: the data is damaged",
        );
    }

    // The count, and the sizes of nine layers, of which the first has x and y and the last has the
    // times.
    let head = [5u32, 100, 0, 0, 0, 0, 0, 0, 0, 100]
        .map(u32::to_le_bytes)
        .concat();
    let bytes = with_chunk(6, &[head, endless_switches(), endless_switches()].concat());
    assert_eq!(points("a.laz", bytes).unwrap().count(), 5);
}

/// Five points of which the second and the third are withheld, with these records of the user
/// `LASF_Projection`.
fn survey(format: u8, is_compressed: bool, records: &[(u16, Vec<u8>)]) -> Vec<u8> {
    let mut builder = Builder::from((1, 4));
    builder.point_format = las::point::Format {
        is_compressed,
        ..las::point::Format::new(format).unwrap()
    };
    for (record_id, data) in records.iter().cloned() {
        let record = Vlr {
            user_id: "LASF_Projection".into(),
            record_id,
            data,
            ..Vlr::default()
        };
        if format < 6 {
            builder.vlrs.push(record)
        } else {
            builder.evlrs.push(record)
        }
    }

    let mut writer = Writer::new(Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for i in 0..5 {
        let is_withheld = i == 1 || i == 2;
        // The flags beside "withheld" must not be taken for it.
        let point = Point {
            x: i.into(),
            gps_time: Some(0.0),
            is_withheld,
            is_synthetic: true,
            is_key_point: true,
            ..Point::default()
        };
        writer.write_point(point).unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

#[test]
fn withheld_points_are_left_out_and_counted() {
    for (format, is_compressed) in [(1, false), (1, true), (6, false), (6, true)] {
        let file = points("a.las", survey(format, is_compressed, &[])).unwrap();
        assert_eq!(
            Vec::from_iter(file.coordinates.iter().step_by(3)),
            [&0.0, &3.0, &4.0]
        );
        assert_eq!(file.withheld, 2);
        assert_eq!(file.place(0), "record 1");
        assert_eq!(file.place(1), "record 4");
        assert_warned(&file.warnings, "withheld were left out: 2");
    }
}

// The ids of the records, and the keys of GeoTIFF.
const KEY_DIRECTORY: u16 = 34735;
const WKT_RECORD: u16 = 2112;
const MODEL: u16 = 1024;
const GEOGRAPHIC: u16 = 2048;
const PROJECTED: u16 = 3072;
const UNIT: u16 = 3076;
const VERTICAL: u16 = 4096;
/// The value of a key for a system that has no code.
const USER_DEFINED: u16 = 32767;

/// The id and the data of a record of GeoTIFF's keys, each with its value.
fn keys(pairs: &[[u16; 2]]) -> (u16, Vec<u8>) {
    let mut words = vec![1, 1, 0, pairs.len() as u16];
    for &[key, value] in pairs {
        words.extend([key, 0, 1, value]);
    }
    let data = words.into_iter().flat_map(u16::to_le_bytes).collect();
    (KEY_DIRECTORY, data)
}

#[test]
fn the_coordinate_system_comes_from_wkt_or_from_keys() {
    let text = (WKT_RECORD, b"LOCAL_CS[\"Quarry\"]\0".to_vec());
    // The records, the system that they give, and the number of warnings about it.
    let cases = [
        (
            vec![keys(&[[MODEL, 1], [GEOGRAPHIC, 4258], [PROJECTED, 25832]])],
            Some("EPSG:25832"),
            0,
        ),
        (
            vec![keys(&[[MODEL, 2], [GEOGRAPHIC, 4258]])],
            Some("EPSG:4258"),
            0,
        ),
        (
            vec![keys(&[[PROJECTED, 25832], [UNIT, 9001], [VERTICAL, 7837]])],
            Some("EPSG:25832+7837"),
            0,
        ),
        (vec![text.clone()], Some("LOCAL_CS[\"Quarry\"]"), 0),
        (
            vec![keys(&[[MODEL, 1], [PROJECTED, USER_DEFINED]]), text],
            Some("LOCAL_CS[\"Quarry\"]"),
            0,
        ),
        // The geographic system of a projection without a code is not that of the points.
        (
            vec![keys(&[
                [MODEL, 1],
                [GEOGRAPHIC, 4258],
                [PROJECTED, USER_DEFINED],
            ])],
            None,
            1,
        ),
        (vec![keys(&[[PROJECTED, 26910], [UNIT, 9002]])], None, 1),
        (
            vec![keys(&[[PROJECTED, 26910], [VERTICAL, 5103]])],
            Some("EPSG:26910"),
            1,
        ),
    ];
    for (records, expected, doubts) in cases {
        for format in [1, 6] {
            let file = points("a.laz", survey(format, true, &records)).unwrap();
            assert_eq!(file.crs.as_ref().map(Crs::as_str), expected);
            // One more warning is about the withheld points.
            assert_eq!(file.warnings.len(), 1 + doubts);
        }
    }
}

#[test]
fn records_that_the_header_does_not_count_get_a_warning() {
    let mut bytes = cloud(1, false, 5);
    bytes[RECORD_COUNT..][..4].fill(0);
    assert_warned(
        &points("a.las", bytes).unwrap().warnings,
        "counts 0 points, which were read, and the file has room for 5",
    );
    assert_eq!(
        points("a.las", cloud(6, false, 5)).unwrap().warnings,
        [""; 0]
    );
}
