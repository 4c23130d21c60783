//! Progress, limits and stopping, as the threads of all the regions of a build share them.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

use simplex_mesh::{BuildError, Control};

use crate::graph::Tangled;

/// The points after which the progress is reported: a few milliseconds' worth.
pub(crate) const REPORT_POINTS: usize = 1 << 12;

/// The caller's [`Control`], with the progress that is reported to it.
pub(crate) struct Watch {
    control: Control,
    /// The number of points of all regions.
    points: usize,
    /// How many points have been passed. A region that must be built again counts again.
    passed: AtomicUsize,
    /// Set once the callback has said to stop, which then stops every thread and every later
    /// region.
    is_stopped: AtomicBool,
}

/// Why an attempt at a region gave no triangles.
#[derive(Debug)]
pub(crate) enum Failure {
    /// The edges must first be cut. See [`Tangled`].
    Tangled,
    /// The control or a lack of memory ended the build.
    Ended(BuildError),
}

impl From<Tangled> for Failure {
    fn from(_: Tangled) -> Self {
        Self::Tangled
    }
}

impl From<BuildError> for Failure {
    fn from(error: BuildError) -> Self {
        Self::Ended(error)
    }
}

impl Watch {
    pub(crate) fn new(control: Control, points: usize) -> Self {
        Self {
            control,
            points,
            passed: AtomicUsize::new(0),
            is_stopped: AtomicBool::new(false),
        }
    }

    /// The control for a step that reports on its own.
    pub(crate) fn for_part(&self) -> Control {
        self.control.for_part()
    }

    /// Counts `points` as passed, and now and then reports.
    pub(crate) fn pass(&self, points: usize) -> Result<(), BuildError> {
        let before = self.passed.fetch_add(points, Relaxed);
        if (before + points) / REPORT_POINTS > before / REPORT_POINTS {
            self.report()
        } else {
            Ok(())
        }
    }

    /// Reports the share that is done, and fails if the build is to stop.
    pub(crate) fn report(&self) -> Result<(), BuildError> {
        self.check()?;
        let done = (self.passed.load(Relaxed) as f64 / self.points.max(1) as f64).min(1.0);
        self.control
            .report(0, Some(done))
            .inspect_err(|_| self.stop())
    }

    /// Fails if the build has been told to stop.
    pub(crate) fn check(&self) -> Result<(), BuildError> {
        if self.is_stopped.load(Relaxed) {
            Err(BuildError::Stopped)
        } else {
            Ok(())
        }
    }

    /// Notes that the build has been told to stop.
    pub(crate) fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }
}

/// Counts the edges that one attempt at a region has made on all its threads, so that it fails
/// early if the triangles will be too many.
pub(crate) struct Tally<'a> {
    watch: &'a Watch,
    /// `None` if the points are collinear, so that edges bound no triangles.
    edges: Option<AtomicU64>,
}

impl<'a> Tally<'a> {
    pub(crate) fn new(watch: &'a Watch, has_area: bool) -> Self {
        Self {
            watch,
            edges: has_area.then(AtomicU64::default),
        }
    }

    /// Counts `points` as passed and `edges` as made, and fails if the triangles will be too many.
    pub(crate) fn add(&self, points: usize, edges: usize) -> Result<(), BuildError> {
        if let Some(counter) = &self.edges {
            let total = counter.fetch_add(edges as u64, Relaxed) + edges as u64;
            // No step leaves more edges than there are in the end. Each is then a side of a
            // triangle, so the triangles are at least a third as many.
            self.watch.control.admit(total / 3)?;
        }
        self.watch.pass(points)
    }
}
