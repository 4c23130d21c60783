//! Every kind of build, held or streamed, whole or by slabs, brought to one shape.

use std::ops::ControlFlow;

use anyhow::Result;
use delamina::{Algorithm, Delaunay, Duplicate, MeshRows, Outcome, Streamed};
use delamina_io::{Cells, MeshParts, Output, PointFile, Spool};

use crate::args;
use crate::progress::Bar;
use crate::report::{Report, note};

/// The result of any kind of build, in one shape.
#[derive(Default)]
pub(super) struct Built {
    corners: usize,
    count: u64,
    cells: Vec<u32>,
    neighbours: Vec<u32>,
    slab_starts: Option<Vec<usize>>,
    spool: Option<Spool>,
    pub(super) duplicates: Vec<Duplicate>,
    dimension: usize,
    algorithm: Algorithm,
    planes: usize,
    work: u64,
}

pub(super) fn build(
    job: &args::Delaunay,
    file: &PointFile,
    options: Delaunay<'_>,
    output: Option<&Output>,
) -> Result<Built> {
    let bar = Bar::new("triangulating");
    let options = options.control(bar.control(job.max_cells));
    let points = file.coordinates.as_chunks::<3>().0;
    let explain = |error| job.input.explain(file, error);
    let built = match file.dimension {
        3 if job.xy => {
            let seen: Vec<_> = points.iter().flat_map(|&[x, y, _]| [x, y]).collect();
            options.mesh_rows(&seen, 2).map(Built::from)
        }
        _ if job.stream => return stream(job, &options, file, output),
        _ if job.slabs => options.slabs(points).map(|slabs| Built {
            slab_starts: Some(slabs.result.starts.clone()),
            ..slabs.map(|slabs| MeshRows::from(slabs.mesh)).into()
        }),
        dimension => options
            .mesh_rows(&file.coordinates, dimension)
            .map(Built::from),
    };
    built.map_err(explain)
}

/// Streams the cells to a spool beside the output, if there is one.
fn stream(
    job: &args::Delaunay,
    options: &Delaunay<'_>,
    file: &PointFile,
    output: Option<&Output>,
) -> Result<Built> {
    let points = file.coordinates.as_chunks().0;
    let mut spool = output.map(Output::spool).transpose()?;
    let mut written = Ok(());
    let mut sink = |cell: &[u32]| {
        if let Some(error) = spool.as_mut().and_then(|spool| spool.push(cell).err()) {
            written = Err(error);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    };
    let built = if job.slabs {
        options
            .stream_slabs(points, |cell: [u32; 4]| sink(&cell))
            .map(|slabs| Built {
                slab_starts: Some(slabs.result.starts.clone()),
                ..slabs.map(|slabs| slabs.streamed).into()
            })
    } else {
        options
            .stream_rows(&file.coordinates, file.dimension, &mut sink)
            .map(Built::from)
    };
    written?;
    Ok(Built {
        corners: file.dimension + 1,
        spool,
        ..built.map_err(|error| job.input.explain(file, error))?
    })
}

impl From<Outcome<MeshRows>> for Built {
    fn from(
        Outcome {
            result,
            algorithm,
            planes,
            ..
        }: Outcome<MeshRows>,
    ) -> Self {
        let MeshRows {
            corners,
            cells,
            neighbours,
            duplicates,
            dimension,
            work,
            ..
        } = result;
        let count = (cells.len() / corners) as u64;
        Self {
            corners,
            count,
            cells,
            neighbours,
            duplicates,
            dimension,
            algorithm,
            planes,
            work,
            ..Self::default()
        }
    }
}

impl From<Outcome<Streamed>> for Built {
    fn from(
        Outcome {
            result,
            algorithm,
            planes,
            ..
        }: Outcome<Streamed>,
    ) -> Self {
        let Streamed {
            cells: count,
            duplicates,
            dimension,
            work,
            ..
        } = result;
        Self {
            count,
            duplicates,
            dimension,
            algorithm,
            planes,
            work,
            ..Self::default()
        }
    }
}

impl Built {
    pub(super) fn parts<'a>(
        &'a mut self,
        file: &'a PointFile,
        lifted: Option<&'a [f64]>,
        with_neighbours: bool,
    ) -> MeshParts<'a> {
        let cells = self
            .spool
            .take()
            .map_or(Cells::Held(&self.cells), Cells::Spooled);
        let (dimension, coordinates) = lifted
            .map_or((file.dimension, &file.coordinates[..]), |lifted| {
                (3, lifted)
            });
        let mut parts = MeshParts::new(dimension, coordinates, self.corners, cells);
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
                "the points span only {spanned} of {needed} dimensions, so there are no cells{advice}"
            ),
        );
    }
}
