//! Closes the solid where a section has no slab on one side.
//!
//! A cap is a flat lid, a straight [prism] or a round [dome]. Each connected part of the region
//! gets a [`Profile`] of its own, from its width and how it [tapers](crate::taper).

mod dome;
mod prism;
mod profile;

use geom_predicates::{Point3, Sign};
use simplex_mesh::BuildError;

pub use self::profile::Profile;
use crate::Caps;
use crate::outline::Outline;
use crate::piece::{FilledPiece, Piece};
use crate::slab::SlabSettings;
use crate::stack::{AFTER, Neighbour, Stack};
use crate::taper::{Behind, RegionParts, Taper};

/// The most of a gap that the cap on one side of it may take.
const GAP_SHARE: f64 = 0.45;

/// One side of a section, where the solid ends.
pub(crate) struct SolidEnd<'a> {
    outline: &'a Outline,
    /// The section on its other side, if a slab joins the two.
    behind: Option<Behind<'a>>,
    /// Whether it faces the way of the plane's normal.
    is_upward: bool,
    /// The thickness of the slice that it is the middle of.
    thickness: f64,
    /// How far it may reach.
    room: f64,
}

impl<'a> SolidEnd<'a> {
    /// The end on `side` of section `at`. A section with no slab at all is `lone_thickness` thick.
    pub(crate) fn new(
        stack: &'a Stack,
        at: usize,
        side: usize,
        shears: &[Point3],
        lone_thickness: f64,
    ) -> Self {
        let beyond = stack.beside(at, side);
        let is_upward = if let Some(beyond) = beyond {
            stack.side(at, beyond.section) == Sign::Positive
        } else if let Some(behind) = stack.beside(at, 1 - side) {
            stack.side(at, behind.section) == Sign::Negative
        } else {
            side == AFTER
        };

        let width = |beyond: Neighbour| {
            if stack.is_parallel {
                return beyond.span.length;
            }
            // A wedge is narrowest toward its hinge.
            let headroom = stack.sections[at].headroom(&stack.sections[beyond.section]);
            beyond.span.length.min(2.0 * headroom)
        };
        let behind = stack.behind(at, 1 - side, shears);
        Self {
            outline: &stack.sections[at].outline,
            behind,
            is_upward,
            thickness: behind.map_or(lone_thickness, |behind| behind.step),
            room: beyond.map_or(f64::INFINITY, |beyond| GAP_SHARE * width(beyond)),
        }
    }

    /// Builds the cap. A dome for which the grid has no room becomes a prism.
    pub(crate) fn close(
        &self,
        caps: Caps,
        settings: &SlabSettings,
    ) -> Result<FilledPiece, BuildError> {
        if self.stops_at_plane(caps) {
            return Ok(FilledPiece::direct(self.lid()));
        }
        let parts = RegionParts::of(self.outline, self.behind);
        if caps == Caps::Round
            && let Some(dome) = self.dome(&parts, settings)?
        {
            return Ok(dome);
        }
        Ok(FilledPiece::direct(self.prism(&parts, settings.wanted)))
    }

    /// The cap on each of the [`RegionParts`], and the way that they lean over a unit of height.
    pub(crate) fn profiles(&self, caps: Caps) -> (Vec<Profile>, Point3) {
        let tapers = RegionParts::of(self.outline, self.behind)
            .tapers
            .into_iter();
        if self.stops_at_plane(caps) {
            return (tapers.map(|_| Profile::straight(0.0)).collect(), [0.0; 3]);
        }
        if caps == Caps::Round {
            let lean = self
                .behind
                .map_or([0.0; 3], |behind| behind.shear.map(|x| -x / behind.step));
            return (tapers.map(|taper| self.profile(taper)).collect(), lean);
        }
        let straight =
            |taper: Taper| Profile::straight(taper.straight_length().min(self.longest_prism()));
        (tapers.map(straight).collect(), [0.0; 3])
    }

    /// Whether the cap is a flat lid. A section that is joined to no other never gets one, since it
    /// would then have no volume.
    fn stops_at_plane(&self, caps: Caps) -> bool {
        self.behind.is_some() && matches!(caps, Caps::Flat | Caps::Open)
    }

    fn longest_prism(&self) -> f64 {
        (self.thickness / 2.0).min(self.room)
    }

    /// The flat cap: the triangles of the region, facing out of the solid.
    fn lid(&self) -> Piece {
        let mut lid = self.outline.triangles();
        if !self.is_upward {
            turn_over(&mut lid);
        }
        Piece {
            lid,
            ..Piece::default()
        }
    }

    /// A vector of the grid that leads about `length` out of the plane, so that points move by it
    /// exactly.
    fn offset(&self, length: f64) -> Point3 {
        let grid = self.outline.plane.grid();
        // Two steps of the grid always leave the plane.
        let sign = if self.is_upward { 1.0 } else { -1.0 };
        let steps = (length / grid).max(2.0) * sign;
        let normal = self.outline.plane.normal();
        normal.map(|x| (x * steps).round() * grid)
    }
}

fn turn_over(triangles: &mut [[u32; 3]]) {
    for triangle in triangles {
        triangle.swap(0, 1);
    }
}
