//! A mesh as it comes from a file.

use super::merge::Merged;
use super::places::Places;
use crate::{Cells, Crs, MeshParts, PointData, PointFile, Space};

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
    /// How deep each cell is nested.
    pub depths: Option<Vec<u32>>,
    /// The feature of each region.
    pub features: Option<Vec<u32>>,
    /// The attribute of each cell.
    pub attributes: Option<Vec<f64>>,
    /// The two points of each constrained edge.
    pub edges: Option<Vec<u32>>,
    /// For each constrained edge, the two points of the input edge that it is a part of.
    pub edge_sources: Option<Vec<u32>>,
    /// The first cell of each object, in a file that can hold several surfaces.
    pub objects: Vec<usize>,
    /// The coordinate system.
    pub crs: Option<Crs>,
    /// What was done to make one mesh of the file, in sentences.
    pub notes: Vec<String>,
    /// The directions of the axes in a patient.
    #[doc(hidden)]
    pub space: Option<Space>,
    /// The markers and attributes of the points.
    #[doc(hidden)]
    pub point_data: PointData,
    /// The marker of each constrained edge.
    #[doc(hidden)]
    pub edge_markers: Option<Vec<i32>>,
    /// The material of each cell.
    #[doc(hidden)]
    pub materials: Option<Vec<u32>>,
}

/// How much of a mesh a reader is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// The points and the cells.
    Cells,
    /// Only the points. The cells may then be of any kind, or absent.
    Points,
}

impl MeshFile {
    /// The same mesh with other `cells`, each of which takes the place of one of its own. It has no
    /// neighbours.
    #[doc(hidden)]
    pub fn with_cells<'a>(&'a self, cells: &'a [u32]) -> MeshParts<'a> {
        let mut parts = MeshParts::new(
            self.dimension,
            &self.coordinates,
            self.corners,
            Cells::Held(cells),
        );
        parts.regions = self.regions.as_deref();
        parts.depths = self.depths.as_deref();
        parts.features = self.features.as_deref();
        parts.attributes = self.attributes.as_deref();
        parts.edges = self.edges.as_deref();
        parts.edge_sources = self.edge_sources.as_deref();
        parts.edge_markers = self.edge_markers.as_deref();
        parts.point_data = Some(&self.point_data);
        parts.crs = self.crs.as_ref();
        parts.space = self.space;
        parts
    }

    /// Makes the cells of each object use one of each set of equal points, and returns how many
    /// points fell out of use. Points of more than three coordinates are left as they are.
    #[doc(hidden)]
    pub fn merge_equal_points(&mut self) -> usize {
        let count = self.coordinates.len() / self.dimension;
        if self.dimension > 3 || self.cells.iter().any(|&corner| corner as usize >= count) {
            return 0;
        }

        let mut is_merged = vec![false; count];
        let bounds = [&[0], &self.objects[..], &[self.cells.len() / self.corners]].concat();
        for &[start, end] in bounds.array_windows() {
            let mut merged = Merged::default();
            // For each distinct point of the object, the first of its copies that a cell uses.
            let mut firsts = Vec::new();
            for corner in &mut self.cells[start * self.corners..end * self.corners] {
                let point =
                    &self.coordinates[*corner as usize * self.dimension..][..self.dimension];
                let padded = std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0));
                let distinct = merged.index(padded) as usize;
                if distinct == firsts.len() {
                    firsts.push(*corner);
                }
                if firsts[distinct] != *corner {
                    is_merged[*corner as usize] = true;
                    *corner = firsts[distinct];
                }
            }
        }
        is_merged.into_iter().filter(|&is_merged| is_merged).count()
    }

    /// The vertices alone. `is_planar` says whether the file declares that they are in the plane.
    pub(crate) fn into_points(mut self, is_planar: bool) -> PointFile {
        self.drop_foreign_arrays();
        let mut file = PointFile {
            dimension: self.dimension,
            coordinates: self.coordinates,
            is_planar,
            crs: self.crs,
            point_data: self.point_data,
            places: Places::Counted("point", 0),
            ..PointFile::default()
        };
        file.declared.space = self.space;
        file
    }

    /// Forgets the arrays whose lengths do not fit the mesh. Another program has used one of our
    /// names for something else.
    pub(crate) fn drop_foreign_arrays(&mut self) {
        let points = self.coordinates.len() / self.dimension;
        let cells = self.cells.len() / self.corners;
        let ends = self.edges.as_ref().map(Vec::len);
        let last_region = self.regions.iter().flatten().max();
        let regions = last_region.map(|&last| last as usize + 1);
        self.depths.take_if(|depths| depths.len() != cells);
        self.materials.take_if(|materials| materials.len() != cells);
        self.attributes
            .take_if(|attributes| attributes.len() != cells);
        self.features
            .take_if(|features| self.regions.is_none() || regions > Some(features.len()));
        self.edge_sources
            .take_if(|sources| Some(sources.len()) != ends);
        self.edge_markers
            .take_if(|markers| Some(2 * markers.len()) != ends);

        let data = &mut self.point_data;
        if data.markers.len() != points {
            data.markers.clear();
        }
        if Some(data.attributes.len()) != points.checked_mul(data.width) {
            data.attributes.clear();
            data.width = 0;
        }
    }
}
