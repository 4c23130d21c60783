//! Meshes as NumPy's `.npz` archives.

use std::io::{Cursor, Read, Seek, Write};

use bytemuck::Pod;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::npy::{self, Npy};
use crate::base::contained::contained;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits::{self, Expansion};
use crate::bytes::stream::HEAD;
use crate::data::mesh_file::Wanted;
use crate::data::mesh_parts::write_slabs;
use crate::{Crs, MeshFile, MeshParts, Space};

/// An archive that is being written.
pub(crate) struct Archive<W: Write + Seek>(ZipWriter<W>);

impl<W: Write + Seek> Archive<W> {
    pub(crate) fn new(out: W) -> Self {
        Self(ZipWriter::new(out))
    }

    /// Adds an array whose numbers `data` writes.
    fn array(&mut self, name: &str, scalar: &str, shape: &[u64], data: &Data<'_>) -> Result<()> {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .large_file(true);
        self.0.start_file(format!("{name}.npy"), options)?;
        npy::write_header(&mut self.0, scalar, shape)?;
        Ok(data(&mut self.0)?)
    }

    /// Adds an array of this `shape` that is in memory.
    fn held<T: Pod>(&mut self, name: &str, scalar: &str, shape: &[u64], all: &[T]) -> Result<()> {
        let bytes = bytemuck::cast_slice(all);
        self.array(name, scalar, shape, &|out| out.write_all(bytes))
    }

    pub(crate) fn rows<T: Pod, const N: usize>(
        &mut self,
        name: &str,
        scalar: &str,
        rows: &[[T; N]],
    ) -> Result<()> {
        let shape = [rows.len() as u64, N as u64];
        self.held(name, scalar, &shape, rows.as_flattened())
    }

    pub(crate) fn column<T: Pod>(&mut self, name: &str, scalar: &str, values: &[T]) -> Result<()> {
        self.held(name, scalar, &[values.len() as u64], values)
    }

    /// Adds the coordinate system, if a file or a user named it.
    pub(crate) fn crs(&mut self, crs: Option<&Crs>) -> Result<()> {
        match crs {
            Some(crs) if crs.is_declared() => self.text("crs", crs.as_str()),
            _ => Ok(()),
        }
    }

    /// Adds an array of no dimensions, which `str` turns into `text`.
    pub(crate) fn text(&mut self, name: &str, text: &str) -> Result<()> {
        let letters: Vec<u32> = text.chars().map(u32::from).collect();
        self.held(name, &format!("U{}", letters.len()), &[], &letters)
    }

    pub(crate) fn finish(self) -> Result<()> {
        Ok(self.0.finish()?.flush()?)
    }
}

/// Writes the numbers of an array.
type Data<'a> = dyn Fn(&mut dyn Write) -> std::io::Result<()> + 'a;

pub(crate) fn write(out: &mut (impl Write + Seek), mesh: &MeshParts<'_>) -> Result<()> {
    let mut archive = Archive::new(out);
    let point_count = mesh.point_count() as u64;
    let cell_count = mesh.cell_count();
    let by_corner = [cell_count, mesh.corners as u64];

    // The points and the cells may come from disk.
    archive.array(
        "points",
        "f8",
        &[point_count, mesh.dimension as u64],
        &|out| mesh.for_each_block(|_, block| out.write_all(bytemuck::cast_slice(block))),
    )?;
    let index = if mesh.is_wide() { "u8" } else { "u4" };
    archive.array("cells", index, &by_corner, &|out| mesh.cells.copy_to(out))?;

    if let Some(neighbours) = mesh.neighbours {
        archive.held("neighbours", "u4", &by_corner, neighbours)?;
    }
    if let Some(starts) = mesh.slab_starts {
        archive.array("slabs", "u4", &[cell_count], &|out| {
            write_slabs(out, starts)
        })?;
    }
    if let Some(parts) = mesh.materials {
        archive.rows("triangles", "u4", parts.triangles)?;
        archive.rows("sides", "u4", parts.sides)?;
        archive.text("material_names", &parts.names_as_json())?;
    }

    let lists = [
        ("regions", mesh.regions),
        ("depths", mesh.depths),
        ("features", mesh.features),
        ("materials", mesh.materials.map(|parts| parts.of_cells)),
    ];
    for (name, values) in lists {
        if let Some(values) = values {
            archive.column(name, "u4", values)?;
        }
    }

    for (name, ends) in [("edges", mesh.edges), ("edge_sources", mesh.edge_sources)] {
        if let Some(ends) = ends {
            archive.rows(name, "u4", ends.as_chunks::<2>().0)?;
        }
    }
    if let Some(attributes) = mesh.attributes {
        archive.held("attributes", "f8", &[cell_count], attributes)?;
    }

    if let Some(markers) = mesh.point_markers() {
        archive.column("point_markers", "i4", markers)?;
    }
    if let Some(markers) = mesh.edge_markers {
        archive.column("edge_markers", "i4", markers)?;
    }
    if let Some((attributes, width)) = mesh.point_attributes() {
        let shape = [point_count, width as u64];
        archive.held("point_attributes", "f8", &shape, attributes)?;
    }

    archive.crs(mesh.crs)?;
    if let Some(space) = mesh.space {
        archive.text("space", space.name())?;
    }
    archive.finish()
}

/// Reads a mesh. SciPy's names for the cells and their neighbours serve too.
pub(crate) fn read(file: &[u8], wanted: Wanted) -> Result<MeshFile> {
    let mut arrays = Arrays::open(file)?;
    let Some(points) = arrays.points()? else {
        refuse!(
            "the archive has no array `points`; its arrays are {:?}",
            arrays.names()
        );
    };

    let points = Npy::parse(&points)?;
    let dimension = points.width()?;
    let mut mesh = MeshFile {
        dimension,
        coordinates: points.reals()?,
        corners: dimension + 1,
        ..MeshFile::default()
    };
    mesh.crs = arrays.text("crs").and_then(|text| Crs::verbatim(&text));
    mesh.space = arrays.text("space").and_then(|text| Space::named(&text));
    mesh.point_data.markers = arrays
        .optional("point_markers", |array| array.markers())
        .unwrap_or_default();
    let with_width = |array: Npy<'_>| Ok((array.reals()?, array.width()?));
    if let Some((attributes, width)) = arrays.optional("point_attributes", with_width) {
        mesh.point_data.attributes = attributes;
        mesh.point_data.width = width;
    }
    if wanted == Wanted::Points {
        return Ok(mesh);
    }

    let Some(cells) = arrays.first_of(&["cells", "simplices"])? else {
        refuse!("the archive does not have both of the arrays `points` and `cells`");
    };
    let cells = Npy::parse(&cells)?;
    mesh.corners = cells.width()?;
    mesh.cells = cells.indices()?;
    mesh.neighbours = arrays.indices(&["neighbours", "neighbors"])?;
    mesh.slabs = arrays.indices(&["slabs"])?;
    mesh.regions = arrays.indices(&["regions"])?;
    mesh.edges = arrays.indices(&["edges"])?;
    mesh.materials = arrays.optional("materials", |array| array.indices());
    mesh.depths = arrays.optional("depths", |array| array.indices());
    mesh.features = arrays.optional("features", |array| array.indices());
    mesh.attributes = arrays.optional("attributes", |array| array.reals());
    mesh.edge_sources = arrays.optional("edge_sources", |array| array.indices());
    mesh.edge_markers = arrays.optional("edge_markers", |array| array.markers());
    Ok(mesh)
}

/// An archive that is being read.
struct Arrays<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    expansion: Expansion,
}

impl<'a> Arrays<'a> {
    fn open(file: &'a [u8]) -> Result<Self> {
        let archive = contained(|| ZipArchive::new(Cursor::new(file)))?;
        let archive =
            archive.map_err(|error| Problem::from(error).at("not a whole .npz archive"))?;
        Ok(Self {
            archive,
            expansion: Expansion::of(file),
        })
    }

    fn names(&self) -> Vec<String> {
        self.archive
            .file_names()
            .flatten()
            .map(|name| name.trim_end_matches(".npy").to_owned())
            .collect()
    }

    /// The array `points` or `vertices`, or else the only one, as `np.savez(path, array)` leaves
    /// it.
    fn points(&mut self) -> Result<Option<Vec<u8>>> {
        match &self.names()[..] {
            [only] => self.first_of(&[only]),
            _ => self.first_of(&["points", "vertices"]),
        }
    }

    /// The first of these arrays that is there, as a `.npy` file.
    fn first_of(&mut self, names: &[&str]) -> Result<Option<Vec<u8>>> {
        for name in names {
            if let Some(index) = self.archive.index_for_name(&format!("{name}.npy")) {
                let bytes = contained(|| self.unpack(index, name)).flatten();
                let bytes = bytes.map_err(|problem| problem.at(format!("array {name:?}")))?;
                return Ok(Some(bytes));
            }
        }
        Ok(None)
    }

    fn unpack(&mut self, index: usize, name: &str) -> Result<Vec<u8>> {
        let mut entry = self.archive.by_index(index)?;
        let size = entry.size();
        let mut bytes = Vec::new();
        self.expansion.check(size)?;

        // The header is unpacked first, so that too many points or cells take no memory.
        entry
            .by_ref()
            .take(size.min(HEAD))
            .read_to_end(&mut bytes)?;
        let rows = npy::declared_rows(&bytes).unwrap_or(0);
        match name {
            "points" => limits::check_points(rows)?,
            "cells" => limits::check_cells(rows)?,
            _ => {}
        }

        // Asking for one byte more brings the reader to the end, where it tests the checksum.
        entry
            .take(size + 1 - bytes.len() as u64)
            .read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn indices(&mut self, names: &[&str]) -> Result<Option<Vec<u32>>> {
        self.first_of(names)?
            .map(|bytes| Npy::parse(&bytes)?.indices())
            .transpose()
    }

    /// The array `name` as `read` takes it, or `None` if anything is wrong with it. That is no
    /// error, since no check needs the array, and another program may use its name for something
    /// else.
    fn optional<T>(&mut self, name: &str, read: impl FnOnce(Npy<'_>) -> Result<T>) -> Option<T> {
        let bytes = self.first_of(&[name]).ok()??;
        read(Npy::parse(&bytes).ok()?).ok()
    }

    fn text(&mut self, name: &str) -> Option<String> {
        npy::text(&self.first_of(&[name]).ok()??)
    }
}
