//! The planes, each with the triangulation of its own points.

use circle_space::EmptyCircles;
use dt2d::{Duplicate, FaceId};
use geom_predicates::{Flat, Point3};
use plane_sets::{Plane, PlaneSet};
use simplex_mesh::BuildError;

use crate::planar::Planar;

/// One plane and its U_S.
pub(crate) struct Sheet<P> {
    pub(crate) plane: Plane,
    pub(crate) empty: EmptyCircles<P>,
}

impl<P: Planar> Sheet<P> {
    pub(crate) fn planar(&self) -> &P {
        self.empty.triangulation()
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Point3> {
        self.planar().sites().map(|site| self.planar().place(site))
    }
}

/// Triangulates each plane of a stack, or of two that cross.
pub(crate) fn triangulate_planes<P: Planar>(
    points: &[Point3],
    planes: &PlaneSet,
) -> Result<Vec<Sheet<P>>, BuildError> {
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
        empty: EmptyCircles::new(P::new(points, members, plane.axis())),
    }))
}

/// The duplicates of all the sheets, the dimension that they span, and the work that they took.
pub(crate) fn survey<P: Planar>(sheets: &[Sheet<P>]) -> (Vec<Duplicate>, usize, u64) {
    let mut duplicates: Vec<_> =
        sheets.iter().flat_map(|sheet| sheet.planar().duplicates()).copied().collect();
    duplicates.sort_unstable();
    (duplicates, dimension(sheets), sheets.iter().map(|sheet| sheet.planar().work()).sum())
}

/// How many dimensions the sheets span together.
pub(crate) fn dimension<P: Planar>(sheets: &[Sheet<P>]) -> usize {
    let basis = |sheet: &Sheet<P>| match sheet.planar().face_count() {
        0 => sheet.points().take(2).collect(),
        _ => sheet.planar().triangle(FaceId::new(0)).to_vec(),
    };
    sheets.iter().flat_map(basis).collect::<Flat>().dimension()
}
