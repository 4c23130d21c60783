//! `delamina check` for a surface in space.

use delamina::surface::{self, Shape, SurfaceFault};
use delamina_io::MeshFile;
use geom_predicates::{Sign, orient2d};

use super::job::Job;
use crate::report::Report;

/// Whether `mesh` is of triangles in space that are neither level nor a terrain, where all face up
/// or all face down.
pub(super) fn is_surface(mesh: &MeshFile, job: &Job) -> bool {
    if (mesh.dimension, mesh.corners) != (3, 3) || mesh.regions.is_some() {
        return false;
    }
    let points = mesh.coordinates.as_chunks::<3>().0;
    let triangles = mesh.cells.as_chunks::<3>().0;
    let is_level = points.iter().all(|point| point[2] == points[0][2]);
    let is_terrain = all_turn(points, triangles, Sign::Positive)
        || (!job.strict && all_turn(points, triangles, Sign::Negative));
    !is_level && !is_terrain
}

/// Whether all `triangles` have the orientation `sign`, seen from above. Those with a corner that
/// is missing or not finite are left for the validator to report.
fn all_turn(points: &[[f64; 3]], triangles: &[[u32; 3]], sign: Sign) -> bool {
    let from_above = |corner: u32| {
        let &[x, y, _] = points.get(corner as usize)?;
        (x.is_finite() && y.is_finite()).then_some([x, y])
    };
    triangles
        .iter()
        .all(|triangle| match triangle.map(from_above) {
            [Some(a), Some(b), Some(c)] => orient2d([a, b, c]) == sign,
            _ => true,
        })
}

pub(super) fn report(mesh: &mut MeshFile, job: &Job) -> Report {
    let mut findings = judge_each(mesh, job);
    // A surface whose triangles share no corners looks open until its equal points are merged.
    if !findings.faults.is_empty() && findings.is_open && job.merge_equal_points(mesh) {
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

/// What was found of all the objects.
#[derive(Default)]
struct Findings {
    /// The shape of each closed object.
    shapes: Vec<Shape>,
    /// The number of edges on the rims of the open ones, where `--any-shape` allows those.
    rim: usize,
    faults: Vec<String>,
    /// Whether any object has a rim, allowed or not.
    is_open: bool,
}

/// Judges each object on its own, since the structures of one patient may overlap.
fn judge_each(mesh: &MeshFile, job: &Job) -> Findings {
    let points = mesh.coordinates.as_chunks().0;
    let triangles = mesh.cells.as_chunks().0;
    let mut bounds = [&[0], &mesh.objects[..], &[triangles.len()]].concat();
    bounds.dedup();
    let has_several_objects = bounds.len() > 2;

    let mut findings = Findings::default();
    for (object, &[start, end]) in bounds.array_windows().enumerate() {
        let Err(fault) = findings.add_object(points, &triangles[start..end], job.any_shape) else {
            continue;
        };
        let mut message = match fault {
            SurfaceFault::Open(..) => format!("{fault}; --any-shape allows that"),
            _ => fault.to_string(),
        };
        if has_several_objects {
            message = format!("object {object}: {message}");
        }
        findings.faults.push(message);
    }
    findings
}

impl Findings {
    /// Checks one object, and records its shape or its rim. In a fault, points are numbered from
    /// the first that the object uses.
    fn add_object(
        &mut self,
        points: &[[f64; 3]],
        triangles: &[[u32; 3]],
        may_be_open: bool,
    ) -> Result<(), SurfaceFault> {
        // A corner that is out of range must not widen the slice beyond the points.
        let corners = triangles.as_flattened().iter();
        let corners = corners.map(|&corner| (corner as usize).min(points.len() - 1));
        let first = corners.clone().min().unwrap_or(0);
        let last = corners.max().unwrap_or(0);
        let points = &points[first..=last];
        let renumber = |triangle: &[u32; 3]| triangle.map(|corner| corner - first as u32);
        let triangles: Vec<_> = triangles.iter().map(renumber).collect();

        match surface::check(points, &triangles) {
            Ok(shape) => self.shapes.push(shape),
            Err(fault @ SurfaceFault::Open(..)) => {
                self.is_open = true;
                if !may_be_open {
                    return Err(fault);
                }
                self.rim += surface::check_open(points, &triangles)?;
            }
            Err(fault) => return Err(fault),
        }
        Ok(())
    }
}
