//! Where a sweep stops. A spline would carry a vessel on for ever, so the solid is cut off beyond
//! the last frame, and on both sides of a gap.

use contour_solid::Caps;
use contour_solid::regions::{STRETCH, Swept};
use geom_predicates::Point3;
use geom_predicates::vector::{distance, median};
use planar_map::UnionFind;

use super::frame::Frame;

/// A frame is at an end if the others reach less than this share of its radius beyond it.
const LEVEL: f64 = 0.5;

pub(super) struct SweepEnds {
    /// For each frame, how far the solid may reach below it and above it.
    limits: Vec<[f64; 2]>,
    /// The first ring of each group of frames that are joined.
    pub(super) groups: Vec<usize>,
    /// The longest step that is bridged.
    pub(super) longest_step: f64,
}

/// What lies on one side of a frame.
struct FrameSide {
    /// How far the frames reach that are joined to it.
    reach: f64,
    joined: Vec<u32>,
}

impl SweepEnds {
    pub(super) fn of(frames: &[&Frame], swept: &Swept) -> Self {
        // The step of a frame is the distance to the nearest other frame.
        let steps = work_share::map(frames.iter().enumerate(), |(at, frame)| {
            let others = frames.iter().enumerate().filter(|&(other, _)| other != at);
            others
                .map(|(_, other)| distance(frame.centre, other.centre))
                .reduce(f64::min)
                .unwrap_or(0.0)
        });
        let spacing = median(steps.clone()).unwrap_or(0.0);
        // A hand moves unevenly, so a step is no gap if it is shorter than the sections are wide.
        let max_gap = |a: usize, b: usize| {
            let by_spacing = STRETCH * steps[a].min(steps[b]).max(spacing);
            swept
                .max_gap
                .unwrap_or(by_spacing.max(2.0 * frames[a].radius.min(frames[b].radius)))
        };
        let sides = work_share::map(0..frames.len(), |at| {
            [-1.0, 1.0].map(|direction| side(frames, at, direction, max_gap))
        });

        // How many steps the solid goes on beyond an end.
        let beyond = match swept.caps {
            Caps::Flat | Caps::Open => 0.0,
            // The spline itself follows the taper.
            Caps::Round => 1.0,
            _ => 0.5,
        };
        let mut groups = UnionFind::new(frames.len());
        let mut limits = Vec::new();
        for (at, sides) in sides.iter().enumerate() {
            for &other in sides.iter().flat_map(|side| &side.joined) {
                groups.unite(at as u32, other);
            }
            let cap = beyond * steps[at].min(STRETCH * spacing);
            let limit = |side: &FrameSide| {
                if side.reach < LEVEL * frames[at].radius {
                    side.reach + cap
                } else {
                    f64::INFINITY
                }
            };
            limits.push(sides.each_ref().map(limit));
        }

        let mut longest_step = spacing;
        for step in steps {
            longest_step = longest_step.max(step.min(STRETCH * spacing));
        }
        // The root of a group is its first frame.
        let firsts = (0..).zip(frames).filter(|&(at, _)| groups.find(at) == at);
        let groups = firsts.map(|(_, frame)| frame.ring).collect();
        Self {
            limits,
            groups,
            longest_step: STRETCH * longest_step,
        }
    }

    /// How far `p` is beyond the ends of the frame at `at`.
    pub(super) fn beyond(&self, frames: &[&Frame], at: usize, p: Point3) -> f64 {
        let rise = frames[at].rise(p);
        let [below, above] = self.limits[at];
        (rise - above).max(-rise - below)
    }
}

/// The heights that another frame covers over the plane of this one.
struct RiseRange {
    low: f64,
    high: f64,
    frame: usize,
}

/// Goes from the frame at `at` in `direction`, from frame to frame, until there is a gap.
fn side(
    frames: &[&Frame],
    at: usize,
    direction: f64,
    max_gap: impl Fn(usize, usize) -> f64,
) -> FrameSide {
    let own = frames[at];
    let mut ranges = Vec::new();
    for (frame, other) in frames.iter().enumerate() {
        let is_nearby =
            distance(own.centre, other.centre) <= own.radius + other.radius + max_gap(at, frame);
        if frame == at || !is_nearby {
            continue;
        }
        let mut low = f64::MAX;
        let mut high = f64::MIN;
        for &p in other.outline.iter().flatten() {
            let rise = direction * own.rise(p);
            low = low.min(rise);
            high = high.max(rise);
        }
        // A frame that is wholly behind this one belongs to the other side.
        if high >= 0.0 {
            ranges.push(RiseRange { low, high, frame });
        }
    }
    ranges.sort_by(|a, b| a.low.total_cmp(&b.low));

    let mut side = FrameSide {
        reach: 0.0,
        joined: Vec::new(),
    };
    for RiseRange { low, high, frame } in ranges {
        if low <= side.reach + max_gap(at, frame) {
            side.reach = side.reach.max(high);
            side.joined.push(frame as u32);
        }
    }
    side
}
