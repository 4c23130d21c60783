//! Each limit, from both sides where a file at the limit is small.

use std::io::{Cursor, Read, Write};

use flate2::Compression;
use flate2::bufread::{DeflateEncoder, ZlibEncoder};

use crate::arrays::npy;
use crate::dicom::{Roi, element, structure_set};
use crate::dicom_tags::TRANSFER_SYNTAX_UID;
use crate::*;

#[test]
fn points_cells_and_structures() {
    assert_refused(
        points("a.node", "250000001 2\n"),
        "250000001 points, and the limit is 250000000",
    );
    assert_refused(points("a.node", "250000000 2\n"), "the file ends before");

    let ply = String::from_utf8(samples::bytes("meshio.ply")).unwrap();
    assert_refused(
        mesh("a.ply", ply.replace("face 4", "face 1073741824")),
        "cells, and the limit is 1073741823",
    );
    assert_refused(
        mesh("a.ply", ply.replace("face 4", "face 1073741823")),
        "cut short",
    );

    let named = |count| {
        let rois: Vec<Roi<'_>> = vec![(b"a", &[]); count];
        points("s.dcm", structure_set("", &rois))
    };
    assert_eq!(named(100_000).unwrap().structures.len(), 100_000);
    assert_refused(named(100_001), "100001 structures, and the limit is 100000");
}

/// The names and the bytes of files in four formats, each nested `depth` deep.
fn nested_files(depth: usize) -> [(&'static str, Vec<u8>); 4] {
    let nested = |open: &str, core: &str, close: &str, depth: usize| {
        open.repeat(depth) + core + &close.repeat(depth)
    };
    let collection = r#"{"type":"GeometryCollection","geometries":["#;
    let json = nested(collection, "", "]}", depth);
    let wkt = nested("GEOMETRYCOLLECTION(", "POINT EMPTY", ")", depth);

    // The root element is one level.
    let elements = nested("<a>", "", "</a>", depth - 1);
    let vtp = String::from_utf8(samples::bytes("vtk-lines.vtp")).unwrap();
    let vtp = vtp.replace("<PolyData>", &(elements + "<PolyData>"));

    // A private sequence with one item, both of undefined length.
    let open = b"\x09\0\x01\0SQ\0\0\xff\xff\xff\xff\xfe\xff\0\xe0\xff\xff\xff\xff";
    let close = b"\xfe\xff\x0d\xe0\0\0\0\0\xfe\xff\xdd\xe0\0\0\0\0";
    let dicom = [
        structure_set("", &[]),
        open.repeat(depth),
        close.repeat(depth),
    ];

    [
        ("a.json", json.into_bytes()),
        ("a.wkt", wkt.into_bytes()),
        ("a.vtp", vtp.into_bytes()),
        ("a.dcm", dicom.concat()),
    ]
}

#[test]
fn nesting() {
    for (name, bytes) in nested_files(32) {
        drop(points(name, bytes).unwrap());
    }
    for (name, bytes) in [33, 50_000].into_iter().flat_map(nested_files) {
        assert_refused(points(name, bytes), "nested too deeply: the limit is 32");
    }
}

#[test]
fn the_length_of_a_line() {
    let line = |start: &str, length: usize| start.to_owned() + &"a".repeat(length - start.len());
    for (name, head, start) in [
        ("t.csv", "x,y,note\n", "1,2,"),
        ("a.node", "1\n", "1 1 2 #"),
    ] {
        let at_limit = format!("{head}{}\n", line(start, 1 << 20));
        assert_eq!(points(name, at_limit).unwrap().count(), 1);

        let beyond = format!("{head}{}\n", line(start, (1 << 20) + 1));
        assert_refused(
            points(name, beyond),
            "line 2: it is longer than the limit of 1048576 bytes",
        );
    }
    assert_refused(
        mesh("a.ply", format!("ply\n{}", line("comment ", 2 << 20))),
        "line 2: it is longer",
    );
    assert_refused(mesh("a.obj", line("# ", 2 << 20)), "line 1: it is longer");
}

#[test]
fn what_compressed_data_expands_to() {
    let zeros = vec![0; 32 << 20];
    let all = |encoder: &mut dyn Read| {
        let mut bytes = Vec::new();
        encoder.read_to_end(&mut bytes).unwrap();
        bytes
    };

    let syntax = element(TRANSFER_SYNTAX_UID, "UI", "1.2.840.10008.1.2.1.99");
    let deflated = all(&mut DeflateEncoder::new(&zeros[..], Compression::new(2)));
    assert_refused(
        points("s.dcm", [syntax, deflated].concat()),
        "it expands beyond",
    );

    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(2));
    archive.start_file("points.npy", options).unwrap();
    archive.write_all(&zeros).unwrap();
    assert_refused(
        mesh("m.npz", archive.finish().unwrap().into_inner()),
        "it expands beyond",
    );

    let block = all(&mut ZlibEncoder::new(&zeros[..1000], Compression::new(2)));
    let xml = r#"<VTKFile compressor="vtkZLibDataCompressor"><PolyData><Piece><Points><DataArray type="Float64"
        format="appended" offset="0"/></Points></Piece></PolyData><AppendedData encoding="raw">_"#;
    for (size, words) in [
        (u32::MAX, "it expands beyond"),
        (24, "does not expand to the 24 bytes"),
    ] {
        let sizes = [1, size, size, block.len() as u32].map(u32::to_le_bytes);
        let file = [xml.as_bytes(), sizes.as_flattened(), &block].concat();
        assert_refused(points("c.vtp", file), words);
    }
}

#[test]
fn sizes_that_a_header_declares() {
    assert_refused(
        points("a.npy", npy("<f8", false, "200000000, 3", &[0; 24])),
        "cut short",
    );
    assert_refused(
        points("a.npy", npy("<f8", false, "2305843009213693952, 8", &[])),
        "the limit is",
    );
    assert_refused(
        points("a.npy", npy("<f8", false, "8, 2305843009213693952", &[])),
        "cut short",
    );
    assert_refused(
        points("a.npy", npy("<f8", true, "0, 999999999999", &[])),
        "the shape",
    );
}
