//! Meshes as NumPy's `.npz` archives.

use std::io::{Cursor, Read, Seek, Write};

use bytemuck::Pod;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::error::{Problem, Result, refuse};
use crate::limits::{self, Expansion};
use crate::npy::{self, Npy};
use crate::{MeshFile, MeshParts, declared};

/// An archive that is being written.
pub(crate) struct Archive<W: Write + Seek>(ZipWriter<W>);

impl<W: Write + Seek> Archive<W> {
    pub(crate) fn new(out: W) -> Self {
        Self(ZipWriter::new(out))
    }

    /// Adds an array whose numbers `data` writes.
    fn array(&mut self, name: &str, scalar: &str, shape: &[u64], data: &Data<'_>) -> Result<()> {
        let options =
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored).large_file(true);
        self.0.start_file(format!("{name}.npy"), options)?;
        npy::write_header(&mut self.0, scalar, shape)?;
        Ok(data(&mut self.0)?)
    }

    pub(crate) fn rows<T: Pod, const N: usize>(
        &mut self,
        name: &str,
        scalar: &str,
        rows: &[[T; N]],
    ) -> Result<()> {
        let bytes = bytemuck::cast_slice(rows.as_flattened());
        self.array(name, scalar, &[rows.len() as u64, N as u64], &|out| out.write_all(bytes))
    }

    pub(crate) fn finish(self) -> Result<()> {
        Ok(self.0.finish()?.flush()?)
    }
}

type Data<'a> = dyn Fn(&mut dyn Write) -> std::io::Result<()> + 'a;

pub(crate) fn write(out: &mut (impl Write + Seek), mesh: &MeshParts<'_>) -> Result<()> {
    let mut archive = Archive::new(out);
    let cells = [mesh.cell_count(), mesh.corners as u64];
    let points = [(mesh.coordinates.len() / mesh.dimension) as u64, mesh.dimension as u64];
    archive.array("points", "f8", &points, &|out| out.write_all(bytemuck::cast_slice(mesh.coordinates)))?;
    archive.array("cells", "u4", &cells, &|out| mesh.cells.copy_to(out))?;
    if let Some(neighbours) = mesh.neighbours {
        archive.array("neighbours", "u4", &cells, &|out| out.write_all(bytemuck::cast_slice(neighbours)))?;
    }
    if let Some(starts) = mesh.slab_starts {
        archive.array("slabs", "u4", &cells[..1], &|out| crate::mesh::write_slabs(out, starts))?;
    }
    let lists = [("regions", mesh.regions), ("depths", mesh.depths), ("features", mesh.features)];
    let pairs = [("edges", mesh.edges), ("edge_sources", mesh.edge_sources)];
    for (name, values) in lists.into_iter().filter_map(|(name, values)| Some((name, values?))) {
        archive
            .array(name, "u4", &[values.len() as u64], &|out| out.write_all(bytemuck::cast_slice(values)))?;
    }
    for (name, ends) in pairs.into_iter().filter_map(|(name, ends)| Some((name, ends?))) {
        archive.rows(name, "u4", ends.as_chunks::<2>().0)?;
    }
    if let Some(attributes) = mesh.attributes {
        archive
            .array("attributes", "f8", &cells[..1], &|out| out.write_all(bytemuck::cast_slice(attributes)))?;
    }
    archive.finish()
}

pub(crate) fn read(file: &[u8]) -> Result<MeshFile> {
    let mut archive = ZipArchive::new(Cursor::new(file))
        .map_err(|error| Problem::from(error).at("not a whole .npz archive"))?;
    let mut entry = |name: &str| -> Result<Option<Vec<u8>>> {
        let Some(index) = archive.index_for_name(&format!("{name}.npy")) else { return Ok(None) };
        let read = archive.by_index(index).map_err(Problem::from).and_then(|mut entry| {
            let size = entry.size();
            let mut bytes = Vec::new();
            Expansion::of(file).check(size)?;
            entry.by_ref().take(size.min(declared::HEAD)).read_to_end(&mut bytes)?;
            let rows = npy::declared_rows(&bytes).unwrap_or(0);
            match name {
                "points" => limits::check_points(rows)?,
                "cells" => limits::check_cells(rows)?,
                _ => {}
            }
            // The byte beyond brings the reader to the end, where it tests the checksum.
            entry.take(size + 1 - bytes.len() as u64).read_to_end(&mut bytes)?;
            Ok(Some(bytes))
        });
        read.map_err(|problem| problem.at(format!("array {name:?}")))
    };
    let (Some(points), Some(cells)) = (entry("points")?, entry("cells")?) else {
        refuse!("the archive does not have both of the arrays `points` and `cells`");
    };
    let (points, cells) = (Npy::parse(&points)?, Npy::parse(&cells)?);
    let mut optional = |name: &str| entry(name)?.map(|bytes| Npy::parse(&bytes)?.indices()).transpose();
    Ok(MeshFile {
        objects: Vec::new(),
        dimension: points.width()?,
        coordinates: points.reals()?,
        corners: cells.width()?,
        cells: cells.indices()?,
        neighbours: optional("neighbours")?,
        slabs: optional("slabs")?,
        regions: optional("regions")?,
        edges: optional("edges")?,
    })
}
