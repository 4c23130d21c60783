//! Smoothing that keeps the volume, and keeps thin parts.
//!
//! It works on the *share* of each node's cell that is inside, and the surface is where that is a
//! half. The shares are blurred by a kernel that does not shrink curved surfaces. What is thinner
//! than the kernel would still wither, so where a neighbourhood loses much of its inside, or of its
//! outside, half the length is used instead, and so on down. Last, the level of the surface is
//! moved until the volume is what it was.

use contour_solid::{BuildError, Control};
use geom_predicates::Point3;
use geom_predicates::vector::length;
use label_map::{Grid, Mask};

use crate::Warning;
use crate::lattice::{Kernel, Lattice};
use crate::sampling::centre;
use crate::shares::{Shares, level_of_volume};

/// A neighbourhood is this many times as wide as the smoothing.
const NEIGHBOURHOOD: f64 = 1.5;

/// A neighbourhood that loses this share begins to get less smoothing. A voxel that stands out of a
/// plane loses less.
const MILD_LOSS: f32 = 0.1;

/// A neighbourhood that loses this share gets only the shorter smoothing. A rod as thin as the
/// smoothing loses more.
const SEVERE_LOSS: f32 = 0.25;

/// A speck that is less than this share of its neighbourhood is not worth keeping.
const NEGLIGIBLE: f32 = 0.01;

/// The share of each cell of `grid` in which `value` is negative, as it is at the nodes `inside`.
/// Each of `seeds` is in a part. A part that slips between the nodes is given the nearest node, so
/// that it is kept or reported.
pub(crate) fn shares(
    grid: Grid,
    inside: &Mask,
    seeds: &[Point3],
    value: impl Fn(Point3) -> f64 + Sync,
) -> Lattice {
    let mut shares = Lattice::indicator(grid, inside);
    let cell = grid.spacing()[0];

    // Beside the surface, the value over its slope estimates the distance, and that the share.
    let boundary: Vec<_> = inside.rim().voxels().collect();
    let boundary_shares = work_share::tabulate(boundary.len(), |at| {
        let p = centre(&grid, boundary[at]);
        let slope = slope(&value, p, cell / 4.0).max(1e-3);
        (0.5 - value(p) / (slope * cell)).clamp(0.0, 1.0) as f32
    });
    for (node, share) in boundary.into_iter().zip(boundary_shares) {
        if let Some(own) = shares.get_mut(node) {
            *own = share;
        }
    }

    for &seed in seeds {
        let index = grid.index(seed);
        let corners = shares.cell(index.map(|x| x as usize));
        let has_slipped = corners.iter().all(|&share| share <= 0.5);
        if has_slipped && let Some(own) = shares.get_mut(index.map(|x| x.round() as usize)) {
            *own = 1.0;
        }
    }
    shares
}

/// The length of the gradient of `value` at `p`, by differences over `reach`.
fn slope(value: impl Fn(Point3) -> f64, p: Point3, reach: f64) -> f64 {
    /// A side that changes this many times as much as the other has a jump.
    const JUMP: f64 = 4.0;

    let own = value(p);
    let change = |axis: usize| {
        let [before, after] = [-reach, reach].map(|offset| {
            let mut q = p;
            q[axis] += offset;
            (value(q) - own) / offset
        });
        // The value jumps at the plane from which a cap rises, since only there does it begin to
        // tell of the cap. No distance has a slope over 1, so such a side is known by being both
        // steep and unlike the other.
        match [before, after].map(f64::abs) {
            [steep, other] if steep > JUMP * other.max(0.5) => after,
            [other, steep] if steep > JUMP * other.max(0.5) => before,
            _ => before.midpoint(after),
        }
    };
    length([0, 1, 2].map(change))
}

/// `shares` smoothed over the length `sigma` to enclose `volume`, and what vanished.
pub(crate) fn smoothed(
    shares: &Lattice,
    sigma: f64,
    volume: f64,
    control: &Control,
) -> Result<(Shares, Option<Warning>), BuildError> {
    let before = shares.mask(|share| share > 0.5);
    let inside = Lattice::indicator(shares.grid, &before);
    let blurred = sparing_thin_parts(shares, &inside, None, sigma, control)?;
    // The kernel overshoots a little on both sides of the surface.
    let lattice = Lattice::combine([&blurred], |[share]| share.clamp(0.0, 1.0));
    let level = level_of_volume(&lattice, volume);
    let smooth = Shares::new(lattice, level);
    let warning = vanished(&before, &smooth.inside, shares.grid.voxel_volume());
    Ok((smooth, warning))
}

/// Blurs `shares` over `sigma`, and blends in a shorter blur wherever that loses too much.
///
/// `inside` is 1 where `shares` are over a half, and else 0. Only the result within `zone` is
/// needed.
fn sparing_thin_parts(
    shares: &Lattice,
    inside: &Lattice,
    zone: Option<&Lattice>,
    sigma: f64,
    control: &Control,
) -> Result<Lattice, BuildError> {
    control.report(0, None)?;
    // So narrow a kernel changes no node by more than a fifth.
    if shares.grid.spacing().iter().all(|step| sigma < 0.36 * step) {
        return Ok(shares.clone());
    }
    let blurred = shares.blurred_in(zone, Kernel::Twiced, sigma);
    let Some(weight) = finer_weight(&blurred, inside, zone, sigma) else {
        return Ok(blurred);
    };
    let finer = sparing_thin_parts(shares, inside, Some(&weight.zone()), sigma / 2.0, control)?;
    Ok(Lattice::combine(
        [&blurred, &finer, &weight],
        |[coarse, fine, weight]| coarse + weight * (fine - coarse),
    ))
}

/// The weight of the shorter blur at each place, from 0 to 1. `None` if `blurred` will do
/// everywhere.
fn finer_weight(
    blurred: &Lattice,
    inside: &Lattice,
    zone: Option<&Lattice>,
    sigma: f64,
) -> Option<Lattice> {
    let lost = Lattice::combine([inside, blurred], |[was, share]| {
        was - f32::from(share > 0.5)
    });
    if lost.is_zero() {
        return None;
    }
    let around =
        |lattice: &Lattice| lattice.blurred_in(zone, Kernel::Gaussian, NEIGHBOURHOOD * sigma);
    let weight = Lattice::combine([&around(&lost), &around(inside)], |[lost, near]| {
        // What the inside gains, the outside loses.
        let loss = (lost / (near + NEGLIGIBLE)).max(-lost / (1.0 - near + NEGLIGIBLE));
        ((loss - MILD_LOSS) / (SEVERE_LOSS - MILD_LOSS)).clamp(0.0, 1.0)
    });
    if weight.is_zero() {
        return None;
    }
    // At its root a twig is a small part of its neighbourhood, so its weight must be spread that
    // far.
    let spread = weight.blurred(Kernel::Gaussian, sigma);
    Some(Lattice::combine([&weight, &spread], |[own, spread]| {
        own.max(4.0 * spread).min(1.0)
    }))
}

/// The parts and cavities of `before` of which `after` has nothing left.
fn vanished(before: &Mask, after: &Mask, cell_volume: f64) -> Option<Warning> {
    let mut parts = before.parts();
    parts.retain(|part| part.within(after).is_empty());
    let mut cavities = before.cavities();
    cavities.retain(|cavity| cavity.without(after).is_empty());
    let largest = parts.iter().chain(&cavities).map(Mask::count).max()?;
    Some(Warning::Vanished {
        parts: parts.len(),
        cavities: cavities.len(),
        volume: largest as f64 * cell_volume,
    })
}
