//! Closes the solid where a layer has no slab on one side.

use geom_predicates::{Point3, Sign, orient3d};

use crate::outline::Outline;
use crate::piece::Piece;
use crate::stack::Stack;
use crate::vector::along;
use crate::{Caps, Reconstruction};

/// The most of a gap that the cap on one side of it may take.
const GAP_SHARE: f64 = 0.45;

/// The cap before layer `at` (side 0) or after it (side 1). A layer with no slab at all has `thickness`.
pub(crate) fn cap(stack: &Stack, at: usize, side: usize, thickness: f64, options: &Reconstruction) -> Piece {
    let (beyond, behind) = (stack.beside(at, side), stack.beside(at, 1 - side));
    let is_upward = match (beyond, behind) {
        (Some((other, _)), _) => stack.side(at, other) == Sign::Positive,
        (None, Some((other, _))) => stack.side(at, other) == Sign::Negative,
        (None, None) => side == 1,
    };
    let length = match (stack.joined_beside(at, 1 - side), options.caps) {
        (None, _) => Some(thickness / 2.0),
        (Some((_, step)), Caps::Half) => Some(stack.steps[step] / 2.0),
        (Some(_), Caps::Flat | Caps::Open) => None,
    };
    let room = beyond.map_or(f64::INFINITY, |(_, step)| GAP_SHARE * stack.steps[step]);
    let outline = &stack.layers[at].outline;
    let mut piece = Piece { layers: at..at + 1, ..Piece::default() };
    if let Some(length) = length {
        extrude(&mut piece, outline, offset(outline, length.min(room), is_upward), options.with_cells);
    }
    let top = piece.points.len() as u32;
    piece.lid = outline.triangles.iter().map(|triangle| triangle.map(|v| v + top)).collect();
    if !is_upward {
        piece.lid.iter_mut().chain(&mut piece.triangles).for_each(|triangle| triangle.swap(0, 1));
    }
    piece
}

/// A vector of the grid, so that the plane moves exactly. Two steps of the grid always leave the plane.
fn offset(outline: &Outline, length: f64, is_upward: bool) -> Point3 {
    let grid = outline.plane.grid();
    let steps = (length / grid).max(2.0) * if is_upward { 1.0 } else { -1.0 };
    outline.plane.normal().map(|x| (x * steps).round() * grid)
}

/// Builds the walls of a prism over the region, facing outward if it rises along the normal.
///
/// Each upright quadrilateral is split from the foot of its lesser point to the top of its greater.
fn extrude(piece: &mut Piece, outline: &Outline, offset: Point3, with_cells: bool) {
    let top = outline.points.len() as u32;
    piece.points = outline.points.iter().map(|&p| along(p, offset, 1.0)).collect();
    let wall = |[v, w]: [u32; 2]| {
        if v < w {
            [[v, w, w + top], [v, w + top, v + top]]
        } else {
            [[v, w, v + top], [w, w + top, v + top]]
        }
    };
    piece.triangles = outline.edges().flat_map(wall).collect();
    if with_cells {
        let point =
            |v: u32| v.checked_sub(top).map_or_else(|| outline.point(v), |v| piece.points[v as usize]);
        let upright = |[a, b, c, d]: [u32; 4]| {
            if orient3d([a, b, c, d].map(point)).is_positive() { [a, b, c, d] } else { [b, a, c, d] }
        };
        let prism = |mut triangle: [u32; 3]| {
            triangle.sort_unstable();
            let [a, b, c] = triangle;
            [[a, b, c, c + top], [a, b, b + top, c + top], [a, a + top, b + top, c + top]].map(upright)
        };
        piece.cells = outline.triangles.iter().copied().flat_map(prism).collect();
    }
}
