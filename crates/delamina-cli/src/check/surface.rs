//! `delamina check` for a surface in space.

use delamina::surface::{self, Shape, SurfaceFault};
use delamina_io::MeshFile;
use geom_predicates::{Sign, orient2d};

use crate::args::Check;
use crate::report::Report;

/// Whether `mesh` is of triangles in space that are neither level nor a terrain, where all face up
/// or all face down.
pub(super) fn is_surface(mesh: &MeshFile, job: &Check) -> bool {
    if (mesh.dimension, mesh.corners) != (3, 3) || mesh.regions.is_some() {
        return false;
    }
    let points = mesh.coordinates.as_chunks::<3>().0;
    let triangles = mesh.cells.as_chunks::<3>().0;
    let from_above = |v: u32| {
        points
            .get(v as usize)
            .filter(|p| p[0].is_finite() && p[1].is_finite())
    };
    let all_turn = |sign: Sign| {
        triangles
            .iter()
            .all(|triangle| match triangle.map(from_above) {
                [Some(a), Some(b), Some(c)] => orient2d([a, b, c].map(|p| [p[0], p[1]])) == sign,
                _ => true,
            })
    };
    let is_terrain = all_turn(Sign::Positive) || (!job.strict && all_turn(Sign::Negative));
    points.iter().any(|p| p[2] != points[0][2]) && !is_terrain
}

/// What was found of all the objects.
#[derive(Default)]
struct Findings {
    shapes: Vec<Shape>,
    /// The edges on the rims of those that are open.
    rim: usize,
    faults: Vec<String>,
    /// Whether any has a rim, as one does whose triangles share no corners.
    is_open: bool,
}

/// Judges each object on its own, since the structures of one patient may overlap.
fn judge_each(mesh: &MeshFile, job: &Check) -> Findings {
    let points = mesh.coordinates.as_chunks().0;
    let triangles = mesh.cells.as_chunks().0;
    let mut bounds = [&[0], &mesh.objects[..], &[triangles.len()]].concat();
    bounds.dedup();
    let mut findings = Findings::default();
    for (object, &[start, end]) in bounds.array_windows().enumerate() {
        let verdict = judge(
            points,
            &triangles[start..end],
            job.any_shape,
            &mut findings.is_open,
        );
        let verdict = verdict.map_err(|fault| match fault {
            SurfaceFault::Open(..) => format!("{fault}; --any-shape allows that"),
            _ => fault.to_string(),
        });
        match verdict {
            Ok(Verdict::Closed(shape)) => findings.shapes.push(shape),
            Ok(Verdict::Open(edges)) => findings.rim += edges,
            Err(fault) if bounds.len() > 2 => {
                findings.faults.push(format!("object {object}: {fault}"))
            }
            Err(fault) => findings.faults.push(fault),
        }
    }
    findings
}

pub(super) fn report(mesh: &mut MeshFile, job: &Check) -> Report {
    let mut findings = judge_each(mesh, job);
    if !findings.faults.is_empty() && findings.is_open && super::merge(mesh, job) {
        findings = judge_each(mesh, job);
    }
    let Findings {
        shapes,
        rim,
        faults,
        ..
    } = findings;
    let mut report = Report::default();
    report.add("points", mesh.coordinates.len() / 3);
    report.add("cells", mesh.cells.len() / 3);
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
    let not_delaunay = job
        .require_delaunay
        .then_some("a surface is not a Delaunay triangulation");
    let failure = faults.first().map(String::as_str).or(not_delaunay);
    report.failure = failure.map(|failure| format!("{}: {failure}", job.path.display()));
    report.set("faults", faults);
    report
}

enum Verdict {
    Closed(Shape),
    /// With so many edges on its rim.
    Open(usize),
}

/// Points count from the first that the object uses. `is_open` is set if it has a rim.
fn judge(
    points: &[[f64; 3]],
    triangles: &[[u32; 3]],
    may_be_open: bool,
    is_open: &mut bool,
) -> Result<Verdict, SurfaceFault> {
    let corners = || {
        triangles
            .as_flattened()
            .iter()
            .map(|&v| (v as usize).min(points.len() - 1))
    };
    let first = corners().min().unwrap_or(0);
    let last = corners().max().unwrap_or(0);
    let triangles: Vec<_> = triangles
        .iter()
        .map(|triangle| triangle.map(|v| v - first as u32))
        .collect();
    let verdict = surface::check(&points[first..=last], &triangles);
    *is_open |= matches!(verdict, Err(SurfaceFault::Open(..)));
    match verdict {
        Err(SurfaceFault::Open(..)) if may_be_open => {
            surface::check_open(&points[first..=last], &triangles).map(Verdict::Open)
        }
        verdict => verdict.map(Verdict::Closed),
    }
}
