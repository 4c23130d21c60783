//! The record of what was changed in the contours.

/// What was changed in the contours to make them the boundary of a region.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Repairs {
    /// The farthest that a point moved to lie on its plane's grid. On level planes that is about
    /// 10^-14 of the largest coordinate, or 10^-7 in single precision.
    pub greatest_move: f64,
    /// Rings that were left out because all their points lie on a line, or those of their plane do
    /// but for rounding.
    pub flat_rings: usize,
    /// Rings that were left out because they repeat another, from any start and in either
    /// direction.
    pub repeated_rings: usize,
    /// Points that were left out because they repeat the one before. A ring's closing point is not
    /// counted.
    pub repeated_points: usize,
    /// Edges that were left out in pairs because they retrace each other, as in a keyhole.
    pub retraced_edges: usize,
    /// Points that were added where edges cross.
    pub crossings: usize,
    /// Planes on which rings [partly overlap](crate::Overlaps).
    pub overlaps: usize,
    /// Places where a point all but touched an edge or a corner, and was joined to it.
    pub welds: usize,
    /// Points where the region touched itself, whose corners were cut off so that the surface is
    /// manifold.
    pub parted_corners: usize,
    /// Parts that were dropped for being below the [least
    /// volume](crate::Reconstruction::min_volume).
    pub dropped_parts: usize,
    /// Cavities that were filled for being below it.
    pub filled_cavities: usize,
    /// The farthest that welding or parting moved a contour.
    pub greatest_nudge: f64,
    /// Whether the finished surface was rounded to [single precision](crate::Precision::Single). It
    /// is then closed and manifold, but its thinnest triangles may be flat or cross their
    /// neighbours, and its thinnest cells may be turned inside out.
    pub rounded: bool,
}

impl Repairs {
    /// Each count, after the name of its field.
    pub fn counts(&self) -> impl Iterator<Item = (&'static str, usize)> + use<> {
        let counts = [
            ("flat_rings", self.flat_rings),
            ("repeated_rings", self.repeated_rings),
            ("repeated_points", self.repeated_points),
            ("retraced_edges", self.retraced_edges),
            ("crossings", self.crossings),
            ("overlaps", self.overlaps),
            ("welds", self.welds),
            ("parted_corners", self.parted_corners),
            ("dropped_parts", self.dropped_parts),
            ("filled_cavities", self.filled_cavities),
        ];
        counts.into_iter()
    }

    /// Adds the repairs made within one plane.
    pub(crate) fn include(&mut self, plane: &Self) {
        self.flat_rings += plane.flat_rings;
        self.retraced_edges += plane.retraced_edges;
        self.crossings += plane.crossings;
        self.overlaps += plane.overlaps;
        self.welds += plane.welds;
        self.parted_corners += plane.parted_corners;
        self.greatest_nudge = self.greatest_nudge.max(plane.greatest_nudge);
    }

    /// Counts a weld that moved a contour by `distance`.
    pub(crate) fn weld(&mut self, distance: f64) {
        self.welds += 1;
        self.nudge(distance);
    }

    /// Records that a repair moved a contour by `distance`.
    pub(crate) fn nudge(&mut self, distance: f64) {
        self.greatest_nudge = self.greatest_nudge.max(distance);
    }
}
