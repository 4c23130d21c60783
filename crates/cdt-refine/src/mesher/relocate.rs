//! Mending a triangle that is nearly good by moving an added corner (Erten and Üngör 2009), which
//! saves a vertex.

use geom_predicates::Point2;
use geom_predicates::vector::along;
use planar_map::VertexId;

use super::judge::BadTriangle;
use super::state::Mesher;
use crate::shape::{Shape, scaled_vector};

/// A vertex is moved no more often, so that moves cannot undo each other for ever.
const MOST_MOVES: u8 = 3;

/// Beyond these shares of the bounds on the area and on the square of the sine, moves hardly ever
/// helped on lakes.
const MOST_AREA: f64 = 1.3;
const LEAST_SQUARE_SINE: f64 = 0.3;

impl Mesher<'_> {
    /// Moves an end of the shortest side of `bad`, if all triangles at that end are then good. Says
    /// whether it did.
    pub(super) fn relocate(&mut self, bad: &BadTriangle) -> bool {
        let is_nearly_small = bad.shape.double_area < 2.0 * MOST_AREA * bad.max_area;
        let least_square_sine = LEAST_SQUARE_SINE * self.angle.square_sine;
        if !is_nearly_small || bad.shape.is_skinnier_than(least_square_sine) {
            return false;
        }

        for vertex in self.cdt.map().ends(bad.shortest_side()) {
            let is_free = !self.domain.is_given(vertex) && self.segment_at(vertex).is_none();
            if is_free
                && self.provenances[vertex.index()].moves < MOST_MOVES
                && let Some(to) = self.good_place(vertex, bad)
                && self.cdt.nudge(vertex, to)
            {
                self.provenances[vertex.index()].moves += 1;
                return true;
            }
        }
        false
    }

    /// A place on the way to the mean of its neighbours at which the triangles of `vertex` are
    /// good.
    fn good_place(&mut self, vertex: VertexId, bad: &BadTriangle) -> Option<Point2> {
        let here = self.cdt.point(vertex);
        let scale = self.domain.scale;
        let map = self.cdt.map();

        // The neighbours, in scaled coordinates that have their origin at the vertex.
        self.link.clear();
        let mut sum = [0.0; 2];
        for spoke in map.star(vertex) {
            let neighbour = scaled_vector(here, *map.data(map.head(spoke)), scale);
            self.link.push(neighbour);
            sum = along(sum, neighbour, 1.0);
        }
        let count = self.link.len() as f64;
        // With the first repeated, each two consecutive neighbours are corners of one triangle.
        self.link.push(self.link[0]);

        let is_good = |p: &Point2| {
            self.link.array_windows().all(|&[a, b]| {
                let shape = Shape::of([*p, a, b], 1.0);
                (shape.double_area > 0.0)
                    & (shape.double_area <= 2.0 * bad.max_area)
                    & (shape.greatest_square() <= bad.max_length * bad.max_length)
                    & !shape.is_skinnier_than(self.angle.square_sine)
            })
        };
        // All the way to the mean, or else a part of it.
        let offset = [1.0, 0.4]
            .into_iter()
            .map(|share| sum.map(|x| x * share / count))
            .find(is_good)?;
        let to = along(here, offset, scale.recip());
        to.iter().all(|x| x.is_finite()).then_some(to)
    }
}
