//! `delamina check` for cells that fill their dimension, which for triangles is that of x and y.

use anyhow::{Result, bail};
use delamina::{Cover, Fault, Verdict};
use delamina_io::MeshFile;

use super::job::Job;
use crate::input;
use crate::report::Report;

/// Inverted cells stay a fault if they are fewer than one in this many.
const RARE: usize = 10;

pub(super) fn report(mesh: &mut MeshFile, job: &Job) -> Result<Report> {
    let path = job.path.display();
    let in_plane = match (mesh.dimension, mesh.corners) {
        (3, 3) => Some(input::in_plane(&mesh.coordinates, 3).into_flattened()),
        (2..=6, corners) if corners == mesh.dimension + 1 => None,
        (dimension, corners) => {
            bail!("{path}: cells of {corners} corners in {dimension} dimensions cannot be checked")
        }
    };
    let in_plane = in_plane.as_deref();

    let mut verdict = judge(mesh, in_plane, job);
    let is_inverted = matches!(verdict, Err(Fault::Inverted(_)));
    if is_inverted && !job.strict && orient(mesh, in_plane)? {
        verdict = judge(mesh, in_plane, job);
    }
    if merging_may_matter(mesh, &verdict, job) && job.merge_equal_points(mesh) {
        verdict = judge(mesh, in_plane, job);
    }

    let fault = match &verdict {
        Err(fault @ Fault::Gap(_)) => Some(format!(
            "{fault}; --any-shape allows that, as for a solid from contours"
        )),
        Err(fault) => Some(fault.to_string()),
        Ok(_) if is_of_materials(mesh) && !job.any_shape => rim_fault(mesh),
        Ok(_) => None,
    };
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

    let failure = if job.require_delaunay {
        fault.or(violation)
    } else {
        fault
    };
    report.failure = failure.map(|failure| format!("{path}: {failure}"));
    Ok(report)
}

/// Validates `mesh`. The coordinates `in_plane` replace its own, if they are given.
fn judge(mesh: &MeshFile, in_plane: Option<&[f64]>, job: &Job) -> Result<Verdict, Fault> {
    let coordinates = in_plane.unwrap_or(&mesh.coordinates);
    let dimension = mesh.corners - 1;
    let neighbours = mesh.neighbours.as_deref();
    let cover = cover(mesh, job);
    delamina::check_rows(coordinates, dimension, &mesh.cells, neighbours, cover)
}

/// What the cells of `mesh` must cover.
fn cover<'a>(mesh: &'a MeshFile, job: &Job) -> Cover<'a> {
    if let Some(regions) = &mesh.regions {
        let edges = mesh.edges.as_deref().map(|ends| ends.as_chunks().0);
        return match edges {
            Some(edges) if mesh.corners == 3 && !job.any_shape => Cover::Outlined(regions, edges),
            _ => Cover::Regions(regions, edges.unwrap_or_default()),
        };
    }
    if job.any_shape || is_of_materials(mesh) {
        return Cover::Any;
    }
    match &mesh.slabs {
        Some(slabs) => Cover::Parts(slabs),
        None => Cover::Hull,
    }
}

/// Orients all cells positively, and returns whether so many were inverted that it is allowed.
fn orient(mesh: &mut MeshFile, in_plane: Option<&[f64]>) -> Result<bool> {
    let coordinates = in_plane.unwrap_or(&mesh.coordinates);
    let dimension = mesh.corners - 1;
    let neighbours = mesh.neighbours.as_deref_mut().unwrap_or_default();
    let count = delamina::orient_rows(coordinates, dimension, &mut mesh.cells, neighbours)?;

    // A program that keeps no orientation inverts about half its cells. A few among many are
    // damage.
    let is_allowed = RARE * count >= mesh.cells.len() / mesh.corners;
    if is_allowed {
        let note = format!("{count} cells were negatively oriented, which was allowed");
        mesh.notes.push(note);
    }
    Ok(is_allowed)
}

/// Whether `verdict` may be due to cells that have equal points in place of shared ones.
fn merging_may_matter(mesh: &MeshFile, verdict: &Result<Verdict, Fault>, job: &Job) -> bool {
    // Regions have points of their own on purpose, and neighbours are given for the points as they
    // are.
    if mesh.regions.is_some() || mesh.neighbours.is_some() {
        return false;
    }
    match verdict {
        Err(fault) => matches!(fault, Fault::Gap(_)),
        // Under --any-shape, cells that share no corners pass, but no sphere is tested.
        Ok(_) => job.any_shape,
    }
}

/// Whether `mesh` is of tetrahedra with materials. They may have any shape, and cannot overlap if
/// their boundary is sound.
fn is_of_materials(mesh: &MeshFile) -> bool {
    mesh.materials.is_some() && mesh.corners == 4 && mesh.regions.is_none() && mesh.slabs.is_none()
}

/// What is wrong with the surface that bounds the tetrahedra of `mesh`, if anything.
fn rim_fault(mesh: &MeshFile) -> Option<String> {
    let rim = delamina::rim(mesh.cells.as_chunks().0);
    let fault = delamina::surface::check(mesh.coordinates.as_chunks().0, &rim).err()?;
    Some(format!(
        "on the boundary of the cells, {fault}; --any-shape allows that"
    ))
}
