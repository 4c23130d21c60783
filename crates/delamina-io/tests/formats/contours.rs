//! Structures from tables and VTK's polygonal data.

use crate::*;

#[test]
fn runs_of_rows_are_contours() {
    let table = "x,y,z,contour\n0,0,0,a\n1,0,0,a\n0,1,0,a\n0,0,0,a\n\n0,0,1,b\n0,0,2,a\n";
    let file = structures("left lung.csv", table, Some("left lung"))
        .unwrap()
        .remove(0)
        .unwrap();
    assert_eq!(
        summary(&file),
        "left lung None [4, 1, 1] [true, true, true]"
    );
    assert_eq!(file.place(4), "line 7");
    assert_eq!(
        outline(&shapes("t.csv", table).unwrap()),
        "0 Polygon([0..3, 3..4, 4..5])"
    );

    assert_refused(points("t.csv", table.replace(",2,", ",inf,")), "line 8");
    assert_refused(
        structures("t.csv", table, Some("u")),
        "the structures are [\"t\"]",
    );
    assert_refused(
        structures("t.csv", "x,y,z\n0,0,0\n", None),
        "there are no contours",
    );
    assert_refused(shapes("t.csv", "x1,x2,x3,x4\n1,2,3,4\n"), "4 coordinates");

    let numbered_afresh = "x,y,z,plane,contour\n0,0,0,0,0\n0,0,0,0,1\n0,0,1,1,1\n1,0,1,1,1\n";
    assert_eq!(
        points("t.csv", numbered_afresh).unwrap().structures[0].contours,
        [1, 1, 2]
    );
}

/// A file of ten points, each with its index as x, and with these lines and polygons.
fn poly_data(fields: &str, lines: &[&[u32]], polygons: &[&[u32]]) -> String {
    let array = |name: &str, numbers: Vec<u32>| {
        let words: String = numbers.iter().map(|number| format!("{number} ")).collect();
        format!(r#"<DataArray Name="{name}" type="Int32" format="ascii">{words}</DataArray>"#)
    };
    let cells = |cells: &[&[u32]]| {
        let ends = (1..=cells.len()).map(|i| cells[..i].concat().len() as u32);
        array("connectivity", cells.concat()) + &array("offsets", ends.collect())
    };
    format!(
        r#"<VTKFile><PolyData><FieldData>{fields}</FieldData><Piece NumberOfPoints="10" NumberOfLines="{}"
        NumberOfPolys="{}"><Points>{}</Points><Lines>{}</Lines><Polys>{}</Polys></Piece></PolyData></VTKFile>"#,
        lines.len(),
        polygons.len(),
        array("Points", (0..10).flat_map(|i| [i, 0, 0]).collect()),
        cells(lines),
        cells(polygons)
    )
}

fn contours(name: &str, text: impl AsRef<[u8]>) -> PointFile {
    structures(name, text, None).unwrap().remove(0).unwrap()
}

/// The index that each point had in `poly_data`, which is its x.
fn order(file: &PointFile) -> Vec<u32> {
    file.coordinates
        .iter()
        .step_by(3)
        .map(|&x| x as u32)
        .collect()
}

#[test]
fn polylines_and_polygons_are_one_structure() {
    let fields = r#"<Array type="String" Name="Segment_Name" format="ascii">65 -61 -87 0</Array>
        <DataArray type="Float64" Name="Segment_DefaultColor" format="ascii">1 0.5 0</DataArray>"#;
    let text = poly_data(fields, &[&[2, 1, 0, 2], &[3, 4, 5]], &[&[9, 8, 7]]);
    let file = contours("p.vtp", &text);
    assert_eq!(
        summary(&file),
        "Aé Some([255, 128, 0]) [3, 3, 3] [true, false, true]"
    );
    assert_eq!(order(&file), [2, 1, 0, 3, 4, 5, 9, 8, 7]);

    assert_eq!(file.planes, Some(vec![0, 0, 0, 3, 3, 3, 6, 6, 6]));

    assert_refused(
        points("p.vtp", poly_data("", &[&[0, 1], &[1, 10]], &[])),
        "cell 1 of the Lines: there is no point 10",
    );
    assert_eq!(
        points("p.vtp", poly_data("", &[], &[])).unwrap().count(),
        10
    );
    for bytes in damaged(text.as_bytes()) {
        drop(points("p.vtp", bytes));
    }
}

#[test]
fn segments_in_any_order_and_direction_are_joined() {
    let segments: [&[u32]; 7] = [
        &[0, 1],
        &[6, 7],
        &[3, 2],
        &[5, 6],
        &[3, 0],
        &[8, 7],
        &[1, 2],
    ];
    let file = contours("cut.vtp", poly_data("", &segments, &[]));
    assert_eq!(summary(&file), "cut None [4, 4] [false, true]");
    assert_eq!(order(&file), [5, 6, 7, 8, 0, 1, 2, 3]);
}

#[test]
fn a_ring_in_several_polylines_is_one_contour() {
    // The second piece runs backwards, and the last is a line of its own.
    let pieces: [&[u32]; 4] = [&[0, 1, 2], &[4, 3, 2], &[4, 5, 0], &[7, 8, 9]];
    let file = contours("long.vtp", poly_data("", &pieces, &[]));
    assert_eq!(summary(&file), "long None [3, 6] [false, true]");
    assert_eq!(order(&file), [7, 8, 9, 0, 1, 2, 3, 4, 5]);
}

#[test]
fn points_come_by_contours_only_if_none_is_lost() {
    let stored = Vec::from_iter(0..10);
    let all = poly_data("", &[&[4, 3, 2, 1, 0, 4], &[9, 8, 7, 6, 5, 9]], &[]);
    assert_eq!(
        order(&points("p.vtp", &all).unwrap()),
        [4, 3, 2, 1, 0, 9, 8, 7, 6, 5]
    );
    assert_eq!(
        order(&points("p.vtp", poly_data("", &[&[4, 3]], &[])).unwrap()),
        stored
    );

    let mut selection = Selection::default();
    selection.keeps_order = true;
    let file = InMemory::new("p.vtp", all.as_bytes())
        .read_points(&selection)
        .unwrap();
    assert_eq!(order(&file), stored);
    assert_eq!(file.planes, Some(vec![0, 0, 0, 0, 0, 5, 5, 5, 5, 5]));
}

#[test]
fn a_ring_may_run_through_several_pieces() {
    let text = poly_data("", &[&[0, 1, 2]], &[]);
    let other = poly_data("", &[&[2, 3, 0]], &[]);
    let piece = &other[other.find("<Piece").unwrap()..];
    let file = contours("p.vtp", text.replace("</PolyData></VTKFile>", piece));
    assert_eq!(summary(&file), "p None [4] [true]");
}
