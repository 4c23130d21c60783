//! `delamina check`.
//!
//! Other programs need not orient their cells, or share the corners between them. So a mesh that
//! fails is judged again once that is mended, and a note says so.

mod cells;
mod job;
mod surface;

use anyhow::Result;
use delamina::{Angles, MeshView};
use delamina_io::MeshFile;
use serde_json::json;

pub(super) use self::job::Job;
use crate::input;
use crate::report::Report;
use crate::stopwatch::Stopwatch;

pub(crate) fn run(job: &Job) -> Result<Report> {
    let mut stopwatch = Stopwatch::start();
    let mut mesh = delamina_io::read_mesh_as(&job.path, job.from.as_deref())?;
    let read = stopwatch.lap();

    let mut report = if surface::is_surface(&mesh, job) {
        surface::report(&mut mesh, job)
    } else {
        cells::report(&mut mesh, job)?
    };
    if report.is_true("valid") {
        report.angles(angles(&mesh).as_ref());
    }
    for note in &mesh.notes {
        report.say("note", note);
    }
    report.set("notes", mesh.notes);
    report.set("planes", 0);
    report.set("algorithm", json!(null));
    report.set_time(read, stopwatch.lap(), 0.0);
    Ok(report)
}

/// The angles of a valid mesh of triangles or tetrahedra. A height that is not known counts as 0.
fn angles(mesh: &MeshFile) -> Option<Angles> {
    let mut points = input::in_space(&mesh.coordinates, mesh.dimension);
    for [_, _, height] in &mut points {
        if height.is_nan() {
            *height = 0.0;
        }
    }
    match mesh.corners {
        3 => Angles::of_triangles(MeshView::new(&points, mesh.cells.as_chunks().0)),
        4 => Angles::of_tetrahedra(MeshView::new(&points, mesh.cells.as_chunks().0)),
        _ => None,
    }
}
