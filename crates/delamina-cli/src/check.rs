//! `delamina check`.

mod surface;

use std::time::Instant;

use anyhow::{Result, bail};
use delamina::{Cover, Fault, Verdict};
use delamina_io::MeshFile;
use serde_json::json;

use crate::args::Check;
use crate::report::Report;

pub(crate) fn run(job: &Check) -> Result<Report> {
    let (clock, path) = (Instant::now(), job.path.display());
    let mesh = delamina_io::read_mesh_as(&job.path, job.from.as_deref())?;
    let read = clock.elapsed().as_secs_f64();
    if surface::is_surface(&mesh) {
        return Ok(surface::report(&mesh, job, read));
    }
    let verdict = match (mesh.dimension, mesh.corners) {
        (2 | 3, 3) => judge::<3>(&mesh, job),
        (3, 4) => judge::<4>(&mesh, job),
        (4..=6, corners) if corners == mesh.dimension + 1 => delamina::check_rows(
            &mesh.coordinates,
            mesh.dimension,
            &mesh.cells,
            mesh.neighbours.as_deref(),
            cover(&mesh, job),
        ),
        (dimension, corners) => {
            bail!("{path}: cells of {corners} corners in {dimension} dimensions cannot be checked")
        }
    };
    let fault = verdict.as_ref().err().map(|fault| match fault {
        Fault::Gap(_) => format!("{fault}; --any-shape allows that, as for a solid from contours"),
        _ => fault.to_string(),
    });
    let violation = verdict.ok().and_then(|verdict| verdict.violation);
    let violation =
        violation.map(|(cell, point)| format!("point {point} is inside the circumsphere of cell {cell}"));
    let mut report = Report::default();
    report.add("points", mesh.coordinates.len() / mesh.dimension);
    report.add("cells", mesh.cells.len() / mesh.corners);
    report.add("valid", fault.is_none());
    report.add("delaunay", fault.is_none() && violation.is_none());
    violation.iter().for_each(|violation| report.add("violation", violation.as_str()));
    report.set("faults", Vec::from_iter(fault.clone()));
    report.set("planes", 0);
    report.set("algorithm", json!(null));
    report
        .set("seconds", json!({"read": read, "compute": clock.elapsed().as_secs_f64() - read, "write": 0.0}));
    report.failure =
        fault.or(violation.filter(|_| job.require_delaunay)).map(|failure| format!("{path}: {failure}"));
    Ok(report)
}

fn cover<'a>(mesh: &'a MeshFile, job: &Check) -> Cover<'a> {
    match (&mesh.regions, &mesh.slabs) {
        (Some(regions), _) => {
            Cover::Regions(regions, mesh.edges.as_deref().unwrap_or_default().as_chunks().0)
        }
        _ if job.any_shape => Cover::Any,
        (None, Some(slabs)) => Cover::Parts(slabs),
        (None, None) => Cover::Hull,
    }
}

fn judge<const N: usize>(mesh: &MeshFile, job: &Check) -> Result<Verdict, Fault> {
    let points = crate::input::in_space(&mesh.coordinates, mesh.dimension);
    delamina::check::<3, N>(
        &points,
        mesh.cells.as_chunks().0,
        mesh.neighbours.as_ref().map(|cells| cells.as_chunks().0),
        cover(mesh, job),
    )
}
