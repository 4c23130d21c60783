//! The exact validator, in O(t log t) time for t cells.
//!
//! 1. Each cell must have points for corners, and be positively oriented.
//! 2. Cells with a common facet must lie on its opposite sides. This [glues](glue) them together.
//! 3. The neighbours that were given must be those that the gluing found.
//! 4. The cells must [fill](cover) what the [`Cover`] asks for.
//! 5. The mesh is Delaunay if, at each facet that is not fixed, the sphere of one cell leaves out
//!    the far corner of the other.
//!
//! After steps 1 and 2, the cells cover each point as often as their rim winds around it. If the
//! rim also faces away from an inner point that is covered once, and is convex at each ridge, the
//! cells fill a convex body exactly once.

mod cover;
mod glue;
mod slots;

use std::collections::HashSet;

use geom_predicates::general::{in_sphere, orientation};

use self::slots::Checked;
use crate::{Cover, Fault, MAX_CELLS, RIM, Verdict};

/// Checks cells of `D + 1` corners, in two to six dimensions. Triangles in space are read in x and
/// y.
///
/// ```
/// use simplex_mesh::{Cover, Fault, check};
///
/// let points = [[0.0, 0.0, 0.0], [9.0, 0.0, 0.0], [5.0, 1.0, 0.0], [5.0, -1.0, 0.0]];
/// assert!(check(&points, &[[0, 3, 2], [1, 2, 3]], None, Cover::Hull)?.violation.is_none());
/// assert!(check(&points, &[[0, 1, 2], [1, 0, 3]], None, Cover::Hull)?.violation.is_some());
/// assert_eq!(check(&points, &[[0, 1, 2]], None, Cover::Hull), Err(Fault::Unused(3)));
/// # Ok::<(), Fault>(())
/// ```
///
/// # Errors
/// The first fault found.
pub fn check<const D: usize, const N: usize>(
    points: &[[f64; D]],
    cells: &[[u32; N]],
    neighbours: Option<&[[u32; N]]>,
    cover: Cover<'_>,
) -> Result<Verdict, Fault> {
    site_order::check(points)?;
    let parts = match cover {
        Cover::Hull | Cover::Any => None,
        Cover::Parts(labels) | Cover::Regions(labels, _) | Cover::Outlined(labels, _) => {
            Some(labels)
        }
    };
    let fixed_edges = match cover {
        Cover::Hull | Cover::Any | Cover::Parts(_) => None,
        Cover::Regions(_, edges) | Cover::Outlined(_, edges) => Some(edges),
    };
    let mesh = Checked {
        points,
        cells,
        parts,
    };
    mesh.check_lengths(neighbours)?;
    mesh.check_cells()?;

    // Regions may overlap each other, so each is glued on its own. Convex parts are glued as one.
    let has_regions = fixed_edges.is_some();
    let links = mesh.glue(|cell| if has_regions { mesh.part(cell) } else { 0 })?;
    if let Some(neighbours) = neighbours {
        mesh.check_neighbours(&links, neighbours)?;
    }

    let fixed_edges = fixed_edges.unwrap_or_default().iter();
    let fixed: HashSet<_> = fixed_edges.map(|&[a, b]| [a.min(b), a.max(b)]).collect();
    match cover {
        Cover::Hull | Cover::Parts(_) => {
            mesh.check_convex(&links)?;
            mesh.check_used()?;
        }
        Cover::Outlined(..) => mesh.check_outlines(&links, &fixed)?,
        Cover::Any | Cover::Regions(..) => {}
    }
    Ok(Verdict {
        violation: mesh.first_violation(&links, &fixed),
    })
}

impl<const D: usize, const N: usize> Checked<'_, D, N> {
    fn check_lengths(&self, neighbours: Option<&[[u32; N]]>) -> Result<(), Fault> {
        let count = self.cells.len();
        // Every slot must fit in a `u32`, and be less than `RIM`.
        let most_cells = MAX_CELLS.min(u64::from(RIM) / N as u64);
        let is_valid = count as u64 <= most_cells
            && neighbours.is_none_or(|neighbours| neighbours.len() == count)
            && self.parts.is_none_or(|labels| labels.len() == count);
        if is_valid {
            Ok(())
        } else {
            Err(Fault::Lengths)
        }
    }

    fn check_cells(&self) -> Result<(), Fault> {
        for (cell, corners) in self.cells.iter().enumerate() {
            if corners
                .iter()
                .any(|&corner| corner as usize >= self.points.len())
            {
                return Err(Fault::NoSuchPoint(cell));
            }
            if !orientation(self.corners(cell)).is_positive() {
                return Err(Fault::Inverted(cell));
            }
        }
        Ok(())
    }

    /// The first cell whose sphere holds the corner beyond one of its facets, and that corner.
    /// Facets that are `fixed` edges are passed over.
    fn first_violation(&self, links: &[u32], fixed: &HashSet<[u32; 2]>) -> Option<(usize, usize)> {
        for slot in 0..links.len() {
            let Some(other) = self.across(links, slot) else {
                continue;
            };
            // The test gives the same answer from both cells, so the earlier one makes it.
            if other < slot || self.is_among(fixed, slot) {
                continue;
            }
            let cell = slot / N;
            let apex = self.corner_at(other);
            if in_sphere(self.corners(cell), self.points[apex]).is_positive() {
                return Some((cell, apex));
            }
        }
        None
    }
}
