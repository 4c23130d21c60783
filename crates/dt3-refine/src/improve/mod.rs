//! What follows refinement: the surface is fitted to the domain's, and slivers are removed.
//!
//! The mesh stops being Delaunay here. Every change replaces cells by positive ones with the same
//! outer facets, or moves a vertex so that its cells stay positive, and exact signs decide that. So
//! the surfaces still cannot cross.
//!
//! Slivers go by hill climbing (Freitag and Ollivier-Gooch 1997; Klingner and Shewchuk 2007): a
//! change is made only if the worst cell that it makes is better than the worst that it replaces.

mod collapse;
mod fit;
mod flips;
mod renumber;
mod replace;
mod smoothing;
mod split;

use bowyer_watson::Complex;
use geom_predicates::{Point3, orient3d};
use simplex_mesh::{BuildError, Control};

use crate::batches;
use crate::goal::{FAIR_TRIANGLE, Goal, Kind};
use crate::simplex::quality;
use crate::tetrahedra::Tetrahedra;

/// The sine of the dihedral angle, 20°, under which a cell gets the cheap remedies.
const FAIR: f64 = 0.343;

/// That of the angle, 17°, under which it gets them all.
const POOR: f64 = 0.292;

/// A change must gain this much, so that no time goes on trifles.
const GAIN: f64 = 0.002;

/// The effort of the first passes. All later ones are drastic.
const EFFORTS: [Effort; 5] = [
    Effort::Gentle,
    Effort::Gentle,
    Effort::Firm,
    Effort::Firm,
    Effort::Firm,
];

/// The most passes over the cells that are still bad. Nearly always, nothing changes well before
/// that.
const PASSES: usize = 24;

/// The control is told once in this many cells.
const REPORT: usize = 256;

pub(crate) fn run(
    mesh: Tetrahedra<Complex>,
    goal: &Goal<'_>,
    control: &Control,
) -> Result<Tetrahedra<Complex>, BuildError> {
    let mut improver = Improver {
        mesh: renumber::along_a_curve(&mesh),
        goal,
        control,
        effort: Effort::Gentle,
        free: Vec::new(),
        changed: Vec::new(),
    };
    drop(mesh);
    improver.fit()?;
    if goal.kind == Kind::Solid {
        improver.remove_slivers()?;
    }
    Ok(improver.mesh)
}

/// A cell that may be made.
#[derive(Clone, Copy)]
struct Cell {
    corners: [u32; 4],
    material: u32,
}

/// What a change is to improve.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// The shapes of the cells of the result. The others need only be positive.
    Result,
    /// Those of all cells, to make room for a vertex to move. The surface stays as it is.
    Room,
}

/// How much of the surface's good looks a change may cost. It stays within the tolerance whatever
/// this is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effort {
    /// Its vertices move only along it, in the directions that leave the volume of each material as
    /// it is.
    Gentle,
    /// They may move anywhere.
    Firm,
    /// Its triangles may also get thin, and turn far.
    Drastic,
}

impl Effort {
    /// The sine of the least angle that a triangle may be given: 13° at the most effort.
    fn least_sine(self) -> f64 {
        if self == Self::Drastic {
            0.22
        } else {
            FAIR_TRIANGLE
        }
    }

    /// The cosine of the greatest angle by which a triangle may turn.
    fn least_cosine(self) -> f64 {
        match self {
            Self::Gentle => 0.8,
            Self::Firm => 0.5,
            Self::Drastic => 0.0,
        }
    }
}

struct Improver<'a> {
    mesh: Tetrahedra<Complex>,
    goal: &'a Goal<'a>,
    control: &'a Control,
    effort: Effort,
    /// Dead cells.
    free: Vec<u32>,
    /// The cells that have been made or changed in this pass.
    changed: Vec<u32>,
}

impl Improver<'_> {
    fn remove_slivers(&mut self) -> Result<(), BuildError> {
        let mut candidates: Vec<_> = self
            .mesh
            .cells()
            .filter(|&cell| self.is_judged(cell))
            .collect();
        for pass in 0..PASSES {
            self.effort = *EFFORTS.get(pass).unwrap_or(&Effort::Drastic);
            let bound = if self.effort == Effort::Gentle {
                FAIR
            } else {
                POOR
            };
            let scores = batches::map(&candidates, self.control, |&cell| self.score_of(cell))?;
            let bad = candidates
                .into_iter()
                .zip(scores)
                .filter(|&(_, score)| score < bound);
            let bad: Vec<_> = bad.map(|(cell, _)| cell).collect();

            self.changed.clear();
            for (done, &cell) in bad.iter().enumerate() {
                if done.is_multiple_of(REPORT) {
                    self.control.report(0, None)?;
                }
                if self.mesh.is_alive(cell) && self.score_of(cell) < bound {
                    self.improve(cell, bound);
                }
            }
            if self.changed.is_empty() && self.effort == Effort::Drastic {
                break;
            }
            candidates = std::mem::take(&mut self.changed);
            candidates.extend(bad);
            candidates.sort_unstable();
            candidates.dedup();
            candidates.retain(|&cell| self.mesh.is_alive(cell) && self.is_judged(cell));
        }
        Ok(())
    }

    /// Tries the remedies on `cell`, from the cheapest on, until it is gone or has reached the
    /// score `bound`.
    fn improve(&mut self, cell: u32, bound: f64) {
        if self.flip_away(cell, Aim::Result) {
            return;
        }
        for vertex in self.mesh.corners(cell) {
            if self.effort > Effort::Gentle {
                self.make_room_around(vertex);
            }
            if self.smooth(vertex) && self.score_of(cell) >= bound {
                return;
            }
        }
        if self.effort == Effort::Gentle {
            return;
        }
        let is_gone = self.collapse(cell);
        if !is_gone && self.effort == Effort::Drastic {
            self.split(cell);
        }
    }

    /// Whether the shape of `cell` matters.
    fn is_judged(&self, cell: u32) -> bool {
        self.goal.square_limit(self.mesh.material(cell)).is_some()
    }

    fn cell(&self, cell: u32) -> Cell {
        Cell {
            corners: self.mesh.corners(cell),
            material: self.mesh.material(cell),
        }
    }

    fn score_of(&self, cell: u32) -> f64 {
        self.score(self.cell(cell), Aim::Result)
    }

    /// How good `cell` is, up to 1. It is negative if the cell must not be made.
    #[inline]
    fn score(&self, cell: Cell, aim: Aim) -> f64 {
        let corners = self.mesh.points(cell.corners);
        match (self.goal.square_limit(cell.material), aim) {
            (Some(limit), _) => quality(corners, limit),
            (None, Aim::Room) => quality(corners, f64::INFINITY),
            (None, Aim::Result) if is_positive(corners) => 1.0,
            (None, Aim::Result) => -1.0,
        }
    }

    /// The least score among `cells`.
    fn worst(&self, cells: &[u32], aim: Aim) -> f64 {
        cells
            .iter()
            .map(|&cell| self.score(self.cell(cell), aim))
            .fold(1.0, f64::min)
    }
}

#[inline]
fn is_positive(corners: [Point3; 4]) -> bool {
    orient3d(corners).is_positive()
}
