//! The cells at a triangle, from one query of Lemma 1 in each plane (Lemma 2).

use circle_space::{Counted, EmptyCircles, Exit, Ray, SpherePencil, Triangulated};
use dt2d::{Triangulation, VertexId};
use geom_predicates::{Flat, Point3};
use plane_sets::PlaneSet;
use simplex_mesh::BuildError;
use site_order::Sites;

use crate::boxes::distance;
use crate::sphere::{Shell, Sphere};

/// Points on k planes, prepared in O(n log n) time and O(n) space for queries of O(k log n).
#[derive(Debug)]
pub struct Sections<'a> {
    points: &'a [Point3],
    planes: Vec<EmptyCircles<Triangulation<3>>>,
    boxes: Vec<[Point3; 2]>,
}

/// The fourth corners of the two Delaunay cells at a triangle, as input indices. A side on the hull
/// has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Apexes {
    /// On the side from which the triangle is counterclockwise.
    pub ahead: Option<u32>,
    /// On the other side.
    pub behind: Option<u32>,
}

impl<'a> Sections<'a> {
    /// Triangulates each of the `planes` of `points`.
    ///
    /// # Errors
    /// The planes are not those of `points`.
    pub fn new(points: &'a [Point3], planes: &PlaneSet) -> Result<Self, BuildError> {
        if !planes.describes(points) {
            return Err(BuildError::NotOn("the planes given"));
        }
        let sections = Self::of_sites(points, planes, &Sites::of(points)?);
        work_share::map(&sections.planes, EmptyCircles::prepare);
        Ok(sections)
    }

    /// Leaves each plane's hierarchy to be built when it is needed.
    pub(crate) fn of_sites(points: &'a [Point3], planes: &PlaneSet, sites: &Sites) -> Self {
        // A point that is on several planes is kept by the plane of its first occurrence.
        let is_first = |index: &u32| {
            sites
                .duplicates
                .binary_search_by_key(index, |repeat| repeat.index)
                .is_err()
        };
        let planes = work_share::map(planes.iter(), |(plane, members)| {
            EmptyCircles::new(dt2d::triangulate_tilted(
                points,
                members.iter().copied().filter(is_first).collect(),
                plane.axis(),
            ))
        });
        let bounds = |sites: &Triangulation<3>| {
            site_order::bounding_box(sites.map().vertices().map(|site| sites.point(site)))
        };
        Self {
            points,
            boxes: planes
                .iter()
                .map(|plane| bounds(plane.triangulation()))
                .collect(),
            planes,
        }
    }

    /// The cells at `triangle`, given by input indices, or `None` if no cell has that facet.
    pub fn apexes(&self, triangle: [u32; 3]) -> Option<Apexes> {
        let [a, b, c] = triangle.map(|i| self.points.get(i as usize).copied());
        let [a, b, c] = Some([a?, b?, c?])
            .filter(|corners| corners.iter().copied().collect::<Flat>().dimension() == 2)?;
        let first = |triangle| {
            self.first_hit(
                triangle,
                &SpherePencil(triangle),
                &mut vec![None; self.planes.len()],
            )
        };
        let ahead = first([a, b, c])?;
        let behind = first([b, a, c])?;
        let point = |index: u32| self.points[index as usize];
        let cell = ahead
            .map(|d| [a, b, c, point(d)])
            .or(behind.map(|d| [b, a, c, point(d)]))?;
        // A site inside the sphere is on the inner side of some facet, though it may be in the
        // triangle's plane.
        let meets_corner = |i: usize| {
            first([cell[i ^ 3], cell[i ^ 2], cell[i ^ 1]])
                .flatten()
                .map(point)
                == Some(cell[i])
        };
        (0..3).all(meets_corner).then_some(Apexes { ahead, behind })
    }

    /// The first site that the spheres through a Delaunay `triangle` meet ahead of it, and the
    /// tests made.
    ///
    /// `hints` holds a site of each plane to start from.
    pub(crate) fn ahead(
        &self,
        triangle: [Point3; 3],
        hints: &mut [Option<u32>],
    ) -> (Option<u32>, u64) {
        let ray = Counted::new(SpherePencil(triangle));
        (
            self.first_hit(triangle, &ray, hints)
                .expect("a Delaunay triangle has an empty sphere"),
            ray.tests(),
        )
    }

    /// `None` if some plane shows that no sphere of `ray`, the pencil through `triangle`, is empty.
    ///
    /// Planes are asked outwards from the nearest, and not at all if the best sphere so far misses
    /// their box.
    fn first_hit(
        &self,
        [a, b, c]: [Point3; 3],
        ray: &impl Ray,
        hints: &mut [Option<u32>],
    ) -> Option<Option<u32>> {
        let mut best: Option<(u32, Point3)> = None;
        let mut shell: Option<Shell> = None;
        let nearest =
            (0..self.boxes.len()).min_by_key(|&at| distance(&self.boxes[at], a).to_bits())?;
        let outwards = (0..self.boxes.len())
            .flat_map(|steps| [nearest + steps, nearest.wrapping_sub(steps + 1)]);
        for at in outwards.filter(|&at| at < self.boxes.len()) {
            if shell.is_some_and(|shell| distance(&self.boxes[at], shell.centre) > shell.outer) {
                continue;
            }
            let plane = &self.planes[at];
            let hint = &mut hints[at];
            let site = match plane.exit(ray, *hint) {
                Exit::Site(site) => *hint.insert(site),
                Exit::Never => continue,
                Exit::Missed => return None,
            };
            let point = Triangulated::point(plane.triangulation(), site);
            if best.is_none_or(|(_, through)| ray.encloses(through, point)) {
                best = Some((
                    plane.triangulation().input_index(VertexId::new(site)),
                    point,
                ));
                shell = Some(Sphere::new([a, b, c, point]).shell());
            }
        }
        Some(best.map(|(index, _)| index))
    }
}

#[cfg(test)]
mod tests {
    use test_kit::{Random, samples};

    use super::*;

    #[test]
    fn a_triangle_that_is_parallel_to_a_plane_does_not_visit_all_of_its_hull() {
        let triangle = [[0.0, 0.0, 1.0], [0.1, 0.0, 1.0], [0.0, 0.1, 1.0]];
        let mut points: Vec<_> = samples::circle(&mut Random::new(1), 5000)
            .iter()
            .map(|&[x, y]| [x, y, 0.0])
            .collect();
        points.extend(triangle);
        let labels: Vec<_> = points.iter().map(|point| point[2] as u32).collect();
        let sections =
            Sections::new(&points, &PlaneSet::from_labels(&points, &labels).unwrap()).unwrap();
        let (apex, tests) = sections.ahead(triangle, &mut [None; 2]);
        assert!(apex.is_none() && tests < 20, "{apex:?} after {tests} tests");
    }
}
