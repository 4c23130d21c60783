//! Writing a grid, with its arrays appended raw: the smallest form that needs no encoding.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufWriter, Write};

use crate::error::Result;
use crate::{MeshParts, array};

/// One `DataArray`.
struct Array<'a> {
    section: &'static str,
    name: &'static str,
    scalar: (&'static str, u64),
    shape: [u64; 2],
    data: Data<'a>,
}

/// Writes an array's bytes.
type Data<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;

impl Array<'_> {
    fn bytes(&self) -> u64 {
        self.scalar.1 * self.shape[0] * self.shape[1]
    }
}

const INT32: (&str, u64) = ("Int32", 4);

pub(crate) fn write(file: &mut File, mesh: &MeshParts<'_>) -> Result<()> {
    let (arrays, mut out) = (arrays(mesh), BufWriter::new(file));
    out.write_all(header(&arrays, mesh.cell_count())?.as_bytes())?;
    for array in &arrays {
        out.write_all(&array.bytes().to_ne_bytes())?;
        (array.data)(&mut out)?;
    }
    out.write_all(b"\n</AppendedData>\n</VTKFile>\n")?;
    Ok(out.flush()?)
}

fn arrays<'a>(mesh: &'a MeshParts<'_>) -> Vec<Array<'a>> {
    let (cells, corners, points) =
        (mesh.cell_count(), mesh.corners as u64, mesh.coordinates.chunks(mesh.dimension));
    let mut arrays = Vec::new();
    let mut add =
        |section, name, scalar, shape, data| arrays.push(Array { section, name, scalar, shape, data });
    let in_space = |p: &[f64]| [p[0], p[1], p.get(2).copied().unwrap_or(0.0)];
    let (shape, ends) = ([points.len() as u64, 3], move || (1..=cells).map(move |cell| cell * corners));
    add(
        "Points",
        "Points",
        ("Float64", 8),
        shape,
        Box::new(move |out| array::write_all(out, points.clone().map(in_space))),
    );
    add("Cells", "connectivity", INT32, [cells * corners, 1], Box::new(|out| mesh.cells.copy_to(out)));
    if cells * corners < 1 << 31 {
        add(
            "Cells",
            "offsets",
            INT32,
            [cells, 1],
            Box::new(move |out| array::write_all(out, ends().map(|end| end as u32))),
        );
    } else {
        add("Cells", "offsets", ("Int64", 8), [cells, 1], Box::new(move |out| array::write_all(out, ends())));
    }
    let types = move || (0..cells).map(|_| super::cell_type(mesh.corners));
    add("Cells", "types", ("UInt8", 1), [cells, 1], Box::new(move |out| array::write_all(out, types())));
    if let Some(neighbours) = mesh.neighbours {
        add(
            "CellData",
            "neighbours",
            INT32,
            [cells, corners],
            Box::new(|out| out.write_all(bytemuck::cast_slice(neighbours))),
        );
    }
    if let Some(starts) = mesh.slab_starts {
        add("CellData", "slabs", INT32, [cells, 1], Box::new(|out| crate::mesh::write_slabs(out, starts)));
    }
    arrays
}

fn header(arrays: &[Array<'_>], cells: u64) -> Result<String> {
    let order = if cfg!(target_endian = "big") { "BigEndian" } else { "LittleEndian" };
    let (mut xml, mut offset) = (String::from("<?xml version=\"1.0\"?>\n"), 0);
    writeln!(
        xml,
        r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="{order}" header_type="UInt64">"#
    )?;
    writeln!(
        xml,
        "<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{cells}\">",
        arrays[0].shape[0]
    )?;
    for section in arrays.chunk_by(|a, b| a.section == b.section) {
        writeln!(xml, "<{}>", section[0].section)?;
        for array in section {
            write!(xml, r#"<DataArray Name="{}" type="{}" "#, array.name, array.scalar.0)?;
            if array.shape[1] > 1 {
                write!(xml, r#"NumberOfComponents="{}" "#, array.shape[1])?;
            }
            writeln!(xml, r#"format="appended" offset="{offset}"/>"#)?;
            offset += 8 + array.bytes();
        }
        writeln!(xml, "</{}>", section[0].section)?;
    }
    Ok(xml + "</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_")
}
