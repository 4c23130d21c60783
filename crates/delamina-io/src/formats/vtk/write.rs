//! Writing a mesh, with its arrays appended raw: the smallest form that needs no encoding.

use std::fmt::Write as _;
use std::io::{self, Write};

use crate::MeshParts;
use crate::base::error::Result;
use crate::base::names;
use crate::bytes::array;
use crate::data::mesh_parts::write_slabs;

pub(crate) fn write_grid(out: &mut dyn Write, mesh: &MeshParts<'_>) -> Result<()> {
    let mut arrays = Arrays::default();
    // meshio opens no grid that has a string.
    arrays.add_axes(mesh, BYTES);
    arrays.add_edges(mesh);
    arrays.add_interfaces(mesh);
    arrays.add_geometry(mesh, "Cells");
    let types = || (0..mesh.cell_count()).map(|_| super::cell_type(mesh.corners));
    let write_types = move |out: &mut dyn Write| array::write_all(out, types());
    arrays.add("Cells", "types", BYTES, [mesh.cell_count(), 1], write_types);
    arrays.add_cell_data(mesh);
    arrays.add_point_data(mesh);
    arrays.write(out, "UnstructuredGrid", "Cells", mesh)
}

pub(crate) fn write_surface(out: &mut dyn Write, mesh: &MeshParts<'_>) -> Result<()> {
    let mut arrays = Arrays::default();
    arrays.add_name_and_colour(mesh);
    arrays.add_axes(mesh, STRING);
    arrays.add_edges(mesh);
    arrays.add_geometry(mesh, "Polys");
    arrays.add_cell_data(mesh);
    arrays.add_point_data(mesh);
    arrays.write(out, "PolyData", "Polys", mesh)
}

/// A type of VTK's arrays.
#[derive(Clone, Copy, PartialEq)]
struct ArrayType {
    name: &'static str,
    /// The bytes of one value.
    size: u64,
}

impl ArrayType {
    const fn new(name: &'static str, size: u64) -> Self {
        Self { name, size }
    }
}

const INT32: ArrayType = ArrayType::new("Int32", 4);
const INT64: ArrayType = ArrayType::new("Int64", 8);
const FLOAT64: ArrayType = ArrayType::new("Float64", 8);
const BYTES: ArrayType = ArrayType::new("UInt8", 1);
const STRING: ArrayType = ArrayType::new("String", 1);
const FIELD: &str = "FieldData";

/// One `DataArray`.
struct Array<'a> {
    section: &'static str,
    name: &'static str,
    scalar: ArrayType,
    /// The number of its tuples, and of the values in each.
    shape: [u64; 2],
    data: Data<'a>,
}

/// Writes an array's bytes.
type Data<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;

impl Array<'_> {
    fn bytes(&self) -> u64 {
        self.scalar.size * self.shape[0] * self.shape[1]
    }

    fn declare(&self, xml: &mut String, offset: u64) -> std::fmt::Result {
        let (tag, tuples) = if self.scalar == STRING {
            ("Array", 1)
        } else {
            ("DataArray", self.shape[0])
        };
        write!(
            xml,
            r#"<{tag} Name="{}" type="{}" "#,
            self.name, self.scalar.name
        )?;
        if self.shape[1] > 1 {
            write!(xml, r#"NumberOfComponents="{}" "#, self.shape[1])?;
        }
        if self.section == FIELD {
            write!(xml, r#"NumberOfTuples="{tuples}" "#)?;
        }
        writeln!(xml, r#"format="appended" offset="{offset}"/>"#)
    }
}

/// The arrays of a file, by sections, with the field data first.
#[derive(Default)]
struct Arrays<'a>(Vec<Array<'a>>);

impl<'a> Arrays<'a> {
    fn add(
        &mut self,
        section: &'static str,
        name: &'static str,
        scalar: ArrayType,
        shape: [u64; 2],
        data: impl Fn(&mut dyn Write) -> io::Result<()> + 'a,
    ) {
        self.0.push(Array {
            section,
            name,
            scalar,
            shape,
            data: Box::new(data),
        });
    }

    fn add_indices(
        &mut self,
        section: &'static str,
        name: &'static str,
        width: usize,
        all: Option<&'a [u32]>,
    ) {
        if let Some(all) = all {
            let shape = [(all.len() / width) as u64, width as u64];
            self.add(section, name, INT32, shape, |out| {
                out.write_all(bytemuck::cast_slice(all))
            });
        }
    }

    /// The points, and the cells as the section `cells`.
    fn add_geometry(&mut self, mesh: &'a MeshParts<'_>, cells: &'static str) {
        let count = mesh.cell_count();
        let corners = mesh.corners as u64;
        let shape = [mesh.point_count() as u64, 3];
        self.add("Points", "Points", FLOAT64, shape, |out| {
            mesh.for_each_block(|_, block| array::write_all(out, mesh.points_of(block)))
        });
        let index = if mesh.is_wide() { INT64 } else { INT32 };
        self.add(cells, "connectivity", index, [count * corners, 1], |out| {
            mesh.cells.copy_to(out)
        });

        // Where each cell ends among the corners, in 32 bits if they suffice.
        let ends = move || (1..=count).map(move |cell| cell * corners);
        if count * corners < 1 << 31 {
            let ends = move || ends().map(|end| end as u32);
            self.add(cells, "offsets", INT32, [count, 1], move |out| {
                array::write_all(out, ends())
            });
        } else {
            self.add(cells, "offsets", INT64, [count, 1], move |out| {
                array::write_all(out, ends())
            });
        }
    }

    fn add_edges(&mut self, mesh: &'a MeshParts<'_>) {
        self.add_indices(FIELD, "edges", 2, mesh.edges);
        self.add_indices(FIELD, "edge_sources", 2, mesh.edge_sources);
        let markers = mesh.edge_markers.map(bytemuck::cast_slice);
        self.add_indices(FIELD, "edge_markers", 1, markers);
    }

    fn add_interfaces(&mut self, mesh: &'a MeshParts<'_>) {
        if let Some(parts) = mesh.materials {
            self.add_indices(FIELD, "triangles", 3, Some(parts.triangles.as_flattened()));
            self.add_indices(FIELD, "sides", 2, Some(parts.sides.as_flattened()));
            self.add_text("material_names", BYTES, parts.names_as_json());
        }
    }

    /// Adds field data. A string ends in a zero.
    fn add_text(&mut self, name: &'static str, scalar: ArrayType, mut text: String) {
        if scalar == STRING {
            text.push('\0');
        }
        self.add(FIELD, name, scalar, [text.len() as u64, 1], move |out| {
            out.write_all(text.as_bytes())
        });
    }

    /// What the coordinates mean.
    fn add_axes(&mut self, mesh: &MeshParts<'_>, scalar: ArrayType) {
        if let Some(space) = mesh.space {
            self.add_text(super::SPACE, scalar, space.name().into());
        }
        if let Some(crs) = mesh.declared_crs() {
            self.add_text(super::CRS, scalar, crs.as_str().into());
        }
    }

    fn add_point_data(&mut self, mesh: &'a MeshParts<'_>) {
        let markers = mesh.point_markers().map(bytemuck::cast_slice);
        self.add_indices("PointData", "point_markers", 1, markers);
        if let Some((attributes, width)) = mesh.point_attributes() {
            let shape = [mesh.point_count() as u64, width as u64];
            self.add("PointData", "point_attributes", FLOAT64, shape, |out| {
                out.write_all(bytemuck::cast_slice(attributes))
            });
        }
    }

    fn add_name_and_colour(&mut self, mesh: &'a MeshParts<'_>) {
        if let Some(name) = mesh.name {
            self.add_text(super::NAME, STRING, names::one_line(name));
        }
        if let Some(colour) = mesh.colour {
            let shares = colour.map(|level| f64::from(level) / 255.0);
            self.add(FIELD, super::COLOUR, FLOAT64, [1, 3], move |out| {
                out.write_all(bytemuck::bytes_of(&shares))
            });
        }
    }

    fn add_cell_data(&mut self, mesh: &'a MeshParts<'_>) {
        let shape = [mesh.cell_count(), 1];
        self.add_indices("CellData", "neighbours", mesh.corners, mesh.neighbours);
        if let Some(starts) = mesh.slab_starts {
            self.add("CellData", "slabs", INT32, shape, |out| {
                write_slabs(out, starts)
            });
        }

        let materials = mesh.materials.map(|parts| parts.of_cells);
        self.add_indices("CellData", "materials", 1, materials);
        self.add_indices("CellData", "regions", 1, mesh.regions);
        self.add_indices("CellData", "depths", 1, mesh.depths);
        if let Some(features) = mesh.cell_features() {
            self.add("CellData", "features", INT32, shape, move |out| {
                array::write_all(out, features.clone())
            });
        }

        if let Some(attributes) = mesh.attributes {
            self.add("CellData", "attributes", FLOAT64, shape, |out| {
                out.write_all(bytemuck::cast_slice(attributes))
            });
        }
    }

    /// The data goes in the reverse order of its declarations. meshio looks each block up by its
    /// offset and then changes that offset; in the other order it can mistake a changed one for a
    /// later block's.
    fn write(
        &self,
        out: &mut dyn Write,
        kind: &str,
        cells: &str,
        mesh: &MeshParts<'_>,
    ) -> Result<()> {
        let order = if cfg!(target_endian = "big") {
            "BigEndian"
        } else {
            "LittleEndian"
        };

        let piece = format!(
            "<Piece NumberOfPoints=\"{}\" NumberOf{cells}=\"{}\">\n",
            mesh.point_count(),
            mesh.cell_count()
        );
        let mut xml = String::from("<?xml version=\"1.0\"?>\n");
        writeln!(
            xml,
            r#"<VTKFile type="{kind}" version="1.0" byte_order="{order}" header_type="UInt64">"#
        )?;
        writeln!(xml, "<{kind}>")?;

        // Each block of data starts with its length, in 8 bytes.
        let mut offset: u64 = self.0.iter().map(|array| 8 + array.bytes()).sum();
        for section in self.0.chunk_by(|a, b| a.section == b.section) {
            let name = section[0].section;
            // The field data stands before the piece, whose first section is the points.
            if name == "Points" {
                xml += &piece;
            }
            writeln!(xml, "<{name}>")?;
            for array in section {
                offset -= 8 + array.bytes();
                array.declare(&mut xml, offset)?;
            }
            writeln!(xml, "</{name}>")?;
        }

        write!(
            out,
            "{xml}</Piece>\n</{kind}>\n<AppendedData encoding=\"raw\">\n_"
        )?;
        for array in self.0.iter().rev() {
            out.write_all(&array.bytes().to_ne_bytes())?;
            (array.data)(out)?;
        }
        Ok(out.write_all(b"\n</AppendedData>\n</VTKFile>\n")?)
    }
}
