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
    let groups: Vec<_> = planes.iter().collect();
    // The common line goes to the first plane, so that equal points meet.
    let mut common = Vec::new();
    if let ([(first, _), (_, second)], false) = (&groups[..], planes.is_stack()) {
        let is_common = |&i: &u32| first.side(points[i as usize]).is_zero();
        let runs = work_share::map(second.chunks(1 << 15), |run| {
            Vec::from_iter(run.iter().copied().filter(is_common))
        });
        common = runs.concat();
    }
    Ok(work_share::map(
        groups.into_iter().enumerate(),
        |(at, (&plane, members))| {
            let mut members = members.to_vec();
            if at == 0 {
                members.extend(&common);
            } else if !common.is_empty() {
                // Those on the common line are in the order of the members.
                let mut common = common.iter().peekable();
                members.retain(|member| common.next_if_eq(&member).is_none());
            }
            Sheet {
                plane,
                empty: EmptyCircles::new(P::new(points, members, plane.axis())),
            }
        },
    ))
}

/// The duplicates of all the sheets, the dimension that they span, and the work that they took.
pub(crate) fn survey<P: Planar>(sheets: &[Sheet<P>]) -> (Vec<Duplicate>, usize, u64) {
    let mut duplicates: Vec<_> = sheets
        .iter()
        .flat_map(|sheet| sheet.planar().duplicates())
        .copied()
        .collect();
    duplicates.sort_unstable();
    (
        duplicates,
        dimension(sheets),
        sheets.iter().map(|sheet| sheet.planar().work()).sum(),
    )
}

/// How many dimensions the sheets span together.
pub(crate) fn dimension<P: Planar>(sheets: &[Sheet<P>]) -> usize {
    let basis = |sheet: &Sheet<P>| match sheet.planar().face_count() {
        0 => sheet.points().take(2).collect(),
        _ => sheet.planar().triangle(FaceId::new(0)).to_vec(),
    };
    sheets.iter().flat_map(basis).collect::<Flat>().dimension()
}
