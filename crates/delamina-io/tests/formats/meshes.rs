//! Regions, surfaces and solids, written and read back.

use crate::*;

const POINTS: [f64; 12] = [0.0, 0.0, 0.0, 0.1, 0.0, 0.0, 0.0, 1e-9, 0.0, 0.0, 0.0, -3.0];
pub(crate) const FACES: [u32; 12] = [0, 1, 2, 0, 3, 1, 1, 3, 2, 2, 3, 0];
const SURFACES: [&str; 5] = ["m.ply", "m.obj", "m.vtp", "m.stl", "m.glb"];
/// A name with characters and keywords that mean something in one format or another.
pub(crate) const AWKWARD: &str = "solid \"é\" <&>#\\\nend_header\nv 9 9 9\0";

pub(crate) fn surface(name: &str) -> MeshParts<'_> {
    let mut parts = MeshParts::new(3, &POINTS, 3, Cells::Held(&FACES));
    parts.name = Some(name);
    parts.colour = Some([255, 128, 0]);
    parts.regions = Some(&[1, 1, 0, 1]);
    parts
}

#[test]
fn surfaces_come_back_whatever_their_name() {
    for name in SURFACES {
        let folder = Folder::new();
        let bytes = folder.write(name, &surface(AWKWARD));
        let is_single = Output::new(&folder.path(name))
            .unwrap()
            .is_single_precision();
        let expected = POINTS.map(|x| if is_single { (x as f32).into() } else { x });

        let back = mesh(name, &bytes).unwrap();
        assert_eq!(back.coordinates, expected, "{name}");
        assert_eq!((back.dimension, back.corners), (3, 3), "{name}");
        assert_eq!(back.cells, FACES, "{name}");
        assert_eq!(back.regions, (name == "m.vtp").then(|| vec![1, 1, 0, 1]));

        for bytes in damaged(&bytes) {
            drop(mesh(name, bytes));
        }

        let empty = folder.write(name, &MeshParts::new(3, &[], 3, Cells::Held(&[])));
        assert_eq!(mesh(name, empty).unwrap().cells.len(), 0);
    }

    let file = points("m.vtp", Folder::new().write("m.vtp", &surface("é <&>"))).unwrap();
    assert_eq!(file.structures[0].name, "é <&>");
    assert_eq!(file.structures[0].colour, Some([255, 128, 0]));
}

#[test]
fn regions_and_edges_come_back() {
    let mut parts = surface("");
    parts.depths = Some(&[0, 1, 2, 3]);
    parts.features = Some(&[5, 6]);
    parts.attributes = Some(&[0.5; 4]);
    parts.edges = Some(&[0, 1, 1, 2]);
    parts.edge_sources = Some(&[0, 2, 0, 2]);

    for name in ["m.npz", "m.vtu"] {
        let bytes = Folder::new().write(name, &parts);
        let back = mesh(name, &bytes).unwrap();
        assert_eq!(back.regions, Some(vec![1, 1, 0, 1]));
        assert_eq!(back.edges, Some(vec![0, 1, 1, 2]));

        let holds = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
        for array in ["depths", "features", "attributes", "edge_sources"] {
            assert!(holds(array.as_bytes()), "{array} in {name}");
        }
        // NumPy's archive has the feature of each region, and VTK that of each cell.
        let features: &[u32] = if name == "m.npz" {
            &[5, 6]
        } else {
            &[6, 6, 5, 6]
        };
        assert!(holds(bytemuck::cast_slice(features)));
    }
}

#[test]
fn obj_has_objects_and_groups() {
    let folder = Folder::new();
    let output = Output::new(&folder.path("m.obj")).unwrap();
    output
        .write_many(&[one_triangle(), surface("left #2")])
        .unwrap();

    let text = folder.text("m.obj");
    assert!(text.starts_with(
        "o mesh_0\nv 0.0 0.0 0.0\nv 1.0 0.0 0.0\nv 0.0 1.0 0.0\nf 1 2 3\no left__2\n"
    ));
    assert!(
        text.ends_with("g region_1\nf 4 5 6\nf 4 7 5\ng region_0\nf 5 7 6\ng region_1\nf 6 7 4\n")
    );
}

#[test]
fn a_solid_is_one_physical_volume_for_gmsh() {
    let mut parts = MeshParts::new(3, &POINTS, 4, Cells::Held(&[0, 2, 1, 3]));
    parts.name = Some("a \"b\"\n");
    assert_eq!(
        String::from_utf8(Folder::new().write("m.msh", &parts)).unwrap(),
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n3 1 \"a _b_\"\n$EndPhysicalNames\n\
         $Entities\n0 0 0 1\n1 0.0 0.0 -3.0 0.1 1e-9 0.0 1 1 0\n$EndEntities\n\
         $Nodes\n1 4 1 4\n3 1 0 4\n1\n2\n3\n4\n0.0 0.0 0.0\n0.1 0.0 0.0\n0.0 1e-9 0.0\n0.0 0.0 -3.0\n$EndNodes\n\
         $Elements\n1 1 1 1\n3 1 4 1\n1 1 3 2 4\n$EndElements\n"
    );
}

#[test]
fn what_a_format_cannot_hold_is_refused_and_the_old_file_stays() {
    let folder = Folder::new();
    let output = |name| Output::new(&folder.path(name)).unwrap();
    for name in SURFACES {
        assert_refused(output(name).accepts(4), "cannot hold tetrahedra");
    }
    assert_refused(output("m.inp").accepts(3), "cannot hold triangles");
    assert_refused(output("m.vtu").accepts(5), "5 corners");
    assert!(output("m.npz").accepts(7).is_ok());
    assert_refused(Output::new(&folder.path("m.txt")), ".glb");
    assert_eq!(
        SURFACES.map(|name| output(name).holds_many()),
        [false, true, false, false, true]
    );

    folder.put("m.stl", "old");
    let triangle = |coordinates, cells| MeshParts::new(3, coordinates, 3, Cells::Held(cells));
    assert_refused(
        output("m.stl").write_many(&[surface("a"), surface("b")]),
        "holds one mesh, not 2",
    );
    assert_refused(
        output("m.stl").write(&triangle(&[1e39; 9], &[0, 1, 2])),
        "32-bit",
    );
    assert_refused(
        output("m.stl").write(&triangle(&[1.0; 9], &[0, 1, 3])),
        "point 3",
    );

    let mut parts = surface("a");
    parts.depths = Some(&[0]);
    assert_refused(
        output("m.stl").write(&parts),
        "`depths` has 1 numbers, not 4",
    );

    assert_eq!(folder.text("m.stl"), "old");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

const STL: &str = "solid a\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\n\
    endfacet\nfacet normal 0 0 0\nouter loop\nvertex 1 0 0\nvertex -0 0 0\nvertex 0 0 1\nendloop\nendfacet\nendsolid a\n";
const OBJ: &str = "mtllib a.mtl\nv 0 0 0\nv 1 0 0 1\nv 0 1 0\nvn 0 0 1\nf 1/1/1 2//1 3\nv 0 0 1\nf -3 -4 -1 # last\n";
const PLY: &str = "ply\r\nformat ascii 1.0\r\ncomment end_header\nelement vertex 4\nproperty float z\n\
    property float y\nproperty uchar red\nproperty float x\nelement face 2\nproperty list uint8 int32 vertex_index\n\
    property list uchar float uv\nend_header\n0 0 9 0\n0 0 9 1\n0 1 9 0\n1 0 9 0\n3 0 1 2 1 0.5\n3 1 0 3 0\n";

#[test]
fn surfaces_as_other_programs_write_them() {
    let corners = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
    let mut big_endian = b"ply\nformat binary_big_endian 1.0\nelement vertex 4\nproperty short x\n\
        property short y\nproperty short z\nelement face 2\n\
        property list short short vertex_indices\nend_header\n"
        .to_vec();
    let faces = [3, 0, 1, 2, 3, 1, 0, 3];
    big_endian.extend(corners.into_iter().chain(faces).flat_map(i16::to_be_bytes));

    for (name, bytes) in [
        ("m.stl", STL.as_bytes()),
        ("m.obj", OBJ.as_bytes()),
        ("m.ply", PLY.as_bytes()),
        ("m.ply", &big_endian),
    ] {
        let back = mesh(name, bytes).unwrap();
        assert_eq!(back.coordinates, corners.map(f64::from), "{name}");
        assert_eq!(back.cells, [0, 1, 2, 1, 0, 3], "{name}");
        for bytes in damaged(bytes) {
            drop(mesh(name, bytes));
        }
    }

    // A binary file may start with the word that marks a text.
    let mut binary = Folder::new().write("m.stl", &surface(""));
    binary[..5].copy_from_slice(b"solid");
    assert_eq!(mesh("m.stl", &binary).unwrap().cells, FACES);
    assert_refused(mesh("m.stl", &binary[..200]), "declares 4 triangles");
}

#[test]
fn errors_name_the_line_or_face() {
    assert_refused(
        mesh("m.stl", STL.replace("vertex 0 0 1\n", "")),
        "line 14: this face has 2 corners",
    );
    assert_refused(
        mesh("m.stl", STL.replace("endsolid a\n", "")),
        "cut short after 2 triangles",
    );
    assert_refused(
        mesh("m.obj", OBJ.replace("-4", "5")),
        "line 8: there is no vertex \"5\"",
    );
    assert_refused(
        mesh("m.obj", OBJ.replace("-4", "1 2")),
        "line 8: this face has 4 corners",
    );
    assert_refused(
        mesh("m.ply", PLY.replace("1 0 3", "1 0 4")),
        "face 1: there is no vertex 4",
    );
    assert_refused(
        mesh("m.ply", PLY.replace("face 2", "face 999999999")),
        "face 2: the file is cut short",
    );
    assert_refused(
        mesh("m.ply", PLY.replace("face 2", "face 1")),
        "more data than the header declares",
    );
}

#[test]
fn meshes_come_back_as_they_were_written() {
    let folder = tempfile::tempdir().unwrap();
    let coordinates = (0..15).map(|i| 0.1 * f64::from(i)).collect::<Vec<_>>();
    let cells = [0, 1, 2, 3, 4, 3, 2, 1];
    let neighbours = [1, u32::MAX, 7, 7, 0, 7, 7, 7];
    for name in ["m.vtu", "m.npz"] {
        let path = folder.path().join(name);
        let output = Output::new(&path).unwrap();
        let mut parts = MeshParts::new(3, &coordinates, 4, Cells::Held(&cells));
        parts.neighbours = Some(&neighbours[..]);
        parts.slab_starts = Some(&[0, 1, 1, 2][..]);
        output.write(&parts).unwrap();

        let mesh = read_mesh(&path).unwrap();
        assert_eq!(mesh.coordinates, coordinates);
        assert_eq!(mesh.cells, cells);
        assert_eq!(mesh.neighbours, Some(neighbours.to_vec()));
        assert_eq!(mesh.slabs, Some(vec![0, 2]));

        let mut spool = output.spool().unwrap();
        for i in 0..70_000 {
            spool.push([i, 1, 2, 3]).unwrap();
        }
        let spooled = MeshParts::new(3, &coordinates, 4, Cells::Spooled(spool));
        output.write(&spooled).unwrap();
        let back = read_mesh(&path).unwrap();
        let expected = (0..70_000).flat_map(|i| [i, 1, 2, 3]);
        assert!(back.cells.into_iter().eq(expected));
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

/// `bytes` as one compressed block of VTK. Its header has the number of blocks, the sizes of a
/// block and of the last one, and the size of each as it is stored.
fn packed(bytes: &[u8]) -> String {
    use base64::Engine;
    use base64::engine::general_purpose::STANDARD;

    let mut encoder = flate2::bufread::ZlibEncoder::new(bytes, Default::default());
    let mut stored = Vec::new();
    std::io::copy(&mut encoder, &mut stored).unwrap();

    let sizes = [1, bytes.len(), bytes.len(), stored.len()];
    let header = sizes.map(|size| (size as u32).to_le_bytes());
    STANDARD.encode(header.as_flattened()) + &STANDARD.encode(&stored)
}

#[test]
fn grids_in_text_and_in_base64_under_zlib() {
    let text = format!(
        r#"<VTKFile compressor="vtkZLibDataCompressor"><UnstructuredGrid><Piece NumberOfPoints="3" NumberOfCells="1">
        <Points><DataArray type="Float32" format="ascii">0 0 0  1 0 0  0 0.1 0</DataArray></Points><Cells>
        <DataArray Name="connectivity" type="Int64" format="binary">{}</DataArray>
        <DataArray Name="types" type="UInt8" format="ascii">5</DataArray></Cells></Piece></UnstructuredGrid></VTKFile>"#,
        packed([2, 0, 1].map(i64::to_le_bytes).as_flattened())
    );
    let mesh = mesh("m.vtu", text).unwrap();
    assert_eq!(mesh.corners, 3);
    assert_eq!(mesh.cells, [2, 0, 1]);
    assert_eq!(mesh.coordinates[7], f64::from(0.1f32));
}
