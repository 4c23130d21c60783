//! `delamina check`.
//!
//! Other programs need not orient their cells, or share the corners between them. So a mesh that
//! fails is judged again once that is mended, and a note says so.

mod surface;

use anyhow::{Result, bail};
use delamina::MeshView;
use delamina::{Angles, Cover, Fault, Verdict};
use delamina_io::MeshFile;
use serde_json::json;

use crate::args::Check;
use crate::input;
use crate::report::{Report, laps};

/// Inverted cells stay a fault if they are fewer than one in this many.
const RARE: usize = 10;

pub(crate) fn run(job: &Check) -> Result<Report> {
    let mut lap = laps();
    let mut mesh = delamina_io::read_mesh_as(&job.path, job.from.as_deref())?;
    let read = lap();
    let mut report = if surface::is_surface(&mesh, job) {
        surface::report(&mut mesh, job)
    } else {
        report(&mut mesh, job)?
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
    report.set(
        "seconds",
        json!({"read": read, "compute": lap(), "write": 0.0}),
    );
    Ok(report)
}

/// Those of a valid mesh of triangles or tetrahedra. A height that is not known counts as 0.
fn angles(mesh: &MeshFile) -> Option<Angles> {
    let mut points = input::in_space(&mesh.coordinates, mesh.dimension);
    for height in points
        .iter_mut()
        .map(|point| &mut point[2])
        .filter(|height| height.is_nan())
    {
        *height = 0.0;
    }
    match mesh.corners {
        3 => Angles::of_triangles(MeshView::new(&points, mesh.cells.as_chunks().0)),
        4 => Angles::of_tetrahedra(MeshView::new(&points, mesh.cells.as_chunks().0)),
        _ => None,
    }
}

/// Judges cells that fill their dimension, which for triangles is that of x and y.
fn report(mesh: &mut MeshFile, job: &Check) -> Result<Report> {
    let path = job.path.display();
    let in_plane;
    let coordinates = match (mesh.dimension, mesh.corners) {
        (3, 3) => {
            in_plane = input::in_plane(&mesh.coordinates, 3).into_flattened();
            Some(&in_plane[..])
        }
        (2..=6, corners) if corners == mesh.dimension + 1 => None,
        (dimension, corners) => {
            bail!("{path}: cells of {corners} corners in {dimension} dimensions cannot be checked")
        }
    };

    let mut verdict = judge(mesh, coordinates, job);
    if matches!(verdict, Err(Fault::Inverted(_))) && !job.strict {
        let neighbours = mesh.neighbours.as_deref_mut().unwrap_or_default();
        let points = coordinates.unwrap_or(&mesh.coordinates);
        let count = delamina::orient_rows(points, mesh.corners - 1, &mut mesh.cells, neighbours)?;
        // A program that keeps no orientation inverts about half its cells. A few among many are
        // damage.
        if RARE * count >= mesh.cells.len() / mesh.corners {
            mesh.notes.push(format!(
                "{count} cells were negatively oriented, which was allowed"
            ));
            verdict = judge(mesh, coordinates, job);
        }
    }
    // Regions have points of their own on purpose, and neighbours are given for the points as they
    // are. Under --any-shape, cells that share no corners pass, but no sphere is tested.
    let is_loose = mesh.regions.is_none() && mesh.neighbours.is_none();
    let is_mendable = matches!(verdict, Err(Fault::Gap(_))) || (verdict.is_ok() && job.any_shape);
    if is_loose && is_mendable && merge(mesh, job) {
        verdict = judge(mesh, coordinates, job);
    }

    let mut fault = verdict.as_ref().err().map(|fault| match fault {
        Fault::Gap(_) => format!("{fault}; --any-shape allows that, as for a solid from contours"),
        _ => fault.to_string(),
    });
    if fault.is_none() && is_of_materials(mesh) && !job.any_shape {
        let rim = delamina::rim(mesh.cells.as_chunks().0);
        let checked = delamina::surface::check(mesh.coordinates.as_chunks().0, &rim);
        fault = checked
            .err()
            .map(|fault| format!("on the boundary of the cells, {fault}; --any-shape allows that"));
    }
    let violation = verdict.ok().and_then(|verdict| verdict.violation);
    let violation = violation
        .map(|(cell, point)| format!("point {point} is inside the circumsphere of cell {cell}"));
    let mut report = Report::default();
    report.add("points", mesh.coordinates.len() / mesh.dimension);
    report.add("cells", mesh.cells.len() / mesh.corners);
    report.add("valid", fault.is_none());
    report.add("delaunay", fault.is_none() && violation.is_none());
    if let Some(violation) = &violation {
        report.add("violation", violation.as_str());
    }
    report.set("faults", Vec::from_iter(fault.clone()));
    report.failure = fault
        .or(violation.filter(|_| job.require_delaunay))
        .map(|failure| format!("{path}: {failure}"));
    Ok(report)
}

/// Whether `mesh` is of tetrahedra with materials. They may have any shape, and cannot overlap if
/// their boundary is sound.
fn is_of_materials(mesh: &MeshFile) -> bool {
    mesh.materials.is_some() && mesh.corners == 4 && mesh.regions.is_none() && mesh.slabs.is_none()
}

/// Merges equal points if that is allowed, and says whether there were any.
fn merge(mesh: &mut MeshFile, job: &Check) -> bool {
    let count = if job.strict {
        0
    } else {
        mesh.merge_equal_points()
    };
    mesh.notes.extend(
        (count > 0)
            .then(|| format!("{count} points were merged with equal ones, which was allowed")),
    );
    count > 0
}

/// `coordinates` take the place of the mesh's own, if they are given.
fn judge(mesh: &MeshFile, coordinates: Option<&[f64]>, job: &Check) -> Result<Verdict, Fault> {
    let edges = mesh.edges.as_deref().map(|ends| ends.as_chunks().0);
    let cover = match (&mesh.regions, edges, &mesh.slabs) {
        (Some(regions), Some(edges), _) if mesh.corners == 3 && !job.any_shape => {
            Cover::Outlined(regions, edges)
        }
        (Some(regions), edges, _) => Cover::Regions(regions, edges.unwrap_or_default()),
        _ if job.any_shape || is_of_materials(mesh) => Cover::Any,
        (None, _, Some(slabs)) => Cover::Parts(slabs),
        (None, _, None) => Cover::Hull,
    };
    let coordinates = coordinates.unwrap_or(&mesh.coordinates);
    delamina::check_rows(
        coordinates,
        mesh.corners - 1,
        &mesh.cells,
        mesh.neighbours.as_deref(),
        cover,
    )
}
