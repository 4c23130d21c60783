//! An observer at a place of the caller's choice.

use geom_predicates::exact::{cross, difference, dot};
use geom_predicates::{Flat, Observer, Point3, Sign, farther, orient3d};

use crate::facets;

/// An observer infinitesimally near to `place`, and a cell of `sites` around it, which need not be
/// Delaunay.
///
/// The search starts from another observer and its cell. A place outside the hull stands for the
/// site nearest to it.
pub(crate) fn at(
    place: Point3,
    sites: &[Point3],
    from: &Observer,
    cell: [usize; 4],
) -> (Observer, [usize; 4]) {
    let Some(cell) = cell_holding(place, sites, from, cell) else {
        return at(nearest_site(place, sites), sites, from, cell);
    };

    // Infinitesimal steps towards the corners lead from the place, which may be on the boundary,
    // into the cell.
    let corners = cell.map(|site| sites[site]);
    let span: Flat = std::iter::once(place).chain(corners).collect();
    let basis = span.basis().try_into().expect("the cell is not flat");
    (Observer(basis), cell)
}

/// The first of the sites that are nearest to `place`.
fn nearest_site(place: Point3, sites: &[Point3]) -> Point3 {
    let mut nearest = sites[0];
    for &site in &sites[1..] {
        if farther(nearest, site, place).is_positive() {
            nearest = site;
        }
    }
    nearest
}

/// A positively oriented cell that has `place` inside it or on its boundary. There is none if
/// `place` is outside the hull.
///
/// Each cell stands on the facet by which the segment from the observer to the place left the one
/// before. So the cells advance along that segment. Taking the farthest site for an apex makes them
/// few.
fn cell_holding(
    place: Point3,
    sites: &[Point3],
    from: &Observer,
    mut cell: [usize; 4],
) -> Option<[usize; 4]> {
    loop {
        let outward = [0, 1, 2, 3].map(|i| facets::outward(cell, i));
        let is_beyond = |facet: [usize; 3], p: Point3| {
            let [a, b, c] = facet.map(|site| sites[site]);
            orient3d([a, b, c, p]).is_positive()
        };
        // The line to the place passes through a facet if it turns the same way about all three
        // edges.
        let is_crossed = |[a, b, c]: [usize; 3]| {
            let turn =
                |u: usize, v: usize| from.sign(|at| orient3d([at, sites[u], sites[v], place]));
            [turn(a, b), turn(b, c), turn(c, a)] == [Sign::Positive; 3]
        };
        let is_exit = |&facet: &[usize; 3]| is_beyond(facet, place) && is_crossed(facet);
        let Some(exit) = outward.into_iter().find(is_exit) else {
            return Some(cell);
        };

        // If no site is beyond the exit, it is on the hull. Rounding affects only which one is
        // taken.
        let [a, b, c] = exit.map(|site| sites[site]);
        let normal = cross(&difference(&b, &a), &difference(&c, &a));
        let height = |site: usize| dot(&normal, &difference(&sites[site], &a));
        let beyond = (0..sites.len()).filter(|&site| is_beyond(exit, sites[site]));
        let apex = beyond.max_by(|&p, &q| height(p).total_cmp(&height(q)))?;
        cell = [exit[0], exit[1], exit[2], apex];
    }
}
