//! The build itself: held in memory or streamed, whole or by slabs. Each kind gives a [`Built`].

use std::ops::ControlFlow;

use anyhow::Result;
use delamina::{Algorithm, Delaunay, Duplicate, MeshRows, Outcome, Streamed};
use delamina_io::{Cells, MeshParts, Output, PointFile, Spool};

use super::job::Job;
use crate::progress::Bar;
use crate::report::{Report, note};

/// The result of any kind of build, in one shape.
#[derive(Default)]
pub(super) struct Built {
    corners: usize,
    /// The number of cells, even if they were not kept.
    count: u64,
    /// Empty if the cells were streamed, as `neighbours` is.
    cells: Vec<u32>,
    neighbours: Vec<u32>,
    slab_starts: Option<Vec<usize>>,
    /// The cells on disk, if they were streamed for an output.
    spool: Option<Spool>,
    pub(super) duplicates: Vec<Duplicate>,
    /// The number of dimensions that the points span.
    dimension: usize,
    algorithm: Algorithm,
    planes: usize,
    work: u64,
}

pub(super) fn build(
    job: &Job,
    file: &PointFile,
    options: Delaunay<'_>,
    output: Option<&Output>,
) -> Result<Built> {
    let bar = Bar::new("triangulating");
    let options = options.control(bar.control(job.max_cells));
    let points = file.coordinates.as_chunks::<3>().0;
    let built = if job.xy && file.dimension == 3 {
        let in_plane: Vec<_> = points.iter().flat_map(|&[x, y, _]| [x, y]).collect();
        options.mesh_rows(&in_plane, 2).map(Built::from)
    } else if job.stream {
        return stream(job, &options, file, output);
    } else if job.slabs {
        options.slabs(points).map(|outcome| {
            let slab_starts = Some(outcome.result.starts.clone());
            let whole = outcome.map(|slabs| MeshRows::from(slabs.mesh));
            Built {
                slab_starts,
                ..Built::from(whole)
            }
        })
    } else {
        let outcome = options.mesh_rows(&file.coordinates, file.dimension);
        outcome.map(Built::from)
    };
    built.map_err(|error| job.input.explain(file, error))
}

/// Streams the cells to a spool beside the output, if there is one.
fn stream(
    job: &Job,
    options: &Delaunay<'_>,
    file: &PointFile,
    output: Option<&Output>,
) -> Result<Built> {
    let points = file.coordinates.as_chunks().0;
    let mut spool = output.map(Output::spool).transpose()?;

    // A sink cannot return an error, so it leaves it here and stops the build.
    let mut written = Ok(());
    let mut sink = |cell: &[u32]| {
        if let Some(spool) = &mut spool
            && let Err(error) = spool.push(cell)
        {
            written = Err(error);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    };
    let built = if job.slabs {
        let outcome = options.stream_slabs(points, |cell: [u32; 4]| sink(&cell));
        outcome.map(|outcome| {
            let slab_starts = Some(outcome.result.starts.clone());
            let whole = outcome.map(|slabs| slabs.streamed);
            Built {
                slab_starts,
                ..Built::from(whole)
            }
        })
    } else {
        let outcome = options.stream_rows(&file.coordinates, file.dimension, &mut sink);
        outcome.map(Built::from)
    };

    // The spool's error comes first, since the build's would say only that it was stopped.
    written?;
    let built = built.map_err(|error| job.input.explain(file, error))?;
    Ok(Built {
        corners: file.dimension + 1,
        spool,
        ..built
    })
}

impl From<Outcome<MeshRows>> for Built {
    fn from(outcome: Outcome<MeshRows>) -> Self {
        let mesh = outcome.result;
        Self {
            corners: mesh.corners,
            count: (mesh.cells.len() / mesh.corners) as u64,
            cells: mesh.cells,
            neighbours: mesh.neighbours,
            duplicates: mesh.duplicates,
            dimension: mesh.dimension,
            algorithm: outcome.algorithm,
            planes: outcome.planes,
            work: mesh.work,
            ..Self::default()
        }
    }
}

impl From<Outcome<Streamed>> for Built {
    fn from(outcome: Outcome<Streamed>) -> Self {
        let streamed = outcome.result;
        Self {
            count: streamed.cells,
            duplicates: streamed.duplicates,
            dimension: streamed.dimension,
            algorithm: outcome.algorithm,
            planes: outcome.planes,
            work: streamed.work,
            ..Self::default()
        }
    }
}

impl Built {
    /// The mesh to be written, over the `lifted` coordinates if there are any. It takes the spool.
    pub(super) fn parts<'a>(
        &'a mut self,
        file: &'a PointFile,
        lifted: Option<&'a [f64]>,
        with_neighbours: bool,
    ) -> MeshParts<'a> {
        let cells = match self.spool.take() {
            Some(spool) => Cells::Spooled(spool),
            None => Cells::Held(&self.cells),
        };
        let mut parts = match lifted {
            Some(lifted) => MeshParts::new(3, lifted, self.corners, cells),
            None => MeshParts::new(file.dimension, &file.coordinates, self.corners, cells),
        };
        parts.neighbours = with_neighbours.then_some(&self.neighbours);
        parts.slab_starts = self.slab_starts.as_deref();
        parts.point_data = Some(&file.point_data);
        parts.crs = file.crs.as_ref();
        parts.space = file.declared.space;
        parts
    }

    pub(super) fn warn(&self, file: &PointFile) {
        warn_of_no_cells(file.count() as u64, self.dimension, self.corners - 1);
    }

    pub(super) fn describe(&self, report: &mut Report) {
        report.add("duplicates", self.duplicates.len());
        report.add("planes", self.planes);
        report.add("cells", self.count);
        report.add("algorithm", self.algorithm.name());
        if self.algorithm == Algorithm::Flips {
            report.add("flips", self.work);
        }
        report.set("dimension", self.dimension);
    }
}

/// Says why there are no cells, if so many `points` span fewer dimensions than are `needed`.
pub(super) fn warn_of_no_cells(points: u64, spanned: usize, needed: usize) {
    if points == 0 {
        note("warning", "there are no points, so there are no cells");
    } else if spanned < needed {
        let advice = if spanned == 2 && needed == 3 {
            "; --xy triangulates in x and y"
        } else {
            ""
        };
        note(
            "warning",
            format!(
                "the points span only {spanned} of {needed} dimensions, so there are no \
                 cells{advice}"
            ),
        );
    }
}
