//! Well-known text.

use crate::*;

const MAP: &str = "POINT(0.1 -2e3)\r\n\r\nSRID=4326;multipolygon (((0 0, 1 0,\n  0 1, 0 0), \
    EMPTY), EMPTY)\nPOLYGON EMPTY; GEOMETRYCOLLECTION (POINT EMPTY, LINESTRING (0 0, 1 1), \
    MULTIPOINT (1 2, (3 4)))\n";

#[test]
fn geometries_may_share_a_line_or_span_several() {
    let file = shapes("m.wkt", MAP).unwrap();
    assert_eq!(
        outline(&file),
        "0 Points(0..1); 1 Polygon([1..4, 4..4]); 1 Polygon([]); 2 Polygon([]); 3 Points(4..4); 3 \
         Line(4..6); 3 Points(6..7); 3 Points(7..8)"
    );
    assert_eq!(file.coordinates[..2], [0.1, -2000.0]);
    assert_eq!(
        [0, 1, 2, 3].map(|i| file.place(i)),
        ["line 1", "line 3", "line 5", "line 5"]
    );
    assert_eq!(points("m.wkt", MAP).unwrap().place(3), "line 3, point 2");
}

#[test]
fn heights_are_told_from_measures() {
    let with_heights = [
        "POINT Z (1 2 3)",
        "POINT ZM (1 2 3 4)",
        "SRID=1;POINT(1 2 3)",
        "MULTIPOINT((1 2 3 4))",
        "MULTIPOLYGON(EMPTY, ((1 2 3)))",
        "GEOMETRYCOLLECTION(LINESTRING(1 2 3))",
        "GEOMETRYCOLLECTION Z (LINESTRING Z (1 2 3))",
    ];
    for text in with_heights {
        assert_eq!(
            shapes("m.wkt", text).unwrap().coordinates,
            [1.0, 2.0, 3.0],
            "{text}"
        );
    }
    for text in [
        "POINT M (1 2 3)",
        "POINTM(1 2 3)",
        "GEOMETRYCOLLECTIONM(POINTM(1 2 3))",
    ] {
        assert_eq!(
            shapes("m.wkt", text).unwrap().coordinates,
            [1.0, 2.0],
            "{text}"
        );
    }
}

#[test]
fn errors_name_the_line_where_the_geometry_starts() {
    let deep = "GEOMETRYCOLLECTION(".repeat(100_000);
    let seconds = [
        "POINT (1)",
        "POINT (1 x)",
        "POINT (1 1e999)",
        "LINESTRING (0 0, 1 1 1)",
        "LINESTRING (0 0,\n1 1",
        "POINT (1 2) more",
        "POINT (1 2))",
        "CIRCULARSTRING (0 0, 1 1, 2 0)",
        "SRID=x;POINT (1 2)",
        &deep,
    ];
    for second in seconds {
        assert_refused(
            shapes("m.wkt", format!("POINT (0 0)\n{second}\n")),
            "line 2: ",
        );
    }
    for bytes in damaged(MAP.as_bytes()) {
        drop(points("m.wkt", bytes));
    }
}
