//! `delamina delaunay --algorithm flips` on a mesh file, which starts from that file's own
//! triangles.

use anyhow::{Result, anyhow, bail};
use delamina::flips::Flips;
use delamina::{Algorithm, Control, Mesh};
use delamina_io::{MeshFile, Output};

use super::job::Job;
use crate::input;
use crate::report::Report;
use crate::stopwatch::Stopwatch;

/// Whether the input is a mesh, and the job is to flip it.
pub(crate) fn suits(job: &Job) -> bool {
    job.algorithm == Algorithm::Flips
        && delamina_io::is_mesh(&job.input.path, job.input.reading.from.as_deref())
}

pub(crate) fn run(job: &Job, output: Option<&Output>) -> Result<Report> {
    let path = job.input.path.display();
    let mut stopwatch = Stopwatch::start();
    if job.slabs || job.stream || job.input.snap.is_some() || job.input.roi.is_some() {
        bail!("{path}: --slabs, --stream, --snap and --roi do not go with the flips of a mesh");
    }
    if let Some(output) = output {
        output.accepts(3)?;
    }
    let mut file = delamina_io::read_mesh_as(&job.input.path, job.input.reading.from.as_deref())?;
    if file.corners != 3 || !matches!(file.dimension, 2 | 3) {
        bail!("{path}: flips need triangles, over points of two or three coordinates");
    }
    let points = input::in_plane(&file.coordinates, file.dimension);
    let read = stopwatch.lap();

    let mesh = flip(job, &file, &points).map_err(|error| anyhow!("{path}: {error}"))?;
    if job.lift {
        file.coordinates = job.input.lift(&points, |index| format!("point {index}"))?;
        file.dimension = 3;
    }
    let compute = stopwatch.lap();

    job.map.system.declare(&job.input.path, &mut file.crs);
    let mut parts = file.with_cells(mesh.cells.as_flattened());
    parts.neighbours = job.neighbours.then_some(mesh.neighbours.as_flattened());
    let mut origin = None;
    if let Some(output) = output {
        origin = job.map.write(output, parts)?;
    }

    let mut report = Report::default();
    report.add("points", points.len());
    report.add("cells", mesh.cells.len());
    report.add("algorithm", job.algorithm.name());
    report.add("flips", mesh.work);
    report.set("planes", 0);
    report.origin(origin);
    report.time(read, compute, stopwatch.lap());
    Ok(report)
}

fn flip(job: &Job, file: &MeshFile, points: &[[f64; 2]]) -> Result<Mesh<3>> {
    let triangles = file.cells.as_chunks().0;
    let control = Control::default().max_cells(job.max_cells.unwrap_or(u64::MAX));
    control
        .admit(triangles.len() as u64)
        .map_err(|error| anyhow!("{error}, the limit of --max-cells"))?;

    // The file's constrained edges, and the borders between its regions, must not be flipped.
    let mut flips =
        Flips::new(points, triangles).map_err(|fault| anyhow!("seen in x and y, {fault}"))?;
    let edge_ends = file.edges.as_deref().unwrap_or_default();
    flips.fix(edge_ends.as_chunks().0)?;
    if let Some(regions) = &file.regions {
        flips.fix_borders(regions)?;
    }

    // Each step of the iterator makes one flip.
    for _flip in flips.run() {}
    Ok(flips.into_mesh())
}
