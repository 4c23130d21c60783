//! A mesh on its way to or from a file.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use crate::error::{Problem, Result, refuse};
use crate::{Error, Feature, array, npz, vtu};

/// A mesh as it was read. Arrays are flat, row by row.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshFile {
    /// The coordinates of a point.
    pub dimension: usize,
    /// The points.
    pub coordinates: Vec<f64>,
    /// The corners of a cell.
    pub corners: usize,
    /// The cells.
    pub cells: Vec<u32>,
    /// The cell opposite each corner, with `u32::MAX` on the rim.
    pub neighbours: Option<Vec<u32>>,
    /// The slab of each cell.
    pub slabs: Option<Vec<u32>>,
    /// The region of each cell.
    pub regions: Option<Vec<u32>>,
    /// The two points of each constrained edge.
    pub edges: Option<Vec<u32>>,
}

/// Reads a `.npz` or `.vtu` mesh of triangles or of tetrahedra.
///
/// # Errors
/// The file cannot be read, or is not such a mesh.
pub fn read_mesh(path: &Path) -> std::result::Result<MeshFile, Error> {
    let read = || -> Result<MeshFile> {
        match crate::extension(path).as_str() {
            "npz" => npz::read(File::open(path)?),
            "vtu" => vtu::read(&std::fs::read(path)?),
            _ => refuse!("a mesh is read from .npz or .vtu"),
        }
    };
    read().map_err(|problem| problem.in_file(path))
}

/// A mesh to be written. Arrays are flat, row by row.
#[derive(Debug)]
#[non_exhaustive]
pub struct MeshParts<'a> {
    pub(crate) dimension: usize,
    pub(crate) coordinates: &'a [f64],
    pub(crate) corners: usize,
    pub(crate) cells: Cells<'a>,
    /// The cell opposite each corner, with `u32::MAX` on the rim.
    pub neighbours: Option<&'a [u32]>,
    /// Where the cells of each slab start, and then their number.
    pub slab_starts: Option<&'a [usize]>,
    /// The region of each cell.
    pub regions: Option<&'a [u32]>,
    /// How deep each cell is nested.
    pub depths: Option<&'a [u32]>,
    /// The feature of each region.
    pub features: Option<&'a [u32]>,
    /// The attribute of each cell.
    pub attributes: Option<&'a [f64]>,
    /// The two points of each constrained edge.
    pub edges: Option<&'a [u32]>,
    /// For each constrained edge, the two points of the input edge that it is a part of.
    pub edge_sources: Option<&'a [u32]>,
    /// The id and properties of each feature.
    pub properties: Option<&'a [Feature]>,
    /// What the mesh is called. Any text will do.
    pub name: Option<&'a str>,
    /// Its red, green and blue, in sRGB.
    pub colour: Option<[u8; 3]>,
}

impl<'a> MeshParts<'a> {
    /// Points of `dimension` coordinates, 2 or 3, and cells of `corners` corners, 3 or 4.
    ///
    /// # Panics
    /// If either number is another.
    pub fn new(dimension: usize, coordinates: &'a [f64], corners: usize, cells: Cells<'a>) -> Self {
        assert!(matches!((dimension, corners), (2..=3, 3..=4)), "a mesh is of triangles or tetrahedra");
        Self {
            dimension,
            coordinates,
            corners,
            cells,
            neighbours: None,
            slab_starts: None,
            regions: None,
            depths: None,
            features: None,
            attributes: None,
            edges: None,
            edge_sources: None,
            properties: None,
            name: None,
            colour: None,
        }
    }

    pub(crate) fn cell_count(&self) -> u64 {
        match &self.cells {
            Cells::Held(cells) => (cells.len() / self.corners) as u64,
            Cells::Spooled(spool) => spool.count,
        }
    }
}

/// The corners of all the cells.
#[derive(Debug)]
#[non_exhaustive]
pub enum Cells<'a> {
    /// In memory.
    Held(&'a [u32]),
    /// On disk.
    Spooled(Spool),
}

impl Cells<'_> {
    pub(crate) fn copy_to(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Held(cells) => out.write_all(bytemuck::cast_slice(cells)),
            Self::Spooled(spool) => {
                let mut file = spool.file.get_ref();
                file.rewind()?;
                io::copy(&mut io::BufReader::with_capacity(1 << 20, file), out)?;
                out.write_all(spool.file.buffer())
            }
        }
    }
}

/// Tetrahedra gathered in a nameless file, since every format wants their number before them.
#[derive(Debug)]
pub struct Spool {
    file: BufWriter<File>,
    count: u64,
    path: std::path::PathBuf,
}

impl Spool {
    pub(crate) fn new(file: File, path: &Path) -> Self {
        Self { file: BufWriter::with_capacity(1 << 20, file), count: 0, path: path.to_owned() }
    }

    /// Adds a cell.
    ///
    /// # Errors
    /// The disk is full.
    #[inline]
    pub fn push(&mut self, cell: [u32; 4]) -> std::result::Result<(), Error> {
        self.count += 1;
        self.file
            .write_all(bytemuck::bytes_of(&cell))
            .map_err(|error| Problem::from(error).in_file(&self.path))
    }
}

/// Writes the slab of each cell.
pub(crate) fn write_slabs(out: &mut dyn Write, starts: &[usize]) -> io::Result<()> {
    array::write_all(
        out,
        (0u32..)
            .zip(starts.windows(2))
            .flat_map(|(slab, range)| std::iter::repeat_n(slab, range[1] - range[0])),
    )
}
