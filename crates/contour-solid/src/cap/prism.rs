//! The straight cap: each part goes on for half a slice, or less if that would leave a needle or a
//! blade.

use geom_predicates::vector::along;
use geom_predicates::{Point3, orient3d};

use super::{SolidEnd, turn_over};
use crate::piece::{Piece, WantedCells};
use crate::taper::RegionParts;

/// Where parts differ in length, each is a whole number of these shares of the longest.
const SHARES: f64 = 64.0;

impl SolidEnd<'_> {
    /// The straight cap. Each point `v` of the outline gets a raised copy, numbered `v + top`.
    ///
    /// Each upright quadrilateral is split from the foot of its lesser point to the top of its
    /// greater. The walls and the cells both follow this rule, so they meet face to face.
    pub(super) fn prism(&self, parts: &RegionParts, wanted: WantedCells) -> Piece {
        let outline = self.outline;
        let offsets = self.offsets(parts);
        let top = outline.points.len() as u32;

        let mut piece = Piece::default();
        for (&p, &part) in outline.points.iter().zip(&parts.of_points) {
            piece.points.push(along(p, offsets[part as usize], 1.0));
        }

        for [v, w] in outline.edges() {
            let wall = if v < w {
                [[v, w, w + top], [v, w + top, v + top]]
            } else {
                [[v, w, v + top], [w, w + top, v + top]]
            };
            piece.triangles.extend(wall);
        }
        if !self.is_upward {
            turn_over(&mut piece.triangles);
        }

        piece.lid = self.lid().lid;
        for v in piece.lid.as_flattened_mut() {
            *v += top;
        }

        if wanted != WantedCells::None {
            piece.cells = self.prism_cells(&piece.points);
        }
        piece
    }

    /// Three cells over each triangle of the region, up to the `raised` copies of its corners.
    fn prism_cells(&self, raised: &[Point3]) -> Vec<[u32; 4]> {
        let top = self.outline.points.len() as u32;
        let point = |v: u32| {
            if v < top {
                self.outline.point(v)
            } else {
                raised[(v - top) as usize]
            }
        };

        let mut cells = Vec::new();
        for mut triangle in self.outline.triangles() {
            triangle.sort_unstable();
            let [a, b, c] = triangle;
            let column = [
                [a, b, c, c + top],
                [a, b, b + top, c + top],
                [a, a + top, b + top, c + top],
            ];
            for mut cell in column {
                if !orient3d(cell.map(point)).is_positive() {
                    cell.swap(0, 1);
                }
                cells.push(cell);
            }
        }
        cells
    }

    /// The vector by which each part is raised. All are exactly parallel, so that the parts cannot
    /// meet.
    fn offsets(&self, parts: &RegionParts) -> Vec<Point3> {
        let longest = self.longest_prism();
        let shares: Vec<_> = parts
            .tapers
            .iter()
            .map(|taper| (taper.straight_length() / longest).min(1.0))
            .collect();
        if shares.iter().all(|&share| share == 1.0) {
            return vec![self.offset(longest); shares.len()];
        }

        // Whole multiples of one vector of the grid are parallel without rounding.
        let unit = self.offset(longest / SHARES);
        shares
            .iter()
            .map(|share| unit.map(|x| x * (SHARES * share).ceil().max(1.0)))
            .collect()
    }
}
