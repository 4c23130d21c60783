//! Shapefiles: their records and rings here, and their siblings in the modules.

mod index;
mod table;

use crate::*;

const POLYLINE: u32 = 3;
const POLYGON: u32 = 5;
const POLYGON_Z: u32 = 15;

/// The size of the header of a `.shp` file, and of a `.shx` file.
const HEADER_SIZE: usize = 100;

type Ring = Vec<[f64; 2]>;

/// A record of parts. With heights, each point's is its index.
fn record(kind: u32, parts: &[Ring]) -> Vec<u8> {
    let points = parts.concat();
    // The kind, a bounding box of zeros, the counts, and where each part starts.
    let mut words = vec![kind, 0, 0, 0, 0, 0, 0, 0, 0];
    words.extend([parts.len(), points.len()].map(|count| count as u32));
    words.extend((0..parts.len()).map(|i| parts[..i].concat().len() as u32));

    let mut numbers = points.concat();
    if kind == POLYGON_Z {
        let range_of_heights = [0.0, 0.0];
        numbers.extend(range_of_heights);
        numbers.extend((0..points.len()).map(|i| i as f64));
    }

    let mut bytes = Vec::from_iter(words.into_iter().flat_map(u32::to_le_bytes));
    bytes.extend(numbers.into_iter().flat_map(f64::to_le_bytes));
    bytes
}

/// A length or an offset as a Shapefile stores it: in words of 16 bits.
fn in_words(bytes: usize) -> [u8; 4] {
    (bytes as u32 / 2).to_be_bytes()
}

/// `body` behind a header that has only the format's mark and the file's length.
fn with_header(body: &[u8]) -> Vec<u8> {
    let mut header = [0; HEADER_SIZE];
    header[..4].copy_from_slice(&9994u32.to_be_bytes());
    header[24..28].copy_from_slice(&in_words(HEADER_SIZE + body.len()));
    [&header, body].concat()
}

fn shp(records: &[Vec<u8>]) -> Vec<u8> {
    let mut body = Vec::new();
    for (number, record) in (1u32..).zip(records) {
        body.extend(number.to_be_bytes());
        body.extend(in_words(record.len()));
        body.extend(record);
    }
    with_header(&body)
}

/// A closed clockwise square.
fn shell(low: f64, high: f64) -> Ring {
    vec![
        [low, low],
        [low, high],
        [high, high],
        [high, low],
        [low, low],
    ]
}

fn reversed(ring: Ring) -> Ring {
    ring.into_iter().rev().collect()
}

fn grouping(rings: &[Ring]) -> String {
    outline(&shapes("m.shp", shp(&[record(POLYGON, rings)])).unwrap())
}

#[test]
fn each_hole_goes_to_the_shell_that_holds_it() {
    let lake = reversed(shell(1.0, 9.0));
    let pond = reversed(shell(4.0, 5.0));
    let rings = [
        pond,
        shell(20.0, 21.0),
        lake,
        shell(3.0, 6.0),
        shell(0.0, 10.0),
    ];
    let expected = "0 Polygon([4..8]); 0 Polygon([12..16, 0..4]); 0 Polygon([16..20, 8..12])";
    assert_eq!(grouping(&rings), expected);

    // The hole lies in the box of the smaller shell, and touches both shells.
    let below = vec![[0.0, 0.0], [9.0, 9.0], [9.0, 0.0]];
    let above = vec![[-1.0, -1.0], [-1.0, 10.0], [10.0, 10.0]];
    let hole = vec![[4.0, 4.0], [3.0, 7.0], [2.0, 5.0]];
    assert_eq!(
        grouping(&[below, above, hole]),
        "0 Polygon([0..3]); 0 Polygon([3..6, 6..9])"
    );
}

#[test]
fn rings_wound_the_wrong_way_still_make_holes() {
    assert_eq!(
        grouping(&[reversed(shell(0.0, 9.0)), shell(1.0, 2.0)]),
        "0 Polygon([0..4, 4..8])"
    );
    assert_eq!(
        grouping(&[shell(0.0, 1.0), reversed(shell(5.0, 6.0))]),
        "0 Polygon([0..4]); 0 Polygon([4..8])"
    );
}

#[test]
fn records_of_every_kind() {
    let point = [
        &1u32.to_le_bytes()[..],
        [7.0, 0.1].map(f64::to_le_bytes).as_flattened(),
    ]
    .concat();
    let triangle = vec![[0.0, 0.0], [0.0, 1.0], [1.0, 0.0]];
    let lines = record(POLYLINE, &[shell(0.0, 1.0), vec![]]);
    let records = [
        record(POLYGON_Z, &[triangle]),
        vec![0; 4],
        point,
        lines,
        record(POLYGON, &[]),
    ];

    let file = shapes("m.SHP", shp(&records)).unwrap();
    assert_eq!(
        outline(&file),
        "0 Polygon([0..3]); 2 Points(3..4); 3 Line(4..9); 3 Line(9..9); 4 Polygon([])"
    );
    assert_eq!(
        format!("{:?}", &file.coordinates[6..12]),
        "[1.0, 0.0, 2.0, 7.0, 0.1, NaN]"
    );
    assert_eq!(file.place(2), "record 3");
    for bytes in damaged(&shp(&records)) {
        drop(points("m.shp", bytes));
    }
}

#[test]
fn errors_name_the_record() {
    let good = record(POLYGON, &[shell(0.0, 1.0)]);
    let with_word = |index: usize, word: u32| {
        let mut bad = good.clone();
        bad[4 * index..][..4].copy_from_slice(&word.to_le_bytes());
        shapes("m.shp", shp(&[good.clone(), bad]))
    };
    // Word 0 is the kind, 10 the number of points, 11 the start of the part, and 13 the high half
    // of the first x.
    assert_refused(with_word(10, i32::MAX as u32), "record 2: it declares more");
    assert_refused(with_word(11, 1), "record 2: its parts");
    assert_refused(with_word(13, 0x7ff8_0000), "record 2: the coordinate NaN");
    assert_refused(with_word(0, 31), "record 2: a multipatch");

    let file = shp(&[good.clone(), good.clone()]);
    assert!((0..file.len()).all(|length| shapes("m.shp", &file[..length]).is_err()));
}
