//! Building [`Triangles`]: from the cells of a [complex](crate::complex) to rows, in O(n) time.

use std::hint::select_unpredictable;

use bowyer_watson::Complex;
use geom_predicates::{Axis, Point3};
use simplex_mesh::{BuildError, Control};
use site_order::Sites;

use super::row::{OuterEdge, Row, first_edge};
use super::{ISOLATED, Triangles};
use crate::collinear::along_line;
use crate::complex::{cell_of, ghost_position, insert_sites, site_at};
use crate::tilted;

impl Triangles {
    /// Triangulates the `members` of `points`, on the terms of
    /// [`triangulate_tilted`](crate::triangulate_tilted).
    pub fn new(points: &[Point3], members: Vec<u32>, axis: Axis) -> Self {
        let built = tilted::with_sites(points, members, axis, |sites| {
            Self::of_sites(points, sites, axis)
        });
        built.unwrap_or_else(|error| panic!("{error}"))
    }

    /// Triangulates the `sites` of `input`, which are already checked and sorted.
    pub(super) fn of_sites(input: &[Point3], sites: Sites, axis: Axis) -> Result<Self, BuildError> {
        let points = work_share::tabulate(sites.order.len(), |i| input[sites.order[i] as usize]);
        let mut triangles = Self {
            outgoing: vec![ISOLATED; points.len()],
            points,
            indices: sites.order,
            duplicates: sites.duplicates,
            axis,
            rows: Vec::new(),
            face_count: 0,
            work: 0,
        };
        let site = |i: usize| triangles.points[i];
        match insert_sites(triangles.points.len(), site, axis, &Control::new())? {
            Some(complex) => triangles.load(&complex),
            None => triangles.load_collinear(),
        }
        Ok(triangles)
    }

    /// Copies each live cell of `complex` into its row.
    fn load(&mut self, complex: &Complex) {
        let numbering = RowNumbering::new(complex, self.points.len());
        let mut rows: Vec<Row> = vec![[[0; 2]; 3]; numbering.row_count as usize];
        for (cell, &row) in numbering.row_of_cell.iter().enumerate() {
            if row < numbering.face_count {
                let corners = complex.corners[cell];
                let a = site_at(corners[0]);
                let b = site_at(corners[1]);
                let c = site_at(corners[2]);

                // The link opposite a corner leads to the twin of the side opposite that corner.
                let links = complex.links[cell];
                let cb = numbering.edge_at(links[0]);
                let ac = numbering.edge_at(links[1]);
                let ba = numbering.edge_at(links[2]);

                // The sides ab, bc and ca, each as its head and its left half-edge.
                rows[row as usize] = [[b, ac], [c, ba], [a, cb]];
                let ab = first_edge(row);
                self.outgoing[a as usize] = ab;
                self.outgoing[b as usize] = ab + 1;
                self.outgoing[c as usize] = ab + 2;
            } else if row < numbering.row_count {
                rows[row as usize] = numbering.outer_edge(complex, cell).to_row();
            }
        }
        self.rows = rows;
        self.face_count = numbering.face_count as usize;
        self.work = complex.status.work;
    }

    /// Joins collinear points in order. The outer face runs out along the line, and back.
    ///
    /// ```text
    ///     --0-->   --1-->
    ///   o        o        o       the steps around three points
    ///     <--3--   <--2--
    /// ```
    fn load_collinear(&mut self) {
        let order = along_line(&self.points);
        let step_count = 2 * order.len().saturating_sub(1);
        let origin = |step: usize| u32::from(order[step.min(step_count - step)]);
        let edge = |step: usize| first_edge((step % step_count) as u32);
        for step in 0..step_count {
            let outer = OuterEdge {
                origin: origin(step),
                head: origin(step + 1),
                left: edge(step_count - step),
                twin: edge(step_count - 1 - step),
                next: edge(step + 1),
            };
            self.outgoing[outer.origin as usize] = edge(step);
            self.rows.push(outer.to_row());
        }
    }
}

/// The row that each cell of a complex goes to.
///
/// The finite cells come first, in the order of their least corners, so that near triangles get
/// near numbers. The ghost cells follow. The dead cells come last, and are not copied.
struct RowNumbering {
    row_of_cell: Vec<u32>,
    /// How many cells are finite.
    face_count: u32,
    /// How many cells are not dead.
    row_count: u32,
}

impl RowNumbering {
    fn new(complex: &Complex, vertex_count: usize) -> Self {
        let ghost_key = vertex_count;
        let dead_key = vertex_count + 1;
        let key = |&cell: &usize| {
            let [a, b, c, _] = complex.corners[cell];
            // The ghost is corner 0, so it wraps round to `u32::MAX`, and is then cut to its key.
            let least_site = a.min(b).min(c).wrapping_sub(1);
            let live_key = least_site.min(ghost_key as u32) as usize;
            if complex.dead[cell] {
                dead_key
            } else {
                live_key
            }
        };

        let cell_count = complex.dead.len();
        let mut key_ends = vec![0; dead_key + 1];
        let mut row_of_cell = vec![0; cell_count];
        site_order::counting_sort(0..cell_count, key, &mut key_ends, |row, cell| {
            row_of_cell[cell] = row as u32;
        });
        Self {
            row_of_cell,
            face_count: key_ends[ghost_key - 1],
            row_count: key_ends[ghost_key],
        }
    }

    /// The half-edge for `slot`. For every slot of a ghost cell, it is the cell's outer half-edge.
    #[inline(always)]
    fn edge_at(&self, slot: u32) -> u32 {
        // The side opposite corner i starts at corner i + 1. This is the table [1, 2, 0], in two
        // bits an entry, from the right.
        const NEXT_CORNERS: u32 = 0b00_10_01;

        let row = self.row_of_cell[cell_of(slot)];
        let opposite_corner = slot % 4;
        let position = (NEXT_CORNERS >> (2 * opposite_corner)) & 0b11;
        first_edge(row) + select_unpredictable(row < self.face_count, position, 0)
    }

    /// The half-edge of the outer face that the ghost `cell` lies on.
    fn outer_edge(&self, complex: &Complex, cell: usize) -> OuterEdge {
        let corners = complex.corners[cell];
        let links = complex.links[cell];
        let ghost = ghost_position(complex, cell);
        let origin = (ghost + 1) % 3;
        let head = (ghost + 2) % 3;

        // The left half-edge is the twin of the previous half-edge of the outer face.
        let previous_cell = cell_of(links[head]);
        let previous_twin = complex.links[previous_cell][ghost_position(complex, previous_cell)];
        OuterEdge {
            origin: site_at(corners[origin]),
            head: site_at(corners[head]),
            left: self.edge_at(previous_twin),
            twin: self.edge_at(links[ghost]),
            next: self.edge_at(links[origin]),
        }
    }
}
