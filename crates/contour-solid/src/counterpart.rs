//! Finds the stretches of contour that have no counterpart on a neighbouring plane.
//!
//! Delaunay cells would join such an *orphan* to whatever is nearest there, however far that is. So it casts
//! *shadows*: free points straight across from it. Its cells then stand upright, and can be cut about halfway.

use geom_predicates::Point3;

use crate::field::Field;
use crate::outline::{Mark, Outline};
use crate::vector::{between, distance};

/// How many times a long edge is halved in search of orphans.
const MOST_HALVINGS: u32 = 8;

/// A plane that is joined to the one in question.
#[derive(Clone, Copy)]
pub(crate) struct Neighbour<'a> {
    pub(crate) field: &'a Field,
    /// A contour that is no farther aside than this is a counterpart, whatever its shape.
    pub(crate) reach: f64,
}

/// What one plane lacks on the planes before and after it.
#[derive(Default)]
pub(crate) struct Orphans {
    /// The new marks of its points.
    pub(crate) marks: Vec<Mark>,
    /// Points to add on its long edges: the edge's first point, the share of its length, and the mark.
    pub(crate) splits: Vec<(u32, f64, Mark)>,
    /// The points that cast shadows on each of those planes.
    pub(crate) casters: [Vec<Point3>; 2],
}

/// Surveys `outline`, whose own distances `field` gives.
pub(crate) fn orphans(outline: &Outline, field: &Field, neighbours: [Option<Neighbour<'_>>; 2]) -> Orphans {
    let mut orphans = Orphans { marks: outline.marks.clone(), ..Orphans::default() };
    for (side, neighbour) in neighbours.into_iter().enumerate() {
        let Some(neighbour) = neighbour else { continue };
        let mut survey = Survey { outline, field, neighbour, side, hints: [0; 2], orphans: &mut orphans };
        let mut first = 0;
        while let Some(&[last, _]) = outline.links.get(first as usize) {
            survey.ring(first, last);
            first = last + 1;
        }
    }
    orphans.splits.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    orphans
}

struct Survey<'a> {
    outline: &'a Outline,
    field: &'a Field,
    neighbour: Neighbour<'a>,
    side: usize,
    /// For the searches on this plane, and on the neighbour.
    hints: [u32; 2],
    orphans: &'a mut Orphans,
}

impl Survey<'_> {
    /// Judges points at short steps along a ring. Those between go with the last one judged.
    fn ring(&mut self, first: u32, last: u32) {
        let (outline, reach) = (self.outline, self.neighbour.reach);
        let ends = |v: u32| [v, outline.links[v as usize][1]].map(|v| outline.point(v));
        let length = |v| distance(ends(v)[0], ends(v)[1]);
        let step = (reach / 2.0).min((first..=last).map(length).sum::<f64>() / 12.0);
        let (mut ahead, mut is_orphan) = (0.0, false);
        for v in first..=last {
            if ahead <= length(v) / 2.0 {
                let apart;
                (apart, is_orphan) = self.judge(outline.point(v));
                ahead = step.max(reach - apart);
                if is_orphan {
                    self.orphans.casters[self.side].push(outline.point(v));
                }
            }
            self.orphans.marks[v as usize].is_orphan[self.side] = is_orphan;
            ahead -= length(v);
            self.long_edge(v, ends(v), [0.0, 1.0], MOST_HALVINGS);
        }
    }

    /// Splits a stretch of an edge where it is an orphan, and the neighbour's contours are nearer than its ends.
    fn long_edge(&mut self, v: u32, [a, b]: [Point3; 2], [from, to]: [f64; 2], halvings: u32) {
        let (length, t) = ((to - from) * distance(a, b), from.midpoint(to));
        if halvings == 0 || length <= 3.0 * self.neighbour.reach {
            return;
        }
        let (apart, is_orphan) = self.judge(between(a, b, t));
        if apart < length {
            if is_orphan {
                let is_orphan = [0, 1].map(|side| side == self.side);
                self.orphans.splits.push((v, t, Mark { is_given: false, is_orphan }));
                self.orphans.casters[self.side].push(between(a, b, t));
            }
            self.long_edge(v, [a, b], [from, t], halvings - 1);
            self.long_edge(v, [a, b], [t, to], halvings - 1);
        }
    }

    /// How far aside the neighbour's nearest contour is from `p`, and whether `p` is an orphan.
    ///
    /// A far contour is a counterpart if the two bound a slope: the way to it runs through what only one region
    /// holds, and leads well away from all of this plane's contours, as it does not along a lobe.
    fn judge(&mut self, p: Point3) -> (f64, bool) {
        let across = self.neighbour.field.nearest(p, &mut self.hints[1]);
        let apart = across.depth.abs();
        let mut leads_away = |t: f64| {
            let depth = self.field.nearest(between(p, across.point, t), &mut self.hints[0]).depth;
            -depth * across.depth.signum() >= t * apart / 4.0
        };
        (apart, apart > self.neighbour.reach && !(leads_away(1.0) && leads_away(0.5)))
    }
}
