//! `delamina voronoi --within` and `--walls`.

use anyhow::{Result, anyhow};
use delamina::voronoi::Rect;
use delamina_io::{CommonCrs, DiagramOutput, PointFile, Selection, Spelling};
use delamina_maps::Map;

use super::job::Job;
use crate::input;
use crate::output::write_figure;
use crate::progress::Bar;
use crate::report::{Report, warn};
use crate::stopwatch::Stopwatch;

pub(super) fn run(job: &Job, output: Option<&DiagramOutput>) -> Result<Report> {
    let mut stopwatch = Stopwatch::start();
    let (file, map) = read(job, output)?;
    let sites = job.points(&file)?;
    let read = stopwatch.lap();

    let frame = job
        .view
        .unwrap_or_else(|| Rect::around(sites.iter().copied().chain(map.places())));
    let bar = Bar::new("triangulating");
    let bounds = [frame.low(), frame.high()];
    let division = map.cells(&sites, job.walls, bounds, &bar.control(job.max_cells));
    let map_path = job.within.first().unwrap_or(&job.path).display();
    let division =
        division.map_err(|error| anyhow!("{map_path}: {}", map.explain(&error, Spelling::Flag)))?;
    drop(bar);
    let compute = stopwatch.lap();

    warn(&division.warnings);
    if let Some(output) = output {
        let mut figure = division.figure(&sites, |site| file.feature(site));
        figure.crs = file.crs.as_ref();
        write_figure(output, &figure)?;
    }
    let duplicates = division.cells.duplicates.len();
    let mut report = input::describe(&file, None);
    report.add("duplicates", duplicates);
    report.add("cells", sites.len() - duplicates - division.idle.len());
    let polygons: usize = division.cells.of_sites.iter().map(Vec::len).sum();
    report.add("polygons", polygons);
    report.add_if_any("unseen", division.cells.unseen.len());
    report.add("metric", job.metric.name());
    report.set("planes", 1);
    report.set("algorithm", delamina::Algorithm::Incremental.name());
    report.time(read, compute, stopwatch.lap());
    Ok(report)
}

/// Reads the sites, and the map that has the area: that of `--within`, or else the shapes of the
/// sites' own file. The sites get the coordinate system that all inputs share.
fn read(job: &Job, output: Option<&DiagramOutput>) -> Result<(PointFile, Map)> {
    let Some(first) = job.within.first() else {
        let (sites, shapes) = delamina_io::read_sites(&job.path, &job.selection(output))?;
        return Ok((job.declared(sites), Map::new(shapes)));
    };
    let mut sites = job.read(output)?;
    let map = Map::read(&job.within, &Selection::default(), job.system.crs.as_ref())?;

    let mut common = CommonCrs::default();
    common.add(&job.path.display().to_string(), sites.crs.as_ref())?;
    common.add(&first.display().to_string(), map.file.crs.as_ref())?;
    let (crs, doubts) = common.finish();
    warn(doubts);
    sites.crs = crs;
    Ok((sites, map))
}
