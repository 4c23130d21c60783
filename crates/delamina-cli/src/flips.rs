//! `delamina delaunay --algorithm flips` on a mesh file, which starts from that file's own
//! triangles.

use anyhow::{Result, anyhow, bail};
use delamina::flips::Flips;
use delamina::{Algorithm, Control, Mesh};
use delamina_io::{MeshFile, Output};

use crate::report::{Report, laps};
use crate::{args, input};

/// Whether the input is a mesh, and the job is to flip it.
pub(crate) fn suits(job: &args::Delaunay) -> bool {
    job.algorithm == Algorithm::Flips
        && delamina_io::is_mesh(&job.input.path, job.input.reading.from.as_deref())
}

pub(crate) fn run(job: &args::Delaunay, output: Option<&Output>) -> Result<Report> {
    let path = job.input.path.display();
    let mut lap = laps();
    if job.slabs || job.stream || job.input.snap.is_some() || job.input.roi.is_some() {
        bail!("{path}: --slabs, --stream, --snap and --roi do not go with the flips of a mesh");
    }
    for output in output.iter() {
        output.accepts(3)?;
    }
    let mut file = delamina_io::read_mesh_as(&job.input.path, job.input.reading.from.as_deref())?;
    if file.corners != 3 || !matches!(file.dimension, 2 | 3) {
        bail!("{path}: flips need triangles, over points of two or three coordinates");
    }
    let points = input::in_plane(&file.coordinates, file.dimension);
    let read = lap();
    let mesh = flip(job, &file, &points).map_err(|error| anyhow!("{path}: {error}"))?;
    if job.lift {
        file.coordinates = job.input.lift(&points, |index| format!("point {index}"))?;
        file.dimension = 3;
    }
    let compute = lap();
    job.map.system.declare(&job.input.path, &mut file.crs);
    let mut parts = file.with_cells(mesh.cells.as_flattened());
    parts.neighbours = job.neighbours.then_some(mesh.neighbours.as_flattened());
    let origin = output
        .map(|output| job.map.write(output, parts))
        .transpose()?;
    let mut report = Report::default();
    report.add("points", points.len());
    report.add("cells", mesh.cells.len());
    report.add("algorithm", job.algorithm.name());
    report.add("flips", mesh.work);
    report.set("planes", 0);
    report.origin(origin.flatten());
    report.time([read, compute, lap()]);
    Ok(report)
}

fn flip(job: &args::Delaunay, file: &MeshFile, points: &[[f64; 2]]) -> Result<Mesh<3>> {
    let triangles = file.cells.as_chunks().0;
    let within = Control::default()
        .max_cells(job.max_cells.unwrap_or(u64::MAX))
        .admit(triangles.len() as u64);
    within.map_err(|error| anyhow!("{error}, the limit of --max-cells"))?;
    let mut flips =
        Flips::new(points, triangles).map_err(|fault| anyhow!("seen in x and y, {fault}"))?;
    flips.fix(file.edges.as_deref().unwrap_or_default().as_chunks().0)?;
    for regions in file.regions.iter() {
        flips.fix_borders(regions)?;
    }
    flips.run().for_each(drop);
    Ok(flips.into_mesh())
}
