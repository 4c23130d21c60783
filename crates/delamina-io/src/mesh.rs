//! A mesh on its way to or from a file.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::Path;

use crate::error::{Problem, Result, refuse};
use crate::surface::{glb, obj, ply, stl};
use crate::{Error, Feature, array, limits, npz, source, vtk};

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
    /// The first cell of each object, in a file that can hold several surfaces.
    pub objects: Vec<usize>,
}

/// Reads a `.npz` or `.vtu` mesh of triangles or of tetrahedra, or the triangles of a `.stl`, `.ply`, `.obj`,
/// `.vtp` or `.glb` surface. Several surfaces in one file are read as one. Only in STL are equal points merged.
///
/// # Errors
/// The file cannot be read, or is not such a mesh.
pub fn read_mesh(path: &Path) -> std::result::Result<MeshFile, Error> {
    read_mesh_as(path, None)
}

/// Likewise, in the format whose extension is `format`, if that is given.
///
/// # Errors
/// As for [`read_mesh`].
pub fn read_mesh_as(path: &Path, format: Option<&str>) -> std::result::Result<MeshFile, Error> {
    let read = || -> Result<MeshFile> {
        let Some(read) = reader(path, format) else {
            refuse!(
                "a mesh is read from .npz, .vtu, .stl, .ply, .obj, .vtp or .glb; --from names the format"
            );
        };
        let mesh = read(&source::load(path)?)?;
        limits::check_points((mesh.coordinates.len() / mesh.dimension) as u64)?;
        limits::check_cells((mesh.cells.len() / mesh.corners) as u64).map(|()| mesh)
    };
    read().map_err(|problem| problem.in_file(path))
}

/// Whether [`read_mesh_as`] knows the format.
pub fn is_mesh(path: &Path, format: Option<&str>) -> bool {
    reader(path, format).is_some()
}

type Reader = fn(&[u8]) -> Result<MeshFile>;

fn reader(path: &Path, format: Option<&str>) -> Option<Reader> {
    Some(match crate::format_name(path, format).as_str() {
        "npz" => npz::read,
        "vtu" => vtk::read_grid,
        "vtp" => vtk::read_surface,
        "stl" => stl::read,
        "ply" => ply::read,
        "obj" => obj::read,
        "glb" => glb::read,
        _ => return None,
    })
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
    /// Points of `dimension` coordinates, and cells of `corners` corners: triangles or tetrahedra over points of 2 or 3,
    /// and otherwise simplices of one corner more.
    ///
    /// # Panics
    /// If the numbers are others.
    pub fn new(dimension: usize, coordinates: &'a [f64], corners: usize, cells: Cells<'a>) -> Self {
        assert!(
            matches!((dimension, corners), (2..=3, 3..=4)) || (dimension > 3 && corners == dimension + 1),
            "a mesh is of simplices"
        );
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
            Cells::Spooled(spool) => spool.count / self.corners as u64,
        }
    }

    pub(crate) fn point_count(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// The points in space. A height that is absent or NaN is 0.
    pub(crate) fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        let height = |point: &[f64]| point.get(2).copied().filter(|z| !z.is_nan()).unwrap_or(0.0);
        self.coordinates.chunks(self.dimension).map(move |point| [point[0], point[1], height(point)])
    }

    /// The feature of each cell.
    pub(crate) fn cell_features(&self) -> Option<impl Iterator<Item = u32> + Clone> {
        let features = self.features?;
        Some(self.regions?.iter().map(|&region| features[region as usize]))
    }

    /// The cells of a mesh of triangles, whose corners are checked to be points.
    pub(crate) fn triangles(&self) -> Result<&[[u32; 3]]> {
        let Cells::Held(cells) = self.cells else { refuse!("a spool holds no triangles") };
        check_indices("point", cells, self.point_count())?;
        Ok(cells.as_chunks().0)
    }

    /// Gives the index and the corners of each cell to `visit`.
    pub(crate) fn for_each_cell(&self, mut visit: impl FnMut(usize, &[u32]) -> io::Result<()>) -> Result<()> {
        match &self.cells {
            Cells::Held(cells) => {
                cells.chunks(self.corners).enumerate().try_for_each(|(i, cell)| visit(i, cell))?
            }
            Cells::Spooled(spool) => {
                let (mut bytes, mut cell) = (spool.bytes()?, vec![0; self.corners]);
                for i in 0..self.cell_count() as usize {
                    bytes.read_exact(bytemuck::cast_slice_mut(&mut cell))?;
                    visit(i, &cell)?;
                }
            }
        }
        Ok(())
    }

    /// Checks that the arrays fit each other.
    pub(crate) fn check(&self) -> Result<()> {
        let (cells, size) = (self.cell_count() as usize, |array: Option<&[u32]>| array.map(<[u32]>::len));
        let corners = match &self.cells {
            Cells::Held(corners) => corners.len(),
            Cells::Spooled(spool) => spool.count as usize,
        };
        let ends = self.edges.or(self.edge_sources).map_or(0, |ends| ends.len() / 2 * 2);
        let lengths = [
            ("coordinates", Some(self.coordinates.len()), self.point_count() * self.dimension),
            ("cells", Some(corners), cells * self.corners),
            ("neighbours", size(self.neighbours), corners),
            ("regions", size(self.regions), cells),
            ("depths", size(self.depths), cells),
            ("attributes", self.attributes.map(<[f64]>::len), cells),
            ("edges", size(self.edges), ends),
            ("edge_sources", size(self.edge_sources), ends),
        ];
        for (name, length, expected) in lengths {
            if let Some(length) = length.filter(|&length| length != expected) {
                refuse!("the mesh's array `{name}` has {length} numbers, not {expected}");
            }
        }
        let Some(features) = self.features else { return Ok(()) };
        check_indices("region", self.regions.unwrap_or_default(), features.len())?;
        self.properties.map_or(Ok(()), |properties| check_indices("feature", features, properties.len()))
    }
}

pub(crate) fn check_indices(item: &str, indices: &[u32], count: usize) -> Result<()> {
    match indices.iter().find(|&&index| index as usize >= count) {
        Some(index) => refuse!("the mesh names {item} {index}, and has only {count}"),
        None => Ok(()),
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
            Self::Spooled(spool) => io::copy(&mut spool.bytes()?, out).map(drop),
        }
    }
}

/// Cells gathered in a nameless file, since every format wants their number before them.
#[derive(Debug)]
pub struct Spool {
    file: BufWriter<File>,
    /// The corners of all the cells.
    count: u64,
    path: std::path::PathBuf,
}

impl Spool {
    pub(crate) fn new(file: File, path: &Path) -> Self {
        Self { file: BufWriter::with_capacity(1 << 20, file), count: 0, path: path.to_owned() }
    }

    /// All that was pushed: what reached the file, and then what is still in its buffer.
    fn bytes(&self) -> io::Result<impl Read> {
        let mut file = self.file.get_ref();
        file.rewind()?;
        Ok(io::BufReader::with_capacity(1 << 20, file.chain(self.file.buffer())))
    }

    /// Adds a cell.
    ///
    /// # Errors
    /// The disk is full.
    #[inline]
    pub fn push(&mut self, cell: impl AsRef<[u32]>) -> std::result::Result<(), Error> {
        self.count += cell.as_ref().len() as u64;
        self.file
            .write_all(bytemuck::cast_slice(cell.as_ref()))
            .map_err(|error| Problem::from(error).in_output(&self.path))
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
