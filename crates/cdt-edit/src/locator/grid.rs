//! A grid over the vertices' bounding box, which remembers one vertex in each cell.
//!
//! On evenly spread points it leads to within a few triangles of any place, by one read. It is only
//! a hint, so its arithmetic may round or overflow. It is made anew when it has come to fit badly,
//! which takes O(1) amortised time.

use geom_predicates::Point2;
use planar_map::{GHOST, VertexId};

use crate::cdt::Cdt;

/// Fewer vertices than this are not worth a new grid.
const FEW_VERTICES: usize = 32;

/// A start that is within this many cells of a point is as good as the grid's own vertex, which is
/// seldom in the cache.
const NEAR_CELLS: f64 = 3.0;

/// How many neighbours of a removed vertex are tried as the new vertex of its cell.
const REPLACEMENT_TRIES: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Grid {
    low: Point2,
    /// Cells to a unit of length.
    scale: f64,
    /// The number of columns and of rows.
    size: [usize; 2],
    /// For each cell, row by row, an attached vertex that is in it, or else the ghost.
    cells: Vec<VertexId>,
    /// How many vertices there were when the grid was made.
    initial_count: usize,
    /// How many have since been put beyond its box.
    added_outside: usize,
}

impl Default for Grid {
    fn default() -> Self {
        Self {
            low: [0.0; 2],
            scale: 0.0,
            size: [1; 2],
            cells: vec![GHOST],
            initial_count: 0,
            added_outside: 0,
        }
    }
}

impl Grid {
    /// About one cell for each vertex.
    pub(super) fn new(cdt: &Cdt) -> Self {
        let count = cdt.vertex_count();
        let [low, high] =
            site_order::bounding_box(cdt.attached_vertices().map(|vertex| cdt.place(vertex)));
        let extent = [high[0] - low[0], high[1] - low[1]];
        // The second bound is for a box that is thinner than a cell.
        let square_cells = (count as f64).sqrt() / extent[0].sqrt() / extent[1].sqrt();
        let scale = square_cells.min(count as f64 / extent[0].max(extent[1]));
        if !(scale.is_normal() && scale > 0.0) {
            return Self {
                initial_count: count,
                ..Self::default()
            };
        }
        let size = extent.map(|length| (length * scale) as usize + 1);
        let mut grid = Self {
            low,
            scale,
            size,
            cells: vec![GHOST; size[0] * size[1]],
            initial_count: count,
            added_outside: 0,
        };
        for vertex in cdt.attached_vertices() {
            let cell = grid.cell(cdt.place(vertex));
            grid.cells[cell] = vertex;
        }
        grid
    }

    /// Whether a walk from `a` to `b` is expected to be short.
    #[inline]
    pub(super) fn are_near(&self, a: Point2, b: Point2) -> bool {
        (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) * self.scale <= NEAR_CELLS
    }

    /// A vertex in the cell of `p`, or in one beside it.
    #[inline]
    pub(super) fn vertex_near(&self, p: Point2) -> Option<VertexId> {
        let cell = self.cell(p);
        let width = self.size[0] as isize;
        // Cells of the same row come first, since they are in the same line of the cache.
        let steps = [
            0,
            1,
            -1,
            width,
            -width,
            width + 1,
            width - 1,
            1 - width,
            -1 - width,
        ];
        let mut around = steps
            .into_iter()
            .filter_map(|step| self.cells.get(cell.wrapping_add_signed(step)));
        around.find(|&&vertex| vertex != GHOST).copied()
    }

    /// Takes note of `vertex`, which has just been attached, and remakes the grid if it fits badly.
    #[inline]
    pub(super) fn add(&mut self, cdt: &Cdt, vertex: VertexId) {
        let p = cdt.place(vertex);
        let cell = self.cell(p);
        self.cells[cell] = vertex;
        let is_within =
            |k: usize| (0.0..self.size[k] as f64).contains(&((p[k] - self.low[k]) * self.scale));
        self.added_outside += usize::from(!(is_within(0) && is_within(1)));

        let count = cdt.vertex_count();
        let has_outgrown =
            count > 2 * self.initial_count || 2 * self.added_outside > self.initial_count;
        let has_shrunk = 4 * count < self.initial_count;
        if count >= FEW_VERTICES && (has_outgrown || has_shrunk) {
            *self = Self::new(cdt);
        }
    }

    /// Forgets `vertex`, which was at `p`. A neighbour in the same cell takes over.
    #[inline]
    pub(super) fn remove(&mut self, cdt: &Cdt, vertex: VertexId, p: Point2) {
        let cell = self.cell(p);
        if self.cells[cell] == vertex {
            let spokes = cdt.map().star(vertex).take(REPLACEMENT_TRIES);
            let mut heads = spokes.map(|spoke| cdt.map().head(spoke));
            let replacement =
                heads.find(|&head| head != GHOST && self.cell(cdt.place(head)) == cell);
            self.cells[cell] = replacement.unwrap_or(GHOST);
        }
    }

    /// The cell of `p`, or the nearest to it.
    #[inline]
    fn cell(&self, p: Point2) -> usize {
        // The cast takes what is negative or NaN to 0.
        let along =
            |k: usize| (((p[k] - self.low[k]) * self.scale) as u32 as usize).min(self.size[k] - 1);
        along(1) * self.size[0] + along(0)
    }
}
