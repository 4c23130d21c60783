//! LAS and LAZ.

use std::io::Cursor;

use crate::*;
use las::{Builder, Point, Transform, Vector, Vlr, Writer};

fn expected(count: u32) -> Vec<[f64; 3]> {
    (0..count).map(f64::from).map(|i| [1e6 + 0.25 * i, -7.0 - 0.5 * (i % 9.0), 0.125 * (i % 100.0)]).collect()
}

/// A file of version 1.2 for the point formats below 6, and else of 1.4 with an extended record.
fn cloud(format: u8, is_compressed: bool, count: u32) -> Vec<u8> {
    let mut builder = Builder::from((1, if format < 6 { 2 } else { 4 }));
    let extra_bytes = if matches!(format, 3 | 8) { 2 } else { 0 };
    builder.point_format =
        las::point::Format { is_compressed, extra_bytes, ..las::point::Format::new(format).unwrap() };
    let [x, y, z] =
        [(0.25, 1e6), (0.5, -7.0), (0.125, 0.0)].map(|(scale, offset)| Transform { scale, offset });
    builder.transforms = Vector { x, y, z };
    builder.evlrs.extend((format >= 6).then(|| Vlr { data: vec![1; 5], ..Vlr::default() }));
    let mut writer = Writer::new(Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for [x, y, z] in expected(count) {
        let (color, nir) = (matches!(format, 3 | 8).then(Default::default), (format == 8).then_some(0));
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
    for (format, is_compressed) in [(1, false), (1, true), (3, true), (6, false), (6, true), (8, true)] {
        for count in [0, 1, 60_000] {
            let file = points("a.laz", cloud(format, is_compressed, count)).unwrap();
            assert!(file.coordinates == expected(count).concat(), "{format} {is_compressed} {count}");
        }
    }
    assert_eq!(points("a.las", cloud(1, false, 3)).unwrap().place(2), "record 3");
    assert_eq!(outline(&shapes("a.las", cloud(1, false, 3)).unwrap()), "0 Points(0..3)");
}

#[test]
fn a_count_beyond_the_data_is_refused() {
    for (is_compressed, words) in
        [(false, "cut short at record 6 of 200000000"), (true, "declares 200000000")]
    {
        let mut bytes = cloud(1, is_compressed, 5);
        bytes[107..111].copy_from_slice(&200_000_000u32.to_le_bytes());
        assert_refused(points("a.las", bytes), words);
    }
    assert_refused(points("a.las", "x,y\n1,2\n"), "not a readable LAS file");
}

#[test]
fn damage_is_no_panic() {
    for (format, is_compressed) in [(1, false), (1, true), (6, false), (6, true)] {
        damaged(&cloud(format, is_compressed, 5)).for_each(|bytes| drop(points("a.las", bytes)));
    }
}
