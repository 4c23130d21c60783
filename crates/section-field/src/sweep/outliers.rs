//! Finds the frames that disagree badly with the rest.
//!
//! Three tests each suit another arrangement, and a frame that fails any is an outlier:
//!
//! 1. Among many frames that lie close, the fit stays with the others, and misses the outlier.
//! 2. Among few frames, the fit bends to the outlier. But the outlier misses the contours of all
//!    the frames that it cuts, whereas each of those misses only the outlier.
//! 3. In a sweep, the outlier is unlike the frames before and after it, which are like each other.

use geom_predicates::Point3;
use geom_predicates::vector::{between, distance, dot, median, sides};

use super::frame::Frame;
use super::patches::Patches;

/// An outlier misses by this many times what the usual frame does, and by this share of the
/// sections' radius.
const UNUSUAL: f64 = 4.0;
const LEAST: f64 = 0.08;

/// Up to so many frames are each compared with all that cut them.
const FEW: usize = 64;

/// A frame that is only unlike its neighbours may show a real bulge, so it must miss them by this
/// share of the radius.
const LEAST_JUMP: f64 = 0.1;

/// A frame is compared with neighbours that are tilted by less than the angle of this cosine.
const ALIGNED: f64 = 0.94;

/// Where a neighbour is nearer than this share of the radius, the fit is the better test.
const CLOSE: f64 = 0.03;

/// Whether each of `frames` is an outlier. `fit` is of them all, and their usual radius is
/// `radius`.
pub(super) fn outliers(
    frames: &[Frame],
    fit: &Patches,
    disagreements: &[Option<f64>],
    radius: f64,
) -> Vec<bool> {
    let from_fit = work_share::map(frames, |frame| {
        let points = frame.outline.iter().flatten();
        let sum: f64 = points
            .clone()
            .map(|&p| fit.values(&[p])[0].abs().min(radius))
            .sum();
        Some(sum / points.count() as f64)
    });
    let from_others = disagreements.to_vec();
    let from_neighbours = work_share::map(0..frames.len(), |at| jump(frames, at));

    let mut is_outlier = vec![false; frames.len()];
    for (misses, least) in [
        (from_fit, LEAST),
        (from_others, LEAST),
        (from_neighbours, LEAST_JUMP),
    ] {
        let usual = median(misses.iter().flatten().copied().collect()).unwrap_or(0.0);
        for (is_outlier, miss) in is_outlier.iter_mut().zip(misses) {
            *is_outlier |= miss.is_some_and(|miss| miss > (UNUSUAL * usual).max(least * radius));
        }
    }

    // If more than a quarter disagree, there is no majority to believe.
    let outlier_count = is_outlier.iter().filter(|&&is_outlier| is_outlier).count();
    if 4 * outlier_count > frames.len() {
        is_outlier.fill(false);
    }
    is_outlier
}

/// How far each of `frames` is from those that cut it, where the frames are few.
pub(super) fn disagreements(frames: &[Frame]) -> Vec<Option<f64>> {
    work_share::map(0..frames.len(), |at| {
        if frames.len() <= FEW {
            disagreement(frames, at)
        } else {
            None
        }
    })
}

/// The usual distance from the contours of the frame at `at` to where those of another pass through
/// its plane. It takes two others to outvote it.
fn disagreement(frames: &[Frame], at: usize) -> Option<f64> {
    let own = &frames[at];
    let mut misses = Vec::new();
    for other in frames[..at].iter().chain(&frames[at + 1..]) {
        let mut sum = 0.0;
        let mut count = 0.0;
        for [a, b] in other.outline.iter().flat_map(|ring| sides(ring)) {
            let [from, to] = [a, b].map(|p| own.rise(p));
            if (from < 0.0) != (to < 0.0) {
                sum += own.distance(between(a, b, from / (from - to))).abs();
                count += 1.0;
            }
        }
        // A plane is wider than its image, so one that is cut far from its rings may never have
        // shown that place.
        if count > 0.0 && sum / count < own.radius {
            misses.push(sum / count);
        }
    }
    if misses.len() < 2 {
        return None;
    }
    median(misses)
}

/// How far the contours of the frame at `at` lie beyond what the nearest frames on its two sides
/// span between them. `None` unless both are nearly parallel to it, and not very close.
fn jump(frames: &[Frame], at: usize) -> Option<f64> {
    let own = &frames[at];
    let neighbour = |direction: f64| {
        let ahead = frames
            .iter()
            .filter(|other| other.ring != own.ring && direction * own.rise(other.centre) > 0.0);
        let nearest = ahead.min_by(|a, b| {
            distance(a.centre, own.centre).total_cmp(&distance(b.centre, own.centre))
        })?;
        let is_aligned = dot(&own.normal(), &nearest.normal()).abs() > ALIGNED;
        (is_aligned && own.rise(nearest.centre).abs() > CLOSE * own.radius).then_some(nearest)
    };
    let neighbours = [neighbour(-1.0)?, neighbour(1.0)?];

    let points = own.outline.iter().flatten();
    let beyond = |&p: &Point3| {
        let [before, after] = neighbours.map(|frame| frame.distance(p));
        // A surface that merely curves leaves both by up to about half the step.
        let [to_before, to_after] = neighbours.map(|frame| frame.rise(p).abs());
        let step = to_before.midpoint(to_after);
        let outside_both = before.min(after);
        let inside_both = -before.max(after);
        (outside_both.max(inside_both) - step / 2.0).max(0.0)
    };
    Some(points.clone().map(beyond).sum::<f64>() / points.count() as f64)
}
