//! A mesh on its way to a file.

use std::io::{self, Read, Write};

use simplex_mesh::MeshView;

use crate::base::error::{Result, refuse};
use crate::bytes::array;
use crate::{Cloud, Crs, Feature, PointData, Space, Spool};

/// A mesh to be written. Arrays are flat, row by row.
#[derive(Debug)]
#[non_exhaustive]
pub struct MeshParts<'a> {
    pub(crate) dimension: usize,
    pub(crate) coordinates: &'a [f64],
    /// The points, in the place of `coordinates`, if they are on disk.
    pub(crate) cloud: Option<&'a Cloud>,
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
    /// The coordinate system.
    pub crs: Option<&'a Crs>,
    /// What is subtracted from each point, so that map coordinates survive in the `f32` of `.stl`
    /// and `.glb`, or of a viewer of `.ply` and `.obj`. Other formats refuse it. glTF adds it again
    /// in its node.
    pub origin: Option<[f64; 3]>,
    /// Whether GeoJSON has a feature for each triangle, as FlatGeobuf always does.
    pub per_triangle: bool,
    /// The directions of the axes in a patient.
    #[doc(hidden)]
    pub space: Option<Space>,
    /// The markers and attributes of the points.
    #[doc(hidden)]
    pub point_data: Option<&'a PointData>,
    /// The marker of each constrained edge.
    #[doc(hidden)]
    pub edge_markers: Option<&'a [i32]>,
    /// The materials of tetrahedra.
    #[doc(hidden)]
    pub materials: Option<MaterialParts<'a>>,
    /// The length of the coordinates' unit in millimetres.
    #[doc(hidden)]
    pub unit: Option<f64>,
}

/// The points and the cells. Neighbours are written only if you set [`MeshParts::neighbours`].
impl<'a, const D: usize, const N: usize> From<MeshView<'a, D, N>> for MeshParts<'a> {
    fn from(view: MeshView<'a, D, N>) -> Self {
        let cells = Cells::Held(view.cells.as_flattened());
        Self::new(D, view.points.as_flattened(), N, cells)
    }
}

impl<'a> MeshParts<'a> {
    /// Points of `dimension` coordinates, and cells of `corners` corners: triangles or tetrahedra
    /// over points of 2 or 3, and otherwise simplices of one corner more.
    ///
    /// # Panics
    /// If the numbers are others.
    pub fn new(dimension: usize, coordinates: &'a [f64], corners: usize, cells: Cells<'a>) -> Self {
        assert!(
            matches!((dimension, corners), (2..=3, 3..=4))
                || (dimension > 3 && corners == dimension + 1),
            "a mesh is of simplices"
        );
        Self {
            dimension,
            coordinates,
            cloud: None,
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
            crs: None,
            origin: None,
            per_triangle: false,
            space: None,
            point_data: None,
            edge_markers: None,
            materials: None,
            unit: None,
        }
    }

    /// The points of `cloud`, and the cells of `corners` corners in `spool`. Few formats [take
    /// them](crate::Output::accepts_cloud).
    #[doc(hidden)]
    pub fn of_cloud(cloud: &'a Cloud, corners: usize, spool: Spool) -> Self {
        let empty = Self::new(cloud.dimension, &[], corners, Cells::Spooled(spool));
        Self {
            cloud: Some(cloud),
            crs: cloud.crs.as_ref(),
            space: cloud.space,
            ..empty
        }
    }

    /// A place in the middle of the points whose coordinates are round numbers: a good
    /// [origin](Self::origin).
    #[doc(hidden)]
    pub fn centre(&self) -> [f64; 3] {
        let ranges = [0, 1, 2].map(|axis| self.range(axis));
        let extent = ranges
            .iter()
            .map(|[low, high]| high - low)
            .fold(0.0, f64::max);

        // The middle is rounded to a power of ten that is at most a tenth of the extent, so the
        // points lie about as near to the result as to the true middle.
        let digits = (1.0 - extent.log10().floor()).clamp(-300.0, 300.0) as i32;
        let power = 10f64.powi(digits.abs());
        let rounded = |x: f64| {
            if digits > 0 {
                (x * power).round() / power
            } else {
                (x / power).round() * power
            }
        };
        ranges.map(|[low, high]| {
            // Adding zero turns -0 into 0.
            let middle = rounded(low.midpoint(high)) + 0.0;
            if middle.is_finite() { middle } else { low }
        })
    }

    /// The least and the greatest coordinate along `axis`, or zeros if there is none.
    fn range(&self, axis: usize) -> [f64; 2] {
        let points = self.coordinates.chunks(self.dimension);
        let values = points.filter_map(|point| point.get(axis).copied());
        let low = values.clone().fold(f64::INFINITY, f64::min);
        let high = values.fold(f64::NEG_INFINITY, f64::max);
        if low <= high { [low, high] } else { [0.0; 2] }
    }

    /// The coordinate system, if a file or a user named it.
    pub(crate) fn declared_crs(&self) -> Option<&'a Crs> {
        self.crs.filter(|crs| crs.is_declared())
    }

    pub(crate) fn point_markers(&self) -> Option<&'a [i32]> {
        let markers = &self.point_data?.markers;
        (!markers.is_empty()).then_some(markers.as_slice())
    }

    /// The attributes of the points, and how many each has.
    pub(crate) fn point_attributes(&self) -> Option<(&'a [f64], usize)> {
        self.point_data
            .filter(|data| data.width > 0)
            .map(|data| (&data.attributes[..], data.width))
    }

    /// The directions of the axes and the origin, for a format that can hold them only as comments.
    /// `SPACE=` is what 3D Slicer looks for.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let space = self.space.map(|space| format!("SPACE={}", space.name()));
        let origin = self
            .origin
            .map(|[x, y, z]| format!("origin={x:?},{y:?},{z:?}"));
        space.into_iter().chain(origin).collect()
    }

    pub(crate) fn cell_count(&self) -> u64 {
        match &self.cells {
            Cells::Held(cells) => (cells.len() / self.corners) as u64,
            Cells::Spooled(spool) => spool.count / self.corners as u64,
        }
    }

    pub(crate) fn point_count(&self) -> usize {
        match self.cloud {
            Some(cloud) => cloud.count as usize,
            None => self.coordinates.len() / self.dimension,
        }
    }

    /// Whether a corner takes 64 bits, and not 32.
    pub(crate) fn is_wide(&self) -> bool {
        matches!(&self.cells, Cells::Spooled(spool) if spool.is_wide)
    }

    /// Gives the coordinates to `visit` in blocks of whole points, with the index of each block's
    /// first point.
    pub(crate) fn for_each_block(
        &self,
        mut visit: impl FnMut(usize, &[f64]) -> io::Result<()>,
    ) -> io::Result<()> {
        match self.cloud {
            Some(cloud) => cloud.for_each_block(|first, block| visit(first as usize, block)),
            None => visit(0, self.coordinates),
        }
    }

    /// The points that are held in memory, as [`Self::points_of`] gives them.
    pub(crate) fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        self.points_of(self.coordinates)
    }

    /// The points of `block` in space, from the origin. A height that is absent or NaN is 0.
    pub(crate) fn points_of(&self, block: &[f64]) -> impl Iterator<Item = [f64; 3]> {
        let height = |point: &[f64]| point.get(2).copied().filter(|z| !z.is_nan()).unwrap_or(0.0);
        let [x, y, z] = self.origin.unwrap_or_default();
        block
            .chunks(self.dimension)
            .map(move |point| [point[0] - x, point[1] - y, height(point) - z])
    }

    /// One point as it is, with NaN for a height that is absent.
    pub(crate) fn point(&self, index: u32) -> [f64; 3] {
        let point = &self.coordinates[index as usize * self.dimension..][..self.dimension];
        let height = point.get(2).copied().unwrap_or(f64::NAN);
        [point[0], point[1], height]
    }

    /// The feature of each cell.
    pub(crate) fn cell_features(&self) -> Option<impl Iterator<Item = u32> + Clone> {
        let features = self.features?;
        let regions = self.regions?.iter();
        Some(regions.map(|&region| features[region as usize]))
    }

    /// The cells of a mesh of triangles, whose corners are checked to be points.
    pub(crate) fn triangles(&self) -> Result<&[[u32; 3]]> {
        let Cells::Held(cells) = self.cells else {
            refuse!("a spool holds no triangles")
        };
        check_indices("point", cells, self.point_count())?;
        Ok(cells.as_chunks().0)
    }

    /// Gives the index and the corners of each cell to `visit`.
    pub(crate) fn for_each_cell(
        &self,
        mut visit: impl FnMut(usize, &[u32]) -> io::Result<()>,
    ) -> Result<()> {
        match &self.cells {
            Cells::Held(cells) => {
                for (i, cell) in cells.chunks(self.corners).enumerate() {
                    visit(i, cell)?;
                }
            }
            Cells::Spooled(spool) => {
                let mut bytes = spool.bytes()?;
                let mut cell = vec![0; self.corners];
                for i in 0..self.cell_count() as usize {
                    bytes.read_exact(bytemuck::cast_slice_mut(&mut cell))?;
                    visit(i, &cell)?;
                }
            }
        }
        Ok(())
    }
}

/// Checks that each of `indices` names one of `count` items. `item` is their noun in the error.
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

/// Writes the slab of each cell, given where the cells of each slab start.
pub(crate) fn write_slabs(out: &mut dyn Write, starts: &[usize]) -> io::Result<()> {
    let sizes = starts.array_windows().map(|[start, end]| end - start);
    let slabs = (0u32..)
        .zip(sizes)
        .flat_map(|(slab, size)| std::iter::repeat_n(slab, size));
    array::write_all(out, slabs)
}

/// The materials of a mesh of tetrahedra. 0 is the outside.
#[derive(Clone, Copy, Debug)]
pub struct MaterialParts<'a> {
    /// The material of each cell.
    pub of_cells: &'a [u32],
    /// The number and the name of each material.
    pub names: &'a [(u32, String)],
    /// The facets between two materials.
    pub triangles: &'a [[u32; 3]],
    /// For each of those, the material behind it and the one that it faces.
    pub sides: &'a [[u32; 2]],
}

impl MaterialParts<'_> {
    /// An object with the name of each material under its number.
    pub(crate) fn names_as_json(&self) -> String {
        let names = self
            .names
            .iter()
            .map(|(material, name)| (material.to_string(), name.as_str().into()));
        serde_json::Value::Object(names.collect()).to_string()
    }
}
