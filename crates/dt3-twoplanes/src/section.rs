//! The sections: the planes, each with the triangulation of its own points.

use circle_space::EmptyCircles;
use dt2d::{Duplicate, FaceId};
use geom_predicates::{Flat, Point3};
use plane_sets::{Plane, PlaneSet};
use simplex_mesh::{BuildError, Mesh, Streamed};

use crate::planar::Planar;

/// How many points one task tests for lying on the common line.
const POINTS_PER_TASK: usize = 1 << 15;

/// One plane, and the empty circles of its points: the paper's U_S.
pub(crate) struct Section<P> {
    pub(crate) plane: Plane,
    pub(crate) empty: EmptyCircles<P>,
}

impl<P: Planar> Section<P> {
    pub(crate) fn planar(&self) -> &P {
        self.empty.triangulation()
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Point3> {
        self.planar().sites().map(|site| self.planar().place(site))
    }
}

/// The sections of one plane or two, which may cross.
pub(crate) fn at_most_two<P: Planar>(
    points: &[Point3],
    planes: &PlaneSet,
) -> Result<Vec<Section<P>>, BuildError> {
    if planes.len() > 2 {
        return Err(BuildError::NotOn("two planes"));
    }
    triangulate_planes(points, planes)
}

/// The sections of a stack. Two planes have a single slab, and so need not be parallel.
pub(crate) fn stacked<P: Planar>(
    points: &[Point3],
    planes: &PlaneSet,
) -> Result<Vec<Section<P>>, BuildError> {
    if !planes.is_stack() && planes.len() > 2 {
        return Err(BuildError::NotOn("parallel planes"));
    }
    triangulate_planes(points, planes)
}

/// Triangulates each plane of a stack, or of two that cross.
pub(crate) fn triangulate_planes<P: Planar>(
    points: &[Point3],
    planes: &PlaneSet,
) -> Result<Vec<Section<P>>, BuildError> {
    if !planes.describes(points) {
        return Err(BuildError::NotOn("the planes given"));
    }
    let groups: Vec<_> = planes.iter().collect();

    // All points on the common line go to the first plane. Equal points are then in one
    // triangulation, which finds them to be duplicates.
    let common = match groups[..] {
        [(first, _), (_, second_members)] if !planes.is_stack() => {
            members_on(first, points, second_members)
        }
        _ => Vec::new(),
    };

    let section = |(number, (&plane, members)): (usize, (&Plane, &[u32]))| {
        let mut members = members.to_vec();
        if number == 0 {
            members.extend(&common);
        } else if !common.is_empty() {
            remove_subsequence(&mut members, &common);
        }
        let planar = P::new(points, members, plane.axis());
        Section {
            plane,
            empty: EmptyCircles::new(planar),
        }
    };
    Ok(work_share::map(groups.into_iter().enumerate(), section))
}

/// Those of `members` whose points lie on `plane`, in their order.
fn members_on(plane: &Plane, points: &[Point3], members: &[u32]) -> Vec<u32> {
    let is_on_plane = |&member: &u32| plane.side(points[member as usize]).is_zero();
    let runs = work_share::map(members.chunks(POINTS_PER_TASK), |run| {
        Vec::from_iter(run.iter().copied().filter(is_on_plane))
    });
    runs.concat()
}

/// Removes `unwanted` from `members`. They are in the same order, so one pass does it.
fn remove_subsequence(members: &mut Vec<u32>, unwanted: &[u32]) {
    let mut unwanted = unwanted.iter().peekable();
    members.retain(|member| unwanted.next_if_eq(&member).is_none());
}

/// What the sections tell of a result before any cell is found.
pub(crate) struct Preamble {
    duplicates: Vec<Duplicate>,
    dimension: usize,
    /// The work of the planar triangulations.
    work: u64,
}

impl Preamble {
    pub(crate) fn of<P: Planar>(sections: &[Section<P>]) -> Self {
        let mut duplicates = Vec::new();
        let mut work = 0;
        for section in sections {
            duplicates.extend_from_slice(section.planar().duplicates());
            work += section.planar().work();
        }
        duplicates.sort_unstable();
        Self {
            duplicates,
            dimension: dimension(sections),
            work,
        }
    }

    /// A mesh that has no cells yet.
    pub(crate) fn into_mesh(self) -> Mesh {
        let mut mesh = Mesh::default();
        mesh.duplicates = self.duplicates;
        mesh.dimension = self.dimension;
        mesh.work = self.work;
        mesh
    }

    /// The counts of a stream that has no cells yet.
    pub(crate) fn into_streamed(self) -> Streamed {
        let mut streamed = Streamed::default();
        streamed.duplicates = self.duplicates;
        streamed.dimension = self.dimension;
        streamed.work = self.work;
        streamed
    }
}

/// How many dimensions the sections span together.
pub(crate) fn dimension<P: Planar>(sections: &[Section<P>]) -> usize {
    // A section without triangles is a line or a point, which two of its sites span.
    let basis = |section: &Section<P>| match section.planar().face_count() {
        0 => section.points().take(2).collect(),
        _ => section.planar().triangle(FaceId::new(0)).to_vec(),
    };
    sections
        .iter()
        .flat_map(basis)
        .collect::<Flat>()
        .dimension()
}
