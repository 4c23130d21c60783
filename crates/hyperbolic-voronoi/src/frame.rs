//! The *frame*: the closed curve within which outlines are drawn.
//!
//! The frame of the disk is its boundary. The half-plane is cut off at a geodesic, its *cap*, and
//! its frame is the cap and the axis below it. Both sides of the cap are convex, so an edge crosses
//! it at most once, and each cell stays in one piece.
//!
//! A *place* on the frame is its angle about the centre. Under a cap, the places from π to 2π are
//! spread evenly along the axis:
//!
//! ```text
//!            π/2
//!         .-'   '-.
//!        /         \
//!     π +-----+-----+ 0 = 2π
//!           3π/2
//! ```

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use dt2d::voronoi::Rect;
use geom_predicates::Point2;
use geom_predicates::exact::{Wide, dot};

use crate::model::between;
use crate::{Arc, Model};

/// Places that are out of order by less than this count as one.
pub(crate) const PLACE_TOLERANCE: f64 = 1e-11;

/// A point at which two arcs of an outline meet.
#[derive(Clone, Copy)]
pub(crate) struct Joint {
    pub(crate) point: Point2,
    /// Its place on the frame, or `None` for a vertex of the diagram.
    pub(crate) place: Option<f64>,
}

/// An arc of an outline.
pub(crate) struct OutlineArc {
    pub(crate) arc: Arc,
    /// The length against which a polygon's departure from the arc is judged: half the Euclidean
    /// distance between the sites that it parts, or the radius of the frame.
    pub(crate) spacing: f64,
}

/// A circle, or a half-circle with its diameter, around the point (`x`, 0).
#[derive(Clone, Copy)]
pub(crate) struct ClipFrame {
    is_capped: bool,
    x: f64,
    pub(crate) radius: f64,
    /// One more place at which arcs along the frame are split, besides each quarter turn.
    extra_split: Option<f64>,
}

impl ClipFrame {
    /// The boundary of the disk, or the least cap over `view` that is centred below its middle.
    pub(crate) fn new(model: Model, view: Rect) -> Self {
        if model == Model::Disk {
            return Self {
                is_capped: false,
                x: 0.0,
                radius: 1.0,
                extra_split: None,
            };
        }
        let [right, top] = view.high();
        let x = view.low()[0].midpoint(right);
        Self {
            is_capped: true,
            x,
            // The ends of the cap must stay finite.
            radius: (right - x).hypot(top).min(f64::MAX - x.abs()),
            extra_split: None,
        }
    }

    /// This frame, which in the disk is also split straight out from `site`. Then no side of a
    /// polygon along the frame cuts off the site, however near the boundary that is.
    pub(crate) fn split_beyond(self, site: Point2) -> Self {
        if self.is_capped {
            return self;
        }
        Self {
            extra_split: self.joint_at(site).place,
            ..self
        }
    }

    /// A point well inside the frame.
    pub(crate) fn middle(self) -> Point2 {
        let y = if self.is_capped {
            self.radius / 2.0
        } else {
            0.0
        };
        [self.x, y]
    }

    /// Whether a point of the model, or of its boundary, is not cut off by the cap.
    pub(crate) fn holds(self, [x, y]: Point2) -> bool {
        !self.is_capped || (x - self.x).hypot(y) < self.radius
    }

    /// The joint at a point of the model's boundary.
    pub(crate) fn joint_at(self, point @ [x, y]: Point2) -> Joint {
        let place = if self.is_capped {
            (3.0 + (x - self.x) / self.radius) * FRAC_PI_2
        } else {
            y.atan2(x)
        };
        Joint {
            point,
            place: Some(place.rem_euclid(TAU)),
        }
    }

    /// The joint where the bisector of two sites meets the cap.
    ///
    /// On the cap |z|² is known, which leaves the bisector's equation linear in x.
    pub(crate) fn crossing(self, [a, b]: [Point2; 2]) -> Joint {
        // With the centre of the cap as origin, the sites are p and p + e.
        let p = between([self.x, 0.0], a);
        let e = between(a, b);
        let radius = Wide::from(self.radius);

        // |p + e|² - |p|².
        let lift = dot(&e, &e) + dot(&p, &e) * 2.0.into();
        let numerator = e[1] * (radius * radius + dot(&p, &p)) - p[1] * lift;
        let twice_x = numerator / (p[0] * e[1] - p[1] * e[0]);

        let cosine = f64::from(twice_x / radius) / 2.0;
        let angle = cosine.clamp(-1.0, 1.0).acos();
        Joint {
            point: self.point_at(angle),
            place: Some(angle),
        }
    }

    /// Adds the arcs of the whole frame.
    pub(crate) fn follow_all(self, arcs: &mut Vec<OutlineArc>) {
        let start = self.joint_at(self.point_at(0.0));
        self.follow([start; 2], TAU, arcs);
    }

    /// Adds the arcs that run counterclockwise along the frame from one joint to another, whose
    /// place is `length` further on.
    pub(crate) fn follow(self, [from, to]: [Joint; 2], length: f64, arcs: &mut Vec<OutlineArc>) {
        let mut point = from.point;
        let mut place = from.place.unwrap_or_default();
        let end = place + length;

        let splits = self.splits_between(end - length, end);
        let inner = splits
            .into_iter()
            .map(|split| (self.point_at(split), split));
        for (next_point, next_place) in inner.chain([(to.point, end)]) {
            let is_on_axis = self.is_capped && place.midpoint(next_place).rem_euclid(TAU) > PI;
            let arc = Arc {
                ends: [point, next_point],
                turn: if is_on_axis { 0.0 } else { next_place - place },
            };
            arcs.push(OutlineArc {
                arc,
                spacing: self.radius,
            });
            point = next_point;
            place = next_place;
        }
    }

    /// The places at which arcs are split, strictly between `start` and `end` and in order.
    fn splits_between(self, start: f64, end: f64) -> Vec<f64> {
        // A run starts within the first turn, and may go on into the second.
        let mut splits: Vec<f64> = (1..8)
            .map(|quarter| f64::from(quarter) * FRAC_PI_2)
            .collect();
        if let Some(place) = self.extra_split {
            splits.extend([place, place + TAU]);
        }
        splits.retain(|&place| start + PLACE_TOLERANCE < place && place < end - PLACE_TOLERANCE);
        splits.sort_by(f64::total_cmp);
        splits.dedup_by(|later, earlier| *later - *earlier < PLACE_TOLERANCE);
        splits
    }

    fn point_at(self, place: f64) -> Point2 {
        let place = place.rem_euclid(TAU);
        if self.is_capped && place >= PI {
            [self.x + (place / FRAC_PI_2 - 3.0) * self.radius, 0.0]
        } else {
            [
                self.x + place.cos() * self.radius,
                place.sin() * self.radius,
            ]
        }
    }
}
