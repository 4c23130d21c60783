//! Tables as people, Windows and spreadsheets save them.

use crate::*;

const EXPECTED: [f64; 9] = [1204.5, -2.25, 3.0, 4.0, 5.5, -6.0, 0.5, 8.0, 9.75];
const ROWS: &str = "1204.5,-2.25,3\n4,5.5,-6\n0.5,8,9.75\n";

/// Checks that the table has the points `EXPECTED`, and returns the columns that they came from.
#[track_caller]
fn check(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let text = String::from_utf8_lossy(bytes.as_ref());
    let file = points("t.csv", &bytes).unwrap_or_else(|error| panic!("{error} in {text:?}"));
    assert_eq!(file.dimension, 3, "{text:?}");
    assert_eq!(file.coordinates, EXPECTED, "{text:?}");
    file.columns
}

fn chosen(text: &str, choose: impl Fn(&mut Selection)) -> Result<PointFile, Error> {
    let mut selection = Selection::default();
    choose(&mut selection);
    read_points(&Folder::new().put("t.csv", text), &selection)
}

/// The rows, each between two texts in which `?` is its number.
fn between(before: &str, after: &str) -> String {
    (1..)
        .zip(ROWS.lines())
        .map(|(i, row)| format!("{before}{row}{after}\n").replace('?', &i.to_string()))
        .collect()
}

/// `text` in UTF-8, UTF-16, UTF-32 and Windows-1252, with and without a byte order mark.
fn encodings(text: &str) -> [Vec<u8>; 7] {
    let marked = format!("\u{feff}{text}");
    let utf32 = marked.chars().flat_map(|c| u32::from(c).to_le_bytes());
    [
        text.into(),
        marked.clone().into(),
        utf16_le(&marked),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        utf16_le(text),
        utf32.collect(),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ]
}

/// Checks `table`, which has commas between its fields, with this `separator` instead, and with
/// each decimal mark, quoting, line end and encoding.
fn check_each_dialect(table: &str, separator: &str) {
    for (mark, quote) in [(".", ""), (".", "\""), (",", ""), (",", "\"")] {
        let is_ambiguous = mark == "," && quote.is_empty() && separator.contains(',');
        if is_ambiguous {
            continue;
        }

        let field = |field: &str| format!("{quote}{}{quote}", field.replace('.', mark));
        let row = |row: &str| Vec::from_iter(row.split(',').map(field)).join(separator);
        let rows = Vec::from_iter(table.lines().map(row));
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            for bytes in encodings(&rows.join(end)) {
                check(bytes);
            }
        }
    }
}

#[test]
fn every_mix_of_encoding_line_end_separator_mark_and_quotes() {
    let tables = [
        ROWS.to_owned(),
        format!("Nr,X,y,Z,Größe\n{}", between("?,", ",Müller")),
    ];
    for table in &tables {
        for separator in [",", ", ", ";", "\t", " ", "    ", "|"] {
            check_each_dialect(table, separator);
        }
    }
}

#[test]
fn titles_comments_and_empty_rows() {
    let heads = [
        "Survey of 3 May 2021\n\nx,y,z\n",
        "Site 4,,\n,,\nx,y,z\nmm,mm,mm\n",
        "sep=,\nx,y,z\n",
        "# x,y,z\n",
        "% made by a script\n// twice\n",
        "Points of the north field\n",
        "3\n",
    ];
    for head in heads {
        drop(check(format!("{head}{ROWS}")));
    }
    check(between("", "\n\n,,\n# 1, 2, 3") + "\x1a");
    check(format!("x,y,z,\n{}", between("", ",")));
}

#[test]
fn headers_in_any_case_with_units_or_by_survey_names() {
    let headers = [
        "X (mm),Y (mm),Z (mm)",
        "x [m],y_m,Z/m",
        "Easting,Northing,Elevation",
        "E,N,H",
        "lon,lat,alt",
    ];
    let more = [
        "x,y,height",
        "x1,x2,x3",
        "x0,x1,x2",
        "POINT_X,POINT_Y,POINT_Z",
        "Points:0,Points:1,Points:2",
    ];
    for header in headers.into_iter().chain(more) {
        assert_eq!(check(format!("{header}\n{ROWS}")).join(","), header);
    }
    check("P,Northing,Easting,Elevation\n1,-2.25,1204.5,3\n2,5.5,4,-6\n3,8,0.5,9.75\n");
    check(format!(
        "X (mm)  Y (mm)  Z (mm)\n{}",
        ROWS.replace(',', "   ")
    ));
}

#[test]
fn ids_labels_and_remarks_are_no_coordinates() {
    assert_eq!(check(between("?,", "")), ["2", "3", "4"]);
    assert_eq!(check(between("P?,", ",oak")), ["2", "3", "4"]);
    assert_eq!(
        check(format!(",x,y,z,intensity\n{}", between("?,", ",7"))),
        ["x", "y", "z"]
    );
    check(format!("\"x\",\"y\",\"z\"\n{}", between("\"?\",", "")));
    check(format!(
        "note,x,y,z\n{}",
        between("\"a, \"\"b\"\"\n1,2,3\",", "")
    ));

    let coloured = points("t.xyz", between("", ",255,0,0")).unwrap();
    assert_eq!(coloured.coordinates, EXPECTED);
}

#[test]
fn the_x_of_a_raster_is_no_id() {
    for (width, step, end, more) in [
        (4, 1, "", ""),
        (300, 1, "", ""),
        (300, 1, "", " 77"),
        (300, 30, "", ""),
        (300, 1, ".0", ""),
    ] {
        let row = |i: usize| {
            let x = 100 + i % width * step;
            let y = i / width;
            format!("{x}{end} {y}{end} 0.5{more}\n")
        };
        let file = points("dem.xyz", (0..2 * width).map(row).collect::<String>()).unwrap();
        assert_eq!(file.count(), 2 * width);
        assert_eq!(file.coordinates[..3], [100.0, 0.0, 0.5]);
    }

    let grid = (0..600).map(|i| format!("{i} {} {} 0.5\n", i / 300, i % 300));
    let file = points("grid.xyz", grid.collect::<String>()).unwrap();
    assert_eq!(file.columns, ["2", "3", "4"]);
}

#[test]
fn the_numbered_header_of_pandas_is_no_point() {
    assert_eq!(
        check(format!(",0,1,2\n{}", between("?,", ""))),
        ["2", "3", "4"]
    );
    assert_refused(
        points("t.csv", "0,1\n0.5,2.0\n3.0,1e-07\n"),
        "line 1: \"0,1\" may be a header or a point",
    );

    let counts = [
        "#0,1\n0.5,2.0\n3.0,0.1",
        "0.0,1\n0.5,2.0\n3.0,0.1",
        "0,1\n0.5,2\n3,0.1",
    ];
    assert_eq!(
        counts.map(|text| points("t.csv", text).unwrap().count()),
        [2, 3, 3]
    );
}

#[test]
fn numbers_of_fortran_and_of_spreadsheets() {
    check("1.2045D+03 -2.25d0 3.\n+4 55E-1 -0.6+001\n.5 8 9.75\n");
    check("x;y;z\n1.204,5;\u{2212}2,25;3\n4;5,5;-6\n0,5;8;9,75\n");
    check("x,y,z\n\"1,204.5\",-2.25,3\n4,5.5,-6\n0.5,8,9.75\n");
    check("x\ty\tz\n1\u{a0}204,5\t-2,25\t3\n4\t5,5\t-6\n0,5\t8\t9,75\n");
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let columns = [
        "1,0.5,2.5\n2,1.5,0.5\n3,4.5,1.5\n",
        "0.5,2.5,1\n1.5,0.5,2\n4.5,1.5,3\n",
        "17,0.5,2.5\n4,1.5,0.5\n90,4.5,1.5\n",
        "1.0e+00 0.5 2.5\n2.0e+00 1.5 0.5\n3.0e+00 4.5 1.5\n",
        "1,0.5,2.5\n2,1.5,0.5\n3,4.5,1.5\n1,0.5,7\n",
        "x,y,Depth (m)\n1,2,3\n",
        "x,y,h\n1,2,3\n",
        "0.5,1,2,3\n",
        "a,b\n1,2\n",
        "x,y,x\n1,2,3\n",
        "x,y,ground height\n1,2,3\n",
        "E,N,lon,lat\n1,2,3,4\n",
    ];
    for text in columns {
        assert_refused(points("t.csv", text), "--columns");
    }

    let file = chosen("a b c\n1 2 3\n", |selection| {
        selection.columns = vec!["C".into(), "1".into()]
    })
    .unwrap();
    assert_eq!(file.coordinates, [3.0, 1.0]);
    assert_eq!(file.columns, ["c", "a"]);

    let text = "x;y\n1,234;2\n7;3\n";
    assert_refused(
        points("t.csv", text),
        "line 2: \"1,234\" may have a decimal mark or one of thousands; say which with --decimal",
    );
    let first = |&mark| {
        chosen(text, |selection| selection.decimal = Some(mark))
            .unwrap()
            .coordinates[0]
    };
    assert!(Decimal::ALL.iter().map(first).eq([1234.0, 1.234]));
}

#[test]
fn a_bad_table_is_refused_by_line() {
    let cases = [
        ("x,y\r\n1,2\r\n\r\n3\r\n", "line 4: this row has 1 field,"),
        ("x,y\n1,5,2,5\n", "line 2: this row has 4 fields"),
        ("x;y\n1,5;2\n1.5;2\n", "line 3: \"1.5\" in column x"),
        ("# c\n1 2\n3 nan\n", "line 3: the coordinate NaN"),
        ("x,y\n1,2\n# c\n1,1e999\n", "line 4: the coordinate inf"),
        ("x,y\n1,2\n#N/A,3\n", "line 3: \"#N/A\" in column x"),
        (
            "id,x,y\na,1,2\n#7,3,4\n",
            "line 3: this may be a comment or a point",
        ),
        ("id,x,y\na,1,2\nTotal,1,2\n", "line 3: the row \"Total\""),
        (
            "x,y,note\n1,2,\"a\n3,4,b\n",
            "line 2: a quote is never closed",
        ),
        ("1,oops\n3,4\n", "line 1: this is not a whole point"),
        (
            "3\n1 2\n3 4\n",
            "the number 3 stands above the table, which has 2 rows",
        ),
        ("\n", "empty"),
        ("PK\x03\x04", "save the sheet as CSV"),
    ];
    for (text, words) in cases {
        assert_refused(points("t.csv", text), words);
    }
}

#[test]
fn a_plane_label_may_return_and_a_contour_may_not() {
    let like_first = |name| {
        let table = format!("x,y,z,{name}\n0,0,0,1\n0,0,0,1.0\n0,0,0,10\n0,0,0,1\n");
        let labels = points("t.csv", table).unwrap().planes.unwrap();
        Vec::from_iter(labels.iter().map(|&label| label == labels[0]))
    };
    assert_eq!(like_first("plane"), [true, true, false, true]);
    assert_eq!(like_first("contour"), [true, true, false, false]);
}
