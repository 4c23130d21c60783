//! The state that all improvements share, and the score by which they judge a cell.

use bowyer_watson::Complex;
use geom_predicates::{Point3, orient3d};
use simplex_mesh::Control;

use crate::goal::{Goal, MIN_TRIANGLE_SINE};
use crate::simplex::quality;
use crate::tetrahedra::Tetrahedra;

/// The sine of 20°. A cell with a smaller dihedral angle gets the cheap remedies.
pub(super) const FAIR_QUALITY: f64 = 0.343;

/// The sine of 17°. A cell with a smaller dihedral angle gets all the remedies.
pub(super) const POOR_QUALITY: f64 = 0.292;

/// A change must raise the worst score by this much, so that no time goes on trifles.
pub(super) const MIN_GAIN: f64 = 0.002;

/// The control gets a report once in this many cells or vertices.
pub(super) const REPORT_INTERVAL: usize = 256;

/// A mesh that is being improved.
pub(super) struct Improver<'a> {
    pub(super) mesh: Tetrahedra<Complex>,
    pub(super) goal: &'a Goal<'a>,
    pub(super) control: &'a Control,
    pub(super) effort: Effort,
    /// The numbers of dead cells, which new cells take from the end.
    pub(super) free: Vec<u32>,
    /// The cells that have been made or changed in this pass.
    pub(super) changed: Vec<u32>,
}

/// The corners and the material of a cell, which need not be in the mesh.
#[derive(Clone, Copy)]
pub(super) struct CellSpec {
    pub(super) corners: [u32; 4],
    pub(super) material: u32,
}

impl CellSpec {
    /// The same cell with the vertex `new` in place of its corner `old`.
    #[inline]
    pub(super) fn with_corner_replaced(self, old: u32, new: u32) -> Self {
        let corners = self
            .corners
            .map(|corner| if corner == old { new } else { corner });
        Self { corners, ..self }
    }
}

/// What a change is to improve.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// The shapes of the cells of the result. The other cells need only be positive.
    Result,
    /// The shapes of all cells, to make room for a vertex to move. The surface stays as it is.
    Room,
}

/// How far a change may disturb the surface. The surface stays within the tolerance at any effort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    /// Vertices of the surface move only in the directions that keep the volume of each material.
    Gentle,
    /// Vertices of the surface may move in any direction.
    Firm,
    /// Triangles may also get thin, and turn far.
    Drastic,
}

impl Effort {
    /// The sine of the least angle that a triangle may be given: 13° at the most effort.
    pub(super) fn least_sine(self) -> f64 {
        match self {
            Self::Gentle | Self::Firm => MIN_TRIANGLE_SINE,
            Self::Drastic => 0.22,
        }
    }

    /// The cosine of the greatest angle by which a triangle may turn.
    pub(super) fn least_cosine(self) -> f64 {
        match self {
            Self::Gentle => 0.8,
            Self::Firm => 0.5,
            Self::Drastic => 0.0,
        }
    }
}

impl Improver<'_> {
    /// Whether `cell` will be in the result, so that its shape matters.
    pub(super) fn is_in_result(&self, cell: u32) -> bool {
        self.goal
            .max_square_edge(self.mesh.material(cell))
            .is_some()
    }

    pub(super) fn cell(&self, cell: u32) -> CellSpec {
        CellSpec {
            corners: self.mesh.corners(cell),
            material: self.mesh.material(cell),
        }
    }

    pub(super) fn score_of(&self, cell: u32) -> f64 {
        self.score(self.cell(cell), Aim::Result)
    }

    /// How good `cell` is, up to 1. The score is negative if the cell must not be made.
    #[inline]
    pub(super) fn score(&self, cell: CellSpec, aim: Aim) -> f64 {
        let corners = self.mesh.points(cell.corners);
        if let Some(limit) = self.goal.max_square_edge(cell.material) {
            return quality(corners, limit);
        }

        // The cell is no part of the result.
        match aim {
            Aim::Room => quality(corners, f64::INFINITY),
            Aim::Result if is_positive(corners) => 1.0,
            Aim::Result => -1.0,
        }
    }

    /// The least score among `cells`.
    pub(super) fn worst(&self, cells: &[u32], aim: Aim) -> f64 {
        let scores = cells.iter().map(|&cell| self.score(self.cell(cell), aim));
        scores.fold(1.0, f64::min)
    }
}

/// Whether a cell with these `corners` is positively oriented. The test is exact.
#[inline]
pub(super) fn is_positive(corners: [Point3; 4]) -> bool {
    orient3d(corners).is_positive()
}
