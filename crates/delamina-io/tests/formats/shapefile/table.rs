//! A Shapefile's table of properties, the `.dbf` file, and its code page.

use super::{HEADER_SIZE, POLYGON, record, shell, shp};
use crate::*;

/// A table of one record, whose fields each have a name, a kind and a value.
fn dbf(fields: &[(&str, u8, &[u8])]) -> Vec<u8> {
    let mut record = vec![b' '];
    for &(_, _, value) in fields {
        record.extend(value);
    }

    // The version, a date of zeros, and the number of records.
    let mut file = vec![3, 0, 0, 0, 1, 0, 0, 0];
    let header_size = 33 + 32 * fields.len();
    file.extend((header_size as u16).to_le_bytes());
    file.extend((record.len() as u16).to_le_bytes());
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
    // There are now two records, and the first is marked as deleted.
    table[4] = 2;
    table[65] = b'*';
    folder.put("m.dbf", table);

    let mut both = shp(&[square.clone(), square.clone()]);
    let file = read_shapes(&folder.put("m.shp", &both), &Selection::default()).unwrap();
    assert_eq!(outline(&file), "1 Polygon([0..4])");

    both[..HEADER_SIZE].copy_from_slice(&shp(&[square])[..HEADER_SIZE]);
    assert_refused(shapes("m.shp", both), "record 2 lies beyond the length");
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
