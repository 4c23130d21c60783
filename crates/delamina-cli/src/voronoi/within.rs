//! `delamina voronoi --within` and `--walls`.

use anyhow::{Result, anyhow};
use delamina::voronoi::Rect;
use delamina_io::{CommonCrs, DiagramOutput, PointFile, Selection, Spelling};
use delamina_maps::Map;

use super::Job;
use crate::input;
use crate::output::write_figure;
use crate::progress::Bar;
use crate::report::{Report, laps, warn};

pub(super) fn run(job: &Job, output: Option<&DiagramOutput>) -> Result<Report> {
    let mut lap = laps();
    let (file, map) = read(job, output)?;
    let sites = job.points(&file)?;
    let read = lap();

    let frame = job
        .view
        .unwrap_or_else(|| Rect::around(sites.iter().copied().chain(map.places())));
    let bar = Bar::new("triangulating");
    let shared = map.cells(
        &sites,
        job.walls,
        [frame.low(), frame.high()],
        &bar.control(job.max_cells),
    );
    let culprit = job.within.first().unwrap_or(&job.path).display();
    let shared =
        shared.map_err(|error| anyhow!("{culprit}: {}", map.explain(&error, Spelling::Flag)))?;
    drop(bar);
    let compute = lap();

    warn(&shared.warnings);
    if let Some(output) = output {
        let mut figure = shared.figure(&sites, |site| file.feature(site));
        figure.crs = file.crs.as_ref();
        write_figure(output, &figure)?;
    }
    let duplicates = shared.cells.duplicates.len();
    let mut report = input::describe(&file, None);
    report.add("duplicates", duplicates);
    report.add("cells", sites.len() - duplicates - shared.idle.len());
    report.add(
        "polygons",
        shared.cells.of_sites.iter().map(Vec::len).sum::<usize>(),
    );
    report.add_if_any("unseen", shared.cells.unseen.len());
    report.add("metric", job.metric.name());
    report.set("planes", 1);
    report.set("algorithm", delamina::Algorithm::Incremental.name());
    report.time([read, compute, lap()]);
    Ok(report)
}

/// The sites, in the coordinate system of all inputs, and the map that has the area.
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
