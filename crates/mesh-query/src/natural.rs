//! Natural-neighbour interpolation (Sibson 1981).
//!
//! Were the query inserted, its Voronoi cell would take some area from those of its neighbours, and
//! each neighbour's weight is its share of that. The triangles that the insertion would remove are
//! the *cavity*. The area taken from a neighbour is bounded by the duals of its edges in the
//! cavity, and by its bisector with the query.

use geom_predicates::planar::{circumcentre, cross};
use geom_predicates::vector::{along, difference};
use geom_predicates::{Point2, in_circle};
use simplex_mesh::RIM;

use crate::error::width_of;
use crate::rounding::magnitude;
use crate::walk::Cursor;
use crate::{Location, Locator, Query, QueryError, blend, bulk};

/// Weights that miss the query by more than this share of its triangle have been spoilt by
/// rounding.
const NOISE: f64 = 1e-10;

/// Working space, never shrunk.
#[derive(Default)]
struct SibsonCavity {
    neighbours: Vec<Neighbour>,
    sides: Vec<CavitySide>,
}

struct Neighbour {
    point: u32,
    /// Its offset from the query, in a unit about the size of the query's triangle.
    place: Point2,
    weight: f64,
}

/// A side of a triangle of the cavity, which has yet to be looked across.
struct CavitySide {
    cell: u32,
    /// The place in `cell` of the corner opposite the side.
    opposite: usize,
    /// Its ends among the neighbours, with the triangle on the left.
    ends: [usize; 2],
    /// The triangle's circumcentre.
    centre: Point2,
}

impl Locator<'_, 2, 3> {
    /// The values at `queries` of Sibson's natural-neighbour interpolant of `values`, which are as
    /// for [`Locator::linear`].
    ///
    /// The triangles must be Delaunay but at the rim and at [walls](Locator::with_walls). No point
    /// has any weight beyond one of those, and along it the values are linear.
    ///
    /// # Errors
    /// As for [`Locator::linear`].
    pub fn natural(
        &self,
        values: &[f64],
        queries: &[Point2],
        query: &Query,
    ) -> Result<Vec<f64>, QueryError> {
        query.check()?;
        let width = width_of(values, self.points.len())?;
        let answer = |(cursor, cavity): &mut (Cursor<2>, SibsonCavity), p, answers: &mut [f64]| {
            let Some(location) = self.find(cursor, p, query.tolerance) else {
                return;
            };
            self.weigh(location, p, cavity);
            for (component, answer) in answers.iter_mut().enumerate() {
                let term = |near: &Neighbour| {
                    (near.weight, values[near.point as usize * width + component])
                };
                *answer = blend(cavity.neighbours.iter().map(term));
            }
        };
        bulk::answer(queries, width, query.fill, &query.control, answer)
    }

    /// Leaves the neighbours of `p` in `cavity`, with their weights.
    fn weigh(&self, location: Location<3>, p: Point2, cavity: &mut SibsonCavity) {
        let is_on_wall =
            |i: usize| location.weights[i] == 0.0 && self.neighbour(location.cell, i) == RIM;
        let is_degenerate = location.weights.contains(&1.0) || (0..3).any(is_on_wall);
        if !is_degenerate
            && self.measure_areas(location.cell, p, cavity)
            && normalize(&mut cavity.neighbours)
        {
            return;
        }

        // Towards a wall or a point the natural weights tend to the linear ones, and within
        // rounding of either the areas cannot be computed. So the linear weights stand in.
        let corners = self.cells[location.cell as usize];
        cavity.neighbours.clear();
        for (point, weight) in corners.into_iter().zip(location.weights) {
            let place = [0.0; 2];
            cavity.neighbours.push(Neighbour {
                point,
                place,
                weight,
            });
        }
    }

    /// Gives each neighbour of `p`, which is in `cell`, twice the area that it loses. Returns false
    /// if the search for the cavity does not end, or the neighbours of the cells are inconsistent.
    fn measure_areas(
        &self,
        cell: u32,
        p: Point2,
        SibsonCavity { neighbours, sides }: &mut SibsonCavity,
    ) -> bool {
        let offsets = self.corners(cell).map(|corner| difference(&corner, &p));
        let scale = magnitude(&offsets).recip();
        let neighbour = |point: u32| {
            let place = difference(&self.points[point as usize], &p).map(|x| x * scale);
            Neighbour {
                point,
                place,
                weight: 0.0,
            }
        };

        // The cavity starts as the triangle that holds the query.
        neighbours.clear();
        neighbours.extend(self.cells[cell as usize].map(neighbour));
        let centre = centre_of([0, 1, 2].map(|i| neighbours[i].place));
        sides.clear();
        sides.extend((0..3).map(|i| CavitySide {
            cell,
            opposite: i,
            ends: [(i + 1) % 3, (i + 2) % 3],
            centre,
        }));

        //       q
        //      / \
        //     b<--a    side
        //      \ /
        //       p
        while let Some(side) = sides.pop() {
            let [a, b] = side.ends;
            let [tail, head] = side.ends.map(|end| neighbours[end].place);
            let far = self.neighbour(side.cell, side.opposite);

            // A thin triangle counts as a wall, since its circle is a matter of rounding.
            let is_in_cavity =
                far != RIM && in_circle(self.corners(far), p).is_positive() && !self.is_thin(far);

            // The Voronoi edge dual to ab runs from `side.centre` to `beyond`. That is the centre
            // of the far triangle if the cavity goes on, and else that of the new triangle pab.
            let beyond = if is_in_cavity {
                // No point is inside the cavity, so each of its triangles brings a new neighbour.
                let corners = self.cells[far as usize];
                let Some(at_a) = corners
                    .iter()
                    .position(|&corner| corner == neighbours[a].point)
                else {
                    return false;
                };
                let q = neighbours.len();
                if q > self.cells.len() + 2 {
                    return false;
                }
                neighbours.push(neighbour(corners[(at_a + 1) % 3]));
                let centre = centre_of([tail, neighbours[q].place, head]);
                sides.push(CavitySide {
                    cell: far,
                    opposite: (at_a + 2) % 3,
                    ends: [a, q],
                    centre,
                });
                sides.push(CavitySide {
                    cell: far,
                    opposite: at_a,
                    ends: [q, b],
                    centre,
                });
                centre
            } else {
                circumcentre(tail, head)
            };

            // Each area is a sum of triangles from the midpoint between the query and the
            // neighbour. That midpoint is on their bisector, so the edge along the bisector adds
            // nothing.
            let swept = |end: Point2| {
                let middle = end.map(|x| x / 2.0);
                cross(
                    difference(&beyond, &middle),
                    difference(&side.centre, &middle),
                )
            };
            neighbours[a].weight += swept(tail);
            neighbours[b].weight -= swept(head);
        }
        true
    }
}

/// The circumcentre of a triangle.
#[inline]
fn centre_of([a, b, c]: [Point2; 3]) -> Point2 {
    along(a, circumcentre(difference(&b, &a), difference(&c, &a)), 1.0)
}

/// Scales the areas of `neighbours` to weights that sum to 1, and says whether those can be
/// trusted.
#[inline]
fn normalize(neighbours: &mut [Neighbour]) -> bool {
    let total: f64 = neighbours.iter().map(|near| near.weight).sum();
    // Sibson's identity: with the true weights, the neighbours' mean is the query, at the origin.
    let mut mean = [0.0; 2];
    for near in neighbours {
        near.weight /= total;
        mean = along(mean, near.place, near.weight.max(0.0));
    }
    mean.iter().all(|x| x.abs() < NOISE) && total.is_normal()
}
