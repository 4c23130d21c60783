//! The straight cap: each part goes on for half a slice, or less if that would leave a needle or a
//! blade.

use geom_predicates::vector::along;
use geom_predicates::{Point3, orient3d};

use super::{End, turn_over};
use crate::piece::{Piece, Wanted};
use crate::taper::Parts;

/// Where parts differ in length, each is a whole number of these shares of the longest.
const SHARES: f64 = 64.0;

impl End<'_> {
    /// Each upright quadrilateral is split from the foot of its lesser point to the top of its
    /// greater.
    pub(super) fn prism(&self, parts: &Parts, wanted: Wanted) -> Piece {
        let outline = self.outline;
        let offsets = self.offsets(parts);
        let top = outline.points.len() as u32;
        let raised = |(&p, &part): (&Point3, &u32)| along(p, offsets[part as usize], 1.0);
        let wall = |[v, w]: [u32; 2]| match v < w {
            true => [[v, w, w + top], [v, w + top, v + top]],
            false => [[v, w, v + top], [w, w + top, v + top]],
        };
        let mut piece = Piece {
            points: outline
                .points
                .iter()
                .zip(&parts.of_points)
                .map(raised)
                .collect(),
            triangles: outline.edges().flat_map(wall).collect(),
            lid: self
                .lid()
                .lid
                .into_iter()
                .map(|triangle| triangle.map(|v| v + top))
                .collect(),
            ..Piece::default()
        };
        if !self.is_upward {
            turn_over(&mut piece.triangles);
        }

        if wanted != Wanted::None {
            let point = |v: u32| {
                if v < top {
                    outline.point(v)
                } else {
                    piece.points[(v - top) as usize]
                }
            };
            let positive =
                |[a, b, c, d]: [u32; 4]| match orient3d([a, b, c, d].map(point)).is_positive() {
                    true => [a, b, c, d],
                    false => [b, a, c, d],
                };
            let column = |mut triangle: [u32; 3]| {
                triangle.sort_unstable();
                let [a, b, c] = triangle;
                [
                    [a, b, c, c + top],
                    [a, b, b + top, c + top],
                    [a, a + top, b + top, c + top],
                ]
                .map(positive)
            };
            piece.cells = outline.triangles().into_iter().flat_map(column).collect();
        }
        piece
    }

    /// The way that each part goes on. They are exactly parallel, so that the parts cannot meet.
    fn offsets(&self, parts: &Parts) -> Vec<Point3> {
        let longest = self.longest_prism();
        let shares: Vec<_> = parts
            .tapers
            .iter()
            .map(|taper| (taper.straight_length() / longest).min(1.0))
            .collect();
        if shares.iter().all(|&share| share == 1.0) {
            return vec![self.offset(longest); shares.len()];
        }
        let unit = self.offset(longest / SHARES);
        shares
            .iter()
            .map(|share| unit.map(|x| x * (SHARES * share).ceil().max(1.0)))
            .collect()
    }
}
