//! The checks at the crate's entrances, on which its unchecked accesses rest.

use geom_predicates::lanes::Corner;
use geom_predicates::{Axis, Flat, Point3, orient2d};

use crate::{Halt, MAX_CELLS};

/// The ghost, and then the sites, once they are known to be finite and few enough for their slots
/// to fit a `u32`.
pub(crate) fn checked_corners(
    count: usize,
    site: impl Fn(usize) -> Point3 + Sync,
) -> Result<Vec<Corner>, Halt> {
    let mut corners = Vec::new();
    if count > MAX_CELLS / 4 || corners.try_reserve_exact(count + 1).is_err() {
        return Err(Halt::Full);
    }
    corners.push(Corner::GHOST);
    work_share::extend(&mut corners, count, |i| Corner::new(site(i)));
    let is_finite = |[x, y, z]: Point3| x.is_finite() & y.is_finite() & z.is_finite();
    if holds_for_all(&corners, is_finite) {
        Ok(corners)
    } else {
        Err(Halt::Unfit)
    }
}

/// Checks that `sites` lie on a line, or on a plane that projects one to one onto their first two
/// coordinates.
pub(crate) fn check_coplanar(sites: &[Corner]) -> Result<(), Halt> {
    let mut flat = Flat::default();
    for site in sites {
        if flat.include(site.point()) && flat.dimension() == 2 {
            break;
        }
    }
    let &[a, b, c] = flat.basis() else {
        // Collinear sites are reported when the first cell is sought.
        return Ok(());
    };

    let is_edge_on = orient2d([a, b, c].map(|corner| Axis::Z.project(corner))).is_zero();
    let is_level = a[2] == b[2] && a[2] == c[2];
    let is_coplanar = if is_level {
        holds_for_all(sites, |p| p[2] == a[2])
    } else {
        holds_for_all(sites, |p| flat.contains(p))
    };
    if is_coplanar && !is_edge_on {
        Ok(())
    } else {
        Err(Halt::Unfit)
    }
}

fn holds_for_all(sites: &[Corner], test: impl Fn(Point3) -> bool + Sync) -> bool {
    // A pass without an early exit runs on vector instructions.
    let holds = |run: &[Corner]| run.iter().fold(true, |all, site| all & test(site.point()));
    !work_share::map(sites.chunks(1 << 16), holds).contains(&false)
}
