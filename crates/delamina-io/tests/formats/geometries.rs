//! Tables with a column of WKT.

use crate::*;

const TRIANGLE: &str = "POLYGON ((0 0,4 0,0 4,0 0))";

#[test]
fn the_other_columns_are_properties_under_any_separator() {
    for separator in [",", ";", "\t", "|"] {
        // `@` and `~` stand for a polygon and a semicolon, which keep their own separators.
        let rows = [
            "A title".to_owned(),
            "id,zip,geom,note".into(),
            "1,01067,,".into(),
            "2.5,80331,\"@\",\"two\nlines\"".into(),
            "".into(),
            "3,10115,\"SRID=2154~POINT (1 2)\",x".into(),
        ];
        let text = rows
            .join("\r\n")
            .replace(',', separator)
            .replace('@', TRIANGLE)
            .replace('~', ";");

        let file = shapes("m.csv", text).unwrap();
        assert_eq!(outline(&file), "1 Polygon([0..3]); 2 Points(3..4)");
        let expected = [
            r#"{"id":1,"zip":"01067","note":null}"#,
            r#"{"id":2.5,"zip":"80331","note":"two\nlines"}"#,
            r#"{"id":3,"zip":"10115","note":"x"}"#,
        ];
        assert_eq!(properties(&file), expected);
        assert_eq!(file.place(2), "line 7");
        assert_eq!(file.crs, Crs::new("EPSG:2154"));
    }
}

#[test]
fn a_geometry_may_be_longer_than_a_line_of_points() {
    let ring: Vec<_> = (0..100_000).map(|i| format!("{i}.5 {i}.25")).collect();
    let table = format!("WKT,a\n\"POLYGON (({}))\",1\n", ring.join(","));
    let file = shapes("m.csv", table).unwrap();
    assert_eq!(outline(&file), "0 Polygon([0..100000])");
}

#[test]
fn polygons_beat_their_centres_and_coordinates_beat_points() {
    let parcels = format!("x,y,WKT\n1,1,\"{TRIANGLE}\"\n");
    assert_eq!(
        outline(&shapes("m.csv", &parcels).unwrap()),
        "0 Polygon([0..3])"
    );
    assert_eq!(points("m.csv", &parcels).unwrap().coordinates, [1.0, 1.0]);

    let point = shapes("m.csv", "x,y,z,WKT\n1,2,3,POINT (1 2)\n").unwrap();
    assert_eq!(point.coordinates, [1.0, 2.0, 3.0]);
}

#[test]
fn what_cannot_be_read_is_named() {
    let two = format!("a,b\nPOINT (1 2),\"{TRIANGLE}\"\n");
    assert_refused(
        shapes("m.csv", &two),
        "columns 1 and 2 both hold geometries",
    );

    let mut selection = Selection::default();
    selection.columns = vec!["b".into()];
    let chosen = InMemory::new("m.csv", two.as_bytes()).read_shapes(&selection);
    assert_eq!(outline(&chosen.unwrap()), "0 Polygon([0..3])");

    assert_refused(
        shapes("m.csv", format!("WKT,a\nPOINT (1 2),1\n{TRIANGLE},2\n")),
        "line 3: this row has 5 fields",
    );
    assert_refused(shapes("m.csv", "WKT,a\nPOINT (1 2),1\nlake,2\n"), "line 3");
    assert_refused(
        shapes(
            "m.csv",
            "id,geom\n1,0101000000000000000000F03F0000000000000040\n",
        ),
        "line 2: this geometry is WKB",
    );
}

#[test]
fn no_row_above_the_first_geometry_passes_for_the_header() {
    for heading in ["WKT", "outline"] {
        for null in ["", "NA", "NULL", "\\N"] {
            let file = shapes("m.csv", format!("{heading},a\n{null},1\nPOINT (1 2),2\n")).unwrap();
            assert_eq!(properties(&file), [r#"{"a":1}"#, r#"{"a":2}"#]);
        }
        for units in [",m", "---,---"] {
            let file = shapes("m.csv", format!("{heading},a\n{units}\nPOINT (1 2),2\n")).unwrap();
            assert_eq!(properties(&file), [r#"{"a":2}"#]);
        }
        assert_refused(
            shapes("m.csv", format!("{heading},a\nPOINT (1,1\nPOINT (1 2),2\n")),
            "line 2",
        );
    }
    assert_refused(shapes("m.csv", "WKT,a\nlake,1\nPOINT (1 2),2\n"), "line 2");
    assert_refused(
        shapes("m.csv", "WKT,a,b\nlake,1,2\n"),
        "no WKT in the column \"WKT\"",
    );
}
