//! `delamina check` for a surface in space.

use delamina::solid::{self, Shape, SurfaceFault};
use delamina_io::MeshFile;
use geom_predicates::orient2d;
use serde_json::json;

use crate::args::Check;
use crate::report::{Report, laps};

/// Whether `mesh` is of triangles in space that are neither level nor a terrain, where all face up.
pub(super) fn is_surface(mesh: &MeshFile) -> bool {
    if (mesh.dimension, mesh.corners) != (3, 3) || mesh.regions.is_some() {
        return false;
    }
    let (points, triangles) = (mesh.coordinates.as_chunks::<3>().0, mesh.cells.as_chunks::<3>().0);
    let from_above = |v: u32| points.get(v as usize).filter(|p| p[0].is_finite() && p[1].is_finite());
    let faces_away = |triangle: &[u32; 3]| match triangle.map(from_above) {
        [Some(a), Some(b), Some(c)] => !orient2d([a, b, c].map(|p| [p[0], p[1]])).is_positive(),
        _ => false,
    };
    points.iter().any(|p| p[2] != points[0][2]) && triangles.iter().any(faces_away)
}

/// Judges each object on its own, since the structures of one patient may overlap.
pub(super) fn report(mesh: &MeshFile, job: &Check, read: f64) -> Report {
    let mut lap = laps();
    let (points, triangles) = (mesh.coordinates.as_chunks().0, mesh.cells.as_chunks().0);
    let mut bounds = [&[0], &mesh.objects[..], &[triangles.len()]].concat();
    bounds.dedup();
    let (mut shapes, mut rim, mut faults) = (Vec::new(), 0, Vec::new());
    for (object, &[start, end]) in bounds.array_windows().enumerate() {
        let verdict = judge(points, &triangles[start..end], job.any_shape).map_err(|fault| match fault {
            SurfaceFault::Open(..) => format!("{fault}; --any-shape allows that"),
            _ => fault.to_string(),
        });
        match verdict {
            Ok(Verdict::Closed(shape)) => shapes.push(shape),
            Ok(Verdict::Open(edges)) => rim += edges,
            Err(fault) if bounds.len() > 2 => faults.push(format!("object {object}: {fault}")),
            Err(fault) => faults.push(fault),
        }
    }
    let mut report = Report::default();
    report.add("points", points.len());
    report.add("cells", triangles.len());
    report.add("valid", faults.is_empty());
    report.set("delaunay", false);
    if faults.is_empty() {
        report.add("closed", rim == 0);
    }
    if faults.is_empty() && rim == 0 {
        let total = |count: fn(&Shape) -> usize| shapes.iter().map(count).sum::<usize>();
        report.add("parts", total(|shape| shape.parts));
        report.add("holes", total(|shape| shape.holes));
        report.add("cavities", total(|shape| shape.cavities));
    }
    let not_delaunay = job.require_delaunay.then_some("a surface is not a Delaunay triangulation");
    let failure = faults.first().map(String::as_str).or(not_delaunay);
    report.failure = failure.map(|failure| format!("{}: {failure}", job.path.display()));
    report.set("faults", faults);
    report.set("planes", 0);
    report.set("algorithm", json!(null));
    report.set("seconds", json!({"read": read, "compute": lap(), "write": 0.0}));
    report
}

enum Verdict {
    Closed(Shape),
    /// With so many edges on its rim.
    Open(usize),
}

/// Points count from the first that the object uses.
fn judge(points: &[[f64; 3]], triangles: &[[u32; 3]], may_be_open: bool) -> Result<Verdict, SurfaceFault> {
    let corners = || triangles.as_flattened().iter().map(|&v| (v as usize).min(points.len() - 1));
    let (first, last) = (corners().min().unwrap_or(0), corners().max().unwrap_or(0));
    let triangles: Vec<_> = triangles.iter().map(|triangle| triangle.map(|v| v - first as u32)).collect();
    match solid::check(&points[first..=last], &triangles) {
        Err(SurfaceFault::Open(..)) if may_be_open => {
            solid::check_open(&points[first..=last], &triangles).map(Verdict::Open)
        }
        verdict => verdict.map(Verdict::Closed),
    }
}
