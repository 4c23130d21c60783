//! Shapefiles, with and without their tables.

use crate::*;

const POLYLINE: u32 = 3;
const POLYGON: u32 = 5;
const POLYGON_Z: u32 = 15;

type Ring = Vec<[f64; 2]>;

/// A record of parts. With heights, each point's is its index.
fn record(kind: u32, parts: &[Ring]) -> Vec<u8> {
    let (points, mut words) = (parts.concat(), vec![kind, 0, 0, 0, 0, 0, 0, 0, 0]);
    words.extend([parts.len(), points.len()].map(|count| count as u32));
    words.extend((0..parts.len()).map(|i| parts[..i].concat().len() as u32));
    let mut numbers = points.concat();
    if kind == POLYGON_Z {
        numbers.extend([0.0, 0.0].into_iter().chain((0..points.len()).map(|i| i as f64)));
    }
    words
        .into_iter()
        .flat_map(u32::to_le_bytes)
        .chain(numbers.into_iter().flat_map(f64::to_le_bytes))
        .collect()
}

fn shp(records: &[Vec<u8>]) -> Vec<u8> {
    let mut file = [&9994u32.to_be_bytes()[..], &[0; 96]].concat();
    for (number, record) in (1u32..).zip(records) {
        file.extend([number, record.len() as u32 / 2].map(u32::to_be_bytes).as_flattened());
        file.extend(record);
    }
    let words = file.len() as u32 / 2;
    file[24..28].copy_from_slice(&words.to_be_bytes());
    file
}

/// A table of one record, whose fields each have a name, a kind and a value.
fn dbf(fields: &[(&str, u8, &[u8])]) -> Vec<u8> {
    let record = [&b" "[..], &fields.iter().flat_map(|field| field.2).copied().collect::<Vec<_>>()].concat();
    let mut file = vec![3, 0, 0, 0, 1, 0, 0, 0];
    file.extend(
        [33 + 32 * fields.len(), record.len()].map(|size| (size as u16).to_le_bytes()).as_flattened(),
    );
    file.resize(32, 0);
    for (name, kind, value) in fields {
        let mut descriptor = [0; 32];
        descriptor[..name.len()].copy_from_slice(name.as_bytes());
        (descriptor[11], descriptor[16]) = (*kind, value.len() as u8);
        file.extend(descriptor);
    }
    [file, vec![b'\r'], record].concat()
}

/// A closed clockwise square.
fn shell(low: f64, high: f64) -> Ring {
    vec![[low, low], [low, high], [high, high], [high, low], [low, low]]
}

fn reversed(ring: Ring) -> Ring {
    ring.into_iter().rev().collect()
}

fn grouping(rings: &[Ring]) -> String {
    outline(&shapes("m.shp", shp(&[record(POLYGON, rings)])).unwrap())
}

#[test]
fn each_hole_goes_to_the_shell_that_holds_it() {
    let (lake, pond) = (reversed(shell(1.0, 9.0)), reversed(shell(4.0, 5.0)));
    let rings = [pond, shell(20.0, 21.0), lake, shell(3.0, 6.0), shell(0.0, 10.0)];
    let expected = "0 Polygon([4..8]); 0 Polygon([12..16, 0..4]); 0 Polygon([16..20, 8..12])";
    assert_eq!(grouping(&rings), expected);

    // The hole lies in the box of the smaller shell, and touches both shells.
    let (below, above) =
        (vec![[0.0, 0.0], [9.0, 9.0], [9.0, 0.0]], vec![[-1.0, -1.0], [-1.0, 10.0], [10.0, 10.0]]);
    let hole = vec![[4.0, 4.0], [3.0, 7.0], [2.0, 5.0]];
    assert_eq!(grouping(&[below, above, hole]), "0 Polygon([0..3]); 0 Polygon([3..6, 6..9])");
}

#[test]
fn rings_wound_the_wrong_way_still_make_holes() {
    assert_eq!(grouping(&[reversed(shell(0.0, 9.0)), shell(1.0, 2.0)]), "0 Polygon([0..4, 4..8])");
    assert_eq!(
        grouping(&[shell(0.0, 1.0), reversed(shell(5.0, 6.0))]),
        "0 Polygon([0..4]); 0 Polygon([4..8])"
    );
}

#[test]
fn records_of_every_kind() {
    let point = [&1u32.to_le_bytes()[..], [7.0, 0.1].map(f64::to_le_bytes).as_flattened()].concat();
    let triangle = vec![[0.0, 0.0], [0.0, 1.0], [1.0, 0.0]];
    let lines = record(POLYLINE, &[shell(0.0, 1.0), vec![]]);
    let records = [record(POLYGON_Z, &[triangle]), vec![0; 4], point, lines, record(POLYGON, &[])];
    let file = shapes("m.SHP", shp(&records)).unwrap();
    assert_eq!(
        outline(&file),
        "0 Polygon([0..3]); 2 Points(3..4); 3 Line(4..9); 3 Line(9..9); 4 Polygon([])"
    );
    assert_eq!(format!("{:?}", &file.coordinates[6..12]), "[1.0, 0.0, 2.0, 7.0, 0.1, NaN]");
    assert_eq!(file.place(2), "record 3");
    damaged(&shp(&records)).for_each(|bytes| drop(points("m.shp", bytes)));
}

#[test]
fn errors_name_the_record() {
    let good = record(POLYGON, &[shell(0.0, 1.0)]);
    let with_word = |index: usize, word: u32| {
        let mut bad = good.clone();
        bad[4 * index..][..4].copy_from_slice(&word.to_le_bytes());
        shapes("m.shp", shp(&[good.clone(), bad]))
    };
    assert_refused(with_word(10, i32::MAX as u32), "record 2: it declares more");
    assert_refused(with_word(11, 1), "record 2: its parts");
    assert_refused(with_word(13, 0x7ff8_0000), "record 2: the coordinate NaN");
    assert_refused(with_word(0, 31), "record 2: a multipatch");
    let file = shp(&[good.clone(), good.clone()]);
    assert!((0..file.len()).all(|length| shapes("m.shp", &file[..length]).is_err()));
}

#[test]
fn properties_come_from_the_table() {
    let folder = Folder::new();
    let path = folder.put("m.shp", shp(&[record(POLYGON, &[shell(0.0, 1.0)])]));
    let written = || {
        let file = read_shapes(&path, &Selection::default())?;
        let mut parts = MeshParts::new(2, &file.coordinates, 3, Cells::Held(&[0, 2, 1]));
        parts.regions = Some(&[0]);
        parts.features = Some(&[0]);
        parts.properties = Some(&file.features);
        Ok(String::from_utf8(folder.write("o.json", &parts)).unwrap())
    };
    let table = dbf(&[
        ("NAME", b'C', b"K\xf6ln \"a\"  "),
        ("ID", b'N', b" 9007199254740993"),
        ("SHARE", b'F', b"  .1"),
        ("NONE", b'N', b"***"),
        ("OPEN", b'L', b"T"),
        ("DAY", b'D', b"20010203"),
    ]);
    folder.put("m.DBF", &table);
    let expected = r#"{"NAME":"Köln \"a\"","ID":9007199254740993,"SHARE":0.1,"NONE":null,"OPEN":true,"DAY":"2001-02-03"}"#;
    assert!(written().unwrap().contains(expected));
    folder.put("m.cpg", "1251\n");
    assert!(written().unwrap().contains("Kцln"));
    for bytes in damaged(&table) {
        folder.put("m.DBF", bytes);
        written().into_iter().for_each(|text| drop(shapes("o.json", text).unwrap()));
    }
    folder.put("m.DBF", &table);
    folder.put("m.shp", shp(&[]));
    assert_refused(written(), "m.DBF: it has 1 records, and the .shp file has 0");
}

#[test]
fn a_deleted_record_has_no_shape_and_no_other_is_lost() {
    let (folder, square) = (Folder::new(), record(POLYGON, &[shell(0.0, 1.0)]));
    let mut table = [dbf(&[("A", b'C', b"a")]), b" b".into()].concat();
    (table[4], table[65]) = (2, b'*');
    folder.put("m.dbf", table);
    let mut both = shp(&[square.clone(), square.clone()]);
    let file = read_shapes(&folder.put("m.shp", &both), &Selection::default()).unwrap();
    assert_eq!(outline(&file), "1 Polygon([0..4])");
    both[..100].copy_from_slice(&shp(&[square])[..100]);
    assert_refused(shapes("m.shp", both), "record 2 lies beyond the length");
}
