//! The area that is shared out, as rings and walls that can be triangulated again with more in
//! them.

use cdt_hier::{Constrained, Crossings, Layer, LayerMesh, RIM};
use geom_predicates::Point2;
use geom_predicates::planar::{rounding_at, scale_for};
use rustc_hash::FxHashSet;
use simplex_mesh::{Control, outlines};
use site_order::bounding_box;

use crate::PartitionError;

/// What is inside an odd number of `rings`.
pub(crate) struct Area {
    rings: Vec<Vec<Point2>>,
    walls: Vec<[Point2; 2]>,
    pub(crate) bounds: [Point2; 2],
    /// The power of two that brings the extent to about 1.
    pub(crate) scale: f64,
    /// How far a computed point may be off a line and yet be taken to be on it.
    pub(crate) tolerance: f64,
}

/// The triangles of an area.
pub(crate) struct Triangulated {
    /// The points of the layer, of which the spots are the first.
    pub(crate) points: Vec<Point2>,
    pub(crate) mesh: LayerMesh,
}

impl Area {
    /// The area of `mesh`, with its constraints as walls if it `has_walls`.
    pub(crate) fn of<const D: usize>(
        points: &[[f64; D]],
        mesh: &LayerMesh<D>,
        has_walls: bool,
    ) -> Self {
        let place = |corner: u32| mesh.place(points, corner);
        // With one label for all triangles, the outlines are those of the whole area.
        let labels = vec![0; mesh.cells.len()];
        let parts = outlines(&mesh.cells, &mesh.neighbours, &labels);
        let cycles = parts.into_iter().flat_map(|part| part.cycles);
        let rings: Vec<Vec<_>> = cycles
            .map(|cycle| cycle.into_iter().map(place).collect())
            .collect();

        let mut walls = Vec::new();
        if has_walls {
            walls.extend(mesh.constraints.iter().map(|edge| edge.ends.map(place)));
        }

        let bounds = bounding_box(rings.iter().flatten().copied());
        let scale = scale_for(bounds);
        // Some thousand roundings of the extent cover lines that cross at a flat angle.
        let tolerance = 2048.0 * f64::EPSILON / scale
            + 2.0 * rounding_at(bounds[0]).max(rounding_at(bounds[1]));
        Self {
            rings,
            walls,
            bounds,
            scale,
            tolerance,
        }
    }

    /// The triangles of the area with these `spots` and further `lines` in it.
    pub(crate) fn triangulate(
        &self,
        spots: &[Point2],
        lines: &[[Point2; 2]],
        control: &Control,
    ) -> Result<Triangulated, PartitionError> {
        let mut points = spots.to_vec();
        let mut rings = Vec::new();
        for ring in &self.rings {
            rings.push(points.len()..points.len() + ring.len());
            points.extend(ring);
        }
        let mut edges = Vec::new();
        for ends in self.walls.iter().chain(lines) {
            edges.push([0, 1].map(|end| points.len() as u32 + end));
            points.extend(ends);
        }

        let layer = Layer::new(&points)
            .polygon(rings)
            .edges(&edges)
            .spots(0..spots.len());
        let mesh = Constrained::new()
            .crossings(Crossings::Split)
            .layer_with(&layer, control);
        Ok(Triangulated {
            mesh: mesh.map_err(PartitionError::of_layer)?,
            points,
        })
    }
}

impl Triangulated {
    #[inline]
    pub(crate) fn place(&self, point: u32) -> Point2 {
        self.mesh.place(&self.points, point)
    }

    /// The side of `cell` that is opposite corner `i`, with the cell on its left.
    #[inline]
    pub(crate) fn side(&self, cell: usize, i: usize) -> [u32; 2] {
        [1, 2].map(|step| self.mesh.cells[cell][(i + step) % 3])
    }

    /// For each triangle, the one opposite each corner, or [`RIM`] beyond a constraint too.
    pub(crate) fn open_neighbours(&self) -> Vec<[u32; 3]> {
        let ends = self.mesh.constraints.iter().map(|edge| edge.ends);
        let fixed: FxHashSet<_> = ends.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        let open = |cell: usize, i: usize| {
            if fixed.contains(&self.side(cell, i)) {
                RIM
            } else {
                self.mesh.neighbours[cell][i]
            }
        };
        work_share::tabulate(self.mesh.cells.len(), |cell| {
            [0, 1, 2].map(|i| open(cell, i))
        })
    }
}
