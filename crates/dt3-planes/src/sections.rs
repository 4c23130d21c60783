//! The Delaunay cells at a triangle, for points on k planes (Lemma 2 of the paper).
//!
//! The spheres through the triangle cut a pencil of circles from each plane. As they grow to one
//! side, Lemma 1 finds the first site that they meet in each plane, and the first of those k sites
//! is the apex.

use circle_space::{Counted, EmptyCircles, Exit, Ray, SpherePencil, Triangulated};
use dt2d::{Triangulation, VertexId};
use geom_predicates::{Flat, Point3};
use plane_sets::PlaneSet;
use simplex_mesh::BuildError;
use site_order::Sites;

use crate::boxes::distance;
use crate::facets;
use crate::sphere::{Sphere, SphereBounds};

/// Points on k planes, prepared in O(n log n) time and O(n) space for queries of O(k log n).
#[derive(Debug)]
pub struct Sections<'a> {
    points: &'a [Point3],
    planes: Vec<EmptyCircles<Triangulation<3>>>,
    /// The bounding box of each plane's sites.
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

/// A site that the spheres through a triangle meet.
#[derive(Clone, Copy)]
struct Hit {
    /// Its input index.
    index: u32,
    point: Point3,
    /// The sphere through the triangle and the site.
    sphere: SphereBounds,
}

/// Some plane has a site inside every sphere through a triangle.
#[derive(Debug)]
struct NoEmptySphere;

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

    /// [`Sections::new`] for checked input. It leaves each plane's hierarchy to be built when
    /// needed.
    pub(crate) fn of_sites(points: &'a [Point3], planes: &PlaneSet, sites: &Sites) -> Self {
        // A point that is on several planes is kept by the plane of its first occurrence.
        let duplicates = &sites.duplicates;
        let is_first = |index: &u32| {
            duplicates
                .binary_search_by_key(index, |repeat| repeat.index)
                .is_err()
        };
        let planes = work_share::map(planes.iter(), |(plane, members)| {
            let members = members.iter().copied().filter(is_first).collect();
            EmptyCircles::new(dt2d::triangulate_tilted(points, members, plane.axis()))
        });

        let bounds = |plane: &EmptyCircles<Triangulation<3>>| {
            let planar = plane.triangulation();
            site_order::bounding_box(planar.map().vertices().map(|site| planar.point(site)))
        };
        let boxes = planes.iter().map(bounds).collect();
        Self {
            points,
            planes,
            boxes,
        }
    }

    /// The cells at `triangle`, given by input indices, or `None` if no cell has that facet.
    pub fn apexes(&self, triangle: [u32; 3]) -> Option<Apexes> {
        let [a, b, c] = triangle.map(|index| self.points.get(index as usize).copied());
        let a = a?;
        let b = b?;
        let c = c?;
        if Flat::from_iter([a, b, c]).dimension() != 2 {
            return None;
        }

        let first_hit = |triangle| {
            let mut hints = vec![None; self.planes.len()];
            self.first_hit(triangle, &SpherePencil(triangle), &mut hints)
        };
        let apexes = Apexes {
            ahead: first_hit([a, b, c]).ok()?,
            behind: first_hit([b, a, c]).ok()?,
        };
        let point = |index: u32| self.points[index as usize];
        let cell = match apexes.ahead {
            Some(ahead) => [a, b, c, point(ahead)],
            None => [b, a, c, point(apexes.behind?)],
        };

        // The triangle is Delaunay only if this cell's sphere is empty. A site inside the sphere is
        // on the inner side of some facet, though it may be in the triangle's plane. So each of the
        // other facets must have the opposite corner for its first hit.
        for i in 0..3 {
            let Ok(Some(hit)) = first_hit(facets::inward(cell, i)) else {
                return None;
            };
            if point(hit) != cell[i] {
                return None;
            }
        }
        Some(apexes)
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
        let hit = self.first_hit(triangle, &ray, hints);
        let apex = hit.expect("a Delaunay triangle has an empty sphere");
        (apex, ray.tests())
    }

    /// The input index of the first site that the spheres of `ray` meet, if they meet any. `ray` is
    /// the pencil through the triangle `abc`.
    ///
    /// Planes are asked outwards from the nearest, and not at all if the best sphere so far misses
    /// their box.
    fn first_hit(
        &self,
        [a, b, c]: [Point3; 3],
        ray: &impl Ray,
        hints: &mut [Option<u32>],
    ) -> Result<Option<u32>, NoEmptySphere> {
        // Squared distances are in the order of their bits.
        let count = self.boxes.len();
        let nearest = (0..count)
            .min_by_key(|&at| distance(&self.boxes[at], a).to_bits())
            .ok_or(NoEmptySphere)?;
        // Alternately up and down. A number below zero wraps, and is left out like those past the
        // end.
        let outwards =
            (0..count).flat_map(|steps| [nearest + steps, nearest.wrapping_sub(steps + 1)]);

        let mut best: Option<Hit> = None;
        for at in outwards.filter(|&at| at < count) {
            if let Some(Hit { sphere, .. }) = &best
                && distance(&self.boxes[at], sphere.centre) > sphere.outer
            {
                continue;
            }

            let plane = &self.planes[at];
            let site = match plane.exit(ray, hints[at]) {
                Exit::Site(site) => site,
                Exit::Never => continue,
                Exit::Missed => return Err(NoEmptySphere),
            };
            hints[at] = Some(site);

            let point = Triangulated::point(plane.triangulation(), site);
            if best.is_none_or(|best| ray.encloses(best.point, point)) {
                best = Some(Hit {
                    index: plane.triangulation().input_index(VertexId::new(site)),
                    point,
                    sphere: Sphere::new([a, b, c, point]).bounds(),
                });
            }
        }
        Ok(best.map(|hit| hit.index))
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
