//! The planes, each with the triangulation of its own points.

use circle_space::EmptyCircles;
use dt2d::{Duplicate, Triangulation};
use geom_predicates::{Flat, Point3};
use plane_sets::{Plane, PlaneSet};
use simplex_mesh::BuildError;

/// One plane and its U_S.
pub(crate) struct Sheet {
    pub(crate) plane: Plane,
    pub(crate) empty: EmptyCircles<Triangulation<3>>,
}

impl Sheet {
    pub(crate) fn planar(&self) -> &Triangulation<3> {
        self.empty.triangulation()
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Point3> {
        self.planar().map().vertices().map(|vertex| self.planar().point(vertex))
    }
}

/// Triangulates each plane of a stack, or of two that cross.
pub(crate) fn triangulate_planes(points: &[Point3], planes: &PlaneSet) -> Result<Vec<Sheet>, BuildError> {
    if !planes.describes(points) {
        return Err(BuildError::NotOn("the planes given"));
    }
    let mut groups: Vec<_> = planes.iter().map(|(plane, members)| (*plane, members.to_vec())).collect();
    if let ([(plane, first), (_, second)], false) = (&mut groups[..], planes.is_stack()) {
        // The common line goes to the first plane, so that equal points meet.
        first.extend(second.extract_if(.., |i| plane.side(points[*i as usize]).is_zero()));
    }
    Ok(work_share::map(groups, |(plane, members)| Sheet {
        plane,
        empty: EmptyCircles::new(dt2d::triangulate_tilted(points, members, plane.axis())),
    }))
}

/// The duplicates of all the sheets, the dimension that they span, and the work that they took.
pub(crate) fn survey(sheets: &[Sheet]) -> (Vec<Duplicate>, usize, u64) {
    let mut duplicates: Vec<_> =
        sheets.iter().flat_map(|sheet| sheet.planar().duplicates()).copied().collect();
    duplicates.sort_unstable();
    (duplicates, dimension(sheets), sheets.iter().map(|sheet| sheet.planar().work()).sum())
}

/// How many dimensions the sheets span together.
pub(crate) fn dimension(sheets: &[Sheet]) -> usize {
    let basis = |sheet: &Sheet| match sheet.planar().faces().iter().next() {
        Some(face) => sheet.planar().corners(face).map(|corner| sheet.planar().point(corner)).to_vec(),
        None => sheet.points().take(2).collect(),
    };
    sheets.iter().flat_map(basis).collect::<Flat>().dimension()
}
