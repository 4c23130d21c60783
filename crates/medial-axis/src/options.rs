//! The choices, the result, and the way from the one to the other.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use cdt_hier::LayerMesh;
use geom_predicates::Point2;
use geom_predicates::planar::scale_for;
use simplex_mesh::{BuildError, Control, ensure_memory};
use site_order::bounding_box;

use crate::boundary::Boundary;
use crate::graph::Graph;
use crate::slivers::{self, Peeled};
use crate::{division, prune};

/// The most bytes that are held for each corner of a polygon, beside the vertices that a tolerance
/// adds.
const CORNER_BYTES: usize = 2048;

/// How to trace the medial axis.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct MedialAxis {
    tolerance: Option<f64>,
    significance: Option<f64>,
    is_centre_line: bool,
    control: Control,
}

/// The medial axes of the polygons of a layer.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The vertices.
    pub points: Vec<Point2>,
    /// The distance of each from the boundary.
    pub radii: Vec<f64>,
    /// The lines, polygon after polygon. They meet only at their ends.
    pub lines: Vec<Line>,
}

/// A stretch of an axis from one end or fork to the next, or a whole loop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// The polygon that it is in.
    pub polygon: u32,
    /// Its vertices, as positions in the [points](Axis::points). A loop ends where it starts.
    pub vertices: Vec<u32>,
}

/// Why there is no axis.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AxisError {
    /// The tolerance is not above zero.
    #[error("the tolerance must be above zero, and is {0}")]
    Tolerance(f64),
    /// The length to prune by is negative, or not a number.
    #[error("the length to prune by must be zero or more, and is {0}")]
    Prune(f64),
    /// The triangles are not those of the points.
    #[error("the mesh was not built from these points")]
    Mismatch,
    /// The vertices are too many for the control or the memory, or the control said to stop.
    #[error(transparent)]
    Ended(#[from] BuildError),
}

impl MedialAxis {
    /// The whole axis, to within a hundredth of the radius at each place.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also keeps the lines within this `distance` of the true axis, though no nearer than a
    /// billionth of the radius.
    pub fn tolerance(self, distance: f64) -> Self {
        Self {
            tolerance: Some(distance),
            ..self
        }
    }

    /// Removes each branch that reaches less than this `length` beyond the disk from which it
    /// forks.
    ///
    /// Loops stay, and the main line keeps its length but for the forks into its last corners.
    pub fn prune(self, length: f64) -> Self {
        Self {
            significance: Some(length),
            ..self
        }
    }

    /// Keeps only the way between two places that are far apart, which passes each hole on its
    /// wider side.
    pub fn centre_line(self) -> Self {
        Self {
            is_centre_line: true,
            ..self
        }
    }

    /// Sets a limit on the straight pieces of the lines, and a callback for the progress.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// The axis of each polygon in `mesh`, which is that of a layer over `points`. Lines and spots
    /// have no effect on it.
    ///
    /// # Errors
    /// A length makes no sense, or the control has ended the work.
    pub fn trace<const D: usize>(
        &self,
        points: &[[f64; D]],
        mesh: &LayerMesh<D>,
    ) -> Result<Axis, AxisError> {
        if let Some(tolerance) = self
            .tolerance
            .filter(|tolerance| tolerance.is_nan() || *tolerance <= 0.0)
        {
            return Err(AxisError::Tolerance(tolerance));
        }
        if let Some(length) = self
            .significance
            .filter(|length| length.is_nan() || *length < 0.0)
        {
            return Err(AxisError::Prune(length));
        }
        if !mesh.fits(points) {
            return Err(AxisError::Mismatch);
        }
        let polygons = slivers::peel(points, mesh);
        let corner_count = |(_, polygon): &(u32, &Peeled)| polygon.corners().count();
        let control = self.control.for_mesh();
        let pieces = AtomicU64::new(0);
        let report = |more: usize| {
            control.report(pieces.fetch_add(more as u64, Relaxed) + more as u64, None)
        };
        let axes = work_share::map_by_size((0..).zip(&polygons), corner_count, |numbered| {
            ensure_memory(CORNER_BYTES * corner_count(&numbered))?;
            self.trace_polygon(numbered, &|corner| mesh.place(points, corner), &report)
        });

        let mut whole = Axis::default();
        for axis in axes {
            whole.append(axis?);
        }
        Ok(whole)
    }

    fn trace_polygon(
        &self,
        (number, polygon): (u32, &Peeled),
        place: &dyn Fn(u32) -> Point2,
        report: &dyn Fn(usize) -> Result<(), BuildError>,
    ) -> Result<Axis, BuildError> {
        let scale = scale_for(bounding_box(polygon.corners().map(place)));
        let scaled = |corner: u32| place(corner).map(|x| x * scale);
        let tolerance = self.tolerance.unwrap_or(f64::INFINITY) * scale;
        let mut graph = Graph::with_joints(polygon.corners(), scaled);
        for thread in &polygon.threads {
            let ends = thread.map(|end| graph.leaf_at(end, scaled(end)));
            graph.edges.push(ends);
        }
        for part in &polygon.parts {
            let boundary = Boundary::new(part, scaled, &mut graph);
            division::divide(boundary, tolerance, &mut graph, report)?;
        }
        graph.merge_equal_disks();
        let significance = self.significance.map(|length| length * scale);
        if self.is_centre_line {
            prune::prune(&mut graph, |radius| significance.unwrap_or(radius));
            prune::keep_main_way(&mut graph);
        } else if let Some(length) = significance.filter(|&length| length > 0.0) {
            prune::prune(&mut graph, |_| length);
        }
        Ok(graph.into_axis(number, scale))
    }
}

impl Axis {
    fn append(&mut self, mut other: Self) {
        for vertex in other.lines.iter_mut().flat_map(|line| &mut line.vertices) {
            *vertex += self.points.len() as u32;
        }
        self.points.append(&mut other.points);
        self.radii.append(&mut other.radii);
        self.lines.append(&mut other.lines);
    }
}
