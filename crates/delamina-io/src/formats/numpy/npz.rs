//! Meshes as NumPy's `.npz` archives.

use std::io::{Cursor, Read, Seek, Write};

use bytemuck::Pod;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::npy;
use super::npy::Npy;
use crate::base::contained::contained;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits;
use crate::base::limits::Expansion;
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

    pub(crate) fn rows<T: Pod, const N: usize>(
        &mut self,
        name: &str,
        scalar: &str,
        rows: &[[T; N]],
    ) -> Result<()> {
        let bytes = bytemuck::cast_slice(rows.as_flattened());
        self.array(name, scalar, &[rows.len() as u64, N as u64], &|out| {
            out.write_all(bytes)
        })
    }

    pub(crate) fn column<T: Pod>(&mut self, name: &str, scalar: &str, values: &[T]) -> Result<()> {
        self.array(name, scalar, &[values.len() as u64], &|out| {
            out.write_all(bytemuck::cast_slice(values))
        })
    }

    /// Adds the coordinate system, if a file or a user named it.
    pub(crate) fn crs(&mut self, crs: Option<&Crs>) -> Result<()> {
        crs.filter(|crs| crs.is_declared())
            .map_or(Ok(()), |crs| self.text("crs", crs.as_str()))
    }

    /// Adds an array of no dimensions, which `str` turns into `text`.
    pub(crate) fn text(&mut self, name: &str, text: &str) -> Result<()> {
        let letters: Vec<u32> = text.chars().map(u32::from).collect();
        self.array(name, &format!("U{}", letters.len()), &[], &|out| {
            out.write_all(bytemuck::cast_slice(&letters))
        })
    }

    pub(crate) fn finish(self) -> Result<()> {
        Ok(self.0.finish()?.flush()?)
    }
}

type Data<'a> = dyn Fn(&mut dyn Write) -> std::io::Result<()> + 'a;

pub(crate) fn write(out: &mut (impl Write + Seek), mesh: &MeshParts<'_>) -> Result<()> {
    let mut archive = Archive::new(out);
    let cells = [mesh.cell_count(), mesh.corners as u64];
    let points = [mesh.point_count() as u64, mesh.dimension as u64];
    archive.array("points", "f8", &points, &|out| {
        mesh.for_each_block(|_, block| out.write_all(bytemuck::cast_slice(block)))
    })?;
    archive.array(
        "cells",
        if mesh.is_wide() { "u8" } else { "u4" },
        &cells,
        &|out| mesh.cells.copy_to(out),
    )?;
    if let Some(neighbours) = mesh.neighbours {
        archive.array("neighbours", "u4", &cells, &|out| {
            out.write_all(bytemuck::cast_slice(neighbours))
        })?;
    }
    if let Some(starts) = mesh.slab_starts {
        archive.array("slabs", "u4", &cells[..1], &|out| write_slabs(out, starts))?;
    }
    if let Some(parts) = mesh.materials {
        archive.rows("triangles", "u4", parts.triangles)?;
        archive.rows("sides", "u4", parts.sides)?;
        archive.text("material_names", &parts.names_as_json())?;
    }
    let materials = mesh.materials.map(|parts| parts.of_cells);
    let lists = [
        ("regions", mesh.regions),
        ("depths", mesh.depths),
        ("features", mesh.features),
        ("materials", materials),
    ];
    let pairs = [("edges", mesh.edges), ("edge_sources", mesh.edge_sources)];
    for (name, values) in lists
        .into_iter()
        .filter_map(|(name, values)| Some((name, values?)))
    {
        archive.column(name, "u4", values)?;
    }
    for (name, ends) in pairs
        .into_iter()
        .filter_map(|(name, ends)| Some((name, ends?)))
    {
        archive.rows(name, "u4", ends.as_chunks::<2>().0)?;
    }
    if let Some(attributes) = mesh.attributes {
        archive.array("attributes", "f8", &cells[..1], &|out| {
            out.write_all(bytemuck::cast_slice(attributes))
        })?;
    }
    for (name, markers) in [
        ("point_markers", mesh.point_markers()),
        ("edge_markers", mesh.edge_markers),
    ] {
        if let Some(markers) = markers {
            archive.array(name, "i4", &[markers.len() as u64], &|out| {
                out.write_all(bytemuck::cast_slice(markers))
            })?;
        }
    }
    if let Some((attributes, width)) = mesh.point_attributes() {
        let shape = [points[0], width as u64];
        archive.array("point_attributes", "f8", &shape, &|out| {
            out.write_all(bytemuck::cast_slice(attributes))
        })?;
    }
    if let Some(crs) = mesh.declared_crs() {
        archive.text("crs", crs.as_str())?;
    }
    if let Some(space) = mesh.space {
        archive.text("space", space.name())?;
    }
    archive.finish()
}

/// Also takes SciPy's names for the cells and their neighbours.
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
        .if_ours("point_markers", |array| array.markers())
        .unwrap_or_default();
    (mesh.point_data.attributes, mesh.point_data.width) = arrays
        .if_ours("point_attributes", |array| {
            Ok((array.reals()?, array.width()?))
        })
        .unwrap_or_default();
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
    mesh.materials = arrays.if_ours("materials", |array| array.indices());
    mesh.depths = arrays.if_ours("depths", |array| array.indices());
    mesh.features = arrays.if_ours("features", |array| array.indices());
    mesh.attributes = arrays.if_ours("attributes", |array| array.reals());
    mesh.edge_sources = arrays.if_ours("edge_sources", |array| array.indices());
    mesh.edge_markers = arrays.if_ours("edge_markers", |array| array.markers());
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
        let find = |&name| Some((name, self.archive.index_for_name(&format!("{name}.npy"))?));
        let Some((name, index)): Option<(&str, _)> = names.iter().find_map(find) else {
            return Ok(None);
        };
        let bytes = contained(|| self.unpack(index, name)).flatten();
        bytes
            .map(Some)
            .map_err(|problem| problem.at(format!("array {name:?}")))
    }

    fn unpack(&mut self, index: usize, name: &str) -> Result<Vec<u8>> {
        let mut entry = self.archive.by_index(index)?;
        let size = entry.size();
        let mut bytes = Vec::new();
        self.expansion.check(size)?;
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
        // The byte beyond brings the reader to the end, where it tests the checksum.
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

    /// An array that no check rests on. Another program may use its name for something else.
    fn if_ours<T>(&mut self, name: &str, read: impl FnOnce(Npy<'_>) -> Result<T>) -> Option<T> {
        read(Npy::parse(&self.first_of(&[name]).ok()??).ok()?).ok()
    }

    fn text(&mut self, name: &str) -> Option<String> {
        npy::text(&self.first_of(&[name]).ok()??)
    }
}
