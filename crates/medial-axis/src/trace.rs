//! The entry point: the choices, and the steps from a mesh to its axis.
//!
//! 1. The [`slivers`] are taken out of the mesh, and what is left of each polygon gives a
//!    [`Boundary`].
//! 2. [`division`] finds the axis as a graph.
//! 3. The graph is [pruned](prune), and for a centre line cut down to its [`main_way`].
//! 4. Its edges are joined into [lines](crate::lines).

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use cdt_hier::LayerMesh;
use geom_predicates::Point2;
use geom_predicates::planar::scale_for;
use simplex_mesh::{BuildError, Control, ensure_memory};
use site_order::bounding_box;

use crate::boundary::Boundary;
use crate::graph::AxisGraph;
use crate::slivers::{self, Peeled};
use crate::{Axis, AxisError, division, main_way, prune};

/// The most bytes that are held for each corner of a polygon, beside the vertices that a tolerance
/// adds.
const CORNER_BYTES: usize = 2048;

/// How to trace the medial axis.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct MedialAxis {
    tolerance: Option<f64>,
    /// The length to prune by.
    significance: Option<f64>,
    is_centre_line: bool,
    control: Control,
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
        if let Some(tolerance) = self.tolerance
            && (tolerance.is_nan() || tolerance <= 0.0)
        {
            return Err(AxisError::Tolerance(tolerance));
        }
        if let Some(length) = self.significance
            && (length.is_nan() || length < 0.0)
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
            let total = pieces.fetch_add(more as u64, Relaxed) + more as u64;
            control.report(total, None)
        };
        let place = |corner: u32| mesh.place(points, corner);
        let axes = work_share::map_by_size((0..).zip(&polygons), corner_count, |numbered| {
            ensure_memory(CORNER_BYTES * corner_count(&numbered))?;
            let (number, polygon) = numbered;
            self.trace_polygon(number, polygon, &place, &report)
        });

        let mut whole = Axis::default();
        for axis in axes {
            whole.append(axis?);
        }
        Ok(whole)
    }

    /// The axis of one `polygon`. `report` is told how many edges are new.
    fn trace_polygon(
        &self,
        number: u32,
        polygon: &Peeled,
        place: &dyn Fn(u32) -> Point2,
        report: &dyn Fn(usize) -> Result<(), BuildError>,
    ) -> Result<Axis, BuildError> {
        let scale = scale_for(bounding_box(polygon.corners().map(place)));
        let scaled = |corner: u32| place(corner).map(|x| x * scale);
        let tolerance = self.tolerance.unwrap_or(f64::INFINITY) * scale;

        let mut graph = AxisGraph::with_joints(polygon.corners(), scaled);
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
            // Without a length to prune by, a branch must reach as far as the radius at its fork.
            prune::prune(&mut graph, |radius| significance.unwrap_or(radius));
            main_way::keep(&mut graph);
        } else if let Some(length) = significance.filter(|&length| length > 0.0) {
            prune::prune(&mut graph, |_| length);
        }
        Ok(graph.into_axis(number, scale))
    }
}
