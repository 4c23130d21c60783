//! Finds the frames that disagree badly with the rest.
//!
//! Two things can show one. Among many frames, the fit stays with the others and misses it. Among few, the fit bends to it,
//! but it misses the contours of the frames that it cuts, whereas those miss only it.

use contour_solid::vector::{between, distance, median, sides};

use super::frame::Frame;
use super::patches::Patches;

/// An outlier misses by this many times what the usual frame does, and by this share of the sections' radius.
const UNUSUAL: f64 = 4.0;
const LEAST: f64 = 0.08;

/// A frame is compared with up to so many others.
const PARTNERS: usize = 32;

/// Whether each of `frames` is an outlier. `fit` is of them all, and their usual radius is `radius`.
pub(super) fn outliers(frames: &[Frame], fit: &Patches, radius: f64) -> Vec<bool> {
    let from_fit = work_share::map(frames, |frame| {
        let points = frame.outline.iter().flatten();
        let sum: f64 = points.clone().map(|&p| fit.values(&[p])[0].abs().min(radius)).sum();
        Some(sum / points.count() as f64)
    });
    let from_others = work_share::map(0..frames.len(), |at| disagreement(frames, at));

    let mut is_outlier = vec![false; frames.len()];
    for misses in [from_fit, from_others] {
        let usual = median(misses.iter().flatten().copied().collect()).unwrap_or(0.0);
        for (is_outlier, miss) in is_outlier.iter_mut().zip(misses) {
            *is_outlier |= miss.is_some_and(|miss| miss > (UNUSUAL * usual).max(LEAST * radius));
        }
    }
    // Where many disagree there is no rest to believe.
    if 4 * is_outlier.iter().filter(|&&is_outlier| is_outlier).count() > frames.len() {
        is_outlier.fill(false);
    }
    is_outlier
}

/// The usual distance from the contours of the frame at `at` to where those of another pass through its plane. It takes two
/// others to outvote it.
fn disagreement(frames: &[Frame], at: usize) -> Option<f64> {
    let own = &frames[at];
    let mut others: Vec<_> = frames[..at].iter().chain(&frames[at + 1..]).collect();
    others.sort_by(|a, b| distance(a.centre, own.centre).total_cmp(&distance(b.centre, own.centre)));

    let mut misses = Vec::new();
    for other in others.into_iter().take(PARTNERS) {
        let mut sum = 0.0;
        let mut count = 0.0;
        for [a, b] in other.outline.iter().flat_map(|ring| sides(ring)) {
            let [from, to] = [a, b].map(|p| own.rise(p));
            if (from < 0.0) != (to < 0.0) {
                sum += own.distance(between(a, b, from / (from - to))).abs();
                count += 1.0;
            }
        }
        // A plane is wider than its image, so one that is cut far from its rings may never have shown that place.
        if count > 0.0 && sum / count < own.radius {
            misses.push(sum / count);
        }
    }
    median(misses.clone()).filter(|_| misses.len() >= 2)
}
