//! `delamina voronoi`.

mod job;
mod view;
mod within;

use anyhow::{Result, anyhow};
use delamina::BuildError;
use delamina::voronoi::{Diagram, Error};
use delamina_io::{PointFile, Spelling};

pub(super) use self::job::Job;
pub use self::view::DiagramView;
use crate::input;
use crate::output::figure_output;
use crate::progress::Bar;
use crate::report::{Report, note, warn};
use crate::stopwatch::Stopwatch;

pub(crate) fn run(job: &Job) -> Result<Report> {
    let mut inputs = vec![job.path.as_path()];
    inputs.extend(job.within.iter().map(|path| path.as_path()));
    let output = figure_output(job.output.as_deref(), job.to.extension(), inputs)?;
    if job.walls || !job.within.is_empty() {
        return within::run(job, output.as_ref());
    }

    let mut stopwatch = Stopwatch::start();
    let file = job.read(output.as_ref())?;
    let points = job.points(&file)?;
    let read = stopwatch.lap();

    let bar = Bar::new("triangulating");
    let diagram = Diagram::with_control(job.metric, &points, &bar.control(job.max_cells));
    let diagram = diagram.map_err(|error| explain(job, &file, error))?;
    drop(bar);
    let edges = diagram.edges().count();
    let compute = stopwatch.lap();

    let source = DiagramView {
        points: &points,
        diagram: &diagram,
        view: job.view,
        crs: file.crs.as_ref(),
        file: Some(&file),
    };
    if let Some(output) = &output {
        output.write(&source)?;
        warn(output.warnings(&source, Spelling::Flag));
    }
    let write = stopwatch.lap();

    let mut report = input::describe(&file, None);
    if points.is_empty() {
        note("warning", "there are no points, so there are no cells");
    }
    report.add("duplicates", diagram.duplicates().len());
    report.add("cells", points.len() - diagram.duplicates().len());
    report.add("vertices", diagram.vertices().len());
    report.add("edges", edges);
    report.add("metric", job.metric.name());
    report.set("planes", 1);
    report.set("algorithm", delamina::Algorithm::Incremental.name());
    report.time(read, compute, write);
    Ok(report)
}

/// Words `error` with its place in the file, or the flag that caused it.
fn explain(job: &Job, file: &PointFile, error: Error) -> anyhow::Error {
    let path = job.path.display();
    match error {
        Error::Outside {
            index,
            point,
            model,
        } => {
            let place = file.place(index);
            anyhow!("{path}: {place}: the site {point:?} is not in {model}")
        }
        Error::Ended(limit @ BuildError::TooManyCells { .. }) => {
            anyhow!("{path}: {limit}, the limit of --max-cells")
        }
        other => anyhow!("{path}: {other}"),
    }
}
