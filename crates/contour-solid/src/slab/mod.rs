//! The solid between two layers.
//!
//! The two-plane algorithm fills the slab with cells. An edge from one plane to the other is a *rung*. Each cell
//! gets two labels: whether it is solid near the first plane, and near the second. Where they differ the cell is
//! cut in two, through one point on each of its rungs.

mod cuts;
mod height;
mod labels;
mod pinches;
mod preference;
mod struts;

use dt3_twoplanes::PlaneSet;
use geom_predicates::Point3;
use simplex_mesh::{BuildError, Control};
use smallvec::SmallVec;

use crate::layer::Layer;
use crate::outline::Outline;
use crate::piece::Piece;

/// The points of the first layer, side 0, are numbered before those of the second, side 1.
struct Slab<'a> {
    layers: [&'a Layer; 2],
    /// The distance between them.
    step: f64,
    points: Vec<Point3>,
    /// The number of the first point of side 1.
    divide: u32,
    cells: Vec<[u32; 4]>,
    neighbours: Vec<[u32; 4]>,
}

/// The solid between `layers`, which are `step` apart, and how many Delaunay cells the slab has.
pub(crate) fn slab(
    layers: [&Layer; 2],
    step: f64,
    with_cells: bool,
    control: &Control,
) -> Result<(Piece, u64), BuildError> {
    let points = layers.map(|layer| &layer.outline.points[..]).concat();
    let divide = layers[0].outline.points.len() as u32;
    let sides: Vec<_> = (0..points.len() as u32).map(|v| u32::from(v >= divide)).collect();
    let mesh = dt3_twoplanes::triangulate(&points, &PlaneSet::from_labels(&points, &sides)?, control)?;
    let slab = Slab { layers, step, points, divide, cells: mesh.cells, neighbours: mesh.neighbours };
    Ok((slab.carve(&slab.labels(), with_cells), slab.cells.len() as u64))
}

impl Slab<'_> {
    fn side(&self, v: u32) -> usize {
        usize::from(v >= self.divide)
    }

    fn outline(&self, side: usize) -> &Outline {
        &self.layers[side].outline
    }

    /// Whether the point `v` of the outline on `side` has no counterpart on the other.
    fn is_orphan(&self, side: usize, v: u32) -> bool {
        self.outline(side).marks[v as usize].is_orphan[1 - side]
    }

    /// The number of `v` in its own outline.
    fn local(&self, v: u32) -> u32 {
        v.checked_sub(self.divide).unwrap_or(v)
    }

    /// The corners of a cell on each side, by their numbers there.
    fn parts(&self, cell: u32) -> [SmallVec<[u32; 4]>; 2] {
        let mut parts = [SmallVec::new(), SmallVec::new()];
        self.cells[cell as usize].into_iter().for_each(|v| parts[self.side(v)].push(self.local(v)));
        parts
    }

    /// How many corners of a cell are on `side`.
    fn count_on(&self, cell: u32, side: usize) -> usize {
        self.cells[cell as usize].into_iter().filter(|&v| self.side(v) == side).count()
    }

    /// The rungs of a cell, each from side 0.
    fn rungs(&self, cell: u32) -> impl Iterator<Item = [u32; 2]> {
        let [a, b, c, d] = self.cells[cell as usize];
        let edges = [[a, b], [a, c], [a, d], [b, c], [b, d], [c, d]].map(|[v, w]| [v.min(w), v.max(w)]);
        edges.into_iter().filter(|&[v, w]| v < self.divide && self.divide <= w)
    }
}
