//! The result of a reconstruction.

use std::fmt;

use geom_predicates::Point3;
use simplex_mesh::MeshView;

use crate::{Shape, Warning};

/// A surface through the contours, and what is known of it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solid {
    /// The corners of the triangles. No two are equal.
    pub points: Vec<Point3>,
    /// The surface. Each triangle is counterclockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The corners of cells that are not on the surface. Their numbers follow those of `points`.
    pub inner_points: Vec<Point3>,
    /// Positively oriented tetrahedra that fill the solid and meet face to face,
    /// if they were [asked for](crate::Reconstruction::with_cells).
    pub cells: Vec<[u32; 4]>,
    /// The volume. Open ends count as closed by their planes.
    pub volume: f64,
    /// The sum of each section's area times the thickness of its slice, which is how planning
    /// systems measure volume.
    pub area_times_spacing: f64,
    /// The centre of the volume.
    pub centroid: Point3,
    /// The area of the triangles.
    pub area: f64,
    /// The parts, holes and cavities. Open ends count as closed by their planes.
    pub shape: Shape,
    /// How many planes have an area.
    pub planes: usize,
    /// The median distance between neighbouring planes, or the thickness of the only one.
    pub spacing: f64,
    /// The neighbouring planes that were too far apart to be joined.
    pub gaps: Vec<[PlaneName; 2]>,
    /// How many of `points` are not points of the contours.
    pub added: usize,
    /// What was changed in the contours.
    pub repairs: Repairs,
    /// What a person should be told.
    pub warnings: Vec<Warning>,
}

/// Tells the caller which plane is meant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlaneName {
    /// Its first ring, counting from 0.
    pub ring: usize,
    /// Its signed distance from the origin: z, if it is level.
    pub height: f64,
}

impl fmt::Display for PlaneName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the plane of ring {} (height {})",
            self.ring, self.height as f32
        )
    }
}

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
    /// Places where a point was a hair from an edge or a corner, and was joined to it.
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

    pub(crate) fn weld(&mut self, distance: f64) {
        self.welds += 1;
        self.nudge(distance);
    }

    pub(crate) fn nudge(&mut self, distance: f64) {
        self.greatest_nudge = self.greatest_nudge.max(distance);
    }
}

impl Solid {
    /// The corners of [`cells`](Self::cells): the points, and then the inner points.
    pub fn all_points(&self) -> Vec<Point3> {
        [&self.points[..], &self.inner_points].concat()
    }

    /// The surface, for a writer or a query.
    pub fn view(&self) -> MeshView<'_, 3, 3> {
        MeshView::new(&self.points, &self.triangles)
    }
}
