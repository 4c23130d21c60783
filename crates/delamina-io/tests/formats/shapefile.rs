//! Shapefiles, with and without their tables.

use crate::*;

const POLYLINE: u32 = 3;
const POLYGON: u32 = 5;
const POLYGON_Z: u32 = 15;

type Ring = Vec<[f64; 2]>;

/// A record of parts. With heights, each point's is its index.
fn record(kind: u32, parts: &[Ring]) -> Vec<u8> {
    let points = parts.concat();
    let mut words = vec![kind, 0, 0, 0, 0, 0, 0, 0, 0];
    words.extend([parts.len(), points.len()].map(|count| count as u32));
    words.extend((0..parts.len()).map(|i| parts[..i].concat().len() as u32));
    let mut numbers = points.concat();
    if kind == POLYGON_Z {
        numbers.extend(
            [0.0, 0.0]
                .into_iter()
                .chain((0..points.len()).map(|i| i as f64)),
        );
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
        file.extend(
            [number, record.len() as u32 / 2]
                .map(u32::to_be_bytes)
                .as_flattened(),
        );
        file.extend(record);
    }
    let words = file.len() as u32 / 2;
    file[24..28].copy_from_slice(&words.to_be_bytes());
    file
}

/// A table of one record, whose fields each have a name, a kind and a value.
fn dbf(fields: &[(&str, u8, &[u8])]) -> Vec<u8> {
    let mut record = vec![b' '];
    for &(_, _, value) in fields {
        record.extend(value);
    }
    let mut file = vec![3, 0, 0, 0, 1, 0, 0, 0];
    file.extend(
        [33 + 32 * fields.len(), record.len()]
            .map(|size| (size as u16).to_le_bytes())
            .as_flattened(),
    );
    file.resize(32, 0);
    for (name, kind, value) in fields {
        let mut descriptor = [0; 32];
        descriptor[..name.len()].copy_from_slice(name.as_bytes());
        descriptor[11] = *kind;
        descriptor[16] = value.len() as u8;
        file.extend(descriptor);
    }
    [file, vec![b'\r'], record].concat()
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
        if let Ok(text) = written() {
            drop(shapes("o.json", text).unwrap());
        }
    }
    folder.put("m.DBF", &table);
    folder.put("m.shp", shp(&[]));
    assert_refused(
        written(),
        "m.DBF: it has 1 records, and the .shp file has 0",
    );
}

#[test]
fn a_deleted_record_has_no_shape_and_no_other_is_lost() {
    let folder = Folder::new();
    let square = record(POLYGON, &[shell(0.0, 1.0)]);
    let mut table = [dbf(&[("A", b'C', b"a")]), b" b".into()].concat();
    table[4] = 2;
    table[65] = b'*';
    folder.put("m.dbf", table);
    let mut both = shp(&[square.clone(), square.clone()]);
    let file = read_shapes(&folder.put("m.shp", &both), &Selection::default()).unwrap();
    assert_eq!(outline(&file), "1 Polygon([0..4])");
    both[..100].copy_from_slice(&shp(&[square])[..100]);
    assert_refused(shapes("m.shp", both), "record 2 lies beyond the length");
}

/// An index of records, each given by its start and its length in bytes.
fn shx(entries: &[[usize; 2]]) -> Vec<u8> {
    let mut file = shp(&[]);
    file.extend(
        entries
            .as_flattened()
            .iter()
            .flat_map(|bytes| (*bytes as u32 / 2).to_be_bytes()),
    );
    let words = file.len() as u32 / 2;
    file[24..28].copy_from_slice(&words.to_be_bytes());
    file
}

#[test]
fn the_index_finds_the_records_wherever_an_editor_has_left_them() {
    for seed in 0..200 {
        let random = &mut test_kit::Random::new(seed);
        let kind = [POLYGON, POLYGON_Z][seed as usize % 2];
        let records: Vec<_> = (0..5)
            .map(|i| record(kind, &vec![shell(f64::from(i), 9.0); 1 + random.below(2)]))
            .collect();
        let mut order = [0, 1, 2, 3, 4];
        random.shuffle(&mut order);

        let mut file = shp(&[]);
        let mut entries = [[0; 2]; 5];
        for at in order {
            file.extend(match random.below(3) {
                0 => Vec::new(),
                1 => vec![0xff; 2 * random.below(30)],
                _ => shp(&[record(POLYGON, &[shell(50.0, 60.0)])])[100..].to_vec(),
            });
            // One of the two lengths may be wrong.
            let mut lengths = [records[at].len(); 2];
            lengths[random.below(2)] = [records[at].len(), 2 * random.below(500)][random.below(2)];
            entries[at] = [file.len(), lengths[0]];
            file.extend(
                [at + 1, lengths[1] / 2]
                    .map(|word| (word as u32).to_be_bytes())
                    .as_flattened(),
            );
            file.extend(&records[at]);
        }
        let edited = InMemory::new("m.shp", &file);
        let edited = edited
            .beside("shx", &shx(&entries))
            .read_shapes(&Selection::default())
            .unwrap();
        let clean = shapes("m.shp", shp(&records)).unwrap();
        assert_eq!(
            (outline(&edited), edited.coordinates),
            (outline(&clean), clean.coordinates),
            "seed {seed}"
        );
    }
}

#[test]
fn without_a_sound_index_the_records_are_read_in_order_with_a_warning() {
    let square = record(POLYGON, &[shell(0.0, 1.0)]);
    let mut file = shp(&[square.clone(), square.clone()]);
    let read = |file: &[u8], index: &[u8]| {
        InMemory::new("m.shp", file)
            .beside("shx", index)
            .read_shapes(&Selection::default())
    };
    assert_warned(
        &read(&file, b"junk").unwrap().warnings,
        ".shx file is damaged",
    );
    assert_refused(
        read(&file, &shx(&[[100, square.len()], [9000, 8]])),
        "record 2: the .shx file puts it at byte 9000",
    );
    assert_refused(read(&file, &shx(&[[100, square.len()]; 999])), "overlap");
    file[111 + square.len()] = 1;
    assert_warned(
        &shapes("m.shp", file).unwrap().warnings,
        "some may be stale",
    );
}

#[test]
fn text_is_decoded_by_the_code_page_or_the_language_driver() {
    let read = |cpg: &str, driver: u8, text: &[u8]| {
        let mut table = dbf(&[("A", b'C', text)]);
        table[29] = driver;
        let map = shp(&[record(POLYGON, &[shell(0.0, 1.0)])]);
        let input = InMemory::new("m.shp", &map)
            .beside("dbf", &table)
            .beside("cpg", cpg.as_bytes());
        let file = input.read_shapes(&Selection::default()).unwrap();
        (properties(&file).concat(), file.warnings)
    };
    let cases: [(&str, u8, &[u8], &str); 7] = [
        ("CP850", 0x02, b"M\x81nster \x9d", "Münster Ø"),
        ("OEM 437", 0x01, b"M\x81nster \x9d", "Münster ¥"),
        ("852", 0x64, b"\x9d\xa2d\xab", "Łódź"),
        ("ANSI 1257", 0xcc, b"R\xeega", "Rīga"),
        ("874\r\n", 0x7c, b"\xe4\xb7\xc2", "ไทย"),
        ("\u{feff}SJIS", 0x13, b"\x93\x8c\x8b\x9e", "東京"),
        ("ISO 88591", 0x57, b"K\xf6ln", "Köln"),
    ];
    for (cpg, driver, bytes, text) in cases {
        let expected = (format!(r#"{{"A":"{text}"}}"#), Vec::new());
        assert_eq!(read(cpg, 0xc9, bytes), expected);
        assert_eq!(read("", driver, bytes), expected);
    }
    assert_warned(
        &read("CP9999", 0, b"K\xf6ln").1,
        "\"CP9999\" of its .cpg file is unknown",
    );
    assert_warned(&read("", 0x69, b"K\xf6ln").1, "driver 0x69 is unknown");
    assert_warned(&read("", 0, b"K\xf6ln").1, "Windows-1252 was taken");
    assert_warned(&read("UTF-8", 0, b"K\xf6ln").1, "not in its code page");
    assert_eq!(
        read("", 0, "Köln".as_bytes()),
        (r#"{"A":"Köln"}"#.into(), Vec::new())
    );
}
