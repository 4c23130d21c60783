//! Tetrahedra with materials, in the formats of Gmsh and of Abaqus.

use delamina_io::{Cells, InMemory, MaterialParts, MeshFile, MeshParts};

use crate::{Folder, assert_refused};

const POINTS: [[f64; 3]; 5] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [0.1, 0.1, -1.2345678901234567e-100],
];

/// Two cells on one facet, in the format of `name`.
fn written(name: &str, names: [&str; 2]) -> String {
    let cells = Cells::Held(&[0, 1, 2, 3, 0, 2, 1, 4]);
    let mut parts = MeshParts::new(3, POINTS.as_flattened(), 4, cells);
    let names = [(7, names[0].to_owned()), (3, names[1].to_owned())];
    let triangles = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1], [2, 1, 4]];
    let sides = [[7, 0], [7, 0], [7, 0], [7, 3], [3, 0]];
    parts.materials = Some(MaterialParts {
        of_cells: &[7, 3],
        names: &names,
        triangles: &triangles,
        sides: &sides,
    });
    String::from_utf8(Folder::new().write(name, &parts)).unwrap()
}

fn read(name: &str, text: &str) -> Result<MeshFile, delamina_io::Error> {
    InMemory::new(name, text.as_bytes()).read_mesh()
}

#[test]
fn abaqus_gets_its_faces_short_numbers_and_names_that_differ() {
    let text = written("a.inp", ["left lung", "Left-Lung"]);
    assert!(
        text.contains("\n5, 0.1, 0.1, -1.234567890123e-100\n"),
        "{text}"
    );
    assert!(text.contains(
        "ELSET=Left_Lung\n2, 1, 3, 2, 5\n*ELEMENT, TYPE=C3D4, ELSET=left_lung_2\n1, 1, 2, 3, 4\n"
    ));
    // In Abaqus, faces 1 to 4 of a tetrahedron have the nodes 123, 142, 243 and 341.
    assert!(
        text.contains("NAME=left_lung_2_to_outside, TYPE=ELEMENT\n1, S3\n1, S4\n1, S2\n"),
        "{text}"
    );
    assert!(text.ends_with(
        "NSET=left_lung_2_to_Left_Lung\n1, 2, 3\n*SURFACE, NAME=left_lung_2_to_Left_Lung, \
         TYPE=ELEMENT\n1, S1\n"
    ));
    assert!(written("a.inp", ["5", ""]).contains("ELSET=M3\n"));
}

#[test]
fn what_is_written_is_read_back_and_what_is_cut_short_is_never_read_whole() {
    let cases = [
        ("a.msh", [3, 7], "1 1 2 3 4\n$End"),
        ("a.inp", [1, 2], "1, 1, 2, 3, 4"),
    ];
    for (name, materials, last_cell) in cases {
        let text = written(name, ["# $Nodes", "*NODE"]);
        let mesh = read(name, &text).unwrap();
        assert_eq!(mesh.cells, [0, 2, 1, 4, 0, 1, 2, 3]);
        assert_eq!(mesh.materials.as_deref(), Some(&materials[..]));
        // Abaqus gets the last coordinate with fewer digits.
        assert_eq!(mesh.coordinates[..14], POINTS.as_flattened()[..14]);
        assert_eq!(read(name, &text.replace('\n', "\r\n")).unwrap(), mesh);

        for end in 0..text.find(last_cell).unwrap() {
            if let Ok(part) = read(name, &text[..end]) {
                assert!(part.cells.len() < 8, "{name}, to byte {end}");
            }
        }
    }
}

#[test]
fn other_elements_and_versions_are_refused_by_name() {
    let msh = written("a.msh", ["a", "b"]);
    assert_refused(
        read("a.msh", &msh.replace("4.1 0 8", "2.2 0 8")),
        "format 4.1",
    );
    assert_refused(
        read("a.msh", &msh.replace("3 7 4 1", "3 7 11 1")),
        "type 11",
    );
    assert_refused(
        read("a.msh", &msh.replace("1 1 2 3 4\n", "1 1 2 3 44\n")),
        "no node 44",
    );

    let inp = written("a.inp", ["a", "b"]);
    assert_refused(
        read("a.inp", &inp.replace("C3D4", "C3D10")),
        "no tetrahedra of 4 nodes",
    );
    assert_refused(
        read("a.inp", &inp.replace("\n2, 1.0", "\n1, 1.0")),
        "already a node 1",
    );
}
