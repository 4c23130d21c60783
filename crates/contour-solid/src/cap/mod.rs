//! Closes the solid where a layer has no slab on one side.

mod dome;
mod prism;

use geom_predicates::{Point3, Sign};
use simplex_mesh::BuildError;

use crate::Caps;
use crate::outline::Outline;
use crate::piece::Piece;
use crate::slab::Settings;
use crate::stack::{AFTER, Neighbour, Stack};
use crate::taper::{Behind, Parts, Taper};

/// The most of a gap that the cap on one side of it may take.
const GAP_SHARE: f64 = 0.45;

/// The shape of the cap on one part, by the formula of the round cap. A straight one has no radius.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    radius: f64,
    /// How far it reaches from the plane.
    pub height: f64,
    /// The `a` of the formula.
    pointedness: f64,
}

impl Profile {
    fn straight(height: f64) -> Self {
        Self {
            radius: 0.0,
            height,
            pointedness: 0.0,
        }
    }

    /// How far inside its rim the cap is at `height`.
    pub fn inset(self, height: f64) -> f64 {
        let u = (height / self.height).min(1.0);
        self.radius
            * (1.0
                - (1.0 - self.pointedness * u - (1.0 - self.pointedness) * u * u)
                    .max(0.0)
                    .sqrt())
    }
}

/// One side of a layer, where the solid ends.
pub(crate) struct End<'a> {
    outline: &'a Outline,
    behind: Option<Behind<'a>>,
    /// Whether it faces the way of the plane's normal.
    is_upward: bool,
    /// The thickness of the slice that it is the middle of.
    thickness: f64,
    /// How far it may reach.
    room: f64,
}

impl<'a> End<'a> {
    /// The end on `side` of layer `at`. A layer with no slab at all is `lone_thickness` thick.
    pub(crate) fn new(
        stack: &'a Stack,
        at: usize,
        side: usize,
        shears: &[Point3],
        lone_thickness: f64,
    ) -> Self {
        let beyond = stack.beside(at, side);
        let is_upward = match (beyond, stack.beside(at, 1 - side)) {
            (Some(beyond), _) => stack.side(at, beyond.layer) == Sign::Positive,
            (None, Some(behind)) => stack.side(at, behind.layer) == Sign::Negative,
            (None, None) => side == AFTER,
        };
        // A wedge is narrowest toward its hinge.
        let width = |beyond: Neighbour| match stack.is_parallel {
            true => beyond.span.length,
            false => beyond
                .span
                .length
                .min(2.0 * stack.layers[at].headroom(&stack.layers[beyond.layer])),
        };
        let behind = stack.behind(at, 1 - side, shears);
        Self {
            outline: &stack.layers[at].outline,
            behind,
            is_upward,
            thickness: behind.map_or(lone_thickness, |behind| behind.step),
            room: beyond.map_or(f64::INFINITY, |beyond| GAP_SHARE * width(beyond)),
        }
    }

    /// The cap, and how many Delaunay cells it took.
    pub(crate) fn close(
        &self,
        caps: Caps,
        settings: &Settings,
    ) -> Result<(Piece, u64), BuildError> {
        if self.stops_at_plane(caps) {
            return Ok((self.lid(), 0));
        }
        let parts = Parts::of(self.outline, self.behind);
        if caps == Caps::Round
            && let Some(dome) = self.dome(&parts, settings)?
        {
            return Ok(dome);
        }
        Ok((self.prism(&parts, settings.wanted), 0))
    }

    /// The cap on each of the [`Parts`], and the way that they lean over a unit of height.
    pub(crate) fn profiles(&self, caps: Caps) -> (Vec<Profile>, Point3) {
        let tapers = Parts::of(self.outline, self.behind).tapers.into_iter();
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

    /// A layer that is joined to no other would then have no volume.
    fn stops_at_plane(&self, caps: Caps) -> bool {
        self.behind.is_some() && matches!(caps, Caps::Flat | Caps::Open)
    }

    fn longest_prism(&self) -> f64 {
        (self.thickness / 2.0).min(self.room)
    }

    /// The region itself.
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
        let steps = (length / grid).max(2.0) * if self.is_upward { 1.0 } else { -1.0 };
        self.outline
            .plane
            .normal()
            .map(|x| (x * steps).round() * grid)
    }
}

fn turn_over(triangles: &mut [[u32; 3]]) {
    for triangle in triangles {
        triangle.swap(0, 1);
    }
}
