//! Files as they are written, read back, and damaged.

use std::fs;

use delamina_io::*;
use dicom_core::value::DataSetSequence;
use dicom_core::{DataElement, VR};
use dicom_dictionary_std::{tags, uids};
use dicom_object::{FileMetaTableBuilder, InMemDicomObject as Item};

fn read(name: &str, bytes: impl AsRef<[u8]>, choose: impl Fn(&mut Selection)) -> Result<PointFile, String> {
    let (folder, mut selection) = (tempfile::tempdir().unwrap(), Selection::default());
    fs::write(folder.path().join(name), bytes).unwrap();
    choose(&mut selection);
    read_points(&folder.path().join(name), &selection).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_refused(result: Result<PointFile, String>, words: &str) {
    assert!(result.as_ref().is_err_and(|message| message.contains(words)), "{result:?}");
}

#[test]
fn tables_in_their_common_forms() {
    let forms = [
        "1,2,3\n4,5.5,-6\n",
        "\u{feff}X,Y,Z\r\n1,2,3\r\n\r\n4,5.5,-6",
        "# a comment\n  1  2 3\r 4 55e-1 -6\r",
        "id;z;y;x\n\"a;b\";3;2;1\nc;-6;5.5;4\n",
        "x1\tx2\tx3\tthe note\n1\t2\t3\t\n4\t5.5\t-6\ttwo words\n",
    ];
    for text in forms {
        assert_eq!(
            read("t.csv", text, |_| ()).unwrap().coordinates,
            [1.0, 2.0, 3.0, 4.0, 5.5, -6.0],
            "{text:?}"
        );
    }
    let chosen =
        read("t.txt", "a b c\n1 2 3\n", |selection| selection.columns = vec!["c".into(), "1".into()])
            .unwrap();
    assert_eq!((chosen.coordinates, chosen.columns), (vec![3.0, 1.0], vec!["c".into(), "a".into()]));
}

#[test]
fn a_plane_label_may_return_and_a_contour_may_not() {
    let labels = |name| {
        read("t.csv", format!("x,y,z,{name}\n0,0,0,a\n0,0,0,a\n0,0,0,b\n0,0,0,a\n"), |_| ())
            .unwrap()
            .planes
            .unwrap()
    };
    let like_first = |labels: Vec<u32>| labels.iter().map(|&label| label == labels[0]).collect::<Vec<_>>();
    assert_eq!(like_first(labels("plane")), [true, true, false, true]);
    assert_eq!(like_first(labels("contour")), [true, true, false, false]);
}

#[test]
fn a_bad_table_is_refused_by_line() {
    let cases = [
        ("x,y\r\n1,2\r\n\r\n3\r\n", "line 4: this row has 1 fields"),
        ("# c\n1 2\n3 nan\n", "line 3: the coordinate NaN"),
        ("x,y\n1,2\n# c\n1,1e999\n", "line 4: the coordinate inf"),
        ("1,oops\n3,4\n", "line 1: this is not a whole point"),
        ("a,b\n1,2\n", "--columns"),
        ("\n", "empty"),
    ];
    cases.into_iter().for_each(|(text, words)| assert_refused(read("t.csv", text, |_| ()), words));
}

fn npy(descr: &str, fortran: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': {fortran}, 'shape': (2, 2), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), data].concat()
}

#[test]
fn arrays_of_any_type_and_order() {
    let files = [
        npy("<f8", "False", [1.0, -2.0, 3.0, 4.0].map(f64::to_le_bytes).as_flattened()),
        npy(">f4", "True", [1.0, 3.0, -2.0, 4.0].map(f32::to_be_bytes).as_flattened()),
        npy(">i2", "False", [1, -2, 3, 4].map(i16::to_be_bytes).as_flattened()),
    ];
    for file in &files {
        assert_eq!(read("a.NPY", file, |_| ()).unwrap().coordinates, [1.0, -2.0, 3.0, 4.0]);
        assert!((0..file.len()).all(|length| read("a.npy", &file[..length], |_| ()).is_err()));
    }
    let wide = npy("<u8", "False", [0, 0, 0, u64::MAX].map(u64::to_le_bytes).as_flattened());
    assert_refused(read("a.npy", wide, |_| ()), "cannot hold exactly");
}

fn structure_set(syntax: &str, second: &str) -> Vec<u8> {
    let sequence = |tag, items: Vec<Item>| DataElement::new(tag, VR::SQ, DataSetSequence::from(items));
    let entry = |(number, name)| {
        Item::from_element_iter([
            DataElement::new(tags::ROI_NUMBER, VR::IS, number),
            DataElement::new(tags::ROI_NAME, VR::LO, name),
        ])
    };
    let contours = |(number, data): (&str, &str)| {
        let contour = Item::from_element_iter([DataElement::new(tags::CONTOUR_DATA, VR::DS, data)]);
        Item::from_element_iter([
            DataElement::new(tags::REFERENCED_ROI_NUMBER, VR::IS, number),
            sequence(tags::CONTOUR_SEQUENCE, vec![contour]),
        ])
    };
    let root = Item::from_element_iter([
        DataElement::new(tags::MODALITY, VR::CS, "RTSTRUCT"),
        sequence(tags::STRUCTURE_SET_ROI_SEQUENCE, [("7", "Lung"), ("3", "Heart")].map(entry).into()),
        sequence(
            tags::ROI_CONTOUR_SEQUENCE,
            [("3", "1\\2\\3\\4\\5.5\\3"), ("7", second)].map(contours).into(),
        ),
    ]);
    let meta = FileMetaTableBuilder::new()
        .transfer_syntax(syntax)
        .media_storage_sop_class_uid(uids::RT_STRUCTURE_SET_STORAGE);
    let mut bytes = Vec::new();
    root.with_meta(meta.media_storage_sop_instance_uid("1.2.3")).unwrap().write_all(&mut bytes).unwrap();
    bytes
}

#[test]
fn structure_sets_by_name() {
    for syntax in [uids::IMPLICIT_VR_LITTLE_ENDIAN, uids::EXPLICIT_VR_LITTLE_ENDIAN] {
        let (file, named) = (structure_set(syntax, "-7\\8\\9"), |name: &'static str| {
            move |s: &mut Selection| s.structure = Some(name.into())
        });
        let data_set = 144 + usize::from(file[140]);
        for start in [0, 128, data_set] {
            let all = read("s.dcm", &file[start..], |_| ()).unwrap();
            assert_eq!(all.coordinates, [1.0, 2.0, 3.0, 4.0, 5.5, 3.0, -7.0, 8.0, 9.0]);
            assert_eq!(all.place(2), "structure \"Lung\", contour 1, point 1");
        }
        assert_eq!(read("unnamed", &file, named("Lung")).unwrap().coordinates, [-7.0, 8.0, 9.0]);
        assert_refused(read("s.dcm", &file, named("Liver")), "the structures are [\"Heart\", \"Lung\"]");
        assert_refused(
            read("s.dcm", structure_set(syntax, "1\\2"), |_| ()),
            "\"Lung\", contour 1: its 2 coordinates",
        );
    }
}

#[test]
fn meshes_come_back_as_they_were_written() {
    let (folder, coordinates) =
        (tempfile::tempdir().unwrap(), (0..15).map(|i| 0.1 * f64::from(i)).collect::<Vec<_>>());
    let (cells, neighbours) = ([0, 1, 2, 3, 4, 3, 2, 1], [1, u32::MAX, 7, 7, 0, 7, 7, 7]);
    for name in ["m.vtu", "m.npz"] {
        let (path, output) = (folder.path().join(name), Output::new(&folder.path().join(name)).unwrap());
        let mut parts = MeshParts::new(3, &coordinates, 4, Cells::Held(&cells));
        (parts.neighbours, parts.slab_starts) = (Some(&neighbours[..]), Some(&[0, 1, 1, 2][..]));
        output.write(&parts).unwrap();
        let mesh = read_mesh(&path).unwrap();
        assert_eq!((mesh.coordinates, mesh.cells), (coordinates.clone(), cells.to_vec()));
        assert_eq!((mesh.neighbours, mesh.slabs), (Some(neighbours.to_vec()), Some(vec![0, 2])));

        let mut spool = output.spool().unwrap();
        (0..70_000).for_each(|i| spool.push([i, 1, 2, 3]).unwrap());
        output.write(&MeshParts::new(3, &coordinates, 4, Cells::Spooled(spool))).unwrap();
        assert!(read_mesh(&path).unwrap().cells.into_iter().eq((0..70_000).flat_map(|i| [i, 1, 2, 3])));
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn grids_in_text_and_in_base64_under_zlib() {
    use base64::Engine;
    let packed = |bytes: &[u8]| {
        let (mut stored, encode) =
            (Vec::new(), |bytes: &[u8]| base64::engine::general_purpose::STANDARD.encode(bytes));
        std::io::copy(&mut flate2::bufread::ZlibEncoder::new(bytes, Default::default()), &mut stored)
            .unwrap();
        encode(
            [1, bytes.len(), bytes.len(), stored.len()]
                .map(|size| (size as u32).to_le_bytes())
                .as_flattened(),
        ) + &encode(&stored)
    };
    let text = format!(
        r#"<VTKFile compressor="vtkZLibDataCompressor"><UnstructuredGrid><Piece NumberOfPoints="3" NumberOfCells="1">
        <Points><DataArray type="Float32" format="ascii">0 0 0  1 0 0  0 0.1 0</DataArray></Points><Cells>
        <DataArray Name="connectivity" type="Int64" format="binary">{}</DataArray>
        <DataArray Name="types" type="UInt8" format="ascii">5</DataArray></Cells></Piece></UnstructuredGrid></VTKFile>"#,
        packed([2, 0, 1].map(i64::to_le_bytes).as_flattened())
    );
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("m.vtu"), text).unwrap();
    let mesh = read_mesh(&folder.path().join("m.vtu")).unwrap();
    assert_eq!((mesh.corners, mesh.cells, mesh.coordinates[7]), (3, vec![2, 0, 1], 0.1f32.into()));
}
