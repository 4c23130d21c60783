//! Slides each section within its plane, toward the others.
//!
//! Breathing, or the tracking of a probe, displaces a section as a whole. Among few sections a fit
//! would follow each, and be ribbed. So a far stiffer spline is fitted first, and each section is
//! slid as near to that as it goes. A stiff spline also misses real bends, so no section slides
//! much farther than the sections are seen to disagree where they cut each other.

use geom_predicates::vector::{along, dot, length};

use super::frame::Frame;
use super::patches::Patches;

/// A section slides by up to this many times the usual disagreement. That is a median, along the
/// surface's normal alone.
const FARTHEST: f64 = 4.0;

/// `frame`, slid toward the surface of `stiff`. The sections usually disagree by `disagreement`.
pub(super) fn aligned(frame: &Frame, stiff: &Patches, disagreement: f64) -> Frame {
    let reach = frame.radius / 16.0;
    let [first, second] = frame.directions();
    // Each point of a contour says how far to go along its normal to reach the stiff surface. The
    // slide satisfies them all by least squares, and these sums are its normal equations.
    let [mut xx, mut xy, mut yy, mut xb, mut yb] = [0.0; 5];
    for (point, outward) in frame.stations(frame.perimeter / 64.0) {
        let [inner, own, outer] =
            stiff.values(&[-reach, 0.0, reach].map(|offset| along(point, outward, offset)));
        let slope = (outer - inner) / (2.0 * reach);
        // Where the stiff spline has lost the surface, it says nothing.
        if slope > 0.25 && slope.is_finite() {
            let [x, y] = [first, second].map(|direction| dot(&direction, &outward));
            xx += x * x;
            xy += x * y;
            yy += y * y;
            xb -= x * own / slope;
            yb -= y * own / slope;
        }
    }
    // Damping by the weight of one point each way holds back a section that few points constrain.
    let xx = xx + 1.0;
    let yy = yy + 1.0;
    let determinant = xx * yy - xy * xy;
    let slide = [
        (yy * xb - xy * yb) / determinant,
        (xx * yb - xy * xb) / determinant,
    ];
    let share = (FARTHEST * disagreement / length(slide)).min(1.0);
    frame.slid(slide.map(|x| share * x))
}
