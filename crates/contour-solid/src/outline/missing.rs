//! Splits the edges that the Delaunay triangulation lacks.
//!
//! Such an edge has an intruder in the disk of which it is a diameter. Splitting at the intruder's foot leaves it
//! outside the disks of both pieces, however near it is, where halving would take many rounds.
//! Two edges at a sharp angle would then split each other in turn, all the way to where they meet. So an intruder
//! on such an edge is mirrored instead: the rungs of an even ladder leave its sides Delaunay.

use std::f64::consts::FRAC_1_SQRT_2;

use dt2d::Triangulation;
use geom_predicates::{Point3, Sign, orient2d};
use planar_map::VertexId;

use super::Draft;
use super::tracing::Tracing;
use crate::vector::{along, between, difference, distance, dot, unit};

impl Draft {
    pub(super) fn split_missing(&mut self, tracing: &Tracing) {
        let delaunay = &tracing.delaunay;
        let mut neighbours = vec![[None; 2]; self.points.len()];
        for [v, w] in self.edges.iter().flat_map(|&[v, w]| [[v, w], [w, v]]) {
            neighbours[v as usize] = [Some(w), neighbours[v as usize][0]];
        }
        for &(at, ends) in &tracing.missing {
            let (intruder, [first, last]) = (intruder(delaunay, ends), self.edges[at]);
            let ([a, b], p) = (ends.map(|v| delaunay.point(v)), delaunay.point(intruder));
            let length = distance(a, b);
            let (way, offset) = (unit(difference(&b, &a)), difference(&p, &a));
            let foot = dot(&offset, &way) / length;
            let clearance = distance(p, between(a, b, foot.clamp(0.0, 1.0)));
            let middle = if clearance >= self.hair {
                let sides = neighbours[delaunay.input_index(intruder) as usize].into_iter().flatten();
                let mirror = mirror(way, sides.map(|v| unit(difference(&self.points[v as usize], &p))));
                let foot = dot(&offset, &mirror) / dot(&way, &mirror) / length;
                let margin = (clearance / length).min(0.5);
                let mark = self.marks[first as usize].between(self.marks[last as usize]);
                self.add(self.plane.round(between(a, b, foot.clamp(margin, 1.0 - margin))), mark)
            } else {
                self.repairs.weld(clearance);
                delaunay.input_index(intruder)
            };
            self.toggle([first, last]);
            self.toggle([first, middle]);
            self.toggle([middle, last]);
        }
    }
}

/// The direction midway between `way` and the nearest to it of `sides`, if that is within 45 degrees.
fn mirror(way: Point3, sides: impl Iterator<Item = Point3>) -> Point3 {
    let cosines = sides.map(|side| (dot(&way, &side), side)).filter(|side| side.0.abs() > FRAC_1_SQRT_2);
    let nearest = cosines.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    nearest.map_or(way, |(cosine, side)| along(way, side, cosine.signum()))
}

/// A vertex on the segment from `a` to `b`, or else, of the ends of the edges that it crosses, the one that sees
/// it under the widest angle.
fn intruder(delaunay: &Triangulation<3>, [a, b]: [VertexId; 2]) -> VertexId {
    let map = delaunay.map();
    let side = |v| orient2d([a, b, v].map(|v| delaunay.axis().project(delaunay.point(v))));
    let cosine = |v| {
        let [to_a, to_b] = [a, b].map(|end| unit(difference(&delaunay.point(end), &delaunay.point(v))));
        dot(&to_a, &to_b)
    };
    //        left
    //       /  ^
    //     a - -|- - - b
    //       \  | door
    //        right
    let opens = |&spoke: &_| {
        delaunay.faces().left_of(spoke).is_some()
            && !side(map.head(spoke)).is_positive()
            && !side(map.head(map.next(spoke))).is_negative()
    };
    let mut door =
        map.next(map.star(a).find(opens).expect("a segment between vertices starts in a triangle"));
    let mut best = (f64::INFINITY, a);
    let mut meet = |v| {
        let side = side(v);
        let rank = if side.is_zero() { f64::NEG_INFINITY } else { cosine(v) };
        if rank < best.0 {
            best = (rank, v);
        }
        side
    };
    if meet(map.origin(door)).is_zero() || meet(map.head(door)).is_zero() {
        return best.1;
    }
    loop {
        let back = map.twin(door);
        let apex = map.head(map.next(back));
        door = match if apex == b { Sign::Zero } else { meet(apex) } {
            Sign::Positive => map.next(back),
            Sign::Negative => map.prev(back),
            Sign::Zero => return best.1,
        };
    }
}
